package hardware

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"example.com/xpscal/ui/internal/command"
)

// notices prints messages without ever holding up the code that drives a device.
// When standard error falls far behind, they are dropped.
type notices struct {
	queue   chan string
	printed chan struct{}
	pipe    chan os.Signal
}

func startNotices(env *command.Env) *notices {
	n := &notices{queue: make(chan string, 4096), printed: make(chan struct{}), pipe: make(chan os.Signal, 1)}
	// Unless it is caught, a write to a closed pipe ends the program on the
	// spot, with the voltages still up.
	signal.Notify(n.pipe, syscall.SIGPIPE)
	go func() {
		defer close(n.printed)
		for text := range n.queue {
			env.Notice(text)
		}
	}()
	return n
}

func (n *notices) say(text string) {
	select {
	case n.queue <- text:
	default:
	}
}

// finish waits briefly for what is still queued.
func (n *notices) finish() {
	close(n.queue)
	select {
	case <-n.printed:
		signal.Stop(n.pipe)
	case <-time.After(500 * time.Millisecond):
	}
}
