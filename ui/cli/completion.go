package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/ui/internal/command"
)

// completeFlags offers the values of the flags that many commands share.
func completeFlags(cmd *cobra.Command, env *command.Env) {
	offers := map[string]cobra.CompletionFunc{
		"setup":      setupNames(env),
		"source":     words(calc.Sources()...),
		"method":     words(peak.Methods()...),
		"metal":      words(calc.Gold, calc.Silver, calc.Copper),
		"middle":     words(calc.Ag3d5, calc.CuLVV),
		"correct":    words(calc.Post, calc.WorkFunction, calc.Element+":284.8"),
		"instrument": specKinds(),
	}
	// To the microprobe tool, --line is an X-ray line.
	if cmd.Flags().Lookup("source") != nil {
		offers["line"] = words(calc.Lines()...)
	}
	for flag, offer := range offers {
		// It fails only for a flag that the command does not have.
		_ = cmd.RegisterFlagCompletionFunc(flag, offer)
	}
	for _, child := range cmd.Commands() {
		completeFlags(child, env)
	}
}

// specKinds offers each kind of spec, with a colon where a target must follow.
func specKinds() cobra.CompletionFunc {
	var kinds []string
	for _, driver := range connect.Drivers() {
		if len(driver.Questions) > 0 {
			driver.Kind += ":"
		}
		kinds = append(kinds, driver.Kind)
	}
	return cobra.FixedCompletions(kinds, cobra.ShellCompDirectiveNoSpace|cobra.ShellCompDirectiveNoFileComp)
}

func words[Word ~string](values ...Word) cobra.CompletionFunc {
	var all []string
	for _, value := range values {
		all = append(all, string(value))
	}
	return cobra.FixedCompletions(all, cobra.ShellCompDirectiveNoFileComp)
}

func setupNames(env *command.Env) cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		// A folder that cannot be read has nothing to offer.
		if findDataDir(env) == nil {
			histories, _ := env.Store().Histories()
			for _, history := range histories {
				names = append(names, history.Name())
			}
		}
		slices.Sort(names)
		return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
	}
}
