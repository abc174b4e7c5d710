package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/hardware"
	"example.com/xpscal/ui/internal/inspect"
	"example.com/xpscal/ui/internal/measure"
	"example.com/xpscal/ui/internal/records"
	"example.com/xpscal/ui/internal/tools/compare"
	"example.com/xpscal/ui/internal/tools/epma"
	"example.com/xpscal/ui/internal/tools/fit"
	"example.com/xpscal/ui/internal/tools/quantify"
	"example.com/xpscal/ui/internal/watch"
)

type builder = func(*command.Env) *cobra.Command

// addCommands lists the commands in the order that a new user meets them.
func addCommands(root *cobra.Command, env *command.Env) {
	cobra.EnableCommandSorting = false
	group := func(title string, builders ...builder) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, build := range builders {
			cmd := build(env)
			cmd.GroupID = title
			root.AddCommand(cmd)
		}
	}
	group("Calibrating", measure.Demo, measure.Calibrate, measure.Check, measure.Drift, watch.Command)
	group("Records", records.Commands()...)
	group("Single spectra", inspect.Command, measure.Peak, measure.Survey)
	group("Instruments", hardware.FirstUse, hardware.Acquire, hardware.Gauge, hardware.Ports, hardware.Profiles, hardware.Serve)
	group("Tools", quantify.Command, quantify.NoiseCommand, fit.Command, epma.Command, compare.Command)

	root.InitDefaultCompletionCmd()
	if i := slices.IndexFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Name() == "completion" }); i >= 0 {
		completion := root.Commands()[i]
		completion.Short, completion.Example = "Print the script that completes commands in a shell", "  source <(xpscal completion bash)"
	}
	guardSecondSetup(root)
	completeFlags(root, env)
}
