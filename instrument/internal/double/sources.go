package double

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// scpi is what the Keithley and the Keysight have in common.
type scpi struct {
	identity string
	errors   []string
}

var scpiWord = regexp.MustCompile(`[A-Z]{5,}`)

// shorten spells a header in SCPI's short form: four letters, or three when the
// fourth is a vowel.
func shorten(header string) string {
	return scpiWord.ReplaceAllStringFunc(strings.TrimPrefix(strings.ToUpper(header), ":"), func(word string) string {
		if strings.ContainsAny(word[3:4], "AEIOU") {
			return word[:3]
		}
		return word[:4]
	})
}

func (s *scpi) fail(text string) { s.errors = append(s.errors[:min(len(s.errors), 9)], text) }

func (s *scpi) common(header string) string {
	switch header {
	case "*IDN?":
		return s.identity
	case "*OPC?":
		return "1"
	case "*CLS":
		s.errors = nil
	case "SYST:ERR?":
		if len(s.errors) == 0 {
			return `0,"No error"`
		}
		first := s.errors[0]
		s.errors = s.errors[1:]
		return first
	default:
		s.fail(`-113,"Undefined header"`)
	}
	return ""
}

func ended(reply, end string) string {
	if reply == "" {
		return ""
	}
	return reply + end
}

type keithley struct {
	scpi
	bench        *Bench
	gain         float64
	volts, limit float64
}

// Keithley2400 is a source whose every volt gives gain eV of kinetic energy.
func Keithley2400(bench *Bench, gain float64) Device {
	k := &keithley{scpi: scpi{identity: "KEITHLEY INSTRUMENTS INC.,MODEL 2400,0,xpscal simulator"}, bench: bench, gain: gain, limit: 21}
	return Device{Ends: "\r\n", Answer: func(request string) (string, time.Duration) {
		header, argument, _ := strings.Cut(request, " ")
		return ended(k.do(shorten(header), argument), "\r"), 0
	}}
}

func (k *keithley) do(header, argument string) string {
	number, err := strconv.ParseFloat(argument, 64)
	switch header {
	case "SOUR:FUNC", "SENS:CURR:PROT", "CURR:PROT":
	case "SOUR:VOLT:RANG":
		k.limit = 1.05 * number
	case "SOUR:VOLT":
		if err != nil || !(math.Abs(number) <= k.limit) {
			k.fail(`-222,"Parameter data out of range"`)
			break
		}
		k.volts = math.Round(number/0.0005) * 0.0005
		k.bench.drive(k.gain*k.volts, k.bench.Live())
	case "OUTP:STAT", "OUTP":
		k.bench.drive(k.gain*k.volts, argument == "1" || strings.EqualFold(argument, "ON"))
	case "OUTP:STAT?", "OUTP?":
		return map[bool]string{true: "1", false: "0"}[k.bench.Live()]
	default:
		return k.common(header)
	}
	return ""
}

// PressOutputOff is the operator at a source's front panel.
func (b *Bench) PressOutputOff() { b.drive(0, false) }

// FuG is a Probus V supply of 1500 V in steps of 25 mV, each volt one eV.
func FuG(bench *Bench) Device {
	volts := 0.0
	return Device{Ends: "\x00\r\n", Answer: func(request string) (string, time.Duration) {
		switch command, argument, _ := strings.Cut(request, " "); command {
		case ">S0":
			number, err := strconv.ParseFloat(argument, 64)
			if err != nil || !(number >= 0 && number <= 1500) {
				return "E5\n", 0
			}
			volts = math.Round(number/0.025) * 0.025
			bench.drive(volts, bench.Live())
		case "F0", "F1":
			bench.drive(volts, command == "F1")
		case ">M0?":
			return fmt.Sprintf("M0:%+.5E\n", volts), 0
		default:
			return "E2\n", 0
		}
		return "E0\n", 0
	}}
}
