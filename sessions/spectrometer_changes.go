package sessions

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// EventShared notes what another setup's log says about the spectrometer. A copy
// of the setup's folder, or one whose sibling is gone, is judged by these notes.
const EventShared EventType = "shared"

// SharedChange is something that was done to the spectrometer under another of its setups.
type SharedChange struct {
	// ID is the same in every log that tells of this change.
	ID           string `json:"id"`
	Spectrometer string `json:"spectrometer"`
	// Setup, Folder and Session say where it is logged.
	Setup   string    `json:"setup"`
	Folder  string    `json:"folder"`
	Session int       `json:"session"`
	Time    time.Time `json:"time"`
	// Late is true when it was dated by hand or by a file.
	Late bool `json:"late,omitempty"`

	// Repair is empty for a change of the energy scale.
	Repair string `json:"repair,omitempty"`
	// Asked is the rise of work function that was asked for, and Made the one
	// that its confirming measurement points to. Both are 0 for an adjustment of unknown size.
	Asked float64 `json:"asked,omitempty"`
	Made  float64 `json:"made,omitempty"`
	// Fault is set for a log that cannot be read, and so may hide a change. Time
	// is then when that was first noted.
	Fault string `json:"fault,omitempty"`

	// Void takes an earlier note back: the change was withdrawn, or was another instrument's.
	Void bool `json:"void,omitempty"`
}

// Carried says how the correction in force follows from the one that was adopted.
type Carried struct {
	// Adopted is zero when there was none.
	Adopted calc.Correction `json:"adopted,omitzero"`
	// Shift is the rise of work function since, under the spectrometer's other setups.
	Shift float64 `json:"shift"`
}

func (c Carried) correction() calc.Correction {
	adopted := c.Adopted
	adopted.Strategy = cmp.Or(adopted.Strategy, calc.Post)
	return adopted.AfterRaising(c.Shift)
}

// adopted is the correction that the check was judged by, as some log of the setup adopted it.
func (c Check) adopted() calc.Correction {
	if c.Carried != nil {
		return c.Carried.Adopted
	}
	return c.InForce
}

// changes lists what the setup's own logs say was done to the spectrometer.
func (h History) changes() []SharedChange {
	withdrawals := h.Withdrawals()
	confirmations := h.confirmations()
	name := h.Name()
	var changes []SharedChange
	for i := range h.Sessions {
		session := &h.Sessions[i]
		withdrawal, isWithdrawn := withdrawals[session.Number]
		for _, entry := range session.Entries {
			var change SharedChange
			switch {
			case entry.Correction != nil && entry.Correction.TouchesInstrument() && !withdrawal.WorkFunctionUntouched:
				// The knob stays turned, whatever is thought of the check that asked for it.
				change.Asked = entry.Correction.WorkFunctionChange
				change.Made = madeOf(change.Asked, confirmations[entry.Correction.Correction])
				change.ID = entry.changeID()
			case isWithdrawn:
				continue
			case entry.Repair != "":
				change.Repair = entry.Repair
				change.ID = fmt.Sprintf("repair at %d", entry.Time.UnixNano())
			case entry.Check != nil && entry.Check.Adjusted:
				change.ID = fmt.Sprintf("adjustment at %d", entry.Time.UnixNano())
			default:
				continue
			}
			change.Setup = name
			change.Folder = h.folder()
			change.Session = session.Number
			change.Time = entry.Time.UTC()
			change.Late = entry.Time.Before(session.Started)
			changes = append(changes, change)
		}
	}
	return changes
}

// changeID names the change of work function that an entry adopts.
func (e Entry) changeID() string {
	own := fmt.Sprintf("work function %+.6f at %d", e.Correction.WorkFunctionChange, e.Time.UnixNano())
	return cmp.Or(e.Correction.Joint, own)
}

// confirmations gives the last word on whether each correction was made as asked (8.11.3).
func (h History) confirmations() map[calc.Correction]calc.Confirmation {
	found := map[calc.Correction]calc.Confirmation{}
	for _, session := range h.standingSessions() {
		for _, entry := range session.Entries {
			if check := entry.Check; check != nil && (check.Confirmation != "" || check.State == calc.InCalibration) {
				found[check.adopted()] = check.Confirmation
			}
		}
	}
	return found
}

func madeOf(asked float64, confirmation calc.Confirmation) float64 {
	switch confirmation {
	case calc.Reversed:
		return -asked
	case calc.Unchanged:
		return 0
	}
	return asked
}

// hiddenLogs lists the faults that may hide a change of the spectrometer.
func (h History) hiddenLogs() []Fault {
	hiding := []DoubtCode{
		DoubtDamagedLog,
		DoubtMissingLog,
		DoubtCutLog,
		DoubtLostLog,
		DoubtForkedLog,
		DoubtUnreadableLog,
	}
	return slices.DeleteFunc(
		slices.Clone(h.faults),
		func(fault Fault) bool { return !slices.Contains(hiding, fault.Code) },
	)
}

// noted gives the setup's own notes that still stand, in the order that they were first made.
func (h History) noted() []SharedChange {
	var notes []SharedChange
	for i := range h.Sessions {
		for _, note := range h.Sessions[i].Shared {
			if j := indexOfChange(notes, note.ID); j >= 0 {
				notes[j] = note
			} else {
				notes = append(notes, note)
			}
		}
	}
	return slices.DeleteFunc(notes, func(note SharedChange) bool { return note.Void })
}

func indexOfChange(changes []SharedChange, id string) int {
	return slices.IndexFunc(changes, func(change SharedChange) bool { return change.ID == id })
}

// sharedChanges lists what was done to the spectrometer under its other setups,
// in order of time. Their logs have the last word, where they can be read.
func (h History) sharedChanges() []SharedChange {
	changes := h.noted()
	if len(changes) == 0 && len(h.kin.siblings) == 0 {
		return nil
	}
	spectrometer := h.spectrometer()
	changes = slices.DeleteFunc(changes, func(note SharedChange) bool {
		isOthers := !spectrometer.Is(Spectrometer{Name: note.Spectrometer})
		return isOthers || note.Fault != "" || slices.Contains(h.kin.whole, note.Folder)
	})
	for _, sibling := range h.kin.siblings {
		if !sibling.spectrometer().Is(spectrometer) {
			continue
		}
		for _, change := range sibling.changes() {
			change.Spectrometer = spectrometer.Name
			changes = withChange(changes, change)
		}
	}
	// A change that was made for several setups at once may be the setup's own too.
	own := h.changes()
	changes = slices.DeleteFunc(changes, func(change SharedChange) bool { return indexOfChange(own, change.ID) >= 0 })
	slices.SortStableFunc(changes, func(a, b SharedChange) int {
		return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(a.ID, b.ID))
	})
	return changes
}

// withChange counts a change once, however many logs tell of it. It was made
// after the last of their measurements, and one that shows it to have gone wrong is believed.
func withChange(changes []SharedChange, change SharedChange) []SharedChange {
	i := indexOfChange(changes, change.ID)
	if i < 0 {
		return append(changes, change)
	}
	known := changes[i]
	if known.Folder == change.Folder || change.Time.After(known.Time) {
		changes[i] = change
	}
	if known.Folder != change.Folder && known.Made != known.Asked {
		changes[i].Made = known.Made
	} else if change.Made != change.Asked {
		changes[i].Made = change.Made
	}
	return changes
}

// siblingFault is a log of another setup that may hide a change of the spectrometer.
type siblingFault struct {
	SharedChange
	// from and until enclose what the log can bear on. until is zero while that is not known.
	from, until time.Time
}

func (h History) siblingFaults() []siblingFault {
	var faults []siblingFault
	for _, sibling := range slices.Concat(h.kin.siblings, h.kin.unknown) {
		for _, fault := range sibling.hiddenLogs() {
			found := siblingFault{from: fault.From}
			found.ID = fmt.Sprintf("fault in %s/%d", sibling.folder(), fault.Session)
			found.Setup = sibling.Name()
			found.Folder = sibling.folder()
			found.Session = fault.Session
			found.Fault = fault.Text
			notes := h.noted()
			if i := indexOfChange(notes, found.ID); i >= 0 {
				found.Time = notes[i].Time
			}
			found.until = found.Time
			if fault.Session != 0 {
				found.until = cmp.Or(sibling.beganAfter(fault.Session), found.Time)
			}
			faults = append(faults, found)
		}
	}
	return faults
}

// beganAfter is when the first session after one was begun, or zero.
func (h History) beganAfter(number int) time.Time {
	for i := range h.Sessions {
		if session := &h.Sessions[i]; session.Number > number && !session.Started.IsZero() {
			return session.Started
		}
	}
	return time.Time{}
}

// news is the lines that bring the setup's own notes up to date.
func (h History) news(now time.Time) []Event {
	present := h.sharedChanges()
	for _, fault := range h.siblingFaults() {
		fault.Time = cmp.Or(fault.Time, now)
		present = append(present, fault.SharedChange)
	}
	notes := h.noted()
	var events []Event
	for _, change := range present {
		i := indexOfChange(notes, change.ID)
		if i < 0 || notes[i].Made != change.Made || !notes[i].Time.Equal(change.Time) {
			events = append(events, Event{Type: EventShared, Shared: &change})
		}
	}
	for _, note := range notes {
		if indexOfChange(present, note.ID) < 0 {
			note.Void = true
			events = append(events, Event{Type: EventShared, Shared: &note})
		}
	}
	return events
}

// hearSiblings reads the other setups again, since their work goes on while a
// session is open. It returns the lines that note what is new.
func (s *Session) hearSiblings() ([]Event, error) {
	spectrometer := s.state.Setup.Spectrometer
	if spectrometer.Name == "" && len(s.history.noted()) == 0 {
		return nil, nil
	}
	history, err := s.history.linkedTo(spectrometer)
	if err != nil {
		return nil, err
	}
	s.history = history
	return history.including(s.state, s.path).news(s.store.now()), nil
}

// repairedAfter reports whether another setup records a repair after a moment.
func (h History) repairedAfter(moment time.Time) bool {
	return slices.ContainsFunc(h.sharedChanges(), func(change SharedChange) bool {
		return change.Repair != "" && change.Time.After(moment)
	})
}

// isChangedBetween reports whether the log notes a change of the spectrometer between two checks.
func (s State) isChangedBetween(earlier, later Check) bool {
	return slices.ContainsFunc(s.Shared, func(change SharedChange) bool {
		return change.Fault == "" && change.Time.After(earlier.Measured) && !change.Time.After(later.Measured)
	})
}
