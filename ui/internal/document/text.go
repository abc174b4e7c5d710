package document

import (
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
	for _, head := range []Verdict{{look.Accent, d.Title}, {look.Plain, d.Subtitle}, {look.Caution, d.Banner}} {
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
		return block.lines(l, min(width, 140), min(max(width/6, 15), 24))
	case Gallery:
		return block.lines(l, width)
	case Signatures:
		for _, role := range block {
			lines = append(lines, "", l.Clip(look.Pad(l.Text(role), 14)+" ______________________________  Date ______________", width))
		}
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

func (f Figure) lines(l look.Look, width, height int) []string {
	var caption []string
	if f.Caption != "" {
		caption = l.Wrap(look.Plain, f.Caption, width)
	}
	return append(caption, f.Chart.Draw(l, width, height)...)
}

func (g Gallery) lines(l look.Look, width int) []string {
	across := max(1, (width+2)/(galleryWidth+2))
	var lines, row []string
	for i, figure := range g {
		row = look.Beside(row, i%across*(galleryWidth+2), figure.lines(l, galleryWidth, galleryRows))
		if i%across == across-1 || i == len(g)-1 {
			if lines != nil {
				lines = append(lines, "")
			}
			lines, row = append(lines, row...), nil
		}
	}
	return lines
}
