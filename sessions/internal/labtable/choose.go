package labtable

import (
	"cmp"
	"fmt"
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

// askWhich asks which of a line's columns is meant. One answer serves the other
// lines too, where they are laid out alike.
func (b *block) askWhich(rivals []*field, groups [][]*field) error {
	what := "the positions"
	if line := rivals[0].line; line != "" {
		what = line.Name()
	}
	ask := b.askField(fmt.Sprintf("More than one %s could hold %s. Which was measured?", b.fieldAxis().noun, what))
	var every []*field
	for i, f := range rivals {
		alike := []*field{f}
		for _, group := range groups {
			if len(group) == len(rivals) && group[i].line != f.line && group[i].stage == f.stage {
				alike = append(alike, group[i])
			}
		}
		every = append(every, alike...)
		ask.Choices = append(ask.Choices, b.choice(alike, b.sample(f)))
	}
	if numbered := filter(every, func(f *field) bool { return f.repeat != "" }); len(numbered) > 1 && len(numbered) < len(every) {
		ask.Choices = append(ask.Choices, b.choice(numbered, "the numbered ones, as repeats"))
	}
	if all(rivals, func(f *field) bool { return f.stage == rivals[0].stage && !f.holdsReferences() }) {
		ask.Choices = append(ask.Choices, b.choice(every, "all of them, as repeats"))
	}
	return ask
}

// sample describes a column by its heading and its first value.
func (b *block) sample(f *field) string {
	text := b.where(f)
	if f.Heading != "" {
		text = `"` + f.Heading + `"`
	}
	if at := slices.IndexFunc(b.body, func(row table.Row) bool { return hasDigit(row.Raw(f.Column)) }); at >= 0 {
		text += ": " + clip(b.body[at].Raw(f.Column))
	}
	if f.holdsReferences() {
		text += ", the reference energy"
	}
	return text
}

// doubtReferences asks before it reads the reference energies as measured,
// when other columns show that something else was found.
func (b *block) doubtReferences() error {
	if !all(b.values, func(f *field) bool { return f.holdsReferences() && !isPicked(f) && f.repeat == "" }) {
		return nil
	}
	others := filter(b.fields, func(f *field) bool {
		if f.use == table.UsedAsValues || f.role != "" || f.otherLine {
			return false
		}
		isOffset := f.kind == kindOffset || f.kind == kindKinetic
		// A form that has not been filled in has only its reference energies.
		isUnfilled := f.numbers == 0 && f.kind == "" && f.Heading != "" && (f.filled == 0 || f.measured || f.energy)
		return isUnfilled && f.pick != skip || isOffset && f.nonzero > 0 || f.use == table.SetAside && !f.holdsReferences()
	})
	if len(others) == 0 {
		return nil
	}
	contrast := "says something else"
	if others[0].numbers == 0 {
		contrast = "has no numbers"
	}
	ask := b.askField(fmt.Sprintf("The values in %s are exactly the reference energies, and %s %s. "+
		"Which holds the positions as measured?", b.describe(b.values[0]), b.describe(others[0]), contrast))
	ask.Choices = append(ask.Choices, b.choice(b.values, b.sample(b.values[0])))
	ask.Choices = append(ask.Choices, b.choicesByKind(filter(others, (*field).holdsPositions))...)
	return ask
}

// choicesByKind offers the columns that were left out for one reason together.
func (b *block) choicesByKind(fields []*field) (choices []table.Choice) {
	for len(fields) > 0 {
		first := fields[0]
		isAlike := func(f *field) bool { return f == first || f.kind == first.kind && f.line != first.line }
		choices = append(choices, b.choice(filter(fields, isAlike), b.sample(first)))
		fields = filter(fields, func(f *field) bool { return !isAlike(f) })
	}
	return choices
}

// whyNoValues explains a block that has no positions as measured.
func (b *block) whyNoValues() error {
	for _, f := range b.fields {
		switch {
		case f.numbers == 0 || f.role != "":
		case f.kind == kindOffset && !slices.ContainsFunc(b.fields, (*field).couldBeMeasured):
			return lacking("%s: %s holds offsets, and labs differ on their sign; give the peak positions as measured, in eV",
				b.place(), b.describe(f))
		case f.kind == kindKinetic:
			return lacking("%s: %s holds kinetic energies; give the peak positions as binding energies", b.place(), b.describe(f))
		}
	}
	setAside := filter(b.fields, func(f *field) bool { return f.use == table.SetAside && !f.otherLine })
	if !slices.ContainsFunc(setAside, (*field).couldBeMeasured) {
		return lacking("%s: no %s holds positions as measured", b.place(), b.fieldAxis().noun)
	}
	ask := b.askField("No heading says that its positions are as measured. Are these?")
	ask.Choices = b.choicesByKind(setAside)
	return ask
}

func (f *field) couldBeMeasured() bool {
	return f.use == table.SetAside && !f.otherLine && !(f.kind == kindReference && f.holdsReferences())
}

// chooseStamps decides which columns give the date and the settings.
func (r *reader) chooseStamps(b *block) error {
	b.stamps = map[role][]*field{}
	for _, f := range b.fields {
		switch {
		case f.use != "":
		case f.role == roleRound:
			f.set(table.UsedAsFact, "the round")
		case f.role == roleOtherDate:
			f.leaveOut("not the date of the measurement")
		case f.role == rolePass && isOfSurvey(f.Heading):
			f.leaveOut("of the survey")
		case !slices.Contains(stampRoles, f.role):
			f.leaveOut("not needed")
		}
	}
	for _, role := range stampRoles {
		fields := filter(b.fields, func(f *field) bool { return f.role == role && f.use == "" })
		fields = prefer(fields, isPicked, notPicked)
		if role == roleDate || role == roleTime {
			isHeaded := func(f *field) bool { return f.has(role) || f.measured }
			fields = prefer(fields, isHeaded, "not the "+string(role)+" of the measurement")
		}
		// Anode and photon energy add to each other, and each setup column is checked.
		if role != roleSource && role != roleSetup && !servesApart(fields) {
			ask := b.askField(fmt.Sprintf("More than one %s could give the %s. Which does?", b.fieldAxis().noun, role))
			for _, f := range fields {
				ask.Choices = append(ask.Choices, b.choice([]*field{f}, b.sample(f)))
			}
			return ask
		}
		b.stamps[role] = fields
		for _, f := range fields {
			f.set(table.UsedAsFact, stampMeaning(role))
		}
	}
	return nil
}

// checkPicks refuses to read other columns in place of those that were named.
func (b *block) checkPicks() error {
	picked := filter(b.fields, isPicked)
	isUnused := func(f *field) bool { return f.use == table.LeftOut || f.use == table.SetAside }
	if len(picked) == 0 || !all(picked, isUnused) {
		return nil
	}
	return fmt.Errorf("%s: %s cannot be used: %s", b.place(), b.describe(picked[0]), picked[0].meaning)
}

func stampMeaning(of role) string {
	if of == roleSetup {
		return "one setup throughout"
	}
	if of == roleAdjusted || of == roleSimulated {
		return "whether " + string(of)
	}
	return "the " + string(of)
}

// servesApart is true of columns such as "Au PE" and "Cu PE", of which each has
// positions of its own.
func servesApart(fields []*field) bool {
	seen := map[string]bool{}
	for _, f := range fields {
		key := string(f.line) + string(f.stage)
		if seen[key] || key == "" && len(fields) > 1 {
			return false
		}
		seen[key] = true
	}
	return true
}
