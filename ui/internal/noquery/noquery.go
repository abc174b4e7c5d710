// Package noquery stops Bubble Tea from asking the terminal for its background
// colour at start-up, which stalls for 5 s when no answer comes. Go initialises
// packages in the order of their import paths, so this one runs first as long
// as the module path sorts before github.com and it imports only Lip Gloss.
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
