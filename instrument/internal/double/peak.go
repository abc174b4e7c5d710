package double

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
)

// PeakWorkFunction is the work function of the analyser behind Peak, in eV.
const PeakWorkFunction = 4.5

// Peak is Scienta Omicron's PEAK: the manager, with the Analyser and Electronics
// servers behind it. It follows what a published driver sends and expects, since
// the maker's manual is not public. Set its fields before it serves.
type Peak struct {
	Bench          *Bench
	Model, Release string
	// EventMode is how it spells the mode that counts electrons.
	EventMode string
	// Slices is the number of points along the slit.
	Slices int
	// AttachmentsAt is the start of the address that it gives for data. By default
	// that is a name which only its own computer knows.
	AttachmentsAt string
	// AnalyserAt, when not empty, is the address of its Analyser server, and the
	// manager has no proxy and no attachments, as before 1.3.
	AnalyserAt string
	// Inline puts the data into the spectrum itself.
	Inline bool
	// Discreet keeps the state at Measuring during a sweep.
	Discreet bool
	// Adjust, when not nil, alters a definition as it is taken in.
	Adjust func(*Definition)

	mu          sync.Mutex
	state       string
	defined     int
	spectra     map[string]*peakSpectrum
	current     *peakSpectrum // the one that is set up
	attachments map[string][]byte
}

// NewPeak is PEAK 1.3 with its servers active.
func NewPeak(bench *Bench) *Peak {
	return &Peak{
		Bench: bench, Model: "xpscal simulator", Release: "PEAK-1.3.0", EventMode: "Event", Slices: 3,
		AttachmentsAt: "http://peak-pc.invalid",
		state:         "Active", spectra: map[string]*peakSpectrum{}, attachments: map[string][]byte{},
	}
}

// object is JSON as PEAK sends it.
type object = map[string]any

// params are a call's arguments, as they were sent.
type params []json.RawMessage

func (p params) text(i int) (text string) {
	if i < len(p) {
		_ = json.Unmarshal(p[i], &text) // what is no string names nothing
	}
	return text
}

type peakMethods func(method string, args params) (result any, err error)

var errNoMethod = errors.New("method not found")

// ServeHTTP is the manager's port.
func (p *Peak) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	servers := map[string]peakMethods{"/api": p.manager}
	if p.AnalyserAt == "" {
		servers["/proxy/Analyser/api"] = p.analyser
		servers["/proxy/Electronics/api"] = p.electronics
	}
	p.route(w, r, servers, p.AnalyserAt == "")
}

// ServeAnalyser is the port of AnalyserAt.
func (p *Peak) ServeAnalyser(w http.ResponseWriter, r *http.Request) {
	p.route(w, r, map[string]peakMethods{"/api": p.analyser}, true)
}

func (p *Peak) route(w http.ResponseWriter, r *http.Request, servers map[string]peakMethods, hasAttachments bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	data, isAttachment := p.attachments[r.URL.Path]
	switch methods := servers[r.URL.Path]; {
	case r.Method == http.MethodGet && isAttachment && hasAttachments:
		_, _ = w.Write(data)
	case r.Method != http.MethodPost || methods == nil:
		http.NotFound(w, r)
	case r.Header.Get("Content-Type") != "application/json" || r.Header.Get("Attachment-Mode") != "Http":
		http.Error(w, "bad headers", http.StatusBadRequest)
	default:
		_ = json.NewEncoder(w).Encode(answerCall(r, methods))
	}
}

func answerCall(r *http.Request, methods peakMethods) object {
	var call struct {
		JSONRPC, ID, Method string
		Params              params
	}
	if err := json.NewDecoder(r.Body).Decode(&call); err != nil || call.JSONRPC != "2.0" || call.Params == nil {
		return object{"jsonrpc": "2.0", "id": nil, "error": object{"code": -32600, "message": "invalid request"}}
	}
	result, err := methods(call.Method, call.Params)
	if err != nil {
		return object{"jsonrpc": "2.0", "id": call.ID, "error": object{"code": -32000, "message": err.Error()}}
	}
	return object{"jsonrpc": "2.0", "id": call.ID, "result": result}
}

// query gives each property that the mask names, whole.
func query(properties object, args params) (any, error) {
	var mask object
	if len(args) != 1 || json.Unmarshal(args[0], &mask) != nil {
		return nil, errors.New("a query takes one object")
	}
	for name := range mask {
		if properties[name] == nil {
			return nil, fmt.Errorf("there is no property %s", name)
		}
		mask[name] = properties[name]
	}
	return mask, nil
}

func (p *Peak) manager(method string, args params) (any, error) {
	if method != "Query" {
		return nil, errNoMethod
	}
	return query(object{
		"ServerInfo": object{"Version": "1", "ReleaseVersion": p.Release},
		"Servers":    []object{{"Name": "Camera", "Address": ""}, {"Name": "Analyser", "Address": p.AnalyserAt}},
	}, args)
}

func (p *Peak) electronics(method string, _ params) (any, error) {
	switch {
	case method == "GetState":
		return "Active", nil
	case method != "ZeroAllSupplies":
		return nil, errNoMethod
	case p.state == "Acquiring":
		return nil, errors.New("a sweep is under way")
	}
	p.Bench.tell("supplies at zero")
	return nil, nil
}

const peakElementSet = "High Pass (XPS)"

var (
	peakPassEnergies = []float64{50, 5, 10, 20, 100, 200}
	// peakLenses holds the highest pass energy of each enabled lens mode.
	peakLenses = map[string]float64{"Transmission": 200, "Angular30": 50}
)

func (p *Peak) properties() object {
	settings := object{}
	if s := p.current; s != nil {
		settings = object{"LensModeName": s.Lens, "PassEnergy": s.Pass, "DwellTime": s.Dwell, "AcquisitionMode": s.mode}
	}
	return object{
		"Configuration": object{
			"Name": peakElementSet, "Model": p.Model, "SerialNumber": "0",
			"OpticsLensModes": object{
				"a": object{"Name": "Transmission", "Enabled": true},
				"b": object{"Name": "Angular7", "Enabled": false},
				"c": object{"Name": "Service", "Enabled": object{}},
				"d": object{"Name": "Angular30", "Enabled": true},
			},
			"Calibration": object{"CalibratedPassEnergies": peakPassEnergies},
		},
		"AnalyserSettings": settings,
		"CurrentSlit":      object{"Name": "0.5 mm straight"},
	}
}

func (p *Peak) analyser(method string, args params) (any, error) {
	switch method {
	case "GetState":
		return p.poll(), nil
	case "Query":
		return query(p.properties(), args)
	case "GetLensModeLimits":
		pass := object{"MinimumValue": 5, "MaximumValue": peakLenses[args.text(0)]}
		return object{"AllDomainParameters": object{"PassEnergy": pass}}, nil
	case "ApiTypes":
		modes := object{"name": "AcquisitionMode", "enum_values": []object{{"name": "Image"}, {"name": p.EventMode}}}
		return object{"types": []object{{"name": "Spectrum"}, modes}}, nil
	case "AdjustSpectrumDefinition":
		return p.dryRun(args)
	case "DefineSpectrum":
		return p.defineSpectrum(args)
	case "StartMeasurement":
		return nil, p.startMeasurement(args)
	case "CancelAcquisition":
		return nil, p.cancel()
	case "FinishMeasurement":
		return nil, p.finishMeasurement()
	}
	return p.onSpectrum(method, args.text(0))
}

func (p *Peak) need(states ...string) error {
	if !slices.Contains(states, p.state) {
		return fmt.Errorf("not allowed in the state %s", p.state)
	}
	return nil
}

func (p *Peak) startMeasurement(args params) error {
	if isOld := !strings.HasPrefix(p.Release, "PEAK-1.3"); isOld != (len(args) == 2) {
		return errors.New("wrong number of parameters")
	}
	if err := p.need("Active"); err != nil {
		return err
	}
	p.state = "Measuring"
	return nil
}

func (p *Peak) finishMeasurement() error {
	if err := p.need("Measuring"); err != nil {
		return err
	}
	p.state = "Active"
	p.Bench.tell("measurement finished")
	return nil
}

// Live reports whether a measurement is open, or a spectrum has not been freed.
func (p *Peak) Live() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state != "Active" || len(p.spectra) > 0
}

// Intervene is the operator at PEAK, or a fault, forcing a state. Measuring, in
// place of Acquiring, is a cancelled sweep.
func (p *Peak) Intervene(state string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.state = state
}
