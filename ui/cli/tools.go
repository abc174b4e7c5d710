package cli

import (
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/tools/compare"
	"example.com/xpscal/ui/internal/tools/epma"
	"example.com/xpscal/ui/internal/tools/fit"
	"example.com/xpscal/ui/internal/tools/quantify"
)

// tools are the entries of the home screen's Tools menu.
func tools(env *command.Env) []kit.Item {
	item := func(label, detail string, screen func(*command.Env) kit.Screen) kit.Item {
		return kit.Item{Label: label, Detail: detail, Do: func() kit.Next { return kit.Push(screen(env)) }}
	}
	return []kit.Item{
		item("Quantify regions", "areas, atomic per cent, detection limit, noise", quantify.Screen),
		item("Fit peaks", "positions, widths and areas, with uncertainties", fit.Screen),
		item("Microprobe analysis", "k-ratios and compositions by XPP, with a budget", epma.Screen),
		item("Compare laboratories", "gauges, values or binding energies: d, U and En", compare.Screen),
	}
}
