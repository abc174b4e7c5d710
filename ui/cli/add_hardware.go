package cli

import "example.com/xpscal/ui/internal/hardware"

func init() {
	commands = append(commands, hardware.Acquire, hardware.Gauge, hardware.Ports, hardware.Profiles, hardware.Serve)
}
