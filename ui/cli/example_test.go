package cli_test

import (
	"fmt"

	"example.com/xpscal/ui/cli"
)

// Bad input is explained on standard error, and gives the exit status 2.
func ExampleMain() {
	status := cli.Main([]string{"status", "--no-such-flag"})
	fmt.Println("exit status", status)
	// Output: exit status 2
}
