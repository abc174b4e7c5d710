package double

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// The SR400's status bits.
const (
	dataReady    = 1 << 1
	scanFinished = 1 << 2
	overflowed   = 1 << 3
	commandError = 1 << 7
)

type sr400 struct {
	bench *Bench
	// The preset is digit × 10^exponent ticks of the 10 MHz clock.
	digit, exponent int
	status          int
	// count is −1 until a period has ended.
	count float64
	ends  time.Time // zero unless counting
}

// SR400 is a gated photon counter with its echo off.
func SR400(bench *Bench) Device {
	s := &sr400{bench: bench, digit: 1, exponent: 7, count: -1}
	return Device{Ends: "\r\n", Answer: func(request string) (replies string, _ time.Duration) {
		for command := range strings.SplitSeq(strings.ToUpper(strings.ReplaceAll(request, " ", "")), ";") {
			s.advance()
			reply, ok := s.do(command[:min(2, len(command))], command[min(2, len(command)):])
			if !ok {
				s.status |= commandError
				break // the rest of the line is dropped
			}
			replies += ended(reply, "\r")
		}
		return replies, 0
	}}
}

func (s *sr400) gate() float64 { return float64(s.digit) * math.Pow10(s.exponent-7) }

func (s *sr400) advance() {
	if s.ends.IsZero() || time.Now().Before(s.ends) {
		return
	}
	s.ends, s.count = time.Time{}, s.bench.pulses(s.gate())
	s.status |= dataReady | scanFinished
	if s.count >= 1e9 {
		s.count, s.status = 1e9-1, s.status|overflowed
	}
}

func (s *sr400) do(command, argument string) (reply string, ok bool) {
	switch command {
	case "SW", "CI", "GM", "NP", "NE", "DS", "DL":
		return "", argument != ""
	case "CM":
		if argument == "" {
			return "0", true
		}
		fallthrough
	case "CR":
		s.ends, s.count = time.Time{}, -1
	case "CH":
		s.ends = time.Time{}
	case "CS":
		if s.count < 0 { // a finished scan must be reset first
			s.ends = time.Now().Add(s.bench.takes(s.gate()))
		}
	case "CP":
		return s.preset(argument)
	case "SS":
		reply, s.status = strconv.Itoa(s.status), 0
	case "QA":
		reply = fmt.Sprintf("%.0f", s.count)
	default:
		return "", false
	}
	return reply, true
}

// preset keeps only the first digit.
func (s *sr400) preset(argument string) (string, bool) {
	if argument == "2" {
		return fmt.Sprintf("%dE%d", s.digit, s.exponent), true
	}
	text, ok := strings.CutPrefix(argument, "2,")
	ticks, err := strconv.ParseFloat(text, 64)
	if !ok || err != nil || !(ticks >= 1 && ticks < 1e12) {
		return "", false
	}
	digits := strconv.FormatInt(int64(ticks), 10)
	s.digit, s.exponent = int(digits[0]-'0'), len(digits)-1
	s.bench.expectSweep()
	return "", true
}

// Keysight53220A is a counter whose READ? blocks for the gate.
func Keysight53220A(bench *Bench) Device {
	s, gate := &scpi{identity: "Agilent Technologies,53220A,0,xpscal simulator"}, 0.1
	return Device{Ends: "\n", Answer: func(request string) (string, time.Duration) {
		header, argument, _ := strings.Cut(strings.TrimSpace(request), " ")
		switch header = shorten(header); header {
		case "CONF:TOT:TIM":
			seconds, err := strconv.ParseFloat(strings.TrimSuffix(argument, ",(@1)"), 64)
			if err != nil || !(seconds >= 1e-4 && seconds <= 1000) {
				s.fail(`-222,"Data out of range"`)
				break
			}
			gate = seconds
			bench.expectSweep()
		case "INP1:LEV", "INP:LEV":
		case "READ?":
			return fmt.Sprintf("%+.14E\n", bench.pulses(gate)), bench.takes(gate)
		default:
			return ended(s.common(header), "\n"), 0
		}
		return "", 0
	}}
}
