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

// Overload makes a source reach its current limit, so that its voltage sags.
func (b *Bench) Overload() { b.overloaded.Store(true) }

type fug struct {
	bench *Bench
	volts float64
	// ramps makes the output creep towards a new set-point.
	ramps bool
}

// FuG is a Probus V supply of 1500 V in steps of 25 mV, each volt one eV. Its
// last user has left its ramp on.
func FuG(bench *Bench) Device {
	f := &fug{bench: bench, ramps: true}
	return Device{Ends: "\x00\r\n", Answer: func(request string) (string, time.Duration) {
		command, argument, _ := strings.Cut(request, " ")
		return f.do(command, argument) + "\n", 0
	}}
}

func (f *fug) do(command, argument string) string {
	flag := map[bool]string{true: "1", false: "0"}
	switch command {
	case ">S0":
		setpoint, err := strconv.ParseFloat(argument, 64)
		if err != nil || !(setpoint >= 0 && setpoint <= 1500) {
			return "E5"
		}
		f.approach(math.Round(setpoint/0.025) * 0.025)
	case ">S0B":
		f.ramps = argument != "0"
	case "F0", "F1":
		f.bench.drive(f.volts, command == "F1")
	case ">DON?":
		return "DON:" + flag[f.bench.Live()]
	case ">DVR?":
		return "DVR:" + flag[f.bench.Live() && !f.bench.overloaded.Load()]
	case ">M0?":
		return fmt.Sprintf("M0:%+.5E", f.volts)
	default:
		return "E2"
	}
	return "E0"
}

func (f *fug) approach(setpoint float64) {
	const rampStep, sag = 100, 0.999
	switch {
	case f.ramps:
		f.volts = min(setpoint, f.volts+rampStep)
	case f.bench.overloaded.Load():
		f.volts = sag * setpoint
	default:
		f.volts = setpoint
	}
	f.bench.drive(f.volts, f.bench.Live())
}
