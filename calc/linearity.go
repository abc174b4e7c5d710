package calc

import (
	"fmt"
	"math"
)

// Offsets holds one value for each end of the scale: lines 1 and 4.
type Offsets struct {
	Gold   float64 `json:"au4f7"`
	Copper float64 `json:"cu2p3"`
}

// Largest is the larger size of the two.
func (o Offsets) Largest() float64 { return max(math.Abs(o.Gold), math.Abs(o.Copper)) }

// Mean is the average of the two.
func (o Offsets) Mean() float64 { return (o.Gold + o.Copper) / 2 }

// Ends gives the reference energies E1 and E4.
func (s Source) Ends() (gold, copper float64) { return s.Expected(Au4f7), s.Expected(Cu2p3) }

// Offsets subtracts the reference energies from measured positions (Eq. 2).
func (s Source) Offsets(gold, copper float64) Offsets {
	e1, e4 := s.Ends()
	return Offsets{gold - e1, copper - e4}
}

// LinearityError is ε at a line of the given reference energy: its offset less
// the offset that a straight scale would have there (Eq. 3).
func LinearityError(source Source, ends Offsets, reference, measured float64) float64 {
	e1, e4 := source.Ends()
	return measured - reference - (ends.Gold*(e4-reference)+ends.Copper*(reference-e1))/(e4-e1)
}

// Linearity is the verdict of 8.9.
type Linearity string

// The verdicts on |ε|.
const (
	Linear     Linearity = "linear"     // within its own uncertainty (8.9.3)
	Acceptable Linearity = "acceptable" // real, but within δ/4
	NonLinear  Linearity = "fail"       // over δ/4 (8.9.4)
)

// Precision is what 8.8 and 8.9 find, and every later calibration rests on.
type Precision struct {
	SigmaR  float64 `json:"sigma_r"`
	Epsilon float64 `json:"epsilon"`
}

// Repeatable is the gate of 8.8.5: σR ≤ δ/4.
func (p Precision) Repeatable(delta float64) bool { return atMost(p.SigmaR, GateLimit(delta)) }

// LinearityU95 is the uncertainty of ε (Eq. 7).
func (p Precision) LinearityU95() float64 { return math.Hypot(1.2*p.SigmaR, 0.026) }

// WithinNoise reports whether ε is no larger than its uncertainty (8.9.3).
func (p Precision) WithinNoise() bool { return atMost(math.Abs(p.Epsilon), p.LinearityU95()) }

// Linearity judges ε. Where 8.9.3 and 8.9.4 disagree, δ/4 rules.
func (p Precision) Linearity(delta float64) Linearity {
	switch {
	case !atMost(math.Abs(p.Epsilon), GateLimit(delta)):
		return NonLinear
	case p.WithinNoise():
		return Linear
	}
	return Acceptable
}

// Passes reports whether both gates are passed.
func (p Precision) Passes(delta float64) bool {
	return p.Repeatable(delta) && p.Linearity(delta) != NonLinear
}

// Check refuses stated values that are no measurements or do not meet δ.
func (p Precision) Check(delta float64) error {
	if !Finite(p.SigmaR) || !Finite(p.Epsilon) || p.SigmaR < 0 {
		return fmt.Errorf("σR = %g and ε = %g cannot be: both are numbers in eV, and σR is not negative", p.SigmaR, p.Epsilon)
	}
	if !p.Passes(delta) {
		return fmt.Errorf("σR = %.4f eV and |ε| = %.4f eV must both be at most δ/4 = %.4f eV; "+
			"the smallest δ that would work is %.3f eV",
			p.SigmaR, math.Abs(p.Epsilon), GateLimit(delta), p.SmallestDelta())
	}
	return nil
}

// SmallestDelta is the least δ, in whole meV, that is in scope, passes both
// gates and leaves room for drift.
func (p Precision) SmallestDelta() float64 {
	reached := 4 * max(p.SigmaR, math.Abs(p.Epsilon))
	exceeded := max(smallestDelta, p.U95(2)/warningShare)
	return max(math.Ceil((reached-guard)*1000), math.Floor((exceeded+2*guard)*1000)+1) / 1000
}

// ComfortableDelta is a δ, in hundredths of an eV, at which a check's own
// scatter seldom reaches the warning limit.
func (p Precision) ComfortableDelta() float64 {
	return math.Ceil(100*max(p.SmallestDelta(), (p.U95(2)+p.Ucl95(2))/warningShare)-guard) / 100
}

// Characterisation is the result of the seven rounds.
type Characterisation struct {
	Precision
	Delta  float64  `json:"delta"`
	Series []Series `json:"series"`
}

// Characterise works out σR (8.8.3) and ε (8.9.2) from seven positions of each line.
func Characterise(source Source, delta float64, gold, copper, middle Series) (Characterisation, error) {
	result := Characterisation{Delta: delta, Series: []Series{gold, copper, middle}}
	for _, series := range result.Series {
		if len(series.Positions) != Rounds {
			return result, fmt.Errorf("%s has %d positions; 8.7 needs %d", series.Line.Name(), len(series.Positions), Rounds)
		}
		result.SigmaR = max(result.SigmaR, series.Sigma)
	}
	if err := source.CheckMiddle(middle.Line); err != nil {
		return result, err
	}
	ends := source.Offsets(gold.Mean, copper.Mean)
	result.Epsilon = LinearityError(source, ends, source.Expected(middle.Line), middle.Mean)
	return result, nil
}

// CheckMiddle refuses a line that cannot test linearity with this source (7.2).
func (s Source) CheckMiddle(line Line) error {
	if _, ok := s.Reference(line); !ok || line == Au4f7 || line == Cu2p3 {
		return fmt.Errorf("%s cannot test linearity with %s: use %s", line.Name(), s.Name(), s.MiddleLine().Name())
	}
	return nil
}
