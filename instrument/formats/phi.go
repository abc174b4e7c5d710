package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// The layout of the binary part of a PHI .spe file, which is little-endian.
const (
	phiHeaderSize      = 16
	phiTraceCountAt    = 4
	phiTraceHeaderSize = 96
	phiPointsAt        = 20
	phiUnitAt          = 56
	phiTypeAt          = 72
	phiLengthAt        = 76
	phiOffsetAt        = 80
)

// phiTrace is a region as the text header defines it.
type phiTrace struct {
	region
	points      int
	start, step float64
}

func (r *reading) phi(data []byte) error {
	r.file.Format = PHI
	head, body, found := bytes.Cut(data, []byte("\nEOFH"))
	text, _, err := content.Decode(head, r.options.Table.Encoding)
	if err != nil {
		return err
	}
	l := r.lines(text + "\n")
	if _, body, _ = bytes.Cut(body, []byte("\n")); !found {
		return fmt.Errorf("%s, line %d: %w: the header has no EOFH", r.name, strings.Count(text, "\n")+1, ErrTruncated)
	}
	traces, keys := readPHIHeader(l)
	if l.err != nil {
		return l.err
	}
	if kind := keys["FileType"]; kind != "" && !strings.EqualFold(kind, "SPECTRUM") {
		return r.refuse("it is a PHI file of type " + content.Quote(kind) + "; export its spectra from MultiPak as VAMAS (ISO 14976)")
	}
	binaryPart := phiBinary{r.name, body, len(data) - len(body), len(body)}
	if err := binaryPart.checkCount(len(traces)); err != nil {
		return err
	}
	for i, trace := range traces {
		if err := binaryPart.read(i, &trace); err != nil {
			return err
		}
		describePHI(&trace.region, keys)
		if err := r.add(trace.region); err != nil {
			return err
		}
	}
	return nil
}

func readPHIHeader(l *lines) (traces []phiTrace, keys map[string]string) {
	keys = map[string]string{}
	for l.more() {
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
	g.Acquired = parseTime(keys["AcqFileDate"], time.Local, "2006 1 2")
	if keys["AnalyserMode"] == "FRR" {
		g.PassEnergy, g.RetardRatio = 0, g.PassEnergy
	}
	if technique := keys["Technique"]; technique != "" && technique != "XPS" {
		g.noBE, g.PhotonEnergy = "the technique is "+content.Quote(technique)+", not XPS", 0
	}
}

// phiBinary is what follows the text header.
type phiBinary struct {
	name string
	data []byte
	// base is where it starts in the file, and unread how much no trace has used.
	base, unread int
}

func (p *phiBinary) word(at int) int64 { return int64(binary.LittleEndian.Uint32(p.data[at:])) }

func (p *phiBinary) cut(what string) error {
	return fmt.Errorf("%s, byte %d: %w: %s", p.name, p.base+len(p.data), ErrTruncated, what)
}

func (p *phiBinary) damaged(at int, format string, args ...any) error {
	return fmt.Errorf("%s, byte %d: %s", p.name, p.base+at, fmt.Sprintf(format, args...))
}

func (p *phiBinary) checkCount(regions int) error {
	switch {
	case len(p.data) < phiHeaderSize+regions*phiTraceHeaderSize:
		return p.cut("the table of traces is not whole")
	case p.word(phiTraceCountAt) != int64(regions):
		return p.damaged(phiTraceCountAt, "the file has %d traces for %d regions, as with several analysis areas; export it from MultiPak as VAMAS (ISO 14976)", p.word(phiTraceCountAt), regions)
	}
	return nil
}

func (p *phiBinary) read(index int, trace *phiTrace) error {
	at := phiHeaderSize + index*phiTraceHeaderSize
	size := map[string]int{"f4": 4, "f8": 8}[string(p.data[at+phiTypeAt:][:2])]
	offset, length := p.word(at+phiOffsetAt), trace.points*size
	switch {
	case size == 0:
		return p.damaged(at+phiTypeAt, "expected the number type f4 or f8, found %s", content.Quote(string(p.data[at+phiTypeAt:][:2])))
	case p.word(at+phiPointsAt) != int64(trace.points):
		return p.damaged(at+phiPointsAt, "trace %d has %d points, but the header says %d", index+1, p.word(at+phiPointsAt), trace.points)
	case offset+int64(length) > int64(len(p.data)):
		return p.cut(fmt.Sprintf("trace %d is not whole", index+1))
	case length > p.unread || offset < phiHeaderSize+p.word(phiTraceCountAt)*phiTraceHeaderSize:
		return p.damaged(at+phiOffsetAt, "trace %d overlaps another part of the file", index+1)
	case p.word(at+phiLengthAt) != int64(length):
		return p.damaged(at+phiLengthAt, "trace %d has %d bytes for %d points; if it holds several spectra, export it from MultiPak as VAMAS (ISO 14976)", index+1, p.word(at+phiLengthAt), trace.points)
	}
	p.unread -= length
	trace.energy, trace.Signal = evenAxis(trace.start, trace.step, trace.points), make([]float64, trace.points)
	for i := range trace.Signal {
		if value := p.data[int(offset)+i*size:]; size == 4 {
			trace.Signal[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(value)))
		} else {
			trace.Signal[i] = math.Float64frombits(binary.LittleEndian.Uint64(value))
		}
	}
	trace.Unit = instrument.Arbitrary
	if bytes.HasPrefix(p.data[at+phiUnitAt:], []byte("c/s")) {
		trace.Unit = instrument.Rate
	}
	return nil
}
