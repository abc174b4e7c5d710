package prodigy

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/spec"
)

// DefaultPort is where Prodigy listens.
const DefaultPort = 7010

const (
	software     = "Prodigy"
	defaultLens  = "MediumArea"
	defaultRange = "1.5kV"
	keyRange     = "range"
)

// Config is what a spec says. A zero setting is chosen on connecting.
type Config struct {
	remote.Config
	scanRange    string
	safeEachScan bool
}

// ParseConfig reads HOST[:PORT] and the settings.
func ParseConfig(s spec.Spec) (Config, error) {
	keys := s.Read()
	shared, err := remote.ReadConfig(s, keys, software, DefaultPort)
	if err != nil {
		return Config{}, err
	}
	config := Config{
		Config:       shared,
		scanRange:    keys.Text(keyRange, ""),
		safeEachScan: keys.Choice("safe", "scan", "scan", "end") == "scan",
	}
	return config, keys.Err()
}

// Questions implements remote.Asker.
func (a *Prodigy) Questions() []spec.Question {
	return []spec.Question{
		remote.LensQuestion(a.config.Lens, a.LensModes),
		{
			Key: keyRange, Label: "Scan range", Usual: a.config.scanRange, Choices: a.ScanRanges, Required: true,
			Hint: "One range serves for all the peaks, so it must reach the photon energy.",
		},
		remote.PassQuestion(remote.UsualPass, nil),
		a.config.PhotonQuestion(software, a.Info().Simulated),
	}
}

// usualRange is the smallest range that reaches the Fermi edge, so that one
// range serves for every line.
func usualRange(offered []string, hv float64) string {
	if len(offered) == 0 {
		return defaultRange
	}
	byVolts := func(a, b string) int { return cmp.Compare(volts(a), volts(b)) }
	rising := slices.SortedStableFunc(slices.Values(offered), byVolts)
	for _, name := range rising {
		if volts(name) >= hv {
			return name
		}
	}
	return rising[len(rising)-1]
}

func volts(scanRange string) float64 {
	number, kilo := strings.CutSuffix(strings.TrimSuffix(strings.ToLower(scanRange), "v"), "k")
	value, _ := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if kilo {
		return 1000 * value
	}
	return value
}
