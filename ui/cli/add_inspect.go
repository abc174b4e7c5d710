package cli

import "example.com/xpscal/ui/internal/inspect"

func init() { commands = append(commands, inspect.Command) }
