package sessions

import (
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
)

// Standard is the edition that the procedure follows.
const Standard = "ASTM E2108-16 (after ISO 15472:2010)"

// Kind is what a session is for.
type Kind string

// The first three kinds measure. The others only record.
const (
	KindCalibration Kind = "calibration" // the whole of Fig. 1
	KindCheck       Kind = "check"       // the routine path of 8.15
	KindStudy       Kind = "drift-study" // 8.13
	KindRepair      Kind = "repair"
	KindHistory     Kind = "history"
	KindInterval    Kind = "interval"
	KindLinearity   Kind = "linearity"
	KindWithdrawal  Kind = "withdrawal"
	KindAcceptance  Kind = "acceptance"
	KindLoss        Kind = "loss"
	KindSetup       Kind = "setup" // an edit, a new name or a retirement
)

// Header is the first line of a log.
type Header struct {
	Format    int       `json:"format"`
	Program   string    `json:"program"`
	Standard  string    `json:"standard"`
	Time      time.Time `json:"time"`
	Number    int       `json:"session"`
	Kind      Kind      `json:"kind"`
	Simulated bool      `json:"simulated"`
	Operator  string    `json:"operator"`
	Setup     Setup     `json:"setup"`
	// Given holds what this session stated about the setup, apart from what it took over.
	Given Setup `json:"given,omitzero"`
	Feed  Feed  `json:"feed"`
	// Precision is σR and ε, for a session that does not measure them.
	// Declared is true when they were typed in, not found by seven rounds on
	// record. Declares is true when they were typed in for this very session.
	Precision *calc.Precision `json:"precision,omitempty"`
	Declared  bool            `json:"declared,omitempty"`
	Declares  bool            `json:"declares,omitempty"`
	// IntervalKnown is the answer to 8.12.
	IntervalKnown bool `json:"interval_known,omitempty"`
	// Date is when the operator says that the measurements were made.
	Date time.Time `json:"date,omitzero"`
	// Follows is the hash at which the setup's previous log stood.
	Follows string `json:"follows,omitempty"`
	// Vouches marks each log that had grown since another last vouched for it.
	Vouches *Marks `json:"vouches,omitempty"`
	// Run is nil unless other setups were measured in the same run.
	Run *JointRun `json:"run,omitempty"`
}

// Feed is how spectra reach a session.
type Feed string

// The feeds.
const (
	FeedLive    Feed = "live"    // xpscal drives the instrument
	FeedExports Feed = "exports" // the operator scans, and xpscal takes the exports
	FeedManual  Feed = "manual"  // the operator gives files or types positions
)

// EventType names the member of an Event that is set.
type EventType string

// The event types. Those without a member of their own use Text.
const (
	EventAnswer     EventType = "answer"
	EventConnection EventType = "connection"
	EventScan       EventType = "scan"
	EventFound      EventType = "found"
	EventAside      EventType = "aside"
	EventDelta      EventType = "delta"
	EventRounds     EventType = "rounds"
	EventCheck      EventType = "check"
	EventCorrection EventType = "correction"
	EventStudy      EventType = "study"
	EventInterval   EventType = "interval"
	EventSecondary  EventType = "secondary"
	EventDeviation  EventType = "deviation"
	EventLoss       EventType = "loss"
	EventEnd        EventType = "end"
	EventRepair     EventType = "repair"
	EventOvernight  EventType = "overnight"
	EventFault      EventType = "fault"
	EventNote       EventType = "note"
	EventWithdrawal EventType = "withdrawal"
	EventAcceptance EventType = "acceptance"
	EventSetup      EventType = "setup"
)

// Event is a line of a log after the first.
type Event struct {
	Seq  int       `json:"seq"`
	Time time.Time `json:"time"`
	Type EventType `json:"type"`
	// Vouches is as in the Header, on the first line that is written after resuming.
	Vouches *Marks `json:"vouches,omitempty"`

	Answer      *Answer         `json:"answer,omitempty"`
	Connection  *Link           `json:"connection,omitempty"`
	Scan        *Scan           `json:"scan,omitempty"`
	Found       *Found          `json:"found,omitempty"`
	Aside       *Aside          `json:"aside,omitempty"`
	Delta       *DeltaChange    `json:"delta,omitempty"`
	Rounds      *Rounds         `json:"rounds,omitempty"`
	Check       *Check          `json:"check,omitempty"`
	Correction  *Adoption       `json:"correction,omitempty"`
	Study       *calc.Study     `json:"study,omitempty"`
	Interval    *Interval       `json:"interval,omitempty"`
	Secondary   *Secondary      `json:"secondary,omitempty"`
	Deviation   *peak.Deviation `json:"deviation,omitempty"`
	Drop        *Drop           `json:"drop,omitempty"`
	Back        *Back           `json:"back,omitempty"`
	Handover    *Handover       `json:"handover,omitempty"`
	Withdrawal  *Withdrawal     `json:"withdrawal,omitempty"`
	Acceptance  *Acceptance     `json:"acceptance,omitempty"`
	SetupChange *SetupChange    `json:"setup,omitempty"`
	Loss        *Loss           `json:"loss,omitempty"`
	Shared      *SharedChange   `json:"shared,omitempty"`
	End         Outcome         `json:"end,omitempty"`
	Text        string          `json:"text,omitempty"`
}

// Reply is the operator's choice at a step.
type Reply string

// The replies. State.Allows says which a step takes.
const (
	Done  Reply = "done"  // did what was asked; go on
	Again Reply = "again" // measure again
	Skip  Reply = "skip"  // go on without it
	Stop  Reply = "stop"  // end here
)

// Answer is a reply with whatever the step asked for.
type Answer struct {
	Step  StepKind   `json:"step"`
	Reply Reply      `json:"reply"`
	Metal calc.Metal `json:"metal,omitempty"`
	Stage Stage      `json:"stage,omitempty"`
	// Unattended is true when no person confirmed the prompt.
	Unattended bool `json:"unattended,omitempty"`
	// MovedBy names the sample changer that positioned the foil, if no person did.
	MovedBy string `json:"moved_by,omitempty"`

	// Temperature is that of the room in °C. Pressure is as typed.
	Temperature *float64 `json:"temperature,omitempty"`
	Pressure    string   `json:"pressure,omitempty"`
	// Repeats is m. Reuse is how many of the seven rounds serve towards it.
	Repeats int `json:"repeats,omitempty"`
	Reuse   int `json:"reuse,omitempty"`
	// Auger adds Cu L3VV after Cu 2p3/2, for the photon energy (Note 24).
	Auger bool `json:"auger,omitempty"`
	// Surveys asks for the foils to be surveyed again with the next pair of a drift study.
	Surveys bool `json:"surveys,omitempty"`
	// Closing asks for the surveys at the end, which a check with m = 1 does not need.
	Closing bool         `json:"closing,omitempty"`
	Choice  *calc.Choice `json:"choice,omitempty"`
	// Joint is set when Choice changes the work function for all the setups of a run.
	Joint *JointChange `json:"joint,omitempty"`
}

// Link records a connection that was made.
type Link struct {
	Connection
	Feed Feed   `json:"feed"`
	Name string `json:"name,omitempty"`
}

// Found ends the search for a line. Peak is nil when there was none.
type Found struct {
	Line calc.Line  `json:"line"`
	Peak *plan.Peak `json:"peak"`
}

// Aside takes a scan out of the results. It stays in the log.
type Aside struct {
	Seq    int    `json:"seq"`
	Reason string `json:"reason"`
}

// DeltaChange is a new tolerance limit.
type DeltaChange struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Outcome is how a session ended. It is empty while the session is open.
type Outcome string

// The outcomes.
const (
	Complete Outcome = "complete"
	Failed   Outcome = "failed" // σR or ε was over its limit
	Unclean  Outcome = "unclean"
)
