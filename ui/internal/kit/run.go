package kit

import (
	"cmp"
	"context"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/look"
	_ "example.com/xpscal/ui/internal/noquery" // no colour query at start-up
)

// Run shows a screen until the last one closes, Ctrl-C is pressed or ctx ends.
// It closes every screen that is still open before it returns, even when the
// terminal has stopped reading.
func Run(ctx context.Context, l look.Look, first Screen) error {
	model := &stack{look: l, screens: []Screen{first}}
	output := newSpool(os.Stdout)
	// 120 frames a second keeps a key's echo under 16 ms. Only changed lines are sent.
	program := tea.NewProgram(model, tea.WithOutput(output), tea.WithAltScreen(), tea.WithoutSignalHandler(), tea.WithFPS(120))
	// Not tea.WithContext, which closes the keyboard's reader while it is still reading.
	defer context.AfterFunc(ctx, program.Quit)()
	go output.drain(func() { program.Send(tea.ClearScreen()) })
	_, err := program.Run()
	model.close(len(model.screens))
	output.finish(300 * time.Millisecond)
	return cmp.Or(ctx.Err(), err)
}
