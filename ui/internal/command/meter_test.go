package command

import (
	"strings"
	"testing"
	"time"

	"example.com/xpscal/sessions"
)

func TestOnlyLongWorkShowsProgressAndNotTooOften(t *testing.T) {
	var m meter
	var out strings.Builder
	m.show(&out, sessions.Progress{Work: sessions.Importing, Done: 0, Total: 900})
	m.due = time.Now().Add(-time.Millisecond)
	m.show(&out, sessions.Progress{Work: sessions.Importing, Done: 41, Total: 900})
	m.show(&out, sessions.Progress{Work: sessions.Importing, Done: 42, Total: 900})
	if want := "xpscal: importing check 42 of 900 (Ctrl-C stops)\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
