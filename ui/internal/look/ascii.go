package look

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Drawing characters keep their width, so that a finished plot stays aligned.
var spelled = strings.NewReplacer(
	"σR", "sigmaR", "hν", "hv", "Kα", "Ka", "Kβ", "Kb", "Lα", "La", "Lβ", "Lb", "Mα", "Ma", "Mβ", "Mb",
	"α", "alpha", "β", "beta", "δ", "delta", "Δ", "D", "ε", "eps", "θ", "theta", "µ", "u", "μ", "mu",
	"ν", "nu", "ρ", "rho", "σ", "sigma", "Σ", "sum", "φ", "phi", "χ", "chi",
	"≤", "<=", "≥", ">=", "≈", "~", "≠", "!=", "±", "+/-", "−", "-", "–", "-", "—", "-", "×", "x", "√", "sqrt",
	"⁄", "/", "°C", "C", "°", " deg", "∞", "inf", "…", "...", "·", "-", "•", "*",
	"“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ",
	"←→", "left/right", "↑↓", "up/down", "→", "->", "←", "<-", "↑", "^", "↓", "v",
	"✓", "+", "✗", "x", "▶", ">", "◀", "<", "▲", "^", "▼", "v", "●", "*", "○", "o", "◆", "#", "◇", "o", "■", "#",
	"█", "#", "▓", "#", "▒", ":", "░", ".",
	"─", "-", "═", "=", "╌", "-", "┄", "-", "╴", "-", "╶", "-", "│", "|", "┊", ":", "╎", ":", "┤", "|", "├", "|",
	"┼", "+", "┬", "+", "┴", "+", "┌", "+", "┐", "+", "└", "+", "┘", "+", "╭", ".", "╮", ".", "╰", "'", "╯", "'",
)

// setApart marks powers and fractions, whose plain digits would otherwise join
// the number before them: 10⁵ is not 105.
func setApart(text string) string {
	const raised, fractions = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "¼½¾⅓⅔⅛⅜⅝⅞"
	var apart strings.Builder
	previous := ' '
	for _, r := range text {
		switch {
		case r <= unicode.MaxASCII:
		case strings.ContainsRune(raised, r) && !strings.ContainsRune(raised, previous):
			apart.WriteByte('^')
		case strings.ContainsRune(fractions, r) && unicode.IsDigit(previous):
			apart.WriteByte(' ')
		}
		apart.WriteRune(r)
		previous = r
	}
	return apart.String()
}

// ToASCII spells text in ASCII. Accents are dropped, and a character with no
// spelling becomes "?".
func ToASCII(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		}
		return '?'
	}, spelled.Replace(norm.NFKD.String(spelled.Replace(setApart(text)))))
}
