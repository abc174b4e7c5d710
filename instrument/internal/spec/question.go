package spec

// Question asks an operator for one key of a spec, or for its target.
type Question struct {
	// Key is empty for the target.
	Key         string
	Label, Hint string
	// Usual is the answer that is offered when the spec has none.
	Usual string
	// Choices, when not nil, are the only answers.
	Choices  []string
	Required bool
	// Unsaid is an answer that leaves the key out of the spec.
	Unsaid string
	// Number is true for a number, which may be typed with a decimal comma.
	Number bool
	// File and Folder are true for a path.
	File, Folder bool
	// SerialPort is true when the computer's serial ports are worth offering.
	SerialPort bool
}
