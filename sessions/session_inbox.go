package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
)

// EventDrop rules an export in the watched folder out, or takes that back.
const EventDrop EventType = "drop"

// Drop names an export that is not to be used, even after the session is resumed.
type Drop struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Undone is true when the export may be used after all.
	Undone bool `json:"undone,omitempty"`
}

func (s *State) applyDrop(drop Drop) {
	s.dropped = slices.DeleteFunc(slices.Clone(s.dropped), func(id string) bool { return id == drop.ID })
	if !drop.Undone {
		s.dropped = append(s.dropped, drop.ID)
	}
}

// Delivery is a file or region in the watched folder, with the scan that it became.
type Delivery struct {
	instrument.Arrival
	// Scan is nil unless this session has logged it.
	Scan *Scan
	// Recent is true unless an export that came later has been used.
	Recent bool
}

// NeedsOperator reports whether it stays as it is until the operator does something.
func (d Delivery) NeedsOperator() bool {
	switch d.Fate {
	case instrument.FateQuestion, instrument.FateUnreadable, instrument.FateUnusable:
		return true
	}
	return false
}

// CanBeDropped is false for what is in the log, or will not be used anyway.
func (d Delivery) CanBeDropped() bool {
	return d.Fate != instrument.FateUsed && d.Fate != instrument.FateOld
}

// gravity lists the fates, the gravest first.
var gravity = []instrument.Fate{
	instrument.FateQuestion, instrument.FateUnreadable, instrument.FateUnusable, instrument.FateHeld,
	instrument.FateWaiting, instrument.FateUsed, instrument.FateDropped, instrument.FateOld,
}

// Inbox lists what the watched folder has received: the gravest first, and of
// those the latest. It may be called from any goroutine.
func (s *Session) Inbox() []Delivery { return s.State().Deliveries(s.Live().Arrivals) }

// Deliveries is Session.Inbox for arrivals that are given.
func (s State) Deliveries(arrivals []instrument.Arrival) []Delivery {
	if len(arrivals) == 0 {
		return nil
	}
	scans := map[string]*Scan{}
	for _, scan := range s.Scans {
		if scan.Spectrum != nil {
			scans[scan.Spectrum.Fingerprint()] = &scan
		}
	}
	var deliveries []Delivery
	recent := true
	for _, arrival := range slices.Backward(arrivals) {
		delivery := Delivery{Arrival: arrival, Recent: recent}
		if arrival.Fate == instrument.FateUsed {
			delivery.Scan = scans[arrival.ID]
			recent = false
		}
		deliveries = append(deliveries, delivery)
	}
	slices.SortStableFunc(deliveries, func(a, b Delivery) int {
		return cmp.Compare(slices.Index(gravity, a.Fate), slices.Index(gravity, b.Fate))
	})
	return deliveries
}

// Folder is the path of the watched folder, or "".
func (s State) Folder() string {
	spec, err := connect.Split(s.Link.Instrument)
	if err != nil || s.Link.Feed != FeedExports {
		return ""
	}
	return spec.Target
}

// tendInbox tells a watched folder what was dropped, and follows what it receives.
func (s *Session) tendInbox() {
	if inbox, ok := s.bench.device.(instrument.Inbox); ok {
		inbox.Drop(s.state.dropped)
		inbox.Show(func(arrivals []instrument.Arrival) {
			s.bench.update(func(live *Live) { live.Arrivals = arrivals })
		})
	}
}

// Drop rules out an export that has not been used, or with Undone takes that back.
func (s *Session) Drop(drop Drop) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	deliveries := s.Inbox()
	index := slices.IndexFunc(deliveries, func(d Delivery) bool { return d.ID == drop.ID })
	switch {
	case index < 0:
		return fmt.Errorf("%s has changed, or has left the folder", drop.Name)
	case !deliveries[index].CanBeDropped():
		return fmt.Errorf("%s has been used already; set its scan aside instead", drop.Name)
	}
	if err := s.do(Event{Type: EventDrop, Drop: &drop}); err != nil {
		return err
	}
	s.tendInbox()
	return nil
}

// AnswerInbox settles what a file in the watched folder leaves open. The answer
// becomes part of the connection, so it holds for later files and sessions too.
func (s *Session) AnswerInbox(key, value string) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	inbox, ok := s.bench.device.(instrument.Inbox)
	if !ok {
		return errors.New("no folder is being watched")
	}
	link := s.state.Link
	spec, err := connect.Split(link.Instrument)
	if err != nil {
		return err
	}
	if err := inbox.Answer(key, value); err != nil {
		return err
	}
	spec.Keys[key] = value
	link.Instrument = spec.String()
	return s.do(Event{Type: EventConnection, Connection: &link})
}
