package guide

import (
	"context"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// typedRounds is a calibration in its rounds, with these positions typed in.
func typedRounds(t *testing.T, positions ...float64) *sessions.Session {
	session, err := sessions.Open(t.TempDir()).Begin(context.Background(), sessions.Request{
		Kind:     sessions.KindCalibration,
		Operator: "Ana",
		Setup:    sessions.Setup{Name: "lab", Source: calc.MonoAl, Delta: 0.1},
	})
	must(t, err)
	t.Cleanup(session.Close)
	for session.State().Step().Round == 0 {
		reply := sessions.Done
		if session.State().Step().Stage != "" {
			reply = sessions.Skip
		}
		must(t, session.Answer(sessions.Answer{Reply: reply}))
	}
	for _, position := range positions {
		must(t, session.Supply(sessions.Item{BE: position, Origin: "typed"}))
	}
	return session
}

func shows(t *testing.T, lines []string, phrases ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(strings.Join(lines, " ")), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%s", phrase, strings.Join(lines, "\n"))
		}
	}
}

func TestTheTableSaysHowTheRoundsStand(t *testing.T) {
	for want, positions := range map[string][]float64{
		"on course":         {83.96, 932.62, 368.22},
		"too early to tell": {83.96, 932.62, 368.24},
		"likely to fail":    {83.96, 932.62, 368.28},
		"cannot pass":       {83.96, 932.62, 368.21, 84.06},
	} {
		shows(t, runningTable(look.Look{}, typedRounds(t, positions...).State(), 20), want, "limit δ/4 = 0.0250")
	}
}

func TestAShortTableKeepsTheLatestRoundsAndTheForecast(t *testing.T) {
	var positions []float64
	for round := range 6 {
		positions = append(positions, 83.96+0.001*float64(round), 932.62, 368.21)
	}
	table := runningTable(look.Look{}, typedRounds(t, positions...).State(), leastPlotRows)
	shows(t, table, "6 83.965", "7 …", "on course")
	if len(table) != leastPlotRows {
		t.Errorf("%d rows", len(table))
	}
}

func TestAScanFitsAnyWindowWithTheGravestMessageFirst(t *testing.T) {
	state := typedRounds(t, 83.96, 932.62, 368.28).State()
	state.Link.Feed = sessions.FeedExports
	view := scanView{state: state, busy: true}
	for range 20 {
		view.inbox = append(view.inbox, sessions.Delivery{
			Arrival: instrument.Arrival{Name: "twice.vms", Fate: instrument.FateUnusable, Reason: "it is a repeat"},
			Recent:  true,
		})
	}
	view.inbox = append(view.inbox, sessions.Delivery{
		Arrival: instrument.Arrival{Name: "bare.csv", Fate: instrument.FateQuestion, Reason: "Binding or kinetic?"},
	})
	if first := view.news()[0].Text; !strings.HasPrefix(first, "bare.csv") {
		t.Errorf("the first message is %q", first)
	}
	for height := 18; height <= 48; height++ {
		for _, l := range []look.Look{{}, {ASCII: true}} {
			canvas := kit.Canvas{Look: l, Width: 78 + 2*(height-18), Height: height}
			lines := view.draw(canvas)
			shows(t, lines, "bare.csv", "likely to fail", "m shows every message")
			if len(lines) != height {
				t.Errorf("%d lines in a window of %d", len(lines), height)
			}
			for _, line := range lines {
				if look.Width(line) > canvas.Width {
					t.Errorf("wider than %d: %s", canvas.Width, line)
				}
			}
		}
	}
}

func TestTimesAreAsRoughAsTheyAreKnown(t *testing.T) {
	for left, want := range map[time.Duration]string{
		59 * time.Second:  "under a minute",
		61 * time.Second:  "about 2 min",
		128 * time.Minute: "about 2 h 10 min",
		177 * time.Minute: "about 3 h 00 min",
	} {
		if got := about(left); got != want {
			t.Errorf("%v is %q, want %q", left, got, want)
		}
	}
	if got := clock(64500 * time.Millisecond); got != "1:05" {
		t.Errorf("got %q", got)
	}
}

func TestPastedCellsGetHeadingsOnlyWhenEachIsAPosition(t *testing.T) {
	lines := []calc.Line{calc.Au4f7, calc.Cu2p3}
	for pasted, want := range map[string]string{
		"932,65\t83,99\n":    "line\tbe\nCu 2p3/2\t932,65\nAu 4f7/2\t83,99\n",
		"1\t83.99\t932.65\n": "1\t83.99\t932.65\n",
		"Au\n83.99\n":        "Au\n83.99\n",
	} {
		if got := headed(pasted, calc.MonoAl, lines); got != want {
			t.Errorf("%q became %q", pasted, got)
		}
	}
}
