package kit

import (
	"bytes"
	"io"
	"os"
	"testing"
	"time"
)

func pipedSpool(t *testing.T, repaint func()) (s *spool, terminal *os.File) {
	terminal, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { terminal.Close(); writer.Close() })
	s = newSpool(writer)
	go s.drain(repaint)
	return s, terminal
}

func TestSpoolDeliversInOrder(t *testing.T) {
	s, terminal := pipedSpool(t, func() { t.Error("repainted though nothing was dropped") })
	for _, text := range []string{"one ", "two ", "three"} {
		_, _ = io.WriteString(s, text)
	}
	s.finish(time.Minute)
	s.terminal.Close()
	if got, err := io.ReadAll(terminal); err != nil || string(got) != "one two three" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSpoolOutlastsAStalledTerminalAndThenRepaints(t *testing.T) {
	repainted := make(chan struct{}, 2)
	s, terminal := pipedSpool(t, func() { repainted <- struct{}{} })
	frame := bytes.Repeat([]byte("x"), 4096)
	for range 2000 {
		if n, err := s.Write(frame); n != len(frame) || err != nil {
			t.Fatal(n, err)
		}
	}
	s.mu.Lock()
	if len(s.pending) > spoolLimit+len(frame) {
		t.Errorf("%d bytes are held", len(s.pending))
	}
	s.mu.Unlock()
	go func() { _, _ = io.Copy(io.Discard, terminal) }()
	select {
	case <-repainted:
	case <-time.After(time.Minute):
		t.Error("frames were dropped, but the screen was not repainted")
	}
}

func TestSpoolFinishesWithoutAStalledTerminal(t *testing.T) {
	s, _ := pipedSpool(t, func() {})
	_, _ = s.Write(make([]byte, 4<<20))
	s.finish(time.Millisecond)
	select {
	case <-s.drained:
		t.Error("the terminal was meant to be stalled")
	default:
	}
}
