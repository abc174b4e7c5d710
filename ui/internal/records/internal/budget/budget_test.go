package budget

import (
	"testing"

	"example.com/xpscal/calc"
)

func TestNoSentenceClaimsWhatTheFiguresRuleOut(t *testing.T) {
	for name, row := range map[string]struct {
		sigma, epsilon float64
		m              int
		after, between bool
	}{
		"sound":                    {sigma: 0.02, epsilon: 0.02, m: 1, after: true, between: true},
		"σR over δ/8, with m = 1":  {sigma: 0.03, epsilon: 0.02, m: 1},
		"σR over δ/8, with m = 2":  {sigma: 0.03, epsilon: 0.02, m: 2, after: true, between: true},
		"ε over δ/4":               {sigma: 0.02, epsilon: 0.06, m: 2},
		"U95 of 0.143, over 0.7 δ": {sigma: 0.05, epsilon: 0.05, m: 2, after: true},
	} {
		in := inputs{Precision: calc.Precision{SigmaR: row.sigma, Epsilon: row.epsilon}, delta: 0.2, m: row.m}
		r, err := in.work()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		isQuoted := map[string]bool{}
		for _, one := range r.Quotes {
			isQuoted[one.Case] = one.Sentence != ""
		}
		if isQuoted[afterCalibration] != row.after || isQuoted[betweenCalibrations] != row.between {
			t.Errorf("%s: quoted %v", name, isQuoted)
		}
		if r.good() != row.between {
			t.Errorf("%s: good is %t", name, r.good())
		}
	}
}
