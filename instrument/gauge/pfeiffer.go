package gauge

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/wire"
)

const (
	etx = "\x03"
	enq = "\x05"
	ack = "\x06"
	nak = "\x15"
)

// pfeiffer is the mnemonic protocol of the Pfeiffer TPG 26x and 36x and the
// Inficon VGC40x and 50x.
type pfeiffer struct {
	channel int
	// inStep is false at first and after a fault.
	inStep bool
}

var (
	pfeifferLines = map[string][]Line{"tpg": eightBits(9600, 19200, 38400), "vgc": eightBits(9600, 115200, 19200, 38400)}

	pfeifferUnits    = map[string]float64{"0": mbar, "1": torr, "2": pascal, "3": micron, "4": mbar}
	pfeifferStatuses = map[string]Status{
		"1": UnderRange, "2": OverRange, "3": SensorError, "4": Off, "5": NoSensor, "6": SensorError, "7": SensorError,
	}
)

func (p *pfeiffer) read(ctx context.Context, l *line) (Reading, error) {
	if !p.inStep {
		// ETX empties the unit's input, and stops the readings that it streams
		// after being switched on.
		if err := errors.Join(l.conn.Send(etx), wire.Sleep(ctx, 50*time.Millisecond)); err != nil {
			return Reading{}, err
		}
	}
	reading, err := p.measure(ctx, l)
	p.inStep = err == nil
	return reading, err
}

func (p *pfeiffer) measure(ctx context.Context, l *line) (Reading, error) {
	// The unit is asked each time, since it can be changed at the front panel.
	code, err := enquire(ctx, l, "UNI")
	if err != nil {
		return Reading{}, err
	}
	unit, ok := pfeifferUnits[code]
	if code == "5" {
		return Reading{}, errors.New("the controller shows volts: set it to a unit of pressure")
	} else if !ok {
		return Reading{}, l.garbled(code)
	}
	reply, err := enquire(ctx, l, fmt.Sprintf("PR%d", p.channel))
	if err != nil {
		return Reading{}, err
	}
	flag, number, _ := strings.Cut(strings.ReplaceAll(reply, " ", ""), ",")
	value, ok := parsePressure(number)
	// A number is sent whatever the status.
	switch status, known := pfeifferStatuses[flag]; {
	case known && number != "":
		return Reading{Status: status}, nil
	case flag != "0" || !ok:
		return Reading{}, l.garbled(reply)
	}
	return measured(value, unit), nil
}

// enquire sends a mnemonic and fetches its answer. It tries twice, since some
// units refuse whatever follows ETX.
func enquire(ctx context.Context, l *line, mnemonic string) (string, error) {
	for range 2 {
		deadline := time.Now().Add(l.timeout)
		reply, err := l.ask(ctx, mnemonic+"\r")
		for err == nil && !strings.HasSuffix(reply, ack) && !strings.HasSuffix(reply, nak) {
			// A streamed reading may still have been on its way.
			stray := reply
			if reply, err = l.conn.Line(ctx, "", deadline); errors.Is(err, wire.ErrSilent) || time.Now().After(deadline) {
				err = l.garbled(stray)
			}
		}
		if err != nil {
			return "", err
		}
		if strings.HasSuffix(reply, ack) {
			return l.ask(ctx, enq)
		}
	}
	return "", fmt.Errorf("the controller at %s refused the query %s: check its kind and the channel",
		l.at.Address, mnemonic)
}
