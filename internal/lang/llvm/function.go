package llvm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// body lowers one function. A block is lowered after one that jumps to it, so every value is met before its uses.
type body struct {
	*emitter
	*routine
	scopes  *scopes
	scope   *scope
	values  map[*ir.Value]operand
	slots   map[*ir.Value]*core.Var
	steady  map[*ir.Value]operand // what an alloca holds that is written only with its parameter
	phis    map[*ir.Value]operand
	reached map[*ir.Block]bool
	waiting []*ir.Block
	jumps   map[string]int // how many lead to each label
	labels  int

	grown    []grownSlot
	fallible *ir.Value // the alloca of a result that a path may leave unset
	given    *core.Var // whether that has been set
}

// grownSlot is an alloca whose size only a run can tell, and the variable that holds its address or null.
type grownSlot struct {
	alloca  *ir.Value
	address *core.Var
}

func (l *lowerer) lowerBody(r *routine) {
	f := &body{
		emitter: l.newEmitter(r.Pos), routine: r, jumps: map[string]int{}, reached: map[*ir.Block]bool{},
		values: map[*ir.Value]operand{}, slots: map[*ir.Value]*core.Var{},
		steady: map[*ir.Value]operand{}, phis: map[*ir.Value]operand{},
	}
	blocks := r.symbol.Blocks()
	f.scopes = findScopes(blocks, func(b *ir.Block) []*ir.Block { return l.reach.successors(r.symbol, b) })
	f.enter(f.scopes.root)
	f.bindParameters()
	f.prepare(blocks)
	for f.jumpTo(blocks[0]); len(f.waiting) > 0; {
		first := slices.MinFunc(f.waiting, func(a, b *ir.Block) int { return a.Index - b.Index })
		f.waiting = slices.DeleteFunc(f.waiting, func(b *ir.Block) bool { return b == first })
		f.block(first)
	}
	for _, s := range f.scopes.of {
		if s.block != nil {
			s.block.Body = &core.Seq{Pos: s.block.Pos, Cmds: s.cmds}
		}
	}
	cmds := dropIdleLabels(straighten(f.scopes.root.cmds, "", f.jumps), f.jumps)
	f.cmds = &cmds
	f.endWithReturn()
	if r.Body = f.finish(r.Pos); strings.HasPrefix(r.Name, "__VERIFIER_atomic_") {
		r.Body = &core.Atomic{Pos: r.Pos, Body: r.Body}
	}
}

// endWithReturn adds a return that no run reaches, which shows at a glance that the function always gives a result.
func (f *body) endWithReturn() {
	if f.Result != core.Void {
		f.emit(&core.Return{Pos: f.at, Value: f.number(f.Result, 0).build()})
	}
}

func (f *body) bindParameters() {
	for i, param := range f.symbol.Params {
		v, o := f.Params[i], f.valueOf(f.Params[i])
		switch home := f.homes[i]; {
		case home != nil:
			_, s := f.variable(f.routine, home)
			f.slots[home], f.values[home] = v, f.addressOf(v, s)
			if o.view = f.pointeeOf(s); isSteady(home) {
				f.steady[home] = o
			}
		case f.byMemory[i]:
			o = operand{stored: new(o)}
		case param.Elem != nil: // the callee owns a copy
			slot := &ir.Value{Elem: param.Elem, Name: param.Name}
			f.variables[slot] = f.variables[param]
			own, s := f.variable(f.routine, slot)
			f.temps = append(f.temps, own)
			f.copyBytes(f.addressOf(own, s), o, f.number(core.Int64, param.Elem.Size))
			o = f.addressOf(own, s)
		default:
			o.view = view{in: f.shapeOf(f.variables[param].Get("type"))}
		}
		f.values[param] = o
	}
}

// isSteady reports whether an alloca is only read, after the store that comes first.
func isSteady(slot *ir.Value) bool {
	return !slices.ContainsFunc(slot.Users[1:], func(v *ir.Value) bool {
		return v.Op != "load" || v.Type != slot.Elem || len(v.Orders) > 0
	})
}

// prepare makes the variables that must be ready before the first block.
func (f *body) prepare(blocks []*ir.Block) {
	for _, b := range blocks {
		for _, v := range b.Instrs {
			if v.Op == "alloca" && !isFixedSlot(v) {
				f.grown = append(f.grown, grownSlot{v, f.temp(f.pointer)})
				f.set(f.grown[len(f.grown)-1].address, f.number(f.pointer, 0))
			}
		}
	}
	if f.fallible = f.fallibleResult(blocks); f.fallible != nil {
		f.given = f.temp(core.Bool)
		f.set(f.given, f.truth(false))
	}
}

// fallibleResult returns the alloca that a function returns, if some path leaves it unset.
// In C that is a fault only if the caller uses the result.
func (f *body) fallibleResult(blocks []*ir.Block) *ir.Value {
	i := slices.IndexFunc(blocks[0].Instrs, func(v *ir.Value) bool { return v.Op == "alloca" && v.Name == "retval" })
	if i < 0 || f.result != nil || f.variables[blocks[0].Instrs[i]] != nil {
		return nil
	}
	slot := blocks[0].Instrs[i]
	seen := map[*ir.Block]bool{blocks[0]: true}
	for _, user := range slot.Users {
		if user.Op != "load" && (user.Op != "store" || user.Args[1] != slot) {
			return nil
		}
	}
	for work := blocks[:1:1]; len(work) > 0; work = work[1:] {
		b := work[0]
		if slices.ContainsFunc(slot.Users, func(v *ir.Value) bool { return v.Op == "store" && v.Block == b }) {
			continue
		}
		if b.Last().Op == "ret" {
			return slot
		}
		for _, next := range b.Last().Targets {
			if !seen[next] {
				seen[next], work = true, append(work, next)
			}
		}
	}
	return nil
}

func (f *body) enter(s *scope) { f.scope, f.cmds = s, &s.cmds }

func (f *body) goTo(label string) {
	f.jumps[label]++
	f.emit(&core.Goto{Pos: f.at, Label: label})
}

func (f *body) label(name string) { f.emit(&core.Label{Pos: f.at, Name: name, Hidden: true}) }

// moveTo goes on in another scope, which starts or ends the life of a variable.
func (f *body) moveTo(s *scope) {
	f.labels++
	name := fmt.Sprint("scope.", f.labels)
	if f.goTo(name); s.block == nil && s.slot != nil {
		s.block = &core.Block{Pos: f.at, Vars: []*core.Var{f.slots[s.slot]}}
		f.emit(s.block)
	}
	f.enter(s)
	f.label(name)
}

func (f *body) jumpTo(b *ir.Block) {
	if !f.reached[b] {
		f.reached[b], f.waiting = true, append(f.waiting, b)
	}
	f.goTo("%" + b.Name)
}

func (f *body) block(b *ir.Block) {
	f.checkTime()
	f.enter(f.scopes.entry[b])
	if i := slices.IndexFunc(b.Instrs, func(v *ir.Value) bool { return v.Debug != nil }); i >= 0 && b.Index > 0 {
		f.moveAt(b.Instrs[i])
	}
	f.label("%" + b.Name)
	for _, v := range b.Instrs {
		if f.moveAt(v); v.Op == "store" && f.options.Unsequenced[f.at] {
			f.unsequenced()
		}
		o := f.instruction(v)
		if len(v.Users) > 1 {
			o = f.hold(o)
		}
		if o.scoped && v.Op != "alloca" && slotOf(v) == nil {
			o = f.now(o)
		}
		if f.values[v] = o; v.Op == "invoke" {
			f.follow(b, v.Targets[0])
		}
	}
}

// unsequenced is a fault of that kind. An Assert would not do, since the run must go on where that is not looked for.
func (f *body) unsequenced() {
	v := f.temp(core.Int32)
	assign := func(value core.Expr) *core.Assign {
		return &core.Assign{Pos: f.at, Place: &core.Idn{Pos: f.at, Var: v}, Value: value, Order: core.Unsequenced}
	}
	f.emit(assign(assign(f.number(core.Int32, 0).build())))
}

func (f *body) unreachable() {
	f.fault(core.FaultAssert, "code is reached that must be unreachable")
}

func (f *body) moveAt(v *ir.Value) {
	if at, ok := f.locate(v.Debug); ok {
		f.at = at
	} else if !hasDebugInfo(f.symbol.Module) {
		f.at = f.symbol.Module.Pos(v.Offset)
	}
}

// operand returns what a value has become.
func (f *body) operand(v *ir.Value) operand {
	if v.Block == nil && v.Op != ir.OpParam {
		return f.constantValue(v)
	}
	o, ok := f.values[v]
	if !ok {
		ir.Fail(f.symbol.Module.Pos(v.Offset), "%%%s is used on a path that does not define it", v.Name)
	}
	return o
}

func (f *body) operands(values []*ir.Value) []operand {
	all := make([]operand, len(values))
	for i, v := range values {
		all[i] = f.operand(v)
	}
	return all
}

func (f *body) scalarOf(v *ir.Value) operand { return f.scalar(f.operand(v), v.Type) }

func (f *body) pointerOf(v *ir.Value) operand { return f.asPointer(f.operand(v), v.Type) }

func (f *body) instruction(v *ir.Value) operand {
	switch v.Op {
	case ir.OpDeclare:
	case ir.OpMark:
		if name := v.Meta.Get("name").Text(); !f.Library && f.jumps[name] == 0 {
			f.jumps[name]++
			f.emit(&core.Label{Pos: f.at, Name: name})
		}
	case "alloca":
		return f.alloca(v)
	case "phi":
		if v.Type.IsScalar() { // a copy, since the jump that comes round again may yet need this value
			return f.now(f.phi(v))
		}
		return f.snapshot(*f.phi(v).stored, v.Type.Size)
	case "load":
		return f.loadInstruction(v)
	case "store":
		f.storeInstruction(v)
	case "atomicrmw", "cmpxchg", "fence":
		return f.atomicInstruction(v)
	case "va_arg":
		return f.nextArgument(v)
	case "call", "invoke":
		return f.call(v)
	case "landingpad":
		return f.landingPad(v)
	case "ret", "br", "switch", "indirectbr", "callbr", "resume", "unreachable":
		f.terminator(v)
	default:
		return f.operation(v)
	}
	return operand{}
}

func (f *body) operation(v *ir.Value) operand {
	isFirstElement := v.Op == "getelementptr" && v.Type.Kind == ir.Pointer && len(v.Args) == 2 && !isNotZero(v.Args[1])
	switch {
	case testsMember(v):
		return f.isVirtualMember(v.Args[0].Args[0])
	case len(v.Users) == 1 && testsMember(v.Users[0]):
		return operand{}
	case isFirstElement && f.symbol.Name == "main": // argv[0] stays as it is written, since it needs no command line
		return f.indexed(f.pointerOf(v.Args[0]), f.number(core.Int32, 0), v.Elem.Size)
	}
	o, _ := f.operate(v, f.operands(v.Args))
	return o
}

func (f *body) alloca(v *ir.Value) operand {
	if f.slots[v] != nil {
		return f.values[v]
	}
	if isFixedSlot(v) {
		variable, s := f.variable(f.routine, v)
		if f.slots[v] = variable; !f.scopes.marked[v] {
			f.temps = append(f.temps, variable)
		}
		p := f.addressOf(variable, s)
		p.scoped = f.scopes.marked[v]
		return p
	}
	elem, count := f.plainShape(v.Elem), f.number(core.Int32, 1)
	if len(v.Args) > 0 {
		count = f.signed(f.scalarOf(v.Args[0]), v.Args[0].Type)
	}
	p := f.compute(&core.Alloc{
		Pos: f.at, Elem: elem.Type, Count: count.build(), Allocator: core.Stack, Type: f.pointer, Align: v.Align,
		Name: f.variables[v].Get("name").Text(),
	})
	f.set(f.grown[slices.IndexFunc(f.grown, func(g grownSlot) bool { return g.alloca == v })].address, p)
	p.view = view{in: elem}
	return p
}

// shrink frees the arrays of variable length that stand after an offset in the text.
func (f *body) shrink(offset int) {
	for _, g := range slices.Backward(f.grown) {
		if g.alloca.Offset > offset {
			f.emit(&core.Free{Pos: f.at, Pointer: f.valueOf(g.address).build(), Allocator: core.Stack})
			f.set(g.address, f.number(f.pointer, 0))
		}
	}
}

// phi returns the variable that the jumps to a phi's block assign.
func (f *body) phi(v *ir.Value) operand {
	o, made := f.phis[v]
	switch {
	case made:
	case v.Type.IsScalar():
		f.slots[v] = f.temp(f.carrier(v.Type))
		o = f.valueOf(f.slots[v])
	default:
		o = operand{stored: new(f.buffer(f.plainShape(v.Type)))}
	}
	f.phis[v] = o
	return o
}

// follow goes along an edge.
func (f *body) follow(from, to *ir.Block) {
	for _, v := range to.Instrs {
		if v.Op != "phi" {
			continue
		}
		i := slices.Index(v.Targets, from)
		if i < 0 {
			ir.Fail(f.symbol.Module.Pos(v.Offset), "this phi has no value for the block %s", from.Name)
		}
		switch o, home := f.operand(v.Args[i]), f.phi(v); {
		case home.stored != nil:
			f.store(*home.stored, v.Type, o)
		case o.isUndefined():
			f.set(f.slots[v], f.number(home.typ, 0))
		default:
			f.set(f.slots[v], f.scalar(o, v.Type))
			home.view = o.view
			f.phis[v] = home
		}
	}
	f.jumpTo(to)
}
