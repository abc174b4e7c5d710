package guide

import (
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/kit"
)

// headed names the line of each position in cells that were copied without their
// headings. It leaves any other text as it is, for the reader of tables.
func headed(pasted string, source calc.Source, lines []calc.Line) string {
	rows := []string{"line\tbe"}
	for cell := range strings.FieldsSeq(pasted) {
		position, err := (&kit.Field{Value: cell}).Number()
		fitting := slices.IndexFunc(lines, func(line calc.Line) bool {
			return calc.CheckPosition(source, line, position) == nil
		})
		if err != nil || fitting < 0 {
			return pasted
		}
		rows = append(rows, lines[fitting].Name()+"\t"+cell)
	}
	return strings.Join(rows, "\n") + "\n"
}
