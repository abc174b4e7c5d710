package epma

import (
	"fmt"
	"math"
	"testing"

	"example.com/xpscal/calc/propagate"
	"example.com/xpscal/instrument/instrumenttest"
)

const k240 = "O=0.340023,Mg=0.030154,Si=0.186986,Ti=0.059950,Zn=0.040168,Zr=0.074030,Ba=0.268689"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func material(text string) Material { return must(ParseMaterial(text)) }

var near = instrumenttest.Near

func within(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	near(t, what, got, want, relative*math.Abs(want))
}

func matrixOf(text string) matrix {
	var constituents []constituent
	for _, p := range material(text).portions() {
		constituents = append(constituents, constituent{p.Element, propagate.Const(p.amount), propagate.Const(meanIonisation(p.Element))})
	}
	return newMatrix(constituents)
}

// amplitudes are ε, A and B of Eq. 36 to 38, which the program does without.
func amplitudes(c curve) (epsilon, bigA, bigB float64) {
	b, f, phi := c.b.Value(), c.area.Value(), c.surface.Value()
	epsilon = (c.a.Value() - b) / b
	bigB = (b*b*f*(1+epsilon) - c.slope.Value() - phi*b*(2+epsilon)) / epsilon
	return epsilon, (bigB/b + phi - b*f) * (1 + epsilon) / epsilon, bigB
}

// The expected values come from an independent implementation of the model.
func TestStepsWithoutTables(t *testing.T) {
	names := []string{"m", "M", "J", "Zb", "Q", "1/S", "R", "φ0", "F", "Rb", "b", "P", "a", "ε", "A", "B", "F(χ)"}
	for _, c := range []struct {
		material, line  string
		beam, edge, mac float64
		want            []float64
	}{
		{k240, "O K", 20, 0.532, 5813, []float64{0.8692766, 0.466133, 0.2165267, 22.52371, 0.5476362, 0.00107675, 0.8521592, 1.630112, 0.001675496, 0.0003311667, 7786.166, 14207.18, 6754.07, -0.1325551, 393.0116, -378726.1, 0.0002853966}},
		{k240, "Zr L", 20, 2.2223, 1518, []float64{0.82, 0.466133, 0.2165267, 22.52371, 0.07341685, 0.0001090394, 0.8676676, 1.605725, 0.001288669, 0.0003065721, 8239.396, 13076.55, 6668.306, -0.1906803, 129.5332, -177201.7, 0.0007006261}},
		{"Au", "Au M", 15, 2.206, 1000, []float64{0.78, 0.4010824, 0.7937304, 79, 0.08831665, 0.0001312532, 0.6763458, 2.160357, 0.001005162, 0.0001982651, 12536.48, 32295.41, 8638.031, -0.3109683, 40.64568, -99076.35, 0.0007574474}},
		{"B", "B K", 2.5, 0.188, 3000, []float64{0.9041455, 0.4625347, 0.07661728, 5, 7.055365, 0.0002996168, 0.9753122, 1.092311, 4.141811e-05, 1.328451e-05, 192260.2, 53032.97, 192193.7, -0.0003462467, 4.588238e+07, -3.054102e+09, 3.896286e-05}},
		{"Be", "Be K", 0.113, 0.112, 5000, []float64{0.9232751, 0.4438428, 0.0632639, 4, 0.7028296, 2.648183e-09, 0.9998227, 1.001138, 3.76722e-09, 3.724213e-09, 4.182569e+08, -1.605895e+08, -5.865907e+07, -1.140246, 0.004601781, 2.559488e+08, 3.76711e-09}},
	} {
		x := matrixOf(c.material)
		m, _ := must(ParseLine(c.line)).exponent()
		got := x.curve(propagate.Const(c.beam), c.edge, propagate.Const(m))
		stopping := x.stopping(propagate.Const(math.Log(c.beam/c.edge)), c.edge, propagate.Const(m))
		epsilon, bigA, bigB := amplitudes(got)
		for i, value := range []float64{
			m, x.m.Value(), x.j.Value(), x.zb.Value(), got.crossSection.Value(), stopping.Value(),
			got.area.Mul(got.crossSection).Div(stopping).Value(), got.surface.Value(), got.area.Value(), got.meanDepth.Value(),
			got.b.Value(), got.slope.Value(), got.a.Value(), epsilon, bigA, bigB,
			got.emitted(propagate.Const(c.mac / math.Sin(40*math.Pi/180))).Value(),
		} {
			within(t, c.line+" "+names[i], value, c.want[i], 1e-5)
		}
	}
}

// The expected values are those that Ritchie's Julia and Java tests assert.
func TestCurvesOfRitchiesPrograms(t *testing.T) {
	for _, c := range []struct {
		material                                     string
		beam, edge, m, bigA, a, bigB, b, phi, chi, f float64
	}{
		{k240, 20, 0.538, 0.8692766, 390.68, 6754, -377242.5, 7788, 1.63011, 0, 1},
		{k240, 20, 0.532, 0.8692766, 393.01, 6754, -378725, 7786.17, 1.63011, 0, 1},
		{"Al=0.3330,Si=0.1733,O=0.4937", 15, 1.8389, 0.862198, 401.654, 11189.168, -526613.84, 12568.958, 1.252, 2542.429, 0.6331},
		{"Si=0.4674,O=0.5326", 15, 1.8389, 0.862198, 396.744, 11314.847, -529359.33, 12719.694, 1.254, 1038.418, 0.8206},
	} {
		got := matrixOf(c.material).curve(propagate.Const(c.beam), c.edge, propagate.Const(c.m))
		_, bigA, bigB := amplitudes(got)
		within(t, "A", bigA, c.bigA, 1e-4)
		within(t, "a", got.a.Value(), c.a, 1e-4)
		within(t, "B", bigB, c.bigB, 1e-4)
		within(t, "b", got.b.Value(), c.b, 1e-4)
		near(t, "φ0", got.surface.Value(), c.phi, 0.001)
		within(t, "F(χ)/F", got.emitted(propagate.Const(c.chi)).Div(got.area).Value(), c.f, 1e-4)
	}
}

func TestClampedDepthHasAFiniteSlope(t *testing.T) {
	inputs := &propagate.Inputs{}
	inputs.Add(propagate.Input{Name: "φ0", Value: 9, U: 0.1})
	budget := must(propagate.Model{Inputs: inputs, Outputs: func(x, _ []number) []number {
		c := curve{surface: x[0], area: propagate.Const(1e-3)}
		matrixOf("Fe").shape(&c, propagate.Const(2))
		return []number{c.b}
	}}.Exact())
	within(t, "b", budget.Values[0], math.Sqrt2*9/1e-3, 1e-12)
	within(t, "u(b)", budget.U(0), math.Sqrt2*0.1/1e-3, 1e-12)
}

func TestBudgetIsSmoothWhereTheExponentsCross(t *testing.T) {
	var last, low, high float64
	for step := range 201 {
		beam := 2.4 + float64(step)/1000
		epsilon, _, _ := amplitudes(matrixOf("B").curve(propagate.Const(beam), 0.188, propagate.Const(0.9041455)))
		low, high = min(low, epsilon), max(high, epsilon)
		u := predict(t, "B4C", at(beam), "B K", "B").UK
		if step > 0 {
			within(t, fmt.Sprint("u(k) at ", beam), u, last, 0.002)
		}
		last = u
	}
	if low == 0 || high == 0 {
		t.Errorf("ε runs from %g to %g, and so misses 0", low, high)
	}
}
