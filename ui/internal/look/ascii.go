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
	"²", "^2", "³", "^3", "°C", "C", "°", " deg", "∞", "inf", "…", "...", "·", "-", "•", "*",
	"“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ",
	"←→", "left/right", "↑↓", "up/down", "→", "->", "←", "<-", "↑", "^", "↓", "v",
	"✓", "+", "✗", "x", "▶", ">", "◀", "<", "▲", "^", "▼", "v", "●", "*", "○", "o", "◆", "#", "◇", "o", "■", "#",
	"█", "#", "▓", "#", "▒", ":", "░", ".",
	"─", "-", "═", "=", "╌", "-", "┄", "-", "╴", "-", "╶", "-", "│", "|", "┊", ":", "╎", ":", "┤", "|", "├", "|",
	"┼", "+", "┬", "+", "┴", "+", "┌", "+", "┐", "+", "└", "+", "┘", "+", "╭", ".", "╮", ".", "╰", "'", "╯", "'",
)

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
	}, norm.NFKD.String(spelled.Replace(text)))
}
