package explore

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/step"
)

// maxRenamed is the size of the largest family of names that is kept free of gaps.
const maxRenamed = 16

// collector is a walker's room for finding the shared objects that nothing
// points to. Removing them finds leaks, and keeps the states of a program that
// allocates for ever finite. The objects that remain then move up to close the
// gap, so that their names depend on their order of age and not on history.
type collector struct {
	tracks   []track // by object ID
	tracked  int     // how many of walker.objects have one
	round    uint64
	work     []*step.Shared
	holders  []holder
	gapped   []*step.Shared // the first of each family that has lost a member
	rewrites rewriteTable
}

// track is what a collector knows of one object.
type track struct {
	reached uint64 // the last round that found it
	// anchor is the slot that pointed to it then, and parent the object that has that slot, or nil for a root.
	anchor   step.Slot
	parent   *step.Shared
	anchored bool
	family   []*step.Shared // of the first of one: all, by rank
}

// holder is a slot that points to objects.
type holder struct {
	slot step.Slot
	refs []*step.Shared
}

// trackObjects makes room for the objects that are new to the walker.
func (w *walker) trackObjects() {
	for _, o := range w.objects[w.tracked:] {
		for o.ID >= len(w.tracks) {
			w.tracks = append(w.tracks, track{})
		}
		family := &w.tracks[o.First.ID].family
		for o.Rank >= len(*family) {
			*family = append(*family, nil)
		}
		(*family)[o.Rank] = o
	}
	w.tracked = len(w.objects)
}

// collect removes the unreachable objects from w.next, and reports whether one of
// them is a leak. There are none unless one of the loose objects is among them.
func (w *walker) collect(loose []*step.Shared) (leaks bool) {
	for len(loose) > 0 && w.stillAnchored(loose[0]) {
		loose = loose[1:]
	}
	if len(loose) == 0 {
		return false
	}
	w.round++
	w.work, w.holders, w.gapped = w.work[:0], w.holders[:0], w.gapped[:0]
	for _, slot := range w.roots {
		w.reach(slot, nil)
	}
	for i := 0; ; i++ {
		for len(loose) > 0 && w.isReached(loose[0]) {
			loose = loose[1:]
		}
		if len(loose) == 0 {
			return false
		}
		if i == len(w.work) {
			break
		}
		o := w.work[i]
		for chunk := range step.Slot(o.Count) {
			if w.pointing[o.Chunks+chunk] {
				w.reach(o.Chunks+chunk, o)
			}
		}
	}
	leaks = w.removeUnreached()
	for _, first := range w.gapped {
		w.closeGaps(first)
	}
	return leaks
}

// stillAnchored reports whether an object can be reached in w.next in the way that it last was.
// That spares most collections.
func (w *walker) stillAnchored(o *step.Shared) bool {
	const longest = 4 // anchors of different rounds may form a cycle
	for range longest {
		t := w.tracks[o.ID]
		if !t.anchored || !slices.Contains(w.describe(t.anchor).refs, o) {
			return false
		}
		if o = t.parent; o == nil {
			return true
		}
	}
	return false
}

func (c *collector) isReached(o *step.Shared) bool { return c.tracks[o.ID].reached == c.round }

// reach marks the objects that a slot of w.next points to.
func (w *walker) reach(slot step.Slot, parent *step.Shared) {
	refs := w.describe(slot).refs
	if len(refs) > 0 {
		w.holders = append(w.holders, holder{slot, refs})
	}
	for _, o := range refs {
		if t := &w.tracks[o.ID]; t.reached != w.round {
			t.reached, t.anchor, t.parent, t.anchored = w.round, slot, parent, true
			w.work = append(w.work, o)
		}
	}
}

func (w *walker) removeUnreached() (leaks bool) {
	for _, o := range w.objects {
		if w.isReached(o) || w.masks[o.InUse].code(w.next) == 0 {
			continue
		}
		leaks = leaks || o.Leaks && w.masks[o.Chunks].code(w.next) != 0
		w.masks[o.InUse].clear(w.next)
		for i := range step.Slot(o.Count) {
			w.masks[o.Chunks+i].clear(w.next)
		}
		if o.Rank < maxRenamed && !slices.Contains(w.gapped, o.First) {
			w.gapped = append(w.gapped, o.First)
		}
	}
	return leaks
}

// closeGaps gives the reached objects of a family its first names.
func (w *walker) closeGaps(first *step.Shared) {
	family, free := w.tracks[first.ID].family, 0
	if len(family) > maxRenamed {
		return
	}
	for _, o := range family {
		if o == nil || !w.isReached(o) {
			continue
		}
		if o.Rank != free {
			w.rename(o, family[free])
		}
		free++
	}
}

// rename gives an object a name that is free.
func (w *walker) rename(from, to *step.Shared) {
	for i := range w.holders {
		h := &w.holders[i]
		if slices.Contains(h.refs, from) {
			w.rewrite(h.slot, h.slot, from, to)
		}
		if chunk := h.slot - from.Chunks; chunk >= 0 && int(chunk) < from.Count {
			h.slot = to.Chunks + chunk
		}
	}
	w.rewrite(from.InUse, to.InUse, from, to)
	for chunk := range step.Slot(from.Count) {
		w.rewrite(from.Chunks+chunk, to.Chunks+chunk, from, to)
	}
}

// rewrite moves the content of one slot of w.next to another, or renames an object in it if they are the same.
func (w *walker) rewrite(source, dst step.Slot, from, to *step.Shared) {
	key := rewriteKey{w.masks[source].code(w.next), source, dst, int32(from.ID), int32(to.ID)}
	if key.code == 0 && source != dst {
		return // it is empty
	}
	known := w.rewrites.at(key)
	if known.flips == nil {
		*known = rewriteEntry{key, w.learnRewrite(source, dst, from, to)}
	}
	known.flips.flip(w.next)
}

func (w *walker) learnRewrite(source, dst step.Slot, from, to *step.Shared) *mask {
	s, flips := w.space, &mask{}
	s.mu.Lock()
	defer s.mu.Unlock()
	write := *s.content(source, w.next)
	if write.Slot = dst; source == dst {
		write = write.Renamed(from, to)
	} else {
		s.write(flips, step.Write{Slot: source}, 0, w.next)
	}
	s.write(flips, write, 0, w.next)
	s.announce()
	w.catchUp()
	return flips
}

type rewriteKey struct {
	code        uint64
	source, dst step.Slot
	from, to    int32
}

type rewriteEntry struct {
	rewriteKey
	flips *mask
}

// rewriteTable is open-addressed. It starts afresh rather than grow past maxMemoEntries.
type rewriteTable struct {
	entries []rewriteEntry
	count   int
}

// at returns the entry of a key, or a free one that the caller must fill.
func (t *rewriteTable) at(key rewriteKey) *rewriteEntry {
	if 2*t.count >= len(t.entries) {
		old := t.entries
		if t.count > maxMemoEntries {
			old = nil
		}
		*t = rewriteTable{entries: make([]rewriteEntry, max(64, 2*len(old)))}
		for _, e := range old {
			if e.flips != nil {
				*t.at(e.rewriteKey) = e
			}
		}
	}
	place := uint64(key.source)<<40 ^ uint64(key.dst)<<28 ^ uint64(key.from)<<12 ^ uint64(key.to)
	for i := mix(mix(key.code)^place) >> 32; ; i++ {
		e := &t.entries[i&uint64(len(t.entries)-1)]
		if e.flips == nil {
			t.count++
			return e
		}
		if e.rewriteKey == key {
			return e
		}
	}
}
