package hardware

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/firstuse"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
)

// takeSetup tests with the settings of a setup, and its connection unless another is given.
func (t *trial) takeSetup(env *command.Env) error {
	history, err := env.Store().History(t.setup)
	if errors.Is(err, sessions.ErrNoSetup) {
		return fmt.Errorf("%w. For a new setup, give --source in place of --setup", err)
	} else if err != nil {
		return err
	}
	t.history = history
	t.request.Settings = history.Setup().Settings()
	t.request.Spec = cmp.Or(t.request.Spec, history.Setup().Connection.Instrument, sessions.Manual)
	return nil
}

// keep stores what was learnt with the setup, and says what became of it.
func (t *trial) keep(env *command.Env, result firstuse.Result) (string, error) {
	switch {
	case result.Has(firstuse.Failed):
		return "", nil
	case t.setup == "" && result.Spec == t.request.Spec:
		return "", nil
	case t.setup == "":
		return "Give that connection when you calibrate: it holds what the test has learnt.", nil
	case result.Simulated != t.history.Simulated:
		return "The setup keeps its old connection, since simulated and real instruments cannot share a setup.", nil
	}
	spec, err := connect.Absolute(result.Spec)
	if err != nil || spec == t.history.Setup().Connection.Instrument {
		return "", err
	}
	request := sessions.Request{Setup: sessions.Setup{Name: t.setup}, Operator: env.Operator, Simulated: result.Simulated}
	changes := sessions.Setup{Connection: sessions.Connection{Instrument: spec}}
	if _, err := env.Store().EditSetup(request, changes, "the first-use test"); err != nil {
		return "", fmt.Errorf("the connection was not stored: %w", err)
	}
	return fmt.Sprintf("The setup %q keeps that connection from now on.", t.history.Name()), nil
}
