package formats

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// avantageFile is an Avantage .avg dump while it is read: properties, then
// the axes, then one $DATA table for each spectrum.
type avantageFile struct {
	*lines
	*reading
	properties map[string]string
	// section is the last $ keyword, whose numbered rows follow it.
	section     string
	start, step float64
	points      int
	// labelled is the kind of energy that the axis's label names, if any.
	labelled Axis
	// spectra is how many tables $DATAAXES declares, and tables how many were met.
	spectra float64
	tables  int
	// position names the next table's place in a profile or a list of points.
	position []string
}

func isAvantage(start string) bool {
	return strings.HasPrefix(start, ";") && strings.Contains(start, ";Dump of DataSpace") || strings.HasPrefix(start, "$FORMAT=")
}

func (r *reading) avantage(l *lines) error {
	r.file.Format = Avantage
	f := &avantageFile{lines: l, reading: r, properties: map[string]string{}, spectra: 1}
	for l.more() {
		line := l.text("a line")
		key, value, ok := strings.Cut(line, "=")
		switch {
		case !ok || line[0] == ';':
		case key == "$DATA":
			if err := f.data(); err != nil {
				return err
			}
		case key == "$AXISVALUE":
			f.notePosition(value)
		case line[0] == '$':
			f.section = key
		case strings.HasPrefix(key, "DS_"):
			f.property(key, strings.TrimSpace(value))
		case strings.HasPrefix(key, "LIST@"):
			l.fail("found values with no $DATA line above them")
		default:
			f.axis(strings.TrimSpace(key), strings.Split(value, ","))
		}
	}
	if float64(f.tables) < f.spectra {
		l.cut("%d of %g spectra are there", f.tables, f.spectra)
	}
	return l.err
}

// property reads NAME : VT_type = value. A string may run over several lines.
func (f *avantageFile) property(key, value string) {
	if text, quoted := strings.CutPrefix(value, "'"); quoted {
		for line := text; !strings.HasSuffix(line, "'") && f.more() && !strings.HasPrefix(f.peek(), "DS_") && !strings.HasPrefix(f.peek(), "$"); {
			line = f.text("the rest of a comment")
		}
		value = strings.TrimSuffix(text, "'")
	}
	name, _, _ := strings.Cut(key, ":")
	f.properties[strings.TrimSpace(name)] = keyValue(value)
}

// axis reads a row of $DATAAXES (first, last, …) or the first of $SPACEAXES
// (start, step, points, type, spacing, …).
func (f *avantageFile) axis(index string, fields []string) {
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	switch {
	case f.section == "$DATAAXES" && index != "0" && len(fields) >= 2:
		f.spectra *= f.parse(fields[1], "an axis's last point") - f.parse(fields[0], "an axis's first point") + 1
	case f.section != "$SPACEAXES" || index != "0":
	case len(fields) < 5:
		f.fail("expected the start, step, points, type and spacing of an axis")
	case !f.unended && (fields[3] != "ENERGY" || fields[4] != "LINEAR"):
		f.err = cmp.Or(f.err, f.refuse("its first axis is "+content.Quote(fields[3]+", "+fields[4])+", not a linear energy scale"))
	default:
		f.start, f.step = f.parse(fields[0], "the first energy"), f.parse(fields[1], "the energy step")
		f.points = f.parseCount(fields[2], "the number of points", MaxPoints)
		f.labelled = axisNamed(fields[len(fields)-1])
	}
}

func (f *avantageFile) notePosition(text string) {
	_, label, _ := strings.Cut(text, "LABEL='")
	label, _, _ = strings.Cut(label, "'")
	_, value, _ := strings.Cut(text, " VALUE=")
	value = strings.Trim(value, "'; ")
	if amount, ok := number(value); ok {
		value = strconv.FormatFloat(amount, 'g', 7, 64)
	}
	if len(f.position) < 3 {
		f.position = append(f.position, label+" "+value)
	}
}

func (f *avantageFile) data() error {
	if f.points == 0 {
		f.fail("found $DATA with no energy axis under $SPACEAXES above it")
	}
	g := f.describe()
	f.tables, f.position = f.tables+1, nil
	count, empty := 0, 0
	for f.more() && !strings.HasPrefix(f.peek(), "$") {
		line := f.text("a row")
		if line == "" || line[0] == ';' {
			continue
		}
		index, values, _ := strings.Cut(strings.TrimPrefix(line, "LIST@"), "=")
		if first, err := strconv.Atoi(strings.TrimSpace(index)); err != nil || first != count {
			f.fail("expected the row LIST@ %d, found %s", count, content.Quote(line))
		}
		for field := range strings.SplitSeq(strings.TrimSuffix(values, ","), ",") {
			if count++; strings.TrimSpace(field) == "#empty#" {
				empty++
			} else {
				g.Signal = append(g.Signal, f.parse(strings.TrimSpace(field), "an intensity"))
			}
		}
	}
	if count != f.points {
		f.wrongCount(count, float64(f.points))
	}
	if empty > 0 {
		g.noBE = strconv.Itoa(empty) + " of its channels were never measured"
	}
	g.energy = evenAxis(f.start, f.step, len(g.Signal))
	return f.addEnding(g, f.lines)
}

func (f *avantageFile) describe() region {
	value := func(name string) float64 { return asTyped(numberIn(f.properties, name)) }
	// An axis that is labelled just "Energy" is kinetic.
	g := region{place: f.place(), axis: cmp.Or(f.labelled, Kinetic)}
	g.Name, g.Sample = f.properties["DS_EXT_SUPROPID_TITLE"], strings.Join(f.position, ", ")
	g.PhotonEnergy, g.PassEnergy, g.WorkFunction = value("DS_SOPROPID_ENERGY"), value("DS_ANPROPID_PASS"), value("DS_ANPROPID_WORK_FTN")
	if mono, err := strconv.ParseBool(f.properties["DS_SOPROPID_MONO"]); err == nil {
		g.Monochromated = &mono
	}
	g.Dwell = value("DS_ACPROPID_ACQ_TIME") * value("DS_ACPROPID_PERIODS")
	g.Acquired = parseTime(f.properties["DS_ACPROPID_START_TIME"], time.UTC, "2/1/2006 15:04:05")
	if label := f.properties["DS_GEPROPID_VALUE_LABEL"]; label != "" {
		g.Unit = cmp.Or(unitNamed(label, ""), instrument.Arbitrary)
	}
	return g
}
