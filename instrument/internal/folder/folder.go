// Package folder takes spectra from the folder that a vendor's program exports
// them to, as they land.
package folder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/claim"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// Folder is a watched folder.
type Folder struct {
	Config
	source calc.Source
	// tuning is nil unless the exports are shared out among several setups.
	tuning  *instrument.Settings
	since   time.Time
	watcher *watcher
	claim   *claim.Claim
	stop    context.CancelFunc

	seen           map[string]bool
	earlier        map[string][]instrument.Spectrum
	waiting, taken []*export
	remarks        []string

	// files holds the fates of files that gave no export, and queries those that
	// needed an answer. Both go by the file's name.
	files   map[string]listing
	queries map[string]query
	dropped []string
	// arrived counts the events so far, which puts the inbox in order.
	arrived int
	show    func([]instrument.Arrival)
	shown   []instrument.Arrival
}

// Open starts watching. Files from before since are left alone, and so are
// spectra whose fingerprints are in seen.
func Open(ctx context.Context, config Config, setup instrument.Settings, since time.Time, seen []string) (*Folder, error) {
	if since.IsZero() {
		since = time.Now()
	}
	config.answers.FallbackPhotonEnergy = setup.Source.PhotonEnergy()
	f := &Folder{
		Config:  config,
		source:  setup.Source,
		since:   since,
		seen:    map[string]bool{},
		earlier: map[string][]instrument.Spectrum{},
		files:   map[string]listing{},
		queries: map[string]query{},
		watcher: &watcher{
			Config:   config,
			files:    map[string]*tracked{},
			departed: map[stamp]bool{},
			wake:     make(chan struct{}, 1),
		},
	}
	for _, fingerprint := range seen {
		f.seen[fingerprint] = true
	}
	// Any call on a share that has gone away may block for minutes.
	opened := make(chan error)
	go func() {
		err := f.begin()
		select {
		case opened <- err:
		case <-ctx.Done():
			f.Close()
		}
	}()
	select {
	case err := <-opened:
		if err != nil {
			return nil, err
		}
		return f, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (f *Folder) begin() (err error) {
	if info, err := os.Stat(f.dir); errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("there is no folder %s; if it is on a share, is the share mounted?", f.dir)
	} else if err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file: give the folder that the exports go to", f.dir)
	}
	if f.claim, err = claim.Path(f.dir); err != nil {
		return err
	}
	if err := f.watcher.baseline(f.since); err != nil {
		f.claim.Release()
		return fmt.Errorf("cannot watch the folder: %w", err)
	}
	watching, stop := context.WithCancel(context.Background())
	f.stop = stop
	go f.watcher.run(watching)
	return nil
}

// Info implements instrument.Instrument.
func (f *Folder) Info() instrument.Info {
	return instrument.Info{Name: instrument.Printable("exports in " + f.dir), OperatorScans: true}
}

// Close implements instrument.Instrument.
func (f *Folder) Close() error {
	if f.stop != nil {
		f.stop()
		f.claim.Release()
	}
	return nil
}

func (f *Folder) say(remark string) { f.remarks = append(f.remarks, instrument.Printable(remark)) }

// Acquire implements instrument.Instrument. It takes the oldest export that is
// what the scan asks for, and waits for one for as long as ctx allows.
func (f *Folder) Acquire(ctx context.Context, scan instrument.Scan, report func(instrument.Progress)) (instrument.Spectrum, error) {
	report = sweep.Reporter(report)
	for ctx.Err() == nil {
		for _, e := range f.watcher.take() {
			if err := f.absorb(e); err != nil {
				return instrument.Spectrum{}, err
			}
		}
		found := f.choose(scan)
		f.tellKept(scan, found != nil)
		for _, remark := range f.remarks {
			report(instrument.Progress{Remark: remark})
		}
		f.remarks = nil
		f.publish()
		if found != nil {
			return f.deliver(found), nil
		}
		select {
		case <-f.watcher.wake:
		case <-time.After(f.interval()):
		case <-ctx.Done():
		}
	}
	return instrument.Spectrum{}, ctx.Err()
}

// choose takes the first export that suits out of the queue, once it is whole.
func (f *Folder) choose(scan instrument.Scan) *export {
	i := slices.IndexFunc(f.waiting, func(x *export) bool { return f.serves(x, scan) && !f.isDropped(x) })
	if i < 0 || f.waiting[i].inFlux {
		return nil
	}
	x := f.waiting[i]
	// A program that writes as it counts adds a line for each dwell.
	wait := max(f.patience(), 3*wire.Seconds(min(x.Dwell, f.patience().Seconds())))
	if doubt := x.doubt(scan); doubt != "" && time.Since(x.settled) < wait {
		if x.heldFor == "" {
			x.heldFor = doubt
			f.say(fmt.Sprintf("%s %s. It will be taken in %.0f s if no more is written.", x.label, doubt, wait.Seconds()))
		}
		return nil
	}
	if x.told {
		f.say("Taking " + x.label + ", which was exported earlier.")
	}
	f.waiting = slices.Delete(f.waiting, i, i+1)
	f.taken = append(f.taken, x)
	return x
}

func (f *Folder) deliver(x *export) instrument.Spectrum {
	spectrum := x.Spectrum
	// A day's grace, since files seldom say which time zone they mean.
	if !x.Acquired.IsZero() && x.Acquired.Before(f.since.Add(-24*time.Hour)) {
		spectrum.Warnings = append(slices.Clone(x.Warnings), "the file says that it was measured on "+x.Acquired.Format(time.DateOnly)+", before this session")
	}
	return spectrum
}

// suits lets a survey of no known foil through, to be judged and logged.
func (x *export) suits(scan instrument.Scan) bool {
	if scan.Purpose == instrument.Survey {
		return x.survey && (x.foil == "" || scan.Line == "" || x.foil == scan.Line.Metal())
	}
	return slices.Contains(x.lines, scan.Line)
}

// doubt says why an export may be unfinished, or is empty.
func (x *export) doubt(scan instrument.Scan) string {
	margin := 2 * max(scan.Step, (slices.Max(x.BE)-slices.Min(x.BE))/float64(len(x.BE)))
	switch {
	case x.torn:
		return "stops in the middle of a line"
	case x.unmarked && (slices.Min(x.BE) > scan.Low+margin || slices.Max(x.BE) < scan.High-margin):
		return "covers only " + x.span()
	}
	return ""
}

func (x *export) span() string {
	return fmt.Sprintf("%.1f to %.1f eV", slices.Min(x.BE), slices.Max(x.BE))
}

// tellKept says once what each export is that does not suit the scan.
func (f *Folder) tellKept(scan instrument.Scan, satisfied bool) {
	const mostNamed = 3
	var kept, useless []string
	for _, x := range f.waiting {
		switch {
		case x.told || f.isDropped(x) || f.serves(x, scan) && !satisfied:
			continue
		case f.isUnroutable(x):
			f.say(x.label + " " + unroutable + ". " + unroutableCure)
		case x.recognised():
			kept = append(kept, x.label+" is "+f.tuned(x.content(), x.PassEnergy, x.RetardRatio))
		default:
			useless = append(useless, f.findFlaw(x, scan))
		}
		x.told = true
	}
	brief := func(items []string) string {
		if len(items) > mostNamed {
			items = append(items[:mostNamed-1:mostNamed-1], fmt.Sprintf("and %d more", len(items)-mostNamed+1))
		}
		return strings.Join(items, "; ")
	}
	wanted := (&export{survey: scan.Purpose == instrument.Survey, foil: scan.Line.Metal(), lines: []calc.Line{scan.Line}}).content()
	if f.tuning != nil && scan.Purpose != instrument.Survey {
		wanted = f.tuned(wanted, f.tuning.PassEnergy, f.tuning.RetardRatio)
	}
	if len(useless) > 0 {
		f.say("Not used: " + brief(useless) + ".")
	}
	switch {
	case len(kept) > 0 && satisfied:
		f.say("Kept for a later step: " + brief(kept) + ".")
	case len(kept) > 0:
		f.say(fmt.Sprintf("%s, not %s. Kept for a later step; delete the file if it was a mistake.", brief(kept), wanted))
	}
}

func (x *export) recognised() bool { return x.survey || len(x.lines) > 0 }

func (x *export) content() string {
	switch {
	case !x.recognised():
		return "a scan of " + x.span()
	case !x.survey:
		return x.lines[0].Name()
	case x.foil == "":
		return "a survey"
	}
	return "a survey of " + x.foil.Name()
}

// findFlaw notes why an export shows no reference line, and returns that as a remark.
func (f *Folder) findFlaw(x *export, scan instrument.Scan) string {
	_, err := peak.Find(x.Trace(), peak.Request{Source: f.source, Line: scan.Line})
	if err == nil || errors.Is(err, peak.ErrOutOfRange) {
		x.flaw = "it shows no reference line from " + x.span()
		return fmt.Sprintf("%s (%s) shows no reference line", x.label, x.span())
	}
	x.flaw = fmt.Sprintf("it does not show %s: %v", scan.Line.Name(), err)
	return fmt.Sprintf("%s does not show %s: %v", x.label, scan.Line.Name(), err)
}
