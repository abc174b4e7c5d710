package export

import (
	_ "embed" // the page's template
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

//go:embed page.html
var pageTemplate string

// htmlBlock has one of its fields set.
type htmlBlock struct {
	Heading, Paragraph, Note string
	Bullets, Signatures      []string
	Facts                    *htmlFacts
	Verdict                  *htmlVerdict
	Tables                   []htmlTable
	Figures                  *htmlFigures
}

type htmlFacts struct {
	LabelWidth float64
	List       document.Facts
}

type htmlVerdict struct {
	Class, Text string
	Badge       svg
}

type htmlTable struct {
	Size, Width float64
	Header      []htmlCell
	Rows        [][]htmlCell
}

type htmlCell struct {
	Struck  bool
	Text    string
	Numeric bool
	// Short says that it needs one line, and Long that a word may have to be broken.
	Short, Long bool
}

type htmlFigures struct {
	Across int
	Size   float64
	Rows   [][]svg
}

type svg struct {
	Name          string
	Width, Height float64
	Shapes        []svgShape
	Labels        []svgLabel
}

type svgShape struct {
	Path, Stroke, Fill, Dash string
	Width                    float64
}

type svgLabel struct {
	X, Y, Size         float64
	Text, Fill, Anchor string
	Upward             bool
}

func writeHTML(w io.Writer, doc document.Document) error {
	face, err := newTypeface(false)
	if err != nil {
		return err
	}
	page, err := template.New("page").Funcs(template.FuncMap{"text": instrument.Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	blocks := make([]htmlBlock, len(doc.Blocks))
	for i, block := range doc.Blocks {
		blocks[i] = toHTML(face, block)
	}
	return page.Execute(w, struct {
		document.Document
		Name string
		Body []htmlBlock
	}{doc, runningTitle(doc), blocks})
}

func toHTML(face *typeface, block document.Block) (h htmlBlock) {
	switch block := block.(type) {
	case document.Heading:
		h.Heading = string(block)
	case document.Paragraph:
		h.Paragraph = string(block)
	case document.Note:
		h.Note = string(block)
	case document.Bullets:
		h.Bullets = block
	case document.Signatures:
		h.Signatures = block
	case document.Facts:
		h.Facts = &htmlFacts{rounded(setter{face}.labelWidth(block)), block}
	case document.Verdict:
		class := "caution"
		if name, ok := map[look.Tone]string{look.Good: "good", look.Bad: "bad"}[block.Tone]; ok {
			class = name
		}
		h.Verdict = &htmlVerdict{class, block.Text, toSVG(class, badge(block))}
	case document.Table:
		h.Tables = htmlTables(face, block)
	case document.Figure:
		h.Figures = figureRows(face, []document.Figure{block}, figureSize(), 1)
	case document.Gallery:
		size, across := gallerySize(len(block))
		h.Figures = figureRows(face, block, size, across)
	}
	return h
}

// htmlTables splits a wide table as the PDF does, so that it prints whole.
func htmlTables(face *typeface, table document.Table) (tables []htmlTable) {
	parts, size := fitTable(face, table)
	for _, part := range parts {
		columns := tableColumns(table, part, style{size: size})
		cells := func(row []string, bold bool) (cells []htmlCell) {
			for i, text := range part.Cells(row) {
				cell := htmlCell{Text: text, Numeric: columns[i].anchor == end}
				cell.Short = face.width(text, style{size: size, bold: bold}) <= min(columns[i].width, bodyWidth/4)
				for word := range strings.FieldsSeq(text) {
					cell.Long = cell.Long || face.width(word, columns[i].style) > bodyWidth/4
				}
				cells = append(cells, cell)
			}
			return cells
		}
		h := htmlTable{Size: size, Width: math.Round(100 * tableWidth(part) / bodyWidth)}
		if len(table.Header) > 0 {
			h.Header = cells(table.Header, true)
		}
		for n, row := range table.Rows {
			drawn := cells(row, false)
			for i := range drawn {
				drawn[i].Struck = slices.Contains(table.Struck, n)
			}
			h.Rows = append(h.Rows, drawn)
		}
		tables = append(tables, h)
	}
	return tables
}

func figureRows(face *typeface, figures []document.Figure, size chartSize, across int) *htmlFigures {
	h := &htmlFigures{Across: across, Size: size.lettering + 0.7, Rows: make([][]svg, (len(figures)+across-1)/across)}
	for i, figure := range figures {
		h.Rows[i/across] = append(h.Rows[i/across], toSVG(figure.Caption, layOutChart(face, figure.Chart, size)))
	}
	return h
}

func toSVG(name string, d drawing) svg {
	image := svg{Name: name, Width: rounded(d.width), Height: rounded(d.height)}
	for _, s := range d.shapes {
		path := []byte{'M'}
		for _, p := range s.points {
			path = append(strconv.AppendFloat(path, rounded(p.x), 'f', -1, 64), ',')
			path = append(strconv.AppendFloat(path, rounded(p.y), 'f', -1, 64), ' ')
		}
		if s.fill != 0 {
			path = append(path, 'Z')
		}
		dash := strings.Trim(fmt.Sprint(s.pen.dash), "[]")
		image.Shapes = append(image.Shapes, svgShape{string(path), s.pen.colour.css(), s.fill.css(), dash, rounded(s.pen.width)})
	}
	anchors := map[anchor]string{start: "start", middle: "middle", end: "end"}
	for _, l := range d.labels {
		image.Labels = append(image.Labels, svgLabel{rounded(l.at.x), rounded(l.at.y), l.style.size, l.text, l.style.colour.css(), anchors[l.anchor], l.upward})
	}
	return image
}

func rounded(length float64) float64 { return math.Round(length*100) / 100 }

func (c colour) css() string {
	if c == 0 {
		return ""
	}
	return fmt.Sprintf("#%06x", uint32(c))
}
