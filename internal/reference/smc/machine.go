// Package smc is the reference machine, which defines the core. It is BPLC's
// SMC machine grown up: a control stack, a value stack, an environment and a
// store, with threads, input and output as further components.
//
// It is slow and plain. A step pops one item of control and applies one named
// rule; docs/semantics.md lists them. The machine itself decides nothing: which
// thread moves, which unordered operand, and what an arbitrary value is are up
// to a driver. Replay follows a script, Trace a simple schedule, and Search tries everything.
package smc

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
)

// Config is a program and what counts as a fault in it.
type Config struct {
	Program *core.Program
	Faults  core.Faults
	Input   *string       // nil if it is arbitrary
	Budget  *limit.Budget // may be nil
	Files   *source.Files // for the text of lines; may be nil
	Atoms   []Atom        // of a temporal formula, for Replay
}

func (c *Config) spent() error {
	if c.Budget != nil && c.Budget.Spent() {
		return c.Budget.Err()
	}
	return nil
}

// machine is a configuration.
type machine struct {
	*Config
	*index
	globals map[*core.Var]*object
	store   map[*object]*contents
	threads []*thread
	input   *arith.Text // nil if it is arbitrary
	output  []byte
	status  int
	heaps   int          // objects allocated so far
	guessed []*core.Func // those with no body that the run has called
	exposed []pointee    // those whose addresses were made integers
	end     *ending      // nil while the run goes on

	execution *execution // nil under sequential consistency

	advice   *core.Number // the driver's choice for the next step
	accesses []access     // since the driver last cleared them
	journal  *journal     // nil unless a trace is wanted
}

// ending says why a run stopped.
type ending struct {
	how     stop
	fault   core.Fault
	message string
	thread  *thread
	at      core.Pos
}

type stop uint8

const (
	exited stop = iota
	faulted
	assumedAway
	blocked    // inside an atomic section, which therefore could not have begun
	unmodelled // or past a limit
)

type thread struct {
	id       int
	name     string
	frames   []*frame
	own      map[*core.Var]*object // its per-thread globals
	sections int                   // open atomic sections
	label    string                // at which it stands
	at       core.Pos              // of its last step in the user's code
	in       *core.Func            // which holds that
}

func (t *thread) finished() bool { return len(t.frames) == 0 }
func (t *thread) top() *frame    { return t.frames[len(t.frames)-1] }

// frame is a running call, or a Do, which shares the environment of its call.
type frame struct {
	fn     *core.Func // nil at the bottom of a thread
	call   *core.Call // nil for Init, Main and a thread's function
	isDo   bool
	env    map[*core.Var]*object
	root   *strand
	result *value
	from   core.Pos // the thread's position at the call
	caller *core.Func
}

func newMachine(config *Config) *machine {
	m := &machine{
		Config:  config,
		index:   indexProgram(config.Program),
		globals: map[*core.Var]*object{},
		store:   map[*object]*contents{},
	}
	if config.Input != nil {
		m.input = &arith.Text{Bytes: []byte(*config.Input)}
	}
	m.makeGlobals(core.Global, m.globals)
	control := []item{{op: opFinish}, {op: opEnter, node: m.Program.Main}, {op: opStarted}}
	if m.Program.Init != nil {
		control = append(control, item{op: opDrop}, item{op: opEnter, node: m.Program.Init})
	}
	m.startThread("main", &strand{control: control})
	return m
}

func (m *machine) makeGlobals(storage core.Storage, env map[*core.Var]*object) {
	for _, v := range m.Program.Globals {
		if v.Storage == storage {
			env[v] = m.allocate(&object{variable: v, typ: v.Type, size: v.Type.Size, hidden: v.Hidden}, true)
		}
	}
}

func (m *machine) startThread(name string, root *strand) *thread {
	t := &thread{id: len(m.threads), name: name, frames: []*frame{{root: root}}, own: map[*core.Var]*object{}}
	m.makeGlobals(core.PerThread, t.own)
	m.threads = append(m.threads, t)
	return t
}

// owner returns the thread that is inside an atomic section, or nil.
func (m *machine) owner() *thread {
	for _, t := range m.threads {
		if t.sections > 0 {
			return t
		}
	}
	return nil
}

func (m *machine) stop(t *thread, how stop, format string, args ...any) {
	if m.end == nil {
		m.end = &ending{how: how, message: fmt.Sprintf(format, args...), thread: t}
		if t != nil {
			m.end.at = t.at
		}
	}
}

func (m *machine) fault(t *thread, kind core.Fault, format string, args ...any) {
	if m.end == nil {
		m.stop(t, faulted, format, args...)
		m.end.fault = kind
	}
}

// clone returns a copy that keeps no journal, and sees only the latest stores.
// Objects' contents are shared until one side writes.
func (m *machine) clone() *machine {
	c := *m
	c.execution = nil
	c.store, c.output, c.exposed, c.accesses, c.journal = maps.Clone(
		m.store,
	), slices.Clip(
		m.output,
	), slices.Clip(
		m.exposed,
	), nil, nil
	for _, held := range m.store {
		held.shared = true
	}
	if m.input != nil {
		c.input = new(*m.input)
	}
	c.threads = make([]*thread, len(m.threads))
	for i, t := range m.threads {
		copied := *t
		copied.frames = make([]*frame, len(t.frames))
		for j, f := range t.frames {
			g := *f
			if g.root = f.root.clone(); f.isDo {
				g.env = copied.frames[j-1].env
			} else {
				g.env = maps.Clone(f.env)
			}
			copied.frames[j] = &g
		}
		c.threads[i] = &copied
	}
	return &c
}
