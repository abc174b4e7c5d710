package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/charmbracelet/x/term"
	"github.com/muesli/termenv"

	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/look"
)

const pipeWidth = 100

func detectLook() look.Look {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	// A Windows console takes Unicode whatever the locale.
	unicode := runtime.GOOS == "windows" || strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
	color := term.IsTerminal(os.Stdout.Fd()) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	if color {
		// An older Windows console shows escape codes as text until asked not to.
		_, err := termenv.EnableVirtualTerminalProcessing(termenv.DefaultOutput())
		color = err == nil
	}
	// These have no window, and some would print the title's codes as text.
	windowless := slices.Contains([]string{"dumb", "linux", "vt100", "vt102", "vt220"}, os.Getenv("TERM"))
	return look.Look{ASCII: !unicode, Color: color, NoBell: os.Getenv("XPSCAL_NO_BELL") != "", NoTitle: windowless}
}

func detectWidth() int {
	if width, _, err := term.GetSize(os.Stdout.Fd()); err == nil && width >= 40 {
		return width - 1
	}
	return pipeWidth
}

func findDataDir(env *command.Env) (err error) {
	env.DataDir = cmp.Or(env.DataDir, os.Getenv("XPSCAL_DATA"))
	env.DataNamed = env.DataDir != ""
	if !env.DataNamed {
		env.DataDir, err = defaultDataDir()
	}
	return err
}

func defaultDataDir() (string, error) {
	var base string
	var err error
	switch {
	case runtime.GOOS == "windows" || runtime.GOOS == "darwin":
		base, err = os.UserConfigDir()
	case os.Getenv("XDG_DATA_HOME") != "":
		base = os.Getenv("XDG_DATA_HOME")
	default:
		base, err = os.UserHomeDir()
		base = filepath.Join(base, ".local", "share")
	}
	if err != nil {
		return "", fmt.Errorf("no folder for logs (%w): give --data or set XPSCAL_DATA", err)
	}
	return filepath.Join(base, "xpscal"), nil
}
