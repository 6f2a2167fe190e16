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
	marks    []uint64 // by object ID: the last collection that reached it
	round    uint64
	work     []*step.Shared
	holders  []holder
	gapped   []*step.Shared // the first of each family that has lost a member
	rewrites map[rewrite]*mask
}

// holder is a slot that points to objects.
type holder struct {
	slot step.Slot
	refs []*step.Shared
}

// rewrite is the moving of a content to another slot, or the renaming of an object in it.
type rewrite struct {
	code        uint64
	source, dst step.Slot
	from, to    *step.Shared
}

// collect removes the unreachable objects from w.next, and reports whether one of
// them is a leak. There are none unless one of the loose objects is among them.
func (w *walker) collect(loose []*step.Shared) (leaks bool) {
	w.round++
	w.work, w.holders, w.gapped = w.work[:0], w.holders[:0], w.gapped[:0]
	for _, slot := range w.roots {
		w.reach(slot)
	}
	for i := 0; ; i++ {
		for len(loose) > 0 && *w.mark(loose[0]) == w.round {
			loose = loose[1:]
		}
		if len(loose) == 0 {
			return false
		}
		if i == len(w.work) {
			break
		}
		for chunk := range step.Slot(w.work[i].Count) {
			w.reach(w.work[i].Chunks + chunk)
		}
	}
	leaks = w.removeUnmarked()
	for _, first := range w.gapped {
		w.closeGaps(first)
	}
	return leaks
}

func (c *collector) mark(o *step.Shared) *uint64 {
	for o.ID >= len(c.marks) {
		c.marks = append(c.marks, 0)
	}
	return &c.marks[o.ID]
}

// reach marks the objects that a slot of w.next points to.
func (w *walker) reach(slot step.Slot) {
	refs := w.describe(slot).refs
	if len(refs) > 0 {
		w.holders = append(w.holders, holder{slot, refs})
	}
	for _, o := range refs {
		if mark := w.mark(o); *mark != w.round {
			*mark, w.work = w.round, append(w.work, o)
		}
	}
}

func (w *walker) removeUnmarked() (leaks bool) {
	for _, o := range w.objects {
		if *w.mark(o) == w.round || w.masks[o.InUse].code(w.next) == 0 {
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

// closeGaps gives the marked objects of a family its first names.
func (w *walker) closeGaps(first *step.Shared) {
	var family [maxRenamed]*step.Shared
	for _, o := range w.objects {
		if o.First != first {
			continue
		}
		if o.Rank >= maxRenamed {
			return
		}
		family[o.Rank] = o
	}
	free := 0
	for _, o := range family {
		if o == nil || *w.mark(o) != w.round {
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
			w.apply(rewrite{source: h.slot, dst: h.slot, from: from, to: to})
		}
		if chunk := h.slot - from.Chunks; chunk >= 0 && int(chunk) < from.Count {
			h.slot = to.Chunks + chunk
		}
	}
	w.apply(rewrite{source: from.InUse, dst: to.InUse})
	for chunk := range step.Slot(from.Count) {
		w.apply(rewrite{source: from.Chunks + chunk, dst: to.Chunks + chunk})
	}
}

func (w *walker) apply(r rewrite) {
	r.code = w.masks[r.source].code(w.next)
	flips := w.rewrites[r]
	if flips == nil {
		flips = w.learnRewrite(r)
	}
	flips.flip(w.next)
}

func (w *walker) learnRewrite(r rewrite) *mask {
	s, flips := w.space, &mask{}
	s.mu.Lock()
	defer s.mu.Unlock()
	write := s.content(r.source, w.next)
	if write.Slot = r.dst; r.source == r.dst {
		write = write.Renamed(r.from, r.to)
	} else {
		s.write(flips, step.Write{Slot: r.source}, 0, w.next)
	}
	s.write(flips, write, 0, w.next)
	s.announce()
	if w.catchUp(); w.rewrites == nil || len(w.rewrites) > maxMemoEntries {
		w.rewrites = map[rewrite]*mask{}
	}
	w.rewrites[r] = flips
	return flips
}
