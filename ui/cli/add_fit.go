package cli

import (
	"example.com/xpscal/ui/internal/tools/fit"
	"example.com/xpscal/ui/internal/tools/quantify"
)

func init() { commands = append(commands, quantify.Command, quantify.NoiseCommand, fit.Command) }
