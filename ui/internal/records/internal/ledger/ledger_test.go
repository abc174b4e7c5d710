package ledger

import (
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
)

func TestASetupIsChosenOnlyWhenNoOtherCanBeMeant(t *testing.T) {
	env := &command.Env{DataDir: t.TempDir(), Now: time.Now}
	add := func(name string, simulated bool) {
		t.Helper()
		setup := sessions.Setup{Name: name, Source: calc.MonoAl, Delta: 0.2}
		request := sessions.Request{Kind: sessions.KindCalibration, Setup: setup, Simulated: simulated}
		session, err := sessions.Open(env.DataDir).Begin(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		session.Close()
	}
	chooses := func(choice Choice, want string) {
		t.Helper()
		if history, err := choice.One(env); err != nil || history.Name() != want {
			t.Errorf("%+v: wanted %s; error: %v", choice, want, err)
		}
	}
	refuses := func(choice Choice, want string) {
		t.Helper()
		if _, err := choice.One(env); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", choice, err, want)
		}
	}

	refuses(Choice{}, "no setups")
	add("Rehearsal", true)
	chooses(Choice{}, "Rehearsal")
	add("A", false)
	chooses(Choice{}, "A")
	chooses(Choice{simulated: true}, "Rehearsal")
	refuses(Choice{Name: "A", simulated: true}, "among the simulated ones")
	add("B", false)
	refuses(Choice{}, `"A" and "B"`)
	chooses(Choice{Name: "B"}, "B")
}
