package sessions

const version = "1.0.0"

// Version is the program's version, which every log records.
func Version() string { return version }

// FormatVersion is that of the logs that this program writes.
const FormatVersion = 2
