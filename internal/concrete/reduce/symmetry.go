package reduce

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// Symmetry: threads that start at once in the same state form a group. They can trade places,
// so a search need only visit one order of them. Two things tell them apart.
//
// A thread may store its own name, as in a lock. It then cannot move from its
// place for as long as some slot mentions it.
//
// The main thread has a handle on each, to join it. A group's threads are taken to finish in
// the order of their handles, whichever places they are in. That is so in some
// run with the same effect, provided that the main thread joins them in that
// order and nobody compares a handle with a name. Those are the assumptions.
// A thread's number is that of its handle, so taking the number of a name counts as such a comparison.

const (
	// MaxGroup is how many threads a Group can have.
	MaxGroup = 16
	// maxGrouped bounds the threads that can be in one, since a word holds a set of them.
	maxGrouped = 64
)

// Group is a set of interchangeable threads.
type Group struct {
	Threads []int // in order
}

// anonymous reports whether a program can do no more with a Thread than to store it, join it,
// test it for equality and pass it as a number.
func anonymous(p *flow.Program) bool {
	ok := onlyMainSpawns(p) && onlyJoinsAsk(p)
	isThread := func(x flow.Expr) bool { return flow.TypeOf(x) == core.Thread }
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		flow.EachExpr(e, func(x flow.Expr) {
			switch x := x.(type) {
			case *flow.Const:
				ok = ok && (!isThread(x) || x.Value.IsZero())
			case *flow.Binary:
				ok = ok && (x.Op == core.Eq || x.Op == core.Ne || !isThread(x.X))
			case *flow.Intrinsic:
				ok = ok && !slices.ContainsFunc(x.Args, isThread)
			}
		})
	})
	return ok
}

// FormGroups returns the groups among the threads that the program's first step starts, given their
// states from thread 1 on. Later steps count on the search to treat them so.
func (p *Plan) FormGroups(states []string) []*Group {
	p.groups = nil
	if !p.Symmetry || p.distinct {
		return nil
	}
	var all []*Group
	byState := map[string]*Group{}
	for i, state := range states[:min(len(states), maxGrouped-1)] {
		group := byState[state]
		if group == nil || len(group.Threads) == MaxGroup {
			group = &Group{}
			byState[state], all = group, append(all, group)
		}
		group.Threads = append(group.Threads, i+1)
	}
	all = slices.DeleteFunc(all, func(g *Group) bool { return len(g.Threads) == 1 })
	if len(all) == 0 {
		return nil
	}
	p.groups = map[int]*Group{}
	for _, group := range all {
		for _, thread := range group.Threads {
			p.groups[thread] = group
		}
	}
	return all
}

// GroupOf returns a thread's group, or nil.
func (p *Plan) GroupOf(thread int) *Group { return p.groups[thread] }

// Seat returns the number of one of so many threads, for a core.Arbitrary. Those of a group must not
// be told apart, so they share one, and as many after it as there are more of them are left free.
func (p *Plan) Seat(thread, threads int) (seat int) {
	eldest := func(id int) int {
		if group := p.GroupOf(id); group != nil {
			return group.Threads[0]
		}
		return id
	}
	for id := range threads {
		if eldest(id) < eldest(thread) {
			seat++
		}
	}
	return seat
}

// Compared reports a test of two Thread values for equality.
func (p *Plan) Compared(x, y machine.Value) {
	group := p.GroupOf(machine.ThreadOf(x))
	sameGroup := group != nil && group == p.GroupOf(machine.ThreadOf(y))
	if sameGroup && machine.ThreadTag(x) != machine.ThreadTag(y) {
		p.ToldApart()
	}
}

// Joins reports that a thread waits for a handle of a group, so many of which have been joined.
// It returns whether that is the next in order.
func (p *Plan) Joins(thread int, handle machine.Value, joined int) (next bool) {
	id := machine.ThreadOf(handle)
	rank := slices.Index(p.GroupOf(id).Threads, id)
	if thread != 0 || machine.ThreadTag(handle) != machine.HandleTag || rank > joined {
		p.ToldApart()
		return false
	}
	return rank == joined
}

// ToldApart reports that it matters which thread of a group is which. Every thread is one of a kind from now on.
func (p *Plan) ToldApart() {
	p.distinct = true
	p.Revise()
}
