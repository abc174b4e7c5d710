package prodigy

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// DefaultPort is where Prodigy listens.
const DefaultPort = 7010

const (
	defaultLens  = "MediumArea"
	defaultRange = "1.5kV"
	defaultPass  = 20
)

// Config is what a spec says. A zero setting is chosen on connecting.
type Config struct {
	address            string
	lens, scanRange    string
	pass, ratio, hv    float64
	rate, safeEachScan bool
	timeout            time.Duration
}

// ParseConfig reads HOST[:PORT] and the settings.
func ParseConfig(s spec.Spec) (Config, error) {
	keys := s.Read()
	config := Config{
		address: s.Target,
		lens:    keys.Text("lens", ""), scanRange: keys.Text("range", ""),
		pass: keys.Number("pass", 0, 0.01, 2000), ratio: keys.Number("ratio", 0, 0.01, 2000), hv: keys.PhotonEnergy(),
		rate:         keys.Choice("signal", "counts", "counts", "rate") == "rate",
		safeEachScan: keys.Choice("safe", "scan", "scan", "end") == "scan",
		timeout:      keys.Seconds("timeout", 10*time.Second),
	}
	if host := strings.Trim(s.Target, "[]"); !strings.Contains(host, ":") || net.ParseIP(host) != nil {
		config.address = net.JoinHostPort(host, strconv.Itoa(DefaultPort))
	}
	switch {
	case !s.HasTarget() || !wire.IsTCP(config.address):
		return Config{}, errors.New("give the computer that runs Prodigy, as in prodigy:localhost or prodigy:HOST:7010")
	case config.pass > 0 && config.ratio > 0:
		return Config{}, errors.New("give pass or ratio, not both")
	}
	return config, keys.Err()
}

// adopt fills in the setup's values. A calibration holds for one setting of the
// analyser alone, so a spec may not contradict its setup.
func (c *Config) adopt(setup instrument.Settings) error {
	c.hv = cmp.Or(c.hv, setup.Source.PhotonEnergy())
	switch given := c.pass > 0 || c.ratio > 0; {
	case setup.PassEnergy == 0 && setup.RetardRatio == 0:
		if !given {
			c.pass = defaultPass
		}
	case !given:
		c.pass, c.ratio = setup.PassEnergy, setup.RetardRatio
	case c.pass != setup.PassEnergy || c.ratio != setup.RetardRatio:
		return fmt.Errorf("the connection asks for %s, but the setup has %s: leave it out of the connection, or make a new setup",
			mode(c.pass, c.ratio), mode(setup.PassEnergy, setup.RetardRatio))
	}
	return nil
}

func mode(pass, ratio float64) string {
	if ratio > 0 {
		return fmt.Sprintf("retard ratio %g", ratio)
	}
	return fmt.Sprintf("pass energy %g eV", pass)
}

// pick returns the server's spelling of a setting. A server with no list is
// left to judge the setting itself.
func pick(what, wanted string, offered []string) (string, error) {
	if len(offered) == 0 || slices.Contains(offered, wanted) {
		return wanted, nil
	}
	for _, name := range offered {
		if strings.EqualFold(name, wanted) {
			return name, nil
		}
	}
	return "", fmt.Errorf("this analyser has no %s %q; it has %s", what, wanted, instrument.Printable(strings.Join(offered, ", ")))
}

func usualLens(offered []string) string {
	if len(offered) == 0 || slices.Contains(offered, defaultLens) {
		return defaultLens
	}
	return offered[0]
}

// usualRange is the smallest range that reaches the Fermi edge, so that one
// range serves for every line.
func usualRange(offered []string, hv float64) string {
	if len(offered) == 0 {
		return defaultRange
	}
	rising := slices.SortedStableFunc(slices.Values(offered), func(a, b string) int { return cmp.Compare(volts(a), volts(b)) })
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
