package double

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Definition is a sweep in kinetic energy.
type Definition struct {
	Start, End, Step, Dwell, Pass float64
	Lens, Range                   string
}

func (d Definition) samples() int { return int(math.Round((d.End-d.Start)/d.Step)) + 1 }

type acquisition struct {
	state      string
	definition *Definition
	validated  bool
	staysLive  bool
	counts     []float64
	// clock is the time up to which points have been counted.
	clock time.Time
}

func (a *acquisition) active() bool { return a.state == "running" || a.state == "paused" }

func (p *Prodigy) define(args arguments, mode string) string {
	switch {
	case p.run.active():
		return refuse(209, "Currently acquiring spectrum.")
	case len(p.run.counts) > 0:
		return refuse(210, "Spectrum contains data.")
	}
	var d Definition
	numbers := map[string]*float64{"StartEnergy": &d.Start, "EndEnergy": &d.End, "StepWidth": &d.Step, "DwellTime": &d.Dwell, mode: &d.Pass}
	texts := map[string]*string{"LensMode": &d.Lens, "ScanRange": &d.Range}
	for key, value := range args {
		var err error
		switch {
		case numbers[key] != nil:
			*numbers[key], err = strconv.ParseFloat(value, 64)
		case texts[key] != nil:
			*texts[key], err = strconv.Unquote(value)
		default:
			return refuse(105, "Unknown argument: "+key)
		}
		if err != nil {
			return refuse(106, "Invalid argument type: "+key)
		}
	}
	if len(args) < len(numbers)+len(texts) {
		return refuse(104, "Missing argument.")
	}
	if mode != "PassEnergy" {
		d.Pass = d.Start / d.Pass
	}
	p.run = acquisition{state: "idle", definition: &d}
	return "OK"
}

func (p *Prodigy) validate() string {
	const failed = "Remote Control: Validation failed.\n"
	d := p.run.definition
	switch {
	case p.run.active():
		return refuse(209, "Currently acquiring spectrum.")
	case d == nil:
		return refuse(201, "Spectrum parameters are not set.")
	case !slices.Contains(lensModes, d.Lens):
		return refuse(202, failed+"No lens mode specified.\nPlease select a valid lens mode.")
	case !slices.Contains(scanRanges, d.Range):
		return refuse(202, failed+"Invalid scan range.")
	case !(d.Start >= 0 && d.End > d.Start && d.Step > 0 && d.Dwell > 0 && d.Pass > 0 && (d.End-d.Start)/d.Step < 1e6):
		return refuse(202, failed+"Invalid energies or times.")
	case d.Dwell < p.Bench.LeastDwell:
		return refuse(202, failed+"The dwell time is too short.")
	case d.End > map[string]float64{"40V": 40, "400V": 400, "1.5kV": 1500, "3.5kV": 3500}[d.Range]:
		return refuse(202, failed+"The energy is outside the scan range.")
	}
	if p.Adjust != nil {
		p.Adjust(d)
	}
	d.End = d.Start + float64(d.samples()-1)*d.Step
	p.run.state, p.run.validated = "validated", true
	samples := fmt.Sprintf(" Samples:%d", d.samples())
	if slices.Contains(p.Lacks, "Samples") {
		samples = ""
	}
	// Six digits, as a C++ stream prints them.
	return fmt.Sprintf(`OK: StartEnergy:%.6g EndEnergy:%.6g StepWidth:%.6g%s DwellTime:%.6g PassEnergy:%.6g `+
		`LensMode:%q ScanRange:%q`,
		d.Start, d.End, d.Step, samples, d.Dwell, d.Pass, d.Lens, d.Range)
}

func (p *Prodigy) start(args arguments) string {
	switch {
	case p.run.active():
		return refuse(209, "Currently acquiring spectrum.")
	case !p.run.validated:
		return refuse(211, "Spectrum is not validated.")
	case len(p.run.counts) > 0:
		return refuse(210, "Spectrum contains data.")
	}
	d := p.run.definition
	p.Bench.startSweep(d.Start, d.End)
	p.run.state, p.run.clock, p.run.staysLive = "running", time.Now(), args["SetSafeStateAfter"] == `"false"`
	p.live = true
	return "OK"
}

// advance counts the points whose time has come.
func (p *Prodigy) advance() {
	run := &p.run
	if run.state == "paused" {
		run.clock = time.Now()
	}
	for run.state == "running" {
		d := run.definition
		if each := p.Bench.takes(d.Dwell); time.Since(run.clock) >= each {
			run.clock = run.clock.Add(each)
		} else {
			return
		}
		run.counts = append(run.counts, p.Bench.countPoint(*d, len(run.counts), 0))
		if len(run.counts) == d.samples() {
			if run.state = "finished"; !run.staysLive {
				p.makeSafe()
			}
		}
	}
}

func (p *Prodigy) status() string {
	reply := "OK: ControllerState:" + p.run.state
	if p.run.state != "idle" && p.run.state != "validated" {
		reply += fmt.Sprintf(" NumberOfAcquiredPoints:%d", len(p.run.counts))
	}
	if p.run.state == "error" {
		reply += ` Message:"Detector overload" Details:"Count rate above \"Maximum Count Rate [kcps]\""`
	}
	return reply
}

func (p *Prodigy) data(args arguments) string {
	from, badFrom := strconv.Atoi(args["FromIndex"])
	to, badTo := strconv.Atoi(args["ToIndex"])
	switch {
	case badFrom != nil || badTo != nil:
		return refuse(106, "Invalid argument type.")
	case len(p.run.counts) == 0:
		return refuse(207, "No data available.")
	case from < 0 || to < from || to >= len(p.run.counts):
		return refuse(208, "Invalid range.")
	}
	var values []string
	for channel := range p.Channels {
		for _, total := range p.run.counts[from : to+1] {
			value := p.Bench.share(total, channel, p.Channels, p.run.definition.Dwell)
			values = append(values, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	return "OK: Data:[" + strings.Join(values, ",") + "]"
}

func (p *Prodigy) control(command string) string {
	next, known := map[string]string{"Pause": "paused", "Resume": "running", "Abort": "aborted", "ClearSpectrum": "idle"}[command]
	switch clearing := command == "ClearSpectrum"; {
	case !known:
		return refuse(101, "Unknown command: "+command)
	case clearing && p.run.active():
		return refuse(209, "Currently acquiring spectrum.")
	case clearing:
		p.run.counts = nil
	case !p.run.active():
		return refuse(212, "No running acquisition.")
	}
	p.run.state = next
	return "OK"
}
