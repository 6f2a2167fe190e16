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
	// Quiet makes an access that conflicts with no other thread's no scheduling point.
	Quiet bool
	// Symmetry, with Eager, visits only one order of threads that start alike.
	Symmetry bool
}

// All is what a check uses unless told otherwise.
var All = Set{Fuse: true, Eager: true, Locks: true, Quiet: true, Symmetry: true}

// Unconditional returns the reductions of s that assume nothing, and so never restart a search.
func (s Set) Unconditional() Set { return Set{Eager: s.Eager} }

// Plan is what the reductions assume of one program at present. It is not safe for concurrent use.
type Plan struct {
	Set // those that apply to the program
	// EagerSpawn and EagerExit say that starting a thread, or ending one, is no scheduling point.
	EagerSpawn, EagerExit bool

	revision int
	gates    map[*flow.Edge]bool
	blocking map[*flow.Edge]bool
	groups   map[int]*Group // by thread
	distinct bool           // the program has told two threads of a group apart
}

// NewPlan returns the most hopeful plan for a program.
func NewPlan(p *flow.Program, set Set) *Plan {
	set.Locks = set.Locks && set.Fuse
	set.Symmetry = set.Symmetry && set.Eager && anonymous(p)
	return &Plan{
		Set:        set,
		EagerSpawn: set.Eager && onlyMainSpawns(p),
		EagerExit:  set.Eager && onlyJoinsAsk(p),
		gates:      gatesOf(p),
		blocking:   map[*flow.Edge]bool{},
	}
}

// Revision changes whenever it turns out that earlier steps were cut wrongly. They must then be forgotten.
func (p *Plan) Revision() int { return p.revision }

// Revise changes the Revision.
func (p *Plan) Revise() { p.revision++ }

// Usage is what all steps so far have done to a chunk of memory while other threads were alive.
type Usage struct {
	readers, writers           party
	quietReaders, quietWriters party // those whose accesses were taken to be invisible

	racy     bool   // every access is a scheduling point
	locked   uint64 // bytes that a step has acquired as a lock, and gone on
	peeked   uint64 // bytes that a section has found free, where it would not have waited for them
	followed bool   // a probe has come to it through a pointer
}
