package deduce

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// A real run starts in the middle of a program, so it is replayed in a harness: a new Main that builds the
// memory and the arguments of the counterexample, and calls the function. A fault then shows of itself. The
// reference machine reads no annotation, so a probe stands where one fails. It faults if the run gets there with
// the very values for which the solver found the annotation false.

const (
	mostCells     = 512     // that a harness sets or probes
	largestObject = 1 << 20 // bytes
)

// harness is a counterexample on its way to being a program.
type harness struct {
	*witness
	at      core.Pos
	program core.Program
	given   map[string]*core.Var // the objects that the function is given, by number
	events  []func() *script.Event
}

// replayed returns the values with which a goal of a real walk fails and, if the reference machine agrees, the run.
func (p *prover) replayed(g *goal) ([]result.Change, []result.Step) {
	h := &harness{witness: p.newWitness(g), at: g.in.root.fn.Pos, program: *p.program, given: map[string]*core.Var{}}
	h.describe(g.in.entry, " on entry")
	setUp, args, probe := h.entry(), h.arguments(), h.probe()
	h.choices()
	if !h.solve() {
		return nil, nil
	}
	values := h.changes()
	trace, ok := []result.Step(nil), true
	if try(func() { trace, ok = h.run(setUp, args, probe) }) != "" || !ok {
		return values, nil
	}
	return values, trace
}

func (h *harness) run(setUp func() []core.Cmd, args func() []core.Expr, probe func() core.Cmd) ([]result.Step, bool) {
	f, g := h.goal.in.root.fn, h.goal
	call := &core.Call{Pos: h.at, Func: f, Args: args(), Type: f.Result, Lenient: f.Name == "main"}
	main := &core.Func{Pos: h.at, Name: "start", Result: core.Void, Library: true}
	cmds := append(setUp(), call)
	switch {
	case g.returns && g.result != nil && f.Result != core.Void:
		cmds[len(cmds)-1] = &core.Declare{Pos: h.at, Var: h.returned(), Value: call}
		fallthrough
	case g.returns:
		cmds = append(cmds, probe())
	case g.isAnnotation():
		defer h.install(probe())()
	}
	main.Body = &core.Seq{Pos: h.at, Cmds: cmds}
	h.program.Main, h.program.Funcs = main, append(slices.Clip(h.program.Funcs), main)
	run := &script.Script{Ending: script.Faults}
	for _, event := range h.events {
		if e := event(); e != nil {
			run.Events = append(run.Events, *e)
		}
	}
	outcome, err := h.replay(&h.program, run)
	v := outcome.Violation
	if err != nil || v == nil || v.Kind != string(g.kind) || g.isAnnotation() && v.Message != g.failure {
		return nil, false
	}
	return append([]result.Step{}, outcome.Trace...), true
}

func (g *goal) isAnnotation() bool {
	_, isClaim := g.node.(*core.Claim)
	return isClaim || g.part != nil || slices.Contains([]core.Fault{
		core.FaultPrecondition, core.FaultPostcondition,
		core.FaultInvariantEntry, core.FaultInvariantStep, core.FaultVariant,
	}, g.kind)
}

// returned is the variable that holds the function's result.
func (h *harness) returned() *core.Var {
	const key = "result"
	if h.given[key] == nil {
		h.given[key] = &core.Var{Pos: h.at, Name: `\result`, Type: h.goal.in.root.fn.Result, Storage: core.Global}
		h.program.Globals = append(slices.Clip(h.program.Globals), h.given[key])
	}
	return h.given[key]
}

// install puts a probe where the goal's annotation stands, and returns what takes it out again.
func (h *harness) install(probe core.Cmd) (undo func()) {
	before := func(cmd *core.Cmd) func() {
		old := *cmd
		*cmd = &core.Seq{Pos: h.at, Cmds: []core.Cmd{probe, old}}
		return func() { *cmd = old }
	}
	switch n := h.goal.node.(type) {
	case *core.Call:
		if h.goal.args != nil {
			return before(&n.Func.Body)
		}
	case *core.Loop:
		if n.BodyFirst {
			return before(&n.Body)
		}
		old := n.Cond
		n.Cond = &core.Do{Pos: n.Pos, Body: probe, Result: old}
		return func() { n.Cond = old }
	case *core.Claim:
		core.Walk(h.goal.in.fn.Body, func(holder core.Node) bool {
			if block, ok := holder.(*core.Block); ok && block.Body == core.Cmd(n) {
				undo = before(&block.Body)
			}
			return undo == nil
		})
	}
	if undo == nil {
		panic(meaningless{"no probe can stand here"})
	}
	return undo
}

// expr returns a function that writes the value of a term as code. It gives nil for a pointer into a local.
func (h *harness) expr(value *fol.Term, t *core.Type, pointee *core.Type) func() core.Expr {
	c := h.c
	if value.Sort != fol.Pointer {
		n := h.ask(value)
		return func() core.Expr {
			if isOpaque(t) {
				return nil
			}
			return &core.Const{Pos: h.at, Type: t, Value: core.BigInt(n())}
		}
	}
	entry := h.goal.in.entry
	object, offset := h.ask(c.Object(value)), h.ask(c.Offset(value))
	extent := h.ask(c.Lookup(entry.values[h.extents], c.Object(value)))
	writable := h.ask(c.Lookup(h.writable, c.Object(value)))
	return func() core.Expr {
		var base core.Expr = &core.Const{Pos: h.at, Type: t}
		if object().Sign() != 0 {
			v := h.objectVariable(object(), extent(), pointee)
			if v == nil {
				return nil
			}
			isGiven := h.given[object().String()] != nil && object().Sign() > 0
			if isGiven && writable().Sign() == 0 && h.goal.kind == core.FaultMemory {
				v.ReadOnly = true
			}
			base = &core.AddrOf{Pos: h.at, Place: &core.Idn{Pos: h.at, Var: v}, Type: t}
		}
		bytes := &core.Const{Pos: h.at, Type: core.Integer, Value: core.BigInt(offset())}
		return &core.Offset{Pos: h.at, Pointer: base, Index: bytes, Stride: 1}
	}
}

// objectVariable returns the global that is an object, or stands for it.
func (h *harness) objectVariable(object, extent *big.Int, elem *core.Type) *core.Var {
	for of, number := range h.globals {
		if v, ok := of.(*core.Var); ok && object.Cmp(big.NewInt(number)) == 0 {
			return v
		}
	}
	if _, made := h.goal.in.objectNames[object.Int64()]; made && extent.Sign() < 0 {
		return nil
	}
	if extent.Cmp(big.NewInt(largestObject)) > 0 {
		panic(meaningless{"the object is too large to replay"})
	}
	if key := object.String(); h.given[key] == nil {
		size := max(extent.Int64(), 0)
		if elem == nil || elem.Size == 0 || size%elem.Size != 0 {
			elem = core.Uint8
		}
		t := core.ArrayOf(elem, size/elem.Size)
		h.given[key] = &core.Var{Pos: h.at, Name: h.objectName(object), Type: t, Storage: core.Global}
		h.program.Globals = append(slices.Clip(h.program.Globals), h.given[key])
	}
	return h.given[object.String()]
}

// cells calls visit on each scalar in memory that the run to the goal reads, or writes, with the guard of that.
func (h *harness) cells(writes bool, visit func(guard, address *fol.Term, t *core.Type)) {
	count := 0
	for _, x := range h.goal.in.log[:h.goal.logged] {
		if x.area == nil || x.address == nil || len(x.vars) > 0 || x.writes != writes {
			continue
		}
		eachCell(x.t, 0, "", func(t *core.Type, offset int64, _ string) bool {
			if count++; count <= mostCells && h.byType[t] != nil {
				visit(x.guard, h.c.Shift(x.address, h.c.Int(offset), 1), t)
			}
			return count <= mostCells
		})
	}
}

// content returns a function that gives the place at an address
// and what it holds in s, or nil if the run has no use for it.
func (h *harness) content(s *state, guard, address *fol.Term, t *core.Type) func() (core.Place, core.Expr) {
	used := h.ask(h.c.And(guard, h.valid(h.goal.in.entry.values[h.extents], h.cell(address, t), false)))
	pointer, value := h.expr(address, h.program.Pointer, t), h.expr(h.load(s.values[h.byType[t]], address, t), t, nil)
	return func() (core.Place, core.Expr) {
		if used().Sign() == 0 || pointer() == nil || value() == nil {
			return nil, nil
		}
		return &core.Deref{Pos: h.at, Pointer: pointer(), Type: t}, value()
	}
}

// entry returns a function that gives the commands which make the state on entry.
func (h *harness) entry() func() []core.Cmd {
	s := h.goal.in.entry
	var contents []func() (core.Place, core.Expr)
	if !h.startsProgram(h.goal.in.root.fn) {
		h.cells(false, func(guard, address *fol.Term, t *core.Type) {
			contents = append(contents, h.content(s, guard, address, t))
		})
		for _, part := range h.shared() {
			if part.v != nil && !h.isConstant(part.v) {
				contents = append(contents, h.held(part.v, s.values[part]))
			}
		}
	}
	return func() (cmds []core.Cmd) {
		for _, content := range contents {
			if place, value := content(); value != nil && !h.setData(place, value) {
				cmds = append(cmds, &core.Assign{Pos: h.at, Place: place, Value: value})
			}
		}
		return cmds
	}
}

// setData gives an object that cannot be written its content from the start, and reports whether it is one.
func (h *harness) setData(place core.Place, value core.Expr) bool {
	through, ok := place.(*core.Deref)
	if !ok {
		return false
	}
	at := through.Pointer.(*core.Offset)
	v := rootAt(at.Pointer)
	if v == nil || !h.isConstant(v) {
		return false
	}
	if n, ok := value.(*core.Const); ok && !slices.Contains(h.survey.program.Globals, v) {
		offset, _ := at.Index.(*core.Const).Value.Int64()
		v.Data = append(v.Data, make([]byte, max(int(v.Type.Size)-len(v.Data), 0))...)
		bytes := new(big.Int).Mod(n.Value.BigInt(), fol.Pow2(n.Type.Bits())).FillBytes(make([]byte, n.Type.Size))
		slices.Reverse(bytes)
		copy(v.Data[offset:], bytes)
	}
	return true
}

func (h *harness) held(v *core.Var, value *fol.Term) func() (core.Place, core.Expr) {
	expr := h.expr(value, v.Type, h.pointee(v))
	return func() (core.Place, core.Expr) { return &core.Idn{Pos: h.at, Var: v}, expr() }
}

func (h *harness) arguments() func() []core.Expr {
	root := h.goal.in.root
	var each []func() core.Expr
	for _, param := range root.fn.Params {
		each = append(each, h.expr(root.args[param], param.Type, h.pointee(param)))
	}
	return func() (args []core.Expr) {
		for _, arg := range each {
			if args = append(args, arg()); arg() == nil {
				panic(meaningless{"an argument cannot be made"})
			}
		}
		return args
	}
}

// probe returns a function that gives the command which faults in the state where the goal fails.
func (h *harness) probe() func() core.Cmd {
	g := h.goal
	var contents []func() (core.Place, core.Expr)
	h.cells(true, func(guard, address *fol.Term, t *core.Type) {
		contents = append(contents, h.content(g.state, guard, address, t))
	})
	for _, read := range g.reads {
		if read.v != nil {
			contents = append(contents, h.held(read.v, read.value))
		}
	}
	if call, ok := g.node.(*core.Call); ok && g.args != nil {
		for _, param := range call.Func.Params {
			contents = append(contents, h.held(param, g.args[param]))
		}
	}
	if g.returns && g.result != nil && g.in.fn.Result != core.Void {
		contents = append(contents, h.held(h.returned(), g.result))
	}
	return func() core.Cmd {
		var differs core.Expr = &core.Const{Pos: g.pos, Type: core.Bool}
		for _, content := range contents {
			if place, value := content(); value != nil {
				other := &core.Binary{Pos: g.pos, Op: core.Ne, X: &core.Load{Pos: g.pos, Place: place}, Y: value}
				differs = &core.Binary{Pos: g.pos, Op: core.Or, X: differs, Y: other}
			}
		}
		return &core.Assert{Pos: g.pos, Cond: differs, Fault: g.kind, Message: g.failure}
	}
}

// choices asks for the values that the run takes from its environment.
func (h *harness) choices() {
	for _, x := range h.goal.in.log[:h.goal.logged] {
		if x.chosen == nil || x.chosen.Sort == fol.Pointer {
			continue
		}
		taken, value := h.ask(x.guard), h.ask(x.chosen)
		h.events = append(h.events, func() *script.Event {
			if taken().Sign() == 0 {
				return nil
			}
			return &script.Event{Mark: script.Mark{Action: script.Perform, Node: x.node}, Value: core.BigInt(value())}
		})
	}
}
