package typed

import (
	"fmt"
	"strings"
	"time"
)

// When is a moment that somebody typed.
type When struct {
	time.Time
	// WholeDay is true when no time was given. Time is then the day's end, or
	// now if it is today, so that it takes in whatever was recorded on that day.
	WholeDay bool
}

var timedLayouts = []string{time.RFC3339, time.DateTime, "2006-01-02 15:04", "2006-01-02T15:04:05", "2006-01-02T15:04"}

// Date reads a date in ISO order, with or without a time, in the computer's zone.
func Date(text string, now time.Time) (When, error) {
	text = strings.TrimSpace(text)
	switch text {
	case "now":
		return When{Time: now}, nil
	case "today", now.Local().Format(time.DateOnly):
		return When{Time: now, WholeDay: true}, nil
	}
	if day, err := time.ParseInLocation(time.DateOnly, text, time.Local); err == nil {
		return When{Time: day.AddDate(0, 0, 1).Add(-time.Second), WholeDay: true}, nil
	}
	for _, layout := range timedLayouts {
		if moment, err := time.ParseInLocation(layout, text, time.Local); err == nil {
			return When{Time: moment}, nil
		}
	}
	return When{}, fmt.Errorf("%q is not a date: write it as 2026-03-31 or 2026-03-31 14:30", text)
}

// Past is Date for something that has happened. No text means now.
func Past(text string, now time.Time) (When, error) {
	if strings.TrimSpace(text) == "" {
		return When{Time: now}, nil
	}
	when, err := Date(text, now)
	if err == nil && when.After(now) {
		err = fmt.Errorf("%s has not come yet", when)
	}
	return when, err
}

func (w When) String() string {
	if w.WholeDay {
		return w.Local().Format(time.DateOnly)
	}
	return w.Local().Format("2006-01-02 15:04 MST")
}
