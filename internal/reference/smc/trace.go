package smc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
)

// Snapshot is a rule and the configuration that it led to.
// The stacks and the environment are those of the thread that moved.
type Snapshot struct {
	Step   int    `json:"step"`
	Rule   string `json:"rule"`
	Thread int    `json:"thread"`
	result.Location
	Control     []string  `json:"control"` // top first
	Values      []string  `json:"values"`  // top first
	Environment []Binding `json:"environment"`
	Store       []Binding `json:"store"`
	Output      string    `json:"output,omitempty"` // of this step
}

// Binding is a name and its location, or a location and its value.
type Binding struct {
	Name    string `json:"name"`
	Value   string `json:"value"`
	Changed bool   `json:"changed,omitempty"`
}

// quantum is how many steps a thread takes in a row when another could move.
const quantum = 2000

// Run takes one run: with seed 0 a plain one, and otherwise a random schedule and order.
// It fails at a limit, at a false assumption and at what is not modelled.
func Run(config Config, seed uint64) (*Replayed, error) { return Trace(config, seed, nil) }

// ErrStopped says that the caller of Trace asked for no more steps.
var ErrStopped = errors.New("stopped before the end of the run")

// Trace is Run with each step shown to visit, until that returns false.
// It leaves out the steps that start the program and belong to no line of the user's.
func Trace(config Config, seed uint64, visit func(Snapshot) bool) (*Replayed, error) {
	m := newMachine(&config)
	tracer, t, left := tracer{machine: m, locations: map[*object]int{}}, m.threads[0], quantum
	var random *rand.Rand
	if seed != 0 {
		random = rand.New(rand.NewPCG(seed, 0))
	}
	for m.end == nil {
		if err := m.spent(); err != nil {
			return nil, err
		}
		left--
		preempted := func() bool { return left <= 0 || len(m.threads) > 1 && random != nil && random.IntN(16) == 0 }
		if t.sections == 0 && (t.finished() || preempted() || m.obstacle(t) != nil) {
			if t, left = m.nextThread(t), quantum; t == nil {
				v, err := replayer{m}.deadlock()
				return &Replayed{Outcome: m.outcome(v)}, err
			}
		}
		s := m.toward(t.top(), nil)
		if m.accesses = m.accesses[:0]; random != nil {
			s = m.chooseAtRandom(t, random)
		}
		shown := visit != nil && !tracer.startsUp(t, s)
		if name := m.step(t, s); shown && !visit(tracer.snapshot(name, t)) {
			return nil, ErrStopped
		}
	}
	switch m.end.how {
	case exited:
		return &Replayed{Outcome: m.outcome(nil)}, nil
	case faulted:
		return &Replayed{Outcome: m.outcome(m.end.violation())}, nil
	}
	return nil, fmt.Errorf("%s: %s", m.end.at.Where(), m.end.message)
}

// nextThread returns the first thread after t that can move, or nil.
func (m *machine) nextThread(t *thread) *thread {
	for i := range m.threads {
		if next := m.threads[(t.id+1+i)%len(m.threads)]; !next.finished() && m.obstacle(next) == nil {
			return next
		}
	}
	return nil
}

func (m *machine) chooseAtRandom(t *thread, random *rand.Rand) *strand {
	movable := t.top().movable()
	s := movable[random.IntN(len(movable))]
	if choice, ok := s.mark().Node.(*core.Choice); ok {
		m.advice = new(core.Int(int64(random.IntN(len(choice.Options)))))
	}
	return s
}

// tracer puts configurations into words.
type tracer struct {
	*machine
	steps     int
	printed   int  // how much of the output has been shown
	inMain    bool // the start-up is over
	locations map[*object]int
	before    map[Binding]bool
}

// A snapshot shows this much of a stack, of the store and of a term.
const (
	maxItems   = 40
	maxObjects = 200
	maxText    = 120
)

// startsUp reports whether the next step of s comes before main and is not part of an initialiser that the user wrote.
func (tr *tracer) startsUp(t *thread, s *strand) bool {
	if tr.inMain || t.id != 0 {
		return false
	}
	next := s.peek()
	if len(t.frames) == 1 {
		tr.inMain = next.node == core.Node(tr.Program.Main)
		return true
	}
	_, idle := next.node.(*core.Nop)
	endsInit := len(t.frames) == 2 && (next.op == opResume || next.node == core.Node(tr.Program.Init))
	at := t.at
	if next.node != nil {
		at = next.node.At()
	}
	return idle || endsInit || t.inLibrary() || !tr.isUsers(at)
}

func (tr *tracer) isUsers(at core.Pos) bool {
	if tr.Files == nil {
		return at.Line > 0
	}
	file := tr.Files.Lookup(at.File)
	return at.Line > 0 && (file == nil || !file.Builtin)
}

func (tr *tracer) snapshot(name rule, t *thread) Snapshot {
	tr.steps++
	s := Snapshot{
		Step: tr.steps, Rule: string(name), Thread: t.id, Location: location(t.at),
		Output:  string(tr.output[tr.printed:]),
		Control: []string{}, Values: []string{}, Environment: []Binding{}, Store: []Binding{},
	}
	tr.printed = len(tr.output)
	var visible []*object
	for _, v := range tr.Program.Globals {
		if !v.Hidden {
			visible = append(visible, cmp.Or(tr.globals[v], t.own[v]))
		}
	}
	for i := len(t.frames) - 1; i >= 0 && len(s.Control) < maxItems; i-- {
		s.Control = append(s.Control, t.frames[i].root.controlText()...)
		s.Values = append(s.Values, t.frames[i].root.valueText()...)
	}
	if !t.finished() {
		visible = append(visible, slices.SortedFunc(maps.Values(t.top().env), byDeclaration)...)
	}
	now := map[Binding]bool{}
	bind := func(to *[]Binding, name, value string) {
		b := Binding{Name: name, Value: shorten(value)}
		now[b] = true
		b.Changed = !tr.before[b]
		*to = append(*to, b)
	}
	for _, o := range visible {
		bind(&s.Environment, o.variable.Name, tr.locationOf(o))
	}
	for _, o := range tr.shownObjects() {
		bind(&s.Store, tr.locationOf(o), tr.display(o, 0, o.typ))
	}
	tr.before = now
	return s
}

func byDeclaration(a, b *object) int {
	if a.variable == nil || b.variable == nil {
		return a.number - b.number
	}
	v, w := a.variable, b.variable
	return cmp.Or(v.Line-w.Line, v.Column-w.Column, strings.Compare(v.Name, w.Name))
}

func (tr *tracer) locationOf(o *object) string {
	if o.variable == nil {
		return o.name()
	}
	if _, known := tr.locations[o]; !known {
		tr.locations[o] = len(tr.locations)
	}
	return fmt.Sprintf("loc(%d)", tr.locations[o])
}

// shownObjects returns the newest of the live objects that are on the heap or have been in an environment.
func (tr *tracer) shownObjects() []*object {
	var objects []*object
	for o := range tr.store {
		if _, known := tr.locations[o]; known || o.variable == nil {
			objects = append(objects, o)
		}
	}
	slices.SortFunc(
		objects,
		func(a, b *object) int { return cmp.Or(a.number-b.number, tr.locations[a]-tr.locations[b]) },
	)
	return objects[max(len(objects)-maxObjects, 0):]
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > maxText {
		return string(runes[:maxText]) + "…"
	}
	return text
}

var opcodeNames = map[opcode]string{
	opWrite:   "WRITE",
	opSwap:    "SWAP",
	opDrop:    "DROP",
	opSettle:  "SEQUENCE-POINT",
	opNext:    "NEXT",
	opTest:    "TEST",
	opLeave:   "LEAVE",
	opRelease: "RELEASE",
	opJump:    "JUMP",
	opResume:  "RESUME",
	opStarted: "STARTED",
	opFinish:  "FINISH",
}

func (it item) text() string {
	switch it.op {
	case opRun, opEval:
		return shorten(core.Format(it.node))
	case opSeq:
		rest := it.node.(*core.Seq).Cmds[it.n:]
		return shorten(core.Format(&core.Seq{Cmds: rest[:min(len(rest), 20)]}))
	case opCreate:
		return "CREATE(" + core.Format(it.node) + ")"
	case opEnter:
		return "cal(" + it.node.(*core.Func).Name + ")"
	case opApply:
		if _, ok := it.node.(*core.Load); ok {
			return "LOAD"
		}
		head, _, _ := strings.Cut(core.Format(it.node), "(")
		return strings.ToUpper(strings.TrimRight(head, "<?~"))
	}
	return opcodeNames[it.op]
}

func (s *strand) controlText() (texts []string) {
	if s.children != nil {
		var strands []string
		for _, child := range s.children {
			strands = append(strands, strings.Join(append(child.valueText(), child.controlText()...), " "))
		}
		texts = append(texts, "⟨"+strings.Join(strands, " ‖ ")+"⟩")
	}
	for i := len(s.control) - 1; i >= 0 && len(texts) < maxItems; i-- {
		texts = append(texts, s.control[i].text())
	}
	return texts
}

func (s *strand) valueText() (texts []string) {
	for _, v := range slices.Backward(s.values) {
		texts = append(texts, shorten(v.text()))
	}
	return texts
}
