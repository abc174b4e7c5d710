// Package claim keeps two copies of xpscal from driving one instrument. A claim
// holds across users and data folders, and the system drops it when the process
// ends, however that happens.
package claim

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument"
)

// patience lets a copy that is just ending finish doing so.
const patience = 250 * time.Millisecond

var errHeld = errors.New("held")

// Claim is the sole right to use something.
type Claim struct{ held []io.Closer }

// Release gives the claim up. It may be called twice.
func (c *Claim) Release() {
	for _, lock := range c.held {
		lock.Close()
	}
	c.held = nil
}

// Path claims a device, a file or a folder under all of its names.
func Path(path string) (*Claim, error) { return take(path, "path "+canonical(path)) }

func canonical(path string) string {
	if port := strings.ToLower(strings.TrimPrefix(path, `\\.\`)); runtime.GOOS == "windows" &&
		strings.TrimRight(port, "0123456789") == "com" {
		return port
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	switch runtime.GOOS {
	case "windows":
		return strings.ToLower(path)
	case "darwin":
		// Each serial port has two device files.
		return strings.Replace(path, "/dev/tty.", "/dev/cu.", 1)
	}
	return path
}

// Socket claims a TCP port of a host, under every address that the name has.
func Socket(ctx context.Context, host, port string) (*Claim, error) {
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	if err != nil {
		return nil, fmt.Errorf("cannot find the computer %s: %w", host, err)
	}
	var names []string
	for _, address := range addresses {
		name := address.Unmap().String()
		if isLocal(address.Unmap()) {
			name = "local"
		}
		names = append(names, "tcp "+name+" "+strings.TrimLeft(port, "0"))
	}
	slices.Sort(names)
	return take(net.JoinHostPort(host, port), slices.Compact(names)...)
}

func isLocal(address netip.Addr) bool {
	if address.IsLoopback() || address.IsUnspecified() {
		return true
	}
	own, _ := net.InterfaceAddrs()
	return slices.ContainsFunc(own, func(candidate net.Addr) bool {
		network, ok := candidate.(*net.IPNet)
		return ok && network.IP.Equal(address.AsSlice())
	})
}

func take(label string, names ...string) (*Claim, error) {
	claim := &Claim{}
	deadline := time.Now().Add(patience)
	for _, name := range names {
		sum := sha256.Sum256([]byte(name))
		id := fmt.Sprintf("xpscal-%x", sum[:16])
		held, err := lock(id)
		for errors.Is(err, errHeld) && time.Now().Before(deadline) {
			time.Sleep(patience / 10)
			held, err = lock(id)
		}
		if err != nil {
			claim.Release()
			if errors.Is(err, errHeld) {
				return nil, fmt.Errorf("%w: another copy of xpscal has %s; quit that one first", instrument.ErrBusy, label)
			}
			return nil, fmt.Errorf("cannot lock %s: %w", label, err)
		}
		claim.held = append(claim.held, held)
	}
	return claim, nil
}
