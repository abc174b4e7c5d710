package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.bug.st/serial"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/claim"
)

const (
	dialTimeout = 5 * time.Second
	// readSlice is how long a serial read blocks, and so how long Close may wait.
	readSlice = 25 * time.Millisecond
)

// Endpoint says where a device is.
type Endpoint struct {
	// Address is HOST:PORT, or the name of a serial port.
	Address string
	// Baud and Framing, such as "8N1", are for a serial port.
	Baud    int
	Framing string
	// Trace, when not nil, records all that passes.
	Trace *Trace
}

// IsTCP tells HOST:PORT from the name of a serial port, which may hold colons too.
func IsTCP(address string) bool {
	host, port, err := net.SplitHostPort(address)
	if err != nil || host == "" || strings.ContainsAny(host, `/\ ,`) {
		return false
	}
	number, err := strconv.ParseUint(port, 10, 16)
	return err == nil && number > 0
}

var framing = regexp.MustCompile(`^[5-8][NOEnoe][12]$`)

// CheckFraming reports a framing that no serial port has.
func CheckFraming(text string) error {
	if !framing.MatchString(text) {
		return fmt.Errorf("framing %q: give data bits, parity (N, E or O) and stop bits, such as 8N1", text)
	}
	return nil
}

// Open claims the endpoint for this process and connects to it.
func Open(ctx context.Context, at Endpoint) (*Conn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	limited, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	held, err := at.claim(limited)
	if err != nil {
		return nil, Cause(ctx, err)
	}
	stream, err := at.dial(limited)
	if err != nil {
		held.Release()
		return nil, Cause(ctx, err)
	}
	return newConn(at, stream, held), nil
}

// Cause is ctx's error once ctx has ended, and otherwise err.
func Cause(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

func (e Endpoint) claim(ctx context.Context) (*claim.Claim, error) {
	if IsTCP(e.Address) {
		host, port, _ := net.SplitHostPort(e.Address)
		return claim.Socket(ctx, host, port)
	}
	return claim.Path(e.Address)
}

func (e Endpoint) dial(ctx context.Context) (io.ReadWriteCloser, error) {
	if !IsTCP(e.Address) {
		return e.openSerial()
	}
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", e.Address)
	if failed := (*net.OpError)(nil); errors.As(err, &failed) {
		return nil, fmt.Errorf("nothing answers at %s (%w)", e.Address, failed.Err)
	}
	return socket, err
}

func (e Endpoint) openSerial() (io.ReadWriteCloser, error) {
	if err := CheckFraming(e.Framing); err != nil {
		return nil, err
	}
	if isTerminal(e.Address) {
		return nil, fmt.Errorf("%s is somebody's terminal, not a device's port", e.Address)
	}
	port, err := serial.Open(e.Address, &serial.Mode{
		BaudRate: e.Baud,
		DataBits: int(e.Framing[0] - '0'),
		Parity:   map[string]serial.Parity{"N": serial.NoParity, "E": serial.EvenParity, "O": serial.OddParity}[strings.ToUpper(e.Framing[1:2])],
		StopBits: map[byte]serial.StopBits{'1': serial.OneStopBit, '2': serial.TwoStopBits}[e.Framing[2]],
	})
	if err != nil {
		return nil, e.explain(err)
	}
	if err := errors.Join(port.SetReadTimeout(readSlice), port.ResetInputBuffer()); err != nil {
		port.Close()
		return nil, e.explain(err)
	}
	return port, nil
}

func (e Endpoint) explain(err error) error {
	var failed *serial.PortError
	is := func(code serial.PortErrorCode) bool { return errors.As(err, &failed) && failed.Code() == code }
	switch {
	case errors.Is(err, os.ErrNotExist) || is(serial.PortNotFound):
		return fmt.Errorf("there is no serial port %s: is its cable plugged in? xpscal ports lists them", e.Address)
	case is(serial.PortBusy):
		return fmt.Errorf("%w: %s is open elsewhere", instrument.ErrBusy, e.Address)
	case is(serial.PermissionDenied):
		return fmt.Errorf("you may not open %s: on Linux, join the group that owns it (often dialout) and log in again", e.Address)
	case is(serial.InvalidSerialPort):
		return fmt.Errorf("%s is not a serial port, or cannot run at %d baud %s", e.Address, e.Baud, e.Framing)
	}
	return fmt.Errorf("cannot open %s: %w", e.Address, err)
}
