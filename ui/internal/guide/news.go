package guide

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// messages are shown one below the other.
type messages []document.Verdict

func (m *messages) add(tone look.Tone, text string) {
	*m = append(*m, document.Verdict{Tone: tone, Text: text})
}

func (m messages) lines(c kit.Canvas) []string {
	var doc document.Document
	for _, message := range m {
		doc.Add(message)
	}
	return doc.Lines(c.Look, c.Width)
}

var tonesByGravity = []look.Tone{look.Bad, look.Caution, look.Good}

// news is all that the operator should know at a scan, the gravest first.
func (v scanView) news() messages {
	all := forecastWarnings(v.state, v.watched)
	if v.state.Link.Feed == sessions.FeedExports {
		all = append(all, inboxNews(v.inbox, v.watched)...)
	} else {
		for _, remark := range slices.Backward(v.live.Remarks) {
			all.add(look.Caution, remark)
		}
	}
	for _, scan := range latestScans(v.state) {
		all = append(all, findings(scan, v.state.Link.Feed)...)
	}
	all = append(all, v.others...)
	slices.SortStableFunc(all, func(a, b document.Verdict) int {
		return cmp.Compare(slices.Index(tonesByGravity, a.Tone), slices.Index(tonesByGravity, b.Tone))
	})
	return all
}

// fitNews cuts the news to its room, and says which key shows the rest. Word that
// the last scan is saved comes last, and is kept.
func fitNews(c kit.Canvas, news messages, room int) []string {
	lines := news.lines(c)
	if len(lines) <= room {
		return append(lines, make([]string, max(leastNewsRows-len(lines), 0))...)
	}
	var kept []string
	if last := news[len(news)-1:]; last[0].Tone == look.Good && len(last.lines(c)) < room-1 {
		kept = last.lines(c)
	}
	shown := room - len(kept) - 1
	more := fmt.Sprintf("  … %d more lines: m shows every message", len(lines)-shown-len(kept))
	return slices.Concat(lines[:shown], []string{c.Paint(look.Accent, more)}, kept)
}

// newsKey opens the news in full.
func newsKey(view func() scanView) kit.Key {
	return kit.Key{Press: "m", Do: func() kit.Next {
		current := view()
		news := current.news()
		return kit.Push(kit.NewReader(simulatedTitle(current.state, "messages"), func(c kit.Canvas) []string {
			if len(news) == 0 {
				return []string{"There are no messages."}
			}
			return news.lines(c)
		}))
	}}
}

// latestScans is the last scan, after the one before it if the two followed each
// other without a pause, as a survey and a measurement of one foil do.
func latestScans(state sessions.State) []sessions.Scan {
	scans := viewableScans(state)
	if len(scans) < 2 {
		return scans
	}
	before, last := scans[len(scans)-2], scans[len(scans)-1]
	sameFoil := before.Line.Metal() == last.Line.Metal()
	retaken := before.Purpose == last.Purpose && before.Line == last.Line
	if sameFoil && !retaken && before.Aside == "" && before.Problem == "" {
		return []sessions.Scan{before, last}
	}
	return []sessions.Scan{last}
}

// forecastWarnings say early that the rounds are heading for a fail.
func forecastWarnings(state sessions.State, watched bool) messages {
	forecast := state.Forecast()
	limit := calc.GateLimit(state.Setup.Delta)
	var warnings messages
	warn := func(prospect calc.Prospect, finding, cure string) {
		if !prospect.Warns() {
			return
		}
		text := fmt.Sprintf("%s so far, against a limit of %.4f eV. %s", finding, limit, cure)
		if !watched {
			text += " Press a to start again, or d to widen δ."
		}
		warnings.add(prospects[prospect].tone, text)
	}
	warn(forecast.Scatter, fmt.Sprintf("The positions scatter: σ is %.4f eV", forecast.SigmaR),
		"Check the positioning routine and the earthing.")
	warn(forecast.Linearity.Prospect,
		fmt.Sprintf("The scale looks bowed: |ε| is %.4f eV", math.Abs(forecast.Linearity.Epsilon)),
		"Check the count rate and the detector.")
	return warnings
}

// findings says what was read from a scan, and that it is saved.
func findings(scan sessions.Scan, feed sessions.Feed) messages {
	var found messages
	switch {
	case scan.Aside != "":
		found.add(look.Caution, describe.Sentence(fmt.Sprintf("Set aside %s: %s", scan.Label(), scan.Aside)))
		return found
	case scan.Cleanliness != nil:
		found = append(found, describe.Cleanliness(scan.Line.Metal().Name(), *scan.Cleanliness))
	case scan.Position != nil:
		found.add(look.Good, saved(scan, feed))
	default:
		found.add(look.Bad, describe.Sentence(fmt.Sprintf("Not used as %s: %s", scan.Label(), scan.Problem)))
	}
	// The result lists typing once; whoever types need not hear of it each time.
	if scan.Spectrum != nil {
		for _, deviation := range scan.Deviations() {
			found.add(look.Caution, describe.Deviation(deviation))
		}
	}
	return found
}

func saved(scan sessions.Scan, feed sessions.Feed) string {
	text := fmt.Sprintf("Saved %s: %.3f eV", scan.Label(), scan.Position.BE)
	if scan.Spectrum != nil && scan.Spectrum.Unit == instrument.Counts {
		text += fmt.Sprintf(", %.0f counts", scan.Position.Height)
	}
	if feed == sessions.FeedExports {
		text += ", from " + filepath.Base(scan.Origin)
	}
	return text + "."
}
