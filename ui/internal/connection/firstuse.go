package connection

import (
	"context"
	"io"
	"path/filepath"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/firstuse"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const (
	firstUseTitle = "First-use test"
	firstUseHint  = "It scans gold for up to two minutes, to check that xpscal reads this instrument correctly."
)

func (s *screen) offerFirstUse(spec string) kit.Next {
	request := firstuse.Request{Spec: spec, Settings: s.settings}
	var menu *kit.Menu
	pickExport := func() kit.Next {
		return kit.Push(input.PickFile("Export of Au 4f", ".", func(ref string, file formats.Original) (kit.Next, error) {
			request.Export = file.Regions
			menu.Items[1].Detail = filepath.Base(ref)
			menu.Selected = 0
			return kit.Pop(), nil
		}))
	}
	menu = kit.NewMenu("Connection · "+firstUseTitle,
		kit.Item{Label: "Run the test", Hint: firstUseHint, Do: func() kit.Next { return s.runFirstUse(request) }},
		kit.Item{
			Label: "Choose an export to compare with", Detail: "none", Tone: look.Faint,
			Hint: "Scan Au 4f with the instrument's own software, at the same pass energy, and export it. " +
				"Without it, the test cannot tell whether both have one energy scale.",
			Do: pickExport,
		},
		kit.Item{Label: "Go on without the test", Do: func() kit.Next { return s.finish(spec) }},
	)
	menu.Intro = "Put the gold foil in place, and switch on the X-rays and the detector."
	menu.More = []kit.Key{s.back()}
	return s.show(menu)
}

func (s *screen) runFirstUse(request firstuse.Request) kit.Next {
	var result firstuse.Result
	var fault error
	next := s.start("Scanning gold, for up to two minutes", func(ctx context.Context) error {
		result, fault = firstuse.Run(ctx, request)
		if ctx.Err() != nil {
			return fault
		}
		return nil // a fault has a trace to save, so it is shown with the result
	}, func() kit.Next { return s.showFirstUse(result, fault) })
	s.job.scans = true
	return next
}

func (s *screen) showFirstUse(result firstuse.Result, fault error) kit.Next {
	doc := DescribeFirstUse(result, fault)
	doc.Title = "Connection · " + doc.Title
	page := kit.Show(doc)
	use := kit.Key{Press: "enter", Help: "use this connection", Do: func() kit.Next { return s.finish(result.Spec) }}
	if fault != nil || result.Has(firstuse.Failed) {
		use.Press = "u"
		use.Help = "use it anyway"
	}
	save := kit.Key{Press: "s", Help: "save the trace", Do: func() kit.Next { return s.askTraceFile(result) }}
	page.More = []kit.Key{use, save, s.back()}
	return s.show(page)
}

func (s *screen) askTraceFile(result firstuse.Result) kit.Next {
	file := &kit.Field{Label: "File", Value: "xpscal-trace.txt", Required: true, Path: kit.FilePath}
	intro := "The trace is a text file of all that passed between xpscal and the instrument. Send it with a bug report."
	return s.ask(firstUseTitle, intro, "save", []*kit.Field{file}, func() (kit.Next, error) {
		name, err := filepath.Abs(path(file))
		if err == nil {
			err = SaveTrace(name, result)
		}
		if err != nil {
			return kit.Stay(), file.Fault(err)
		}
		s.notice = "The trace is saved in " + name
		return s.back().Do(), nil
	})
}

// SaveTrace writes a test's trace into a new file.
func SaveTrace(path string, result firstuse.Result) error {
	return newfile.Create(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "xpscal "+sessions.Version()+"\n"+result.Trace)
		return err
	})
}

var (
	topicNames = map[firstuse.Topic]string{
		firstuse.LeastDwell:  "Least dwell",
		firstuse.Signal:      "Counts or rates",
		firstuse.Direction:   "Direction of the axis",
		firstuse.EnergyScale: "Energy scale",
		firstuse.SafeState:   "Safe state",
	}
	outcomeTones = map[firstuse.Outcome]look.Tone{
		firstuse.Passed:     look.Good,
		firstuse.Corrected:  look.Caution,
		firstuse.NotChecked: look.Caution,
		firstuse.Failed:     look.Bad,
	}
)

// DescribeFirstUse is a test's result, with the fault that ended it early, if any.
func DescribeFirstUse(result firstuse.Result, fault error) document.Document {
	doc := document.Document{Title: firstUseTitle, Subtitle: result.Instrument}
	if result.Simulated {
		doc.Banner = "SIMULATED"
	}
	if fault != nil {
		doc.Add(document.Verdict{Tone: look.Bad, Text: "The test stopped: " + instrument.Printable(fault.Error())})
	}
	if result.Instrument == "" {
		return doc
	}
	for _, check := range result.Checks {
		doc.Add(document.Verdict{Tone: outcomeTones[check.Outcome], Text: topicNames[check.Topic] + ": " + check.Text})
	}
	doc.Add(document.Facts{{Label: "Connection", Value: result.Spec}})
	if result.Doublet.BE != nil {
		doc.Add(document.Figure{Chart: input.Chart(result.Doublet)})
	}
	return doc
}
