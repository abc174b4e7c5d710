package export

import (
	"math"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// colour is 0xRRGGBB. Zero is no paint.
type colour uint32

const (
	ink      colour = 0x1b1f24
	grey     colour = 0x59616b
	hairline colour = 0xd3d8de
	shade    colour = 0xeef1f4
	navy     colour = 0x14508c
	white    colour = 0xffffff
)

func toneColour(tone look.Tone) colour {
	switch tone {
	case look.Faint:
		return grey
	case look.Accent:
		return navy
	case look.Good:
		return 0x1a7335
	case look.Caution:
		return 0x9a5700
	case look.Bad:
		return 0xb3211e
	}
	return ink
}

func (c colour) rgb() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

// pale mixes the colour with white, keeping a share of it.
func (c colour) pale(share float64) colour {
	mix := func(part int) colour { return colour(255 - share*float64(255-part)) }
	r, g, b := c.rgb()
	return mix(r)<<16 | mix(g)<<8 | mix(b)
}

type point struct{ x, y float64 }

type pen struct {
	colour colour
	width  float64
	dash   []float64
}

// shape is a line through points, closed when it has a fill.
type shape struct {
	points []point
	pen    pen
	fill   colour
}

// anchor is the share of a label's width that lies before its position.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

type style struct {
	size   float64
	bold   bool
	colour colour
}

func (s style) leading() float64 { return 1.35 * s.size }

// label is one line of text, placed by its baseline.
type label struct {
	at     point
	text   string
	style  style
	anchor anchor
	upward bool
}

// drawing is shapes with labels over them.
type drawing struct {
	width, height float64
	shapes        []shape
	labels        []label
}

func (d *drawing) line(p pen, points ...point) {
	d.shapes = append(d.shapes, shape{points: points, pen: p})
}

func (d *drawing) box(from, to point, p pen, fill colour) {
	d.shapes = append(d.shapes, shape{[]point{from, {to.x, from.y}, to, {from.x, to.y}}, p, fill})
}

// polygon is regular, with a corner at the top when radius is positive.
func (d *drawing) polygon(centre point, radius float64, corners int, p pen, fill colour) {
	points := make([]point, corners)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		points[i] = point{centre.x + radius*sin, centre.y - radius*cos}
	}
	d.shapes = append(d.shapes, shape{points, p, fill})
}

func (d *drawing) write(at point, text string, s style, a anchor) {
	if text != "" {
		d.labels = append(d.labels, label{at: at, text: text, style: s, anchor: a})
	}
}

// place copies another drawing in, with its top left corner at a point.
func (d *drawing) place(other drawing, at point) {
	for _, s := range other.shapes {
		moved := make([]point, len(s.points))
		for i, p := range s.points {
			moved[i] = point{p.x + at.x, p.y + at.y}
		}
		d.shapes = append(d.shapes, shape{moved, s.pen, s.fill})
	}
	for _, l := range other.labels {
		l.at = point{l.at.x + at.x, l.at.y + at.y}
		d.labels = append(d.labels, l)
	}
}

// sign draws a verdict's sign in a square, because the font has no tick or cross.
func sign(char string, size float64, c colour) drawing {
	d, p := drawing{width: size, height: size}, pen{colour: c, width: size / 8}
	at := func(x, y float64) point { return point{x * size, y * size} }
	switch char {
	case "✓":
		d.line(p, at(0.26, 0.53), at(0.43, 0.7), at(0.74, 0.33))
	case "✗":
		d.line(p, at(0.31, 0.31), at(0.69, 0.69))
		d.line(p, at(0.69, 0.31), at(0.31, 0.69))
	default:
		d.line(p, at(0.5, 0.33), at(0.5, 0.6))
		d.polygon(at(0.5, 0.78), size/14, 12, pen{}, c)
	}
	return d
}

// badge is a verdict's sign on a disc, a triangle or a square.
func badge(v document.Verdict) drawing {
	const size = 12
	d, c := drawing{width: size, height: size}, toneColour(v.Tone)
	switch v.Tone {
	case look.Good:
		d.polygon(point{size / 2, size / 2}, size/2, 32, pen{}, c)
	case look.Bad:
		d.box(point{0.5, 0.5}, point{size - 0.5, size - 0.5}, pen{}, c)
	default:
		d.shapes = append(d.shapes, shape{points: []point{{size / 2, 0}, {size, size - 0.5}, {0, size - 0.5}}, fill: c})
	}
	d.place(sign(v.Sign(), size, white), point{})
	return d
}
