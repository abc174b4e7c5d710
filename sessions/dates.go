package sessions

import (
	"fmt"
	"time"

	"example.com/xpscal/calc"
)

const (
	day        = 24 * time.Hour
	workingDay = calc.WorkingDayHours * time.Hour
)

func dayOf(moment time.Time) string { return moment.Local().Format(time.DateOnly) }

// firstYear is before any X-ray photoelectron spectrometer.
const firstYear = 1950

// checkPast refuses a date that is later than now, or that cannot be meant. Zero is no date.
func checkPast(date, now time.Time) error {
	if !date.IsZero() && date.Year() < firstYear {
		return fmt.Errorf("the date %s cannot be right: write the year with four digits", dayOf(date))
	}
	if date.After(now) {
		return fmt.Errorf("the date %s has not come yet", dayOf(date))
	}
	return nil
}

func months(d time.Duration) float64 { return d.Hours() / 24 / calc.DaysPerMonth }

// later adds months, up to a century.
func later(t time.Time, months float64) time.Time {
	return t.Add(time.Duration(min(months, 1200) * calc.DaysPerMonth * float64(day)))
}

func minute(moment time.Time) string { return moment.Local().Format("2006-01-02 15:04") }
