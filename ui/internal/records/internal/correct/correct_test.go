package correct

import (
	"errors"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/typed"
)

func TestATypedDateServesOnlyUndatedSpectraUnlessItOverrides(t *testing.T) {
	now := time.Date(2026, 5, 4, 12, 0, 0, 0, time.UTC)
	given := &typed.When{Time: now.AddDate(0, -1, 0)}
	dated := instrument.Spectrum{Acquired: now.AddDate(0, 0, -3)}
	for name, row := range map[string]struct {
		dates    dating
		spectrum instrument.Spectrum
		want     time.Time
	}{
		"dated":      {dating{now: now, given: given}, dated, dated.Acquired},
		"undated":    {dating{now: now, given: given}, instrument.Spectrum{}, given.Time},
		"overridden": {dating{now: now, given: given, overrides: true}, dated, given.Time},
	} {
		when, isTyped, err := row.dates.of(row.spectrum)
		if err != nil || !when.Equal(row.want) || isTyped != row.want.Equal(given.Time) {
			t.Errorf("%s: %v, typed %t, %v", name, when, isTyped, err)
		}
	}

	if _, _, err := (dating{now: now}).of(instrument.Spectrum{}); !errors.Is(err, errNoDate) {
		t.Errorf("no date at all: %v", err)
	}
	if _, _, err := (dating{now: now}).of(instrument.Spectrum{Acquired: now.AddDate(0, 0, 2)}); err == nil {
		t.Error("a date two days ahead was taken")
	}
}

func TestEachRegionHasAnOutputNameOfItsOwn(t *testing.T) {
	for ref, want := range map[string]string{"c1s.csv": "c1s-corrected.vms", "all.vms#3": "all-3-corrected.vms"} {
		if got := outName(ref); got != want {
			t.Errorf("%s: got %s, want %s", ref, got, want)
		}
	}
}
