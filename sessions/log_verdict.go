package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Rounds is the verdict on the seven rounds (8.8 and 8.9), as it was shown.
type Rounds struct {
	calc.Characterisation
	Measured      time.Time      `json:"measured"`
	Repeatable    bool           `json:"repeatable"`
	Linearity     calc.Linearity `json:"linearity"`
	LinearityU95  float64        `json:"u95_linearity"`
	SmallestDelta float64        `json:"smallest_delta"`
	// Trending and Unsteady list the lines that 8.8.4 and 8.8.5 warn of.
	Trending []calc.Line `json:"trending,omitempty"`
	Unsteady []calc.Line `json:"unsteady,omitempty"`

	grounds grounds
}

// Passed reports whether both gates were passed.
func (r Rounds) Passed() bool { return r.Repeatable && r.Linearity != calc.NonLinear }

// Check is one determination of the calibration error, as it was shown.
type Check struct {
	calc.Assessment
	Phase    Phase     `json:"phase"`
	Measured time.Time `json:"measured"`
	Gold     []float64 `json:"gold"`
	Copper   []float64 `json:"copper"`
	Auger    []float64 `json:"auger,omitempty"`
	// InForce is the correction that the drift was judged against.
	InForce calc.Correction `json:"in_force,omitzero"`
	// Carried is nil unless InForce allows for a change of work function under another setup.
	Carried *Carried `json:"carried,omitempty"`
	// Before holds the offsets that led to InForce, when this check confirms it.
	Before       *calc.Offsets     `json:"before,omitempty"`
	Confirmation calc.Confirmation `json:"confirmation,omitempty"`
	Photon       *calc.Photon      `json:"photon,omitempty"`
	Temperature  *float64          `json:"temperature,omitempty"`
	// Doubtful is true when the check did not count as it was logged.
	Doubtful bool `json:"doubtful,omitempty"`
	// Origin and Stated belong to imported rows. Adjusted means that, by its
	// table, the lab changed the instrument afterwards.
	Stated   *Conditions `json:"stated,omitempty"`
	Origin   string      `json:"origin,omitempty"`
	Adjusted bool        `json:"adjusted,omitempty"`
	// MakersOwn marks an imported calibration that the instrument's own software made.
	MakersOwn bool `json:"makers_own,omitempty"`

	grounds grounds
}

// Botched reports whether the check shows that a correction went wrong.
func (c Check) Botched() bool { return c.Confirmation != "" && c.Confirmation != calc.Confirmed }

// IsAsFound is true of a session's own check whose table shows an adjustment after it.
func (c Check) IsAsFound() bool { return c.Adjusted && c.Phase != PhaseImported }

func (c Check) hasBothLines() bool { return len(c.Gold) > 0 && len(c.Copper) > 0 }

// spread is how far apart the repeats of a line lie, at the most.
func (c Check) spread() float64 {
	return max(slices.Max(c.Gold)-slices.Min(c.Gold), slices.Max(c.Copper)-slices.Min(c.Copper))
}

// Adoption puts a correction in force.
type Adoption struct {
	calc.Correction
	Since time.Time `json:"since"`
	// Measured, Offsets, M and U95 are those of the check that it came from.
	Measured time.Time    `json:"measured"`
	Offsets  calc.Offsets `json:"offsets"`
	M        int          `json:"m"`
	U95      float64      `json:"u95"`
	// Unproven asks for a confirming measurement (8.11.3): after every change of
	// work function, after a doubtful check, and for the first correction by arithmetic.
	Unproven bool `json:"unproven,omitempty"`
	// Knob is what was really added to a simulator's work function.
	Knob float64 `json:"knob,omitempty"`
	// Joint names a change of work function that was made for several setups at once.
	Joint string `json:"joint,omitempty"`
	// Carried is never logged. In a Standing it is the rise of work function under
	// other setups that the correction allows for, and Since is when that was made.
	Carried float64 `json:"-"`
}

// Interval is the time between calibrations that the operator chose.
type Interval struct {
	Months float64 `json:"months"`
	// Rate is the drift that it rests on, in eV per month.
	Rate float64 `json:"rate"`
}
