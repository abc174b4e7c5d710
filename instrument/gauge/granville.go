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

// newGranville also sets the line to the module's factory settings.
func newGranville(kind string, keys *spec.Reader, at *wire.Endpoint) (g *granville, err error) {
	g = &granville{unit: map[string]float64{"torr": torr, "mbar": mbar, "pa": pascal}[keys.Choice("unit", "", "torr", "mbar", "pa")]}
	switch {
	case kind == "gp307":
		at.Framing = "7E1"
		g.requests = []string{"DS " + keys.Choice("channel", "IG1", "IG1", "IG2", "CG1", "CG2") + "\r\n"}
	case keys.Choice("module", "rs232", "rs232", "digital") == "rs232":
		at.Baud, at.Framing = 300, "7N2"
		g.requests = []string{"DS IG\r\n"}
	default:
		g.requests, err = digitalRequests(keys)
	}
	if g.unit == 0 {
		return nil, errors.New("this controller does not say which unit it shows: add ,unit=torr or ,unit=mbar or ,unit=pa")
	}
	return g, err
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
		return Reading{}, fmt.Errorf("the controller at %s refused the query with %s: check its module and line settings", l.at.Address, wire.Quote(reply))
	}
	return Reading{}, l.garbled(reply)
}
