package sessions

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A repair or a change of work function is logged once, by the setup at which it
// was made. The judge of every other setup of that spectrometer reads it there.
// So there is no second log to lock, to write or to withdraw, and no crash can
// leave a setup that has not heard of it.

// kin is what lies beside a setup in its data folder.
type kin struct {
	// siblings are the other setups of its spectrometer. They have no kin of their own.
	siblings []History
	// whole names the folders whose logs were all read, of any spectrometer.
	whole []string
	// unknown are folders of which too little can be read to tell their spectrometer.
	unknown []History
}

// Siblings lists the other setups of the setup's spectrometer.
func (h History) Siblings() []History {
	family := append([]History{h.alone()}, h.kin.siblings...)
	return linkAll(family)[1:]
}

func (h History) alone() History {
	h.kin = kin{}
	return h
}

func (h History) folder() string { return filepath.Base(h.Dir) }

// spectrometer is as the setup's own logs state it.
func (h History) spectrometer() Spectrometer {
	stated := h.alone().Setup().Spectrometer
	if stated.Name != "" || len(h.hiddenLogs()) == 0 {
		return stated
	}
	// The log that joined it may be the faulty one. Later headers still have the name.
	for _, session := range slices.Backward(h.Sessions) {
		if session.Setup.Name != "" {
			return session.Setup.Spectrometer
		}
	}
	return stated
}

// linked reads the siblings anew. A setup with no spectrometer costs nothing.
func (h History) linked() (History, error) { return h.linkedTo(h.spectrometer()) }

// linkedTo is linked for a spectrometer that the setup may be about to join.
func (h History) linkedTo(spectrometer Spectrometer) (History, error) {
	h.kin = kin{}
	if spectrometer.Name == "" {
		return h, nil
	}
	others, err := h.source().historiesIn(h.Simulated, append(slices.Clip(h.copies), h.Dir)...)
	family := withVouchedGaps(append([]History{h}, others...))
	h = family[0]
	for _, other := range family[1:] {
		h.kin.take(other, other.spectrometer().Is(spectrometer))
	}
	return h, err
}

// withVouchedGaps finds the newest logs of a setup that are gone although another
// setup has noted what they held, as after one folder is restored from a backup.
func withVouchedGaps(histories []History) []History {
	noted := map[string]int{}
	for _, history := range histories {
		for i := range history.Sessions {
			for _, note := range history.Sessions[i].Shared {
				noted[note.Folder] = max(noted[note.Folder], note.Session)
			}
		}
	}
	histories = slices.Clone(histories)
	for i, history := range histories {
		histories[i] = history.withGapUpTo(noted[history.folder()])
	}
	return histories
}

func (h History) withGapUpTo(number int) History {
	if number <= h.highest {
		return h
	}
	// The log may have been written since the folder was read.
	files, err := logFiles(h.Dir)
	if err != nil || slices.ContainsFunc(files, func(file string) bool { return numberOf(file) >= number }) {
		return h
	}
	h.faults = append(slices.Clip(h.faults), missingLogs(h.highest+1, number))
	h.highest = number
	h.vouchedUpTo = number
	return h
}

func (k *kin) take(other History, isSibling bool) {
	if isSibling && !other.isDiscarded() {
		k.siblings = append(k.siblings, other.alone())
	}
	if len(other.hiddenLogs()) == 0 {
		k.whole = append(k.whole, other.folder())
	} else if len(other.names()) == 0 {
		k.unknown = append(k.unknown, other.alone())
	}
}

// linkAll links the setups of one folder to each other, without reading anything.
func linkAll(histories []History) []History {
	histories = withVouchedGaps(histories)
	spectrometers := make([]Spectrometer, len(histories))
	for i, history := range histories {
		spectrometers[i] = history.spectrometer()
	}
	linked := make([]History, len(histories))
	for i, history := range histories {
		linked[i] = history.alone()
		for j, other := range histories {
			if j != i && spectrometers[i].Name != "" {
				linked[i].kin.take(other, spectrometers[j].Is(spectrometers[i]))
			}
		}
	}
	return linked
}

// particulars completes a spectrometer with what any of its setups says about
// it. The latest statement stands.
func (h History) particulars(spectrometer Spectrometer) Spectrometer {
	if len(h.kin.siblings) == 0 || spectrometer.Name == "" {
		return spectrometer
	}
	type statement struct {
		at    time.Time
		given Spectrometer
	}
	var statements []statement
	for _, history := range append(slices.Clip(h.kin.siblings), h) {
		for _, session := range history.standingSessions() {
			stated := session.Setup.Spectrometer
			if given := session.Given.Spectrometer; given != (Spectrometer{}) &&
				(stated.Name == "" || stated.Is(spectrometer)) {
				statements = append(statements, statement{at: session.Started, given: given})
			}
		}
	}
	slices.SortStableFunc(statements, func(a, b statement) int { return a.at.Compare(b.at) })
	firstSpelling := ""
	for _, statement := range statements {
		if statement.given.Is(spectrometer) {
			firstSpelling = cmp.Or(firstSpelling, statement.given.Name)
		}
		statement.given.Name = firstSpelling
		spectrometer = spectrometer.edited(statement.given)
	}
	return spectrometer
}

// Spectrometers lists those that the real setups in use belong to.
func (st *Store) Spectrometers() ([]Spectrometer, error) {
	histories, err := st.Histories()
	var found []Spectrometer
	for _, history := range histories {
		spectrometer := history.Setup().Spectrometer
		if spectrometer.Name != "" && !history.Simulated && !slices.ContainsFunc(found, spectrometer.Is) {
			found = append(found, spectrometer)
		}
	}
	return found, err
}

// particularsWith is particulars as they are once a session has begun.
func (h History) particularsWith(header Header) (Spectrometer, error) {
	stated := header.Setup.Spectrometer
	if !stated.Is(h.spectrometer()) {
		var err error
		if h, err = h.linkedTo(stated); err != nil {
			return stated, err
		}
	}
	return h.including(newState(header), "").particulars(stated), nil
}

// checkParting keeps a new spelling of the name from parting a setup from its
// siblings, whose repairs and changes of work function it would no longer hear of.
func (h History) checkParting(given Spectrometer, reason string) error {
	present := h.spectrometer()
	if len(h.kin.siblings) == 0 || strings.TrimSpace(given.Name) == "" || present.Is(given) {
		return nil
	}
	sibling := h.kin.siblings[0].Name()
	if !sameName(given.Name, NoSpectrometer) {
		return fmt.Errorf("the name %q is what joins this setup to %q, so it cannot be changed for one alone; "+
			"give the instrument's full name as its model, or, if the setup was joined by mistake, first give the name %q",
			present.Name, sibling, NoSpectrometer)
	}
	if strings.TrimSpace(reason) == "" && len(h.changes())+len(h.sharedChanges()) > 0 {
		return fmt.Errorf("this setup and %q would no longer share the repairs and changes of work function that are on record, so %w",
			sibling, ErrNoReason)
	}
	return nil
}
