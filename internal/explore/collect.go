package explore

import "github.com/tenet/tenet/internal/vm"

// collector is a walker's room for finding the shared objects that nothing
// points to. Removing them frees their names, which keeps the states of a
// program that allocates for ever finite, and it finds leaks.
type collector struct {
	marks []uint64 // by object ID: the last collection that reached it
	round uint64
	work  []*vm.Shared
}

// collect removes the unreachable objects from w.next, and reports whether one of them is a leak.
func (w *walker) collect() (leaks bool) {
	w.round++
	for _, slot := range w.roots {
		w.reach(slot)
	}
	for len(w.work) > 0 {
		o := w.work[len(w.work)-1]
		w.work = w.work[:len(w.work)-1]
		for i := range vm.Slot(o.Count) {
			w.reach(o.Chunks + i)
		}
	}
	for _, o := range w.objects {
		if *w.mark(o) == w.round || w.masks[o.InUse].code(w.next) == 0 {
			continue
		}
		leaks = leaks || o.Leaks && w.masks[o.Chunks].code(w.next) != 0
		w.masks[o.InUse].clear(w.next)
		for i := range vm.Slot(o.Count) {
			w.masks[o.Chunks+i].clear(w.next)
		}
	}
	return leaks
}

func (c *collector) mark(o *vm.Shared) *uint64 {
	for o.ID >= len(c.marks) {
		c.marks = append(c.marks, 0)
	}
	return &c.marks[o.ID]
}

// reach marks the objects that a slot of w.next points to.
func (w *walker) reach(slot vm.Slot) {
	for _, o := range w.describe(slot).refs {
		if mark := w.mark(o); *mark != w.round {
			*mark, w.work = w.round, append(w.work, o)
		}
	}
}
