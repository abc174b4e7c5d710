//go:build unix

package e2e

import (
	"bytes"
	bin "encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// madeScan is made-up counts, taken with 1486.6 eV, a pass energy of 20 eV and 2 s a channel.
type madeScan struct {
	first, step float64
	counts      []float64
}

func makeScan(first, step float64, points int, width float64, peaks ...float64) madeScan {
	scan, random := madeScan{first: first, step: step}, rand.New(rand.NewPCG(1, 2))
	for i := range points {
		mean := 2000.0
		for n, centre := range peaks {
			mean += 900000 / float64(n+1) * math.Exp(-math.Pow((first-float64(i)*step-centre)/width, 2))
		}
		scan.counts = append(scan.counts, math.Round(mean+math.Sqrt(mean)*random.NormFloat64()))
	}
	return scan
}

// rows prints each channel. The format picks from 1 BE, 2 KE, 3 counts, 4 rate and 5 index.
func (s madeScan) rows(format string) string {
	var text strings.Builder
	for i, count := range s.counts {
		be := s.first - float64(i)*s.step
		fmt.Fprintf(&text, format+"\n", be, 1486.6-be, count, count/2, i)
	}
	return text.String()
}

func (s madeScan) phi() string {
	header := make([]byte, 112)
	for at, word := range map[int]int{4: 1, 36: len(s.counts), 92: 8 * len(s.counts), 96: len(header)} {
		bin.LittleEndian.PutUint32(header[at:], uint32(word))
	}
	copy(header[72:], "c/s")
	copy(header[88:], "f8")
	for _, count := range s.counts {
		header = bin.LittleEndian.AppendUint64(header, math.Float64bits(count/2))
	}
	return fmt.Sprintf("SOFH\nXraySource: Al 1486.6 mono\nSpectralRegDef: 1 1 scan 79 %d %g %g 0 0 0 2 20 AREA\nEOFH\n%s", len(s.counts), -s.step, s.first, header)
}

func (s madeScan) workbook(tb testing.TB) string {
	book, rows := excelize.NewFile(), [][]any{{"Binding Energy (E)"}, {"eV", nil, "Counts / s"}}
	for i, count := range s.counts {
		rows = append(rows, []any{s.first - float64(i)*s.step, nil, count / 2})
	}
	for i, row := range rows {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+15), &row); err != nil {
			tb.Fatal(err)
		}
	}
	var data bytes.Buffer
	if err := book.Write(&data); err != nil {
		tb.Fatal(err)
	}
	return data.String()
}

// exports is the scan as each maker's software would save it.
func (s madeScan) exports(tb testing.TB) map[string]string {
	points, start := len(s.counts), 1486.6-s.first
	return map[string]string{
		"VAMAS": strings.ReplaceAll(fmt.Sprintf("VAMAS Surface Chemical Analysis Standard Data Transfer Format 1988 May 4|||||0|NORM|REGULAR|1|0|0|0|0|0|1|"+
			"scan|foil|0|0|0|0|0|0|0|0|XPS|Al|1486.6|0|0|0|0|0|FAT|20|1|4.5|0|0|0|0|0|||-1|kinetic energy|eV|%f|%g|1|counts|d|pulse counting|1|2|0|0|0|0|0|%d|0|0|",
			start, s.step, points), "|", "\n") + s.rows("%.0[3]f") + "end of experiment\n",
		"SPECS .xy": "# Created by: SpecsLab2\n# Kinetic Energy Axis: yes\n# Region: scan\n# Number of Scans: 2\n# Dwell Time: 1\n# Excitation Energy: 1486.6\n" +
			"# Pass Energy: 20\n# ColumnLabels: energy counts/s\n" + s.rows("%[2]f %[4]f"),
		"Scienta SES text": fmt.Sprintf("[Info]\nNumber of Regions=0001\n[Region 1]\nDimension 1 name=Binding Energy [eV]\nDimension 1 size=%d\n"+
			"[Info 1]\nPass Energy=20\nExcitation Energy=1486.6\nDetectorMode=Pulse Counting\n[Data 1]\n", points) + s.rows("%[1]E %[3]E"),
		"Avantage .avg": fmt.Sprintf("$FORMAT=4\nDS_SOPROPID_ENERGY : VT_R4 = 1486.6\nDS_ANPROPID_PASS : VT_R4 = 20\nDS_GEPROPID_VALUE_LABEL : VT_BSTR = 'Counts'\n"+
			"$SPACEAXES=1\n0= %f, %g, %d, ENERGY, LINEAR, 'E', 'eV', 'Energy'\n$DATA=*\n", start, s.step, points) + s.rows("LIST@ %[5]d= %[3]f"),
		"CasaXPS text":   "Cycle 0:foil:scan\n\tCharacteristic Energy eV\t1486.6\tAcquisition Time s\t2\nK.E.\tCounts\t\tB.E.\tCPS\n" + s.rows("%[2]e\t%[3]e\t\t%[1]e\t%[4]e"),
		"Kratos ASCII":   "Kinetic Energy(eV)\tBinding Energy(eV)\tIntensity(Counts)\tIntensity(Counts/sec)\n" + s.rows("%[2]f\t%[1]f\t%.0[3]f\t%[4]f"),
		"plain columns":  "Binding Energy (eV),Counts\n" + s.rows("%.2[1]f,%.0[3]f"),
		"PHI .spe":       s.phi(),
		"Avantage .xlsx": s.workbook(tb),
	}
}

var (
	madeGold   = makeScan(86.5, 0.05, 101, 0.5, 84.06)
	madeCopper = makeScan(936, 0.05, 141, 0.6, 932.73)
	madeSurvey = makeScan(1200, 1, 1201, 1, 84, 87.7, 335, 353, 546, 643)
)

const checkOfMadeScans = "check --setup A --delta 0.3 --sigma-r 0.01 --epsilon 0.01 --date 2026-03-04 gold copper "

func TestEveryCommandTakesEveryFormat(t *testing.T) {
	t.Parallel()
	copper, survey := madeCopper.exports(t), madeSurvey.exports(t)
	for format, gold := range madeGold.exports(t) {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			l.write("gold", gold)
			l.write("copper", copper[format])
			l.write("survey", survey[format])
			run := func(command string) outcome { return l.run(0, strings.Fields(command)...) }
			type peaks struct{ Peaks []struct{ BE float64 } }

			run("inspect gold").says(format)
			near(t, "peak", decode[peaks](run("peak gold --source mono-al --json")).Peaks[0].BE, 84.06, 0.003)
			near(t, "fit", decode[peaks](run("fit gold#1 --peak 84 --shape gaussian --background constant --trials 100 --json")).Peaks[0].BE, 84.06, 0.003)
			run("survey survey --source mono-al --metal au")
			run("quantify gold --region Au:82:86 --trials 100")
			checked := decode[struct{ Offsets map[string]float64 }](run(checkOfMadeScans + "--source mono-al --correct post --json"))
			near(t, "offset of copper", checked.Offsets["cu2p3"], 932.73-932.62, 0.003)
			run("correct gold --date 2026-03-05 --out corrected.vms")
			near(t, "corrected", decode[peaks](run("peak corrected.vms --source mono-al --json")).Peaks[0].BE, 83.96, 0.003)
		})
	}
}

func TestACheckWarnsOfFilesTakenWithOtherSettings(t *testing.T) {
	t.Parallel()
	copper, gold := madeCopper.exports(t), madeGold.exports(t)
	for _, format := range []string{"VAMAS", "SPECS .xy", "Scienta SES text", "Avantage .avg", "PHI .spe"} {
		l := newLab(t)
		l.write("gold", gold[format])
		l.write("copper", copper[format])
		l.run(0, strings.Fields(checkOfMadeScans+"--source mg --pass-energy 50 --correct post")...).
			says("pass energy is 20 eV, but the setup's is 50 eV", "photon energy is 1486.6 eV, but the source is Mg")
	}
}

func TestRatesWithNoDwellLeaveTheCountsUnchecked(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("gold", madeGold.workbook(t))
	l.run(0, "peak", "gold", "--source", "al").says("unchecked")
	if got := l.run(0, "peak", "gold", "--source", "al", "--seconds-per-channel", "2"); holds(got.stdout, "unchecked") {
		t.Error(got.stdout)
	}
}
