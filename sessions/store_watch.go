package sessions

// Work is a kind of work that can take long.
type Work string

// The kinds of work that a Watch hears of.
const (
	Reading   Work = "reading"   // logs that the index lacks
	Verifying Work = "verifying" // logs
	Importing Work = "importing" // checks
	Saving    Work = "saving"    // a new log, in one piece; this is the last chance to stop
)

// Progress says that Done of Total pieces of work are finished. Total is 0 for
// work that has no pieces.
type Progress struct {
	Work        Work
	Done, Total int
}

// Watch is called before each piece of long work. An error stops the work, which
// then stores nothing and returns that error.
type Watch func(Progress) error

// Watched is the history with another Watch for its long work, such as Verify.
func (h History) Watched(watch Watch) History {
	store := *h.source()
	store.Watch = watch
	h.store = &store
	return h
}

func (st *Store) watch(progress Progress) error {
	if st.Watch == nil {
		return nil
	}
	return st.Watch(progress)
}
