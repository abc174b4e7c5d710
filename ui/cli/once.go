package cli

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/xpscal/ui/internal/setupflags"
)

// once is a flag that refuses a second value, which would replace the first in silence.
type once struct {
	pflag.Value
	isSet bool
}

func (o *once) Set(text string) error {
	if o.isSet && text != o.String() {
		return errors.New("this command takes one --setup; run it once for each")
	}
	o.isSet = true
	return o.Value.Set(text)
}

// refuseSecondSetup is for every command that does not know what to do with several.
func refuseSecondSetup(cmd *cobra.Command) {
	if flag := cmd.Flags().Lookup("setup"); flag != nil && !setupflags.IsRepeatable(flag.Value) {
		flag.Value = &once{Value: flag.Value}
	}
	for _, child := range cmd.Commands() {
		refuseSecondSetup(child)
	}
}
