package sessions

import (
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/gauge"
)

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

// Live is what the instrument is doing now.
func (s *Session) Live() Live {
	live := s.bench.now()
	if station := s.bench.station; station != nil {
		live.Pressure = station.bench.now().Pressure
	}
	return live
}

// Changed has a value whenever State or Live may have changed. Nothing waits
// for it to be read.
func (s *Session) Changed() <-chan struct{} { return s.bench.changed }

func (l *Live) beginSweep(scan instrument.Scan) {
	l.Scan = &scan
	l.BE = nil
	l.Signal = nil
	l.Remarks = nil
}

// add takes in a remark or a channel.
func (l *Live) add(progress instrument.Progress) {
	if progress.Remark != "" {
		l.Remarks = append(l.Remarks, progress.Remark)
		return
	}
	l.BE = append(l.BE, progress.BE)
	l.Signal = append(l.Signal, progress.Signal)
	l.LatestChannel = time.Now()
	if len(l.BE) == 1 {
		l.FirstChannel = l.LatestChannel
	}
}
