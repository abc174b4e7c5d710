package measure

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/look"
)

type peakResult struct {
	Origin string      `json:"origin"`
	Line   calc.Line   `json:"line"`
	Method peak.Method `json:"method"`
	// Offset is null for a line that has no reference energy.
	Offset *float64 `json:"offset"`
	peak.Position
	Suspicions []peak.Deviation `json:"suspicions"`
}

type peakFlags struct {
	files                input.Flags
	source, line, method string
	smooth               bool
}

// Peak is the peak command.
func Peak(env *command.Env) *cobra.Command {
	var f peakFlags
	cmd := &cobra.Command{
		Use:   "peak FILE[#N]...",
		Short: "Locate reference lines in spectra",
		Long: `Give the position of each reference line by 8.8.1, with its standard uncertainty
from noise, and any condition of the standard that the scan misses. A peak whose
shape suggests oxide, charging or a burst of counts is pointed out. The line is
recognised from the energies unless --line names it. Nothing is stored.`,
		Example: `  xpscal peak gold.vms --source mono-al
  xpscal peak foils.vms#12 --source al --line culvv --method chords --smooth`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, refs []string) error { return f.run(env, refs) },
	}
	addSource(cmd, &f.source)
	cmd.Flags().StringVar(&f.line, "line", "", "the `line` to locate: au4f7, ag3d5, culvv or cu2p3")
	cmd.Flags().StringVar(&f.method, "method", string(peak.Parabola), "parabola, lineshape or chords")
	cmd.Flags().BoolVar(&f.smooth, "smooth", false, "smooth before drawing chords")
	f.files.AddSpectra(cmd)
	return cmd
}

func addSource(cmd *cobra.Command, source *string) {
	cmd.Flags().StringVar(source, "source", "", "X-ray `source`: mono-al, al or mg")
	_ = cmd.MarkFlagRequired("source") // fails only for a flag that does not exist
}

func (f *peakFlags) run(env *command.Env, refs []string) error {
	source, sourceErr := calc.ParseSource(f.source)
	method, methodErr := peak.ParseMethod(f.method)
	var line calc.Line
	var lineErr error
	if f.line != "" {
		line, lineErr = calc.ParseLine(f.line)
	}
	if err := cmp.Or(sourceErr, methodErr, lineErr); err != nil {
		return err
	}
	items, notices, err := sessions.ReadPeaks(refs, source, line, f.files.Spectra())
	if err != nil {
		return err
	}
	var doc document.Document
	var peaks []peakResult
	for _, item := range items {
		scan, err := item.Read(sessions.Setup{Source: source, Method: method, Smooth: f.smooth})
		if err != nil {
			return err
		}
		found := peakResult{Origin: item.Origin, Line: item.Line, Method: method, Position: *scan.Position}
		found.Deviations = append([]peak.Deviation{}, scan.Deviations()...)
		found.Curve = calc.Trace{} // in a terminal it only blurs the fitted channels
		request := peak.Request{Source: source, Line: item.Line, Method: method, Smooth: f.smooth}
		found.Suspicions = append([]peak.Deviation{}, peak.Suspicions(item.Spectrum.Trace(), request, found.Position)...)
		if reference, ok := source.Reference(item.Line); ok {
			found.Offset = new(found.BE - reference)
		}
		peaks = append(peaks, found)
		doc.Add(found.blocks(*item.Spectrum, len(items) <= 3)...)
	}
	for _, notice := range notices {
		env.Notice(notice)
	}
	return command.Emit(env, struct {
		Peaks []peakResult `json:"peaks"`
	}{peaks}, doc)
}

func (p peakResult) blocks(spectrum instrument.Spectrum, plotted bool) []document.Block {
	facts := document.Facts{
		{
			Label: "Position",
			Value: fmt.Sprintf("%.4f eV, standard uncertainty %.4f eV from noise, by %s", p.BE, p.U, p.Method),
		},
	}
	if p.Offset != nil {
		facts = append(facts, document.Fact{Label: "Offset", Value: describe.Signed(*p.Offset) + " eV from the reference"})
	}
	for _, deviation := range p.Deviations {
		facts = append(facts, document.Fact{Label: "Deviation", Value: describe.Deviation(deviation)})
	}
	blocks := []document.Block{document.Heading(p.Line.Name() + " in " + p.Origin), facts}
	for _, suspicion := range p.Suspicions {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: describe.Deviation(suspicion)})
	}
	if lookalike := peak.Lookalike(p.Line); lookalike != "" && plotted && len(p.Suspicions) == 0 {
		blocks = append(blocks, document.Note(lookalike))
	}
	if plotted {
		blocks = append(blocks, document.Figure{Chart: describe.PeakChart(spectrum, p.Position)})
	}
	return blocks
}

type surveyFlags struct {
	files         input.Flags
	source, metal string
	end           bool
}

// Survey is the survey command.
func Survey(env *command.Env) *cobra.Command {
	var f surveyFlags
	cmd := &cobra.Command{
		Use:   "survey FILE[#N]",
		Short: "Judge whether a foil is clean",
		Long: `Confirm that a survey shows the metal named, and hold the heights of C 1s and
O 1s against 2 % of its strongest peak (8.3.1). A peak of any other element
makes the foil dirty from 3 %, and is named. Nothing is stored.

Exit status 1 means that the foil is dirty, or the survey too noisy to tell.`,
		Example: "  xpscal survey gold-survey.vms --source mono-al --metal au",
		Args:    cobra.ExactArgs(1),
		RunE:    func(_ *cobra.Command, refs []string) error { return f.run(env, refs[0]) },
	}
	addSource(cmd, &f.source)
	cmd.Flags().StringVar(&f.metal, "metal", "", "the `foil`: au, ag or cu")
	_ = cmd.MarkFlagRequired("metal")
	cmd.Flags().BoolVar(&f.end, "end", false, "use the limit of 3 % for the end of the measurements")
	f.files.AddSpectra(cmd)
	return cmd
}

func (f *surveyFlags) run(env *command.Env, ref string) error {
	source, sourceErr := calc.ParseSource(f.source)
	metal, metalErr := calc.ParseMetal(f.metal)
	if err := cmp.Or(sourceErr, metalErr); err != nil {
		return err
	}
	options, stage := f.files.Spectra(), peak.Start
	if options.FallbackPhotonEnergy = source.PhotonEnergy(); f.end {
		stage = peak.End
	}
	spectrum, err := formats.LoadOne(ref, options)
	if err != nil {
		return err
	}
	found, err := peak.Inspect(spectrum.Trace(), source, metal, stage)
	if err != nil {
		return fmt.Errorf("%s: %w", spectrum.Origin, err)
	}
	mismatches := formats.Mismatches(spectrum, instrument.Settings{Source: source})
	for _, warning := range append(mismatches, spectrum.Warnings...) {
		env.Notice(spectrum.Origin + ": " + warning)
	}
	doc := document.Document{Title: "Survey of " + metal.Name() + " in " + spectrum.Origin}
	doc.Add(describe.Cleanliness(metal.Name(), found), document.Figure{Chart: describe.SurveyChart(spectrum, found)})
	if detection := describe.Detection(spectrum, found); detection != "" {
		doc.Add(document.Note(detection))
	}
	result := surveyResult{Metal: metal, Clean: found.Verdict == peak.Clean, Cleanliness: found}
	return cmp.Or(command.Emit(env, result, doc), command.Judge(result.Clean))
}
