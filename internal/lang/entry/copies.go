package entry

import (
	"maps"

	"github.com/tenet/tenet/core"
)

// span notes an access to a range of bytes, and returns its size, or -1 if that varies.
func (a *analysis) span(at targets, size core.Expr) int64 {
	n := a.sizeOf(size)
	if a.visit(size); n < 0 {
		at = at.indexed(1)
	}
	for t := range at {
		a.note(t, use{size: max(n, 1)})
	}
	return n
}

// copy takes pointers forward through a Copy, and reads backward: to read the copy is to read the original.
func (a *analysis) copy(c *core.Copy) {
	to, from := a.visit(c.To), a.visit(c.From)
	size := a.span(to, c.Size)
	a.span(from, c.Size)
	distances := func(t target, o offsets) ([]int64, bool) {
		all, few := t.distances(o, size)
		return all, few && size >= 0
	}
	for t := range to {
		for u := range maps.Clone(t.uses) {
			if !u.read {
				continue
			}
			all, few := distances(t, u.offsets)
			if !few {
				a.readSomewhere(c, from, u.typ)
				continue
			}
			for _, d := range all {
				a.load(a.within(from, d), u.typ, origin{c, d}, core.Points{})
			}
		}
	}
	for f := range from {
		for where, held := range maps.Clone(f.contents) {
			all, few := distances(f, where)
			if !few {
				a.store(anywhere(to), held)
				continue
			}
			for _, d := range all {
				a.store(a.within(to, d), held)
			}
		}
	}
}

// within moves targets by some bytes.
// With a stride they keep to its first period, so that no chain of copies is endless.
func (*analysis) within(at targets, bytes int64) targets {
	return at.moved(func(o offsets) offsets {
		if o = o.plus(bytes); o.stride != 0 && bytes != 0 {
			o.first = modulo(o.first, o.outer)
		}
		return o
	})
}

func anywhere(at targets) targets { return at.indexed(1) }

func (a *analysis) readSomewhere(c *core.Copy, from targets, t *core.Type) {
	a.access(from.indexed(t.Size), t, true)
	for f := range from {
		a.vague[c] = a.vague[c] || f.input && t.Kind == core.KindPointer
	}
}
