//go:build unix

package connection

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

var rehearsal = serve.Options{Settings: instrument.Settings{Source: calc.MonoAl}}

// operator works the screen as the loop does, one key at a time.
type operator struct {
	t      *testing.T
	screen *screen
	chosen Choice
	refuse error
}

func newOperator(t *testing.T, current Choice, ports ...string) *operator {
	o := &operator{t: t}
	o.screen = Screen(current, rehearsal.Settings, func(choice Choice) (kit.Next, error) {
		o.chosen = choice
		return kit.Pop(), o.refuse
	}).(*screen)
	o.screen.listPorts = func() ([]string, error) { return ports, nil }
	t.Cleanup(o.screen.Close)
	return o
}

func (o *operator) key(name string) {
	for _, key := range o.screen.Keys() {
		if slices.Contains(strings.Fields(key.Press), name) {
			key.Do()
			return
		}
	}
	o.screen.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)})
}

// press sends keys or text, and lets slow work finish after each.
func (o *operator) press(keys ...string) *operator {
	for _, name := range keys {
		for o.key(name); o.screen.busy; {
			<-o.screen.job.done
			o.screen.Update(doneMsg{o.screen.job})
		}
	}
	return o
}

func (o *operator) sees(phrases ...string) *operator {
	o.t.Helper()
	canvas := kit.Canvas{Look: look.Look{}, Width: 78, Height: 21}
	lines := o.screen.View(canvas)
	for _, phrase := range phrases {
		if len(lines) > canvas.Height || !strings.Contains(strings.Join(strings.Fields(strings.Join(lines, " ")), " "), phrase) {
			o.t.Fatalf("no %q in:\n%s", phrase, strings.Join(lines, "\n"))
		}
	}
	return o
}

func (o *operator) chose(want Choice) {
	o.t.Helper()
	if o.chosen != want {
		o.t.Errorf("chose %+v, want %+v", o.chosen, want)
	}
}

func served(t *testing.T) func(*serve.Server, error) string {
	return func(server *serve.Server, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(server.Close)
		return server.Spec
	}
}

func TestOneEnterKeepsASimpleChoice(t *testing.T) {
	newOperator(t, Choice{}).press("enter").chose(Choice{Instrument: "manual"})
	newOperator(t, Choice{"sim:seed=4", "tpg:COM1"}).press("enter").chose(Choice{"sim:seed=4", "tpg:COM1"})
	o := newOperator(t, Choice{})
	o.refuse = errors.New("the disk is full")
	o.press("enter").sees("the disk is full")
}

func TestAFolder(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	o := newOperator(t, Choice{Instrument: "folder:/gone,settle=5"})
	o.sees("now /gone").press("enter", `"new, 2"`, "enter").sees("there is no folder new, 2", "settle=5")
	if err := os.Mkdir("new, 2", 0o700); err != nil {
		t.Fatal(err)
	}
	o.press("down", "right", "enter").chose(Choice{Instrument: "folder:" + filepath.Join(dir, "new, 2") + ",axis=binding,settle=5"})
}

func TestProdigyOffersTheServersLists(t *testing.T) {
	spec := served(t)(serve.Prodigy(0, rehearsal))
	o := newOperator(t, Choice{Instrument: spec + ",lens=Gone,timeout=30"})
	o.press("enter").sees("safe state").press("enter").sees("Connected to", "rehearsal", "MediumArea", "1.5kV")
	o.press("right", "down", "right", "down", "ten", "enter").sees(`"ten" is not a number`)
	o.press("10", "enter").chose(Choice{Instrument: spec + ",hv=1486.69,lens=SmallArea,pass=10,range=3.5kV,timeout=30"})
}

func TestATestCanBeCancelled(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	o := newOperator(t, Choice{Instrument: "prodigy:" + silent.Addr().String()}).press("enter")
	o.key("enter")
	socket, err := silent.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	o.sees("Trying 127.0.0.1").press("esc").sees("Computer")
	if _, err := io.ReadAll(socket); err != nil {
		t.Errorf("the socket was not closed: %v", err)
	}
	o.press("esc").sees("Where do the spectra come from?").chose(Choice{})
}

func TestARigIsPluggedInFromTheList(t *testing.T) {
	dir := t.TempDir()
	served(t)(serve.Rig("keithley2400-sr400", filepath.Join(dir, "served.toml"), rehearsal))
	devices, err := connect.ReadProfile(filepath.Join(dir, "served.toml"))
	text, _ := connect.ProfileText("keithley2400-sr400")
	mine := filepath.Join(dir, "mine.toml")
	if err := errors.Join(err, os.WriteFile(mine, []byte(strings.Replace(text, "baud", "buad", 1)), 0o600)); err != nil {
		t.Fatal(err)
	}
	counter, source := devices.Ports[0].Address, devices.Ports[1].Address
	o := newOperator(t, Choice{Instrument: "rig:" + mine}, source, counter)
	o.press("enter", "enter").sees("no key buad")
	if err := os.WriteFile(mine, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	o.press("enter").sees("Port ctr ◀ "+source, "Port src "+counter)
	o.press("right", "enter").sees("the same address")
	o.press("down", "left", "enter").sees("Connected to Keithley 2400 + SR400", "finest step is 0.1 eV")
	o.press("enter").chose(Choice{Instrument: "rig:" + mine + ",ctr=" + counter + ",src=" + source})
}

func TestAGaugeIsReadBeforeItIsKept(t *testing.T) {
	spec := served(t)(serve.Gauge("gp350", 3e-10, rehearsal))
	parts, _ := connect.Split(spec)
	o := newOperator(t, Choice{}).press("end", "enter").sees("No serial port was found")
	o.press("left", "enter", parts.Target, "enter").sees("Unit shown: choose the one")
	o.press("right", "right", "enter").sees("Granville-Phillips 350: 3.0e-10 mbar").press("enter").chose(Choice{"manual", spec})
	o.press("end", "enter", "right", "enter", "enter").chose(Choice{Instrument: "manual"})
}

func TestPeakOffersItsCalibratedSettings(t *testing.T) {
	parts, _ := connect.Split(served(t)(serve.Peak(0, rehearsal)))
	o := newOperator(t, Choice{}).press("4", parts.Target, "enter").sees("▶ Work function")
	o.press("4,5", "enter").sees("Connected to", "Lens mode ◀ Transmission", "Pass energy, eV 20")
	o.press("right", "down", "right", "enter")
	o.chose(Choice{Instrument: "peak:" + parts.Target + ",hv=1486.69,lens=Angular30,pass=50,work-function=4.5"})
}

// disguised is a served Prodigy that does not call itself a simulator.
func disguised(t *testing.T, options serve.Options) string {
	address := strings.TrimPrefix(served(t)(serve.Prodigy(0, options)), "prodigy:")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	relay := func(client net.Conn) {
		server, err := net.Dial("tcp", address)
		if err != nil {
			return
		}
		go func() {
			_, _ = io.Copy(server, client)
			server.Close()
		}()
		for lines := bufio.NewScanner(server); lines.Scan(); {
			fmt.Fprintln(client, strings.Replace(lines.Text(), "simulator", "4.86", 1))
		}
		client.Close()
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	return "prodigy:" + listener.Addr().String()
}

func TestARealInstrumentIsAskedForItsPhotonEnergyAndTested(t *testing.T) {
	t.Chdir(t.TempDir())
	options := rehearsal
	options.Quirks = serve.Quirks{Rates: true, LeastDwell: 0.02}
	spec := disguised(t, options)
	o := newOperator(t, Choice{Instrument: spec}).press("enter", "enter", "enter")
	o.sees("▶ Photon energy", "Copy the excitation energy", "run it next").chose(Choice{})
	o.press("1486,61", "enter").sees("Put the gold foil in place")
	o.press("enter").sees("sends rates", "20 ms")
	o.press("s", "enter").sees("The trace is saved in")
	if trace, err := os.ReadFile("xpscal-trace.txt"); !strings.Contains(string(trace), "DefineSpectrumFAT") {
		t.Errorf("%v: %s", err, trace)
	}
	tested := spec + ",hv=1486.61,lens=MediumArea,min-dwell=0.02,pass=20,range=1.5kV,signal=rate"
	o.press("enter").chose(Choice{Instrument: tested})
	newOperator(t, Choice{Instrument: tested}).press("enter", "enter").sees("skip it").press("enter").chose(o.chosen)
}

func TestEnterDoesNotPassAFailedTest(t *testing.T) {
	options := rehearsal
	options.Quirks.Mirrored = true
	o := newOperator(t, Choice{Instrument: disguised(t, options) + ",hv=1486.7"})
	o.press("enter", "enter", "enter", "enter").sees("The axis is mirrored").press("enter").chose(Choice{})
}
