// Command xpscal calibrates the binding-energy scale of an X-ray photoelectron
// spectrometer by ASTM E2108 and ISO 15472.
package main

import (
	"os"

	"example.com/xpscal/ui/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
