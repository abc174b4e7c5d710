package propagate

import "math"

// Number is a real number that remembers how it was worked out, so that a model
// written with it can be differentiated exactly. The zero value is 0.
type Number struct {
	value float64
	tape  *tape // nil for a constant
	step  int32
}

// tape records the arithmetic for reverse-mode automatic differentiation. Step
// 0 stands for every constant.
type tape struct{ steps []step }

// step holds the partial derivatives of one result by its two operands.
type step struct {
	left, right     int32
	byLeft, byRight float64
}

func newTape() *tape { return &tape{make([]step, 1, 1024)} }

// variables puts values on the tape, in consecutive steps.
func (t *tape) variables(values []float64) []Number {
	numbers := make([]Number, len(values))
	for i, value := range values {
		numbers[i] = t.record(value, step{})
	}
	return numbers
}

func (t *tape) record(value float64, s step) Number {
	if t == nil {
		return Number{value: value}
	}
	t.steps = append(t.steps, s)
	return Number{value, t, int32(len(t.steps) - 1)}
}

// jacobian holds, row by row, the derivatives of each result by the first count
// variables on the tape.
func (t *tape) jacobian(results []Number, count int) []float64 {
	rows := make([]float64, 0, len(results)*count)
	adjoint := make([]float64, len(t.steps))
	for _, result := range results {
		clear(adjoint[:max(int(result.step), count)+1])
		adjoint[result.step] = 1
		for i := int(result.step); i > count; i-- {
			if s := t.steps[i]; adjoint[i] != 0 {
				adjoint[s.left] += adjoint[i] * s.byLeft
				adjoint[s.right] += adjoint[i] * s.byRight
			}
		}
		rows = append(rows, adjoint[1:1+count]...)
	}
	return rows
}

// Const is a number without uncertainty.
func Const(value float64) Number { return Number{value: value} }

func constants(values []float64) []Number { return (*tape)(nil).variables(values) }

func values(numbers []Number) []float64 {
	plain := make([]float64, len(numbers))
	for i, number := range numbers {
		plain[i] = number.value
	}
	return plain
}

// Value is the plain number. A model that branches on it is differentiated
// along the branch taken.
func (a Number) Value() float64 { return a.value }

func (a Number) unary(value, slope float64) Number {
	return a.tape.record(value, step{left: a.step, byLeft: slope})
}

func (a Number) binary(b Number, value, byA, byB float64) Number {
	t := a.tape
	if t == nil {
		t = b.tape
	}
	return t.record(value, step{a.step, b.step, byA, byB})
}

// Add is a + b.
func (a Number) Add(b Number) Number { return a.binary(b, a.value+b.value, 1, 1) }

// Sub is a − b.
func (a Number) Sub(b Number) Number { return a.binary(b, a.value-b.value, 1, -1) }

// Mul is a × b.
func (a Number) Mul(b Number) Number { return a.binary(b, a.value*b.value, b.value, a.value) }

// Div is a / b.
func (a Number) Div(b Number) Number {
	quotient := a.value / b.value
	return a.binary(b, quotient, 1/b.value, -quotient/b.value)
}

// Plus is a + c.
func (a Number) Plus(c float64) Number { return a.unary(a.value+c, 1) }

// Times is a × c.
func (a Number) Times(c float64) Number { return a.unary(a.value*c, c) }

// From is c − a.
func (a Number) From(c float64) Number { return a.unary(c-a.value, -1) }

// Pow is a to the power c.
func (a Number) Pow(c float64) Number {
	power := math.Pow(a.value, c)
	if a.value == 0 {
		return a.unary(power, c*math.Pow(0, c-1))
	}
	return a.unary(power, c*power/a.value)
}

// Exp is e to the power a.
func (a Number) Exp() Number {
	power := math.Exp(a.value)
	return a.unary(power, power)
}

// Log is the natural logarithm.
func (a Number) Log() Number { return a.unary(math.Log(a.value), 1/a.value) }

// Sin is the sine of a in radians.
func (a Number) Sin() Number { return a.unary(math.Sin(a.value), math.Cos(a.value)) }
