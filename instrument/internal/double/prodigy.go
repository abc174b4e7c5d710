package double

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// Prodigy is a SpecsLab Prodigy Remote In server, after the vendor's manual 1.22.
// Set its fields before it serves.
type Prodigy struct {
	Bench         *Bench
	Name, Version string
	// Channels is the number of non-energy channels.
	Channels int
	// Lacks lists the commands, and the reply keys Samples and Min, that it does not have.
	Lacks []string
	// Adjust, when not nil, alters a definition as it is validated.
	Adjust func(*Definition)

	mu     sync.Mutex
	client *int // the connection that has sent Connect
	run    acquisition
	live   bool
}

// NewProdigy is a current server with a three-channel detector.
func NewProdigy(bench *Bench) *Prodigy {
	return &Prodigy{Bench: bench, Name: "xpscal simulator", Version: "1.22", Channels: 3, run: acquisition{state: "idle"}}
}

var (
	lensModes  = []string{"LargeArea", "MediumArea", "SmallArea", "HighMagnification"}
	scanRanges = []string{"40V", "400V", "1.5kV", "3.5kV"}
)

// Connect returns the device that one connection sees.
func (p *Prodigy) Connect() Device {
	self := new(int)
	request := regexp.MustCompile(`^\?([0-9A-Fa-f]{4}) (\w+)((?: +\w+:(?:"(?:\\"|[^"])*"|[^" ]+))*) *$`)
	argument := regexp.MustCompile(`(\w+):("(?:\\"|[^"])*"|[^" ]+)`)
	return Device{
		Ends: "\r\n",
		Answer: func(line string) (string, time.Duration) {
			match := request.FindStringSubmatch(line)
			if match == nil {
				return "!FFFF " + refuse(4, "Malformed message.") + "\n", 0
			}
			args := arguments{}
			for _, pair := range argument.FindAllStringSubmatch(match[3], -1) {
				args[pair[1]] = pair[2]
			}
			p.mu.Lock()
			defer p.mu.Unlock()
			return "!" + match[1] + " " + p.admit(self, match[2], args) + "\n", 0
		},
		HangUp: func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			if p.client == self {
				p.part()
			}
		},
	}
}

// arguments holds each value as it was sent, quotes and all.
type arguments map[string]string

func refuse(code int, text string) string { return fmt.Sprintf("Error: %d %s", code, text) }

func (p *Prodigy) admit(self *int, command string, args arguments) string {
	switch {
	case p.client != nil && p.client != self:
		return refuse(2, "Another client is already connected.")
	case command == "Connect":
		p.client = self
		return fmt.Sprintf(`OK: ServerName:"%s " ProtocolVersion:%s`, p.Name, p.Version)
	case p.client == nil:
		return refuse(3, "Client is not connected.")
	case slices.Contains(p.Lacks, command):
		return refuse(101, "Unknown command: "+command)
	}
	p.advance()
	return p.dispatch(command, args)
}

func (p *Prodigy) dispatch(command string, args arguments) string {
	switch command {
	case "Disconnect":
		p.part()
	case "SetSafeState":
		p.makeSafe()
	case "GetAnalyzerVisibleName":
		return `OK: AnalyzerVisibleName:"Analyser [virtual]"`
	case "GetSpectrumParameterInfo":
		return p.parameterInfo(args["ParameterName"])
	case "GetAnalyzerParameterValue":
		if args["ParameterName"] != `"NumNonEnergyChannels"` {
			return refuse(206, "Unknown parameter.")
		}
		return fmt.Sprintf(`OK: Name:"NumNonEnergyChannels" Value:%d`, p.Channels)
	case "DefineSpectrumFAT":
		return p.define(args, "PassEnergy")
	case "DefineSpectrumFRR":
		return p.define(args, "RetardingRatio")
	case "ValidateSpectrum":
		return p.validate()
	case "Start":
		return p.start(args)
	case "GetAcquisitionStatus":
		return p.status()
	case "GetAcquisitionData":
		return p.data(args)
	default:
		return p.control(command)
	}
	return "OK"
}

func (p *Prodigy) parameterInfo(name string) string {
	values, isList := map[string][]string{`"LensMode"`: lensModes, `"ScanRange"`: scanRanges}[name]
	switch {
	case isList:
		return `OK: ValueType:string Unit:"" Values:[ "` + strings.Join(values, `","`) + `"]`
	case name != `"DwellTime"`:
		return refuse(206, "Unknown parameter.")
	case slices.Contains(p.Lacks, "Min"):
		return `OK: ValueType:double Unit:"s"`
	}
	return fmt.Sprintf(`OK: ValueType:double Unit:"s" Min:%g`, p.Bench.LeastDwell)
}

func (p *Prodigy) part() {
	p.makeSafe()
	p.client = nil
}

func (p *Prodigy) makeSafe() {
	if p.run.active() {
		p.run.state = "aborted"
	}
	if p.live {
		p.live = false
		p.Bench.tell("safe state")
	}
}

// Live reports whether the detector's voltage is up.
func (p *Prodigy) Live() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.live
}

// Intervene is the operator at Prodigy, or a fault, forcing a state.
func (p *Prodigy) Intervene(state string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advance()
	p.run.state = state
}
