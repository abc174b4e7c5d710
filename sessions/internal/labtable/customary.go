package labtable

import (
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// customary holds the energies that labs copy from handbooks and from older
// standards, in place of the reference energies. Copper's Auger line is left
// out, because it moves with the source.
var customary = []map[calc.Line]float64{
	{calc.Au4f7: 84.00, calc.Ag3d5: 368.27, calc.Cu2p3: 932.67},
	{calc.Au4f7: 84.00, calc.Ag3d5: 368.27, calc.Cu2p3: 932.66},
	{calc.Au4f7: 83.98, calc.Ag3d5: 368.26, calc.Cu2p3: 932.67},
	{calc.Au4f7: 83.98, calc.Ag3d5: 368.27, calc.Cu2p3: 932.67},
	{calc.Au4f7: 84.0, calc.Ag3d5: 368.3, calc.Cu2p3: 932.7},
	{calc.Au4f7: 84.0, calc.Ag3d5: 368.2, calc.Cu2p3: 932.6},
}

// holdsCustomary reports whether a round is one of those sets, to the digit.
func (ro round) holdsCustomary() bool {
	values := slices.DeleteFunc(ro.values(), func(v *value) bool { return v.line == calc.CuLVV })
	return len(values) > 1 && slices.ContainsFunc(customary, func(set map[calc.Line]float64) bool {
		return !slices.ContainsFunc(values, func(v *value) bool { return math.Abs(v.be-set[v.line]) > 1e-6 })
	})
}

// doubtCustomary asks about such a set in the first or the last row, unless
// something shows that it was measured.
func (r *reader) doubtCustomary() error {
	const question = "These values are often quoted as reference energies, and have no label. Were they measured?"
	rounds := r.rounds()
	if len(rounds) == 1 {
		return r.doubtLoneCustomary(rounds[0])
	}
	last := len(rounds) - 1
	for _, end := range []struct{ own, neighbour round }{{rounds[0], rounds[1]}, {rounds[last], rounds[last-1]}} {
		isUsual := end.neighbour.holdsCustomary() || len(rounds) == calc.Rounds && isAmong(end.own, end.neighbour)
		if end.own.holdsCustomary() && !end.own.isVouched() && !end.own.isLabelled() && !isUsual {
			return end.own.ask(question, "they were measured", "they are reference energies")
		}
	}
	return nil
}

// isLabelled is true of a row that begins with a word. doubtLabels asks about those.
func (ro round) isLabelled() bool {
	first := ro[0].row.First()
	return !ro[0].block.isLong && !ro[0].row.IsNumber(first) && len(ro[0].row.Raw(first)) > 2
}

// doubtLoneCustomary asks about such a set beside offsets, which would then be the measurement.
func (r *reader) doubtLoneCustomary(only round) error {
	b := only[0].block
	offsets := filter(b.fields, func(f *field) bool { return f.kind == kindOffset && f.nonzero > 0 && f.pick != skip })
	isSaid := func(f *field) bool { return f.measured || isPicked(f) }
	if len(offsets) == 0 || !only.holdsCustomary() || all(b.values, isSaid) {
		return nil
	}
	ask := b.askField("The values in " + b.describe(b.values[0]) + " are often quoted as reference energies, and " +
		b.describe(offsets[0]) + " holds offsets. Positions as measured are needed. Are these?")
	ask.Choices = append(ask.Choices, b.choice(b.values, "they were measured"))
	return ask
}
