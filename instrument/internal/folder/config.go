package folder

import (
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/table"
)

// Config is what a spec says.
type Config struct {
	dir string
	// settle is how long a file must stay the same before it is read.
	settle  time.Duration
	answers formats.Options
}

// ParseConfig reads the folder's name and the settings. The answers for plain
// files have the names of the flags that give them elsewhere.
func ParseConfig(s spec.Spec) (Config, error) {
	if !s.HasTarget() {
		return Config{}, errors.New("give the folder that the exports go to, as in folder:/mnt/xps/export")
	}
	keys := s.Read()
	config := Config{dir: s.Target, settle: keys.Seconds("settle", time.Second)}
	for _, key := range []string{
		formats.FlagAxis, formats.FlagPhotonEnergy, formats.FlagSignal, formats.FlagDwell,
		table.FlagDecimal, table.FlagEncoding, table.FlagSheet, table.FlagDateOrder,
	} {
		if value := keys.Text(key, ""); value != "" {
			if err := config.answers.Set(key, value); err != nil {
				return Config{}, fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return config, keys.Err()
}

// interval is the time between two looks at the folder.
func (c Config) interval() time.Duration { return min(c.settle/5, 250*time.Millisecond) }

// patience is how long a file that looks unfinished must stay the same.
func (c Config) patience() time.Duration { return 10 * c.settle }
