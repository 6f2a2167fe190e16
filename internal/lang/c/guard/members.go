package guard

import (
	"cmp"
	"slices"

	"github.com/tenet/tenet/core"
)

// A pointer that comes from a member array may reach only that array, although the object goes on.
//
// As in SoftBound (Nagarakatte et al., PLDI 2009), bounds travel beside the pointer. Here they do so only through
// variables whose address is not taken (with threads, local ones only) and through the parameters of direct
// calls, and only those variables get them that such a pointer can reach. A pointer that has been stored
// anywhere else or returned has the bounds of its object again.
//
// The invariant: where a variable's size is not 0, its base is the start of a member array of that size,
// and the variable was computed from the base by offsets alone.

// shadow holds the bounds of a pointer variable.
type shadow struct{ base, size *core.Var }

// bounds makes fresh nodes for the bounds of a pointer.
type bounds struct{ base, size func() core.Expr }

type members struct {
	program  *core.Program
	arrays   map[*core.AddrOf]*core.Field
	elements map[*core.Type]bool // of those arrays
	untraced map[*core.Var]bool  // its address is taken, or a caller that is not seen may set it
	shadows  map[*core.Var]shadow
	threaded bool
}

// Members makes it a memory fault to leave a member array through a pointer into it. arrays gives the member
// that each such pointer is taken from. The functions for which fixed holds keep their parameters as they are.
func Members(program *core.Program, arrays map[*core.AddrOf]*core.Field, threaded bool, fixed func(*core.Func) bool) {
	if len(arrays) == 0 {
		return
	}
	m := &members{
		program: program, arrays: arrays, threaded: threaded,
		elements: map[*core.Type]bool{}, untraced: map[*core.Var]bool{}, shadows: map[*core.Var]shadow{},
	}
	for _, array := range arrays {
		m.elements[array.Member.Type.Elem] = true
	}
	m.findUntraced(fixed)
	m.spread()
	for _, f := range program.Funcs {
		m.instrument(&function{Func: f})
	}
	for _, f := range program.Funcs {
		f.Params = m.withShadows(f.Params)
	}
	program.Globals = m.withShadows(program.Globals)
}

func (m *members) findUntraced(fixed func(*core.Func) bool) {
	open := pointedTo(m.program)
	for _, f := range m.program.Funcs {
		if fixed(f) {
			open = append(open, f)
		}
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.AddrOf:
				m.untraced[core.RootOf(n.Place)] = true
			case *core.Spawn:
				open = append(open, n.Func)
			}
			return true
		})
	}
	for _, f := range open {
		for _, param := range f.Params {
			m.untraced[param] = true
		}
	}
}

// isTraceable reports whether every write to v is seen, and none can come between those to its shadow.
func (m *members) isTraceable(v *core.Var) bool {
	return v != nil && !m.untraced[v] && (v.Storage == core.Local || !m.threaded)
}

// isPrivate reports whether only its own function can write v, and only by name.
func (m *members) isPrivate(v *core.Var) bool { return m.isTraceable(v) && v.Storage == core.Local }

// variableOf returns the variable that a place is, or nil.
func variableOf(place core.Place) *core.Var {
	if name, ok := place.(*core.Idn); ok {
		return name.Var
	}
	return nil
}

// origin returns the member array or the variable from which a pointer is computed by offsets, if there is one.
func (m *members) origin(pointer core.Expr) (*core.Field, *core.Var) {
	switch x := pointer.(type) {
	case *core.Offset:
		return m.origin(x.Pointer)
	case *core.AddrOf:
		return m.arrays[x], nil
	case *core.Load:
		return nil, variableOf(x.Place)
	case *core.Update:
		return nil, variableOf(x.Place)
	}
	return nil, nil
}

// spread gives a shadow to each variable that a pointer into a member array can reach.
func (m *members) spread() {
	var reached []*core.Var
	copies := map[*core.Var][]*core.Var{}
	flows := func(to *core.Var, value core.Expr) {
		if !m.isTraceable(to) || to.Type != m.program.Pointer {
			return
		}
		if array, from := m.origin(value); array != nil {
			reached = append(reached, to)
		} else if from != nil {
			copies[from] = append(copies[from], to)
		}
	}
	for _, f := range m.program.Funcs {
		for _, n := range nodesOf(f.Body) {
			switch n := n.(type) {
			case *core.Assign:
				flows(variableOf(n.Place), n.Value)
			case *core.Declare:
				flows(n.Var, n.Value)
			case *core.Call:
				for i := 0; n.Func != nil && i < len(n.Args); i++ {
					flows(n.Func.Params[i], n.Args[i])
				}
			}
		}
	}
	for i := 0; i < len(reached); i++ {
		v := reached[i]
		if _, done := m.shadows[v]; !done {
			s := shadow{hidden("base", v.Type, v.Pos), hidden("size", core.Uint64, v.Pos)}
			s.base.Storage, s.size.Storage = v.Storage, v.Storage
			m.shadows[v] = s
			reached = append(reached, copies[v]...)
		}
	}
}

func (m *members) withShadows(vars []*core.Var) []*core.Var {
	all := slices.Clip(vars)
	for _, v := range vars {
		if s, ok := m.shadows[v]; ok {
			all = append(all, s.base, s.size)
		}
	}
	return all
}

// boundsOf returns the bounds of a pointer, as they can be computed at any moment while some operands
// are evaluated. It returns false, and bounds that check nothing, if they cannot.
func (m *members) boundsOf(pointer core.Expr, operands ...core.Expr) (bounds, bool) {
	at := pointer.At()
	array, v := m.origin(pointer)
	if s, ok := m.shadows[v]; ok && !assigns(operands, v) {
		return bounds{
			base: func() core.Expr { return load(s.base, at) },
			size: func() core.Expr { return load(s.size, at) },
		}, true
	}
	if array != nil && m.isRepeatable(array, operands) {
		return bounds{
			base: func() core.Expr { return &core.AddrOf{Pos: at, Place: clonePlace(array), Type: m.program.Pointer} },
			size: func() core.Expr { return number(core.Uint64, array.Member.Type.Size, at) },
		}, true
	}
	return bounds{
		base: func() core.Expr { return number(m.program.Pointer, 0, at) },
		size: func() core.Expr { return number(core.Uint64, 0, at) },
	}, false
}

// assigns reports whether one of some operands may give v a pointer from elsewhere.
func assigns(operands []core.Expr, v *core.Var) bool {
	changes := func(n core.Node) bool {
		if assignment, ok := n.(*core.Assign); ok {
			return variableOf(assignment.Place) == v
		}
		_, calls := n.(*core.Call)
		return calls && v.Storage != core.Local
	}
	return slices.ContainsFunc(operands, func(x core.Expr) bool { return slices.ContainsFunc(nodesOf(x), changes) })
}

// isRepeatable reports whether to find a place again has no effect, and reads nothing that some operands write.
func (m *members) isRepeatable(place core.Place, operands []core.Expr) bool {
	written, writesMemory := map[*core.Var]bool{}, false
	for _, x := range operands {
		for _, n := range nodesOf(x) {
			var v *core.Var
			switch n := n.(type) {
			case *core.Assign:
				v = variableOf(n.Place)
			case *core.Update:
				v = variableOf(n.Place)
			case *core.Call, *core.Do:
			default:
				continue
			}
			written[v], writesMemory = true, writesMemory || !m.isPrivate(v)
		}
	}
	return !slices.ContainsFunc(nodesOf(place), func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Load:
			if v := variableOf(n.Place); m.isPrivate(v) {
				return written[v]
			}
			return writesMemory
		case core.Place, *core.Const, *core.AddrOf, *core.Offset, *core.Convert, *core.Binary:
			return false
		}
		return true
	})
}

// instrument keeps the shadows of a function's variables up to date, and checks its accesses.
func (m *members) instrument(f *function) {
	// All changes are worked out before any is made, since each hides the origin of a pointer.
	var changes []func()
	for _, n := range nodesOf(f.Body) {
		if place := accessed(n); place != nil && (place.Type.IsScalar() || m.elements[place.Type]) {
			changes = append(changes, m.checkAccess(f, place))
		}
		switch n := n.(type) {
		case *core.Block:
			n.Vars = m.withShadows(n.Vars)
		case *core.Do:
			n.Vars = m.withShadows(n.Vars)
		case *core.Assign:
			changes = append(changes, m.setShadow(f, variableOf(n.Place), &n.Value))
		case *core.Declare:
			changes = append(changes, m.setShadow(f, n.Var, &n.Value))
		case *core.Call:
			changes = append(changes, m.passBounds(n))
		case *core.Fill:
			changes = append(changes, m.checkRanges(f, &n.Size, n.Byte, &n.To))
		case *core.Copy:
			changes = append(changes, m.checkRanges(f, &n.Size, nil, &n.To, &n.From))
		}
	}
	for _, change := range changes {
		if change != nil {
			change()
		}
	}
	f.finish()
}

func (m *members) setShadow(f *function, v *core.Var, value *core.Expr) func() {
	s, traced := m.shadows[v]
	if !traced {
		return nil
	}
	b, _ := m.boundsOf(*value, *value)
	set := &core.Seq{Pos: v.Pos, Cmds: []core.Cmd{store(s.base, b.base()), store(s.size, b.size())}}
	return func() { *value = f.after(*value, func(func() core.Expr) core.Cmd { return set }) }
}

func (m *members) passBounds(call *core.Call) func() {
	var more []core.Expr
	for i := 0; call.Func != nil && i < len(call.Args); i++ {
		if _, traced := m.shadows[call.Func.Params[i]]; traced {
			b, _ := m.boundsOf(call.Args[i], call.Args...)
			more = append(more, b.base(), b.size())
		}
	}
	if more == nil {
		return nil
	}
	return func() { call.Args = append(call.Args, more...) }
}

func (m *members) checkAccess(f *function, place *core.Deref) func() {
	b, known := m.boundsOf(place.Pointer, place.Pointer)
	if !known {
		return nil
	}
	base, size := b.base(), b.size
	return func() {
		place.Pointer = f.after(place.Pointer, func(pointer func() core.Expr) core.Cmd {
			return f.within(base, size, pointer(), number(core.Uint64, place.Type.Size, place.Pos))
		})
	}
}

// checkRanges checks the pointers of a Copy or a Fill, once its last operand, the count of bytes, is known.
func (m *members) checkRanges(f *function, count *core.Expr, other core.Expr, pointers ...*core.Expr) func() {
	operands := []core.Expr{*count, *pointers[0], cmp.Or(other, *pointers[len(pointers)-1])}
	var checks []func(count core.Expr) core.Cmd
	for _, pointer := range pointers {
		b, known := m.boundsOf(*pointer, operands...)
		if !known {
			continue
		}
		base := b.base()
		checks = append(checks, func(count core.Expr) core.Cmd {
			held, value := f.hold(*pointer)
			*pointer = held
			return f.within(base, b.size, value(), &core.Convert{Pos: count.At(), Type: core.Uint64, X: count})
		})
	}
	if checks == nil {
		return nil
	}
	return func() {
		*count = f.after(*count, func(count func() core.Expr) core.Cmd {
			all := &core.Seq{Pos: count().At()}
			for _, check := range checks {
				all.Cmds = append(all.Cmds, check(count()))
			}
			return all
		})
	}
}

// within asserts that count bytes from a pointer lie in some bounds, unless their size is 0.
func (f *function) within(base core.Expr, size func() core.Expr, pointer, count core.Expr) core.Cmd {
	at := pointer.At()
	distance := &core.Distance{Pos: at, X: pointer, Y: base, Stride: 1, Type: core.Int64}
	measured, offset := f.hold(&core.Convert{Pos: at, Type: core.Uint64, X: distance}) // one before the base is huge
	inside := binary(core.And, binary(core.Le, offset(), size()),
		binary(core.Le, count, binary(core.Sub, size(), offset())))
	check := &core.Assert{
		Pos:     at,
		Cond:    &core.Comma{Pos: at, First: measured, Then: inside},
		Fault:   core.FaultMemory,
		Message: "an access outside the member array that the pointer came from",
	}
	return &core.If{Pos: at, Cond: binary(core.Ne, size(), number(core.Uint64, 0, at)), Then: check}
}

// clonePlace copies a place for which isRepeatable holds, since a node may stand in one position only.
func clonePlace(place core.Place) core.Place {
	switch p := place.(type) {
	case *core.Field:
		return &core.Field{Pos: p.Pos, Struct: clonePlace(p.Struct), Member: p.Member}
	case *core.Index:
		return &core.Index{Pos: p.Pos, Array: clonePlace(p.Array), Index: clone(p.Index)}
	case *core.Deref:
		return &core.Deref{Pos: p.Pos, Pointer: clone(p.Pointer), Type: p.Type}
	}
	return new(*place.(*core.Idn))
}

func clone(x core.Expr) core.Expr {
	switch x := x.(type) {
	case *core.Load:
		return &core.Load{Pos: x.Pos, Place: clonePlace(x.Place)}
	case *core.AddrOf:
		return &core.AddrOf{Pos: x.Pos, Place: clonePlace(x.Place), Type: x.Type}
	case *core.Offset:
		return &core.Offset{Pos: x.Pos, Pointer: clone(x.Pointer), Index: clone(x.Index), Stride: x.Stride}
	case *core.Convert:
		return &core.Convert{Pos: x.Pos, Type: x.Type, X: clone(x.X)}
	case *core.Binary:
		return &core.Binary{Pos: x.Pos, Op: x.Op, X: clone(x.X), Y: clone(x.Y)}
	}
	return new(*x.(*core.Const))
}
