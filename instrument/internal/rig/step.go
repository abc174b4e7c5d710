package rig

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/wire"
)

// What a command can hold, and where a reply can go.
const (
	setpointField = "setpoint"
	dwellField    = "dwell"

	intoCounts = "counts"
	intoRate   = "rate"
	intoDwell  = "dwell"
)

// step is one entry of a step list.
type step struct {
	Port       string `toml:"port"`
	Send       string `toml:"send"`
	Query      string `toml:"query"`
	Poll       string `toml:"poll"`
	Sleep      string `toml:"sleep"`
	Expect     string `toml:"expect"`
	Into       string `toml:"into"`
	DoneMask   uint32 `toml:"done_mask"`
	FailMask   uint32 `toml:"fail_mask"`
	Timeout    string `toml:"timeout"`
	StartClock bool   `toml:"start_clock"`
	StopClock  bool   `toml:"stop_clock"`

	line         int
	text         template
	expect       *regexp.Regexp
	pause, limit span
}

func (s *step) reads() bool { return s.Query != "" || s.Poll != "" }

func (s *step) compile(f *faults, p *Profile, list, key string) {
	s.line = f.lines.find(key)
	actions := slices.DeleteFunc([]string{s.Send, s.Query, s.Poll, s.Sleep}, func(text string) bool { return text == "" })
	if len(actions) != 1 {
		f.add(key, "a step has exactly one of send, query, poll and sleep")
		return
	}
	blame := func(field string, err error) {
		if err != nil {
			f.add(key+"."+field, "%v", err)
		}
	}
	var err error
	if s.Sleep != "" {
		s.pause, err = parseSpan(s.Sleep)
		blame("sleep", err)
	} else {
		f.require(p.Ports[s.Port] != nil, key+".port", "the step needs a port, one of: %s", strings.Join(p.PortNames(), ", "))
		s.text, err = parseTemplate(toBytes(f, key, actions[0]))
		blame("send", err)
	}
	if s.Timeout != "" {
		s.limit, err = parseSpan(s.Timeout)
		blame("timeout", err)
	}
	if s.Expect != "" {
		s.expect, err = regexp.Compile(s.Expect)
		blame("expect", err)
	}
	s.checkPlace(f, list, key)
}

// checkPlace checks the keys against each other and against the list.
func (s *step) checkPlace(f *faults, list, key string) {
	f.require(s.reads() || s.Expect+s.Into+s.Timeout == "" && s.FailMask == 0, key, "expect, into, timeout and fail_mask need a reply: use query or poll")
	f.require(s.DoneMask == 0 || s.Poll != "", key+".done_mask", "done_mask belongs to a poll")
	f.require(s.Poll == "" || s.DoneMask != 0 || s.Expect != "", key, "a poll needs done_mask or expect, to tell when it is over")
	f.require(list == "count" || !s.StartClock && !s.StopClock, key, "start_clock and stop_clock belong in the count list")
	f.require(list == "set" || len(s.text.formats(setpointField)) == 0, key, "{setpoint} belongs in the set list")
	usesDwell := len(s.text.formats(dwellField)) > 0 || s.pause.dwells+s.limit.dwells > 0 || s.Into == intoDwell
	f.require(!usesDwell || list == "sweep" || list == "count", key, "dwell is known only in the sweep and count lists")
	f.require(s.Into != intoDwell || list != "count", key+".into", `into = "dwell" belongs in the sweep list`)
	switch s.Into {
	case "", intoDwell:
	case intoCounts, intoRate:
		f.require(list == "count", key+".into", "into = %q belongs in the count list", s.Into)
	default:
		f.add(key+".into", `into is "counts", "rate" or "dwell", not %q`, s.Into)
	}
}

// span is a time such as "50ms" or "dwell+2s".
type span struct {
	dwells int
	fixed  time.Duration
}

func parseSpan(text string) (span, error) {
	var total span
	for term := range strings.SplitSeq(strings.ReplaceAll(text, " ", ""), "+") {
		if term == dwellField {
			total.dwells++
			continue
		}
		fixed, err := time.ParseDuration(term)
		if err != nil || fixed <= 0 || fixed > longestWait*time.Second {
			return span{}, fmt.Errorf(`%q is not a time such as "50ms", "2s", "dwell" or "dwell+2s"`, text)
		}
		total.fixed += fixed
	}
	return total, nil
}

func (s span) given(dwell float64) time.Duration {
	return s.fixed + wire.Seconds(float64(s.dwells)*dwell)
}

// template is a command with places for numbers: "VOLT {setpoint:%.4f}".
type template []piece

// piece is literal text, or when field is set, a number's format.
type piece struct{ text, field string }

func parseTemplate(text string) (template, error) {
	var pieces template
	place := regexp.MustCompile(`^\{(setpoint|dwell)(?::(%\+?0?\d?(?:(?:\.\d\d?)?[feEgG]|[dxX])))?\}`)
	for {
		literal, rest, found := strings.Cut(text, "{")
		pieces = append(pieces, piece{text: literal})
		switch match := place.FindStringSubmatch("{" + rest); {
		case !found:
			return pieces, nil
		case strings.HasPrefix(rest, "{"):
			pieces, text = append(pieces, piece{text: "{"}), rest[1:]
		case match == nil:
			return nil, errors.New("in braces write setpoint or dwell and a number format, as in {setpoint:%.4f}; {{ is a plain brace")
		case match[2] == "":
			pieces, text = append(pieces, piece{"%.10g", match[1]}), rest[len(match[0])-1:]
		default:
			pieces, text = append(pieces, piece{match[2], match[1]}), rest[len(match[0])-1:]
		}
	}
}

func (t template) formats(field string) []string {
	var formats []string
	for _, piece := range t {
		if piece.field == field {
			formats = append(formats, piece.text)
		}
	}
	return formats
}

func (t template) fill(setpoint, dwell float64) string {
	var text strings.Builder
	for _, piece := range t {
		switch piece.field {
		case setpointField:
			text.WriteString(formatNumber(piece.text, setpoint))
		case dwellField:
			text.WriteString(formatNumber(piece.text, dwell))
		default:
			text.WriteString(piece.text)
		}
	}
	return text.String()
}

func isWhole(format string) bool { return strings.ContainsAny(format, "dxX") }

func formatNumber(format string, value float64) string {
	if isWhole(format) {
		return fmt.Sprintf(format, int64(math.Round(value)))
	}
	return fmt.Sprintf(format, value)
}

// asSent is the value that a device reads from the formatted number.
func asSent(format string, value float64) float64 {
	if isWhole(format) {
		return math.Round(value)
	}
	sent, _ := strconv.ParseFloat(strings.TrimSpace(formatNumber(format, value)), 64)
	return sent
}
