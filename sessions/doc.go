// Package sessions keeps the logs on disk, and runs the procedure of ASTM E2108
// as a state machine over their events.
//
// A Store is a data folder. It holds one folder for each setup, with one log for
// each session; simulated sessions are kept apart from real ones. A log is a
// Header and then Events, and is only ever appended to.
//
// A State is the fold of one log, and its Step is what comes next, so starting
// and resuming are the same thing. A Session adds to a log: every method writes
// and syncs its event before the state changes. A History is the fold of all of
// a setup's logs, and gives the setup's Standing on any date.
package sessions
