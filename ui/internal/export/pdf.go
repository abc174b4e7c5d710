package export

import (
	"io"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"example.com/xpscal/ui/internal/document"
)

const fontFamily = "Go"

type painter struct {
	pdf  *fpdf.Fpdf
	face *typeface
}

func writePDF(w io.Writer, doc document.Document) error {
	face, err := newTypeface(true)
	if err != nil {
		return err
	}
	pdf := fpdf.New("P", "pt", "A4", "")
	// By default fpdf turns "{nb}" in any text into the number of pages.
	pdf.AliasNbPages("\uffff\uffff")
	// fpdf writes into the font that it is given.
	pdf.AddUTF8FontFromBytes(fontFamily, "", slices.Clone(goregular.TTF))
	pdf.AddUTF8FontFromBytes(fontFamily, "B", slices.Clone(gobold.TTF))
	pdf.SetTitle(face.clean(runningTitle(doc)), true)
	pdf.SetCreator("xpscal", true)
	pdf.SetLang("en")
	pdf.SetLineCapStyle("round")
	pdf.SetLineJoinStyle("round")
	for _, page := range layOutPages(face, doc) {
		pdf.AddPage()
		painter{pdf, face}.drawing(page)
	}
	return pdf.Output(w)
}

func (p painter) drawing(d drawing) {
	for _, s := range d.shapes {
		p.shape(s)
	}
	for _, l := range d.labels {
		p.label(l)
	}
}

func (p painter) shape(s shape) {
	operation := ""
	if s.fill != 0 {
		p.pdf.SetFillColor(s.fill.rgb())
		operation = "F"
	}
	if s.pen.colour != 0 {
		p.pdf.SetDrawColor(s.pen.colour.rgb())
		p.pdf.SetLineWidth(s.pen.width)
		p.pdf.SetDashPattern(s.pen.dash, 0)
		operation += "D"
	}
	p.pdf.MoveTo(s.points[0].x, s.points[0].y)
	for _, to := range s.points[1:] {
		p.pdf.LineTo(to.x, to.y)
	}
	if s.fill != 0 {
		p.pdf.ClosePath()
	}
	p.pdf.DrawPath(operation)
}

func (p painter) label(l label) {
	weight := ""
	if l.style.bold {
		weight = "B"
	}
	p.pdf.SetFont(fontFamily, weight, l.style.size)
	p.pdf.SetTextColor(l.style.colour.rgb())
	if l.upward {
		p.pdf.TransformBegin()
		p.pdf.TransformRotate(90, l.at.x, l.at.y)
		defer p.pdf.TransformEnd()
	}
	x, text := l.at.x-float64(l.anchor)*p.face.width(l.text, l.style), l.text
	for at := strings.IndexAny(text, drawnSigns); at >= 0; at = strings.IndexAny(text, drawnSigns) {
		char, size := text[at:at+len("✓")], l.style.size
		p.pdf.Text(x, l.at.y, text[:at])
		x += p.face.width(text[:at], l.style)
		var mark drawing
		mark.place(sign(char, 1.2*size, l.style.colour), point{x - 0.15*size, l.at.y - 0.95*size})
		p.drawing(mark)
		x, text = x+signWidth*size, text[at+len(char):]
	}
	p.pdf.Text(x, l.at.y, text)
}
