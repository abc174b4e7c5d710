package scienta

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument/internal/wire"
)

// debts are the steps that a sweep leaves to be undone. A request may take effect
// although its answer is lost, so only a refusal clears one.
type debts struct {
	spectrumID  string
	measurement bool
	acquisition bool
}

// finish cancels any sweep of ours, waits for it to stop, frees the spectrum and
// ends the measurement. Nothing says that PEAK does so for a client that is gone.
// It tries each step whatever became of the last, and then asks how things stand.
func (a *Analyser) finish() error {
	e := &ending{analyser: a.analyser, patience: a.config.Timeout}
	if a.owed.acquisition {
		_ = e.call(nil, "CancelAcquisition")
		_, _ = e.await(stateMeasuring)
	}
	if a.owed.spectrumID != "" {
		_ = e.call(nil, "FinishSpectrum", a.owed.spectrumID)
		a.owed.spectrumID = ""
	}
	if !a.owed.measurement {
		return nil
	}
	unfinished := e.call(nil, "FinishMeasurement")
	state, err := e.await(stateActive)
	switch {
	case err != nil:
		return err
	case state == stateActive || state == stateReady:
		a.owed = debts{}
		return nil
	case unfinished != nil:
		return unfinished
	}
	return fmt.Errorf("PEAK is in the state %s after its measurement was ended", wire.Quote(state))
}

// ending makes the calls that end a measurement.
type ending struct {
	analyser server
	// patience shrinks once PEAK has fallen silent. It may still hear, but its
	// answers are not worth the whole wait.
	patience time.Duration
	// silence is the first call that got no answer, and so had the whole wait.
	silence error
}

func (e *ending) call(result any, method string, params ...any) error {
	err := e.analyser.within(e.patience).call(context.Background(), result, method, params...)
	if errors.Is(err, wire.ErrSilent) {
		e.patience = e.analyser.timeout / 10
		e.silence = cmp.Or(e.silence, err)
		return e.silence
	}
	return err
}

// await gives the state once it is the one wanted, or one from which nothing
// follows by itself, or when patience runs out.
func (e *ending) await(wanted string) (state string, err error) {
	for began := time.Now(); ; time.Sleep(wire.Backoff(time.Since(began))) {
		err = e.call(&state, "GetState")
		isAtRest := state == stateActive || state == stateReady || state == stateError
		if err != nil || state == wanted || isAtRest || time.Since(began) > e.patience {
			return state, err
		}
	}
}
