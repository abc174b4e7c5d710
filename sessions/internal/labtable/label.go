package labtable

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.com/xpscal/calc"
)

const longestLabel = 300

// label is what a heading, or the text beside a row's numbers, says.
type label struct {
	line calc.Line
	// otherLine is true of a line that is no reference line, such as Au 4f5/2 or C 1s.
	otherLine bool
	roles     []role
	kind      kind
	stage     stage
	// repeat is the number in "Run 2" or "Au 4f7/2 (second)".
	repeat           string
	measured, energy bool
	// computed is true of "after correction", which may be arithmetic and not a measurement.
	computed bool
	// unknown counts the words that are not in the vocabulary, and strange holds the longer ones.
	unknown int
	strange string
}

func (l label) has(wanted role) bool { return slices.Contains(l.roles, wanted) }

// isPlain reports whether every word is understood.
func (l label) isPlain() bool { return l.unknown == 0 }

// namesLine is true of a heading or a name, and false of a sentence about a line.
func (l label) namesLine() bool { return l.line != "" && l.unknown <= 3 }

func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	metalPattern = pattern(`(?:^|\PL)(au|gold|ag|silver|silber|cu|copper|kupfer)(?:$|\PL|l3?[mv])`)
	// A lone digit after a space is a repeat, unless it is that of a reference line.
	orbitalPattern = pattern(`4 ?f[ (-]*7(?:[ /⁄.,-]?2)?|3 ?d[ (-]*5(?:[ /⁄.,-]?2)?|2 ?p[ (-]*3(?:[ /⁄.,-]?2)?|` +
		`[1-5][spdf](?:[ (-]*[1357][/⁄]2|[1357]2?|\b)|l3? ?(?:vv|mm|m4,?5 ?m4,?5)|\bauger\b|\bmnn\b`)
	// energyPattern is a figure in a heading, as in "Au 4f7/2 (83.96 eV)".
	energyPattern = pattern(`\d{2,}[.,]\d+|\d{3,}`)
	wordPattern   = pattern(`\pL+|\d+`)
)

// phrases makes one word of those that mean something else apart.
var phrases = sync.OnceValue(func() *strings.Replacer {
	return strings.NewReplacer(
		"pass energy", " pe ", "pass-energy", " pe ", "passenergy", " pe ", "passenergie", " pe ",
		"energie de passage", " pe ",
		"retard ratio", " rr ", "retarding ratio", " rr ", "retardation ratio", " rr ", "retardratio", " rr ",
		"photon energy", " hv ", "excitation energy", " hv ", "source energy", " hv ", "x-ray", " xray ", "x ray", " xray ",
		"binding energy", " be ", "binding energies", " be ", "bindingenergy", " be ", "b.e", " be ", "k.e", " ke ",
		"peak maximum", " be ", "peak max", " be ", "core level", " line ",
		"work function", " wf ", "work-function", " wf ",
		"standard deviation", " sd ", "std. dev", " sd ", "std dev", " sd ",
		"st. dev", " sd ", "st dev", " sd ", "s.d", " sd ",
		"not corrected", " raw ", "un-corrected", " raw ", "do not use", " void ", "not valid", " void ",
		"spot size", " aperture ", "spot (um", " aperture ", "spot (μm", " aperture ",
		"asfound", " found ", "asleft", " left ", "∆", " δ ", "±", " uncertainty ", "+/-", " uncertainty ",
	)
})

// fold gives text in lower case, without accents, and with single spaces.
func fold(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == '_':
			return ' '
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text[:min(len(text), longestLabel)]))
	return strings.Join(strings.Fields(text), " ")
}

// labels remembers what texts say, since a long table repeats them.
type labels map[string]label

func (known labels) of(text string) label {
	said, ok := known[text]
	if !ok {
		said = readLabel(text)
		known[text] = said
	}
	return said
}

func readLabel(text string) label {
	var l label
	if strings.EqualFold(text, "e.g.") {
		text = "example"
	}
	rest := l.takeLine(fold(text))
	rest = energyPattern().ReplaceAllString(phrases().Replace(rest), " ")
	var senses []sense
	for _, word := range wordPattern().FindAllString(rest, -1) {
		meaning, known := vocabulary()[word]
		switch {
		case word[0] >= '0' && word[0] <= '9':
			l.repeat = word
		case known:
			senses = append(senses, meaning)
		default:
			l.unknown++
			if len(word) > 2 {
				l.strange += word + " "
			}
		}
	}
	l.add(senses)
	return l
}

func (l *label) add(senses []sense) {
	isStaged := slices.ContainsFunc(senses, func(s sense) bool { return s.stage != "" })
	for _, word := range senses {
		if isStaged && (word.event || word.role == roleSetup) {
			l.computed = l.computed || word.kind == kindOffset
			continue
		}
		if word.role != "" {
			l.roles = append(l.roles, word.role)
		}
		// A mean of offsets is an offset, and a reference's width is a width.
		if word.kind != "" && (l.kind == "" || l.kind == kindStatistic || l.kind == kindReference) {
			l.kind = word.kind
		}
		l.stage = cmp.Or(l.stage, word.stage)
		l.repeat = cmp.Or(word.repeat, l.repeat)
		l.measured = l.measured || word.measured
		l.energy = l.energy || word.energy
	}
}

// takeLine finds the line that text names, and gives the text without it.
func (l *label) takeLine(text string) string {
	metal, text := cutMetal(text)
	orbital := orbitalPattern().FindString(text)
	if orbital != "" {
		text = strings.Replace(text, orbital, " ", 1)
	}
	if metal == "" {
		l.otherLine = orbital != ""
		return text
	}
	if second, rest := cutMetal(text); second != "" && second != metal {
		// "Cu − Au" is a separation, and "Au and Cu" a title.
		l.kind = kindQuantity
		return rest
	} else if second != "" {
		text = rest
	}
	line, err := calc.ParseLine(metal + orbital)
	l.line = line
	l.otherLine = err != nil
	return text
}

func cutMetal(text string) (metal, rest string) {
	if !containsAny(text, "au", "ag", "cu", "gold", "sil", "pper", "pfer") {
		return "", text
	}
	at := metalPattern().FindStringSubmatchIndex(text)
	if at == nil {
		return "", text
	}
	rest = text[:at[2]] + " " + text[at[3]:]
	switch text[at[2]:at[3]] {
	case "au", "gold":
		return "au", rest
	case "ag", "silver", "silber":
		return "ag", rest
	}
	return "cu", rest
}
