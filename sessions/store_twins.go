package sessions

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Sync tools and restored backups leave twins of logs and of whole folders. A
// twin that holds nothing of its own is a copy, and harmless. Any other is a fork.

// chief chooses the file that counts among those of one session.
func (c *chain) chief(twins []*indexed) *indexed {
	if len(twins) == 1 {
		return twins[0]
	}
	merits := []func(*indexed) bool{
		func(file *indexed) bool {
			return !slices.ContainsFunc(twins, func(twin *indexed) bool { return !c.covers(file, twin) })
		},
		func(file *indexed) bool { return c.brokenVouch(file) == nil },
		(*indexed).isWhole,
	}
	return slices.MinFunc(twins, func(a, b *indexed) int {
		for _, merit := range merits {
			if hasIt := merit(a); hasIt != merit(b) {
				if hasIt {
					return -1
				}
				return 1
			}
		}
		// Every tool adds to the name of the twin that it makes.
		return compareNames(a.Summary.File, b.Summary.File)
	})
}

func compareNames(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// covers reports whether a file has everything that its twin has.
func (c *chain) covers(file, twin *indexed) bool {
	switch {
	case file == twin:
		return true
	case twin.unreadable != nil:
		return false
	case !twin.isWhole() && twin.Size > file.Size:
		// It may have further lines beyond its damage.
		return false
	}
	return twin.Summary.Hash == "" || c.holds(file, twin.Summary.Hash)
}

func (c *chain) twinFaults(h *History, chief *indexed, twins []*indexed) []Fault {
	var faults []Fault
	number := chief.Summary.Number
	for _, twin := range twins {
		switch {
		case twin == chief:
		case twin.unreadable != nil:
			faults = append(faults, c.faultsOf(twin, twin.Summary)...)
		case c.covers(chief, twin):
			faults = append(faults, Fault{
				Code:    DoubtCopiedLog,
				Session: number,
				Text: fmt.Sprintf("the file %q is only a copy of lines that are in %q, so session %d counts once",
					twin.Summary.File, chief.Summary.File, number),
				Cure: fmt.Sprintf("You can delete %q from %s.", twin.Summary.File, h.Dir),
			})
		case twin.isMisfiledIn(h):
			faults = append(faults, Fault{
				Code:    DoubtForkedLog,
				Session: number,
				Text:    fmt.Sprintf("the log %q belongs under %q", twin.Summary.File, folderFor(twin.Summary.Simulated)),
				Cure:    fmt.Sprintf("Move it out of %s.", h.Dir),
				From:    earlier(chief.Links.Since, twin.Links.Since),
				through: untilMended,
			})
		case chief.unreadable == nil:
			faults = append(faults, Fault{
				Code:    DoubtForkedLog,
				Session: number,
				Text: fmt.Sprintf("session %d has two logs that differ, as when two computers write before they sync: %q and %q",
					number, chief.Summary.File, twin.Summary.File),
				Cure: fmt.Sprintf("In %s, read %q with xpscal log, and add .aside to its name. "+
					"Then enter again what only it holds.", h.Dir, twin.Summary.File),
				From:    earlier(chief.Links.Since, twin.Links.Since),
				through: untilMended,
			})
		}
	}
	return faults
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

// addStrays names the files that have neither the header nor the name of a log.
func (h *History) addStrays(files []*indexed) {
	for _, file := range files {
		h.faults = append(h.faults, Fault{
			Code: DoubtStrayFile,
			Text: fmt.Sprintf("the file %q cannot be read as a log, and is left out", file.Summary.File),
			Cure: "Move it out of " + h.Dir + ".",
		})
	}
}

// ownFolderName matches the names that xpscal gives to folders.
var ownFolderName = regexp.MustCompile(`^([a-z0-9]+-)*[0-9a-f]{8}(-[0-9]+)?$`)

// mayBeCopyOf goes by the names of two folders. It is never true both ways.
func mayBeCopyOf(name, original string) bool {
	if !ownFolderName.MatchString(name) {
		return ownFolderName.MatchString(original) || compareNames(original, name) < 0
	}
	return name != original && strings.Contains(name, original) && ownFolderName.MatchString(original)
}

// withCopiedFolders adds a fault for each folder beside a setup's that holds the same setup.
func (st *Store) withCopiedFolders(h History) History {
	if len(h.Sessions) == 0 {
		return h
	}
	root := filepath.Dir(h.Dir)
	// Histories reports a folder that cannot be read.
	entries, _ := os.ReadDir(root)
	for _, entry := range entries {
		if entry.Type().IsRegular() || !mayBeCopyOf(entry.Name(), filepath.Base(h.Dir)) {
			continue
		}
		twin, err := st.readAlone(filepath.Join(root, entry.Name()), h.Simulated)
		if err == nil && h.isSameSetup(twin) {
			h.copies = append(h.copies, twin.Dir)
			h.faults = append(h.faults, h.folderFault(twin))
		}
	}
	return h
}

// withoutCopies leaves out the folders that another one names as its copies.
func withoutCopies(histories []History) []History {
	isCopy := map[string]bool{}
	for _, history := range histories {
		for _, dir := range history.copies {
			isCopy[dir] = true
		}
	}
	return slices.DeleteFunc(histories, func(history History) bool { return isCopy[history.Dir] })
}

// isSameSetup goes by a shared session, since either folder may have been renamed since.
func (h History) isSameSetup(twin History) bool {
	// A new setup may take the name of one that was discarded.
	if len(twin.Sessions) == 0 || h.isDiscarded() || twin.isDiscarded() {
		return false
	}
	first := twin.Sessions[0]
	own, err := h.Session(first.Number)
	isShared := err == nil && own.Started.Equal(first.Started) && own.Setup.Name == first.Setup.Name
	return isShared || strings.EqualFold(h.Name(), twin.Name())
}

func (h History) folderFault(twin History) Fault {
	for _, session := range twin.Sessions {
		own, err := h.Session(session.Number)
		if session.Hash == "" || err == nil && (own.Hash == session.Hash || logHolds(h.Path(own), session.Hash)) {
			continue
		}
		return Fault{
			Code:    DoubtForkedLog,
			Session: session.Number,
			Text: fmt.Sprintf("the folder %q is a copy of this setup's, but its log of session %d has lines that are not here",
				filepath.Base(twin.Dir), session.Number),
			Cure: fmt.Sprintf("Copy its logs into %s, keeping both files where the names are the same. "+
				"Then move the copied folder out of the data folder.", h.Dir),
			From:    session.links.Since,
			through: untilMended,
		}
	}
	return Fault{
		Code: DoubtCopiedLog,
		Text: fmt.Sprintf("the folder %q is only a copy of this setup's, so the setup counts once", filepath.Base(twin.Dir)),
		Cure: "Move " + twin.Dir + " out of the data folder.",
	}
}
