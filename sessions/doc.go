// Package sessions keeps the logs on disk, runs the procedure of ASTM E2108 as a
// state machine over their events, and judges whether a setup is in calibration.
//
// A Store is a data folder. It holds one folder for each setup, with one log for
// each session; simulated sessions are kept apart from real ones. A log is a
// Header and then Events, and is only ever appended to.
//
// A State is the fold of one log, and its Step is what comes next, so starting
// and resuming are the same thing. A Session adds to a log: every method writes
// and syncs its event before the state changes. A History holds a Summary of
// each of a setup's logs, and History.At gives the setup's Standing on any date.
//
// # The files
//
// The first word of a file's name is its job. In the order that a measurement travels:
//
//	input_*    reads spectra and tables into Items
//	session*   begins, resumes and drives a Session; session_write.go is the write loop
//	gate*      refuses what is not the setup's own, and finds what is doubtful
//	log_*      defines what a log holds; log_format.go has what differs between versions
//	state*     folds a log into a State; state_apply.go is the fold, and state_step.go the procedure
//	step*      names the steps; step_replies.go is the table of what each takes
//	store*     finds, locks and indexes the logs in a data folder
//	history*   sums up a setup's logs, with their faults, withdrawals and edits
//	judge*     rules on a History; start at judge.go, and at the table in judge_doubts.go
//	audit_*    verifies logs, and gathers the Record that a report shows
//
// Beside that path lie:
//
//	spectrometer*  what the setups of one spectrometer share
//	group*         a run that measures several of them at once
//	overview.go    every setup at a glance
//	presence.go    lets another login watch a running session
//	errors.go      what a request can lack
//	dates.go       days, and dates that cannot be meant
//
// What needs none of this package's private state lies below it: internal/journal
// is the hash-chained file, and internal/labtable reads a lab's spreadsheets.
package sessions
