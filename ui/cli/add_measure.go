package cli

import "example.com/xpscal/ui/internal/measure"

func init() {
	commands = append(commands, measure.Demo, measure.Calibrate, measure.Check, measure.Drift, measure.Peak, measure.Survey)
}
