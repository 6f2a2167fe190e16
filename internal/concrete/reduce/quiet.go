package reduce

import "github.com/tenet/tenet/internal/base/conflict"

// Quiet accesses, a partial-order reduction: reading what no other thread writes,
// or writing what no other touches, commutes with all that other threads do. It is private work.
//
// The assumption is that the threads which have used a chunk so far are all that ever will.
// It is broken by an access that conflicts with one that was taken to be quiet.

// party is no thread, one, or several.
type party int16

const (
	nobody  party = 0
	several party = -1
)

func (p party) atMost(one party) bool { return p == nobody || p == one && one != several }

func (p *party) join(one party) {
	if p.atMost(one) {
		*p = one
	} else {
		*p = several
	}
}

// NoteAccess reports a thread's access to some chunks, and returns whether it is quiet.
// A write that is shown to the user never is.
func (p *Plan) NoteAccess(chunks []Usage, thread int, write, shown bool) (quiet bool) {
	if !p.Quiet {
		return false
	}
	me := party(thread + 1)
	if p.GroupOf(thread) != nil {
		me = several // it trades places with the rest of its group
	}
	quiet = !shown
	for i := range chunks {
		u := &chunks[i]
		if conflicts(u.quietReaders, u.quietWriters, me, write) {
			u.quietReaders, u.quietWriters = nobody, nobody
			p.reviseChunk(u)
		}
		if write {
			u.writers.join(me)
		} else {
			u.readers.join(me)
		}
		quiet = quiet && !conflicts(u.readers, u.writers, me, write)
	}
	for i := 0; quiet && i < len(chunks); i++ {
		if write {
			chunks[i].quietWriters.join(me)
		} else {
			chunks[i].quietReaders.join(me)
		}
	}
	return quiet
}

// conflicts reports whether an access of mine conflicts with that of another among some readers and writers.
func conflicts(readers, writers, me party, write bool) bool {
	mine := conflict.Access{Write: write}
	return !writers.atMost(me) || !readers.atMost(me) && mine.Conflicts(conflict.Access{})
}
