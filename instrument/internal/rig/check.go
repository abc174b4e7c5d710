package rig

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/internal/wire"
)

const longestWait = 3600 // seconds

// check finds every mistake that shows without hardware, and fills in defaults.
func (p *Profile) check(f *faults) {
	f.require(p.Version == profileVersion, "version", "the profile must begin with version = %d", profileVersion)
	f.require(!strings.ContainsRune(p.Name, utf8.RuneError), "name", notUTF8)
	p.Name = cmp.Or(p.Name, filepath.Base(p.path))
	f.require(len(p.Ports) == 1 || len(p.Ports) == 2, "port", "a rig has one or two [port.NAME] tables")
	for _, name := range p.PortNames() {
		p.Ports[name].check(f, name)
	}
	p.Energy.check(f)
	p.Dwell.check(f)
	s := p.Steps
	lists := map[string][]*step{
		"open": s.Open, "sweep": s.Sweep, "set": s.Set, "count": s.Count, "finish": s.Finish, "close": s.Close,
	}
	for list, steps := range lists {
		for i, step := range steps {
			step.compile(f, p, list, fmt.Sprintf("steps.%s.%d", list, i))
		}
	}
	p.checkTunings(f)
	if len(f.found) == 0 {
		p.checkSetting(f)
		p.checkCounting(f)
	}
}

// PortNames lists the ports in order.
func (p *Profile) PortNames() []string { return slices.Sorted(maps.Keys(p.Ports)) }

func (p *Port) check(f *faults, name string) {
	key := "port." + name
	f.require(regexp.MustCompile(`^[a-z][a-z0-9_-]*$`).MatchString(name) && name != photonKey, key,
		"a port's name is a word in lower case, other than %s", photonKey)
	p.Baud, p.Framing, p.Timeout = cmp.Or(p.Baud, 9600), cmp.Or(p.Framing, "8N1"), cmp.Or(p.Timeout, 2)
	f.require(p.Baud >= 50 && p.Baud <= 4_000_000, key+".baud", "baud %d is not a rate that a serial port has", p.Baud)
	f.require(p.TCPPort >= 0 && p.TCPPort <= math.MaxUint16, key+".tcp_port", "tcp_port must be from 1 to 65535")
	f.require(p.Timeout > 0 && p.Timeout <= longestWait, key+".timeout_s",
		"timeout_s must be above 0 and at most %d", longestWait)
	if err := wire.CheckFraming(p.Framing); err != nil {
		f.add(key+".framing", "%v", err)
	}
	if p.SendEnd == nil {
		f.add(key, `port %s needs send_end, the bytes that end a command, such as "\n"`, name)
		return
	}
	for field, end := range map[string]*string{"send_end": p.SendEnd, "recv_end": &p.RecvEnd} {
		f.require(!strings.Contains(*end, `\r`) && !strings.Contains(*end, `\n`), key+"."+field,
			`%s holds a backslash and a letter: write "\r" or "\n" in double quotes`, field)
		*end = toBytes(f, key+"."+field, *end)
	}
}

// toBytes lets \u0000 to \u00ff stand for any byte.
func toBytes(f *faults, key, text string) string {
	var raw []byte
	for _, char := range text {
		f.require(char <= math.MaxUint8, key, "the character %q cannot be sent to a device", char)
		raw = append(raw, byte(char))
	}
	return string(raw)
}

func (e *energy) check(f *faults) {
	f.require(e.PerUnit != 0 && calc.Finite(e.PerUnit), "energy.ev_per_unit",
		"[energy] needs ev_per_unit, the kinetic energy for one unit of the source")
	f.require(calc.Finite(e.Offset), "energy.offset_ev", "offset_ev must be a number")
	f.require(e.UnitStep > 0 && calc.Finite(e.UnitStep), "energy.unit_step",
		"[energy] needs unit_step above 0, the smallest step that the source can make")
	f.require(len(e.Limits) == 2 && e.Limits[0] < e.Limits[1] && calc.Finite(e.Limits[1]-e.Limits[0]), "energy.limits",
		"[energy] needs limits = [lowest, highest], the set-points that are safe to send")
	for key, seconds := range map[string]float64{"settle_s": e.Settle, "jump_settle_s": e.JumpSettle} {
		f.require(seconds >= 0 && seconds <= longestWait, "energy."+key, "%s must be from 0 to %d", key, longestWait)
	}
}

func (g *gating) check(f *faults) {
	f.require(g.UnitsPerSecond > 0 && calc.Finite(g.UnitsPerSecond), "dwell.units_per_s", "units_per_s must be above 0")
	f.require(g.Digits >= 0 && g.Digits <= 15, "dwell.significant_digits", "significant_digits must be from 1 to 15")
	f.require(g.UnitStep >= 0 && calc.Finite(g.UnitStep), "dwell.unit_step", "unit_step must not be negative")
	f.require(g.Shortest >= 0 && g.Shortest <= longestWait, "dwell.min_s", "min_s must be from 0 to %d", longestWait)
	f.require(g.Longest == 0 || g.Longest >= max(g.Shortest, 0.001), "dwell.max_s",
		"max_s must be at least min_s and 0.001")
}

func (p *Profile) checkSetting(f *faults) {
	sent := false
	for _, step := range p.Steps.Set {
		for _, format := range step.text.formats(setpointField) {
			sent = true
			// Some of a few neighbouring set-points must show a format that is too short.
			for code := range 20 {
				value := (math.Ceil(p.Energy.Limits[0]/p.Energy.UnitStep) + float64(code)) * p.Energy.UnitStep
				top := (math.Floor(p.Energy.Limits[1]/p.Energy.UnitStep) - float64(code)) * p.Energy.UnitStep
				if max(math.Abs(asSent(format, value)-value), math.Abs(asSent(format, top)-top)) > p.Energy.UnitStep/10 {
					f.at(step.line, fmt.Sprintf("the format %s has too few digits for a unit_step of %g", format, p.Energy.UnitStep))
					break
				}
			}
		}
	}
	f.require(sent, "steps.set", "[steps] needs a set list with a step that sends {setpoint}")
}

func (p *Profile) checkCounting(f *faults) {
	var reads, starts, stops int
	timed := false
	for _, step := range slices.Concat(p.Steps.Sweep, p.Steps.Count) {
		timed = timed || len(step.text.formats(dwellField)) > 0
		if step.StartClock {
			starts++
		}
		if step.StopClock && starts > 0 {
			stops++
		}
		timed = timed || starts > stops && step.pause.dwells > 0
		if step.Into == intoCounts || step.Into == intoRate {
			reads++
		}
	}
	f.require(reads == 1, "steps.count", `[steps] needs a count list with one step that has into = "counts" or "rate"`)
	f.require(starts == stops && starts <= 1, "steps.count",
		"the count list needs one start_clock and then one stop_clock, or neither")
	f.require(timed, "steps.count",
		`nothing sets the counting time: send {dwell}, or sleep = "dwell" between start_clock and stop_clock`)
}
