package sessions

// version is set by the release script.
var version = "1.0.0"

// Version is the program's version, which every log records.
func Version() string { return version }
