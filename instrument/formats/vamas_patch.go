package formats

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// commentLines is the line that holds a number of comments, which follow it.
type commentLines struct{ at, count int }

// headerLines says where the parts of an experiment's header are, by line number.
type headerLines struct {
	// last holds the number of blocks.
	first, last int
	comments    commentLines
	// layout is the same for experiments whose blocks have the same lines.
	layout string
}

// blockLines says the same of a block.
type blockLines struct {
	header      *headerLines
	first, last int
	comments    commentLines
	photon      int
	// start is followed by the step. It is 0 in an irregular block.
	start int
	// limits begins the least and greatest value of each variable. The values follow.
	limits, variables int
	statedPhoton      float64
	// hasCasaProcessing is true for regions, components or a shift in the comments.
	hasCasaProcessing bool
}

// canPatch is true when all regions are VAMAS blocks that can stand under one header.
func canPatch(regions []copied) bool {
	for _, region := range regions {
		if region.lines == nil || region.lines.header.layout != regions[0].lines.header.layout {
			return false
		}
		if region.lines.start > 0 && region.new.BE != nil && !isEven(region.new.BE) {
			return false
		}
	}
	return true
}

func notPatched(regions []copied) []string {
	var lost []string
	hasOtherHeader := func(region copied) bool { return region.lines.header != regions[0].lines.header }
	if slices.ContainsFunc(regions, hasOtherHeader) {
		lost = append(lost, "the file headers after the first, with their operator and comments")
	}
	if slices.ContainsFunc(regions, func(region copied) bool { return region.lines.hasCasaProcessing }) {
		lost = append(lost, "the correction of CasaXPS's own regions, components and shift, which stay as they were")
	}
	return lost
}

// rawLines is the file's lines without their ends, in its own code page.
func (o *Original) rawLines() []string {
	text := string(o.data)
	if bytes.IndexByte(o.data[:min(len(o.data), 8)], 0) >= 0 {
		// UTF-16 or UTF-32, which was read once already.
		text, _, _ = content.Decode(o.data, "")
	}
	return strings.Split(text, string(o.read.lines(text).end))
}

// patch is changes to numbered lines.
type patch struct {
	replaced map[int]string
	// added holds lines that go after a line.
	added map[int][]string
}

func newPatch(comments commentLines, more []string) patch {
	return patch{
		replaced: map[int]string{comments.at: strconv.Itoa(comments.count + len(more))},
		added:    map[int][]string{comments.at + comments.count: more},
	}
}

func (p patch) write(out vamasWriter, lines []string, first, last int) {
	for number := first; number <= last; number++ {
		line := strings.TrimRight(lines[number-1], "\r\n\x1a")
		if changed, ok := p.replaced[number]; ok && changed != strings.TrimSpace(line) {
			line = changed
		}
		out.put(line)
		out.put(p.added[number]...)
	}
}

func patchVAMAS(w io.Writer, header Header, regions []copied) error {
	out := vamasWriter{Writer: bufio.NewWriter(w)}
	var lines []string
	for i, region := range regions {
		if i == 0 || region.from != regions[i-1].from {
			lines = region.from.rawLines()
		}
		if i == 0 {
			old := region.lines.header
			changes := newPatch(old.comments, commentsOnCopy(header))
			changes.replaced[old.first] = vamasSignature
			changes.replaced[old.last] = strconv.Itoa(len(regions))
			changes.write(out, lines, old.first, old.last)
		}
		region.patch().write(out, lines, region.lines.first, region.lines.last)
	}
	out.put(vamasEnd)
	return out.Flush()
}

// commentsOnCopy puts the header into comments, since the file's own operator and instrument stay.
func commentsOnCopy(header Header) []string {
	comments := slices.Clone(header.Comments)
	if header.Operator != "" {
		comments = append(comments, "xpscal operator: "+header.Operator)
	}
	if header.Instrument != "" {
		comments = append(comments, "xpscal instrument: "+header.Instrument)
	}
	return vamasComments(comments)
}

func (c copied) patch() patch {
	if c.old.BE == nil {
		return newPatch(c.lines.comments, note("warning", "this region was copied with its energies as they were"))
	}
	// The old warnings come from the block itself, and will again.
	added := instrument.Spectrum{Correction: c.new.Correction, Origin: c.new.Origin}
	for _, warning := range c.new.Warnings {
		if !slices.Contains(c.old.Warnings, warning) {
			added.Warnings = append(added.Warnings, warning)
		}
	}
	changes := newPatch(c.lines.comments, notes(added))
	axis := c.new.BE
	if c.axis == Kinetic {
		axis = kineticAxis(c.new)
		if c.new.PhotonEnergy != c.lines.statedPhoton {
			changes.replaced[c.lines.photon] = vamasReal(c.new.PhotonEnergy)
		}
	}
	c.lines.replaceAxis(changes, axis)
	return changes
}

func (b *blockLines) replaceAxis(changes patch, axis []float64) {
	set := func(line int, energy float64) { changes.replaced[line] = vamasReal(significant(energy)) }
	if b.start > 0 {
		set(b.start, axis[0])
		if len(axis) > 1 {
			set(b.start+1, meanStep(axis))
		}
		return
	}
	set(b.limits, slices.Min(axis))
	set(b.limits+1, slices.Max(axis))
	for i, energy := range axis {
		set(b.limits+(2+i)*b.variables, energy)
	}
}

func (e *experiment) layout(variableLabels []string) string {
	return fmt.Sprintf("%s %t %d %q", e.mode, e.regular, e.futureEntries, variableLabels)
}
