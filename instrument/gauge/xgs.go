package gauge

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// xgsGap keeps to the manual's limit of ten queries a second.
const xgsGap = 100 * time.Millisecond

// xgs is the protocol of the Agilent XGS-600.
type xgs struct {
	address, sensor string
	last            time.Time
}

// The order differs from Pfeiffer's.
var xgsUnits = map[string]float64{"00": torr, "01": mbar, "02": pascal}

func newXGS(keys *spec.Reader) (*xgs, error) {
	x := &xgs{sensor: strings.ToUpper(keys.Text("channel", "I1")), address: strings.ToUpper(keys.Text("address", "00"))}
	if !regexp.MustCompile(`^([IT][1-9A-C]|U[A-Z0-9]{1,5})$`).MatchString(x.sensor) {
		return nil, fmt.Errorf("channel=%s: use I1 for ion gauge 1, T1 for convection gauge 1, or U and a label", x.sensor)
	}
	return x, checkAddress(x.address)
}

func checkAddress(address string) error {
	if !regexp.MustCompile(`^[0-9A-F]{2}$`).MatchString(address) {
		return fmt.Errorf("address=%s: give two hexadecimal digits, such as 01", address)
	}
	return nil
}

func (x *xgs) read(ctx context.Context, l *line) (Reading, error) {
	code, err := x.ask(ctx, l, "13")
	if err != nil {
		return Reading{}, err
	}
	unit, ok := xgsUnits[code]
	if !ok {
		return Reading{}, l.garbled(code)
	}
	field, err := x.ask(ctx, l, "02"+x.sensor)
	if err != nil {
		return Reading{}, err
	}
	switch value, ok := parsePressure(field); {
	case ok && value == 0:
		return Reading{Status: NoReading}, nil
	case ok:
		return measured(value, unit), nil
	case field == "OFF":
		return Reading{Status: Off}, nil
	case field == "NOCBL" || field == "OPEN":
		return Reading{Status: NoSensor}, nil
	case regexp.MustCompile(`^[A-Z][A-Z0-9 <>]{1,11}$`).MatchString(field):
		return Reading{Status: NoReading}, nil
	}
	return Reading{}, l.garbled(field)
}

func (x *xgs) ask(ctx context.Context, l *line, command string) (string, error) {
	if err := wire.Sleep(ctx, xgsGap-time.Since(x.last)); err != nil {
		return "", err
	}
	reply, err := l.ask(ctx, "#"+x.address+command+"\r")
	x.last = time.Now()
	data, ok := strings.CutPrefix(reply, ">")
	switch {
	case err != nil:
		return "", err
	case reply == "?FF":
		return "", fmt.Errorf("the controller at %s refused the query %s: check the channel", l.at.Address, command)
	case !ok:
		return "", l.garbled(reply)
	}
	return strings.TrimSpace(data), nil
}
