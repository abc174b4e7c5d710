package sessions

import "errors"

// These errors say that a request lacks something. How it is given, by a flag or
// in a form, is for the caller to say.
var (
	// ErrNoName means that a setup's name is empty.
	ErrNoName = errors.New("a setup needs a name")
	// ErrIncompleteSetup means that a new setup lacks its source or its δ.
	ErrIncompleteSetup = errors.New("it needs an X-ray source and a tolerance limit δ")
	// ErrNoPrecision means that σR and ε were neither measured nor given in the Request.
	ErrNoPrecision = errors.New("it needs a full calibration (8.6)")
	// ErrOnlySimulated comes with another error, when a simulated setup has the name that was asked for.
	ErrOnlySimulated = errors.New("its sessions so far are simulated, and never count towards a real setup")
	// ErrNoInstrument means that a run without an operator has nothing to take scans from.
	ErrNoInstrument = errors.New("this setup has no instrument to run unattended")
	// ErrNeedsOperator means that a run without an operator has met scans that contradict each other.
	ErrNeedsOperator = errors.New("set the wrong one aside in the screens")
	// ErrSuperseded means that measurements are older than the setup's last check, correction or repair.
	ErrSuperseded = errors.New("no new correction can rest on them")
	// ErrNoNarrowScan means that a file has surveys or other lines alone.
	ErrNoNarrowScan = errors.New("it holds no narrow scan of the line sought")
)
