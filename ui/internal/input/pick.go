package input

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// picker is the file browser and, once a file of spectra is open, its regions.
type picker struct {
	title   string
	browser *browser
	regions *regionList
	// options are the caller's. Answers hold for one file, and go into a copy.
	options formats.Options
	// open reads a file. An *table.Ambiguity from it is asked on screen.
	open   func(path string, options formats.Options) (kit.Next, error)
	chosen func(instrument.Spectrum) (kit.Next, error)
	// wanted, when not nil, says which regions to offer first.
	wanted func(instrument.Spectrum) bool
	err    error
}

// Pick lets the operator choose a file and then one of its regions.
//
// start is a folder, or the Origin of an earlier pick (FILE#N) to reopen that
// file at that region. An error from chosen is shown and the operator can pick
// again. Its Next is relative to the picker: kit.Pop() returns to the caller.
func Pick(title, start string, options formats.Options, chosen func(instrument.Spectrum) (kit.Next, error)) kit.Screen {
	return PickWanted(title, start, options, nil, chosen)
}

// PickWanted is Pick with the next region that is wanted already selected.
func PickWanted(title, start string, options formats.Options, wanted func(instrument.Spectrum) bool, chosen func(instrument.Spectrum) (kit.Next, error)) kit.Screen {
	p := &picker{title: title, options: options, wanted: wanted, chosen: chosen}
	p.open = p.openSpectra
	path, _, _ := formats.SplitRef(start)
	if p.browse(path) {
		// A file that has gone or needs an answer leaves the browser showing.
		if _, err := p.openSpectra(start, options); err == nil {
			p.seek(p.regions.selected + 1)
		}
	}
	return p
}

func (p *picker) seek(from int) {
	regions := p.regions.file.Regions
	for i := 0; p.wanted != nil && i < len(regions); i++ {
		if at := (from + i) % len(regions); p.wanted(regions[at]) {
			p.regions.selected = at
			return
		}
	}
}

// PickTable lets the operator choose a table. start is a folder, or a file to
// select. When read returns a *table.Ambiguity, the question is asked and read
// is called again; any other error is shown. Its Next is relative to the picker.
func PickTable(title, start string, read func(path string, options table.Options) (kit.Next, error)) kit.Screen {
	p := &picker{title: title, open: func(path string, options formats.Options) (kit.Next, error) { return read(path, options.Table) }}
	p.browse(start)
	return p
}

// browse starts in the folder, or at the file, and reports whether it is a file.
func (p *picker) browse(start string) bool {
	info, err := os.Stat(start)
	if err == nil && info.IsDir() {
		p.browser = newBrowser(start, "")
		return false
	}
	dir := filepath.Dir(start)
	if _, err := os.Stat(dir); err != nil {
		dir = "."
	}
	p.browser = newBrowser(dir, filepath.Base(start))
	return err == nil && info.Mode().IsRegular()
}

func (p *picker) openSpectra(ref string, options formats.Options) (kit.Next, error) {
	path, n, err := formats.SplitRef(ref)
	if err != nil {
		return kit.Stay(), err
	}
	file, err := formats.Read(path, options)
	if err != nil {
		return kit.Stay(), err
	}
	p.regions = newRegionList(path, file)
	p.browser.enter(filepath.Dir(path), filepath.Base(path))
	if n > len(file.Regions) {
		return kit.Stay(), fmt.Errorf("there is no region %d: the file has %d", n, len(file.Regions))
	}
	if p.regions.selected = max(n-1, 0); n == 0 {
		p.seek(0)
	}
	return kit.Stay(), nil
}

// try opens a file, asking one question after another until it reads.
func (p *picker) try(path string, options formats.Options) kit.Next {
	// Opening a pipe or a serial port would wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		p.err = fmt.Errorf("%s is not an ordinary file", path)
		return kit.Stay()
	}
	next, err := p.open(path, options)
	if doubt := (*table.Ambiguity)(nil); errors.As(err, &doubt) {
		p.err = nil
		return kit.Push(ask(p.title, doubt, func(value string) (kit.Next, error) {
			if err := options.Set(doubt.Flag, value); err != nil {
				return kit.Stay(), err
			}
			return kit.Pop().Then(p.try(path, options)), nil
		}))
	}
	return p.outcome(next, err)
}

func (p *picker) outcome(next kit.Next, err error) kit.Next {
	if p.err = err; err != nil {
		return kit.Stay()
	}
	return next
}

func (p *picker) choose() kit.Next {
	p.regions.digits = ""
	spectrum, err := p.regions.file.Region(p.regions.selected + 1)
	if err != nil {
		return p.outcome(kit.Stay(), err)
	}
	return p.outcome(p.chosen(spectrum))
}

func (p *picker) Title() string { return p.title }

func (p *picker) Keys() []kit.Key {
	var keys []kit.Key
	if p.regions == nil {
		keys = p.browser.keys(func(path string) kit.Next { return p.try(path, p.options) })
	} else {
		keys = p.regionKeys()
	}
	// An error stands until the next key.
	for i, key := range keys {
		if key.Do != nil {
			keys[i].Do = func() kit.Next {
				p.err = nil
				return key.Do()
			}
		}
	}
	return keys
}

func (p *picker) regionKeys() []kit.Key {
	list := p.regions
	keys := []kit.Key{{Press: "enter", Help: "use this region", Do: p.choose}}
	if len(list.file.Regions) > 1 {
		keys = append(keys, moveKeys(len(list.file.Regions), &list.selected, func() { list.digits = "" })...)
		keys = append(keys, kit.Key{Label: "0-9", Help: "jump"})
	}
	if warnings := list.warnings(); len(warnings) > 0 {
		keys = append(keys, kit.Key{Press: "w", Help: "warnings", Do: func() kit.Next {
			return kit.Push(kit.Show(document.Document{Title: "Warnings", Blocks: []document.Block{document.Bullets(warnings)}}))
		}})
	}
	return append(keys, kit.Key{Press: "esc left", Help: "other files", Do: kit.Act(func() { p.regions = nil })})
}

func (p *picker) Update(msg tea.Msg) kit.Next {
	switch key, ok := msg.(tea.KeyMsg); {
	case !ok:
		return kit.Stay()
	case p.regions != nil:
		p.regions.edit(key)
	default:
		p.browser.edit(key)
	}
	p.err = nil
	return kit.Stay()
}

func (p *picker) View(c kit.Canvas) []string {
	var problem []string
	if p.err != nil {
		problem = kit.Problem(c, p.err)
		problem = problem[:min(len(problem), c.Height/2)]
	}
	if p.regions != nil {
		return p.regions.view(c, problem)
	}
	if problem != nil {
		problem = append([]string{""}, problem...)
	}
	return p.browser.view(c, problem)
}
