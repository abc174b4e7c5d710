package double

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// peakLead is the number of further steps that it takes the last point to cross
// the detector. Until then, the last points have been counted only in part.
const peakLead = 4

type peakSpectrum struct {
	Definition
	mode   string
	counts []float64
	// stepsTaken is how far the latest sweep has come, by clock.
	stepsTaken int
	clock      time.Time
}

func (s *peakSpectrum) steps() int { return s.samples() + peakLead }

func (p *Peak) readDefinition(args params) (*peakSpectrum, error) {
	var sent struct {
		ElementSetName, LensModeName, AcquisitionMode string
		PassEnergy, DwellTime                         float64
		SweepAxes                                     struct {
			X struct {
				Offset, Delta float64
				Count         int
			}
		}
	}
	if len(args) != 1 || json.Unmarshal(args[0], &sent) != nil {
		return nil, errors.New("a definition is one object")
	}
	x := sent.SweepAxes.X
	switch {
	case sent.ElementSetName != peakElementSet:
		return nil, errors.New("unknown element set")
	case !slices.Contains(peakPassEnergies, sent.PassEnergy) || sent.PassEnergy > peakLenses[sent.LensModeName]:
		return nil, errors.New("the lens mode is not calibrated for this pass energy")
	case sent.AcquisitionMode != "Image" && sent.AcquisitionMode != p.EventMode:
		return nil, errors.New("unknown acquisition mode")
	case !(x.Offset > 0 && x.Delta > 0 && x.Count > 1 && x.Count < 1e6):
		return nil, errors.New("the energies are out of range")
	case !(sent.DwellTime > 0 && sent.DwellTime >= p.Bench.LeastDwell):
		return nil, errors.New("the dwell time is out of range")
	}
	spectrum := &peakSpectrum{mode: sent.AcquisitionMode, Definition: Definition{
		Start: x.Offset, End: x.Offset + float64(x.Count-1)*x.Delta, Step: x.Delta,
		Dwell: sent.DwellTime, Pass: sent.PassEnergy, Lens: sent.LensModeName,
	}}
	if p.Adjust != nil {
		p.Adjust(&spectrum.Definition)
	}
	return spectrum, nil
}

func (p *Peak) dryRun(args params) (any, error) {
	spectrum, err := p.readDefinition(args)
	if err != nil {
		return nil, err
	}
	wall := p.Bench.takes(float64(spectrum.steps()) * spectrum.Dwell)
	return object{"SpectrumInfo": object{"WallClockTime": wall.Seconds()}}, nil
}

func (p *Peak) defineSpectrum(args params) (any, error) {
	spectrum, err := p.readDefinition(args)
	if err != nil {
		return nil, err
	}
	p.defined++
	id := fmt.Sprintf("spectrum-%d", p.defined)
	p.spectra[id] = spectrum
	return id, nil
}

func (p *Peak) onSpectrum(method, id string) (any, error) {
	known := []string{"SetupSpectrum", "ClearSpectrum", "AcquisitionAsync", "GetMeasuredSpectrum", "FinishSpectrum"}
	spectrum := p.spectra[id]
	switch {
	case !slices.Contains(known, method):
		return nil, errNoMethod
	case spectrum == nil:
		return nil, errors.New("there is no such spectrum")
	case method == "GetMeasuredSpectrum":
		p.advance()
		return p.measured(id, spectrum), nil
	case method == "FinishSpectrum" && p.state != "Acquiring":
		delete(p.spectra, id)
		delete(p.attachments, attachmentPath(id))
		return nil, nil
	case p.state != "Measuring":
		return nil, p.need("Measuring")
	case method == "SetupSpectrum":
		p.current = spectrum
	case method == "ClearSpectrum":
		spectrum.counts = make([]float64, spectrum.samples())
	case spectrum != p.current || spectrum.counts == nil:
		return nil, errors.New("the spectrum has not been set up")
	default:
		p.Bench.startSweep(spectrum.Start+PeakWorkFunction, spectrum.End+PeakWorkFunction)
		spectrum.stepsTaken = 0
		spectrum.clock = time.Now()
		p.state = "Acquiring"
	}
	return nil, nil
}

// poll answers GetState. Even a sweep that takes no time is seen once.
func (p *Peak) poll() string {
	state := p.state
	p.advance()
	if p.Discreet && state == "Acquiring" {
		return "Measuring"
	}
	return state
}

// advance takes the steps whose time has come.
func (p *Peak) advance() {
	s := p.current
	for p.state == "Acquiring" && s != nil && time.Since(s.clock) >= p.Bench.takes(s.Dwell) {
		s.clock = s.clock.Add(p.Bench.takes(s.Dwell))
		if s.stepsTaken < len(s.counts) {
			s.counts[s.stepsTaken] += p.Bench.countPoint(s.Definition, s.stepsTaken, PeakWorkFunction)
		}
		s.stepsTaken++
		if s.stepsTaken == s.steps() {
			p.state = "Measuring"
		}
	}
}

func (p *Peak) cancel() error {
	p.advance()
	if p.state == "Acquiring" {
		p.state = "Measuring"
	}
	return p.need("Measuring")
}

func attachmentPath(id string) string { return "/attachments/" + id + ".bin" }

func peakAxis(offset, delta float64, count int, unit, label string) object {
	highest := offset + float64(count-1)*delta
	return object{
		"Offset": offset, "Delta": delta, "Count": count, "Unit": unit, "Label": label,
		"Minimum": offset - delta/2, "Maximum": highest + delta/2, "Center": (offset + highest) / 2,
	}
}

func (p *Peak) measured(id string, s *peakSpectrum) object {
	axes := func(start float64, points int) object {
		return object{
			"X": peakAxis(start, s.Step, points, "eV", "Kinetic Energy"),
			"Y": peakAxis(-1, 1, p.Slices, "mm", "Y"),
			"Z": peakAxis(0, 0, 1, "deg", "ThetaY"),
		}
	}
	values := p.encode(s)
	data := object{"HasValue": true, "Length": len(values), "CompressionMode": "None"}
	if p.Inline {
		data["Mode"] = "Inline"
		data["InlineValue"] = values // which JSON writes in base64
	} else {
		data["Mode"] = "Http"
		data["Address"] = p.AttachmentsAt + attachmentPath(id)
		p.attachments[attachmentPath(id)] = values
	}
	settings := object{
		"RequestedAxes": axes(s.Start, s.samples()),
		"AcquiredAxes":  axes(s.Start-peakLead*s.Step/2, s.steps()),
	}
	return object{
		"AcquisitionTime":  float64(s.stepsTaken) * s.Dwell,
		"SpectrumChannels": object{"b5557d25": object{"SpectrumChannelSettings": settings, "CountByteData": data}},
	}
}

// encode writes 32-bit floats, with the energy running fastest.
func (p *Peak) encode(s *peakSpectrum) (values []byte) {
	const brightnessOfACount = 37.5
	for slice := range p.Slices {
		for i, total := range s.counts {
			crossed := min(float64(s.stepsTaken-i)/(peakLead+1), 1)
			value := p.Bench.share(math.Round(total*max(crossed, 0)), slice, p.Slices, s.Dwell)
			if s.mode == "Image" {
				value *= brightnessOfACount
			}
			values = binary.LittleEndian.AppendUint32(values, math.Float32bits(float32(value)))
		}
	}
	return values
}
