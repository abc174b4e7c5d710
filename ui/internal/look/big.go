package look

import "strings"

// BigRows is the height of Big's letters at scale 1.
const BigRows = 5

// bigLetters are those of the foils' names.
var bigLetters = map[rune][BigRows]string{
	'C': {"###", "#  ", "#  ", "#  ", "###"},
	'D': {"### ", "#  #", "#  #", "#  #", "### "},
	'E': {"###", "#  ", "## ", "#  ", "###"},
	'G': {"####", "#   ", "# ##", "#  #", "####"},
	'I': {"###", " # ", " # ", " # ", "###"},
	'L': {"#  ", "#  ", "#  ", "#  ", "###"},
	'O': {"###", "# #", "# #", "# #", "###"},
	'P': {"###", "# #", "###", "#  ", "#  "},
	'R': {"## ", "# #", "## ", "# #", "# #"},
	'S': {"###", "#  ", "###", "  #", "###"},
	'V': {"# #", "# #", "# #", "# #", " # "},
}

// Big draws a foil's name in letters that can be read from across the room, as
// large as fits. It returns nil when even the smallest do not fit.
func (l Look) Big(tone Tone, word string, width, height int) []string {
	var rows [BigRows]string
	for i := range rows {
		var letters []string
		for _, letter := range strings.ToUpper(word) {
			letters = append(letters, bigLetters[letter][i])
		}
		rows[i] = strings.Join(letters, " ")
	}
	// A cell is about twice as high as it is wide.
	scale := min(height/BigRows, width/max(2*len(rows[0]), 1))
	if scale < 1 {
		return nil
	}
	enlarge := strings.NewReplacer("#", strings.Repeat("█", 2*scale), " ", strings.Repeat(" ", 2*scale))
	var lines []string
	for _, row := range rows {
		line := l.Paint(tone, enlarge.Replace(strings.TrimRight(row, " ")))
		for range scale {
			lines = append(lines, line)
		}
	}
	return lines
}
