package sessions

import (
	"context"
	"slices"
	"sync"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/gauge"
)

const gaugePeriod = 2 * time.Second

// Live is what the instrument is doing. None of it is saved yet.
type Live struct {
	Connected bool
	// Pressure is nil without a gauge.
	Pressure *gauge.Reading
	// Scan is the sweep under way, or nil. BE and Signal are its channels so far.
	Scan       *instrument.Scan
	BE, Signal []float64
	// Remarks are the driver's messages during this sweep.
	Remarks []string
	// FirstChannel and LatestChannel are when those channels of the sweep came.
	FirstChannel, LatestChannel time.Time
	// Moving is the foil that a sample changer is positioning, or "".
	Moving calc.Metal `json:",omitempty"`
	// Arrivals is what a watched folder has received.
	Arrivals []instrument.Arrival
}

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

// Live is what the instrument is doing now.
func (s *Session) Live() Live {
	live := s.bench.now()
	if station := s.bench.station; station != nil {
		live.Pressure = station.bench.now().Pressure
	}
	return live
}

func (b *bench) now() Live {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.live
}

// Changed has a value whenever State or Live may have changed. Nothing waits
// for it to be read.
func (s *Session) Changed() <-chan struct{} { return s.bench.changed }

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
	b.update(func(live *Live) {
		if progress.Remark != "" {
			live.Remarks = append(live.Remarks, progress.Remark)
		} else {
			live.BE, live.Signal = append(live.BE, progress.BE), append(live.Signal, progress.Signal)
			live.LatestChannel = time.Now()
			if len(live.BE) == 1 {
				live.FirstChannel = live.LatestChannel
			}
		}
	})
}

// open connects to the setup's instrument and gauge. since is when the session began.
func (b *bench) open(ctx context.Context, setup Setup, history History, since time.Time, now func() time.Time) (link Link, simulated bool, err error) {
	if b.station != nil {
		return b.attach(ctx, setup, history, since, now)
	}
	link = Link{Connection: setup.Connection, Feed: FeedManual}
	if link.Instrument != Manual {
		if link.Instrument, err = connect.Absolute(link.Instrument); err != nil {
			return link, false, err
		}
		options := history.connectOptions(setup, since, now)
		if b.seenByOthers != nil {
			options.Seen = append(options.Seen, b.seenByOthers()...)
		}
		if b.device, err = connect.Open(ctx, link.Instrument, options); err != nil {
			return link, false, err
		}
		b.spec = link.Instrument
		info := b.device.Info()
		link.Name, link.Feed, simulated = info.Name, FeedLive, info.Simulated
		if info.OperatorScans {
			link.Feed = FeedExports
		}
		b.practise(func(p instrument.Practice) { p.RaiseWorkFunction(history.knob(link.Instrument)) })
		b.update(func(live *Live) { live.Connected = true })
	}
	if link.Gauge != "" {
		err = b.watch(ctx, link.Gauge)
	}
	return link, simulated, err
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

// watch keeps Live.Pressure fresh. A gauge that does not answer shows as no
// reading, and never stops a calibration.
func (b *bench) watch(ctx context.Context, spec string) error {
	if err := gauge.Check(spec); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	first, done := make(chan struct{}), make(chan struct{})
	b.stopGauge = func() {
		cancel()
		<-done
	}
	go func() {
		defer close(done)
		b.poll(ctx, spec, sync.OnceFunc(func() { close(first) }))
	}()
	select {
	case <-first:
	case <-time.After(time.Second):
	}
	return nil
}

func (b *bench) poll(ctx context.Context, spec string, polled func()) {
	var controller gauge.Gauge
	for ctx.Err() == nil {
		if controller == nil {
			if opened, err := gauge.Open(ctx, spec); err == nil {
				controller = opened
			}
		}
		reading := gauge.Reading{Status: gauge.NoReading}
		if controller != nil {
			if read, err := controller.Read(ctx); err == nil {
				reading = read
			}
		}
		b.update(func(live *Live) { live.Pressure = &reading })
		polled()
		select {
		case <-ctx.Done():
		case <-time.After(gaugePeriod):
		}
	}
	if controller != nil {
		_ = controller.Close()
	}
}

// close leaves the instrument safe, or says that it may not be.
func (b *bench) close() (unsafe error) {
	unsafe = b.release()
	if b.stopGauge != nil {
		b.stopGauge()
	}
	b.device, b.stopGauge = nil, nil
	b.update(func(live *Live) { *live = Live{Remarks: slices.Clip(live.Remarks)} })
	return unsafe
}
