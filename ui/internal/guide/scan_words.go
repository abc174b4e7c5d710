package guide

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// where says which scan of the procedure is next.
func where(step sessions.Step) string {
	switch {
	case step.Line == "":
		return "Saving"
	case step.Stage != "":
		return describe.Capital(step.String())
	case step.Phase == sessions.PhaseRounds:
		return fmt.Sprintf("Round %d of %d · %s", step.Round, step.Of, step.Line.Name())
	case step.Phase == sessions.PhaseStudy:
		return "Drift study · " + step.Line.Name()
	case step.Phase == sessions.PhaseConfirm:
		return fmt.Sprintf("Confirming, %d of %d · %s", step.Round, step.Of, step.Line.Name())
	}
	return fmt.Sprintf("Offset, %d of %d · %s", step.Round, step.Of, step.Line.Name())
}

func (v scanView) status(c kit.Canvas) string {
	step := v.state.Step()
	line := heading(c, where(step), step)
	if left := v.state.TimeLeftInAll(); left > 0 {
		scope := "in all"
		if step.Phase == sessions.PhaseStudy {
			scope = "in this pair"
		}
		line += c.Text(" · " + about(left) + " left " + scope)
	}
	return line
}

// about is a time as roughly as it is known.
func about(left time.Duration) string {
	minutes := int(math.Ceil(left.Minutes()))
	switch {
	case left < time.Minute:
		return "under a minute"
	case minutes < 100:
		return fmt.Sprintf("about %d min", minutes)
	}
	minutes = (minutes + 5) / 10 * 10
	return fmt.Sprintf("about %d h %02d min", minutes/60, minutes%60)
}

// clock is a time as minutes and seconds.
func clock(left time.Duration) string {
	seconds := int(math.Ceil(left.Seconds()))
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}

func prompt(c kit.Canvas, text string) []string {
	return c.Hang(c.Paint(look.Accent, "▶ "), look.Accent, text, c.Width)
}

// instruction says what to do now, or what the instrument is doing.
func (v scanView) instruction(c kit.Canvas) []string {
	step := v.state.Step()
	feed := v.state.Link.Feed
	foil := step.Line.Metal().Name()
	switch {
	case v.busy && (feed == sessions.FeedLive || step.Kind != sessions.StepScan):
		return []string{progress(c, v.live)}
	case v.watched:
		return prompt(c, "Waiting for the operator, and the "+foil+" foil.")
	case step.Kind == sessions.StepJudge:
		return prompt(c, "Make room on the disk, then press Enter.")
	case step.Kind == sessions.StepPlace && v.hasMover:
		return prompt(c, "Press Enter, and the sample changer positions the "+foil+" foil.")
	case step.Kind == sessions.StepPlace && v.state.HasKnobs():
		return prompt(c, "Position the "+foil+" foil, then press Enter. (The simulator does it for you.)")
	case step.Kind == sessions.StepPlace:
		return prompt(c, "Position the "+foil+" foil by your routine, then press Enter.")
	case feed == sessions.FeedLive:
		return prompt(c, "With the "+foil+" foil in position, press Enter to take this scan.")
	case feed == sessions.FeedExports && !v.busy:
		return prompt(c, "Press Enter to watch the folder "+v.state.Folder()+".")
	}
	return v.ownScanInstruction(c)
}

// ownScanInstruction is for an operator who runs the scan in other software.
func (v scanView) ownScanInstruction(c kit.Canvas) []string {
	step := v.state.Step()
	action := "Position the " + step.Line.Metal().Name() + " foil, scan it"
	if step.Line == calc.CuLVV || step.Stage == sessions.After {
		action = "Leave the " + step.Line.Metal().Name() + " foil where it is, scan it"
	}
	window := "Scan " + v.state.Advice().String()
	if v.state.Header.Run != nil && step.Stage == "" {
		action = "With the " + step.Line.Metal().Name() + " foil in position, " +
			"scan it at " + describe.Tuning(v.state.Setup)
	}
	if step.Stage == "" {
		window += ", for over 40 000 counts"
	}
	advice := c.Hang("  ", look.Plain, window+".", c.Width)
	switch {
	case v.state.Link.Feed == sessions.FeedExports:
		folder := c.Hang("  ", look.Plain, "Export it to "+v.state.Folder(), c.Width)
		return slices.Concat(prompt(c, action+" and export the scan. Waiting…"), advice, folder)
	case v.typing && step.Stage == "":
		return append(prompt(c, action+", then type the position."), advice...)
	}
	return append(prompt(c, action+", then press Enter to pick the file."), advice...)
}

func progress(c kit.Canvas, live sessions.Live) string {
	const barWidth = 20
	const widestCloseup = 200 // eV
	switch {
	case live.Moving != "":
		return c.Text("  the sample changer is positioning the " + live.Moving.Name() + "…")
	case live.Scan == nil && !live.Connected:
		return c.Text("  connecting…")
	case live.Scan == nil:
		return ""
	}
	doing := "scanning"
	switch {
	case live.Scan.Purpose == instrument.Search:
		doing = "finding the peak"
	case live.Scan.Purpose == instrument.Survey && live.Scan.High-live.Scan.Low < widestCloseup:
		doing = "looking closer"
	}
	channels := live.Scan.Channels()
	done := min(len(live.BE), channels)
	bar := kit.Bar(c.Look, float64(done)/float64(channels), barWidth)
	line := fmt.Sprintf("  %s %s %d/%d", doing, bar, done, channels)
	if left := live.TimeLeft(); left > 0 {
		line += c.Text(" · " + clock(left) + " left in this scan")
	}
	return line
}

// windowTitle begins with what tells most, since a tab shows few letters.
func (v scanView) windowTitle() string {
	step := v.state.Step()
	if foil, needed := v.foilNeeded(); needed {
		return describe.Capital(foil.Name()) + " next · " + where(step)
	}
	return "Scanning · " + where(step)
}
