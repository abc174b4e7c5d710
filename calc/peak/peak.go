// Package peak finds the reference lines in a spectrum, locates them by the
// three methods of ASTM E2108-16, 8.8.1, and judges surveys for cleanliness
// (8.3.1). It also says when a peak does not look like clean metal.
// Energies are in eV. Logs are verified by running these functions again, so
// the same input always gives the same result.
package peak

import (
	"errors"
	"fmt"
	"strings"

	"example.com/xpscal/calc"
)

// Method is a way of locating a peak.
type Method string

// The methods of 8.8.1.1, 8.8.1.2 and 8.8.1.3.
const (
	Parabola  Method = "parabola"
	Lineshape Method = "lineshape"
	Chords    Method = "chords"
)

// Methods lists every method, the default first.
func Methods() []Method { return []Method{Parabola, Lineshape, Chords} }

// ParseMethod reads a method's name in any letter case.
func ParseMethod(text string) (Method, error) {
	for _, method := range Methods() {
		if strings.EqualFold(strings.TrimSpace(text), string(method)) {
			return method, nil
		}
	}
	return "", fmt.Errorf("unknown peak method %q: use parabola, lineshape or chords", text)
}

// MinCounts is the number of counts that the highest channel must exceed (8.7.4).
const MinCounts = 40000

// MaxOffset is how far from its expected place a line is looked for. It covers
// a work function set to zero, and a scale error on top of that.
const MaxOffset = 5.8

// Request says which peak to locate, and how.
type Request struct {
	Source calc.Source
	Line   calc.Line
	// Near is where to look for a secondary standard. Line is then empty.
	Near float64
	// Seen is where a wider scan has already shown Line (plan.Peak.BE), or 0.
	// Set it for every planned scan: without it a narrow scan is refused when
	// its peak lies just where the weaker partner of a doublet belongs, as
	// Au 4f7/2 does on a scale that reads 3.7 eV high.
	Seen float64
	// Method is Parabola when empty.
	Method Method
	// Smooth applies a Savitzky–Golay filter before chords are drawn (Note 15).
	Smooth bool
	// Reach is the least half-width of the scan that 8.7 demands: 1 or 0.5.
	// Zero leaves it unchecked.
	Reach float64
}

// Position is a located peak. Its JSON form is part of the log format.
type Position struct {
	BE float64 `json:"be"`
	// U is the standard uncertainty of BE that comes from this scan's noise
	// and channel spacing.
	U float64 `json:"u"`
	// Height is the signal in the peak's highest channel, above zero.
	Height float64 `json:"height"`
	// FWHM is 0 when the scan is too narrow to show the background.
	FWHM float64 `json:"fwhm,omitempty"`
	// FitLow and FitHigh are the energies of the outermost channels used.
	FitLow     float64     `json:"fit_low"`
	FitHigh    float64     `json:"fit_high"`
	Deviations []Deviation `json:"deviations"`
	// Curve is the fitted curve, for plots. For Chords it joins the channels
	// that the chords were drawn across.
	Curve calc.Trace `json:"-"`
}

// The ways in which a spectrum can fail to give a position or a verdict. The
// errors returned wrap these, and add the place and the remedy.
var (
	ErrOutOfRange = errors.New("the scan does not cover the energies needed")
	ErrTooFew     = errors.New("too few channels")
	ErrNoPeak     = errors.New("no peak")
	ErrNoise      = errors.New("only noise")
	ErrSpike      = errors.New("a lone spike")
	ErrEdge       = errors.New("the peak is at the edge of the scan")
	ErrNotConcave = errors.New("the top of the peak is not rounded")
	ErrWrongPeak  = errors.New("the wrong peak")
	ErrWrongMetal = errors.New("the wrong foil")
)

// centre is the energy about which the peak is sought.
func (r Request) centre() float64 {
	switch {
	case r.Line == "":
		return r.Near
	case r.Seen != 0:
		return r.Seen
	}
	return r.Source.Expected(r.Line)
}

func (r Request) name() string {
	if r.Line == "" {
		return "the line"
	}
	return r.Line.Name()
}

func (r Request) check() error {
	if !calc.Finite(r.Near) || !calc.Finite(r.Seen) {
		return errors.New("the energy to look at is not a number")
	}
	if r.Line == "" {
		return nil
	}
	if _, err := calc.ParseSource(string(r.Source)); err != nil {
		return err
	}
	if _, ok := calc.Al.Reference(r.Line); !ok {
		return fmt.Errorf("unknown line %q", r.Line)
	}
	return nil
}
