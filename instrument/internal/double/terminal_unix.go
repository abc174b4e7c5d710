//go:build unix

package double

import (
	"errors"
	"fmt"
	"os"

	"github.com/charmbracelet/x/term"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// terminal is the device's end of a pseudo-terminal. It keeps the client's end
// open too, or reading would fail whenever no client is there.
type terminal struct {
	*os.File
	client *os.File
}

func (t terminal) Close() error { return errors.Join(t.File.Close(), t.client.Close()) }

// Write also clears the exclusive flag, which would outlive a killed client.
func (t terminal) Write(p []byte) (int, error) {
	if raw, err := t.client.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
	}
	return t.File.Write(p)
}

// Terminal serves on a new pseudo-terminal, which stands for a serial port.
func Terminal(device Device) (*Host, error) {
	master, client, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot make a pseudo-terminal: %w", err)
	}
	defer master.Close()
	// Until it is raw, it echoes and turns CR into LF.
	_, err = term.MakeRaw(client.Fd())
	fd := -1
	if err == nil {
		fd, err = unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	}
	if err != nil {
		client.Close()
		return nil, fmt.Errorf("cannot set a pseudo-terminal up: %w", err)
	}
	// Only on a descriptor that does not block can Close end a Read.
	_ = unix.SetNonblock(fd, true)
	host := newHost(client.Name())
	host.attach(terminal{os.NewFile(uintptr(fd), master.Name()), client}, device)
	return host, nil
}
