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

type keysight struct {
	scpi
	bench         *Bench
	gate, timeout float64
	// input holds the settings of channel 1, by their headers.
	input map[string]string
}

// Keysight53220A is a counter whose READ? blocks for the gate. It starts with a
// timeout of 1 s, and an input that loses half of a detector's pulses.
func Keysight53220A(bench *Bench) Device {
	k := &keysight{
		scpi:  scpi{identity: "Agilent Technologies,53220A,0,xpscal simulator"},
		bench: bench, gate: 0.1, timeout: 1, input: map[string]string{},
	}
	return Device{Ends: "\n", Answer: func(request string) (string, time.Duration) {
		header, argument, _ := strings.Cut(strings.TrimSpace(request), " ")
		if header = shorten(header); header == "READ?" {
			return fmt.Sprintf("%+.14E\n", k.read()), bench.takes(k.gate)
		}
		return ended(k.do(header, argument), "\n"), 0
	}}
}

func (k *keysight) do(header, argument string) string {
	switch header {
	case "CONF:TOT:TIM":
		k.setSeconds(&k.gate, strings.TrimSuffix(argument, ",(@1)"))
		k.bench.expectSweep()
	case "SYST:TIM":
		k.setSeconds(&k.timeout, argument)
	case "INP1:LEV", "INP:LEV", "INP1:COUP", "INP1:IMP", "INP1:FILT":
		k.input[header] = argument
	default:
		return k.common(header)
	}
	return ""
}

func (k *keysight) setSeconds(setting *float64, argument string) {
	seconds, err := strconv.ParseFloat(argument, 64)
	if err != nil || !(seconds >= 1e-4 && seconds <= 1000) {
		k.fail(`-222,"Data out of range"`)
		return
	}
	*setting = seconds
}

func (k *keysight) read() float64 {
	const timedOut = 9.91e37
	pulses := k.bench.pulses(k.gate)
	switch {
	case k.gate >= k.timeout:
		return timedOut
	case k.input["INP1:COUP"] != "DC" || k.input["INP1:IMP"] != "50" || k.input["INP1:FILT"] != "OFF":
		return math.Floor(pulses / 2)
	}
	return pulses
}
