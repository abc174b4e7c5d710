package hardware

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Ports is xpscal ports.
func Ports(env *command.Env) *cobra.Command {
	return &cobra.Command{
		Use:   "ports",
		Short: "List this computer's serial ports",
		Long: `List the serial ports, for a rig or a gauge. To tell which is which, run it with
and without the USB cable. No port is opened.`,
		Example: "  xpscal ports",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			ports, err := connect.Ports()
			if err != nil {
				return err
			}
			if len(ports) == 0 {
				env.Notice("no serial port was found")
			}
			var text strings.Builder
			for _, port := range ports {
				text.WriteString(env.Look.Text(port) + "\n")
			}
			return emitText(env, struct {
				Ports []string `json:"ports"`
			}{append([]string{}, ports...)}, text.String())
		},
	}
}

// Profiles is xpscal profiles.
func Profiles(env *command.Env) *cobra.Command {
	var check string
	cmd := &cobra.Command{
		Use:   "profiles [NAME]",
		Short: "List or print the rig profiles that come with xpscal, or check your own",
		Long: `A rig profile tells xpscal how to drive a voltage source and a pulse counter.
Without NAME, list those that come with the program. With NAME, print that one,
to be saved and edited. --check reads a profile and reports its mistakes by line,
without touching any hardware.`,
		Example: `  xpscal profiles
  xpscal profiles keithley2400-sr400 > my-rig.toml
  xpscal profiles --check my-rig.toml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: connect.Profiles(),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch checking := cmd.Flags().Changed("check"); {
			case checking && len(args) > 0:
				return fmt.Errorf("give --check or the name %s, not both", args[0])
			case checking:
				return checkProfile(env, check)
			case len(args) > 0:
				return printProfile(env, args[0])
			}
			return emitText(env, struct {
				Profiles []string `json:"profiles"`
			}{connect.Profiles()}, strings.Join(connect.Profiles(), "\n")+"\n")
		},
	}
	cmd.Flags().StringVar(&check, "check", "", "check this profile `file`")
	return cmd
}

func printProfile(env *command.Env, name string) error {
	text, err := connect.ProfileText(name)
	if err != nil {
		if strings.HasSuffix(name, ".toml") {
			return fmt.Errorf("%w. To check a file of your own, use --check", err)
		}
		return err
	}
	return emitText(env, struct {
		Text string `json:"text"`
	}{text}, text)
}

func checkProfile(env *command.Env, path string) error {
	profile, err := connect.ReadProfile(path)
	if err != nil {
		return err
	}
	facts := document.Facts{
		{Label: "Kinetic energy", Value: fmt.Sprintf("%g to %g eV", profile.LowestKE, profile.HighestKE)},
		{Label: "Finest step", Value: fmt.Sprintf("%g eV", profile.FinestStep)},
	}
	for _, port := range profile.Ports {
		facts = append(facts, document.Fact{Label: "Port " + port.Name, Value: cmp.Or(port.Address, "no address yet")})
	}
	return command.Emit(env, profile, document.Document{
		Title: profile.Name, Blocks: []document.Block{facts, document.Verdict{Tone: look.Good, Text: "No mistakes found. No hardware was tried."}},
	})
}
