package sessions

import (
	"context"
	"slices"
	"sync"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
)

// bench is a session's instrument and gauge.
type bench struct {
	device    instrument.Instrument
	spec      string
	parted    Parted
	stopGauge func()
	changed   chan struct{}
	announce  func(string)
	// station is the connection that the session shares with its group, or nil.
	station *station
	// seenByOthers is set for a station's own bench, and gives what its setups have used.
	seenByOthers func() []string

	mu   sync.Mutex
	live Live
}

func (b *bench) now() Live {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.live
}

func (b *bench) signal() {
	select {
	case b.changed <- struct{}{}:
	default:
	}
}

func (b *bench) update(change func(*Live)) {
	b.mu.Lock()
	change(&b.live)
	b.mu.Unlock()
	b.signal()
}

func (b *bench) say(text string) {
	if b.announce != nil && text != "" {
		b.announce(text)
	}
}

func (b *bench) report(progress instrument.Progress) {
	b.say(progress.Remark)
	b.update(func(live *Live) { live.add(progress) })
}

// open connects to the setup's instrument and gauge. since is when the session began.
func (b *bench) open(
	ctx context.Context, setup Setup, history History, since time.Time, now func() time.Time,
) (link Link, simulated bool, err error) {
	if b.station != nil {
		return b.attach(ctx, setup, history, since, now)
	}
	link = Link{Connection: setup.Connection, Feed: FeedManual}
	if link.Instrument != Manual {
		link.Instrument, err = connect.Absolute(link.Instrument)
		if err != nil {
			return link, false, err
		}
		err = b.openDevice(ctx, link.Instrument, history, history.connectOptions(setup, since, now))
		if err != nil {
			return link, false, err
		}
		info := b.device.Info()
		simulated = info.Simulated
		link.Name = info.Name
		link.Feed = FeedLive
		if info.OperatorScans {
			link.Feed = FeedExports
		}
	}
	if link.Gauge != "" {
		err = b.watch(ctx, link.Gauge)
	}
	return link, simulated, err
}

func (b *bench) openDevice(ctx context.Context, spec string, history History, options connect.Options) (err error) {
	if b.seenByOthers != nil {
		options.Seen = append(options.Seen, b.seenByOthers()...)
	}
	b.device, err = connect.Open(ctx, spec, options)
	if err != nil {
		return err
	}
	b.spec = spec
	b.practise(func(p instrument.Practice) { p.RaiseWorkFunction(history.knob(spec)) })
	b.update(func(live *Live) { live.Connected = true })
	return nil
}

func (h History) connectOptions(setup Setup, since time.Time, now func() time.Time) connect.Options {
	options := connect.Options{Settings: setup.Settings(), Now: now, Epoch: since, Since: since}
	for i, session := range h.Sessions {
		if i == 0 {
			options.Epoch = session.Started
		}
		// New noise for each session and each resume, yet the same for the same seed and steps.
		options.Salt += uint64(1000*session.Number + session.Events)
	}
	for _, session := range h.standingSessions() {
		options.Seen = append(options.Seen, session.Seen...)
	}
	return options
}

// knob is how far the work function of this very simulator has been turned,
// under any setup of the spectrometer.
func (h History) knob(spec string) float64 {
	total := 0.0
	counted := map[string]bool{}
	for _, history := range append(slices.Clip(h.kin.siblings), h) {
		for _, session := range history.Sessions {
			for _, entry := range session.Entries {
				isTurned := entry.Correction != nil && entry.Correction.Knob != 0
				if isTurned && session.Setup.Connection.Instrument == spec && !counted[entry.changeID()] {
					counted[entry.changeID()] = true
					total += entry.Correction.Knob
				}
			}
		}
	}
	return total
}

// HasKnobs reports whether xpscal itself sputters and sets the work function,
// as it does on its built-in simulator.
func (s State) HasKnobs() bool { return connect.Simulated(s.Link.Instrument) }

func (b *bench) practise(turn func(instrument.Practice)) {
	if practice, ok := b.device.(instrument.Practice); ok {
		turn(practice)
	}
}

// close leaves the instrument safe, or says that it may not be.
func (b *bench) close() (unsafe error) {
	unsafe = b.release()
	if b.stopGauge != nil {
		b.stopGauge()
	}
	b.device = nil
	b.stopGauge = nil
	b.update(func(live *Live) { *live = Live{Remarks: slices.Clip(live.Remarks)} })
	return unsafe
}
