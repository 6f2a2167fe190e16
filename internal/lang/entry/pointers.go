package entry

import (
	"maps"

	"github.com/tenet/tenet/core"
)

// This is an inclusion-based points-to analysis that ignores the order of commands. Its one novelty is that a read of a
// pointer from an input object is itself the origin of more input objects. There are finitely many reads, so a list of
// any length is a few sites.

// origin is where objects come from: a variable, a function, an Alloc, or for inputs a parameter, an Arbitrary, a read
// of a pointer, or a call through an input pointer. Of a Copy it is the pointer that lies some bytes into it.
type origin struct {
	node core.Node
	past int64
}

// site is the objects of one origin.
type site struct {
	origin
	input    bool
	contents map[offsets]targets // the pointers stored in it

	uses      map[use]bool
	declared  *core.Type // what the source says that it is; may be nil
	nonNull   bool
	allocator core.Allocator // with which the program frees it, or else Stack
	call      *core.Call     // one that goes through a pointer to it
}

type analysis struct {
	program *core.Program
	own     map[core.Node]*site // the program's variables, functions and allocations
	inputs  map[origin]*site
	results map[*core.Func]targets
	vague   map[*core.Copy]bool // those that may move an input's pointer from a place that is not known
	passed  map[*core.Var]int64 // by parameter, the one size that every call gives it, or -1
	reached map[*core.Func]bool
	order   []*core.Func // those that are reached
	current *core.Func
	changed bool
}

// analyse follows the pointers of a program that starts in start, or else in its Main.
func analyse(program *core.Program, start *core.Func) *analysis {
	a := &analysis{
		program: program, own: map[core.Node]*site{}, inputs: map[origin]*site{}, results: map[*core.Func]targets{},
		vague: map[*core.Copy]bool{}, passed: map[*core.Var]int64{}, reached: map[*core.Func]bool{},
	}
	a.reach(program.Init)
	if start == nil {
		a.reach(program.Main)
	} else {
		a.reach(start)
		for _, param := range start.Params {
			if param.Type == program.Pointer {
				a.store(a.start(param), a.input(origin{node: param}, param.Points))
			}
		}
	}
	for a.changed = true; a.changed; {
		a.changed = false
		for i := 0; i < len(a.order); i++ {
			a.current = a.order[i]
			a.visit(a.current.Body)
		}
	}
	return a
}

func (a *analysis) reach(f *core.Func) {
	if f != nil && !a.reached[f] {
		a.reached[f], a.order = true, append(a.order, f)
	}
}

func newSite(from origin) *site {
	return &site{origin: from, contents: map[offsets]targets{}, uses: map[use]bool{}, allocator: core.Stack}
}

// start returns the start of the program's own object.
func (a *analysis) start(n core.Node) targets {
	if a.own[n] == nil {
		a.own[n] = newSite(origin{node: n})
	}
	return targets{{site: a.own[n]}: true}
}

// input returns the start of an input object.
func (a *analysis) input(from origin, points core.Points) targets {
	s := a.inputs[from]
	if s == nil {
		s = newSite(from)
		s.input, s.nonNull, s.declared = true, points.Reference, points.Pointee
		a.inputs[from], a.changed = s, true
	}
	return targets{{site: s}: true}
}

// include adds from to into.
func (a *analysis) include(into, from targets) {
	for t := range from {
		if !into[t] {
			a.add(into, t)
		}
	}
}

func (a *analysis) add(into targets, t target) {
	count, wide := 0, t.offsets
	for known := range into {
		if known.site != t.site {
			continue
		}
		count++
		wide = offsets{min(wide.first, known.first), gcd(gcd(wide.stride, known.stride), wide.first-known.first), 0}
	}
	if count >= mostOffsets {
		if wide.stride != 0 {
			wide.first = modulo(wide.first, wide.stride)
		}
		t.offsets = wide.indexed(wide.stride)
	}
	if !into[t] {
		into[t], a.changed = true, true
	}
}

func (a *analysis) store(at, value targets) {
	if len(value) == 0 {
		return
	}
	for t := range at {
		if t.contents[t.offsets] == nil {
			t.contents[t.offsets] = targets{}
		}
		a.include(t.contents[t.offsets], value)
	}
}

func (a *analysis) note(t target, u use) {
	if u.offsets = t.offsets; !t.uses[u] {
		t.uses[u], a.changed = true, true
	}
}

func (a *analysis) access(at targets, t *core.Type, read bool) {
	for place := range at {
		a.note(place, use{typ: t, size: t.Size, read: read})
	}
}

// load returns what a read of a scalar may yield. The reader makes an input's pointer if it is the first.
func (a *analysis) load(at targets, t *core.Type, reader origin, points core.Points) targets {
	a.access(at, t, true)
	if t.Size != a.program.Pointer.Size {
		return nil
	}
	value := targets{}
	for place := range at {
		if place.input && t.Kind == core.KindPointer {
			a.store(targets{place: true}, a.input(reader, points))
		}
		for where, held := range place.contents {
			if where.meets(place.offsets) {
				maps.Copy(value, held)
			}
		}
	}
	return value
}

// pointsOf returns what the source says of the pointer in a place.
func pointsOf(place core.Place) core.Points {
	switch place := place.(type) {
	case *core.Field:
		return place.Member.Points
	case *core.Index:
		return pointsOf(place.Array)
	}
	return core.Points{}
}

func (a *analysis) place(p core.Place) targets {
	switch p := p.(type) {
	case *core.Idn:
		return a.start(p.Var)
	case *core.Field:
		return a.place(p.Struct).plus(p.Member.Offset)
	case *core.Index:
		return a.offset(a.place(p.Array), p.Index, core.TypeOf(p).Size)
	}
	deref := p.(*core.Deref)
	at := a.visit(deref.Pointer)
	for t := range at {
		whole := t.input && t.first == 0 && !deref.Type.IsScalar() && t.stride%max(deref.Type.Size, 1) == 0
		if whole && (t.declared == nil || t.declared.Size < deref.Type.Size) {
			t.declared = deref.Type
		}
	}
	return at
}

func constantOf(x core.Expr) (int64, bool) {
	switch x := x.(type) {
	case *core.Const:
		return x.Value.Int64()
	case *core.Convert:
		keepsValue := x.Type.IsIntegral() && core.TypeOf(x.X).IsIntegral() && x.Type.Size >= core.Int32.Size
		if n, ok := constantOf(x.X); ok && keepsValue {
			return n, true
		}
	}
	return 0, false
}

func (a *analysis) offset(at targets, index core.Expr, stride int64) targets {
	if n, ok := constantOf(index); ok {
		return at.plus(n * stride)
	}
	a.visit(index)
	return at.indexed(stride)
}

// visit returns where the value of a node may point. An integer may hold a pointer too.
func (a *analysis) visit(n core.Node) targets {
	switch n := n.(type) {
	case *core.Load:
		return a.load(a.place(n.Place), core.TypeOf(n), origin{node: n}, pointsOf(n.Place))
	case *core.Assign:
		at, value := a.place(n.Place), a.visit(n.Value)
		a.access(at, core.TypeOf(n), false)
		a.changes(n.Place)
		a.store(at, value)
		return value
	case *core.Update:
		return a.update(n)
	case *core.Declare:
		a.store(a.start(n.Var), a.visit(n.Value))
	case *core.AddrOf:
		a.changes(n.Place)
		return a.place(n.Place)
	case *core.FuncAddr:
		return a.start(n.Func)
	case *core.Offset:
		return a.offset(a.visit(n.Pointer), n.Index, n.Stride)
	case *core.Alloc:
		a.visit(n.Count)
		return a.start(n)
	case *core.Arbitrary:
		if n.Type == a.program.Pointer {
			return a.input(origin{node: n}, core.Points{})
		}
	case *core.Call:
		return a.call(n)
	case *core.Spawn:
		a.enter(n.Func, n.Args)
	case *core.Return:
		if n.Value != nil {
			a.include(a.result(a.current), a.visit(n.Value))
		}
	case *core.Free:
		for t := range a.visit(n.Pointer) {
			t.allocator = min(t.allocator, n.Allocator)
		}
	case *core.Copy:
		a.copy(n)
	case *core.Fill:
		a.visit(n.Byte)
		a.span(a.visit(n.To), n.Size)
	default:
		return a.operands(n)
	}
	return nil
}

// operands visits the children of a node, and returns where its value may point if it can be made of theirs.
func (a *analysis) operands(n core.Node) (value targets) {
	var last targets
	core.EachChild(n, func(child core.Node) {
		if place, ok := child.(core.Place); ok {
			a.place(place)
			return
		}
		last = a.visit(child)
		value = union(value, last)
	})
	x, isExpr := n.(core.Expr)
	if !isExpr || core.TypeOf(x).Size != a.program.Pointer.Size {
		return nil
	}
	switch x := x.(type) {
	case *core.Comma, *core.Do:
		return last
	case *core.Distance, *core.Extent:
		return nil
	case *core.Binary:
		if x.Op == core.Add || x.Op == core.Sub {
			return value.indexed(1)
		}
	}
	return value
}

func (a *analysis) update(u *core.Update) targets {
	at, t := a.place(u.Place), core.TypeOf(u)
	a.visit(u.Value)
	a.changes(u.Place)
	value := a.load(at, t, origin{node: u}, pointsOf(u.Place)).indexed(max(u.Stride, 1))
	a.store(at, value)
	return value
}

func (a *analysis) result(f *core.Func) targets {
	if a.results[f] == nil {
		a.results[f] = targets{}
	}
	return a.results[f]
}

func (a *analysis) enter(f *core.Func, args []core.Expr) targets {
	a.reach(f)
	for i, arg := range args {
		if value := a.visit(arg); i < len(f.Params) {
			a.store(a.start(f.Params[i]), value)
			if f.Library { // such as memcpy, whose size is mostly a constant
				a.pass(f.Params[i], a.sizeOf(arg))
			}
		}
	}
	return maps.Clone(a.result(f))
}

// pass notes a value of a parameter, which is -1 if it is not known.
func (a *analysis) pass(param *core.Var, size int64) {
	known, seen := a.passed[param]
	if seen && known != size {
		size = -1
	}
	if !seen || known != size {
		a.passed[param], a.changed = size, true
	}
}

// changes notes that a place may not keep the value that it was passed.
func (a *analysis) changes(p core.Place) {
	if _, isParameter := a.passed[core.RootOf(p)]; isParameter {
		a.pass(core.RootOf(p), -1)
	}
}

// sizeOf returns the one value that a size can have, or -1.
func (a *analysis) sizeOf(x core.Expr) int64 {
	if n, known := constantOf(x); known {
		return max(n, -1)
	}
	if read, ok := x.(*core.Load); ok {
		if n, isParameter := a.passed[core.RootOf(read.Place)]; isParameter {
			return n
		}
	}
	return -1
}

func (a *analysis) call(c *core.Call) (value targets) {
	if c.Func != nil {
		return a.enter(c.Func, c.Args)
	}
	for _, arg := range c.Args {
		a.visit(arg)
	}
	for t := range a.visit(c.Pointer) {
		if f, ok := t.node.(*core.Func); ok {
			value = union(value, a.enter(f, c.Args))
		}
		if t.input && t.call == nil {
			t.call = c
		}
		if t.input && t.call.Type == a.program.Pointer {
			value = union(value, a.input(origin{node: t.call}, core.Points{}))
		}
	}
	return value
}
