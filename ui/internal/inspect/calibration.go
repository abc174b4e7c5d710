package inspect

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/ui/internal/document"
)

// makersCalibration shows what the instrument's own software last found. It gives no verdict.
func makersCalibration(own *formats.MakersCalibration) []document.Block {
	if own == nil {
		return nil
	}
	facts := document.Facts{{Label: "Date", Value: "not readable in " + own.Text}}
	if !own.Date.IsZero() {
		facts[0].Value = own.Date.Format("2006-01-02 15:04") + ", by the instrument's clock"
	}
	if own.Model != "" {
		facts = append(facts, document.Fact{Label: "Instrument", Value: own.Model + " " + own.SerialNumber})
	}
	for _, line := range []calc.Line{calc.Au4f7, calc.Ag3d5, calc.CuLVV, calc.Cu2p3} {
		if position, ok := own.Positions[line]; ok {
			facts = append(facts, document.Fact{Label: line.Name(), Value: fmt.Sprintf("%.3f eV", position)})
		}
	}
	return []document.Block{
		document.Heading("The maker's own last calibration"),
		facts,
		document.Note("The instrument's software found these positions. The file does not say at which pass energy, " +
			"or whether the scale was adjusted afterwards. xpscal history import takes the file."),
	}
}
