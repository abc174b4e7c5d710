package cli

import "example.com/xpscal/ui/internal/records"

func init() { commands = append(commands, records.Commands()...) }
