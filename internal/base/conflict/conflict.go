// Package conflict defines when two threads' accesses to memory interfere.
//
// Two accesses conflict if they overlap and one of them writes: their order may then matter.
// They race if, besides, one of them is not atomic. Whether they overlap, and whether
// they can happen at once, is for each engine to find out.
package conflict

// Access is what matters of an access, apart from its place.
type Access struct{ Write, Atomic bool }

// Conflicts reports whether the order of two overlapping accesses may matter.
func (a Access) Conflicts(b Access) bool { return a.Write || b.Write }

// Races reports whether two overlapping accesses that nothing orders are a data race.
func (a Access) Races(b Access) bool { return a.Conflicts(b) && (!a.Atomic || !b.Atomic) }

// Footprint is a set of accesses to up to 64 places, with one bit for each place.
type Footprint struct {
	Reads, Writes           uint64 // every access
	PlainReads, PlainWrites uint64 // those that are not atomic
}

// Add notes an access to some places.
func (f *Footprint) Add(places uint64, a Access) {
	all, plain := &f.Reads, &f.PlainReads
	if a.Write {
		all, plain = &f.Writes, &f.PlainWrites
	}
	*all |= places
	if !a.Atomic {
		*plain |= places
	}
}

// Union returns the footprint of both.
func (f Footprint) Union(g Footprint) Footprint {
	return Footprint{f.Reads | g.Reads, f.Writes | g.Writes, f.PlainReads | g.PlainReads, f.PlainWrites | g.PlainWrites}
}

// Conflicts reports whether an access of f conflicts with one of g.
func (f Footprint) Conflicts(g Footprint) bool {
	return f.Writes&(g.Reads|g.Writes)|f.Reads&g.Writes != 0
}

// Races reports whether an access of f races with one of g.
func (f Footprint) Races(g Footprint) bool { return f.plainAgainst(g)|g.plainAgainst(f) != 0 }

// plainAgainst returns the places where a plain access of f conflicts with any of g.
func (f Footprint) plainAgainst(g Footprint) uint64 {
	return f.PlainWrites&(g.Reads|g.Writes) | f.PlainReads&g.Writes
}
