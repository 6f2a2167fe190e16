package machine

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// maxResidents bounds the constants that a frame holds, since each call copies them in.
const maxResidents = 128

// Variant says what the code does beyond running the program.
type Variant struct {
	TagsThreads bool // tell handles on threads from their own names, and watch them being compared
	Traced      bool // note every edge that has marks
}

// compiler translates one function.
type compiler struct {
	*code
	*carriers
	program *flow.Program
	statics *statics
	fn      *function
	inMain  bool
	edge    *flow.Edge

	residents map[Value]int32
	temps     []int32
	usedTemps int

	labels []int32  // the instruction of each label; the first are those of the nodes
	jumps  []int    // instructions whose k is still a label
	later  []func() // code for rare paths, placed after the rest
}

type label int64

func compile(p *flow.Program, s *statics, v Variant) *code {
	out := &code{Variant: v}
	for _, f := range p.Funcs {
		fn := &function{Func: f}
		if f == p.Main {
			fn.firstVar = int32(len(p.Globals))
		}
		fn.frameSize = int(fn.firstVar) + len(f.Vars)
		out.funcs = append(out.funcs, fn)
	}
	carriers := findCarriers(p)
	for _, fn := range out.funcs {
		c := &compiler{
			code: out, carriers: carriers, program: p, statics: s,
			fn: fn, inMain: fn.Func == p.Main, residents: map[Value]int32{},
		}
		c.function()
	}
	out.link()
	return out
}

// link completes the calls, now that every function has its place and its size.
func (c *code) link() {
	for pc := range c.instrs {
		if in := &c.instrs[pc]; in.op == opCall {
			site, size := &c.calls[in.k], c.owners[pc].frameSize
			in.b, in.c = int32(size), site.callee.starts[0]
			site.constants, site.room = site.callee.constants, size+site.callee.frameSize
		}
	}
}

func (c *compiler) function() {
	c.labels = make([]int32, len(c.fn.Nodes))
	for _, n := range c.fn.Nodes {
		c.place(label(n.ID))
		c.node(n)
	}
	for _, emit := range c.later {
		emit()
	}
	for _, at := range c.jumps {
		c.instrs[at].k = int64(c.labels[c.instrs[at].k])
	}
	c.fn.starts = c.labels[:len(c.fn.Nodes)]
}

func (c *compiler) node(n *flow.Node) {
	if len(n.Out) == 0 {
		return
	}
	first := n.Out[0]
	c.edge, c.usedTemps = first, 0
	if len(n.Out) == 1 {
		c.arrive(first)
	}
	switch op := first.Op.(type) {
	case *flow.Branch:
		near, far := first, n.Out[1]
		if far.To.ID == n.ID+1 {
			near, far = far, near
		}
		c.branch(op.Cond, far.Op.(*flow.Branch).Is, c.arm(far))
		c.arrive(near)
		c.follow(near)
	case *flow.Choose:
		// The driver skips one jump for each option that it passes over.
		c.effect(nil)
		for _, e := range n.Out {
			c.jump(instr{op: opJump}, c.arm(e))
		}
	case *flow.Return:
		c.trace(first)
		c.operation(op)
	case *flow.Call:
		c.trace(first)
		c.operation(op)
		c.proceed(first)
	default:
		c.operation(op)
		c.follow(first)
	}
}

// arm returns a label from which control takes e, one of several edges out of a node.
func (c *compiler) arm(e *flow.Edge) label {
	if e.To.ID > e.From.ID && !c.traces(e) && c.program.Arrivals(e) == nil {
		return label(e.To.ID)
	}
	return c.aside(e, func() {
		c.arrive(e)
		c.trace(e)
		c.goTo(e)
	})
}

// arrive notes the watched assertions that a run passes on its way to e.
func (c *compiler) arrive(e *flow.Edge) {
	for _, flag := range c.program.Arrivals(e) {
		c.arrivals = append(c.arrivals, flag)
		c.emit(instr{op: opReach, k: int64(len(c.arrivals) - 1)})
	}
}

// aside returns the label of code that is placed after the function's own.
func (c *compiler) aside(e *flow.Edge, emit func()) label {
	l := c.newLabel()
	c.later = append(c.later, func() {
		c.edge = e
		c.place(l)
		emit()
	})
	return l
}

func (c *compiler) follow(e *flow.Edge) {
	c.trace(e)
	c.proceed(e)
}

func (c *compiler) proceed(e *flow.Edge) {
	switch {
	case e.To.ID == e.From.ID+1:
	case returns(e.To):
		c.node(e.To) // a copy saves a jump
	default:
		c.goTo(e)
	}
}

func returns(n *flow.Node) bool {
	if len(n.Out) == 0 {
		return false
	}
	_, ok := n.Out[0].Op.(*flow.Return)
	return ok
}

func (c *compiler) goTo(e *flow.Edge) {
	c.edge = e
	op := opJump
	if goesBack(e) {
		op = opLoop
	}
	c.jump(instr{op: op}, label(e.To.ID))
}

// goesBack reports whether e ends a round of a loop. Every cycle has such an edge.
func goesBack(e *flow.Edge) bool { return e.To.ID <= e.From.ID }

func (c *compiler) traces(e *flow.Edge) bool {
	return c.Traced && (len(e.Before) > 0 || e.Mark.Action != 0 || goesBack(e))
}

func (c *compiler) trace(e *flow.Edge) {
	if c.traces(e) {
		c.edge = e
		c.emit(instr{op: opTrace})
	}
}

func (c *compiler) operation(op flow.Op) {
	switch op := op.(type) {
	case *flow.Set:
		c.set(op.Dst, op.X)
	case *flow.Check:
		c.branch(op.Cond, false, c.aside(c.edge, func() { c.emit(instr{op: opFail}) }))
	case *flow.Assume:
		c.branch(op.Cond, false, c.aside(c.edge, func() { c.effect(nil) }))
	case *flow.Await:
		// The driver resumes after the effect if the thread wakes spuriously.
		holds := c.newLabel()
		c.branch(op.Cond, true, holds)
		c.effect(nil)
		c.place(holds)
	case *flow.Load:
		c.load(op)
	case *flow.Store:
		c.store(op)
	case *flow.Copy:
		c.memory(nil, op.To, op.From, op.Size)
	case *flow.Fill:
		c.memory(nil, op.To, op.Byte, op.Size)
	case *flow.Alloc:
		c.memory(op.Dst, op.Count)
	case *flow.Free:
		c.memory(nil, op.Addr)
	case *flow.Extent:
		c.memory(op.Dst, op.Addr)
	case *flow.Call:
		c.call(op)
	case *flow.Return:
		c.emit(instr{op: opReturn, c: int32(len(op.Values)), k: c.list(c.allCarried(op.Values))})
	case *flow.Spawn:
		c.yield(op.Dst, instr{op: opEffect, k: c.list(c.allCarried(op.Args))})
	case *flow.Nop, *flow.Loop, *flow.Claim:
	default:
		var dst *flow.Var
		var operands []flow.Expr
		flow.Defs(op, func(v *flow.Var) { dst = v })
		flow.Operands(op, func(x flow.Expr) { operands = append(operands, x) })
		c.effect(dst, operands...)
	}
}

func (c *compiler) effect(dst *flow.Var, operands ...flow.Expr) {
	c.yield(dst, instr{op: opEffect, k: c.list(c.operands(operands))})
}

func (c *compiler) memory(dst *flow.Var, operands ...flow.Expr) {
	c.yield(dst, instr{op: opMemory, k: c.list(c.operands(operands))})
}

// yield emits an instruction whose result, if it has one, goes to dst.
func (c *compiler) yield(dst *flow.Var, in instr) {
	if dst == nil {
		c.emit(in)
		return
	}
	in.a = c.destination(dst)
	c.emit(in)
	c.deliver(dst, in.a)
}

func (c *compiler) set(dst *flow.Var, x flow.Expr) {
	r := c.destination(dst)
	c.into(r, x)
	c.deliver(dst, r)
}

// register returns where v lives, unless it is a global that this function cannot address.
func (c *compiler) register(v *flow.Var) (int32, bool) {
	if v.Global {
		return int32(v.ID), c.inMain
	}
	return c.fn.firstVar + int32(v.ID), true
}

// destination returns the register in which to compute a new value of v. deliver must follow.
func (c *compiler) destination(v *flow.Var) int32 {
	if r, ok := c.register(v); ok {
		return r
	}
	return c.temp()
}

func (c *compiler) deliver(v *flow.Var, r int32) {
	if _, ok := c.register(v); !ok {
		c.emit(instr{op: opSetGlobal, b: r, k: int64(v.ID)})
	}
}

func (c *compiler) call(op *flow.Call) {
	site := call{callee: c.funcs[op.Func.ID], args: c.allCarried(op.Args)}
	for _, dst := range op.Dsts {
		site.dsts = append(site.dsts, c.destination(dst))
	}
	c.calls = append(c.calls, site)
	c.emit(instr{op: opCall, k: int64(len(c.calls) - 1)})
	for i, dst := range op.Dsts {
		c.deliver(dst, site.dsts[i])
	}
}

// address splits x into a register and a constant displacement.
func (c *compiler) address(x flow.Expr) (int32, int64) {
	if offset, ok := x.(*flow.Offset); ok {
		if index, ok := offset.Index.(*flow.Const); ok {
			if n, ok := index.Value.Int64(); ok && n >= 0 && n < 1<<15 && offset.Stride >= 0 && offset.Stride < 1<<15 {
				return c.operand(offset.Pointer), n * offset.Stride
			}
		}
	}
	return c.operand(x), 0
}

func (c *compiler) load(op *flow.Load) {
	t := op.Dst.Type
	in := instr{op: opLoad, size: uint8(t.Size)}
	in.b, in.k = c.address(op.Addr)
	switch {
	case t == core.Int32:
		in.op = opLoad32
	case cellTag(t) != tagPlain:
		in.op, in.tag = opLoadCell, cellTag(t)
	case t.Kind == core.KindInt && !t.Signed, t.Size == 8:
		in.op = opLoadWord
	}
	c.yield(op.Dst, in)
}

func (c *compiler) store(op *flow.Store) {
	t := flow.TypeOf(op.X)
	c.types = append(c.types, t)
	in := instr{op: opStore, size: uint8(t.Size), a: int32(len(c.types) - 1), c: c.carried(op.X)}
	in.b, in.k = c.address(op.Addr)
	switch {
	case cellTag(t) != tagPlain:
		in.op, in.tag = opStoreCell, cellTag(t)
	case t.Kind == core.KindInt && t.Size == 4:
		in.op = opStore32
	case t != core.Float32:
		in.op = opStoreWord
	}
	c.emit(in)
}

func (c *compiler) operands(xs []flow.Expr) []int32 {
	registers := make([]int32, len(xs))
	for i, x := range xs {
		registers[i] = c.operand(x)
	}
	return registers
}

func (c *compiler) list(registers []int32) int64 {
	c.lists = append(c.lists, registers)
	return int64(len(c.lists) - 1)
}

func (c *compiler) newRegister() int32 {
	c.fn.frameSize++
	return int32(c.fn.frameSize - 1)
}

// temp returns a register that is free until the end of the edge.
func (c *compiler) temp() int32 {
	if c.usedTemps == len(c.temps) {
		c.temps = append(c.temps, c.newRegister())
	}
	c.usedTemps++
	return c.temps[c.usedTemps-1]
}

func (c *compiler) constant(v Value) int32 {
	if r, ok := c.residents[v]; ok {
		return r
	}
	if len(c.residents) < maxResidents {
		r := c.newRegister()
		c.residents[v], c.fn.constants = r, append(c.fn.constants, resident{r, v})
		return r
	}
	r := c.temp()
	c.constants = append(c.constants, v)
	c.emit(instr{op: opConst, a: r, k: int64(len(c.constants) - 1)})
	return r
}

func (c *compiler) emit(in instr) {
	c.instrs, c.edges, c.owners = append(c.instrs, in), append(c.edges, c.edge), append(c.owners, c.fn)
}

func (c *compiler) jump(in instr, to label) {
	in.k, c.jumps = int64(to), append(c.jumps, len(c.instrs))
	c.emit(in)
}

func (c *compiler) newLabel() label {
	c.labels = append(c.labels, 0)
	return label(len(c.labels) - 1)
}

func (c *compiler) place(l label) { c.labels[l] = int32(len(c.instrs)) }
