package sessions

import (
	"slices"
	"time"
)

// Mark is one log's word on how far another log of the setup had come. It shows
// when that other log is later cut short, replaced or removed.
type Mark struct {
	Session int    `json:"session"`
	Hash    string `json:"hash"`
	// Open is true when the log could still gain lines.
	Open bool `json:"open,omitempty"`
	// Since is the earliest time that the log is about. Zero stands for any time.
	Since time.Time `json:"since,omitzero"`
}

// Marks is held by pointer, which keeps a Header and an Event comparable.
type Marks []Mark

func (m *Marks) list() []Mark {
	if m == nil {
		return nil
	}
	return *m
}

// links is what the index keeps of a log besides its Summary, so that the logs
// can be held against one another without being read.
type links struct {
	Marks []Mark `json:"marks,omitempty"`
	// Holds are hashes that other logs name, and that were found before this one's last line.
	Holds []string `json:"holds,omitempty"`
	// Since is the earliest time that the readable part of the log is about. Zero stands for any time.
	Since time.Time `json:"since,omitzero"`
	// Back is where the times of its lines first run backwards, or nil.
	Back *setback `json:"back,omitempty"`
	Loss *Loss    `json:"loss,omitempty"`
}

func linksOf(log Log) links {
	header := log.State.Header
	found := links{Marks: slices.Clone(header.Vouches.list()), Since: log.State.since(), Back: setbackIn(log)}
	followed := func(mark Mark) bool { return mark.Hash == header.Follows }
	if header.Follows != "" && !slices.ContainsFunc(found.Marks, followed) {
		// This is the only mark that a log of format 1 makes.
		found.Marks = append(found.Marks, Mark{Session: header.Number - 1, Hash: header.Follows, Open: true})
	}
	for _, event := range log.Events {
		found.Marks = append(found.Marks, event.Vouches.list()...)
		if event.Loss != nil {
			found.Loss = event.Loss
		}
	}
	return found
}

// unvouched makes a mark for each log that no other vouches for as it stands.
// A log does not vouch for itself, so own is left out.
func (h History) unvouched(own int) *Marks {
	vouched := map[Mark]bool{}
	for i := range h.Sessions {
		for _, mark := range h.Sessions[i].links.Marks {
			mark.Since = time.Time{}
			vouched[mark] = true
		}
	}
	var marks Marks
	for i := range h.Sessions {
		session := &h.Sessions[i]
		mark := Mark{Session: session.Number, Hash: session.Hash, Open: session.canGrow()}
		if session.Number == own || session.Hash == "" || vouched[mark] {
			continue
		}
		mark.Since = session.links.Since
		marks = append(marks, mark)
	}
	if len(marks) == 0 {
		return nil
	}
	return &marks
}

func (s *Summary) canGrow() bool { return s.Outcome == "" && s.Damage == "" }

// link ties a new session's header to the logs before it.
func (h History) link(header *Header) {
	if previous := last(h.Sessions); previous != nil && previous.Number == header.Number-1 {
		header.Follows = previous.Hash
	}
	header.Vouches = h.unvouched(header.Number)
}

// since is the earliest time that a log is about, which can lie long before the
// day on which it was written. It is zero, for any time, when the log may change
// what other logs mean.
func (s State) since() time.Time {
	dated := []Kind{KindCalibration, KindCheck, KindStudy, KindRepair, KindHistory, KindInterval, KindLinearity, KindLoss}
	if !slices.Contains(dated, s.Header.Kind) {
		return time.Time{}
	}
	earliest := s.Header.dated()
	for _, scan := range s.Scans {
		earliest = earlier(earliest, scan.Measured)
	}
	for _, check := range s.Checks {
		earliest = earlier(earliest, check.Measured)
	}
	return earliest
}
