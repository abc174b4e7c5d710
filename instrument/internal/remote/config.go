// Package remote holds what the drivers of analysers do alike when the maker's
// own software runs the sweep: the keys of their specs, the questions that fill
// those in, and learning what the protocols leave unsaid.
package remote

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// The keys that are written as well as read.
const (
	KeyPhotonEnergy = "hv"
	KeyWorkFunction = "work-function"
	KeySignal       = "signal"
	KeyLeastDwell   = "min-dwell"
	KeyLens         = "lens"
	KeyPass         = "pass"
	KeyRatio        = "ratio"
)

// MostWorkFunction bounds the key work-function, in eV.
const MostWorkFunction = 10

// Config is what every such spec says. A zero setting is chosen on connecting.
type Config struct {
	Address string
	Lens    string
	Tuning
	Scale
	Habits
	Timeout time.Duration
}

// ReadConfig reads HOST[:PORT] and the shared keys. The caller reads its own
// keys next, and then asks the reader for its error.
func ReadConfig(s spec.Spec, keys *spec.Reader, software string, usualPort int) (Config, error) {
	config := Config{
		Address: s.Target,
		Lens:    keys.Text(KeyLens, ""),
		Tuning: Tuning{
			Pass:  keys.Number(KeyPass, 0, 0.01, 2000),
			Ratio: keys.Number(KeyRatio, 0, 0.01, 2000),
		},
		Scale: Scale{
			PhotonEnergy: keys.PhotonEnergy(),
			WorkFunction: keys.Number(KeyWorkFunction, 0, 0, MostWorkFunction),
		},
		Habits: Habits{
			Signal:     Signal(keys.Choice(KeySignal, "", string(Counts), string(Rate))),
			LeastDwell: keys.Number(KeyLeastDwell, 0, 0, 60),
		},
		Timeout: keys.Seconds("timeout", 10*time.Second),
	}
	host := strings.Trim(s.Target, "[]")
	if !strings.Contains(host, ":") || net.ParseIP(host) != nil {
		config.Address = net.JoinHostPort(host, strconv.Itoa(usualPort))
	}
	switch {
	case !s.HasTarget() || !wire.IsTCP(config.Address) || strings.ContainsAny(host, "@?#"):
		return Config{}, fmt.Errorf("give the computer that runs %s, as in %s:localhost or %[2]s:HOST:%d",
			software, s.Kind, usualPort)
	case config.Pass > 0 && config.Ratio > 0:
		return Config{}, errors.New("give pass or ratio, not both")
	}
	return config, nil
}

// Adopt fills in the setup's values. A calibration holds for one setting of the
// analyser alone, so a spec may not contradict its setup.
func (c *Config) Adopt(setup instrument.Settings) error {
	c.assumed = c.PhotonEnergy == 0
	c.source = setup.Source
	c.PhotonEnergy = cmp.Or(c.PhotonEnergy, setup.Source.PhotonEnergy())
	wanted := Tuning{Pass: setup.PassEnergy, Ratio: setup.RetardRatio}
	if c.Tuning != (Tuning{}) && wanted != (Tuning{}) && c.Tuning != wanted {
		return fmt.Errorf("the connection asks for %s, but the setup has %s: "+
			"leave it out of the connection, or make a new setup", c.Tuning, wanted)
	}
	c.Tuning = cmp.Or(c.Tuning, wanted)
	return nil
}

// Tuning is a pass energy or a retard ratio.
type Tuning struct{ Pass, Ratio float64 }

// UsualPass is the pass energy when neither the spec nor the setup gives one.
const UsualPass = 20

func (t Tuning) String() string {
	if t.Ratio > 0 {
		return fmt.Sprintf("retard ratio %g", t.Ratio)
	}
	return fmt.Sprintf("pass energy %g eV", t.Pass)
}

// Retuning is the tuning that an instrument.Retuner is asked for, once checked
// against the source that it was opened with.
func Retuning(wanted instrument.Settings, opened calc.Source) (Tuning, error) {
	tuning := Tuning{Pass: wanted.PassEnergy, Ratio: wanted.RetardRatio}
	isSound := calc.Finite(tuning.Pass+tuning.Ratio) && min(tuning.Pass, tuning.Ratio) == 0
	switch {
	case wanted.Source != opened:
		return Tuning{}, fmt.Errorf("the X-ray source cannot be changed from %s to %s while the instrument is connected",
			opened.Name(), wanted.Source.Name())
	case !isSound || tuning == Tuning{}:
		return Tuning{}, errors.New("the analyser needs either a pass energy or a retard ratio")
	}
	return tuning, nil
}

// Scale ties the server's kinetic energy to binding energy: BE = hν − φ − KE.
type Scale struct {
	PhotonEnergy, WorkFunction float64
	// assumed is true when the photon energy is only the source's nominal one.
	assumed bool
	source  calc.Source
}

// advice says what may be wrong with the photon energy, or is empty. An unusual
// one is not refused, since a laboratory may have folded its work function into it.
func (s Scale) advice(software string) string {
	// Makers give Al Kα as 1486.6 to 1486.74 eV.
	const usualSpread = 0.15
	switch {
	case s.assumed:
		return fmt.Sprintf("The connection gives no photon energy, so %g eV is assumed. "+
			"If %s uses another for your samples, add it to the connection as hv.", s.PhotonEnergy, software)
	case s.source != "" && math.Abs(s.PhotonEnergy-s.source.PhotonEnergy()) > usualSpread:
		return fmt.Sprintf("The connection has hv=%g, but %s has a photon energy of %g eV. "+
			"Check it for a typing mistake: the difference moves every peak by %+.2f eV.",
			s.PhotonEnergy, s.source.Name(), s.source.PhotonEnergy(), s.PhotonEnergy-s.source.PhotonEnergy())
	}
	return ""
}

// Binding is the binding energy of a kinetic one.
func (s Scale) Binding(kinetic float64) float64 {
	return sweep.Tidy(s.PhotonEnergy - s.WorkFunction - kinetic)
}

// Rising is a window in kinetic energy. A server may echo only six digits, so
// the start is a whole 0.01 eV and the step has no more digits than that.
func (s Scale) Rising(w calc.Window) (start, step float64, points int) {
	start = math.Round((s.PhotonEnergy-s.WorkFunction-w.High)*100) / 100
	step, _ = strconv.ParseFloat(strconv.FormatFloat(w.Step, 'g', 6, 64), 64)
	return start, step, w.Channels()
}

// Check refuses a window that no analyser could scan on this scale.
func (s Scale) Check(w calc.Window) error { return sweep.Check(w, s.PhotonEnergy-s.WorkFunction) }

// Describe gives the scale as it stands in an instrument's name.
func (s Scale) Describe() string {
	if s.WorkFunction == 0 {
		return fmt.Sprintf("hν %g eV", s.PhotonEnergy)
	}
	return fmt.Sprintf("hν %g eV, work function %g eV", s.PhotonEnergy, s.WorkFunction)
}

// Pick returns the server's spelling of a setting. A server with no list is
// left to judge the setting itself.
func Pick(what, wanted string, offered []string) (string, error) {
	if len(offered) == 0 || slices.Contains(offered, wanted) {
		return wanted, nil
	}
	for _, name := range offered {
		if strings.EqualFold(name, wanted) {
			return name, nil
		}
	}
	list := instrument.Printable(strings.Join(offered, ", "))
	return "", fmt.Errorf("this analyser has no %s %q; it has %s", what, wanted, list)
}

// Usual is the preferred name, or the server's first when its list lacks that.
func Usual(preferred string, offered []string) string {
	if len(offered) == 0 || slices.Contains(offered, preferred) {
		return preferred
	}
	return offered[0]
}

// IsSimulator reports whether a server's name gives it away. Other people's
// simulators say so in their names too.
func IsSimulator(name string) bool { return strings.Contains(strings.ToLower(name), "simulator") }

// NoteChange warns in a spectrum that the server used another setting than was
// asked for. A setting that it did not report is empty.
func NoteChange(spectrum *instrument.Spectrum, software, what, asked, used string) {
	if used != "" && used != asked {
		warning := fmt.Sprintf("%s changed the %s from %s to %s", software, what, asked, used)
		spectrum.Warnings = append(spectrum.Warnings, instrument.Printable(warning))
	}
}
