package kit

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/term"
	"github.com/muesli/cancelreader"

	"example.com/xpscal/ui/internal/look"
	_ "example.com/xpscal/ui/internal/noquery" // no colour query at start-up
)

// framesPerSecond keeps a key's echo under 16 ms. Only changed lines are sent.
const framesPerSecond = 120

// Run shows a screen until the last one closes, Ctrl-C is pressed or ctx ends.
// It closes every screen that is still open before it returns, even when the
// terminal has stopped reading.
func Run(ctx context.Context, l look.Look, first Screen) error {
	input, release, err := openKeyboard()
	if err != nil {
		return fmt.Errorf("cannot read the keyboard: %w", err)
	}
	defer release()
	output := newSpool(os.Stdout)
	model := &stack{look: l, screens: []Screen{first}, signals: signals{terminal: output}}
	program := tea.NewProgram(model,
		tea.WithInput(input), tea.WithOutput(output),
		tea.WithAltScreen(), tea.WithoutSignalHandler(), tea.WithFPS(framesPerSecond))
	// Not tea.WithContext, which closes the keyboard's reader while it is still reading.
	defer context.AfterFunc(ctx, program.Quit)()
	go output.drain(func() { program.Send(tea.ClearScreen()) })
	_, err = program.Run()
	model.close(len(model.screens))
	model.signals.restoreTitle()
	output.finish(300 * time.Millisecond)
	return cmp.Or(ctx.Err(), err)
}

// openKeyboard puts the terminal into raw mode until release is called.
func openKeyboard() (input io.Reader, release func(), err error) {
	// A Windows console sends whole key events, which Bubble Tea reads itself.
	if runtime.GOOS == "windows" {
		return os.Stdin, func() {}, nil
	}
	reader, err := cancelreader.NewReader(os.Stdin)
	if err != nil {
		return nil, nil, err
	}
	mode, err := term.MakeRaw(os.Stdin.Fd())
	if err != nil {
		return nil, nil, err
	}
	done := make(chan struct{})
	release = func() {
		close(done)
		reader.Cancel()
		// A terminal that has gone has no mode to put back.
		_ = term.Restore(os.Stdin.Fd(), mode)
	}
	return newKeyboard(reader, done), release, nil
}
