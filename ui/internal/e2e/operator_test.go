//go:build unix

package e2e

import (
	"path/filepath"
	"regexp"
	"strings"

	"example.com/xpscal/sessions"
)

// place is the line under the stages, which says where the operator is.
var place = regexp.MustCompile(`(?m)^ \S.*\(8\.\d+\)`)

// waiting is true on a page of the guide where Enter or x is offered.
func waiting(screen string) bool {
	return place.MatchString(screen) && strings.Contains(screen, "? why") && (strings.Contains(screen, " enter ") || strings.Contains(screen, "x end as failed"))
}

// walk presses Enter at each page until one shows the phrase. It returns how
// many presses confirmed a change of sample, and how many others there were.
func (t *terminal) walk(phrase string) (changes, others int) {
	t.tb.Helper()
	for here := ""; ; {
		if changes+others > 100 {
			t.tb.Fatalf("never came to %q:\n%s", phrase, t.screen())
		}
		screen := t.until(func(screen string) bool {
			return screen != t.stale && waiting(screen) && place.FindString(screen) != here
		}, "a page after "+here)
		if holds(screen, phrase) {
			return changes, others
		}
		if holds(screen, "Position the") && holds(screen, "enter in position") {
			changes++
		} else {
			others++
		}
		here = place.FindString(screen)
		t.press(enter)
	}
}

func calibration(setup, spec string, more ...string) []string {
	return append([]string{"calibrate", "--setup", setup, "--source", "mono-al", "--delta", "0.1", "--instrument", spec}, more...)
}

// onlyLog reads the one log that the lab has.
func (l *lab) onlyLog() sessions.State {
	l.tb.Helper()
	paths, _ := filepath.Glob(filepath.Join(l.data, "*", "*", "*.jsonl"))
	if len(paths) != 1 {
		l.tb.Fatalf("the logs are %q", paths)
	}
	log, err := sessions.ReadLog(paths[0])
	if err != nil {
		l.tb.Fatal(err)
	}
	return log.State
}

type calibrated struct {
	SigmaR                          float64 `json:"sigma_r"`
	LinearityU95                    float64 `json:"u95_linearity"`
	CountingSeconds                 float64 `json:"counting_seconds"`
	WorkFunctionChange              float64 `json:"work_function_change"`
	Epsilon, A, B, U95              float64
	M                               int
	Repeatability, Linearity, State string
	Offsets, Drift                  map[string]float64
	Deviations                      []struct{ Code string }
}
