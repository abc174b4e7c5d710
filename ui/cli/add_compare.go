package cli

import "example.com/xpscal/ui/internal/tools/compare"

func init() { commands = append(commands, compare.Command) }
