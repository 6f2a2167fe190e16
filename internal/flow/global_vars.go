package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// promoteGlobals turns into Vars the globals that are only accessed one cell at a time at known offsets.
// One that no two threads share becomes locals of the threads' functions, unless a function that is called uses it.
func (b *builder) promoteGlobals(u usage) {
	p, users := b.program, usersOfObjects(b.program)
	cells := map[*Func]map[*Object][]*Var{}
	for _, f := range p.Funcs {
		cells[f] = map[*Object][]*Var{}
	}
	shared := map[*Object][]*Var{}
	p.Objects = slices.DeleteFunc(p.Objects, func(o *Object) bool {
		if o.Escapes || u.irregular[o] {
			return false
		}
		vars, called := u.variables(o), slices.ContainsFunc(users[o], func(f *Func) bool { return f.Core != nil })
		unshared := o.Var.Storage == core.PerThread || slices.Equal(users[o], []*Func{p.Main})
		switch {
		case vars == nil:
			return false
		case unshared && !called && p.Threaded && !b.options.Modular:
			for _, f := range users[o] {
				cells[f][o] = u.variables(o)
				declareAtEntry(f, cells[f][o])
			}
		case o.Var.Storage == core.Global:
			for _, v := range vars {
				v.ID, v.Global, p.Globals = len(p.Globals), true, append(p.Globals, v)
			}
			shared[o] = vars
		default:
			return false
		}
		return true
	})
	for i, o := range p.Objects {
		o.ID = i
	}
	for _, f := range p.Funcs {
		renumber(f)
		useGlobalVars(f, func(address Expr, t *core.Type) *Var {
			o := objectAt(address)
			vars := shared[o]
			if vars == nil {
				vars = cells[f][o]
			}
			if vars == nil {
				return nil
			}
			_, bytes := split(address)
			return vars[u.layouts[o].find(bytes, t)]
		})
	}
}

// variables returns a new Var for each cell of a global, or nil if the first value of one is not known.
func (u usage) variables(o *Object) []*Var {
	vars := []*Var{}
	for _, c := range u.layouts[o] {
		v := c.variable(o.Var)
		var known bool
		if v.Initial, known = firstValue(o.Var.Data, c); !known {
			return nil
		}
		vars = append(vars, v)
	}
	return vars
}

// usersOfObjects returns the functions whose edges mention each global.
func usersOfObjects(p *Program) map[*Object][]*Func {
	users := map[*Object][]*Func{}
	for _, f := range p.Funcs {
		var scan func(Expr)
		scan = func(x Expr) {
			if addr, ok := x.(*Addr); ok {
				if known := users[addr.Object]; len(known) == 0 || known[len(known)-1] != f {
					users[addr.Object] = append(known, f)
				}
			}
			Parts(x, scan)
		}
		for e := range f.Edges() {
			Operands(e.Op, scan)
		}
	}
	return users
}

// declareAtEntry makes vars locals of f, which start as their Initial. The caller must renumber f.
func declareAtEntry(f *Func, vars []*Var) {
	for _, v := range vars {
		first := f.Nodes[0]
		set := &Edge{
			To:  first,
			Op:  &Set{Dst: f.addVar(v), X: initialOf(v)},
			Pos: first.Out[0].Pos,
		}
		f.Nodes[0] = &Node{Out: []*Edge{set}}
	}
}

func initialOf(v *Var) Expr { return &Const{Type: v.Type, Value: v.Initial} }

// setsInitial reports whether an operation gives a global its first value. Floats are left out, as -0 equals 0.
func setsInitial(op Op) bool {
	set, ok := op.(*Set)
	return ok && set.Dst.Global && set.Dst.Type.Kind != core.KindFloat && same(set.X, initialOf(set.Dst))
}

func firstValue(data []byte, c cell) (core.Number, bool) {
	var bits uint64
	for i := min(c.end(), int64(len(data))) - 1; i >= c.offset; i-- {
		bits = bits<<8 | uint64(data[i])
	}
	if c.typ.Kind != core.KindInt {
		return core.Number{}, bits == 0
	}
	value, _ := arith.Convert(core.Uint64, c.typ, core.Uint(bits))
	return value, true
}

func useGlobalVars(f *Func, held func(Expr, *core.Type) *Var) {
	replace := func(x *Expr) { *x = replacePeeks(*x, held) }
	for e := range f.Edges() {
		switch op := e.Op.(type) {
		case *Load:
			if v := held(op.Addr, op.Dst.Type); v != nil {
				e.Op = &Set{Dst: op.Dst, X: convert(op.Dst.Type, v)}
			}
		case *Store:
			if v := held(op.Addr, TypeOf(op.X)); v != nil {
				e.Op = &Set{Dst: v, X: convert(v.Type, op.X)}
			}
		case *Loop, *Claim:
			eachOperand(op, replace)
		}
	}
	if f.Contract == nil {
		return
	}
	eachContractOperand(f.Contract, replace)
	for i := range f.Contract.Assigns {
		region := &f.Contract.Assigns[i]
		replace(&region.Count)
		if region.Var = held(region.Addr, region.Type); region.Var != nil {
			region.Addr = nil
		} else {
			replace(&region.Addr)
		}
	}
}

// dropFirstFills erases each Fill with which the program first of all zeroes bytes of a
// global that are zero anyway. It would keep the global in memory.
func (b *builder) dropFirstFills() {
	written := map[*Object]int64{} // the bytes from here on are untouched
	for n := b.program.Main.Nodes[0]; len(n.Out) == 1 && len(n.In) <= 1; n = n.Out[0].To {
		switch op := n.Out[0].Op.(type) {
		case *Fill:
			o, from := constantPlace(op.To)
			size, known := word(op.Size)
			if o == nil || !known || !isWord(op.Byte, 0) || from < max(written[o], int64(len(o.Var.Data))) ||
				size < 0 ||
				size > o.Var.Type.Size-from {
				return
			}
			erase(n.Out[0])
		case *Store:
			o, from := constantPlace(op.Addr)
			if o == nil {
				return
			}
			written[o] = max(written[o], from+TypeOf(op.X).Size)
		case *Copy, *Call, *Spawn, *Started:
			return
		}
	}
}

// constantPlace returns the writable global and the offset that an address plainly is, or nil.
func constantPlace(address Expr) (*Object, int64) {
	base, offset := split(address)
	if addr, ok := base.(*Addr); ok && !addr.Object.Var.ReadOnly {
		return addr.Object, offset
	}
	return nil, 0
}

// foldInitialisers moves the constants that the program first of all gives to global Vars into their Initial.
func (b *builder) foldInitialisers() {
	read := map[*Var]bool{}
	for n := b.program.Main.Nodes[0]; len(n.Out) == 1 && len(n.In) <= 1; n = n.Out[0].To {
		e := n.Out[0]
		switch op := e.Op.(type) {
		case *Set:
			if value, ok := op.X.(*Const); ok && op.Dst.Global && !read[op.Dst] {
				op.Dst.Initial = value.Value
				erase(e)
			} else {
				read[op.Dst] = true
			}
		case *Started, *Call, *Spawn:
			return
		}
		Uses(e.Op, func(v *Var) { read[v] = true })
	}
}

// foldConstantGlobals replaces each global Var that nothing sets by its Initial.
// To set it to that value again, as pthread_mutex_init does, matters only if it may be a race.
func (b *builder) foldConstantGlobals() {
	changes := map[*Var]bool{}
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			if b.options.Faults[core.FaultRace] || !setsInitial(e.Op) {
				Defs(e.Op, func(v *Var) { changes[v] = v.Global })
			}
		}
	}
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			substituteIn(e.Op, func(v *Var) Expr {
				if v.Global && !changes[v] {
					return initialOf(v)
				}
				return nil
			})
		}
	}
}
