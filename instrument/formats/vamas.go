package formats

import (
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

const (
	vamasMark = "VAMAS Surface Chemical"
	vamasEnd  = "end of experiment"
	// mostItems limits the declared length of a list that is not data.
	mostItems = 1_000_000
)

// experiment is the header of a VAMAS file (ISO 14976), which says what lines
// each block has.
type experiment struct {
	*lines
	mode                     string
	regular                  bool
	variables, futureEntries int
	blocks                   int
	header                   *headerLines
	// These mark writers with habits of their own.
	fromEIS, fromCasa, fromMultiPak bool
}

func (e *experiment) modeIs(modes ...string) bool { return slices.Contains(modes, e.mode) }

func isVAMAS(start string) bool { return hasPrefixFold(start, vamasMark) }

func (r *reading) vamas(l *lines) error {
	r.file.Format = VAMAS
	for line := nextFilled(l); line != ""; {
		if !hasPrefixFold(line, vamasMark) {
			l.fail("expected %q or the end of the file, found %s: the number of blocks or of values may be wrong", vamasEnd, content.Quote(line))
			break
		}
		if len(r.file.Regions) > 0 {
			r.warn("the file holds several experiments joined together; their regions are numbered straight through")
		}
		if err := r.vamasBlocks(readExperiment(l)); err != nil {
			return err
		}
		line = nextFilled(l)
		switch {
		case hasPrefixFold(line, vamasEnd):
			// A file with no last line end may have the next joined straight on.
			if line = strings.TrimLeft(line[len(vamasEnd):], "\ufeff\x1a\x00 "); line == "" {
				line = nextFilled(l)
			}
			if line != "" && !hasPrefixFold(line, vamasMark[:min(len(line), len(vamasMark))]) && !strings.Contains(l.rest, vamasMark) {
				r.warn("the text after %q, from line %d on, was ignored", vamasEnd, l.number)
				return nil
			}
		case line == "" || hasPrefixFold(line, vamasMark):
			r.warn("the line %q is missing, but every declared block is there", vamasEnd)
		}
	}
	return l.err
}

// nextFilled is the next line with something on it, or "" at the end.
func nextFilled(l *lines) string {
	for l.more() {
		if line := strings.Trim(l.text("a line"), "\ufeff\x1a\x00"); line != "" {
			return line
		}
	}
	return ""
}

func (r *reading) vamasBlocks(e *experiment) error {
	for i := 0; i < e.blocks && e.err == nil; i++ {
		g, further := e.block()
		for _, variable := range further {
			r.passOver("the variable " + content.Quote(variable.name))
		}
		if e.unended {
			g.warn("the file stops at the last value with no line end, so that value may have lost digits")
		}
		if err := r.addEnding(g, e.lines); err != nil {
			return err
		}
	}
	return e.err
}

func readExperiment(l *lines) *experiment {
	e := &experiment{lines: l, header: &headerLines{first: l.number}}
	l.skip(4, "the header")
	for _, comment := range e.comments(&e.header.comments) {
		e.fromEIS = e.fromEIS || strings.HasPrefix(comment, "Experiment Type:")
		e.fromCasa = e.fromCasa || strings.HasPrefix(comment, "Casa Info Follows")
		e.fromMultiPak = e.fromMultiPak || strings.Contains(comment, "MultiPak")
	}
	e.readModes()
	if e.modeIs("MAP", "MAPDP", "NORM", "SDP") {
		l.real("the number of spectral regions")
	}
	if e.modeIs("MAP", "MAPDP") {
		l.skip(3, "the size of the map")
	}
	e.variables = l.count("the number of experimental variables", mostItems)
	var variableLabels []string
	for len(variableLabels) < 2*e.variables && l.err == nil {
		variableLabels = append(variableLabels, l.text("an experimental variable"))
	}
	if l.real("the length of the inclusion list") != 0 {
		l.fail("blocks that leave out parameters (an inclusion list) are not read; save the file again from CasaXPS or export it anew")
	}
	l.skip(l.count("the number of manually entered items", mostItems), "a manually entered item")
	future := l.count("the number of future experiment entries", mostItems)
	e.futureEntries = l.count("the number of future block entries", mostItems)
	l.skip(future, "a future experiment entry")
	e.blocks = l.count("the number of blocks", MaxRegions)
	e.header.last = l.number
	e.header.layout = e.layout(variableLabels)
	return e
}

func (e *experiment) readModes() {
	switch e.mode = strings.ToUpper(e.text("the experiment mode")); {
	case e.modeIs("MAPSV", "MAPSVDP", "SEM"):
		e.fail("the experiment mode is %s, which holds images and no spectra", e.mode)
	case !e.modeIs("NORM", "MAP", "MAPDP", "SDP", "SDPSV"):
		e.fail("expected an experiment mode such as NORM, found %s", content.Quote(e.mode))
	}
	scan := strings.ToUpper(e.text("the scan mode"))
	if e.regular = scan == "REGULAR"; !e.regular && scan != "IRREGULAR" {
		e.fail("expected the scan mode REGULAR or IRREGULAR, found %s", content.Quote(scan))
	}
}

// comments also notes where they stand.
func (e *experiment) comments(where *commentLines) []string {
	where.count = e.count("the number of comment lines", mostItems)
	where.at = e.number
	var comments []string
	for len(comments) < where.count && e.err == nil {
		comments = append(comments, e.text("a comment line"))
	}
	return comments
}
