package typed_test

import (
	"path/filepath"
	"testing"
	"time"

	"example.com/xpscal/ui/internal/typed"
)

func TestNumberTakesAPointOrACommaAndNothingInfinite(t *testing.T) {
	const padded = " 84,06 "
	for text, want := range map[string]float64{"84.06": 84.06, padded: 84.06, "−0,5": -0.5} {
		if got, err := typed.Number(text); got != want || err != nil {
			t.Errorf("%q gave %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "inf", "NaN", "1,234.5", "84 eV"} {
		if got, err := typed.Number(text); err == nil {
			t.Errorf("%q gave %g", text, got)
		}
	}
}

func TestExpandKnowsOnlyTheUsersOwnHome(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	for text, want := range map[string]string{`"~/a b.csv"`: home + "/a b.csv", "~": home + string(filepath.Separator), "~a.csv": "~a.csv"} {
		if got := typed.Expand(text); got != want {
			t.Errorf("%s gave %s", text, got)
		}
	}
}

func TestADayWithoutATimeEndsAtMidnightOrNow(t *testing.T) {
	now := time.Date(2026, 3, 31, 14, 30, 0, 0, time.Local)
	for text, want := range map[string]typed.When{
		"":                 {Time: now},
		"2026-03-31":       {Time: now, WholeDay: true},
		"2026-03-30":       {Time: time.Date(2026, 3, 30, 23, 59, 59, 0, time.Local), WholeDay: true},
		"2026-03-30 09:00": {Time: time.Date(2026, 3, 30, 9, 0, 0, 0, time.Local)},
	} {
		if got, err := typed.Past(text, now); err != nil || !got.Equal(want.Time) || got.WholeDay != want.WholeDay {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"2026-04-01", "31.03.2026"} {
		if got, err := typed.Past(text, now); err == nil {
			t.Errorf("%q gave %v", text, got)
		}
	}
}
