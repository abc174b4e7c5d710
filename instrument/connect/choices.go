package connect

import (
	"os"
	"path/filepath"
	"strings"

	"example.com/xpscal/instrument/internal/rig"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/internal/wire"
)

// Spec is a driver's or a gauge's spec in parts: Kind, Target and Keys. Its
// String method puts them together again, leaving out keys that are empty.
type Spec = spec.Spec

// Split takes a spec apart without judging the parts.
func Split(text string) (Spec, error) { return spec.Parse(text) }

// Absolute rewrites the paths in a spec so that it means the same from any
// working folder. A spec without paths comes back as it is.
func Absolute(text string) (string, error) {
	if err := Check(text); err != nil {
		return "", err
	}
	if driver, _ := driverOf(text); !driver.hasPath() {
		return text, nil
	}
	s, err := spec.Parse(text)
	if err == nil {
		s.Target, err = filepath.Abs(expandHome(s.Target))
	}
	for key, address := range s.Keys {
		// A port may be named by a link in the working folder.
		if s.Kind == "rig" && err == nil && isLink(address) {
			s.Keys[key], err = filepath.Abs(address)
		}
	}
	return s.String(), err
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

// expandHome does what a shell does not do after "folder:".
func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return filepath.Join(home, path[1:])
	}
	return path
}

// Ports lists this computer's serial ports. It opens none of them.
func Ports() ([]string, error) { return wire.Ports() }

// Profiles lists the rig profiles that come with the program.
func Profiles() []string { return rig.ShippedNames() }

// ProfileText is the text of one of Profiles.
func ProfileText(name string) (string, error) { return rig.Shipped(name) }

// Profile is the outline of a sound rig profile.
type Profile struct {
	Name  string `json:"name"`
	Ports []Port `json:"ports"`
	// FinestStep is the smallest step that the source can make.
	FinestStep float64 `json:"finest_step"`
	// LowestKE and HighestKE are the kinetic energies at the limits.
	LowestKE  float64 `json:"lowest_ke"`
	HighestKE float64 `json:"highest_ke"`
}

// Port is one link of a rig. Its Address is empty when the spec must give it.
type Port struct {
	Name    string `json:"name"`
	Address string `json:"address"`
	TCP     bool   `json:"tcp"`
}

// ReadProfile checks a rig profile without touching the hardware. Each line of
// its error is PATH:LINE: cause.
func ReadProfile(path string) (Profile, error) {
	loaded, err := rig.Load(expandHome(path))
	if err != nil {
		return Profile{}, err
	}
	profile := Profile{Name: loaded.Name}
	profile.FinestStep, profile.LowestKE, profile.HighestKE = loaded.Reach()
	for _, name := range loaded.PortNames() {
		port := loaded.Ports[name]
		profile.Ports = append(profile.Ports, Port{name, port.Address, port.TCPPort > 0 || wire.IsTCP(port.Address)})
	}
	return profile, nil
}
