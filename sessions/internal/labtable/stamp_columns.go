package labtable

import (
	"fmt"
	"slices"

	"example.com/xpscal/instrument/table"
)

// chooseStamps decides which columns give the date and the settings.
func (r *reader) chooseStamps(b *block) error {
	b.stamps = map[role][]*field{}
	if err := r.chooseDateParts(b); err != nil {
		return err
	}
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
	if b.dateParts != nil {
		b.stamps[roleDate] = []*field{b.dateParts.day}
	}
	return nil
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
