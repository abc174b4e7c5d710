package command

import "example.com/xpscal/sessions"

// Trust turns the judge's doubts into a command's error.
func Trust(doubts []sessions.Doubt) error { return Judge(sessions.Gravest(doubts) == sessions.Quote) }
