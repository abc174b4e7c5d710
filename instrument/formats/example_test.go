package formats_test

import (
	"fmt"

	"example.com/xpscal/instrument/formats"
)

func ExampleParse() {
	const export = `Binding energy (eV),Counts
84.4,210
84.3,480
84.2,1100
84.1,1900
84.0,2300
83.9,1850
83.8,1050
83.7,460
83.6,190
83.5,120
`
	file, err := formats.Parse("gold.csv", []byte(export), formats.Options{})
	if err != nil {
		panic(err)
	}
	region := file.Regions[0]
	fmt.Printf("%s: %d channels from %g eV\n", file.Format, len(region.BE), region.BE[0])
	// Output: plain columns: 10 channels from 84.4 eV
}
