package formats

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// The layout of the binary part of a PHI .spe or .pro file, which is little-endian.
const (
	phiHeaderSize      = 16
	phiTraceCountAt    = 4
	phiTraceHeaderSize = 96
	phiPointsAt        = 20
	phiRowsAt          = 24
	phiUnitAt          = 56
	phiTypeAt          = 72
	phiLengthAt        = 76
	phiOffsetAt        = 80
)

const (
	phiArea        = "area"
	multiPakAdvice = "export its spectra from MultiPak as VAMAS (ISO 14976)"
)

// phiRowNames holds the types of file that are read, and what the spectra of one trace stand for.
var phiRowNames = map[string]string{"": phiArea, "SPECTRUM": phiArea, "DEPTHPRO": "cycle", "ANGLEPRO": "angle"}

// phiTypes holds the number types. AugerScan writes u8 for its 64-bit reals.
var phiTypes = map[string]numberType{"f4": float32Type, "f8": float64Type, "u8": float64Type}

// phiTrace is a region as the text header defines it.
type phiTrace struct {
	region
	points      int
	start, step float64
}

func (r *reading) phi(data []byte) error {
	r.file.Format = PHI
	head, body, found := bytes.Cut(data, []byte("\nEOFH"))
	if len(head) > longestStretch {
		return fmt.Errorf("%s: its header is past the limit of %d MB", r.name, longestStretch>>20)
	}
	text, _, err := content.Decode(head, r.options.Table.Encoding)
	if err != nil {
		return err
	}
	l := r.lines(text + "\n")
	if _, body, _ = bytes.Cut(body, []byte("\n")); !found {
		return fmt.Errorf("%s, line %d: %w: the header has no EOFH", r.name, strings.Count(text, "\n")+1, ErrTruncated)
	}
	traces, keys := readPHIHeader(l, func(string) bool { return false })
	if l.err != nil {
		return l.err
	}
	rowName, ok := phiRowNames[strings.ToUpper(keys["FileType"])]
	if !ok {
		return r.refuse("it is a PHI file of type " + content.Quote(keys["FileType"]) + "; " + multiPakAdvice)
	}
	if rowName != phiArea {
		r.file.Format = PHIProfile
		r.passOver("the profile of areas")
	}
	binaryPart := phiBinary{name: r.name, data: body, base: len(data) - len(body), unread: len(body)}
	if err := binaryPart.checkCount(len(traces), r.file.Format == PHIProfile); err != nil {
		return err
	}
	for i, trace := range traces {
		rows, err := binaryPart.read(i, &trace)
		if err != nil {
			return err
		}
		describePHI(&trace.region, keys)
		if err := r.addColumns(trace.region, rows, rowName, l); err != nil {
			return err
		}
	}
	return nil
}

func readPHIHeader(l *lines, ends func(line string) bool) (traces []phiTrace, keys map[string]string) {
	keys = map[string]string{}
	for l.more() && !ends(l.peek()) {
		// SpectralRegDefFull also lists regions that were not acquired.
		key, value, _ := strings.Cut(l.text("a line"), ":")
		if key != "SpectralRegDef" {
			keys[key] = keyValue(value)
			continue
		}
		fields := strings.Fields(value)
		if len(fields) < 12 {
			l.fail("a region's definition has %d of its 12 fields", len(fields))
			break
		}
		// A name may hold spaces, and the closing word may be absent.
		last := len(fields) - 1
		if _, isNumber := number(fields[last]); !isNumber && last > 11 {
			last--
		}
		trace := phiTrace{points: l.parseCount(fields[last-7], "the number of points", MaxPoints)}
		trace.step, trace.start = l.parse(fields[last-6], "the energy step"), l.parse(fields[last-5], "the first energy")
		trace.Dwell, trace.PassEnergy = l.parse(fields[last-1], "the time per channel"), l.parse(fields[last], "the pass energy")
		trace.Name, trace.place, trace.axis = strings.Join(fields[2:last-8], " "), l.place(), Binding
		if traces = append(traces, trace); len(traces) > MaxRegions {
			l.fail("more than the limit of %d regions", MaxRegions)
		}
	}
	return traces, keys
}

func describePHI(g *region, keys map[string]string) {
	firstNumber := func(key string) float64 {
		for field := range strings.FieldsSeq(keys[key]) {
			if value, ok := number(field); ok {
				return value
			}
		}
		return 0
	}
	g.PhotonEnergy, g.WorkFunction = firstNumber("XraySource"), firstNumber("AnalyserWorkFcn")
	g.Monochromated = monochromated(keys["XraySource"])
	g.Acquired = parseTime(keys["AcqFileDate"], time.Local, "2006 1 2", "06 1 2")
	if keys["AnalyserMode"] == "FRR" {
		g.PassEnergy, g.RetardRatio = 0, g.PassEnergy
	}
	if technique := keys["Technique"]; technique != "" && technique != "XPS" {
		g.notXPS(content.Quote(technique))
	}
}

// phiBinary is what follows the text header.
type phiBinary struct {
	name string
	data []byte
	// base is where it starts in the file, and unread how much no trace has used.
	base, unread int
}

func (p *phiBinary) word(at int) int64 { return int64(little.Uint32(p.data[at:])) }

func (p *phiBinary) cut(what string) error {
	return fmt.Errorf("%s, byte %d: %w: %s", p.name, p.base+len(p.data), ErrTruncated, what)
}

func (p *phiBinary) damaged(at int, format string, args ...any) error {
	return fmt.Errorf("%s, byte %d: %s", p.name, p.base+at, fmt.Sprintf(format, args...))
}

func (p *phiBinary) checkCount(regions int, isProfile bool) error {
	switch {
	case len(p.data) < phiHeaderSize+regions*phiTraceHeaderSize:
		return p.cut("the table of traces is not whole")
	case isProfile && p.word(phiTraceCountAt) > int64(regions):
		// The further traces hold the profile of areas.
	case p.word(phiTraceCountAt) != int64(regions):
		const text = "the file has %d traces for %d regions; " + multiPakAdvice
		return p.damaged(phiTraceCountAt, text, p.word(phiTraceCountAt), regions)
	}
	return nil
}

// read gives the spectra of a trace, which follow one another whole.
func (p *phiBinary) read(index int, trace *phiTrace) (numberRows, error) {
	at := phiHeaderSize + index*phiTraceHeaderSize
	typeName := string(p.data[at+phiTypeAt:][:2])
	kind, ok := phiTypes[typeName]
	if !ok {
		const text = "expected the number type f4, f8 or u8, found %s"
		return numberRows{}, p.damaged(at+phiTypeAt, text, content.Quote(typeName))
	}
	spectrumSize := trace.points * kind.size
	spectra := int64(1)
	if p.word(at+phiLengthAt) > int64(spectrumSize) {
		spectra = max(p.word(at+phiRowsAt), 1)
	}
	if err := p.claim(index, trace.points, spectra, spectra*int64(spectrumSize)); err != nil {
		return numberRows{}, err
	}
	rows := numberRows{energy: evenAxis(trace.start, trace.step, trace.points)}
	values := p.data[p.word(at+phiOffsetAt):]
	for i := range int(spectra) {
		rows.signals = append(rows.signals, kind.values(little, values[i*spectrumSize:], trace.points))
	}
	trace.Unit = instrument.Arbitrary
	if bytes.HasPrefix(p.data[at+phiUnitAt:], []byte("c/s")) {
		trace.Unit = instrument.Rate
	}
	return rows, nil
}

// claim checks that a trace has the length that the text header implies, in bytes of its own.
func (p *phiBinary) claim(index, points int, spectra, length int64) error {
	at := phiHeaderSize + index*phiTraceHeaderSize
	offset := p.word(at + phiOffsetAt)
	switch {
	case p.word(at+phiPointsAt) != int64(points):
		const text = "trace %d has %d points, but the header says %d"
		return p.damaged(at+phiPointsAt, text, index+1, p.word(at+phiPointsAt), points)
	case spectra > MaxRegions || spectra*int64(points) > mostFilePoints:
		return p.damaged(at+phiRowsAt, "trace %d is past the limit of regions or points", index+1)
	case p.word(at+phiLengthAt) != length:
		const text = "trace %d has %d bytes for %d spectra of %d points; " + multiPakAdvice
		return p.damaged(at+phiLengthAt, text, index+1, p.word(at+phiLengthAt), spectra, points)
	case offset+length > int64(len(p.data)):
		return p.cut(fmt.Sprintf("trace %d is not whole", index+1))
	case length > int64(p.unread) || offset < phiHeaderSize+p.word(phiTraceCountAt)*phiTraceHeaderSize:
		return p.damaged(at+phiOffsetAt, "trace %d overlaps another part of the file", index+1)
	}
	p.unread -= int(length)
	return nil
}
