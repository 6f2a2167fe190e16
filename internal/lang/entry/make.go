package entry

import (
	"math"
	"slices"

	"github.com/tenet/tenet/core"
)

// What a proof then rests on.
const (
	noAliasing  = "no two input pointers lead into the same object, or into one of the program's own"
	atStart     = "an input pointer that is indexed leads to the start of its array"
	endedByZero = "an input array of bytes ends with a zero"
	freeLocks   = "a lock in an input object starts free"
	idleTargets = "a function behind an input pointer changes nothing"
)

// draw returns any value of a type. For a pointer, s is the site of its objects.
func (c code) draw(t *core.Type, s *site) core.Expr {
	if t != c.program.Pointer {
		return c.any(t)
	}
	if c.makers[s] == nil {
		v := c.variable("input", t)
		c.makers[s] = c.function("input", nil, t, nil)
		c.makers[s].Body = c.block([]*core.Var{v}, c.pointer(v, s)...)
	}
	return c.call(c.makers[s])
}

// pointer returns the commands that yield null or a new object, with the help of v.
func (c code) pointer(v *core.Var, s *site) (cmds []core.Cmd) {
	if !s.nonNull {
		isNull := &core.Unary{Pos: c.at, Op: core.Not, X: c.any(core.Bool)}
		cmds = append(cmds, c.when(isNull, c.ret(c.constant(v.Type, 0))))
	}
	if s.call != nil {
		return append(cmds, c.ret(&core.FuncAddr{Pos: c.at, Func: c.stub(s.call), Type: v.Type}))
	}
	c.caveat(c.at, noAliasing)
	l := layoutOf(s)
	return append(cmds, c.object(v, l, s.allocator), c.ret(c.offset(c.load(v), c.constant(core.Int64, l.start), 1)))
}

// stub returns a function that suits a call, and yields any value.
func (c code) stub(call *core.Call) *core.Func {
	c.caveat(c.at, idleTargets)
	var params []*core.Var
	for _, arg := range call.Args {
		params = append(params, c.variable("argument", core.TypeOf(arg)))
	}
	body := c.seq()
	if call.Type != core.Void {
		body = c.ret(c.draw(call.Type, c.pointers.inputs[origin{node: call}]))
	}
	return c.function("callback", params, call.Type, body)
}

// object points v to a new object. Only what the program may read is made arbitrary; the rest stays zero.
func (c code) object(v *core.Var, l layout, allocator core.Allocator) core.Cmd {
	alloc := &core.Alloc{
		Pos: c.at, Elem: l.elem, Count: c.constant(core.Int32, 1), Zeroed: true, Allocator: allocator, Type: v.Type,
	}
	if !l.array {
		whole := func() core.Place { return c.deref(c.load(v), l.elem) }
		return c.seq(c.assign(c.place(v), alloc), c.fill(whole, l.elem, l.reads))
	}
	c.caveat(c.at, atStart)
	length := c.variable("length", core.Int32)
	filled := c.load(length)
	if alloc.Count = c.load(length); l.elem.Size == 1 {
		c.caveat(c.at, endedByZero)
		filled = c.binary(core.Sub, filled, c.constant(core.Int32, 1))
	}
	cmds := []core.Cmd{c.count(length, c.mostElements(l.elem)), c.assign(c.place(v), alloc)}
	if len(l.reads) > 0 {
		cmds = append(cmds, c.each(0, filled, func(i *core.Var) core.Cmd {
			element := func() core.Place { return c.deref(c.offset(c.load(v), c.load(i), l.elem.Size), l.elem) }
			return c.fill(element, l.elem, readsOfElement(l.reads, l.elem))
		}))
	}
	return c.block([]*core.Var{length}, cmds...)
}

// mostElements is the most that an int can count, and that fit the address space.
func (c code) mostElements(elem *core.Type) int64 {
	if c.program.Pointer == core.Pointer32 {
		return math.MaxInt32 / elem.Size
	}
	return math.MaxInt32
}

// fill makes arbitrary the parts of a place that some reads touch.
func (c code) fill(place func() core.Place, t *core.Type, reads []use) core.Cmd {
	switch {
	case len(reads) == 0:
		return c.seq()
	case readsKind(reads, core.KindThread) && (t.Library || t.IsScalar()): // the owner of a mutex
		c.caveat(c.at, freeLocks)
		return c.seq()
	case t.Library && readsKind(reads, core.KindPointer):
		return c.unmodelled("an arbitrary " + t.Name)
	case isFlexible(t):
		return c.unmodelled("an input that ends in an array of no declared length")
	case t.Kind == core.KindArray:
		return c.each(0, c.constant(core.Int32, t.Len), func(i *core.Var) core.Cmd {
			element := func() core.Place { return &core.Index{Pos: c.at, Array: place(), Index: c.load(i)} }
			return c.fill(element, t.Elem, readsOfElement(reads, t.Elem))
		})
	case t.Kind == core.KindStruct:
		var cmds []core.Cmd
		for _, m := range t.Members {
			member := func() core.Place { return &core.Field{Pos: c.at, Struct: place(), Member: m} }
			cmds = append(cmds, c.fill(member, m.Type, readsOf(reads, t, m)))
		}
		return c.seq(cmds...)
	}
	return c.scalar(place(), t, reads)
}

func (c code) scalar(place core.Place, t *core.Type, reads []use) core.Cmd {
	isPointer := t.Kind == core.KindPointer
	agrees := func(u use) bool { return (u.typ.Kind == core.KindPointer) == isPointer }
	// A stride may have come of merging the offsets of several members, so it proves no clash.
	clashes := func(u use) bool { return u.stride == 0 && !agrees(u) }
	switch {
	case slices.ContainsFunc(reads, clashes):
		return c.unmodelled("an input that is read both as a pointer and as a number")
	case isPointer:
		return c.assign(place, c.mark())
	}
	return c.assign(place, c.any(t))
}

func (c code) unmodelled(what string) core.Cmd {
	return &core.Unmodelled{Pos: c.at, Reason: what + " is not modelled; write a main that makes one"}
}

// mark returns the value of an input's pointer that has not been read yet.
func (c code) mark() core.Expr {
	if c.unmade == nil {
		c.unmade = &core.Var{Pos: c.at, Name: "rest_of_the_input", Type: core.Uint8, Storage: core.Global, Hidden: true}
		c.program.Globals = append(c.program.Globals, c.unmade)
	}
	return c.address(c.place(c.unmade))
}
