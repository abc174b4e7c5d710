//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
)

// Bubble Tea begins a frame at the top left, and ends it by parking the cursor
// on the last row or by leaving the alternate screen.
var frameMark = regexp.MustCompile(`(\x1b\[H)|\x1b\[\d+;H|\x1b\[\?1049l`)

// frameGate holds back a frame until its end has come. A terminal may deliver a
// frame in pieces, and half of one shows a new page above the old page's keys.
type frameGate struct{ held []byte }

// pass takes the next bytes, and returns those that may be shown.
func (g *frameGate) pass(next []byte) []byte {
	g.held = append(g.held, next...)
	whole := len(g.held)
	// A mark may itself come in pieces.
	if cut := unfinishedEscape.FindIndex(g.held); cut != nil {
		whole = cut[0]
	}
	limit := whole
	for _, mark := range frameMark.FindAllSubmatchIndex(g.held, -1) {
		if begins := mark[2] >= 0; begins {
			whole = min(whole, mark[0])
		} else {
			whole = limit
		}
	}
	shown := g.held[:whole]
	g.held = g.held[whole:]
	return shown
}

var unfinishedEscape = regexp.MustCompile(`\x1b(\[[?\d;]*)?$`)

func TestOnlyWholeFramesAreSeenHoweverTheBytesArrive(t *testing.T) {
	t.Parallel()
	live := newLab(t).open("demo", "--instrument", "sim:speed=0").sees("Get the reference foils", "? why")
	before, sent := live.screen(), live.written()
	after := live.press("f").sees("you are here").screen()

	replay := &terminal{emulator: vt.NewEmulator(80, 24)}
	_, _ = replay.Write([]byte(sent))
	for _, next := range []byte(strings.TrimPrefix(live.written(), sent)) {
		_, _ = replay.Write([]byte{next})
		if screen := replay.screen(); screen != before && screen != after {
			t.Fatalf("half a frame:\n%s", screen)
		}
	}
	if replay.screen() != after {
		t.Errorf("the frame never came:\n%s", replay.screen())
	}
}
