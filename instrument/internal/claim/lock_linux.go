package claim

import (
	"errors"
	"io"
	"net"
	"syscall"
)

// lock binds a name in the abstract socket namespace. Unlike a lock file it
// has no owner or permissions, and no cleaner of /tmp can take it away.
func lock(id string) (io.Closer, error) {
	socket, err := net.ListenPacket("unixgram", "@"+id)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, errHeld
	}
	return socket, err
}
