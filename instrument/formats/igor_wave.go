package formats

import (
	"encoding/binary"
	"errors"
	"fmt"

	"example.com/xpscal/instrument/internal/content"
)

// The layout of an Igor binary wave of version 5 (WaveMetrics Technical Note 003).
const (
	waveVersion     = 5
	waveSizeAt      = 4
	waveTextSizesAt = 8
	waveHeaderAt    = 64
	waveCountAt     = 76
	waveTypeAt      = 80
	waveNameAt      = 92
	waveShapeAt     = 132
	waveStepsAt     = 148
	waveStartsAt    = 180
	waveUnitsAt     = 216
	waveValuesAt    = 384
	waveNameSize    = 32
	waveUnitSize    = 4
	waveDimensions  = 4
	// longestWaveText is in bytes.
	longestWaveText = 1 << 16
)

var waveTypes = map[uint16]numberType{
	0x02: float32Type,
	0x04: float64Type,
	0x10: int16Type,
	0x20: int32Type,
	0x50: uint16Type,
	0x60: uint32Type,
}

var errNotNumbers = errors.New("it holds text, bytes or complex numbers")

// wave is an array of up to four dimensions, of which the first changes fastest.
type wave struct {
	name, note string
	axes       [waveDimensions]waveAxis
	order      binary.ByteOrder
	kind       numberType
	data       []byte
}

type waveAxis struct {
	// size is 1 for a dimension that is not used.
	size        int
	start, step float64
	unit        string
}

// waveOrder finds the byte order from the version, which is the first number.
func waveOrder(data []byte) (binary.ByteOrder, bool) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= waveTextSizesAt && order.Uint16(data) == waveVersion {
			return order, true
		}
	}
	return nil, false
}

func isWave(data []byte) bool {
	order, ok := waveOrder(data)
	if !ok {
		return false
	}
	size := order.Uint32(data[waveSizeAt:])
	return size >= waveValuesAt-waveHeaderAt && size <= MaxBytes
}

// readWave reads data for which isWave holds.
func readWave(data []byte) (*wave, error) {
	if len(data) < waveValuesAt {
		return nil, fmt.Errorf("%w: the wave's header is not whole", ErrTruncated)
	}
	w := &wave{name: waveText(data[waveNameAt:][:waveNameSize])}
	w.order, _ = waveOrder(data)
	valuesEnd := waveHeaderAt + w.word(data, waveSizeAt)
	if err := w.readTexts(data, valuesEnd); err != nil {
		return nil, err
	}
	kind, ok := waveTypes[w.order.Uint16(data[waveTypeAt:])]
	if !ok {
		return w, errNotNumbers
	}
	w.kind = kind
	w.data = data[waveValuesAt:valuesEnd]
	return w, w.readShape(data)
}

func (w *wave) word(data []byte, at int) int64 { return int64(w.order.Uint32(data[at:])) }

func waveText(data []byte) string {
	text, _, _ := content.Decode(terminated(data[:min(len(data), longestWaveText)]), "")
	return text
}

// readTexts reads what follows the values: a formula, the note, the unit of the
// values, and the long unit of each axis.
func (w *wave) readTexts(data []byte, at int64) error {
	const noteIndex, firstAxisIndex = 1, 3
	var texts [firstAxisIndex + waveDimensions]string
	for i := range texts {
		end := at + w.word(data, waveTextSizesAt+4*i)
		if end > int64(len(data)) {
			return fmt.Errorf("%w: the wave %s is not whole", ErrTruncated, content.Quote(w.name))
		}
		texts[i] = waveText(data[at:end])
		at = end
	}
	w.note = texts[noteIndex]
	for i := range w.axes {
		w.axes[i].unit = keyValue(texts[firstAxisIndex+i])
		if w.axes[i].unit == "" {
			w.axes[i].unit = keyValue(waveText(data[waveUnitsAt+i*waveUnitSize:][:waveUnitSize]))
		}
	}
	return nil
}

func (w *wave) readShape(data []byte) error {
	count := w.word(data, waveCountAt)
	product := int64(1)
	for i := range w.axes {
		size := max(w.word(data, waveShapeAt+4*i), 1)
		product *= size
		if product > MaxBytes || i == 0 && size > MaxPoints {
			return fmt.Errorf("the wave %s is past the limit of %d points", content.Quote(w.name), MaxPoints)
		}
		w.axes[i].size = int(size)
		w.axes[i].step = float64Type.read(w.order, data[waveStepsAt+8*i:])
		w.axes[i].start = float64Type.read(w.order, data[waveStartsAt+8*i:])
	}
	switch {
	case count == 0:
		w.axes[0].size = 0
	case count != product || count*int64(w.kind.size) > int64(len(w.data)):
		return fmt.Errorf("the wave %s is damaged: its sizes disagree", content.Quote(w.name))
	}
	return nil
}

// sum adds so many rows along the first axis, from the row first on.
func (w *wave) sum(first, rows int) []float64 {
	points := w.axes[0].size
	total := make([]float64, points)
	data := w.data[first*points*w.kind.size:]
	for i := range rows * points {
		total[i%points] += w.kind.read(w.order, data[i*w.kind.size:])
	}
	return total
}
