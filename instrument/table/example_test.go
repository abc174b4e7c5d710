package table_test

import (
	"fmt"

	"example.com/xpscal/instrument/table"
)

// The title, the semicolons and the decimal commas need no options.
func ExampleParse() {
	const sheet = "Monthly check\nLine;Position\nAu;83,98\nCu;932,65\n"
	read, err := table.Parse("check.csv", []byte(sheet), table.Options{}, table.Columns([]string{"position"}))
	if err != nil {
		panic(err)
	}
	column, _ := read.Header.Find("position")
	for _, row := range read.Rows {
		position, err := row.Number(column)
		if err != nil {
			panic(err)
		}
		fmt.Printf("line %d: %g\n", row.Line, position)
	}
	// Output:
	// line 3: 83.98
	// line 4: 932.65
}
