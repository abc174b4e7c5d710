package cli

import (
	"errors"

	"example.com/xpscal/sessions"
)

// flagAdvice says what to type after an error of the library, which knows no flags.
var flagAdvice = []struct {
	cause  error
	advice string
}{
	{sessions.ErrNoName, "give --setup"},
	{sessions.ErrIncompleteSetup, "give --source and --delta"},
	{sessions.ErrNoPrecision, "run xpscal calibrate, or give --sigma-r and --epsilon if they were found elsewhere"},
	{sessions.ErrOnlySimulated, "for the simulated sessions, --simulated adds to them"},
	{sessions.ErrNoInstrument, "give --instrument, files or --positions"},
	{sessions.ErrNeedsOperator, "or begin afresh with --new"},
	{sessions.ErrSuperseded, "if the files' dates are wrong, give --date"},
	{sessions.ErrNoNarrowScan, "to search a survey, give its region and --line"},
}

// withAdvice is an error's message, followed by what to type about it.
func withAdvice(err error) string {
	message := err.Error()
	for _, row := range flagAdvice {
		if errors.Is(err, row.cause) {
			message += "; " + row.advice
		}
	}
	return message
}
