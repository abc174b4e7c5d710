package formats

import (
	"cmp"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// multiPakTable begins the line that names the single values above each table.
const multiPakTable = "//Area Comment,"

func isMultiPak(start string) bool {
	return strings.HasPrefix(start, "//") &&
		(containsFold(start, "//multipak exporter") || strings.Contains(start, multiPakTable))
}

func isMultiPakTable(line string) bool { return strings.HasPrefix(line, multiPakTable) }

func isMultiPakComment(line string) bool { return strings.HasPrefix(line, "//") }

// multiPak reads the text of PHI's MultiPak Exporter: the header of the binary
// file, and then its traces as tables.
func (r *reading) multiPak(l *lines) error {
	r.file.Format = MultiPakText
	traces, keys := readPHIHeader(l, isMultiPakTable)
	spectra := 0
	for l.more() {
		if !isMultiPakTable(l.peek()) {
			l.text("a line")
			continue
		}
		values := readMultiPakValues(l)
		g := describeMultiPak(values, traces, keys)
		g.place = l.place()
		points := l.parseCount(values["DataCount"], "the number of points", MaxPoints)
		rows := l.numberRows(isMultiPakComment)
		if len(rows.energy) != points {
			l.wrongCount(len(rows.energy), float64(points))
		}
		if g.axis == "" {
			r.warn("a table against %s is no spectrum and was skipped", content.Quote(values["XLabel"]))
			continue
		}
		spectra++
		if err := r.addColumns(g, rows, "cycle", l); err != nil {
			return err
		}
	}
	if spectra < max(len(traces), 1) {
		l.cut("%d of %d regions are there", spectra, max(len(traces), 1))
	}
	return l.err
}

func readMultiPakValues(l *lines) map[string]string {
	const mostValues = 50
	values := map[string]string{}
	for _, name := range strings.SplitN(strings.TrimPrefix(l.text("a heading"), "//"), ",", mostValues) {
		name = keyValue(name)
		values[name] = keyValue(l.text("the " + name))
	}
	return values
}

func describeMultiPak(values map[string]string, traces []phiTrace, keys map[string]string) region {
	var g region
	name := values["AtomicName"]
	// Two regions may have one name, so the number comes first.
	at := int(setting(numberIn(values, "RegionNo"))) - 1
	if at < 0 || at >= len(traces) || traces[at].Name != name {
		at = slices.IndexFunc(traces, func(trace phiTrace) bool { return trace.Name == name })
	}
	if at >= 0 {
		g = traces[at].region
	}
	describePHI(&g, keys)
	g.Name = cmp.Or(name, g.Name)
	g.Sample = values["Area Comment"]
	g.axis = axisNamed(values["XLabel"])
	g.Unit = unitNamed(strings.TrimSuffix(values["YLabel"], ")"), "")
	return g
}
