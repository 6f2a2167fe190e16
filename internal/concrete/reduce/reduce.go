// Package reduce holds the ways in which a search visits fewer states, each in a file with the argument for it.
//
// Most rest on how memory is used, which no static analysis knows well through classes and pointers.
// So a [Plan] assumes the best until it is shown otherwise. Steps and searches report to it what they see,
// and it alone decides which assumption to drop. Its revision then changes, and the search starts again.
//
// One argument covers all such assumptions. Take a run that breaks one, up to the first access that does.
// That prefix keeps them all, so the reduced search has an equivalent one, and makes that access too.
// A search that ends with no revision has therefore missed no such run.
package reduce

import "github.com/tenet/tenet/internal/flow"

// Set says which reductions to use. None changes a verdict or an outcome.
type Set struct {
	// Fuse joins plain accesses to the synchronising operation that follows them.
	Fuse bool
	// Eager starts and ends threads within the step before, where no other thread could tell.
	Eager bool
	// Locks, with Fuse, joins the taking of a mutex to the critical section too.
	Locks bool
	// Atomics, with Fuse, treats atomic accesses as it does plain ones, until threads contend for their place.
	Atomics bool
	// Quiet makes an access that conflicts with no other thread's no scheduling point.
	Quiet bool
	// Symmetry, with Eager, visits only one order of threads that start alike.
	Symmetry bool
}

// All is what a check uses unless told otherwise.
var All = Set{Fuse: true, Eager: true, Locks: true, Atomics: true, Quiet: true, Symmetry: true}

// Unconditional returns the reductions of s that assume nothing, and so never restart a search.
func (s Set) Unconditional() Set { return Set{Eager: s.Eager} }

// Plan is what the reductions assume of one program at present. It is not safe for concurrent use.
type Plan struct {
	Set // those that apply to the program
	// EagerSpawn and EagerExit say that starting a thread, or ending one, is no scheduling point.
	EagerSpawn, EagerExit bool

	revision int
	sweeping int // the last that may concern any step
	setbacks int // restarts of a search that had come far
	sections map[*flow.Edge]Section
	sites    map[*flow.Edge]*Site
	groups   map[int]*Group // by thread
	distinct bool           // the program has told two threads of a group apart
}

// NewPlan returns the most hopeful plan for a program.
func NewPlan(p *flow.Program, set Set) *Plan {
	set.Locks, set.Atomics = set.Locks && set.Fuse, set.Atomics && set.Fuse
	set.Symmetry = set.Symmetry && set.Eager && anonymous(p)
	return &Plan{
		Set:        set,
		EagerSpawn: set.Eager && onlyMainSpawns(p),
		EagerExit:  set.Eager && onlyJoinsAsk(p),
		sections:   map[*flow.Edge]Section{},
		sites:      sitesOf(p, set),
	}
}

// Revision changes whenever it turns out that earlier steps were cut wrongly. They must then be forgotten.
func (p *Plan) Revision() int { return p.revision }

// Revise changes the Revision, for a reason that may concern any step.
func (p *Plan) Revise() {
	p.revision++
	p.sweeping = p.revision
}

// reviseChunk changes the Revision, for a reason that concerns only the steps that have read one chunk.
func (p *Plan) reviseChunk(u *Usage) {
	p.revision++
	u.revision = p.revision
}

// OnlyChunksSince reports whether every revision after a given one has concerned single chunks.
func (p *Plan) OnlyChunksSince(revision int) bool { return p.sweeping <= revision }

// Usage is what all steps so far have done to a chunk of memory while other threads were alive.
type Usage struct {
	revision int // the last that concerns it

	readers, writers           party
	quietReaders, quietWriters party // those whose accesses were taken to be invisible

	racy      bool    // every access is a scheduling point
	locked    uint64  // bytes that a step has acquired as a lock, and gone on
	peeked    uint64  // bytes that a section has found free, where it would not have waited for them
	contended bool    // its atomic accesses are scheduling points
	sites     []*Site // of those that were not
	added     uint64  // the bytes of the first addition
	followed  bool    // a probe has come to it through a pointer
}

// RevisedSince reports whether a revision after a given one concerns the chunk.
func (u *Usage) RevisedSince(revision int) bool { return u.revision > revision }

// Restarted reports that a search of so many states was in vain.
// Contention can show at any depth and place, so after a few costly restarts no atomic access is fused.
func (p *Plan) Restarted(states int64) {
	const costly, mostSetbacks = 1 << 18, 3
	if states >= costly {
		p.setbacks++
	}
	if p.Atomics && p.setbacks == mostSetbacks {
		p.Atomics = false
		p.Revise()
	}
}
