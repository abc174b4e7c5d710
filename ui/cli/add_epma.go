package cli

import "example.com/xpscal/ui/internal/tools/epma"

func init() { commands = append(commands, epma.Command) }
