package sessions

import "time"

// Nothing in a log is ever changed. A later line amends what an earlier one means.

// Withdrawal says that a session no longer counts.
type Withdrawal struct {
	Session int    `json:"session"`
	Reason  string `json:"reason"`
	// WorkFunctionUntouched is true when a change of work function that the
	// session records was never made on the instrument.
	WorkFunctionUntouched bool `json:"work_function_untouched,omitempty"`
	Signature
}

// Acceptance says that a person takes doubtful measurements to be sound.
type Acceptance struct {
	// Session is 0 for the latest verdicts of the log that holds the acceptance.
	Session int    `json:"session,omitempty"`
	Reason  string `json:"reason"`
	Signature
}

// Signature says who made an amendment, when, and in which session.
type Signature struct {
	By string    `json:"by"`
	At time.Time `json:"at"`
	In int       `json:"in_session"`
}

// SetupChange records an edit of the setup, a new name, or its retirement.
// The header of its log has the setup as it is afterwards.
type SetupChange struct {
	Before  Setup  `json:"before"`
	Retires bool   `json:"retires,omitempty"`
	Reason  string `json:"reason,omitempty"`
}
