package sessions

import (
	"errors"

	"example.com/xpscal/instrument"
)

// Parted hears each time that a session has let go of an instrument. The error is
// nil when the instrument confirmed its safe state, and wraps instrument.ErrNotSafe
// when it did not.
type Parted func(spec string, unsafe error)

// release closes the instrument, and says if it may still be live.
func (b *bench) release() error {
	if b.device == nil {
		return nil
	}
	unsafe := b.device.Close()
	if !errors.Is(unsafe, instrument.ErrNotSafe) {
		unsafe = nil
	}
	if b.parted != nil {
		b.parted(b.spec, unsafe)
	}
	return unsafe
}

// disconnect closes the bench, and logs a safe state that was not confirmed. That
// line may follow the session's end: no later log begins while this one is held.
func (s *Session) disconnect() {
	unsafe := s.bench.disconnect()
	if unsafe != nil && s.writer != nil {
		// Should the log fail too, Parted has still heard.
		_ = s.do(Event{Type: EventFault, Text: unsafe.Error()})
	}
}
