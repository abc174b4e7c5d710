package compare

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// recordHeader starts a table that record writes.
const recordHeader = "laboratory,system,cycle,run,gauge,target (Pa),generated (Pa),u_generated (%),reading (Pa),background (Pa),time,source"

// recording is an order to read a connected gauge into a table.
type recording struct {
	path, spec string
	// Reading holds the labels, the target and the generated pressure.
	compare.Reading
	// uPercent is the standard's uncertainty, if it is given.
	uPercent *float64
	// background takes the run's background, in place of readings with gas.
	background bool
	count      int
	interval   time.Duration
	now        func() time.Time
}

// recorded is what a recording put on disk.
type recorded struct {
	File       string    `json:"file"`
	Readings   []float64 `json:"readings_pa"`
	Background float64   `json:"background_pa"`
	OnTarget   bool      `json:"on_target"`
	Warnings   []string  `json:"warnings"`
}

func (r recording) check() error {
	const mostReadings = 1000
	if r.count < 1 || r.count > mostReadings || r.interval < 0 {
		return fmt.Errorf("take 1 to %d readings, at an interval that is not negative", mostReadings)
	}
	trial := r.Reading
	if trial.Shown = 1; r.background {
		trial.Target, trial.Generated = 1, 1
	}
	if r.uPercent != nil {
		trial.UGenerated = *r.uPercent / 100 * trial.Generated
	}
	if strings.HasPrefix(r.Laboratory, "#") {
		return errors.New("a laboratory's name cannot begin with #, which marks a line to leave out")
	}
	return cmp.Or(trial.Check(), gauge.Check(r.spec))
}

// run appends each reading to the table, and syncs it, before it takes the next.
func (r recording) run(ctx context.Context) (recorded, error) {
	for _, label := range []*string{&r.Laboratory, &r.System, &r.Cycle, &r.Run, &r.Gauge} {
		*label = strings.TrimSpace(*label)
	}
	if err := r.check(); err != nil {
		return recorded{}, err
	}
	file, err := openRecord(r.path)
	if err != nil {
		return recorded{}, err
	}
	defer file.Close()
	if !r.background {
		if r.Background, err = r.lastBackground(); err != nil {
			return recorded{}, err
		}
	}
	controller, err := gauge.Open(ctx, r.spec)
	if err != nil {
		return recorded{}, err
	}
	defer controller.Close()
	done := recorded{File: r.path, Readings: []float64{}, Background: r.Background, OnTarget: r.background || r.OnTarget(), Warnings: []string{}}
	for taken := range r.count {
		if r.Shown, err = r.take(ctx, controller, file, taken > 0); err != nil {
			return recorded{}, fmt.Errorf("%w; %d of %d readings are saved in %s", err, taken, r.count, r.path)
		}
		if r.background {
			done.Background = r.Shown
			break
		}
		if done.Readings = append(done.Readings, r.Shown); r.Check() != nil {
			done.Warnings = append(done.Warnings, fmt.Sprintf("Saved, but %v. Put # before its line to leave it out.", r.Check()))
		}
	}
	return done, nil
}

func (r recording) take(ctx context.Context, controller gauge.Gauge, file *os.File, wait bool) (float64, error) {
	if wait {
		select {
		case <-ctx.Done():
			return 0, ctx.Err()
		case <-time.After(r.interval):
		}
	}
	reading, err := controller.Read(ctx)
	if err != nil {
		return 0, err
	}
	if reading.Pascal == nil {
		return 0, fmt.Errorf("%s gives no pressure (%s)", r.spec, reading)
	}
	numbers := []table.Value{{}, {}, {}, {}, table.Number(*reading.Pascal)}
	if !r.background {
		numbers = []table.Value{table.Number(r.Target), table.Number(r.Generated), {}, table.Number(*reading.Pascal), table.Number(r.Background)}
		if r.uPercent != nil {
			numbers[2] = table.Number(*r.uPercent)
		}
	}
	row := append(append(table.Texts(r.Laboratory, r.System, r.Cycle, r.Run, r.Gauge), numbers...), table.Time(r.now().UTC()), table.Text(r.spec))
	if err := cmp.Or(table.Write(file, [][]table.Value{row}), file.Sync()); err != nil {
		return 0, fmt.Errorf("the gauge showed %g Pa, which could not be saved: %w", *reading.Pascal, err)
	}
	return *reading.Pascal, nil
}

// openRecord opens a table for appending. It makes a new one, and refuses a file
// that it did not make.
func openRecord(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(file)
	first, _, _ := bytes.Cut(bytes.TrimPrefix(content, []byte("\ufeff")), []byte("\n"))
	switch {
	case err != nil:
	case len(content) == 0:
		_, err = file.WriteString(recordHeader + "\n")
		newfile.SyncFolder(filepath.Dir(path))
	case string(bytes.TrimSpace(first)) != recordHeader:
		err = fmt.Errorf("%s has other columns than those that are recorded: record into a new file, and analyse the two together", path)
	case !bytes.HasSuffix(content, []byte("\n")):
		// An editor may drop the last line break. A power cut may drop digits too.
		if last := content[bytes.LastIndexByte(content, '\n')+1:]; bytes.Count(last, []byte(",")) < strings.Count(recordHeader, ",") && last[0] != '#' {
			err = fmt.Errorf("the last line of %s is cut short: put # before it to leave it out", path)
			break
		}
		_, err = file.WriteString("\n")
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

// lastBackground finds the latest one recorded for this run of this gauge.
func (r recording) lastBackground() (float64, error) {
	read, err := readTable(r.path, table.Options{Decimal: table.Point})
	if err != nil {
		return 0, err
	}
	for _, row := range slices.Backward(read.Rows) {
		c := cells{row: row, header: read.Header}
		if labels := c.labels(); c.backgroundOnly() && labels.Visit == r.Visit && labels.Run == r.Run && labels.Gauge == r.Gauge {
			background := c.pressure(backgroundNames)
			return background, c.err
		}
	}
	return 0, fmt.Errorf("%s has no background of %s for %s, run %s: record one before letting in the gas", r.path, r.Gauge, r.Visit, r.Run)
}

func (r recording) describe(done recorded) document.Document {
	doc := document.Document{Title: "Recorded", Subtitle: fmt.Sprintf("%s, run %s, %s", r.Visit, r.Run, r.Gauge)}
	if r.background {
		doc.Add(document.Verdict{Tone: look.Good, Text: fmt.Sprintf("A background of %.5g Pa is saved in %s. Now let in the gas.", done.Background, r.path)})
		return doc
	}
	doc.Add(document.Verdict{Tone: look.Good, Text: fmt.Sprintf("Readings saved in %s: %d.", r.path, len(done.Readings))})
	if !done.OnTarget {
		doc.Add(document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("%g Pa is not within 10 %% of the target, %g Pa, as the protocol demands.", r.Generated, r.Target)})
	}
	for _, warning := range done.Warnings {
		doc.Add(document.Verdict{Tone: look.Caution, Text: warning})
	}
	doc.Add(document.Facts{
		{Label: "Readings, Pa", Value: strings.Trim(fmt.Sprintf("%.5g", done.Readings), "[]")},
		{Label: "Background, Pa", Value: fmt.Sprintf("%.5g", done.Background)},
		{Label: "Generated, Pa", Value: fmt.Sprint(r.Generated)},
	})
	return doc
}
