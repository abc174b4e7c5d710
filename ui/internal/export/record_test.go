package export

import (
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

var keep = flag.String("keep", "", "`folder` in which to leave the sample record, to look at")

const (
	symbols    = "σ δ ε Δ φ ν ≤ ± − √"
	sampleHash = "9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08"
)

func sampled(count int, from, to float64, f func(float64) float64) (xs, ys []float64) {
	for i := range count {
		x := from + (to-from)*float64(i)/float64(count-1)
		xs, ys = append(xs, x), append(ys, f(x))
	}
	return xs, ys
}

func bell(x, centre, width float64) float64 {
	return math.Exp(-(x - centre) * (x - centre) / (width * width))
}

func sampleSpectra(random *rand.Rand) (gallery document.Gallery) {
	for i := range 25 {
		centre := []float64{83.96, 932.62, 368.21}[i%3]
		peak := func(x float64) float64 { return 2000 + 40000*bell(x, centre, 0.45) }
		x, y := sampled(41, centre-1, centre+1, func(x float64) float64 { return peak(x) + 400*random.NormFloat64() })
		fitX, fitY := sampled(30, centre-0.3, centre+0.3, peak)
		gallery = append(gallery, document.Figure{
			Caption: fmt.Sprintf("%d. %s", i+1, []string{"Au 4f7/2", "Cu 2p3/2", "Ag 3d5/2"}[i%3]),
			Chart: plot.Chart{
				X: plot.BindingEnergy(), Y: plot.Axis{Label: "counts"}, Marks: []plot.Mark{{X: centre, Label: fmt.Sprint(centre)}},
				Series: []plot.Series{{X: x, Y: y}, {Style: plot.Dotted, Tone: look.Accent, X: fitX, Y: fitY}},
			},
		})
	}
	return gallery
}

func sampleCharts(random *rand.Rand) []document.Block {
	survey := plot.Chart{X: plot.BindingEnergy(), Y: plot.Axis{Label: "counts per second"}, Marks: []plot.Mark{
		{X: 84, Label: "Au 4f"}, {X: 57, Label: "Au 5p"}, {X: 285, Label: "C 1s", Tone: look.Bad}, {X: 335, Label: "Au 4d5/2"}, {X: 353, Label: "Au 4d3/2"},
	}}
	x, y := sampled(2000, 0, 1200, func(x float64) float64 {
		return 2e4 + 30*x + 3e5*bell(x, 84, 1) + 9e4*bell(x, 335, 3) + 6e4*bell(x, 353, 3) + 900*random.NormFloat64()
	})
	survey.Series = []plot.Series{{X: x, Y: y}}
	control := plot.Chart{
		X: plot.Axis{Scale: plot.Date}, Y: plot.Axis{Label: "Δ, eV"}, Marks: []plot.Mark{{X: 1.79e9, Label: "corrected"}},
		Rules: []plot.Rule{
			{Y: 0.2, Label: "+δ", Tone: look.Bad}, {Y: -0.2, Label: "−δ", Tone: look.Bad},
			{Y: 0.14, Label: "warning", Dashed: true, Tone: look.Caution}, {Y: -0.14, Label: "warning", Dashed: true, Tone: look.Caution},
		},
	}
	for i, name := range []string{"Au 4f7/2", "Cu 2p3/2"} {
		x, y := sampled(14, 1.76e9, 1.807e9, func(x float64) float64 { return math.Mod(x-1.76e9, 3e7)*5e-9 - 0.08*float64(i) })
		_, err := sampled(14, 0, 1, func(float64) float64 { return 0.025 })
		control.Series = append(control.Series, plot.Series{Name: name, Style: plot.Points, Tone: look.Accent * look.Tone(i), X: x, Y: y, Err: err})
	}
	binX, binY := sampled(21, -0.1, 0.1, func(x float64) float64 { return math.Round(900 * bell(x, 0, 0.04)) })
	logX, logY := sampled(12, 1, 100, func(x float64) float64 { return 1e-9 * x * x * (1 + random.Float64()) })
	return []document.Block{
		document.Heading("Survey"), document.Figure{Caption: "Gold after sputtering", Chart: survey},
		document.Heading("Control chart"), document.Figure{Caption: "Offsets since the first calibration", Chart: control},
		document.Gallery{
			{Caption: "Simulated errors", Chart: plot.Chart{X: plot.Axis{Label: "error, eV"}, Series: []plot.Series{{Name: "trials", Style: plot.Bars, X: binX, Y: binY}}}},
			{Caption: "Pressure", Chart: plot.Chart{
				X: plot.Axis{Label: "minutes", Scale: plot.Log}, Y: plot.Axis{Label: "mbar", Scale: plot.Log}, Series: []plot.Series{{Style: plot.Points, X: logX, Y: logY}},
			}},
		},
	}
}

// sampleRecord has the size and the parts of a calibration record. Its figures are made up.
func sampleRecord() document.Document {
	random := rand.New(rand.NewPCG(1, 2))
	positions := document.Table{Header: []string{"Scan", "Line", "Measured", "Position, eV", "u, eV", "Used", "Remark"}}
	for i := range 45 {
		remark := strings.Repeat("The sample had moved, so the scan was repeated. ", max(i%20-17, 0)*2)
		positions.Rows = append(positions.Rows, []string{
			fmt.Sprint(i + 1), "Au 4f7/2", "2026-03-04 10:15", fmt.Sprintf("%.3f", 83.96+random.NormFloat64()/50), "0.004", []string{"✓ yes", "✗ no"}[i%20/19], remark,
		})
	}
	doc := document.Document{
		Title: "Calibration record", Subtitle: "Binding-energy scale · monochromatic Al Kα, 20 eV pass energy",
		Banner: "SIMULATED: not a measurement", Footer: "xpscal · log SHA-256 " + sampleHash,
	}
	doc.Add(
		document.Verdict{Tone: look.Good, Text: "In calibration: every line is within ±0.20 eV."},
		document.Verdict{Tone: look.Caution, Text: "Cu 2p3/2 is near the warning limit."},
		document.Verdict{Tone: look.Bad, Text: strings.Repeat("The scale is not linear, since |ε2| > δ/4. ", 4)},
		document.Heading("Setup"),
		document.Facts{{Label: "Operator", Value: "Night shift, Łódź 東京"}, {Label: "Symbols", Value: symbols + " χ² s⁻¹ µ ° Å"}, {Label: "Log", Value: sampleHash}},
		document.Heading("Method"), document.Paragraph(strings.Repeat("Each position is the top of a parabola fitted to the peak. ", 6)),
		document.Bullets{"Both foils were sputtered.", strings.Repeat("Seven pairs were measured in turn. ", 5)}, document.Note("Uncertainties are at 95 %."),
		document.Table{Header: []string{"Quantity", "eV"}, Rows: [][]string{{"σR", "0.020"}, {"ε2", "−0.011"}}},
		document.Heading("Positions"), positions, document.Heading("Spectra"), sampleSpectra(random),
	)
	doc.Add(sampleCharts(random)...)
	doc.Add(document.Heading("Approval"), document.Signatures{"Operator", "Reviewed by"})
	return doc
}

func TestSampleRecordIsCreatedInEachFormat(t *testing.T) {
	folder := *keep
	if folder == "" {
		folder = t.TempDir()
	}
	for _, name := range []string{"record.pdf", "record.html", "record.txt"} {
		if err := Create(filepath.Join(folder, name), sampleRecord()); err != nil {
			t.Error(err)
		}
	}
}

func BenchmarkWriteRecord(b *testing.B) {
	doc := sampleRecord()
	for _, format := range []Format{PDF, HTML, Text} {
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := Write(io.Discard, format, doc); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
