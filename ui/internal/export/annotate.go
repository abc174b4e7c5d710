package export

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/xpscal/ui/internal/plot"
)

// legend draws the series' names at the top, and returns the height used.
func (c *chartLayout) legend(unlabelled int) float64 {
	at, rows, key := point{c.width, 0}, 0, 2*c.style.size
	entry := func(text string) (from point) {
		text = c.face.clip(text, c.style, c.width-c.left-key-3)
		width := key + 3 + c.face.width(text, c.style)
		if at.x+width > c.width {
			rows++
			at = point{c.left, (float64(rows) - 0.5) * c.style.leading()}
		}
		c.write(point{at.x + key + 3, at.y + 0.35*c.style.size}, text, style{size: c.style.size, colour: ink}, start)
		from, at.x = at, at.x+width+c.style.size
		return from
	}
	for i, series := range c.chart.Series {
		if series.Name != "" && rows >= mostLegend {
			unlabelled++
		} else if series.Name != "" {
			c.key(i, entry(series.Name), key)
		}
	}
	if unlabelled > 0 {
		entry(fmt.Sprintf("(%d labels left out)", unlabelled))
	}
	return float64(rows) * c.style.leading()
}

func (c *chartLayout) ruleLabel(rule plot.Rule) string {
	return c.face.clip(rule.Label, c.style, c.width/4)
}

// rules puts labels beside the frame, where they hide no point, moving them
// apart when they would overlap.
func (c *chartLayout) rules() {
	rules := slices.DeleteFunc(slices.Clone(c.chart.Rules), func(r plot.Rule) bool { return !onAxis(c.y.Fraction(r.Y)) })
	slices.SortStableFunc(rules, func(a, b plot.Rule) int { return cmp.Compare(c.y.Fraction(b.Y), c.y.Fraction(a.Y)) })
	first, floor := len(c.labels), 0.0
	for _, rule := range rules {
		p, y := pen{colour: toneColour(rule.Tone), width: 0.8}, c.y.Fraction(rule.Y)
		if rule.Dashed {
			p.dash = []float64{4, 3}
		}
		c.line(p, c.at(0, y), c.at(1, y))
		if rule.Label != "" {
			floor = max(floor+c.style.size, c.at(1, y).y+0.35*c.style.size)
			c.write(point{c.right + 3, floor}, c.ruleLabel(rule), style{size: c.style.size, colour: p.colour}, start)
		}
	}
	ceiling := c.height - 2
	for i := len(c.labels) - 1; i >= first; i-- {
		c.labels[i].at.y = max(min(c.labels[i].at.y, ceiling), c.style.size)
		ceiling = c.labels[i].at.y - c.style.size
	}
}

// lane is the stretches of a row that labels have taken.
type lane [][2]float64

func (l *lane) claim(centre, half float64) bool {
	if slices.ContainsFunc(*l, func(taken [2]float64) bool { return centre+half > taken[0] && centre-half < taken[1] }) {
		return false
	}
	*l = append(*l, [2]float64{centre - half, centre + half})
	return true
}

type placedMark struct {
	plot.Mark
	centre float64
	lane   int
}

// markLanes gives each mark's label the lowest row above the frame with room.
func (c *chartLayout) markLanes() (marks []placedMark, used, unlabelled int) {
	var lanes [mostLanes]lane
	for _, mark := range c.chart.Marks {
		if !onAxis(c.x.Fraction(mark.X)) {
			continue
		}
		mark.Label = c.face.clip(mark.Label, c.style, c.right-c.left)
		half := c.face.width(mark.Label, c.style) / 2
		placed := placedMark{Mark: mark, centre: min(max(c.at(c.x.Fraction(mark.X), 0).x, c.left+half), c.width-half)}
		for mark.Label != "" && placed.lane < mostLanes && !lanes[placed.lane].claim(placed.centre, half+2) {
			placed.lane++
		}
		if placed.lane == mostLanes {
			placed.Label, placed.lane = "", 0
			unlabelled++
		} else if mark.Label != "" {
			used = max(used, placed.lane+1)
		}
		marks = append(marks, placed)
	}
	return marks, used, unlabelled
}

func (c *chartLayout) marks(marks []placedMark) {
	baseline := func(m placedMark) float64 { return c.top - 3 - float64(m.lane)*c.style.leading() }
	for _, mark := range marks {
		foot := c.at(c.x.Fraction(mark.X), 0)
		c.line(pen{toneColour(mark.Tone).pale(0.7), 0.5, []float64{1, 1.5}}, foot, point{foot.x, baseline(mark) + 2})
	}
	for _, mark := range marks {
		if mark.Label == "" {
			continue
		}
		// The lines of higher labels pass behind this one.
		half, y := c.face.width(mark.Label, c.style)/2, baseline(mark)
		c.box(point{mark.centre - half, y - 0.85*c.style.size}, point{mark.centre + half, y + 1.5}, pen{}, white)
		c.write(point{mark.centre, y}, mark.Label, style{size: c.style.size, colour: toneColour(mark.Tone)}, middle)
	}
}
