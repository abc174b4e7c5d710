package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const mostIterations = 300

// solver is a Levenberg–Marquardt search within bounds. It allocates nothing
// once made, because a simulation runs it thousands of times.
type solver struct {
	*problem
	// at holds the curves at the current unknowns; tried, at the step on trial.
	at, tried           *curves
	residuals, weighted []float64
	// normal is JᵀWJ and factor its Cholesky factor: lower triangles, row by row.
	normal, factor        []float64
	gradient, move, moved []float64
	// moving lists the unknowns that the next step may change.
	moving []int
}

func (p *problem) newSolver() *solver {
	channels, count := len(p.be), len(p.unknowns)
	return &solver{
		problem: p, at: p.newCurves(), tried: p.newCurves(),
		residuals: make([]float64, channels), weighted: make([]float64, channels),
		normal: make([]float64, count*count), factor: make([]float64, count*count),
		gradient: make([]float64, count), move: make([]float64, count), moved: make([]float64, count),
	}
}

// search is how to look for a minimum.
type search struct {
	// tolerance is the fall in χ², in units of χ² per channel, too small to seek.
	tolerance  float64
	linearOnly bool
	// known, when not nil, holds the curves at the start, which saves working them out.
	known *curves
}

// minimise moves x to the least χ² that it can reach.
func (s *solver) minimise(signal, x []float64, how search) (chi2 float64, converged bool) {
	if how.known != nil {
		s.copyCurves(s.at, how.known)
	} else {
		s.evaluate(x, s.at)
	}
	chi2 = s.chiSquare(signal, s.at)
	floats.MulTo(s.weighted, signal, s.weights)
	rounding, damping := 1e-22*floats.Dot(s.weighted, signal), 1e-4
	for range mostIterations {
		s.linearise(signal, x, how.linearOnly)
		small := how.tolerance*chi2/float64(len(signal)) + rounding
		for ; ; damping *= 8 {
			if damping > 1e10 {
				return chi2, !math.IsNaN(chi2) // no step leads down
			}
			promised, ok := s.propose(x, damping)
			if !ok {
				continue
			}
			if promised <= small && damping <= 1e-3 {
				return chi2, true
			}
			s.evaluate(s.moved, s.tried)
			if next := s.chiSquare(signal, s.tried); next < chi2 {
				copy(x, s.moved)
				s.at, s.tried = s.tried, s.at
				if chi2-next <= small && promised <= 10*small {
					return next, true
				}
				// A step that gains far less than it promised has overshot.
				if gain := (chi2 - next) / promised; gain > 0.5 {
					damping = max(damping/6, 1e-9)
				} else if gain < 0.2 {
					damping *= 3
				}
				chi2 = next
				break
			}
		}
	}
	return chi2, false
}

func (s *solver) chiSquare(signal []float64, c *curves) float64 {
	floats.SubTo(s.residuals, signal, c.total)
	floats.MulTo(s.weighted, s.residuals, s.weights)
	return floats.Dot(s.weighted, s.residuals)
}

// linearise forms the normal equations of the unknowns that are able to move:
// not those that press against a bound, nor those that change nothing.
func (s *solver) linearise(signal, x []float64, linearOnly bool) {
	floats.SubTo(s.residuals, signal, s.at.total)
	s.moving = s.moving[:0]
	for j := range s.unknowns {
		u := &s.unknowns[j]
		if linearOnly && !u.linear {
			continue
		}
		floats.MulTo(s.weighted, s.at.slopes[j], s.weights)
		pull, stiffness := floats.Dot(s.weighted, s.residuals), floats.Dot(s.weighted, s.at.slopes[j])
		if !(stiffness > 0) || x[j] <= u.low && pull <= 0 || x[j] >= u.high && pull >= 0 {
			continue
		}
		row := s.normal[len(s.moving)*len(x):]
		for column, k := range s.moving {
			row[column] = floats.Dot(s.weighted, s.at.slopes[k])
		}
		row[len(s.moving)], s.gradient[len(s.moving)] = stiffness, pull
		s.moving = append(s.moving, j)
	}
}

// decompose factors the damped normal matrix. It returns the first unknown
// whose effect the earlier ones can mimic to within least, or −1.
func (s *solver) decompose(damping, least float64) int {
	size := len(s.unknowns)
	for i := range s.moving {
		row := s.factor[i*size:]
		for j := range i {
			row[j] = (s.normal[i*size+j] - floats.Dot(row[:j], s.factor[j*size:j*size+j])) / s.factor[j*size+j]
		}
		diagonal := s.normal[i*size+i]
		pivot := diagonal*(1+damping) - floats.Dot(row[:i], row[:i])
		if !(pivot > least*diagonal) {
			return s.moving[i]
		}
		row[i] = math.Sqrt(pivot)
	}
	return -1
}

// propose puts the next unknowns to try in moved, and gives the fall in χ² that
// they promise.
func (s *solver) propose(x []float64, damping float64) (promised float64, ok bool) {
	if s.decompose(damping, 0) >= 0 {
		return 0, false
	}
	size, move := len(x), s.move[:len(s.moving)]
	for i := range move {
		move[i] = (s.gradient[i] - floats.Dot(s.factor[i*size:i*size+i], move[:i])) / s.factor[i*size+i]
	}
	promised = floats.Dot(move, move)
	copy(s.moved, x)
	for i := len(move) - 1; i >= 0; i-- {
		for j := i + 1; j < len(move); j++ {
			move[i] -= s.factor[j*size+i] * move[j]
		}
		move[i] /= s.factor[i*size+i]
		u := &s.unknowns[s.moving[i]]
		s.moved[s.moving[i]] = min(max(x[s.moving[i]]+move[i], u.low), u.high)
	}
	return promised, true
}
