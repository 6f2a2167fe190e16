package flow

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
)

// maxCells bounds the scalars of an object that may become variables.
const maxCells = 48

// cell is a scalar part of an object.
type cell struct {
	name   string
	offset int64
	typ    *core.Type
}

// layout lists the scalars of an object in order of their offsets.
type layout []cell

// layoutOf returns the cells of v, and false if they are too many or overlap.
func layoutOf(v *core.Var) (layout, bool) {
	var cells layout
	var add func(name string, at int64, t *core.Type) bool
	add = func(name string, at int64, t *core.Type) bool {
		switch t.Kind {
		case core.KindArray:
			for i := range t.Len {
				if i >= maxCells || !add(fmt.Sprintf("%s[%d]", name, i), at+i*t.Elem.Size, t.Elem) {
					return false
				}
			}
			return true
		case core.KindStruct:
			return !slices.ContainsFunc(t.Members, func(m core.Member) bool {
				if t.Library && len(t.Members) == 1 || m.Name == "" {
					return !add(name, at+m.Offset, m.Type)
				}
				return !add(name+"."+m.Name, at+m.Offset, m.Type)
			})
		}
		apart := len(cells) == 0 || cells[len(cells)-1].end() <= at
		cells = append(cells, cell{name, at, t})
		return apart && len(cells) <= maxCells
	}
	ok := add(v.Name, 0, v.Type)
	return cells, ok
}

func (c cell) end() int64 { return c.offset + c.typ.Size }

// find returns the index of the cell that an access covers exactly, or -1. The two may differ in type by a Convert.
func (cells layout) find(offset int64, t *core.Type) int {
	return slices.IndexFunc(cells, func(c cell) bool { return c.offset == offset && t != nil && sameBits(c.typ, t) })
}

// span returns the range of cells inside some bytes, and false if one lies across their edge.
func (cells layout) span(from, size int64) (first, end int, ok bool) {
	for _, c := range cells {
		switch {
		case c.end() <= from:
			first++
			end++
		case c.offset >= from+size:
		case c.offset < from || c.end() > from+size:
			return 0, 0, false
		default:
			end++
		}
	}
	return first, end, true
}

// variable returns a Var for a cell of v.
func (c cell) variable(v *core.Var) *Var {
	held := &Var{Name: c.name, Type: c.typ, Offset: c.offset}
	if !v.Hidden {
		held.Source = v
	}
	return held
}

// scanAddresses sorts the pointers that op mentions. It calls accessed with the
// address and type of each scalar access, and other with every other operand.
func scanAddresses(op Op, accessed func(address Expr, t *core.Type), other func(Expr)) {
	switch op := op.(type) {
	case *Load:
		accessed(op.Addr, op.Dst.Type)
	case *Store:
		accessed(op.Addr, TypeOf(op.X))
		scanPeeks(op.X, accessed, other)
	default:
		Operands(op, func(x Expr) { scanPeeks(x, accessed, other) })
	}
}

// scanPeeks calls accessed for each Peek in x, and other for each leaf outside them.
func scanPeeks(x Expr, accessed func(Expr, *core.Type), other func(Expr)) {
	switch x := x.(type) {
	case *Peek:
		accessed(x.Addr, x.Type)
	case *Var, *Addr:
		other(x)
	default:
		Parts(x, func(part Expr) { scanPeeks(part, accessed, other) })
	}
}

// replacePeeks returns x with each Peek replaced by the Var that held gives for it, unless that is nil.
func replacePeeks(x Expr, held func(address Expr, t *core.Type) *Var) Expr {
	if peek, ok := x.(*Peek); ok {
		if v := held(peek.Addr, peek.Type); v != nil {
			return convert(peek.Type, v)
		}
	}
	return mapParts(x, func(part Expr) Expr { return replacePeeks(part, held) })
}
