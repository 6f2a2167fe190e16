package reduce

import "slices"

// Fused atomics: an atomic section joins the synchronising operation after it, as a plain access does.
//
// Many atomic accesses never meet another: a lock or a protocol keeps the threads apart, or all that
// meet are additions whose result nobody reads, which commute. The argument is that of fused accesses, with
// contention in the place of a race. Two next steps contend if an access that one has made early, before its
// visible operation, does not commute with an atomic access of the other. What a blocked section has read counts,
// since an early write might have let it pass. The search looks for contention in every state.
//
// A chunk for which threads contend is no longer fused. Nor are the sites that have accessed it, since the
// other elements of an array mostly go the same way, and each would otherwise cost a restart.

// Claims are the kinds of atomic access that a step makes to a chunk.
type Claims uint8

// The kinds. Each has a second bit, for an access that is made early.
const (
	Reads Claims = 1 << iota
	Writes
	Adds
	kinds = iota
)

// Early returns the claims for the same accesses, made early.
func (c Claims) Early() Claims { return c | c<<kinds }

// HasEarly reports whether one of the accesses is made early.
func (c Claims) HasEarly() bool { return c>>kinds != 0 }

// ClaimSketch has the Claims on up to 64 places: a word for each bit, with a bit for each place.
type ClaimSketch [2 * kinds]uint64

// Add notes some claims on a place.
func (s *ClaimSketch) Add(place uint, c Claims) {
	for i := range s {
		s[i] |= uint64(c>>i&1) << (place % 64)
	}
}

// Disturbs reports whether an access of s does not commute with an early one of other.
func (s *ClaimSketch) Disturbs(other *ClaimSketch) bool {
	reads, writes, adds := s[0], s[1], s[2]
	earlyReads, earlyWrites, earlyAdds := other[kinds], other[kinds+1], other[kinds+2]
	return earlyReads&(writes|adds)|earlyWrites&(reads|writes|adds)|earlyAdds&(reads|writes) != 0
}

// Contend reports whether two steps with these claims on one chunk contend for it.
func (c Claims) Contend(d Claims) bool {
	var a, b ClaimSketch
	a.Add(0, c)
	b.Add(0, d)
	return a.Disturbs(&b) || b.Disturbs(&a)
}

// Claim returns the kind of an atomic access to some bytes of a chunk.
func (u *Usage) Claim(site *Site, bytes uint64, write bool) Claims {
	if site.adds && u.added == 0 {
		u.added = bytes
	}
	switch {
	case site.adds && u.added == bytes: // those of different widths would not commute
		return Adds
	case write:
		return Writes
	}
	return Reads
}

// Hopes reports whether an atomic access in a Movable section may be made early.
func (u *Usage) Hopes(site *Site) bool {
	if u.contended || site.contended {
		return false
	}
	if !slices.Contains(u.sites, site) {
		u.sites, site.chunks = append(u.sites, site), append(site.chunks, u)
	}
	return true
}

// Contended reports that two steps contend for a chunk.
func (p *Plan) Contended(u *Usage) {
	for _, site := range u.sites {
		for _, other := range site.chunks {
			p.reviseChunk(other)
		}
		site.contended, site.chunks = true, nil
	}
	u.contended, u.sites = true, nil
	p.reviseChunk(u)
}

// Contended reports whether no atomic access to the chunk is made early, so that its claims do not matter.
func (u *Usage) Contended() bool { return u.contended }
