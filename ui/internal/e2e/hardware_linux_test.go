package e2e

import "testing"

func TestSomebodysTerminalIsNoPort(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	screen := l.open().sees("Try the demo")
	if l.run(2, "gauge", "tpg:"+screen.slave.Name()).says("is somebody's terminal"); holds(screen.written(), "UNI") {
		t.Error("a query reached the terminal")
	}
}
