package hardware

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/ui/internal/command"
)

// Gauge is xpscal gauge.
func Gauge(env *command.Env) *cobra.Command {
	return &cobra.Command{
		Use:   "gauge SPEC",
		Short: "Read the pressure from a vacuum gauge controller",
		Long: `Read one pressure. SPEC is KIND:PORT[,key=value...], where KIND is one of

  tpg     Pfeiffer TPG 26x and 36x     channel=1
  vgc     Inficon VGC40x and 50x       channel=1
  xgs     Agilent XGS-600              channel=I1, address=00
  gp307   Granville-Phillips 307       unit= (needed), channel=IG1
  gp350   Granville-Phillips 350       unit= (needed), module=rs232 or digital

All take baud, framing (such as 8N1) and timeout in seconds. Without baud and framing,
the settings that the kind is known to have are tried. Only queries are sent.
A gauge that is off or out of range gives that status and no number.`,
		Example: `  xpscal gauge tpg:/dev/ttyUSB0
  xpscal gauge gp350:COM3,unit=torr --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			found, err := gauge.Find(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if found.Spec != args[0] {
				env.Notice(fmt.Sprintf("the gauge answered at %s; to go straight to that, use %s", found.Line, found.Spec))
			}
			reading := found.Reading
			text := reading.String()
			if reading.Pascal != nil {
				text += fmt.Sprintf(" (%.2e Pa)", *reading.Pascal)
			}
			return emitText(env, reading, text+"\n")
		},
	}
}
