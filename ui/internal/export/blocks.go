package export

import (
	"slices"

	"example.com/xpscal/ui/internal/document"
)

var (
	titleStyle    = style{19, true, ink}
	subtitleStyle = style{11, false, grey}
	headingStyle  = style{12, true, navy}
	bodyStyle     = style{9.5, false, ink}
	labelStyle    = style{9.5, false, grey}
	noteStyle     = style{8.5, false, grey}
	footerStyle   = style{7, false, grey}
)

// setter turns blocks into strips.
type setter struct{ face *typeface }

type column struct {
	left, width float64
	style       style
	anchor      anchor
}

// row sets texts side by side, a strip to a line. A short row stays on one
// page, and a long one leaves no single line behind.
func (s setter) row(columns []column, texts []string) []strip {
	const short = 6
	var strips []strip
	for i, c := range columns {
		for n, line := range s.face.wrap(texts[i], c.style, c.width) {
			if n == len(strips) {
				strips = append(strips, strip{drawing: drawing{height: c.style.leading()}})
			}
			strips[n].write(point{c.left + float64(c.anchor)*c.width, c.style.size}, line, c.style, c.anchor)
		}
	}
	for n := range max(len(strips)-1, 0) {
		strips[n].keep = len(strips) <= short || n == 0 || n == len(strips)-2
	}
	return strips
}

func (s setter) prose(text string, st style) []strip {
	return s.row([]column{{width: bodyWidth, style: st}}, []string{text})
}

func spaced(strips []strip, space float64) []strip {
	if len(strips) > 0 {
		strips[0].space = space
	}
	return strips
}

func kept(strips []strip) []strip {
	for i := range strips {
		strips[i].keep = true
	}
	return strips
}

// rule is a line across the page, in the middle of a strip.
func rule(p pen, width, height float64) strip {
	s := strip{drawing: drawing{height: height}}
	s.line(p, point{0, height / 2}, point{width, height / 2})
	return s
}

func (s setter) title(doc document.Document) []strip {
	strips := append(s.prose(doc.Title, titleStyle), s.prose(doc.Subtitle, subtitleStyle)...)
	if strips == nil {
		return nil
	}
	return append(strips, rule(pen{colour: navy, width: 1.2}, bodyWidth, 10))
}

func (s setter) blocks(blocks []document.Block) []strip {
	var strips []strip
	var previous document.Block
	content := 0 // the strips up to the last that is no heading
	section := 0 // the first strip of the last heading
	for _, block := range blocks {
		set := s.block(block)
		if len(set) == 0 {
			continue
		}
		switch block.(type) {
		case document.Heading:
			section = len(strips)
		case document.Signatures:
			// A page with nothing but signatures could be put behind any record.
			kept(strips[max(content-1, 0):])
			if heightOf(strips[section:]) < shortRun {
				kept(strips[section:])
			}
		}
		strips, previous = append(strips, spaced(set, spaceBetween(previous, block))...), block
		if _, heads := block.(document.Heading); !heads {
			content = len(strips)
		}
	}
	return strips
}

func spaceBetween(previous, next document.Block) float64 {
	_, opens := next.(document.Heading)
	_, opened := previous.(document.Heading)
	_, judged := previous.(document.Verdict)
	_, judges := next.(document.Verdict)
	switch {
	case opens:
		return 15
	case opened || judged && judges:
		return 3
	}
	return 8
}

func (s setter) block(block document.Block) []strip {
	switch block := block.(type) {
	case document.Heading:
		if lines := s.prose(string(block), headingStyle); lines != nil {
			return kept(append(lines, rule(pen{colour: hairline, width: 0.5}, bodyWidth, 3)))
		}
	case document.Paragraph:
		return s.prose(string(block), bodyStyle)
	case document.Note:
		return s.prose(string(block), noteStyle)
	case document.Bullets:
		return s.bullets(block)
	case document.Facts:
		return s.facts(block)
	case document.Verdict:
		return s.verdict(block)
	case document.Table:
		return s.table(block)
	case document.Figure:
		return s.figures([]document.Figure{block}, figureSize())
	case document.Gallery:
		return s.gallery(block)
	case document.Signatures:
		return s.signatures(block)
	}
	return nil
}

func (s setter) bullets(items document.Bullets) (strips []strip) {
	columns := []column{{2, 10, labelStyle, start}, {12, bodyWidth - 12, bodyStyle, start}}
	for _, item := range items {
		strips = append(strips, spaced(s.row(columns, []string{"•", item}), 2)...)
	}
	return strips
}

// labelWidth lines up the values of most lists of facts with one another.
func (s setter) labelWidth(facts document.Facts) float64 {
	width := 110.0
	for _, fact := range facts {
		width = max(width, s.face.width(s.face.clean(fact.Label), labelStyle)+1)
	}
	return min(width, 0.45*bodyWidth)
}

func (s setter) facts(facts document.Facts) (strips []strip) {
	width := s.labelWidth(facts)
	columns := []column{{0, width, labelStyle, start}, {width + 10, bodyWidth - width - 10, bodyStyle, start}}
	for i, fact := range facts {
		row := spaced(s.row(columns, []string{fact.Label, fact.Value}), 1.5)
		if len(row) > 0 && i < len(facts)-1 && (i == 0 || i == len(facts)-2) {
			row[len(row)-1].keep = true
		}
		strips = append(strips, row...)
	}
	return strips
}

func (s setter) verdict(v document.Verdict) []strip {
	columns := []column{{25, bodyWidth - 31, style{9.5, true, ink}, start}}
	lines := s.row(columns, []string{v.Text})
	if lines == nil {
		lines = []strip{{drawing: drawing{height: bodyStyle.leading()}}}
	}
	lines[0].place(badge(v), point{8, 0.3})
	pad := strip{drawing: drawing{height: 3.5}, keep: true}
	lines = slices.Concat([]strip{pad}, lines, []strip{{drawing: pad.drawing}})
	lines[len(lines)-2].keep = true
	for i := range lines {
		lines[i].underlay(bodyWidth, toneColour(v.Tone).pale(0.09))
	}
	return lines
}

// underlay shades a strip. It reaches a little into the next, or viewers show a seam.
func (s *strip) underlay(width float64, fill colour) {
	var under drawing
	under.box(point{}, point{width, s.height + 0.3}, pen{}, fill)
	s.shapes = append(under.shapes, s.shapes...)
}

func (s setter) gallery(figures document.Gallery) (strips []strip) {
	size, across := gallerySize(len(figures))
	for row := range slices.Chunk(figures, across) {
		strips = append(strips, spaced(s.figures(row, size), 7)...)
	}
	return strips
}

// figures sets captions above charts whose lower edges line up.
func (s setter) figures(figures []document.Figure, size chartSize) []strip {
	var columns []column
	var captions []string
	var charts []drawing
	row := strip{space: 1}
	for i, figure := range figures {
		columns = append(columns, column{float64(i) * (size.width + galleryGap), size.width, style{size.lettering + 0.7, true, ink}, start})
		captions, charts = append(captions, figure.Caption), append(charts, layOutChart(s.face, figure.Chart, size))
		row.height = max(row.height, charts[i].height)
	}
	for i, chart := range charts {
		row.place(chart, point{columns[i].left, row.height - chart.height})
	}
	return append(kept(s.row(columns, captions)), row)
}

func (s setter) signatures(roles document.Signatures) (strips []strip) {
	for _, role := range roles {
		lines := strip{drawing: drawing{height: 12}}
		for _, blank := range []struct {
			name     string
			from, to float64
		}{{"Name", 120, 245}, {"Signature", 257, 400}, {"Date", 412, bodyWidth}} {
			lines.line(pen{colour: ink, width: 0.5}, point{blank.from, 0}, point{blank.to, 0})
			lines.write(point{blank.from, 9}, blank.name, footerStyle, start)
		}
		room := strip{drawing: drawing{height: 16}}
		strips = slices.Concat(strips, []strip{room}, s.row([]column{{width: 110, style: bodyStyle}}, []string{role}), []strip{lines})
	}
	kept(strips[:max(len(strips)-1, 0)])
	return strips
}
