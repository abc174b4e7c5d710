package gauge

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// granvilleOff and above is what a gauge that is off or starting sends.
const granvilleOff = 9e9

// granville is the protocol of the Granville-Phillips 307 and 350.
type granville struct {
	// requests are the spellings of the query. Sources disagree on the digital
	// module's, so each is tried in turn and the one that works is kept first.
	requests []string
	unit     float64
}

// The plain RS-232 module is set by switches. These are the settings that
// published drivers use.
var (
	slowLine = Line{Baud: 300, Framing: "7N2"}
	evenLine = Line{Baud: 9600, Framing: "7E1"}
)

// newGranville also gives the line settings that the module is known to have.
func newGranville(kind string, keys *spec.Reader) (g *granville, known []Line, err error) {
	units := map[string]float64{"torr": torr, "mbar": mbar, "pa": pascal}
	g = &granville{unit: units[keys.Choice("unit", "", "torr", "mbar", "pa")]}
	switch {
	case kind == "gp307":
		known = []Line{evenLine, slowLine}
		g.requests = []string{"DS " + keys.Choice("channel", "IG1", "IG1", "IG2", "CG1", "CG2") + "\r\n"}
	case keys.Choice("module", "rs232", "rs232", "digital") == "rs232":
		known = []Line{slowLine, evenLine}
		g.requests = []string{"DS IG\r\n"}
	default:
		known = eightBits(9600)
		g.requests, err = digitalRequests(keys)
	}
	if g.unit == 0 {
		err = errors.New("this controller does not say which unit it shows: add ,unit=torr or ,unit=mbar or ,unit=pa")
	}
	return g, known, err
}

func digitalRequests(keys *spec.Reader) ([]string, error) {
	channel := keys.Choice("channel", "", "1", "2", "A", "B")
	if address := strings.ToUpper(keys.Text("address", "")); address != "" {
		return []string{"#" + address + "RD" + channel + "\r"}, checkAddress(address)
	}
	query := strings.TrimSpace("RD "+channel) + "\r"
	return []string{"#" + query, query}, nil
}

var granvilleLead = regexp.MustCompile(`^\*([0-9A-F]{2} )? *`)

func (g *granville) read(ctx context.Context, l *line) (reading Reading, err error) {
	for range g.requests {
		if reading, err = g.ask(ctx, l); err == nil || ctx.Err() != nil {
			break
		}
		g.requests = append(g.requests[1:], g.requests[0])
	}
	return reading, err
}

func (g *granville) ask(ctx context.Context, l *line) (Reading, error) {
	reply, err := l.ask(ctx, g.requests[0])
	switch value, ok := parsePressure(granvilleLead.ReplaceAllString(reply, "")); {
	case err != nil:
		return Reading{}, err
	case ok && value >= granvilleOff:
		return Reading{Status: Off}, nil
	case ok:
		return measured(value, g.unit), nil
	case strings.HasPrefix(reply, "?") || strings.HasSuffix(reply, "ERROR") || reply == "INVALID":
		return Reading{}, unheardError{fmt.Errorf(
			"the controller at %s refused the query with %s: check its module and line settings",
			l.at.Address, wire.Quote(reply))}
	}
	return Reading{}, l.garbled(reply)
}
