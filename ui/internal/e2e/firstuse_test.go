//go:build unix

package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument/firstuse"
)

func firstUse(spec string, more ...string) []string {
	return append([]string{"first-use", "--instrument", spec, "--source", "mono-al"}, more...)
}

func TestTheFirstUseTestCatchesEachQuirk(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"prodigy", "peak"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			serve := func(quirks ...string) string {
				return l.serve(append([]string{name, "--port", "0", "--sim", offsetAt(0)}, quirks...)...).spec
			}
			sound := serve()
			l.run(0, acquireGold(sound+",hv=1486.61", "--out", "theirs.vms")...)
			l.run(1, firstUse(sound, "--export", "theirs.vms")...).says("a photon energy of 1486.61 eV", "hv=1486.61")
			l.run(0, firstUse(sound+",hv=1486.61", "--export", "theirs.vms")...).says("both have one energy scale")

			learnt := decode[firstuse.Result](l.run(1, firstUse(serve("--rates", "--min-dwell", "0.03"), "--json")...)).Spec
			if !strings.Contains(learnt, "min-dwell=0.0") || !strings.Contains(learnt, "signal=rate") {
				t.Errorf("learnt %s", learnt)
			}
			l.run(0, firstUse(learnt)...)

			l.run(1, firstUse(serve("--mirrored"), "--trace", "trace.txt")...).says("The axis is mirrored")
			if trace := l.textOf(filepath.Join(l.dir, "trace.txt")); !strings.Contains(trace, "DefineSpectrum") {
				t.Errorf("the trace holds %s", trace)
			}
			l.run(2, firstUse(sound, "--trace", "trace.txt")...).says("never overwrites")
		})
	}
}

func TestTheFirstUseTestRefusesWhatItCannotUse(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run(0, "acquire", "--instrument", "sim:speed=0", "--source", "mono-al", "--line", "cu", "--out", "cu.vms")
	l.run(2, firstUse("sim:speed=0", "--export", "cu.vms")...).says("no position of Au 4f7/2")
	l.run(2, firstUse("folder:.")...).says("whose scans xpscal runs itself")
	l.run(2, firstUse("manual")...).says("nothing to connect to")
}

// The simulator counts 120 000 a second at the top of the peak.
func TestAServerThatSendsRatesStillGivesEnoughTrueCounts(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"prodigy", "peak"} {
		l := newLab(t)
		server := l.serve(name, "--port", "0", "--sim", offsetAt(0), "--rates", "--min-dwell", "0.01")
		outcome := l.run(0, acquireGold(server.spec, "--json")...).says("sends rates")
		scan := decode[struct {
			MaxCounts float64 `json:"max_counts"`
			Dwell     float64
		}](outcome)
		near(t, "the rate", scan.MaxCounts/scan.Dwell, 120e3, 6e3)
		if scan.MaxCounts <= 40000 {
			t.Errorf("%s: %+v", name, scan)
		}
	}
}
