package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/table"
)

// role is what a column of a plain table holds. A heading alone does not tell:
// an energy taken for an intensity would give its neighbour the wrong axis.
type role int

const (
	signalRole role = iota
	// energyRole is an energy by its heading, and rampRole one by its even steps.
	energyRole
	rampRole
	// counterRole numbers the rows. asideRole is anything else that is no spectrum.
	counterRole
	asideRole
)

const (
	// rowsJudged is how many rows show what a column holds.
	rowsJudged = 50
	// fewestInRamp keeps a few intensities that rise evenly from passing for energies.
	fewestInRamp = 8
)

// sortColumns takes the first column for the energy when none is named so.
func (r *reading) sortColumns(header table.Header, rows []table.Row) (energies, signals table.Header) {
	roles := findRoles(header, rows[:min(len(rows), rowsJudged)])
	for i, column := range header {
		switch roles[i] {
		case energyRole, rampRole:
			energies = append(energies, column)
		case signalRole:
			signals = append(signals, column)
		case counterRole:
		case asideRole:
			r.remarkAside(column)
		}
	}
	if len(energies) == 0 && len(signals) > 0 {
		return signals[:1], signals[1:]
	}
	return energies, signals
}

func (r *reading) remarkAside(column table.Column) {
	switch column.Heading {
	case kratosTransmission, ownTransmission:
	case "":
		r.warn("column %d is no spectrum and was skipped", column.Number)
	default:
		r.warn("the column %q is no spectrum and was skipped", column.Heading)
	}
}

func findRoles(header table.Header, rows []table.Row) []role {
	roles := make([]role, len(header))
	var firstStep float64
	afterGap := false
	for i, column := range header {
		afterGap = afterGap || i > 0 && column.Number > header[i-1].Number+1
		values := leadingValues(rows, column)
		if afterGap && len(values) < fewestInRamp && len(rows) >= 2*fewestInRamp {
			// A few figures beside the spectrum, such as the results of a fit.
			roles[i] = asideRole
			continue
		}
		roles[i] = roleOf(column, values, firstStep)
		if firstStep == 0 && len(values) > 1 && (roles[i] == energyRole || roles[i] == rampRole) {
			firstStep = math.Abs(meanStep(values))
		}
	}
	settleRamps(roles)
	return roles
}

// leadingValues is a column's numbers, down to the first cell that holds none.
func leadingValues(rows []table.Row, column table.Column) []float64 {
	var values []float64
	for _, row := range rows {
		if !row.IsNumber(column) {
			break
		}
		value, err := row.Number(column)
		if err != nil {
			// The decimal mark is in doubt, which is asked about when the column is read.
			return make([]float64, len(rows))
		}
		values = append(values, value)
	}
	return values
}

func roleOf(column table.Column, values []float64, firstStep float64) role {
	runsOneWay := len(values) > 1 && turnsBack(values) == 0
	isIntensity := unitNamed(column.Name, column.Unit) != "" || containsFold(column.Name, "intens")
	switch {
	case isEnergy(column):
		return energyRole
	case isAside(column):
		return asideRole
	case isIntensity:
		return signalRole
	case isCounter(column, values):
		return counterRole
	case suggestsEnergy(column) && runsOneWay:
		return energyRole
	case suggestsEnergy(column) && len(values) > 1 && slices.Min(values) == slices.Max(values):
		// A setting, such as the pass energy, written in every row.
		return asideRole
	case isRamp(values) && (column.Heading == "" || stepsLikeEnergy(values, firstStep)):
		return rampRole
	}
	return signalRole
}

// settleRamps decides about even columns by their neighbours.
func settleRamps(roles []role) {
	isAxis := func(i int) bool {
		return i >= 0 && i < len(roles) && (roles[i] == energyRole || roles[i] == rampRole)
	}
	isSignal := func(i int) bool { return i < len(roles) && roles[i] == signalRole }
	if len(roles) == 2 && roles[0] != energyRole && roles[1] != energyRole && roles[1] != asideRole {
		// The second of two columns is the intensity, however it runs.
		roles[1] = signalRole
	}
	for i, found := range roles {
		switch {
		case found == counterRole && isSignal(i+1) && !isAxis(i-1):
			// A survey may run 0, 1, 2 eV.
			roles[i] = rampRole
		case found != rampRole && found != counterRole:
		case isAxis(i-1) && !slices.Contains(roles, signalRole):
			roles[i] = signalRole
		case found == rampRole && (isAxis(i-1) || i+1 < len(roles) && roles[i+1] == energyRole):
			roles[i] = asideRole
		}
	}
	// Uneven energies in the first column stay the axis of what stands beside them.
	if len(roles) > 1 && roles[0] == signalRole && roles[1] != energyRole && slices.Contains(roles, rampRole) {
		roles[0] = rampRole
	}
}

// isCounter is true for 0, 1, 2 or 1, 2, 3, such as the index that pandas writes.
func isCounter(column table.Column, values []float64) bool {
	isUnnamed := column.Heading == "" || strings.HasPrefix(column.Heading, "Unnamed")
	fewest := fewestInRamp
	if isUnnamed && column.Number == 1 {
		fewest = 3
	}
	if len(values) < fewest || values[0] != 0 && values[0] != 1 {
		return false
	}
	for i, value := range values {
		if value != values[0]+float64(i) {
			return false
		}
	}
	return true
}

// isRamp is true for values in even steps, of a size that energies can have.
func isRamp(values []float64) bool {
	const longestStep, highestEnergy = 5, 20_000
	if len(values) < fewestInRamp || turnsBack(values) != 0 || math.Abs(values[0]) > highestEnergy {
		return false
	}
	step := meanStep(values)
	for i, value := range values {
		// Printed energies are rounded.
		if math.Abs(values[0]+float64(i)*step-value) > 0.3*math.Abs(step) {
			return false
		}
	}
	return math.Abs(step) <= longestStep
}

// stepsLikeEnergy tells energies from a straight background, whose step is no round number.
func stepsLikeEnergy(values []float64, firstStep float64) bool {
	const roundStep = 0.005
	step := math.Abs(meanStep(values))
	isRound := math.Abs(math.Remainder(step, roundStep)) < 1e-3*min(step, roundStep*10)
	isLikeFirst := firstStep == 0 || math.Abs(step-firstStep) < 0.01*firstStep
	return isRound || isLikeFirst
}

// energyWords matches BE or KE as a word in a longer heading, as in "B.E. 2" or "Au_KE".
var energyWords = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])([bk])\.?e(?:$|[^a-z])`)
})

// suggestsEnergy is true for a heading that may as well be a sample's name.
func suggestsEnergy(column table.Column) bool {
	bare := strings.TrimRight(table.Key(column.Name), "0123456789")
	return looseAxis(column) != "" || strings.Contains(bare, "energ") || strings.EqualFold(column.Unit, "eV") ||
		slices.Contains([]string{"e", "ev", "x"}, bare)
}

// looseAxis is the kind of energy of a column that is known to hold energies.
func looseAxis(column table.Column) Axis {
	if axis := axisOf(column); axis != "" {
		return axis
	}
	if match := energyWords().FindStringSubmatch(content.Clip(column.Name, 100)); match != nil {
		return axisNamed(match[1] + "e")
	}
	return axisNamed(strings.TrimRight(table.Key(column.Name), "0123456789"))
}
