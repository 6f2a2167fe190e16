package share

import "github.com/tenet/tenet/core"

// monitor builds the code that keeps a share to its own runs. It touches its variables
// only in atomic sections, so it adds no race, and under a weak memory model it orders nothing.
type monitor struct {
	core.Pos
	remainder, shares int

	decided *core.Var // the run is known to be this share's
	excused *core.Var // of each thread: its sections do not count
	place   *core.Var // of each thread: the function that it last entered, and its sections since
	seen    *core.Var // how many sections have counted
	hash    *core.Var // of their places
	locals  map[*core.Var]bool
}

func newMonitor(at core.Pos, remainder, shares int) *monitor {
	global := func(name string) *core.Var {
		return &core.Var{Pos: at, Name: "share." + name, Type: core.Uint32, Storage: core.Global, Hidden: true}
	}
	m := &monitor{
		Pos: at, remainder: remainder, shares: shares,
		decided: global("decided"), excused: global("excused"), seen: global("seen"), hash: global("hash"),
		place: global("place"), locals: map[*core.Var]bool{},
	}
	m.excused.Storage, m.place.Storage = core.PerThread, core.PerThread
	return m
}

func (m *monitor) globals() []*core.Var {
	return []*core.Var{m.decided, m.excused, m.place, m.seen, m.hash}
}

// afterInput returns input, with a test of its value if it is the first.
func (m *monitor) afterInput(input core.Expr) core.Expr {
	value := &core.Var{Pos: input.At(), Name: "value", Type: core.TypeOf(input), Hidden: true}
	m.locals[value] = true
	low := &core.Convert{Pos: m.Pos, Type: core.Uint32, X: m.load(value)}
	test := m.atomic(m.when(m.is(m.decided, 0), m.decide(low)))
	return &core.Do{
		Pos: input.At(), Vars: []*core.Var{value}, Result: m.load(value),
		Body: m.seq(&core.Declare{Pos: input.At(), Var: value, Value: input}, test),
	}
}

// atSection returns what an atomic section does first. A thread that has seen the decision
// looks no more, so that its later steps are as independent of other threads' as they were.
func (m *monitor) atSection(depth int) core.Cmd {
	const multiplier, mixedBits = 0x9e3779b1, 12 // Fibonacci hashing, whose low bits are poor
	mixed := m.binary(core.Mul, m.binary(core.Add, m.load(m.hash), m.load(m.place)), m.number(multiplier))
	last := m.seq(
		m.decide(m.binary(core.Shr, m.load(m.hash), m.number(mixedBits))),
		m.assign(m.hash, m.number(0))) // so that states merge again
	count := m.seq(
		m.assign(m.hash, mixed),
		m.assign(m.place, m.binary(core.Add, m.load(m.place), m.number(1))),
		m.assign(m.seen, m.binary(core.Add, m.load(m.seen), m.number(1))),
		m.when(m.is(m.seen, depth), last))
	return m.when(m.is(m.excused, 0), m.seq(
		m.when(m.is(m.decided, 0), count),
		m.when(m.is(m.decided, 1), m.excuse())))
}

// atEntry returns what the user's function with some number does first. A thread is known by
// where it is and not by its name, since a search may exchange threads that are in the same state.
func (m *monitor) atEntry(function int) core.Cmd {
	const sectionsApart = 64
	return m.when(m.is(m.excused, 0), m.assign(m.place, m.number(function*sectionsApart)))
}

// excuse keeps the running thread's sections from counting.
func (m *monitor) excuse() core.Cmd {
	return m.seq(m.assign(m.excused, m.number(1)), m.assign(m.place, m.number(0)))
}

// decide ends the run unless n leaves the share's remainder.
func (m *monitor) decide(n core.Expr) core.Cmd {
	ours := m.binary(core.Eq, m.binary(core.Rem, n, m.number(m.shares)), m.number(m.remainder))
	return m.seq(&core.Assume{Pos: m.Pos, Cond: ours}, m.assign(m.decided, m.number(1)))
}

func (m *monitor) number(n int) core.Expr {
	return &core.Const{Pos: m.Pos, Type: core.Uint32, Value: core.Int(int64(n))}
}

func (m *monitor) load(v *core.Var) core.Expr {
	return &core.Load{Pos: m.Pos, Place: &core.Idn{Pos: m.Pos, Var: v}}
}

func (m *monitor) is(v *core.Var, n int) core.Expr { return m.binary(core.Eq, m.load(v), m.number(n)) }

func (m *monitor) binary(op core.Op, x, y core.Expr) core.Expr {
	return &core.Binary{Pos: m.Pos, Op: op, X: x, Y: y}
}

func (m *monitor) assign(v *core.Var, x core.Expr) core.Cmd {
	return &core.Assign{Pos: m.Pos, Place: &core.Idn{Pos: m.Pos, Var: v}, Value: x}
}

func (m *monitor) when(cond core.Expr, then core.Cmd) core.Cmd {
	return &core.If{Pos: m.Pos, Cond: cond, Then: then}
}

func (m *monitor) seq(cmds ...core.Cmd) core.Cmd { return &core.Seq{Pos: m.Pos, Cmds: cmds} }

func (m *monitor) atomic(body core.Cmd) core.Cmd { return &core.Atomic{Pos: m.Pos, Body: body} }
