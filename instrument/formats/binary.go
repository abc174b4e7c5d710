package formats

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"
)

// numberType is one way to store a value in a binary file.
type numberType struct {
	size int
	read func(order binary.ByteOrder, data []byte) float64
}

var (
	float32Type = numberType{size: 4, read: func(order binary.ByteOrder, data []byte) float64 {
		return float64(math.Float32frombits(order.Uint32(data)))
	}}
	float64Type = numberType{size: 8, read: func(order binary.ByteOrder, data []byte) float64 {
		return math.Float64frombits(order.Uint64(data))
	}}
	int32Type = numberType{size: 4, read: func(order binary.ByteOrder, data []byte) float64 {
		return float64(int32(order.Uint32(data)))
	}}
	uint32Type = numberType{size: 4, read: func(order binary.ByteOrder, data []byte) float64 {
		return float64(order.Uint32(data))
	}}
	int16Type = numberType{size: 2, read: func(order binary.ByteOrder, data []byte) float64 {
		return float64(int16(order.Uint16(data)))
	}}
	uint16Type = numberType{size: 2, read: func(order binary.ByteOrder, data []byte) float64 {
		return float64(order.Uint16(data))
	}}
)

// values reads so many values from the start of data, which must hold them.
func (t numberType) values(order binary.ByteOrder, data []byte, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = t.read(order, data[i*t.size:])
	}
	return values
}

// asTyped gives back the decimal that was stored in 32 bits: 1486.680054 stands for 1486.68.
func asTyped(value float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(float64(float32(value)), 'g', -1, 32), 64)
	if err != nil {
		return 0
	}
	return short
}

// terminated is a field up to its zero byte. Junk may follow that.
func terminated(field []byte) []byte {
	text, _, _ := bytes.Cut(field, []byte{0})
	return text
}
