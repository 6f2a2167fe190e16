package smc

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

func (m mover) createAll(vars []*core.Var) {
	for _, v := range slices.Backward(vars) {
		m.then(item{op: opCreate, node: v})
	}
}

func (m mover) create(v *core.Var) {
	f := m.t.top()
	f.env[v] = m.allocate(
		&object{variable: v, typ: v.Type, size: v.Type.Size, hidden: v.Hidden || f.fn.Library, thread: m.t.id},
		false,
	)
	if held := m.store[f.env[v]]; held != nil {
		held.latent = m.advice
	}
}

// leave ends the life of the last variable that a scope still has.
func (m mover) leave(it item) rule {
	if it.n == 0 {
		return "leave"
	}
	v, env := variablesOf(it.node)[it.n-1], m.t.top().env
	m.destroy(env[v])
	delete(env, v)
	if it.n--; it.n > 0 {
		m.then(it)
	}
	return "destroy"
}

func (m mover) call(x *core.Call) rule {
	args, f := m.popAll(len(x.Args)), x.Func
	if f == nil {
		p := m.pop()
		if f = p.fn; f == nil || !p.number.IsZero() {
			m.fault(m.t, core.FaultMemory, "call through %s, which is not a function", p.text())
			return "cal"
		}
		if len(args) < len(f.Params) ||
			!slices.EqualFunc(
				f.Params,
				args[:len(f.Params)],
				func(p *core.Var, v value) bool { return p.Type == v.typ },
			) {
			m.fault(m.t, core.FaultMemory, "%s is called through a pointer of another type", f.Name)
			return "cal"
		}
	}
	m.enter(x, f, args)
	return "cal"
}

func (m mover) enter(x *core.Call, f *core.Func, args []value) {
	if len(m.t.frames) > limit.CallDepth {
		m.stop(m.t, unmodelled, "calls nest deeper than the limit of %d", limit.CallDepth)
		return
	}
	callee := m.pushFrame(&frame{call: x, fn: f, env: map[*core.Var]*object{}})
	callee.then(run(f.Body), item{op: opLeave, node: f, n: len(f.Params)}, item{op: opResume})
	if f.Bodiless && !slices.Contains(m.guessed, f) {
		m.guessed = append(slices.Clip(m.guessed), f)
	}
	if m.t.name == "" && !f.Library {
		m.t.name = f.Name
	}
	journal := m.journal
	m.advice, m.journal = nil, nil // a trace does not show the passing of arguments
	for i, p := range f.Params {
		callee.create(p)
		callee.write(value{object: callee.lookup(p)}, args[i])
	}
	m.journal = journal
}

func (m mover) pushFrame(f *frame) mover {
	f.root, f.from, f.caller = &strand{}, m.t.at, m.t.in
	m.busy, m.t.frames = true, append(m.t.frames, f)
	return mover{m.machine, m.t, f.root}
}

// popFrame returns the frame that ends, and the strand that waited for it.
func (m mover) popFrame() (*frame, mover) {
	f := m.t.top()
	m.t.frames = m.t.frames[:len(m.t.frames)-1]
	waiting := m.t.top().root.held()
	waiting.busy = false
	return f, mover{m.machine, m.t, waiting}
}

func (m mover) do(x *core.Do) rule {
	outer := m.t.top()
	inner := m.pushFrame(&frame{fn: outer.fn, env: outer.env, isDo: true})
	inner.then(run(x.Body), eval(x.Result), item{op: opLeave, node: x, n: len(x.Vars)}, item{op: opResume})
	inner.createAll(x.Vars)
	return "do"
}

func (m mover) resume() rule {
	f, waiting := m.popFrame()
	result := nothing
	if f.isDo {
		if len(m.values) > 0 {
			result = m.pop()
		}
		waiting.push(result)
		return "do-end"
	}
	if f.caller != nil {
		m.t.at, m.t.in = f.from, f.caller
	}
	if f.result != nil {
		result = *f.result
	}
	if f.call != nil {
		result = waiting.received(f.call, f.fn, result)
	}
	waiting.push(result)
	return "resume"
}

// received returns the value of a call whose function gave result.
func (m mover) received(x *core.Call, f *core.Func, result value) value {
	switch unused := !m.done() && m.peek().op == opDrop; {
	case x.Type == core.Void || unused:
		return nothing
	case result.typ == x.Type:
		return result
	case !x.Lenient && m.Faults[core.FaultUninit]:
		m.fault(m.t, core.FaultUninit, "the result of %s is used, but it ended without one", f.Name)
	}
	return scalar(x.Type, core.Number{})
}

// unwind takes one step of a jump: it drops the next item of control, lets it close its scope, or arrives.
func (m mover) unwind(jump item) rule {
	next := m.peek()
	if name := m.arrive(jump.node, next); name != "" {
		return name
	}
	m.popItem()
	switch next.op {
	case opLeave, opRelease:
		m.then(next, jump)
	case opResume:
		f, _ := m.popFrame() // a Do: the expression around it is abandoned
		outer := m.t.top()
		outer.result, outer.root.children, outer.root.values = f.result, nil, nil
		outer.root.then(jump)
	default:
		m.then(jump)
	}
	return "unwind"
}

// arrive ends a jump if next belongs to its target.
func (m mover) arrive(jump core.Node, next item) rule {
	_, atLoop := next.node.(*core.Loop)
	_, atFunction := next.node.(*core.Func)
	switch jump := jump.(type) {
	case *core.Return:
		if atFunction {
			return "return-end"
		}
	case *core.Break:
		if atLoop {
			m.popItem()
			return "break"
		}
	case *core.Continue:
		if atLoop {
			m.then(item{op: opNext, node: m.popItem().node})
			return "continue"
		}
	case *core.Goto:
		path := m.labels[labelName{m.t.top().fn, jump.Label}]
		depth := slices.Index(path, next.node)
		if atFunction || depth >= 0 && (next.op == opLeave || next.op == opRelease) {
			m.seek(path[depth+1:])
			return "goto"
		}
	}
	return ""
}

// seek builds the control that a run would have at the label at the end of path, and enters the blocks on the way.
func (m mover) seek(path []core.Node) {
	var entered []*core.Var
	for i, n := range path[:len(path)-1] {
		switch n := n.(type) {
		case *core.Seq:
			m.then(item{op: opSeq, node: n, n: slices.Index(n.Cmds, path[i+1].(core.Cmd)) + 1})
		case *core.Block:
			m.then(item{op: opLeave, node: n, n: len(n.Vars)})
			entered = append(entered, n.Vars...)
		case *core.Loop:
			if path[i+1] == core.Node(n.Body) {
				m.then(item{op: opNext, node: n})
			} else {
				m.then(item{op: opTest, node: n})
			}
		}
	}
	m.then(run(path[len(path)-1]))
	m.createAll(entered)
}

func (m mover) spawn(x *core.Spawn) rule {
	if len(m.threads) == limit.Threads {
		m.stop(m.t, unmodelled, "more threads start than the limit of %d", limit.Threads)
		return "spawn"
	}
	root := &strand{
		control: []item{{op: opFinish}, {op: opEnter, node: x.Func}},
		values:  slices.Clone(m.popAll(len(x.Args))),
	}
	started := m.startThread(x.Name, root)
	started.at = m.t.at
	m.journal.spawned(m.t, started)
	m.push(threadValue(started))
	return "spawn"
}

func (m mover) finish() rule {
	if result := m.pop(); m.t.id == 0 {
		if result.typ != core.Void {
			m.status = exitStatus(result)
		}
		if !m.Program.ThreadsOutliveMain {
			m.stop(m.t, exited, "")
		}
	}
	m.endThread()
	return "finish"
}

func (m mover) endThread() {
	for _, f := range m.t.frames {
		for _, o := range f.env {
			m.destroy(o)
		}
	}
	if m.t.id != 0 {
		for _, o := range m.t.own {
			m.destroy(o)
		}
	}
	m.t.frames, m.t.sections = nil, 0
	if !slices.ContainsFunc(m.threads, func(t *thread) bool { return !t.finished() }) {
		m.stop(m.t, exited, "")
	}
}
