package sessions

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/sessions/internal/journal"
)

// Sighting is the line of a log that has a given hash.
type Sighting struct {
	Path    string `json:"path"`
	Setup   string `json:"setup"`
	Session int    `json:"session"`
	// Line counts from 1. Later is the number of lines that came after it.
	Line  int `json:"line"`
	Later int `json:"later_lines"`
}

// ParseHash reads a hash, or its start, as it is copied from a report.
func ParseHash(text string) (string, error) {
	hash := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if strings.Trim(hash, "0123456789abcdef") != "" || len(hash) < shortestHash || len(hash) > 64 {
		return "", fmt.Errorf("%q is not a log's hash: give its 64 characters (0 to 9 and a to f), or at least the first %d",
			text, shortestHash)
	}
	return hash, nil
}

// FindHash looks for a hash from ParseHash among the lines whose chain is
// whole. It returns nil when no log has it.
func (h History) FindHash(hash string) *Sighting {
	for _, session := range h.Sessions {
		// Lines before any damage still count.
		contents, _ := journal.Read(h.Path(session))
		i := slices.IndexFunc(contents.Lines, func(line journal.Line) bool { return strings.HasPrefix(line.Hash, hash) })
		if i >= 0 {
			return &Sighting{
				Path:    h.Path(session),
				Setup:   h.Name(),
				Session: session.Number,
				Line:    i + 1,
				Later:   len(contents.Lines) - i - 1,
			}
		}
	}
	return nil
}

// shortestHash is 48 bits: no two lines of a lab's logs share as much by chance.
const shortestHash = 12
