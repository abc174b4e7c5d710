package cli_test

import (
	"fmt"

	"example.com/xpscal/ui/cli"
)

func ExampleMain() {
	status := cli.Main([]string{"--version"})
	fmt.Println("exit status", status)
	// Output:
	// xpscal 1.0.0
	// exit status 0
}
