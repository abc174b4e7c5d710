package sim

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/calc"
)

// Config describes a simulated instrument. Energies are in eV. Start from
// Default or ParseConfig; the zero value is a faultless one that never waits.
type Config struct {
	Seed uint64
	// Speed is how many times faster than real time it counts; 0 never waits.
	Speed float64
	// LongestScan, when not 0, speeds up any scan that would take longer.
	LongestScan time.Duration

	// The hidden faults of the energy scale: see Simulator.Reading.
	Offset, Scale, Bow float64
	// Jitter is the standard deviation of the shift from placing a foil afresh.
	Jitter float64
	// Drift is per month since Options.Epoch.
	Drift float64
	// WarmUp is a shift at switch-on that dies away over a few hours.
	WarmUp float64

	// Dirty is the height of C 1s in percent of the strongest metal peak.
	Dirty float64
	// DirtyFoil, when not empty, is the only foil that is dirty.
	DirtyFoil calc.Metal

	// WorkFunction is how far the setting has already been raised.
	WorkFunction float64
	// PhotonEnergy is the monochromator's true hν; 0 means the nominal one.
	PhotonEnergy float64
	// Rate is counts per second at the top of Au 4f7/2 at a pass energy of
	// 20 eV; 0 means the default.
	Rate float64
	// XRaysOff leaves only the detector's dark counts.
	XRaysOff bool
}

const (
	defaultRate = 120e3
	// plainlyDirty is the percentage that "dirty" with no figure stands for.
	plainlyDirty = 10
)

// Default is a healthy instrument whose scale is a little off, paced so that
// each scan takes a few seconds.
func Default() Config {
	return Config{
		Seed: 1, Speed: 2.5, LongestScan: 4 * time.Second,
		Offset: 0.06, Scale: 4e-5, Bow: 0.003, Jitter: 0.004, Drift: 0.005,
		Rate: defaultRate,
	}
}

// key is one setting of the spec string.
type key struct {
	name string
	set  func(config *Config, value string) error
}

func (c *Config) keys() []key {
	number := func(name string, field *float64, low, high float64) key {
		return key{name, func(_ *Config, value string) error { return parseNumber(field, value, low, high) }}
	}
	return []key{
		{"seed", (*Config).setSeed},
		{"speed", (*Config).setSpeed},
		number("offset", &c.Offset, -50, 50),
		number("scale", &c.Scale, -0.02, 0.02),
		number("bow", &c.Bow, -5, 5),
		number("jitter", &c.Jitter, 0, 5),
		number("drift", &c.Drift, -100, 100),
		number("warm-up", &c.WarmUp, -5, 5),
		{"dirty", (*Config).setDirty},
		{"dirty-foil", (*Config).setDirtyFoil},
		number("work-function", &c.WorkFunction, -50, 50),
		number("photon-energy", &c.PhotonEnergy, 1480, 1493),
		number("rate", &c.Rate, 1, 1e9),
		{"x-rays", (*Config).setXRays},
	}
}

// ParseConfig reads the text after "sim:", such as "seed=7,offset=0.3". Keys
// that are left out keep the values of Default.
func ParseConfig(keys string) (Config, error) {
	config := Default()
	given := map[string]bool{}
	for item := range strings.SplitSeq(strings.ToLower(keys), ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		name, value, _ := strings.Cut(item, "=")
		name = strings.ReplaceAll(strings.TrimSpace(name), "_", "-")
		err := config.set(name, strings.TrimSpace(value))
		if err == nil && given[name] {
			err = errors.New("the key is given twice")
		}
		if err != nil {
			return Config{}, fmt.Errorf("simulator setting %q: %w (the keys are %s)", item, err, strings.Join(Keys(), ", "))
		}
		given[name] = true
	}
	return config, nil
}

// Keys lists the keys that ParseConfig knows.
func Keys() []string {
	var names []string
	for _, key := range new(Config).keys() {
		names = append(names, key.name)
	}
	return names
}

func (c *Config) set(name, value string) error {
	for _, key := range c.keys() {
		if key.name == name {
			return key.set(c, value)
		}
	}
	return errors.New("no such key")
}

func parseNumber(field *float64, text string, low, high float64) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !calc.Finite(value) || value < low || value > high {
		return fmt.Errorf("the value must be a number from %g to %g", low, high)
	}
	*field = value
	return nil
}

func (c *Config) setSeed(value string) (err error) {
	if c.Seed, err = strconv.ParseUint(value, 10, 64); err != nil {
		return errors.New("the value must be a whole number, 0 or more")
	}
	return nil
}

func (c *Config) setSpeed(value string) error {
	c.LongestScan = 0
	return parseNumber(&c.Speed, value, 0, 1e9)
}

// setDirty reads a percentage, except that a plain 1 means "yes": a foil with
// 1 % of carbon is clean, which is not what anyone who types dirty=1 wants.
func (c *Config) setDirty(value string) error {
	switch value {
	case "", "1", "true", "yes", "on":
		c.Dirty = plainlyDirty
	case "false", "no", "off":
		c.Dirty = 0
	default:
		return parseNumber(&c.Dirty, strings.TrimSuffix(value, "%"), 0, 100)
	}
	return nil
}

func (c *Config) setDirtyFoil(value string) (err error) {
	c.DirtyFoil, err = calc.ParseMetal(value)
	return err
}

func (c *Config) setXRays(value string) error {
	if value != "on" && value != "off" {
		return errors.New("the value must be on or off")
	}
	c.XRaysOff = value == "off"
	return nil
}
