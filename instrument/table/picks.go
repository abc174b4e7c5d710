package table

import (
	"errors"
	"strings"
)

// Picks holds the operator's word on columns or rows. It is text, one pick a
// line, so that Options stays comparable; fill it with Options.Set.
type Picks string

// Pick is one word on columns or rows: NAME or NAME=use, or NAME=skip.
type Pick struct {
	// Name is a heading, or a list such as B,D or 2,5-7.
	Name string
	Skip bool
}

// String is the pick as Options.Set takes it.
func (p Pick) String() string {
	if p.Skip {
		return p.Name + "=skip"
	}
	return p.Name + "=use"
}

// List gives the picks in the order made.
func (p Picks) List() []Pick {
	var picks []Pick
	for line := range strings.Lines(string(p)) {
		picks = append(picks, parsePick(line))
	}
	return picks
}

func (p *Picks) add(value string) error {
	value = printable(value)
	if parsePick(value).Name == "" {
		return errors.New("give a heading, a column's letter or a row's number")
	}
	*p += Picks(value + "\n")
	return nil
}

func parsePick(text string) Pick {
	name, skip := strings.CutSuffix(strings.TrimSpace(text), "=skip")
	return Pick{Name: strings.TrimSpace(strings.TrimSuffix(name, "=use")), Skip: skip}
}
