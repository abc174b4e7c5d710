package simulate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc/montecarlo"
)

// Summarise gives each quantity its uncertainty, or the reason why it has none.
// The ellipsoid spans free, and clusters are looked for among watched.
func (s *Study) Summarise(free, watched []*montecarlo.Quantity) {
	s.findClusters(usable(watched))
	var inside []bool
	if free = usable(free); s.Withheld == "" && len(free) > 0 {
		s.Ellipsoid, inside = enclose(free)
	}
	var tailed []string
	for _, quantity := range slices.Concat(s.Quantities, s.unlisted) {
		if quantity.Withheld = cmp.Or(s.Withheld, quantity.Withheld); quantity.Withheld != "" {
			quantity.UIndependent = nil
			continue
		}
		describe(quantity, inside)
		if *quantity.U > 1.5*(quantity.Interval.High-quantity.Value) && slices.Contains(watched, quantity) {
			tailed = append(tailed, quantity.Name)
		}
	}
	if tailed != nil {
		s.Warn(
			"The outcomes of %s have long tails: the standard deviation is well above the 68.3 %% interval. See the histograms.",
			strings.Join(tailed, ", "),
		)
	}
}

func usable(quantities []*montecarlo.Quantity) []*montecarlo.Quantity {
	return slices.DeleteFunc(
		slices.Clone(quantities),
		func(q *montecarlo.Quantity) bool { return q.Withheld != "" || !q.Varies() },
	)
}

func describe(q *montecarlo.Quantity, inside []bool) {
	if !q.Varies() {
		q.U, q.Interval = new(0.0), &montecarlo.Interval{Low: q.Value, High: q.Value}
		return
	}
	mean, sd := stat.MeanStdDev(q.Outcomes, nil)
	distances, low, high := make([]float64, len(q.Outcomes)), math.Inf(1), math.Inf(-1)
	for i, outcome := range q.Outcomes {
		distances[i] = math.Abs(outcome - mean)
		if inside != nil && inside[i] {
			low, high = min(low, outcome), max(high, outcome)
		}
	}
	half := reach(distances)
	q.U, q.Interval = &sd, &montecarlo.Interval{Low: q.Value - half, High: q.Value + half}
	if inside != nil {
		q.Joint = &montecarlo.Interval{Low: q.Value + low - mean, High: q.Value + high - mean}
	}
}

// reach is the distance within which 68.3 % of the outcomes lie.
func reach(distances []float64) float64 {
	sorted := slices.Clone(distances)
	slices.Sort(sorted)
	return stat.Quantile(montecarlo.Confidence, stat.Empirical, sorted, nil)
}

// enclose finds the principal axes, and the outcomes nearest to the centre as
// measured along them.
func enclose(free []*montecarlo.Quantity) (*montecarlo.Ellipsoid, []bool) {
	e, trials := &montecarlo.Ellipsoid{}, len(free[0].Outcomes)
	scores := make([][]float64, len(free))
	for i, quantity := range free {
		mean, sd := stat.MeanStdDev(quantity.Outcomes, nil)
		scores[i] = slices.Clone(quantity.Outcomes)
		floats.AddConst(-mean, scores[i])
		floats.Scale(1/sd, scores[i])
		covariances, correlations := make([]float64, len(free)), make([]float64, len(free))
		for j, other := range free {
			covariances[j] = stat.Covariance(quantity.Outcomes, other.Outcomes, nil)
			correlations[j] = covariances[j] / sd / stat.StdDev(other.Outcomes, nil)
		}
		e.Names, e.ErrorMatrix, e.Correlation = append(
			e.Names,
			quantity.Name,
		), append(
			e.ErrorMatrix,
			covariances,
		), append(
			e.Correlation,
			correlations,
		)
	}
	if e.Axes = principalAxes(e.Correlation); e.Axes == nil {
		return nil, nil
	}
	distances, along := make([]float64, trials), make([]float64, trials)
	for _, axis := range e.Axes {
		clear(along)
		for i, component := range axis.Direction {
			floats.AddScaled(along, component/axis.SD, scores[i])
		}
		for trial, x := range along {
			distances[trial] += x * x
		}
	}
	limit, inside := reach(distances), make([]bool, trials)
	for trial, distance := range distances {
		inside[trial] = distance <= limit
	}
	e.Radius = math.Sqrt(limit)
	return e, inside
}

// principalAxes leaves out the directions in which nothing varies.
func principalAxes(correlation [][]float64) []montecarlo.Axis {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(len(correlation), slices.Concat(correlation...)), true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var axes []montecarlo.Axis
	for i, variance := range slices.Backward(eigen.Values(nil)) {
		if variance < 1e-12 {
			break
		}
		direction := mat.Col(nil, i, &vectors)
		if -floats.Min(direction) > floats.Max(direction) {
			floats.Scale(-1, direction)
		}
		axes = append(axes, montecarlo.Axis{SD: math.Sqrt(variance), Direction: direction})
	}
	return axes
}

func (s *Study) findClusters(watched []*montecarlo.Quantity) {
	for _, quantity := range watched {
		if clustered(quantity.Outcomes) {
			s.Clustered = append(s.Clustered, quantity.Name)
		}
	}
	if len(s.Clustered) > 0 {
		s.Condemn("The outcomes of %s fall into separate clusters, so no single interval describes them. "+
			"The data allow more than one answer: use fewer peaks, or more links and bounds.", strings.Join(s.Clustered, ", "))
	}
}

// clustered cuts the outcomes in two where the parts differ most, and judges
// the parts by Ashman's D. So cut, a normal distribution gives 2.7 and a uniform 3.5.
func clustered(outcomes []float64) bool {
	const separate, smallest = 4.3, 0.02
	sorted := slices.Clone(outcomes)
	slices.Sort(sorted)
	// Whole counts in a nearly empty region are discrete, not clustered.
	if len(slices.Compact(slices.Clone(sorted))) < len(sorted)/10 {
		return false
	}
	count, mean := len(sorted), stat.Mean(sorted, nil)
	fewest := max(int(smallest*float64(count)), 5)
	cut, best, below := 0, 0.0, 0.0
	for i := 1; i <= count-fewest; i++ {
		below += sorted[i-1] - mean
		if between := below * below / float64(i*(count-i)); i >= fewest && between > best {
			cut, best = i, between
		}
	}
	if cut == 0 {
		return false
	}
	lowMean, lowVariance := stat.MeanVariance(sorted[:cut], nil)
	highMean, highVariance := stat.MeanVariance(sorted[cut:], nil)
	return highMean-lowMean > separate*math.Sqrt((lowVariance+highVariance)/2)
}
