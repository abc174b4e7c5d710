package double

import (
	"bufio"
	"io"
	"net"
	"strings"
	"sync"
	"time"
)

// Device is the behaviour of one instrument, as seen through one connection.
type Device struct {
	// Ends holds the bytes that end a request, and Alone those that are a whole one.
	Ends, Alone string
	// Answer returns the reply with its terminator, or "" for none, and how
	// long the device takes over it.
	Answer func(request string) (reply string, after time.Duration)
	// HangUp, when not nil, hears that a socket has closed.
	HangUp func()
}

// Tap stands in the cable. It may write the reply whole, late, changed or not at all.
type Tap func(request, reply string, cable io.Writer)

// Host puts a device on a socket or a pseudo-terminal.
type Host struct {
	// Address is what a client opens.
	Address string

	listener net.Listener
	closed   chan struct{}
	running  sync.WaitGroup

	mu     sync.Mutex
	tap    Tap
	cables map[io.Closer]bool
}

func newHost(address string) *Host {
	return &Host{Address: address, closed: make(chan struct{}), cables: map[io.Closer]bool{}}
}

func listen(port int) (*Host, error) {
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	if err != nil {
		return nil, err
	}
	host := newHost(listener.Addr().String())
	host.listener = listener
	return host, nil
}

// Listen serves on a port of the loopback interface; 0 is any that is free.
func Listen(port int, connect func() Device) (*Host, error) {
	host, err := listen(port)
	if err != nil {
		return nil, err
	}
	host.running.Go(func() {
		for {
			socket, err := host.listener.Accept()
			if err != nil {
				return
			}
			host.attach(socket, connect())
		}
	})
	return host, nil
}

// SetTap replaces the tap. Nil is a sound cable.
func (h *Host) SetTap(tap Tap) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.tap = tap
}

// Unplug drops every connection. A socket can be dialled again; a
// pseudo-terminal is gone, as an unplugged USB adapter is.
func (h *Host) Unplug() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for cable := range h.cables {
		cable.Close()
	}
}

// Close stops serving.
func (h *Host) Close() {
	h.mu.Lock()
	if !h.isClosed() {
		close(h.closed)
	}
	h.mu.Unlock()
	if h.listener != nil {
		h.listener.Close()
	}
	h.Unplug()
	h.running.Wait()
}

func (h *Host) isClosed() bool {
	select {
	case <-h.closed:
		return true
	default:
		return false
	}
}

func (h *Host) attach(cable io.ReadWriteCloser, device Device) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.isClosed() {
		cable.Close()
		return
	}
	h.cables[cable] = true
	h.running.Go(func() {
		h.converse(cable, device)
		if device.HangUp != nil {
			device.HangUp()
		}
		h.mu.Lock()
		defer h.mu.Unlock()
		cable.Close()
		delete(h.cables, cable)
	})
}

func (h *Host) converse(cable io.ReadWriter, device Device) {
	const longestRequest = 4096
	var request []byte
	for input := bufio.NewReader(cable); ; {
		char, err := input.ReadByte()
		switch {
		case err != nil:
			return
		case strings.IndexByte(device.Alone, char) >= 0:
			request = []byte{char}
		case strings.IndexByte(device.Ends, char) < 0:
			request = append(request[:min(len(request), longestRequest)], char)
			continue
		}
		if len(request) > 0 {
			h.answer(string(request), cable, device)
		}
		request = nil
	}
}

func (h *Host) answer(request string, cable io.Writer, device Device) {
	reply, after := device.Answer(request)
	if after > 0 {
		select {
		case <-time.After(after):
		case <-h.closed:
		}
	}
	h.pass(request, reply, cable)
}

// pass sends a reply through the tap.
func (h *Host) pass(request, reply string, cable io.Writer) {
	h.mu.Lock()
	tap := h.tap
	h.mu.Unlock()
	if tap != nil {
		tap(request, reply, cable)
	} else if reply != "" {
		// A broken cable shows in the next read.
		_, _ = io.WriteString(cable, reply)
	}
}
