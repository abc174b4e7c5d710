package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"example.com/xpscal/instrument"
)

// NoSpectrometer is the spectrometer's name in an edit that takes a setup off
// the one that it was joined to by mistake.
const NoSpectrometer = "none"

// leastPurity is that of the reference foils, in per cent (8.1).
const leastPurity = 99.8

// Spectrometer is the instrument that several setups share. Setups belong
// together when they give it the same Name, in any letter case. A zero field is
// one that was not stated.
type Spectrometer struct {
	Name       string `json:"name,omitempty"`
	Model      string `json:"model,omitempty"`
	Serial     string `json:"serial,omitempty"`
	Laboratory string `json:"laboratory,omitempty"`
	// Foils identifies the reference foils, as by supplier and lot.
	Foils string `json:"foils,omitempty"`
	// Purity is that of the least pure foil, in per cent.
	Purity float64 `json:"purity,omitempty"`
}

// Is reports whether both are the same named spectrometer.
func (s Spectrometer) Is(other Spectrometer) bool {
	return s.Name != "" && sameName(s.Name, other.Name)
}

// Check refuses what cannot be printed on a record, and foils that are not pure enough.
func (s Spectrometer) Check() error {
	for _, text := range []string{s.Name, s.Model, s.Serial, s.Laboratory, s.Foils} {
		if instrument.Printable(text) != text {
			return fmt.Errorf("%q holds a character that cannot be shown", text)
		}
	}
	if utf8.RuneCountInString(s.Name) > longestName {
		return fmt.Errorf("a spectrometer's name has at most %d characters", longestName)
	}
	return CheckPurity(s.Purity)
}

// CheckPurity lets pass a purity that is not stated.
func CheckPurity(percent float64) error {
	switch {
	case percent == 0 || percent >= leastPurity && percent <= 100:
		return nil
	case percent > 1 && percent < leastPurity:
		return fmt.Errorf("the foils must be at least %g %% pure (8.1), not %g %%", leastPurity, percent)
	}
	return errors.New("give the foils' purity in per cent, such as 99.99")
}

// edited puts what is given in place of what was stated before. Another name
// is another instrument, of which nothing is known yet.
func (s Spectrometer) edited(given Spectrometer) Spectrometer {
	name := strings.TrimSpace(given.Name)
	if name != "" && s.Name != "" && !s.Is(given) {
		s = Spectrometer{}
	}
	if sameName(name, NoSpectrometer) {
		name = ""
	}
	return Spectrometer{
		Name:       cmp.Or(name, s.Name),
		Model:      cmp.Or(strings.TrimSpace(given.Model), s.Model),
		Serial:     cmp.Or(strings.TrimSpace(given.Serial), s.Serial),
		Laboratory: cmp.Or(strings.TrimSpace(given.Laboratory), s.Laboratory),
		Foils:      cmp.Or(strings.TrimSpace(given.Foils), s.Foils),
		Purity:     cmp.Or(given.Purity, s.Purity),
	}
}

// completedFrom is edited for a session that measures, which cannot move a setup to another instrument.
func (s Spectrometer) completedFrom(stored Spectrometer) (Spectrometer, error) {
	if strings.TrimSpace(s.Name) != "" && stored.Name != "" && !stored.Is(s) {
		return s, fmt.Errorf("has the spectrometer %s, not %s", stored.Name, s.Name)
	}
	return stored.edited(s), nil
}
