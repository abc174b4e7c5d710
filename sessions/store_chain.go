package sessions

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// chain is what the logs of one folder say about one another.
type chain struct {
	*folder
	// vouches holds, by session, the marks that other logs make of it.
	vouches map[int][]vouch
	losses  []recordedLoss
	// highest is the last session that has a log, or is known to have had one.
	highest int
}

// vouch is a mark, with the session that made it.
type vouch struct {
	Mark
	by int
}

func newChain(f *folder) *chain {
	c := &chain{folder: f, vouches: make(map[int][]vouch, len(f.files))}
	for _, file := range f.files {
		number := file.Summary.Number
		c.highest = max(c.highest, number)
		for _, mark := range file.Links.Marks {
			c.vouches[mark.Session] = append(c.vouches[mark.Session], vouch{Mark: mark, by: number})
			c.highest = max(c.highest, mark.Session)
		}
		if loss := file.Links.Loss; loss != nil {
			c.losses = append(c.losses, recordedLoss{Loss: *loss, by: &file.Summary})
		}
	}
	if len(c.losses) > 0 {
		withdrawals := f.withdrawals()
		c.losses = slices.DeleteFunc(c.losses, func(loss recordedLoss) bool {
			_, isWithdrawn := withdrawals[loss.by.Number]
			return isWithdrawn
		})
	}
	return c
}

func (f *folder) withdrawals() map[int]Withdrawal {
	var all History
	for _, file := range f.files {
		all.Sessions = append(all.Sessions, file.Summary)
	}
	return all.Withdrawals()
}

// isMisfiledIn reports whether a simulated log lies among real ones, or the reverse.
func (file *indexed) isMisfiledIn(h *History) bool {
	return file.isWhole() && file.Summary.Simulated != h.Simulated
}

// addSession adds the file that counts for a session, and what is wrong with it or its twins.
func (c *chain) addSession(h *History, twins []*indexed) {
	file := c.chief(twins)
	session := file.Summary
	session.links = file.Links
	if file.isMisfiledIn(h) {
		// A simulated log that was moved among real ones must not count.
		session.Entries = nil
		session.Damage = fmt.Sprintf("%s: the log belongs under %q", h.Path(session), folderFor(session.Simulated))
	}
	faults := slices.Concat(c.faultsOf(file, session), c.twinFaults(h, file, twins))
	for _, fault := range faults {
		if session.Damage == "" && fault.spoilsLog() {
			session.Damage = h.Path(session) + ": " + fault.Text
		}
	}
	session.Unreadable = file.unreadable != nil
	h.Sessions = append(h.Sessions, session)
	h.faults = append(h.faults, faults...)
}

// faultsOf finds a log that is unreadable, damaged, or less than others vouch for.
func (c *chain) faultsOf(file *indexed, session Summary) []Fault {
	var fault Fault
	switch broken := c.brokenVouch(file); {
	case file.unreadable != nil:
		fault = unreadableLog(session.Number, file.unreadable)
		fault.From = c.since(session)
		return []Fault{fault}
	case session.Damage != "":
		fault = damagedLog(session)
	case broken != nil:
		fault = Fault{Code: DoubtCutLog, Session: session.Number}
		fault.Text = fmt.Sprintf("the log of session %d has been cut short or replaced: "+
			"it lacks a line that session %d saw in it", session.Number, broken.by)
	default:
		return nil
	}
	fault.From = c.since(session)
	fault.through = c.writtenThrough(session)
	if loss := c.lossOf(session.Number); loss != nil && loss.Remains == session.Hash {
		fault = loss.excuse(fault)
	}
	return []Fault{fault}
}

// brokenVouch is the first mark of a file's session that the file does not bear out, or nil.
func (c *chain) brokenVouch(file *indexed) *vouch {
	vouches := c.vouches[file.Summary.Number]
	for i := range vouches {
		if !c.holds(file, vouches[i].Hash) {
			return &vouches[i]
		}
	}
	return nil
}

// addGapBefore adds faults for the sessions that have no log, between the last one added and next.
func (c *chain) addGapBefore(h *History, next int) {
	first := 1
	if count := len(h.Sessions); count > 0 {
		first = h.Sessions[count-1].Number + 1
	}
	for first < next {
		fault := c.gap(first, next-1)
		if previous := last(h.Sessions); fault.Code == DoubtLostLog && fault.From.IsZero() && previous != nil {
			// Without this, one loss would put all the years before it in doubt for good.
			fault.From = previous.links.Since
		}
		h.faults = append(h.faults, fault)
		first = fault.Session + 1
	}
}

// gap is the fault of the missing sessions from first on that are alike: all
// recorded as lost in one go, or none. It is about the last of them.
func (c *chain) gap(first, last int) Fault {
	loss := c.lossOf(first)
	if loss != nil && loss.Remains != "" {
		// Even what was left of it has gone since.
		loss = nil
	}
	if loss != nil {
		last = min(last, loss.Last)
	}
	for _, other := range c.losses {
		if other.First > first {
			last = min(last, other.First-1)
		}
	}
	fault := missingLogs(first, last)
	for number := range c.vouches {
		if fault.isAbout(number) {
			seenBy, _ := c.firstToSeeEnd(number)
			fault.through = max(fault.through, seenBy-1)
		}
	}
	if first == last {
		fault.From, _ = c.vouchedSince(first)
	}
	if loss != nil {
		return loss.excuse(fault)
	}
	return fault
}

// since is the earliest time that a log was about when it was whole, as far as is known.
func (c *chain) since(session Summary) time.Time {
	vouched, isKnown := c.vouchedSince(session.Number)
	if session.Hash == "" {
		return vouched
	}
	own := session.links.Since
	if isKnown && vouched.Before(own) {
		return vouched
	}
	return own
}

func (c *chain) vouchedSince(number int) (earliest time.Time, isKnown bool) {
	for _, vouch := range c.vouches[number] {
		if !vouch.Since.IsZero() && (!isKnown || vouch.Since.Before(earliest)) {
			earliest = vouch.Since
			isKnown = true
		}
	}
	return earliest, isKnown
}

// writtenThrough is the last session that was begun while a log may still have
// gained lines. Only a drift study goes on after a later check.
func (c *chain) writtenThrough(session Summary) int {
	if session.Kind != KindStudy && !strings.Contains(session.File, string(KindStudy)) {
		return session.Number
	}
	if seenBy, hasEnded := c.firstToSeeEnd(session.Number); hasEnded {
		return seenBy - 1
	}
	return c.highest
}

// firstToSeeEnd is the first session that vouches for the last line that a log
// is known to have had, or 0. hasEnded is false if more lines could follow it.
func (c *chain) firstToSeeEnd(number int) (seenBy int, hasEnded bool) {
	vouches := c.vouches[number]
	if len(vouches) == 0 {
		return 0, false
	}
	end := vouches[len(vouches)-1]
	if i := slices.IndexFunc(vouches, func(v vouch) bool { return !v.Open }); i >= 0 {
		end = vouches[i]
	}
	first := slices.IndexFunc(vouches, func(v vouch) bool { return v.Hash == end.Hash })
	return vouches[first].by, !end.Open
}

// lossOf is the latest record of a loss that covers a session, or nil.
func (c *chain) lossOf(number int) *recordedLoss {
	for i, loss := range slices.Backward(c.losses) {
		if loss.First <= number && number <= loss.Last {
			return &c.losses[i]
		}
	}
	return nil
}
