package xlsx

import (
	"cmp"
	"slices"
)

// Spans is a set of columns. Workbooks list them from the left, in runs.
type Spans []span

type span struct{ first, last int }

// Add adds the columns from first to last. A run that is out of order is passed over.
func (s *Spans) Add(first, last int) {
	isInOrder := len(*s) == 0 || first > (*s)[len(*s)-1].last
	if isInOrder && first <= last && first < LastColumn {
		*s = append(*s, span{first: first, last: last})
	}
}

// Has reports whether a column is in the set.
func (s Spans) Has(column int32) bool {
	at, _ := slices.BinarySearchFunc(s, int(column), func(run span, column int) int {
		return cmp.Compare(run.last, column)
	})
	return at < len(s) && s[at].first <= int(column)
}
