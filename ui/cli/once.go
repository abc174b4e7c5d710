package cli

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/xpscal/ui/internal/setupflags"
)

// mustNotDrop lists the commands after which a dropped setup would keep a false state.
// The others take the last --setup, as scripts written for the first release may expect.
var mustNotDrop = []string{"repair", "withdraw", "accept", "lost"}

// once is a flag whose second value never replaces the first in silence.
type once struct {
	pflag.Value
	cmd   *cobra.Command
	isSet bool
}

func (o *once) Set(text string) error {
	if o.isSet && text != o.String() {
		if slices.Contains(mustNotDrop, o.cmd.Name()) {
			return setupflags.ErrSecondSetup
		}
		o.cmd.PrintErrf("xpscal: this command takes one --setup, so %q is left out.\n", o.String())
	}
	o.isSet = true
	return o.Value.Set(text)
}

// guardSecondSetup is for every command that does not know what to do with several.
func guardSecondSetup(cmd *cobra.Command) {
	if flag := cmd.Flags().Lookup("setup"); flag != nil && !setupflags.IsRepeatable(flag.Value) {
		flag.Value = &once{Value: flag.Value, cmd: cmd}
	}
	for _, child := range cmd.Commands() {
		guardSecondSetup(child)
	}
}
