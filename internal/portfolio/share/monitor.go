package share

import "github.com/tenet/tenet/core"

// monitor builds the code that keeps a share to its own runs. It touches its shared variables
// only in atomic sections, so it adds no race, and under a weak memory model it orders nothing.
//
// It must never drop a run for what a section did before it blocked. That would look like a
// move, and each share could then miss a deadlock for the sake of a different thread.
type monitor struct {
	core.Pos
	remainder, shares int

	counts *core.Var // of each thread: whether what it does still counts; see the constants below
	place  *core.Var // of each thread: the function that it last entered, and its sections since
	seen   *core.Var // how many sections have counted
	hash   *core.Var // of their places
	locals map[*core.Var]bool
}

// Under BySchedule a thread counts until it is excused. Under ByInput the main thread alone is armed.
const counting, excused, armed = 0, 1, 2

func newMonitor(at core.Pos, remainder, shares int) *monitor {
	variable := func(name string, storage core.Storage) *core.Var {
		return &core.Var{Pos: at, Name: "share." + name, Type: core.Uint32, Storage: storage, Hidden: true}
	}
	return &monitor{
		Pos: at, remainder: remainder, shares: shares,
		counts: variable("counts", core.PerThread), place: variable("place", core.PerThread),
		seen: variable("seen", core.Global), hash: variable("hash", core.Global),
		locals: map[*core.Var]bool{},
	}
}

func (m *monitor) globals() []*core.Var { return []*core.Var{m.counts, m.place, m.seen, m.hash} }

func (m *monitor) arm() core.Cmd { return m.assign(m.counts, m.number(armed)) }

func (m *monitor) excuse() core.Cmd {
	return m.seq(m.assign(m.counts, m.number(excused)), m.assign(m.place, m.number(0)))
}

// afterInput returns input, with a test of its value if it is the main thread's first.
func (m *monitor) afterInput(input core.Expr) core.Expr {
	at := input.At()
	value := &core.Var{Pos: at, Name: "value", Type: core.TypeOf(input), Hidden: true}
	m.locals[value] = true
	low := &core.Convert{Pos: m.Pos, Type: core.Uint32, X: m.load(value)}
	test := m.when(m.is(m.counts, armed), m.seq(m.keepIfOurs(low), m.excuse()))
	body := m.seq(&core.Declare{Pos: at, Var: value, Value: input}, test)
	return &core.Do{Pos: at, Vars: []*core.Var{value}, Body: body, Result: m.load(value)}
}

// atSection returns what an atomic section does first: it adds its place to the hash, until depth have done so.
// The thread that adds the last is excused, so the hash is only tested by others, once it is final.
// They are excused in turn, which leaves all later steps as independent of one another as they were.
func (m *monitor) atSection(depth int) core.Cmd {
	const multiplier, poorBits = 0x9e3779b1, 12 // Fibonacci hashing
	increment := func(v *core.Var) core.Cmd { return m.assign(v, m.binary(core.Add, m.load(v), m.number(1))) }
	mixed := m.binary(core.Mul, m.binary(core.Add, m.load(m.hash), m.load(m.place)), m.number(multiplier))
	// Only the remainder is kept, so that states merge again.
	remainder := m.binary(core.Rem, m.binary(core.Shr, m.load(m.hash), m.number(poorBits)), m.number(m.shares))
	add := m.seq(m.assign(m.hash, mixed), increment(m.place), increment(m.seen),
		m.when(m.is(m.seen, depth), m.seq(m.assign(m.hash, remainder), m.excuse())))
	test := m.seq(m.keepIfOurs(m.load(m.hash)), m.excuse())
	return m.when(m.is(m.counts, counting), &core.If{Pos: m.Pos, Cond: m.is(m.seen, depth), Then: test, Else: add})
}

// atEntry returns what the user's function with some number does first. A thread is known by
// where it is and not by its name, since a search may exchange threads that are in the same state.
func (m *monitor) atEntry(function int) core.Cmd {
	const sectionsApart = 64
	return m.when(m.is(m.counts, counting), m.assign(m.place, m.number(function*sectionsApart)))
}

// keepIfOurs ends the run unless n leaves the share's remainder.
func (m *monitor) keepIfOurs(n core.Expr) core.Cmd {
	remainder := m.binary(core.Rem, n, m.number(m.shares))
	return &core.Assume{Pos: m.Pos, Cond: m.binary(core.Eq, remainder, m.number(m.remainder))}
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
