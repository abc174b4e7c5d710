// Package document describes a result once, for the terminal and for package
// export alike. Every string in a document is text, never markup.
package document

import (
	"slices"

	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
)

// Document is a result or a record.
type Document struct {
	Title    string
	Subtitle string
	// Banner is a warning, such as SIMULATED, that stands on every page.
	Banner string
	// Footer stands at the foot of every page.
	Footer string
	Blocks []Block
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Block is one of the types below.
type Block interface{ block() }

// Heading starts a section.
type Heading string

// Paragraph is running text.
type Paragraph string

// Note is running text of less weight.
type Note string

// Bullets is a list.
type Bullets []string

// Facts is a list of labelled values.
type Facts []Fact

// Fact is one labelled value.
type Fact struct{ Label, Value string }

// Verdict is a judgement that stands out. Its tone is Good, Caution or Bad.
type Verdict struct {
	Tone look.Tone
	Text string
	// Finding is Text without its orders to the operator, for a record. It is empty when Text has none.
	Finding string
}

// Table has a header row. Columns of numbers are aligned to the right.
type Table struct {
	Header []string
	Rows   [][]string
	// Struck lists the rows that are struck out. Their words must say so too.
	Struck []int
}

// Figure is a chart with its caption.
type Figure struct {
	Caption string
	Chart   plot.Chart
}

// Gallery is a set of small figures, side by side where there is room.
type Gallery []Figure

// Signatures has a place to sign and date for each role named.
type Signatures []string

func (Heading) block()    {}
func (Paragraph) block()  {}
func (Note) block()       {}
func (Bullets) block()    {}
func (Facts) block()      {}
func (Verdict) block()    {}
func (Table) block()      {}
func (Figure) block()     {}
func (Gallery) block()    {}
func (Signatures) block() {}

// WithoutOrders leaves of each verdict only what was found.
func WithoutOrders(blocks []Block) []Block {
	blocks = slices.Clone(blocks)
	for i, block := range blocks {
		if verdict, ok := block.(Verdict); ok && verdict.Finding != "" {
			blocks[i] = Verdict{Tone: verdict.Tone, Text: verdict.Finding}
		}
	}
	return blocks
}
