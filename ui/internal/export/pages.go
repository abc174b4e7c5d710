package export

import (
	"fmt"
	"slices"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// A4, with margins that leave room for a binder.
const (
	pageWidth  = 595.28
	pageHeight = 841.89
	sideMargin = 54
	endMargin  = 36
	bodyWidth  = pageWidth - 2*sideMargin
)

// shortRun is the height up to which white space is better than a break.
const shortRun = pageHeight / 4

// A banner or footer with more lines is cut on each page, and whole in the body.
const mostRepeatedLines = 4

// strip is a slice across the page, such as a line, that is never split.
type strip struct {
	drawing
	// space stands above it, except at the top of a page.
	space float64
	// keep holds it on one page with the next.
	keep bool
	// header is repeated above it when it opens a page.
	header []strip
}

func heightOf(strips []strip) float64 {
	total := 0.0
	for _, s := range strips {
		total += s.space + s.height
	}
	return total
}

// stack places strips one below the other.
func (d *drawing) stack(strips []strip, top float64) {
	for _, s := range strips {
		d.place(s.drawing, point{sideMargin, top + s.space})
		top += s.space + s.height
	}
}

// paginate shares strips among pages. A run that is kept together but longer
// than a page breaks where it must.
func paginate(strips []strip, room float64) [][]strip {
	var pages [][]strip
	var page []strip
	used := 0.0
	for i, s := range strips {
		needed := s.space + s.height
		if i == 0 || !strips[i-1].keep {
			last := i
			for last < len(strips)-1 && strips[last].keep {
				last++
			}
			needed = heightOf(strips[i : last+1])
		}
		if page != nil && used+needed > room {
			pages, page, used = append(pages, page), nil, 0
			if height := heightOf(s.header); height < room/3 {
				page, used = slices.Clone(s.header), height
			}
		}
		if page == nil {
			s.space = 0
		}
		page, used = append(page, s), used+s.space+s.height
	}
	return append(pages, page)
}

// layOutPages turns a document into one drawing for each page.
func layOutPages(face *typeface, doc document.Document) []drawing {
	set := setter{face}
	banner, bannerCut := set.banner(doc.Banner)
	footer, footerCut := set.repeated(doc.Footer, column{width: bodyWidth - 65, style: footerStyle})
	blocks := doc.Blocks
	if bannerCut {
		blocks = slices.Concat([]document.Block{document.Verdict{Tone: look.Caution, Text: doc.Banner}}, blocks)
	}
	if footerCut {
		blocks = slices.Concat(blocks, []document.Block{document.Note(doc.Footer)})
	}
	top := endMargin + heightOf(banner) + 22
	bottom := pageHeight - endMargin - max(heightOf(footer), footerStyle.leading())
	bodies := paginate(append(set.title(doc), set.blocks(blocks)...), bottom-14-top)

	pages := make([]drawing, len(bodies))
	for i, body := range bodies {
		page := &pages[i]
		page.stack(banner, endMargin)
		if i > 0 {
			page.write(point{sideMargin, top - 13}, face.clip(runningTitle(doc), footerStyle, bodyWidth), footerStyle, start)
		}
		page.stack(body, top)
		page.line(pen{colour: hairline, width: 0.5}, point{sideMargin, bottom - 4}, point{pageWidth - sideMargin, bottom - 4})
		page.stack(footer, bottom)
		page.write(point{pageWidth - sideMargin, bottom + footerStyle.size}, fmt.Sprintf("page %d of %d", i+1, len(pages)), footerStyle, end)
	}
	return pages
}

func runningTitle(doc document.Document) string {
	if doc.Title == "" || doc.Subtitle == "" {
		return doc.Title + doc.Subtitle
	}
	return doc.Title + " · " + doc.Subtitle
}

// repeated sets text that stands on every page.
func (s setter) repeated(text string, c column) (strips []strip, cut bool) {
	strips = s.row([]column{c}, []string{text})
	if len(strips) <= mostRepeatedLines {
		return strips, false
	}
	return append(strips[:mostRepeatedLines-1], s.row([]column{c}, []string{"…"})...), true
}

func (s setter) banner(text string) (strips []strip, cut bool) {
	tone := toneColour(look.Caution)
	lines, cut := s.repeated(text, column{8, bodyWidth - 16, style{10, true, tone}, middle})
	if lines == nil {
		return nil, false
	}
	var framed strip
	framed.height = heightOf(lines) + 6
	framed.box(point{}, point{bodyWidth, framed.height}, pen{colour: tone, width: 1}, tone.pale(0.1))
	for i, line := range lines {
		framed.place(line.drawing, point{0, 3 + float64(i)*line.height})
	}
	return []strip{framed}, cut
}
