package deduce

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// There is one memory for each scalar type, so a write of one type leaves the others as they are. C allows that
// for objects of different types, but not for characters, signedness or unions, and programs break the rule with casts.
// So the prover works out which types may share bytes in this program, and a write then changes all their memories.
//
// Casts leave no trace in the core. What shows them is one pointer that is used at two types. Pointers that
// flow into one another are put in one class (Steensgaard, POPL 1996), which gathers the types that it is used at.

// sharing says how cells of two types may lie.
type sharing uint8

const (
	apart   sharing = iota
	aligned         // they are the same bytes or have none in common
	partial
)

// class is a set of pointers.
type class struct {
	parent  *class
	types   []*core.Type
	strides []int64
	holders []*core.Type // structs that they point into, whose other members arithmetic could reach
	pointee *class       // of the pointers that they point to
}

func (c *class) find() *class {
	for c.parent != nil {
		c = c.parent
	}
	return c
}

func (c *class) use(t *core.Type) {
	if c, t = c.find(), elementOf(t); !slices.Contains(c.types, t) {
		c.types = append(c.types, t)
	}
}

func (c *class) target() *class {
	if c = c.find(); c.pointee == nil {
		c.pointee = &class{}
	}
	return c.pointee
}

// aliases is the analysis.
type aliases struct {
	classes map[any]*class // of a variable, a function's result, a member or an expression
	all     []*class
	punned  map[[2]*core.Type]bool
	bytes   map[*core.Type]bool // types that may share with any other
	seen    map[*core.Type]bool
	unified bool // since this was last cleared
}

type memberKey struct {
	of     *core.Type
	offset int64
}

func (a *aliases) classOf(key any) *class {
	if a.classes[key] == nil {
		a.classes[key] = &class{}
		a.all = append(a.all, a.classes[key])
	}
	return a.classes[key].find()
}

func (a *aliases) unify(x, y *class) {
	if x, y = x.find(), y.find(); x == y {
		return
	}
	y.parent, x.strides, a.unified = x, append(x.strides, y.strides...), true
	x.holders = append(x.holders, y.holders...)
	for _, t := range y.types {
		x.use(t)
	}
	if y.pointee != nil {
		a.unify(x.target(), y.pointee)
	}
}

// held returns the class of the pointers that a place holds.
func (a *aliases) held(place core.Place) *class {
	switch place := place.(type) {
	case *core.Idn:
		return a.classOf(place.Var)
	case *core.Index:
		return a.held(place.Array)
	case *core.Field:
		return a.classOf(memberKey{core.TypeOf(place.Struct), place.Member.Offset})
	}
	return a.classOf(place.(*core.Deref).Pointer).target()
}

// flows puts the values of some expressions in a class, if they are pointers to anything.
func (a *aliases) flows(into *class, xs ...core.Expr) {
	for _, x := range xs {
		if _, null := x.(*core.Const); x != nil && !null && core.TypeOf(x).Kind == core.KindPointer {
			a.unify(into, a.classOf(x))
		}
	}
}

func (a *aliases) visit(f *core.Func, n core.Node) {
	switch n := n.(type) {
	case *core.Idn:
		a.inspect(n.Var.Type)
	case *core.Deref:
		a.classOf(n.Pointer).use(n.Type)
		a.inspect(n.Type)
	case *core.Load:
		a.flows(a.held(n.Place), n)
	case *core.AddrOf:
		if through, ok := n.Place.(*core.Deref); ok {
			a.flows(a.classOf(n), through.Pointer)
		}
		if holder := outermost(n.Place); holder != n.Place && elementOf(core.TypeOf(holder)).Kind == core.KindStruct {
			a.classOf(n).holders = append(a.classOf(n).holders, core.TypeOf(holder))
		}
		a.classOf(n).use(core.TypeOf(n.Place))
		a.unify(a.classOf(n).target(), a.held(n.Place))
	case *core.Offset:
		a.flows(a.classOf(n), n.Pointer)
		a.classOf(n).strides = append(a.classOf(n).strides, n.Stride)
	case *core.Assign:
		a.flows(a.held(n.Place), n, n.Value)
	case *core.Update:
		if a.flows(a.held(n.Place), n); core.TypeOf(n).Kind == core.KindPointer {
			a.classOf(n).strides = append(a.classOf(n).strides, n.Stride)
		}
	case *core.Declare:
		a.flows(a.classOf(n.Var), n.Value)
	case *core.Return:
		a.flows(a.classOf(f), n.Value)
	case *core.Call:
		if n.Func != nil {
			a.flows(a.classOf(n.Func), n)
			for i, arg := range n.Args[:min(len(n.Args), len(n.Func.Params))] {
				a.flows(a.classOf(n.Func.Params[i]), arg)
			}
		}
	case *core.Cond:
		a.flows(a.classOf(n), n.Then, n.Else)
	case *core.Comma:
		a.flows(a.classOf(n), n.Then)
	case *core.Do:
		a.flows(a.classOf(n), n.Result)
	case *core.Convert:
		a.flows(a.classOf(n), n.X)
	case *core.Binary: // a pointer that has been found equal to another can stand for it
		a.flows(a.classOf(n), n.X, n.Y)
	case *core.Copy:
		a.flows(a.classOf(n), n.To, n.From)
	}
}

// outermost returns the variable, or the target of a pointer, that a place is part of.
func outermost(place core.Place) core.Place {
	switch part := place.(type) {
	case *core.Index:
		return outermost(part.Array)
	case *core.Field:
		return outermost(part.Struct)
	}
	return place
}

// inspect looks for unions and for members that are out of line.
func (a *aliases) inspect(t *core.Type) {
	if t = elementOf(t); a.seen[t] {
		return
	}
	a.seen[t] = true
	for i, m := range t.Members {
		a.inspect(m.Type)
		for _, other := range t.Members[:i] {
			if m.Offset < other.Offset+other.Type.Size && other.Offset < m.Offset+m.Type.Size && m.Type != other.Type {
				both := a.classOf(memberKey{t, -1})
				both.use(m.Type)
				both.use(other.Type)
				a.unify(both.target(), a.classOf(memberKey{t, m.Offset}))
				both.strides = append(both.strides, m.Offset-other.Offset)
			}
		}
	}
}

// pun records that objects of two types may overlap.
func (a *aliases) pun(t, u *core.Type) {
	if t == core.Void || u == core.Void {
		for _, leaf := range slices.Concat(leavesOf(t), leavesOf(u)) {
			a.bytes[leaf] = true
		}
		return
	}
	for _, x := range leavesOf(t) {
		for _, y := range leavesOf(u) {
			if x.Size != y.Size || x.Kind != y.Kind {
				a.punned[[2]*core.Type{x, y}], a.punned[[2]*core.Type{y, x}] = true, true
			}
		}
	}
}

// finish draws the conclusions from each class that is used at several types.
func (a *aliases) finish() {
	for a.unified = true; a.unified; {
		a.unified = false
		for i := 0; i < len(a.all); i++ {
			a.conclude(a.all[i].find())
		}
	}
}

func (a *aliases) conclude(c *class) {
	for i, t := range c.types {
		for _, u := range c.types[:i] {
			a.pun(t, u)
		}
		for _, holder := range c.holders {
			if len(c.strides) > 0 && elementOf(holder) != t {
				a.pun(t, holder)
			}
		}
		if len(c.types) > 1 {
			a.mergeMembers(c.target(), t)
		}
		for _, leaf := range leavesOf(t) {
			outOfStep := func(n int64) bool { return n%leaf.Size != 0 }
			misplacing := func(u *core.Type) bool { return misplaces(u, leaf) }
			loose := len(c.types) > 1 && slices.ContainsFunc(c.types, misplacing)
			if loose || slices.ContainsFunc(c.strides, outOfStep) && (len(c.types) > 1 || t == leaf) {
				a.punned[[2]*core.Type{leaf, leaf}] = true
			}
		}
	}
}

// misplaces reports whether a pointer to t, or to a member of it, may be out of line for a scalar.
func misplaces(t, scalar *core.Type) bool {
	if t = elementOf(t); t.IsScalar() {
		return t.Size < scalar.Size
	}
	return slices.ContainsFunc(t.Members, func(m core.Member) bool {
		return slices.Contains(leavesOf(m.Type), scalar) && (m.Offset%scalar.Size != 0 || misplaces(m.Type, scalar))
	})
}

// mergeMembers puts all the pointers that an object of type t holds in one class.
func (a *aliases) mergeMembers(into *class, t *core.Type) {
	for _, m := range t.Members {
		a.unify(into, a.classOf(memberKey{t, m.Offset}))
		a.mergeMembers(into, elementOf(m.Type))
	}
}

// sharing says how a cell of the scalar type t and one of u may lie.
func (a *aliases) sharing(t, u *core.Type) sharing {
	alike := t.Size == u.Size && t.Kind == u.Kind
	switch {
	case alike && t.Size > 1 && (a.punned[[2]*core.Type{t, t}] || a.punned[[2]*core.Type{u, u}]):
		return partial
	case alike:
		return aligned
	case isCharacter(t) || isCharacter(u) || a.bytes[t] || a.bytes[u]:
		return partial
	}
	for pair := range a.punned { // signed and unsigned go together
		if pair[0].Size == t.Size && pair[0].Kind == t.Kind && pair[1].Size == u.Size && pair[1].Kind == u.Kind {
			return partial
		}
	}
	return apart
}

// sharingWith is the most that a cell of the scalar type t may share with any part of an object of type u.
func (a *aliases) sharingWith(t, u *core.Type) (most sharing) {
	for _, leaf := range leavesOf(u) {
		most = max(most, a.sharing(t, leaf))
	}
	return most
}

// typeAt returns the type of what a Copy or a Fill of size bytes through a pointer writes.
func (a *aliases) typeAt(pointer, size core.Expr) *core.Type {
	types := a.classOf(pointer).types
	n, fixed := size.(*core.Const)
	if !fixed || len(types) != 1 || types[0].Size == 0 {
		return core.Uint8
	}
	whole := types[0].Size // more than one object may reach past a member, into others of any type
	if address, ok := pointer.(*core.AddrOf); ok {
		whole = core.TypeOf(address.Place).Size
	}
	if n.Value.Cmp(core.Int(whole)) != 0 {
		return core.Uint8
	}
	return types[0]
}

// related reports whether objects of two types may have a byte in common.
func (a *aliases) related(t, u *core.Type) bool {
	return slices.ContainsFunc(leavesOf(t), func(leaf *core.Type) bool { return a.sharingWith(leaf, u) != apart })
}
