// Package serve puts the simulator behind the protocols of real devices, so that
// a calibration can be rehearsed through the real drivers. It listens on the
// loopback interface alone.
package serve

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/claim"
	"example.com/xpscal/instrument/internal/double"
	"example.com/xpscal/instrument/internal/rig"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/sim"
)

// Options describe what is served.
type Options struct {
	Config sim.Config
	instrument.Settings
	// Tell, when not nil, hears what an operator would see happen, and Trace each
	// request with its reply. They must not block.
	Tell  func(event string)
	Trace func(request, reply string)
	// Quirks are for Prodigy and Peak.
	Quirks Quirks
}

// Quirks are ways in which a real server might differ from the usual reading of
// its protocol: it may send Rates, send a Mirrored axis, or have a LeastDwell.
type Quirks = double.Quirks

// Server is a running rehearsal.
type Server struct {
	// Spec is what connects to it.
	Spec string

	options Options
	undo    []func()
}

// Close stops serving, and removes any profile that was written.
func (s *Server) Close() {
	for _, undo := range s.undo {
		undo()
	}
	s.undo = nil
}

func (o Options) bench() *double.Bench {
	simulator := sim.New(o.Config, sim.Options{Settings: o.Settings})
	return &double.Bench{Sample: simulator, Source: o.Source, Speed: o.Config.Speed, Tell: o.Tell, Quirks: o.Quirks}
}

// host takes charge of a host that has just been made, and gives its address.
func (s *Server) host(host *double.Host, err error) (string, error) {
	if err != nil {
		return "", err
	}
	if s.options.Trace != nil {
		host.SetTap(func(request, reply string, cable io.Writer) {
			s.options.Trace(request, reply)
			_, _ = io.WriteString(cable, reply)
		})
	}
	s.undo = append(s.undo, host.Close)
	return host.Address, nil
}

// Prodigy serves Remote In on a port; 0 is any that is free.
func Prodigy(port int, options Options) (*Server, error) {
	server := &Server{options: options}
	address, err := server.host(double.Listen(port, double.NewProdigy(options.bench()).Connect))
	if err != nil {
		return nil, fmt.Errorf("cannot serve on port %d: %w", port, err)
	}
	server.Spec = "prodigy:" + address
	return server, nil
}

// Peak serves the manager of Scienta Omicron's PEAK on a port; 0 is any that is free.
func Peak(port int, options Options) (*Server, error) {
	server := &Server{options: options}
	address, err := server.host(double.ListenHTTP(port, double.NewPeak(options.bench())))
	if err != nil {
		return nil, fmt.Errorf("cannot serve on port %d: %w", port, err)
	}
	server.Spec = fmt.Sprintf("peak:%s,work-function=%g", address, double.PeakWorkFunction)
	return server, nil
}

// Gauge serves a controller of one of package gauge's kinds on a pseudo-terminal.
// A pressure of 0 is a gauge that is switched off.
func Gauge(kind string, mbar float64, options Options) (*Server, error) {
	vacuum := double.Vacuum{Mbar: mbar, Off: mbar == 0}
	device, ok := map[string]double.Device{
		"tpg": double.TPG(vacuum), "vgc": double.TPG(vacuum), "xgs": double.XGS600(vacuum),
		"gp307": double.Granville(vacuum, "DS IG1"), "gp350": double.Granville(vacuum, "DS IG"),
	}[kind]
	if !ok {
		return nil, fmt.Errorf("unknown gauge %q: use tpg, vgc, xgs, gp307 or gp350", kind)
	}
	server := &Server{options: options}
	address, err := server.host(double.Terminal(device))
	if err != nil {
		return nil, err
	}
	if server.Spec = kind + ":" + address; strings.HasPrefix(kind, "gp") {
		server.Spec += ",unit=mbar"
	}
	return server, nil
}

const profileHeading = "# Written by xpscal serve for a rehearsal, and removed when that ends.\n"

// Rig serves the devices of a shipped profile, and writes a profile for them.
// It replaces no file but an earlier rehearsal's.
func Rig(pairing, profilePath string, options Options) (*Server, error) {
	server := &Server{options: options}
	if err := server.rig(strings.TrimSuffix(pairing, ".toml"), profilePath); err != nil {
		server.Close()
		return nil, err
	}
	return server, nil
}

func (s *Server) rig(pairing, path string) error {
	text, err := rig.Shipped(pairing)
	if err != nil {
		return err
	}
	addresses, err := s.devices(pairing)
	if err != nil {
		return err
	}
	text = profileHeading + regexp.MustCompile(`\A(#.*\n)*`).ReplaceAllString(text, "")
	text = regexp.MustCompile(`(?m)^(jump_)?settle_s.*\n`).ReplaceAllString(text, "")
	text = strings.Replace(text, "\nname = \"", "\nsimulated = true\nname = \"Simulated ", 1)
	for _, address := range addresses {
		text = strings.Replace(text, `address = ""`, fmt.Sprintf("address = %q", address), 1)
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	s.Spec = spec.Spec{Kind: "rig", Target: path}.String()
	return s.write(path, text)
}

// devices starts the source and then the counter.
func (s *Server) devices(pairing string) (addresses [2]string, err error) {
	bench := s.options.bench()
	if pairing == "fug-53220a" {
		if addresses[0], err = s.host(double.Terminal(double.FuG(bench))); err == nil {
			addresses[1], err = s.host(double.Listen(0, func() double.Device { return double.Keysight53220A(bench) }))
		}
		return addresses, err
	}
	const evPerVolt = 200
	if addresses[0], err = s.host(double.Terminal(double.Keithley2400(bench, evPerVolt))); err == nil {
		addresses[1], err = s.host(double.Terminal(double.SR400(bench)))
	}
	return addresses, err
}

func (s *Server) write(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if old, err := os.ReadFile(path); !errors.Is(err, os.ErrNotExist) && !bytes.HasPrefix(old, []byte(profileHeading)) {
		return fmt.Errorf("%s exists and is not a rehearsal's profile, so it is left alone: choose another name", path)
	}
	held, err := claim.Path(path)
	if err != nil {
		return err
	}
	s.undo = append(s.undo, func() { os.Remove(path) }, held.Release)
	return os.WriteFile(path, []byte(text), 0o644)
}
