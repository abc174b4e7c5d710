package document

import (
	"slices"
	"strings"

	"example.com/xpscal/ui/internal/look"
)

const (
	widestProse  = 100 // longer lines are hard to read
	galleryWidth = 38
	galleryRows  = 10
)

// Lines renders the document as painted lines of at most width cells.
func (d Document) Lines(l look.Look, width int) []string {
	var lines []string
	heads := []Verdict{
		{Tone: look.Accent, Text: d.Title},
		{Tone: look.Plain, Text: d.Subtitle},
		{Tone: look.Simulated, Text: d.Banner},
	}
	for _, head := range heads {
		if head.Text != "" {
			lines = append(lines, l.Wrap(head.Tone, head.Text, width)...)
		}
	}
	blocks := d.Blocks
	if d.Footer != "" {
		blocks = append(blocks[:len(blocks):len(blocks)], Note(d.Footer))
	}
	var previous Block
	for _, block := range blocks {
		drawn := blockLines(l, block, width)
		if len(drawn) == 0 {
			continue
		}
		if len(lines) > 0 && !joined(previous, block) {
			lines = append(lines, "")
		}
		lines, previous = append(lines, drawn...), block
	}
	return lines
}

// Text renders the document for a file or a pipe.
func (d Document) Text(l look.Look, width int) string {
	return strings.Join(d.Lines(l, width), "\n") + "\n"
}

// joined reports whether two blocks stand without an empty line between them.
func joined(previous, next Block) bool {
	switch previous.(type) {
	case Heading:
		return true
	case Verdict:
		_, both := next.(Verdict)
		return both
	}
	return false
}

func blockLines(l look.Look, block Block, width int) []string {
	var lines []string
	prose := min(width, widestProse)
	switch block := block.(type) {
	case Heading:
		return l.Wrap(look.Strong, string(block), width)
	case Paragraph:
		return l.Wrap(look.Plain, string(block), prose)
	case Note:
		return l.Wrap(look.Faint, string(block), prose)
	case Bullets:
		for _, item := range block {
			lines = append(lines, l.Hang(l.Text("• "), look.Plain, item, prose)...)
		}
	case Verdict:
		return l.Hang(l.Paint(block.Tone, block.Sign())+" ", block.Tone, block.Text, prose)
	case Facts:
		return block.lines(l, prose)
	case Table:
		return block.lines(l, width)
	case Figure:
		return append(block.caption(l, min(width, 140)), block.Chart.Draw(l, min(width, 140), min(max(width/6, 15), 24))...)
	case Gallery:
		return block.lines(l, width)
	case Signatures:
		return block.lines(l, width)
	}
	return lines
}

// Sign is the mark that carries the verdict's tone without colour.
func (v Verdict) Sign() string {
	switch v.Tone {
	case look.Good:
		return "✓"
	case look.Bad:
		return "✗"
	}
	return "!"
}

func (f Facts) lines(l look.Look, width int) []string {
	labelWidth := 0
	for _, fact := range f {
		labelWidth = max(labelWidth, look.Width(l.Text(fact.Label)))
	}
	labelWidth = min(labelWidth, width/2)
	var lines []string
	for _, fact := range f {
		label, value := l.Wrap(look.Faint, fact.Label, labelWidth), l.Wrap(look.Plain, fact.Value, width-labelWidth-2)
		lines = append(lines, look.Beside(label, labelWidth+2, value)...)
	}
	return lines
}

func (f Figure) caption(l look.Look, width int) []string {
	if f.Caption == "" {
		return nil
	}
	return l.Wrap(look.Plain, f.Caption, width)
}

func (g Gallery) lines(l look.Look, width int) []string {
	each := min(galleryWidth, width)
	var lines []string
	for row := range slices.Chunk(g, max(1, (width+2)/(galleryWidth+2))) {
		var captions, charts []string
		for i, figure := range row {
			captions = look.Beside(captions, i*(each+2), figure.caption(l, each))
			charts = look.Beside(charts, i*(each+2), figure.Chart.Draw(l, each, galleryRows))
		}
		if lines != nil {
			lines = append(lines, "")
		}
		lines = slices.Concat(lines, captions, charts)
	}
	return lines
}

func (s Signatures) lines(l look.Look, width int) []string {
	const roleWidth, date = 14, "  Date ______________"
	var lines []string
	for _, role := range s {
		lines = append(lines, "")
		lead := look.Pad(l.Text(role), roleWidth) + " "
		if look.Width(lead) > roleWidth+1 || width < 50 {
			lines, lead = append(append(lines, l.Wrap(look.Plain, role, width)...), ""), ""
		}
		lines = append(lines, lead+strings.Repeat("_", min(max(width-look.Width(lead)-len(date), 0), 30))+date)
	}
	return lines
}
