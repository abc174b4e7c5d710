package gauge

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// Line is the setting of a serial line. It is zero for a network address.
type Line struct {
	Baud    int    `json:"baud"`
	Framing string `json:"framing"`
}

func (l Line) String() string { return fmt.Sprintf("%d baud %s", l.Baud, l.Framing) }

// eightBits lists rates at 8N1.
func eightBits(rates ...int) []Line {
	var lines []Line
	for _, baud := range rates {
		lines = append(lines, Line{Baud: baud, Framing: "8N1"})
	}
	return lines
}

// readLines gives the settings to try: the known ones, unless the spec states its own.
func readLines(s spec.Spec, keys *spec.Reader, known []Line) []Line {
	stated := Line{
		Baud:    keys.Whole("baud", known[0].Baud, 50, 1_000_000),
		Framing: keys.Text("framing", known[0].Framing),
	}
	if s.Keys["baud"]+s.Keys["framing"] != "" || wire.IsTCP(s.Target) {
		return []Line{stated}
	}
	return known
}

// unheardError marks a reply that the wrong setting of the line would explain.
type unheardError struct{ error }

func mayBeTheLine(err error) bool {
	return errors.Is(err, wire.ErrSilent) || errors.As(err, new(unheardError))
}

// Found is a controller that has answered.
type Found struct {
	Reading Reading
	// Line is the setting that worked.
	Line Line
	// Spec is the spec that was given. When the first setting tried did not work,
	// it has gained the keys of the one that did.
	Spec string
}

// Find takes one reading. When the spec gives no baud or framing, it tries each
// setting that controllers of its kind are known to have.
func Find(ctx context.Context, text string) (Found, error) {
	c, err := open(ctx, text)
	if err != nil {
		return Found{}, err
	}
	defer c.Close()
	reading, first := c.Read(ctx)
	err = first
	tried := []string{c.lines[len(c.lines)-1].String()}
	for len(tried) < len(c.lines) && mayBeTheLine(err) {
		tried = append(tried, c.lines[0].String())
		reading, err = c.Read(ctx)
	}
	switch {
	case len(tried) > 1 && mayBeTheLine(err):
		return Found{}, fmt.Errorf("%w. It was also tried at %s", first, strings.Join(tried[1:], ", "))
	case err != nil:
		return Found{}, err
	}
	found := Found{Reading: reading, Spec: text}
	if !wire.IsTCP(c.line.at.Address) {
		found.Line = c.lines[0]
	}
	if first != nil {
		s, _ := spec.Parse(text) // it has been parsed once
		s.Keys["baud"] = strconv.Itoa(found.Line.Baud)
		s.Keys["framing"] = found.Line.Framing
		found.Spec = s.String()
	}
	return found, nil
}
