package firstuse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/internal/remote"
)

const (
	// leastTolerance allows for two scans of one peak with different steps and
	// some minutes between them, in eV.
	leastTolerance = 0.03
	// mostTolerance would still show the 0.08 eV between makers' values of Al Kα.
	mostTolerance = 0.06
	// farOut is more than an instrument in use is likely to be out by, in eV.
	farOut = 2
)

// exported is Au 4f7/2 as the maker's software recorded it.
type exported struct {
	instrument.Spectrum
	position peak.Position
}

// readExport takes the region that locates the peak best, before any time is
// spent on counting.
func (t *test) readExport() error {
	if len(t.Export) == 0 {
		return nil
	}
	var refusal error
	for _, region := range t.Export {
		position, err := t.locateExported(region)
		switch {
		case err != nil && (refusal == nil || errors.Is(refusal, peak.ErrOutOfRange)):
			refusal = err
		case err == nil && (t.export == nil || position.U < t.export.position.U):
			t.export = &exported{Spectrum: region, position: position}
		}
	}
	if t.export == nil {
		return fmt.Errorf("the export gives no position of %s to compare with: %w", calc.Au4f7.Name(), refusal)
	}
	t.result.ExportBE = &t.export.position.BE
	return nil
}

func (t *test) locateExported(region instrument.Spectrum) (peak.Position, error) {
	if region.BE == nil {
		return peak.Position{}, fmt.Errorf("%w: it has no binding energy", peak.ErrOutOfRange)
	}
	position, err := peak.Locate(region.Trace(), peak.Request{Source: t.Settings.Source, Line: calc.Au4f7})
	mismatches := formats.Mismatches(region, t.Settings)
	switch {
	case err != nil:
		return peak.Position{}, err
	case region.Correction != "":
		return peak.Position{}, errors.New("xpscal has corrected its energies, so give the file as it was exported")
	case len(mismatches) > 0:
		return peak.Position{}, errors.New(strings.Join(mismatches, "; "))
	}
	return position, nil
}

func (t *test) checkScale(ctx context.Context, gold doublet) error {
	const reach, aimedCounts, longestDwell = 1.5, 40000, 0.8
	step := 0.1
	if t.Settings.Source == calc.MonoAl {
		step = 0.05
	}
	t.say("locating " + calc.Au4f7.Name())
	live, err := t.sweep(ctx, gold.top, reach, step, min(gold.dwell*aimedCounts/gold.height, longestDwell))
	if err != nil {
		return err
	}
	request := peak.Request{Source: t.Settings.Source, Line: calc.Au4f7, Seen: gold.top}
	position, unlocated := peak.Locate(live.Trace(), request)
	if unlocated != nil {
		t.find(EnergyScale, Failed, "%s could not be located: %v.", calc.Au4f7.Name(), unlocated)
		return nil
	}
	t.result.BE = &position.BE
	if t.export == nil {
		t.judgeAlone(position.BE)
	} else {
		t.compare(live, position)
	}
	return nil
}

func (t *test) judgeAlone(be float64) {
	offset := be - t.Settings.Source.Expected(calc.Au4f7)
	reads := fmt.Sprintf("%s reads %.2f eV, which is %+.2f eV from its reference value.", calc.Au4f7.Name(), be, offset)
	if math.Abs(offset) > farOut {
		t.find(EnergyScale, Failed, "%s So large a difference points to the work function. "+
			"Compare with an export of the same peak to find out.", reads)
		return
	}
	t.find(EnergyScale, NotChecked, "%s Only an export of the same peak can show "+
		"that xpscal and the instrument's own software have one energy scale.", reads)
}

func (t *test) compare(live instrument.Spectrum, position peak.Position) {
	there := t.export.position
	difference := position.BE - there.BE
	tolerance := max(leastTolerance, 3*math.Hypot(position.U, there.U))
	reads := fmt.Sprintf("%s reads %.3f eV here and %.3f eV in the export.", calc.Au4f7.Name(), position.BE, there.BE)
	used := instrument.Settings{PassEnergy: live.PassEnergy, RetardRatio: live.RetardRatio}
	if len(formats.Mismatches(t.export.Spectrum, used)) > 0 {
		t.find(EnergyScale, Failed, "%s They cannot be compared, since this scan had %s and the export %s.", reads,
			remote.Tuning{Pass: live.PassEnergy, Ratio: live.RetardRatio},
			remote.Tuning{Pass: t.export.PassEnergy, Ratio: t.export.RetardRatio})
		return
	}
	if tolerance > mostTolerance {
		t.find(EnergyScale, Failed, "%s They are too uncertain to compare, by %.2f eV. "+
			"Export a scan with more counts and a step of at most 0.1 eV.", reads, tolerance)
		return
	}
	ours := remote.Scale{PhotonEnergy: live.PhotonEnergy}
	if t.hasWorkFunction() {
		ours.WorkFunction = live.WorkFunction
	}
	for _, theirs := range t.candidates(ours) {
		if math.Abs(difference-(ours.Binding(0)-theirs.Binding(0))) <= tolerance {
			t.adopt(ours, theirs, reads, tolerance)
			return
		}
	}
	t.find(EnergyScale, Failed, "%s Nothing that the export states explains the difference. %s "+
		"Look up which values the instrument's own software uses, and check that the foil has not been moved.",
		reads, t.possibleCauses(ours, difference))
}

func (t *test) hasWorkFunction() bool {
	_, isLearner := t.from.(remote.Learner)
	return isLearner
}

// candidates are the scales that the export may be on, with what it states itself
// first. A stated work function may already be in the server's kinetic energy.
func (t *test) candidates(ours remote.Scale) []remote.Scale {
	if connect.Simulated(t.Spec) {
		return []remote.Scale{ours} // it has no key for either
	}
	stated := ours
	stated.PhotonEnergy = cmp.Or(t.export.PhotonEnergy, ours.PhotonEnergy)
	if work := math.Abs(t.export.WorkFunction); t.hasWorkFunction() && work > 0 && work <= remote.MostWorkFunction {
		stated.WorkFunction = work
	}
	return []remote.Scale{
		stated,
		{PhotonEnergy: stated.PhotonEnergy, WorkFunction: ours.WorkFunction},
		{PhotonEnergy: ours.PhotonEnergy, WorkFunction: stated.WorkFunction},
		ours,
	}
}

// adopt gives the connection the scale that makes it agree with the export.
func (t *test) adopt(ours, theirs remote.Scale, reads string, tolerance float64) {
	var causes []string
	change := func(key, name string, from, to float64) {
		// Less than this is how a file rounds its numbers.
		const least = 0.0005
		if math.Abs(to-from) >= least {
			value := fmt.Sprint(math.Round(to*1e4) / 1e4)
			causes = append(causes, fmt.Sprintf("a %s of %s eV, where the connection had %g eV", name, value, from))
			t.learn(key, value)
		}
	}
	if !connect.Simulated(t.Spec) {
		t.learn(remote.KeyPhotonEnergy, fmt.Sprint(ours.PhotonEnergy))
	}
	change(remote.KeyPhotonEnergy, "photon energy", ours.PhotonEnergy, theirs.PhotonEnergy)
	change(remote.KeyWorkFunction, "work function", ours.WorkFunction, theirs.WorkFunction)
	if len(causes) == 0 {
		t.find(EnergyScale, Passed, "%s They agree within %.2f eV, so both have one energy scale.", reads, tolerance)
		return
	}
	t.find(EnergyScale, Corrected, "%s The export has %s. With that they agree within %.2f eV.",
		reads, strings.Join(causes, ", and "), tolerance)
}

// possibleCauses names each single change that would remove a difference.
func (t *test) possibleCauses(ours remote.Scale, difference float64) string {
	photon := fmt.Sprintf("photon energy of %.2f eV", ours.PhotonEnergy-difference)
	work := fmt.Sprintf("work function of %.2f eV", ours.WorkFunction+difference)
	if !t.hasWorkFunction() || ours.WorkFunction+difference < 0 {
		work = fmt.Sprintf("work function that differs by %+.2f eV", difference)
	}
	// No maker's value for an anode is this far from another's.
	const sameAnode = 0.3
	if math.Abs(difference) > sameAnode {
		return fmt.Sprintf("A %s would.", work)
	}
	return fmt.Sprintf("A %s would, and so would a %s.", photon, work)
}
