package scienta

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"path"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/internal/wire"
)

const (
	valueBytes = 4
	// mostAttachmentBytes holds a survey of 16 000 points by 2000 slices.
	mostAttachmentBytes = 128 << 20
)

// attachment says where a spectrum's values are.
type attachment struct {
	HasValue                                    bool
	Length                                      int
	Mode, CompressionMode, Address, InlineValue string
}

// fetch reads an attachment, and adds up its slices for each energy.
func (c *client) fetch(ctx context.Context, data attachment, shape axes) ([]float64, error) {
	values := float64(shape.X.Count) * float64(max(shape.Y.Count, 1)) * float64(max(shape.Z.Count, 1))
	switch {
	case !data.HasValue:
		return nil, errors.New("PEAK sent a spectrum with no data in it")
	case cmp.Or(data.CompressionMode, "None") != "None":
		return nil, fmt.Errorf("PEAK compressed the data as %s, which xpscal cannot read", wire.Quote(data.CompressionMode))
	case float64(data.Length) != valueBytes*values:
		return nil, fmt.Errorf("PEAK announced %d bytes for %.0f values of %d bytes", data.Length, values, valueBytes)
	case data.Length > mostAttachmentBytes:
		return nil, fmt.Errorf("PEAK announced %d MB of data, and xpscal takes at most %d MB",
			data.Length>>20, mostAttachmentBytes>>20)
	}
	var signal []float64
	read := func(body io.Reader) (err error) {
		signal, err = sumSlices(body, data.Length/valueBytes, shape.X.Count)
		c.trace.Note(fmt.Sprintf("the data, added up for each energy: %v", signal))
		return err
	}
	var err error
	if data.Mode == "Inline" {
		if err = read(base64.NewDecoder(base64.StdEncoding, strings.NewReader(data.InlineValue))); err != nil {
			err = fmt.Errorf("the data from PEAK make no sense: %w", err)
		}
	} else {
		err = c.download(ctx, data.Address, read)
	}
	return signal, err
}

// download asks the manager for an attachment, and failing that the port of its
// address. The host in the address is one that only PEAK's own computer knows.
func (c *client) download(ctx context.Context, address string, read func(io.Reader) error) error {
	const folder, what = "/attachments/", "the request for the data"
	parsed, err := url.Parse(address)
	if err != nil {
		parsed = &url.URL{}
	}
	_, name, found := strings.Cut(path.Clean(parsed.Path), folder)
	if !found {
		return fmt.Errorf("PEAK gave %s as the address of the data, which is not an attachment's", wire.Quote(address))
	}
	first, second := c.onManager(folder+name), c.onPortOf(parsed, folder+name)
	err = c.exchange(ctx, what, first, nil, read)
	if errors.As(err, new(statusError)) && second.Host != first.Host {
		if again := c.exchange(ctx, what, second, nil, read); again != nil {
			return fmt.Errorf("%w; on the port that it gave: %w", err, again)
		}
		return nil
	}
	return err
}

// sumSlices reads little-endian 32-bit floats, with the energy running fastest.
// It reads one byte more than is due, and no further.
func sumSlices(body io.Reader, values, energies int) ([]float64, error) {
	input := bufio.NewReader(io.LimitReader(body, int64(values)*valueBytes+1))
	sums := make([]float64, energies)
	slice := make([]byte, energies*valueBytes)
	for done := 0; done < values; done += energies {
		n, err := io.ReadFull(input, slice)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, fmt.Errorf("it ends after %d of %d values", done+n/valueBytes, values)
		} else if err != nil {
			return nil, err
		}
		for i := range sums {
			value := float64(math.Float32frombits(binary.LittleEndian.Uint32(slice[i*valueBytes:])))
			if !calc.Finite(value) {
				return nil, fmt.Errorf("it holds %g where a count should be", value)
			}
			sums[i] += value
		}
	}
	if _, err := input.ReadByte(); err == nil {
		return nil, fmt.Errorf("it holds more than the %d values announced", values)
	}
	return sums, nil
}
