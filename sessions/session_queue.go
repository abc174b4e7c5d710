package sessions

import (
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// queue holds items until a step asks for their line.
type queue struct{ items []Item }

func newQueue(items []Item) *queue { return &queue{slices.Clone(items)} }

func (q *queue) empty() bool  { return len(q.items) == 0 }
func (q *queue) left() []Item { return q.items }

func (q *queue) take(step Step) (Item, bool) {
	i := slices.IndexFunc(q.items, func(item Item) bool {
		return item.Line == step.Line && item.Survey == (step.Purpose == instrument.Survey)
	})
	if i < 0 {
		return Item{}, false
	}
	item := q.items[i]
	q.items = slices.Delete(q.items, i, i+1)
	return item, true
}

// count is how many positions of a line are left.
func (q *queue) count(line calc.Line) int {
	count := 0
	for _, item := range q.items {
		if item.Line == line && !item.Survey {
			count++
		}
	}
	return count
}
