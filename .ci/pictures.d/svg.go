// Command svg turns the output of "tmux capture-pane -e" into a picture of that screen.
package main

import (
	"fmt"
	"html"
	"io"
	"log"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	cellWidth  = 9.03 // of DejaVu Sans Mono and Menlo at the font size
	cellHeight = 17
	fontSize   = 15
	margin     = 12
	paper      = "#1c1f26"
	ink        = "#dcdfe4"
)

// colours are a terminal's eight, which also serve for the bright ones.
var colours = []string{"#7f848e", "#f07178", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56c8d8", ink}

// grounds are the same colours, dark enough to stand behind text.
var grounds = []string{paper, "#9b2c33", "#3d6b24", "#7d6118", "#2553a8", "#74308a", "#1a6b76", "#7f848e"}

// A token is a change of style, a run of blanks, or a word.
var token = regexp.MustCompile("\x1b\\[([0-9;]*)m| +|[^ \x1b]+")

type style struct {
	colour  string
	ground  string
	bold    bool
	faint   bool
	reverse bool
}

func (s *style) set(code int) {
	switch {
	case code == 0:
		*s = style{colour: ink}
	case code == 1:
		s.bold = true
	case code == 2:
		s.faint = true
	case code == 7:
		s.reverse = true
	case code == 39:
		s.colour = ink
	case code == 49:
		s.ground = ""
	case code >= 40 && code <= 47:
		s.ground = grounds[code%10]
	case code >= 30 && code <= 37, code >= 90 && code <= 97:
		s.colour = colours[code%10]
	default:
		log.Fatalf("cannot draw the terminal's style %d", code)
	}
}

// draw gives each word its place and width, so that columns line up in any font.
func (s style) draw(out io.Writer, text string, row, column int) {
	x := margin + float64(column)*cellWidth
	y := margin + row*cellHeight
	width := float64(utf8.RuneCountInString(text)) * cellWidth
	colour := s.colour
	ground := s.ground
	isBlock := strings.Trim(text, "█") == ""
	if s.reverse || isBlock {
		ground = colour
		colour = paper
	}
	if ground != "" {
		const box = `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" shape-rendering="crispEdges"/>`
		fmt.Fprintf(out, box, x, y, width, cellHeight, ground)
	}
	if isBlock || strings.TrimSpace(text) == "" {
		return
	}
	fmt.Fprintf(out, `<text x="%.1f" y="%d" textLength="%.1f" fill="%s"`, x, y+fontSize-2, width, colour)
	if s.bold {
		fmt.Fprint(out, ` font-weight="bold"`)
	}
	if s.faint {
		fmt.Fprint(out, ` opacity=".65"`)
	}
	fmt.Fprintf(out, ">%s</text>", html.EscapeString(text))
}

func main() {
	screen, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(screen), "\n"), "\n")
	current := style{colour: ink}
	columns := 80
	var body strings.Builder
	for row, line := range lines {
		column := 0
		for _, match := range token.FindAllStringSubmatch(line, -1) {
			if strings.HasPrefix(match[0], "\x1b") {
				for field := range strings.SplitSeq(match[1], ";") {
					code, _ := strconv.Atoi(field) // An empty field means 0.
					current.set(code)
				}
				continue
			}
			current.draw(&body, match[0], row, column)
			column += utf8.RuneCountInString(match[0])
		}
		columns = max(columns, column)
		body.WriteString("\n")
	}
	width := int(float64(columns)*cellWidth) + 2*margin
	height := len(lines)*cellHeight + 2*margin
	fmt.Printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `, width, height)
	fmt.Printf(`font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="%d">`+"\n", fontSize)
	fmt.Printf(`<rect width="100%%" height="100%%" rx="6" fill="%s"/>`+"\n%s</svg>\n", paper, body.String())
}
