package scienta

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/double"
	dt "example.com/xpscal/instrument/internal/double/doubletest"
)

// edit changes what matches a pattern in a reply.
func edit(pattern, with string) dt.Fault {
	return func(reply string, cable io.Writer) {
		dt.Pass(regexp.MustCompile(pattern).ReplaceAllString(reply, with), cable)
	}
}

func refusedWith(message string) dt.Fault {
	return edit(`"result":.*`, `"error":{"code":7,"message":"`+message+`"}}`)
}

const result, data = "GetMeasuredSpectrum", "GET /attachments"

func TestEachFaultEndsTheScanAndTheMeasurement(t *testing.T) {
	t.Parallel()
	const notANumber = "\x00\x00\xc0\x7f"
	for name, test := range map[string]struct {
		trigger string
		fault   dt.Fault
		says    string
	}{
		"silence":          {result, dt.Silence, "did not answer GetMeasuredSpectrum"},
		"silent data":      {data, dt.Silence, "did not answer the request for the data"},
		"lost start":       {"StartMeasurement", dt.Silence, "did not answer StartMeasurement"},
		"lost sweep":       {"AcquisitionAsync", dt.Pulled, "connection was lost"},
		"unplugged":        {data, dt.Pulled, "connection was lost"},
		"garbage":          {result, dt.Instead("\x1b]0;x\x07\xff\x9b"), `makes no sense: "\x1b]0;x\a`},
		"torn reply":       {result, edit(`"CountByteData.*`, ""), "makes no sense"},
		"another's reply":  {result, edit(`"id":"`, `"id":"9`), "makes no sense"},
		"refused":          {"AcquisitionAsync", refusedWith(`Interlock \u001b open`), `refused AcquisitionAsync: {"code":7,`},
		"refused set-up":   {"SetupSpectrum", refusedWith("Supply tripped"), "Supply tripped"},
		"no channel":       {result, edit(`"SpectrumChannels".*`, `"SpectrumChannels":[]}}`), "no channel"},
		"no data":          {result, edit(`"HasValue":true`, `"HasValue":false`), "no data"},
		"compressed":       {result, edit(`"None"`, `"Gzip"`), `compressed the data as "Gzip"`},
		"wrong length":     {result, edit(`"Length":252`, `"Length":248`), "248 bytes for 63 values"},
		"too large":        {result, edit(`"Length":252(.*)"Count":3,`, `"Length":840000000$1"Count":10000000,`), "at most 128 MB"},
		"other energies":   {result, edit(`"Offset":1397.19`, `"Offset":85`), "axis that makes no sense"},
		"binding energies": {result, edit(`Kinetic`, `Binding`), "axis that makes no sense"},
		"another path":     {result, edit(`/attachments/`, `/attachments/../api/`), "not an attachment's"},
		"short data":       {data, dt.Instead(strings.Repeat("\x00", 80)), "ends after 20 of 63 values"},
		"long data":        {data, dt.Instead(strings.Repeat("\x00", 1<<20)), "more than the 63 values"},
		"not a count":      {data, dt.Instead(strings.Repeat(notANumber, 63)), "NaN where a count should be"},
		"negative count":   {data, dt.Instead(strings.Repeat("\x00\x00\x80\xbf", 63)), "-3 where a count should be"},
		"trailing zeros": {
			data, dt.Instead(strings.Repeat(strings.Repeat("\x00\x00\xc8\x42", 20)+"\x00\x00\x00\x00", 3)),
			"stops after 20 of 21 points",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0)
			a := s.open(",timeout=2")
			s.Spoil(test.trigger, 0, test.fault)
			spectrum, err := a.Acquire(t.Context(), dt.Gold(1), nil)
			dt.Says(t, err, test.says)
			if spectrum.Signal != nil || s.server.Live() {
				t.Errorf("part of a scan: %v; still measuring: %v", spectrum.Signal, s.server.Live())
			}
			s.Spoil("", 0, nil)
			if err := a.Close(); err != nil {
				t.Error(err)
			}
			dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)
		})
	}
}

func TestOdditiesThatDoNoHarm(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		trigger string
		fault   dt.Fault
	}{
		"channels in an array": {result, edit(`\{"b5557d25":(.*)\}\}\}`, `[$1]}}`)},
		"ids as numbers":       {"POST", edit(`"id":"(\d+)"`, `"id":$1`)},
		"a null error":         {"POST", edit(`"jsonrpc"`, `"error":null,"jsonrpc"`)},
		"no dry run":           {"AdjustSpectrumDefinition", refusedWith("unknown")},
		"no list of types":     {"ApiTypes", refusedWith("unknown")},
		"no read-back":         {"AnalyserSettings", refusedWith("unknown")},
		"a slow ending":        {"FinishMeasurement", dt.Once(dt.Late(time.Second))},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStation(t, 0)
			s.Spoil(test.trigger, 0, test.fault)
			dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)
		})
	}
}

// watched is a ramp that tells how many points have been counted.
type watched struct {
	dt.Ramp
	counted *atomic.Int32
}

func (s watched) Count(be, dwell float64) float64 {
	s.counted.Add(1)
	return s.Ramp.Count(be, dwell)
}

func TestTheOperatorAtPeak(t *testing.T) {
	t.Parallel()
	for state, says := range map[string]string{
		"Measuring": "cancelled in PEAK", "Active": "ended in PEAK", "Error": "reports a fault",
	} {
		t.Run(state, func(t *testing.T) {
			t.Parallel()
			sample := watched{counted: new(atomic.Int32)}
			s := newStation(t, 4, func(p *double.Peak) { p.Bench.Sample = sample })
			a := s.open("")
			s.Spoil("GetState", 0, func(reply string, cable io.Writer) {
				if sample.counted.Load() > 0 && strings.Contains(reply, "Acquiring") {
					s.server.Intervene(state)
				}
				dt.Pass(reply, cable)
			})
			_, err := a.Acquire(t.Context(), dt.Gold(1), nil)
			dt.Says(t, err, says)
			if err := a.Close(); errors.Is(err, instrument.ErrNotSafe) != (state == "Error") {
				t.Errorf("Close: %v", err)
			}
		})
	}
}

// The sweep has 25 steps for its 21 points, so after 23 no point is empty.
func TestASweepThatIsCancelledLateIsNotUsed(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open("")
	s.Spoil(`Spectrum`, 0, func(reply string, cable io.Writer) {
		reply = strings.Replace(reply, `"WallClockTime":0`, `"WallClockTime":31`, 1)
		dt.Pass(strings.Replace(reply, `"AcquisitionTime":25`, `"AcquisitionTime":23`, 1), cable)
	})
	_, err := a.Acquire(t.Context(), dt.Gold(1), nil)
	dt.Says(t, err, "counted for 23 of 25 s")
}

func TestEmptyChannelsOfAFaintScanAreNoCancellation(t *testing.T) {
	random := rand.NewPCG(1, 2)
	for _, mean := range []float64{0.02, 0.3, 1, 2, 3, 5, 8} {
		for _, perCount := range []float64{1, 1 / 0.0012} {
			for range 500 {
				signal := make([]float64, 90)
				for i := range signal {
					signal[i] = perCount * distuv.Poisson{Lambda: mean, Src: random}.Rand()
				}
				if unswept(signal) > 0 {
					t.Fatalf("refused %v", signal)
				}
			}
		}
	}
}

func TestCancellingAtEachStepFinishesTheMeasurement(t *testing.T) {
	t.Parallel()
	for _, step := range []string{`"DefineSpectrum"`, "StartMeasurement", "SetupSpectrum", "AcquisitionAsync", result} {
		t.Run(step, func(t *testing.T) {
			t.Parallel()
			speed := map[bool]float64{true: 0, false: 1}[step == result]
			s := newStation(t, speed)
			a := s.open("")
			ctx, cancel := context.WithCancel(t.Context())
			s.Spoil(step, 0, func(reply string, cable io.Writer) {
				cancel()
				dt.Pass(reply, cable)
			})
			if _, err := a.Acquire(ctx, dt.Gold(60), nil); !errors.Is(err, context.Canceled) || s.server.Live() {
				t.Errorf("%v after %q", err, s.Requests(""))
			}
		})
	}
}

func TestAMeasurementThatCannotBeFinishedIsReported(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	a := s.open(",signal=counts")
	// The server goes away once it has sent the data.
	var cut atomic.Bool
	s.SetTap(func(request, reply string, cable io.Writer) {
		if cut.Load() {
			s.Unplug()
			return
		}
		cut.Store(strings.HasPrefix(request, data))
		dt.Pass(reply, cable)
	})
	dt.OnRamp(t, acquire(t, a, dt.Gold(1)), 21)
	err := a.Close()
	if dt.Says(t, err, "stop any measurement there"); !errors.Is(err, instrument.ErrNotSafe) {
		t.Error(err)
	}
}

// elsewhere is a second computer, as far as loopback has one. It counts its visits.
func elsewhere(t *testing.T) (address string, visits *atomic.Int32) {
	listener, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Skip("no second loopback address: ", err)
	}
	visits = new(atomic.Int32)
	other := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { visits.Add(1) }))
	other.Listener.Close()
	other.Listener = listener
	other.Start()
	t.Cleanup(other.Close)
	return other.URL, visits
}

func TestDataComeOnlyFromTheNamedHost(t *testing.T) {
	t.Parallel()
	other, visits := elsewhere(t)
	s := newStation(t, 0, func(p *double.Peak) { p.AttachmentsAt = other })
	dt.OnRamp(t, acquire(t, s.open(""), dt.Gold(1)), 21)

	server := double.NewPeak(dt.Bench(0))
	redirecting := dt.Web(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			http.Redirect(w, r, other+r.URL.Path, http.StatusFound)
			return
		}
		server.ServeHTTP(w, r)
	}))
	_, err := station{Cable: redirecting, tb: t}.open("").Acquire(t.Context(), dt.Gold(1), nil)
	dt.Says(t, err, "HTTP status 302")
	if visits.Load() > 0 {
		t.Errorf("the other computer was asked %d times", visits.Load())
	}
}

func TestNoServer(t *testing.T) {
	t.Parallel()
	s := newStation(t, 0)
	s.Close()
	_, err := s.dial("", monoAl)
	dt.Says(t, err, "nothing answers at "+s.Address, "8087")
}

func TestCollectionsKeepTheirOrder(t *testing.T) {
	for _, text := range []string{`[3,1,2]`, `{"z":3,"a":1,"m":2}`} {
		var numbers collection[int]
		if err := numbers.UnmarshalJSON([]byte(text)); err != nil || !slices.Equal(numbers, []int{3, 1, 2}) {
			t.Errorf("%s gives %v, %v", text, numbers, err)
		}
	}
}

func FuzzResult(f *testing.F) {
	f.Add(`{"AcquisitionTime":2,"SpectrumChannels":{"a":{"SpectrumChannelSettings":{"RequestedAxes":` +
		`{"X":{"Offset":1400,"Delta":0.1,"Count":2},"Y":{"Count":1}}},` +
		`"CountByteData":{"HasValue":true,"Length":8,"InlineValue":"AACAPwAAgD8="}}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		var result measured
		if json.Unmarshal([]byte(text), &result) != nil || len(result.SpectrumChannels) == 0 {
			return
		}
		first := result.SpectrumChannels[0]
		shape := first.SpectrumChannelSettings.RequestedAxes
		if shape.X.checkEnergies(sweptAxis{Offset: 1400, Delta: 0.1, Count: 2}) != nil {
			return
		}
		first.CountByteData.Mode = "Inline" // so that nothing is fetched
		signal, err := new(client).fetch(t.Context(), first.CountByteData, shape)
		if err == nil && (len(signal) != shape.X.Count || unswept(signal) >= len(signal)) {
			t.Fatalf("%v for %+v", signal, shape)
		}
	})
}
