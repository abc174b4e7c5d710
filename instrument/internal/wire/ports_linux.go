package wire

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// Ports lists this computer's serial ports, USB adapters first. It asks the
// kernel, because the serial library's own list opens each built-in port and
// resets its line, even while another program is using it.
func Ports() ([]string, error) { return portsIn(os.DirFS("/sys/class/tty")) }

func portsIn(class fs.FS) ([]string, error) {
	entries, err := fs.ReadDir(class, ".")
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	var adapters, builtIn []string
	for _, entry := range entries {
		if _, err := fs.Stat(class, entry.Name()+"/device"); err != nil {
			continue // a console or a pseudo-terminal
		}
		// Type 0 is a place for a port, with no chip behind it.
		if kind, err := fs.ReadFile(class, entry.Name()+"/type"); err != nil {
			adapters = append(adapters, "/dev/"+entry.Name())
		} else if strings.TrimSpace(string(kind)) != "0" {
			builtIn = append(builtIn, "/dev/"+entry.Name())
		}
	}
	return slices.Concat(adapters, builtIn), nil
}
