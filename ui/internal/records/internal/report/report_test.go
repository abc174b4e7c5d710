package report

import (
	"fmt"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// check runs a routine check on typed positions, and gives its state.
func check(t *testing.T, gold, copper float64, simulated bool) sessions.State {
	t.Helper()
	request := sessions.Request{
		Kind:      sessions.KindCheck,
		Setup:     sessions.Setup{Name: "A", Source: calc.MonoAl, Delta: 0.2},
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.02},
		Simulated: simulated,
	}
	items := []sessions.Item{{Line: calc.Au4f7, BE: gold}, {Line: calc.Cu2p3, BE: copper}}
	session, err := sessions.Open(t.TempDir()).RunItems(request, items, sessions.Choices{})
	if err != nil {
		t.Fatal(err)
	}
	return session.State()
}

// The references are 83.96 and 932.62 eV, and U95 is √((3.7 × 0.02)² + (1.2 × 0.02)²).
func TestTheResultsGiveTheOffsetsAndTheVerdict(t *testing.T) {
	text := fmt.Sprint(Results(check(t, 84.11, 932.79, false)))
	for _, want := range []string{"+0.150", "+0.170", "U95 = 0.078 eV", "Out of tolerance"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestOnlyARehearsalHasABanner(t *testing.T) {
	if banner := Banner(check(t, 83.97, 932.63, false)); banner != "" {
		t.Errorf("a real check has the banner %q", banner)
	}
	if banner := Banner(check(t, 83.97, 932.63, true)); !strings.Contains(banner, "SIMULATED") {
		t.Errorf("a rehearsal has the banner %q", banner)
	}
}
