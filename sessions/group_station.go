package sessions

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// EventMoved says that the foil may have left the place where this session last had it.
const EventMoved EventType = "moved"

var errGroupNeedsInstrument = errors.New(
	"several setups in one run need an instrument or a folder of exports, or else all their files at once",
)

// station is the one connection of a group, and what is under its analyser.
type station struct {
	group     *Group
	bench     bench
	link      Link
	simulated bool
	tuned     instrument.Settings

	// foil is in position, by the answer placing. It is "" when that is not known.
	foil    calc.Metal
	placing Answer
	// placement counts the positionings.
	placement int
}

// attach is open for a session of a group. The first one opens the station.
func (b *bench) attach(
	ctx context.Context,
	setup Setup,
	history History,
	since time.Time,
	now func() time.Time,
) (Link, bool, error) {
	st := b.station
	if setup.Connection.Instrument == Manual {
		return Link{Connection: setup.Connection, Feed: FeedManual}, false, nil
	}
	if st.bench.device == nil {
		link, simulated, err := st.bench.open(ctx, setup, history, since, now)
		if err != nil {
			return link, false, errors.Join(err, st.close())
		}
		st.link = link
		st.simulated = simulated
	}
	device := tuning{station: st, settings: setup.Settings()}
	link := st.link
	if err := device.tune(); err != nil {
		return link, false, fmt.Errorf("the setup %q cannot be measured in one run with others: %w", setup.Name, err)
	}
	link.Name = device.Info().Name
	b.device = device
	if inbox, ok := st.bench.device.(instrument.Inbox); ok {
		b.device = tunedInbox{tuning: device, Inbox: inbox}
	}
	b.update(func(live *Live) { live.Connected = true })
	return link, st.simulated, nil
}

// disconnect is close, and for a session of a group also closes the station.
func (b *bench) disconnect() (unsafe error) {
	if b.station != nil {
		return b.station.close()
	}
	return b.close()
}

func (st *station) close() (unsafe error) {
	st.tuned = instrument.Settings{}
	for _, member := range st.group.members {
		// A setup's own bench holds no hardware.
		_ = member.bench.close()
	}
	return st.bench.close()
}

// makeIdle lets the instrument go to its safe state, which is put off from one setup's
// scan to the next. It comes before anything is moved or sputtered.
func (st *station) makeIdle() error {
	holder, ok := st.bench.device.(instrument.Holder)
	if !ok {
		return nil
	}
	if err := holder.Rest(); err != nil {
		return errors.Join(err, st.close())
	}
	return nil
}

// tuning is the station as one setup sees it.
type tuning struct {
	station  *station
	settings instrument.Settings
}

func (t tuning) tune() error {
	if t.station.tuned == t.settings {
		return nil
	}
	retuner, ok := t.station.bench.device.(instrument.Retuner)
	if !ok {
		return instrument.ErrCannotRetune
	}
	if err := retuner.Retune(t.settings); err != nil {
		return err
	}
	t.station.tuned = t.settings
	return nil
}

func (t tuning) Info() instrument.Info { return t.station.bench.device.Info() }

func (t tuning) Acquire(
	ctx context.Context,
	scan instrument.Scan,
	report func(instrument.Progress),
) (instrument.Spectrum, error) {
	if err := t.tune(); err != nil {
		return instrument.Spectrum{}, err
	}
	if holder, ok := t.station.bench.device.(instrument.Holder); ok {
		holder.Hold()
	}
	scan.Placement = t.station.placement
	return t.station.bench.device.Acquire(ctx, scan, report)
}

// Close leaves the connection, and so the X-rays, to the other setups.
func (t tuning) Close() error { return nil }

func (t tuning) RaiseWorkFunction(change float64) {
	t.station.bench.practise(func(p instrument.Practice) { p.RaiseWorkFunction(change) })
}

func (t tuning) Sputter(metal calc.Metal) {
	t.station.bench.practise(func(p instrument.Practice) { p.Sputter(metal) })
}

// tunedInbox is tuning for a watched folder.
type tunedInbox struct {
	tuning
	instrument.Inbox
}

// Drop rules out what was dropped under any of the setups.
func (t tunedInbox) Drop([]string) {
	var dropped []string
	for _, member := range t.station.group.members {
		dropped = append(dropped, member.state.dropped...)
	}
	t.Inbox.Drop(dropped)
}
