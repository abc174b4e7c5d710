package labtable

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

func filter(fields []*field, keep func(*field) bool) []*field {
	return slices.DeleteFunc(slices.Clone(fields), func(f *field) bool { return !keep(f) })
}

func all(fields []*field, test func(*field) bool) bool {
	return len(filter(fields, test)) == len(fields)
}

// prefer keeps the fields that pass a test, if any does, and leaves out the others.
func prefer(fields []*field, test func(*field) bool, why string) []*field {
	if !slices.ContainsFunc(fields, test) {
		return fields
	}
	for _, f := range fields {
		if !test(f) {
			f.leaveOut(why)
		}
	}
	return filter(fields, test)
}

func byNumber(x, y *field) int { return cmp.Compare(x.Number, y.Number) }

func isPicked(f *field) bool { return f.pick == use }

const notPicked = "another was named"

// chooseValues decides which columns are positions as measured.
func (r *reader) chooseValues(b *block) error {
	candidates := b.candidates()
	var groups [][]*field
	for _, line := range append(calc.Lines(), "") {
		ofLine := filter(candidates, func(f *field) bool { return f.line == line })
		if len(ofLine) > 0 {
			groups = append(groups, narrow(ofLine))
		}
	}
	for _, group := range groups {
		chosen, err := b.settle(group, groups)
		if err != nil {
			return err
		}
		b.values = append(b.values, chosen...)
	}
	slices.SortFunc(b.values, byNumber)
	for _, f := range b.values {
		f.set(table.UsedAsValues, f.valueMeaning())
	}
	if len(b.values) == 0 {
		b.lack = b.whyNoValues()
		return nil
	}
	return b.doubtReferences()
}

func (f *field) valueMeaning() string {
	meaning := "positions"
	if f.line != "" {
		meaning = f.line.Name()
	}
	return strings.TrimSpace(meaning + " " + string(f.stage))
}

// candidates gives the columns that could be positions, by heading or by
// content, and leaves out the rest that have no role.
func (b *block) candidates() (candidates []*field) {
	named := map[calc.Line]bool{}
	for _, f := range b.fields {
		named[f.line] = true
	}
	for _, f := range b.fields {
		looksRight := f.holdsPositions() && (f.fractions > 0 || f.energy || f.measured || b.isLong)
		isHeaded := f.line != "" || b.isLong && f.isPlain() && (f.energy || f.measured || f.stage != "" || f.repeat != "")
		switch {
		case f.pick == skip:
			f.set(table.LeftOut, asAsked)
		case f.filled == 0:
			f.set(table.LeftOut, "empty")
		case f.role != "":
		case f.pick == use && (f.holdsPositions() || isHeaded && f.kind == ""):
			candidates = append(candidates, f)
		case f.isStruck():
			f.leaveOut(struckOut)
		case f.otherLine:
			f.leaveOut("another line")
		case f.kind != "":
			f.leaveOut(string(f.kind))
		case isHeaded && (f.numbers > 0 || f.isPlain()), looksRight && (b.isLong || named[f.guess]):
			candidates = append(candidates, f)
		case looksRight:
			f.leaveOut("its heading names no line")
		default:
			f.leaveOut("not needed")
		}
	}
	for _, f := range candidates {
		if f.line = cmp.Or(f.line, f.guess); b.isLong {
			f.line = ""
		}
	}
	return candidates
}

// narrow drops those of a line's columns that the others explain.
func narrow(fields []*field) []*field {
	isMarked := func(f *field) bool { return f.isPlain() && (f.repeat != "" || f.stage != "") }
	if slices.ContainsFunc(fields, func(f *field) bool { return f.fitting > 0 }) {
		mayCount := func(f *field) bool { return f.fitting > 0 || isMarked(f) || isPicked(f) }
		fields = prefer(fields, mayCount, "its values are no positions")
	}
	isSaid := func(f *field) bool { return f.measured || f.stage != "" || f.repeat != "" }
	if slices.ContainsFunc(fields, func(f *field) bool { return isSaid(f) && !f.holdsReferences() }) {
		mayCount := func(f *field) bool { return isSaid(f) || !f.holdsReferences() || isPicked(f) }
		fields = prefer(fields, mayCount, string(kindReference))
	}
	return fields
}

// settle chooses among the columns of one line. Several are all read only when
// their headings tell them apart, as repeats or as before and after.
func (b *block) settle(fields []*field, groups [][]*field) (chosen []*field, err error) {
	ofStage := func(wanted stage) []*field { return filter(fields, func(f *field) bool { return f.stage == wanted }) }
	plain := ofStage("")
	if len(plain) > 0 && len(ofStage(asFound)) == 0 && len(ofStage(asLeft)) > 0 && all(fields, (*field).isPlain) {
		for _, f := range plain {
			f.stage = asFound
		}
		plain = nil
	}
	sets := [][]*field{ofStage(asFound), ofStage(asLeft)}
	if len(plain) > 0 || !all(fields, (*field).isPlain) {
		sets = [][]*field{fields}
	}
	for _, set := range sets {
		set = prefer(set, isPicked, notPicked)
		if !all(set, isPicked) && !areRepeats(set) {
			return nil, b.askWhich(set, groups)
		}
		chosen = append(chosen, set...)
	}
	return chosen, nil
}

// areRepeats reports whether headings differ only in their dates, or in numbers
// that count them. One may have none, as when a program adds ".1" to the second.
func areRepeats(fields []*field) bool {
	if len(fields) < 2 {
		return true
	}
	seen := map[string]bool{}
	for _, f := range fields {
		first := fields[0]
		key := f.repeat + " " + f.date
		// "Au 20" and "Au 40" may be pass energies.
		number, _ := strconv.Atoi(f.repeat)
		isCounted := number <= len(fields)+1 && f.isPlain() && len(f.heading) > 0
		if seen[key] || !isCounted || f.stage != first.stage || f.stated != first.stated {
			return false
		}
		seen[key] = true
	}
	// A column with no number is no first repeat beside 1, 2 and 3.
	return !seen[" "] || !seen["1 "] || len(fields) == 2
}
