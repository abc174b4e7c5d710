package peak

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// doublet is a pair of lines that always appear together.
type doublet struct {
	main, partner string
	splitting     float64
}

var (
	au4f = doublet{"Au 4f7/2", "Au 4f5/2", calc.GoldSplitting}
	ag3d = doublet{"Ag 3d5/2", "Ag 3d3/2", 6.00}
	au4d = doublet{"Au 4d5/2", "Au 4d3/2", 18.1}
	ag3p = doublet{"Ag 3p3/2", "Ag 3p1/2", 30.8}
)

func doubletOf(line calc.Line) (doublet, bool) {
	switch line {
	case calc.Au4f7:
		return au4f, true
	case calc.Ag3d5:
		return ag3d, true
	}
	return doublet{}, false
}

// impostor is the broad doublet of another foil whose main line falls near
// Cu L3VV, with that line's energy and the least half-width of its top.
func impostor(source calc.Source) (pair doublet, place, crown float64) {
	if source == calc.Mg {
		return au4d, 335.1, 1.15
	}
	return ag3p, 573.0, 0.72
}

// Lookout is how far above a line a scan must reach to be sure of it: to its
// own doublet partner, or to that of the line that it could be taken for.
func Lookout(source calc.Source, line calc.Line) float64 {
	pair, _ := doubletOf(line)
	if line == calc.CuLVV {
		pair, _, _ = impostor(source)
	}
	return pair.splitting
}

// Identify lists the reference lines that a narrow scan shows, in the order of
// Table 3.
func Identify(trace calc.Trace, source calc.Source) []calc.Line {
	var lines []calc.Line
	for _, line := range calc.Lines() {
		if _, err := Find(trace, Request{Source: source, Line: line}); err == nil {
			lines = append(lines, line)
		}
	}
	return lines
}

// confirm refuses a peak that the rest of the scan shows to be another line.
func (t terrain) confirm(found summit, request Request) error {
	if request.Line == "" {
		return nil
	}
	vouched := request.Seen != 0 && math.Abs(found.BE-request.Seen) < 1
	const widestCu2p = 4.5 // CuO, at about 3.5 eV, is still Cu 2p3/2
	var err error
	switch pair, isDoublet := doubletOf(request.Line); {
	case isDoublet:
		err = t.confirmDoublet(found, pair, vouched, found.BE-request.Source.Expected(request.Line))
	case request.Line == calc.CuLVV:
		err = t.confirmAuger(found, request.Source, vouched)
	case found.FWHM > widestCu2p:
		err = tooWide(found, request.Line.Name())
	}
	if err != nil {
		return err
	}
	// Each reference line is the strongest in its neighbourhood.
	from, to := t.between(found.BE-valleyReach, found.BE+valleyReach)
	if top := highest(t.smooth, from, to); t.smooth[top] > found.Height+found.prominence {
		return fmt.Errorf("%w: the one at %.2f eV is a side peak of a stronger one near %.1f eV, so it is not %s",
			ErrWrongPeak, found.BE, t.x[top], request.Line.Name())
	}
	return nil
}

func (t terrain) confirmDoublet(found summit, pair doublet, vouched bool, offset float64) error {
	const widest = 3.0 // at the worst resolution in scope the lines are under 2 eV wide
	below, above := found.BE-pair.splitting, found.BE+pair.splitting
	if from, to := t.between(below-0.6, below+0.6); from < to && slices.Max(t.smooth[from:to]) > found.Height-found.prominence/2 {
		return fmt.Errorf("%w: the one at %.2f eV is %s; %s is the stronger peak %.1f eV below it, near %.1f eV",
			ErrWrongPeak, found.BE, pair.partner, pair.main, pair.splitting, below)
	}
	switch {
	case t.covers(above, above):
		if t.rise(found.BE+pair.splitting/2, above+0.3) < max(0.25*found.prominence, 4*t.noise(found.Height-found.prominence)) {
			return fmt.Errorf("%w: the one at %.2f eV has no partner %.1f eV above it, so it is %s or another element's line, not %s",
				ErrWrongPeak, found.BE, pair.splitting, pair.partner, pair.main)
		}
	case vouched:
	case found.width() > widest:
		return tooWide(found, pair.main)
	case !t.covers(below, below) && math.Abs(offset-pair.splitting) < 0.6:
		return fmt.Errorf("%w: the one at %.2f eV lies where %s belongs; scan from %.0f to %.0f eV to show which peak is %s",
			ErrWrongPeak, found.BE, pair.partner, math.Floor(below-1.5), math.Ceil(above+1.5), pair.main)
	}
	return nil
}

// confirmAuger tells Cu L3VV from the broad lines of the other foils that fall
// near it: Au 4d5/2 with magnesium X-rays, Ag 3p3/2 with aluminium.
func (t terrain) confirmAuger(found summit, source calc.Source, vouched bool) error {
	pair, place, widestCrown := impostor(source)
	partner := found.BE + pair.splitting
	isOther := !vouched && math.Abs(found.BE-place) < 1.5 && found.Crown > widestCrown
	if t.covers(partner, partner) {
		isOther = t.rise(partner-8, partner+1) > 0.25*found.prominence+4*t.noise(found.Height-found.prominence)
	}
	if isOther {
		return fmt.Errorf("%w: the one at %.2f eV looks like %s, not Cu L3VV: check that the copper foil is in place", ErrWrongPeak, found.BE, pair.main)
	}
	if !vouched && found.Crown > 1.6 {
		return tooWide(found, calc.CuLVV.Name())
	}
	return nil
}

// rise is the most that the signal climbs between two energies.
func (t terrain) rise(low, high float64) float64 {
	from, to := t.between(low, high)
	lowest, most := math.Inf(1), 0.0
	for _, signal := range t.smooth[from:to] {
		lowest = min(lowest, signal)
		most = max(most, signal-lowest)
	}
	return most
}

func tooWide(found summit, name string) error {
	return fmt.Errorf("%w: the one at %.2f eV is %.1f eV wide, too wide for %s: check the foil and the pass energy",
		ErrWrongPeak, found.BE, found.width(), name)
}
