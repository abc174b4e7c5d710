package instrument

import "example.com/xpscal/calc"

// Fate is what has become of a file, or of one of its regions.
type Fate string

// The fates.
const (
	FateUsed       Fate = "used"       // it was given to a step
	FateWaiting    Fate = "waiting"    // it is kept until a step asks for it
	FateHeld       Fate = "held"       // it may be unfinished
	FateQuestion   Fate = "question"   // it can be read in more than one way
	FateUnreadable Fate = "unreadable" // it is no spectrum that xpscal can read
	FateUnusable   Fate = "unusable"   // it is a repeat, or shows no reference line
	FateOld        Fate = "old"        // it is from before the session
	FateDropped    Fate = "dropped"    // the operator has ruled it out
)

// Arrival is one file in an Inbox, or one region of a file.
type Arrival struct {
	// ID stays the same for the same content, also in a later run of the program.
	// For a spectrum it is the fingerprint.
	ID string
	// Name is FILE or FILE#N, without the folder.
	Name string
	Fate Fate
	// Line is the reference line that it shows, if any. A survey has its foil's
	// main line, if the foil can be told.
	Line   calc.Line
	Survey bool
	// Reason says what it is or why it has this fate, and Cure what to do about it.
	Reason, Cure string
	// Question is what the file leaves open, or left open until it was answered.
	Question *Question
}

// Question is something that only the operator can say about a file.
type Question struct {
	Text string
	// Key is the setting of the instrument's spec that holds the answer.
	Key     string
	Options []Option
	// Other, when not empty, labels a typed answer that may stand for an option.
	Other string
}

// Option is one answer to a Question.
type Option struct{ Value, Meaning string }

// Inbox is an instrument whose spectra arrive by themselves, as in a watched
// folder. Its methods must not be called during Acquire.
type Inbox interface {
	// Show has show called at once with all that has arrived, the oldest first,
	// and again whenever that changes. show must not block.
	Show(show func([]Arrival))
	// Drop names all the arrivals that are never to be used, even those yet to be seen.
	Drop(ids []string)
	// Answer settles a Question, and reads the files that it concerns again.
	Answer(key, value string) error
}
