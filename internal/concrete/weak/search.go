package weak

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

const (
	engineName = "rc11"

	batch      = 32      // states that a worker takes at a time
	calmDives  = 6       // dives in a row that must teach nothing before a sweep begins
	maxDives   = 256     // before one sweep
	diveDepth  = 1 << 10 // steps, but for those of a thread that is alone
	lessonSize = 1 << 8  // a sweep that is outdated goes on for twice its states and so many, to learn more
	// Where a dive has found a fault, a sweep looks for a shorter run to one in so many states.
	shorterWithin = 1 << 15
)

// search is what the workers share.
type search struct {
	*automaton
	task       engine.Task
	program    *flow.Program
	first      *local
	hangs      bool // they are faults
	blanks     bool // the value of a location that no thread will read does not matter
	everyOrder bool // no thread goes first
	robustness bool // see robust.go
	horizon    int  // see fold.go
	folds      atomic.Bool
	raced      atomic.Bool // outcomes are wanted, and the program was wrongly taken to have no race
	workers    []*worker
	*pass
}

// pass is one dive or one sweep. What it finds counts only if nothing was learnt meanwhile.
type pass struct {
	revision int64
	seen     *nodeSet
	stopped  atomic.Bool
	stats    result.Stats
	depth    int

	mu       sync.Mutex
	findings []finding
	ends     map[outcome]bool
	doubt    string // why a proof cannot rest on it
	notes    []string
}

// outcome is what tells the ends of runs apart.
type outcome struct {
	memory string
	kind   script.Ending
	fault  core.Fault
	at     core.Pos
}

func (s *search) newPass() {
	if s.outdated.Load() {
		s.renew()
	}
	s.first, s.everyOrder = s.start(), s.everyOrder || s.fine
	seen := &nodeSet{exact: s.robustness || s.everyOrder}
	s.pass = &pass{revision: s.usage.revision.Load(), seen: seen, ends: map[outcome]bool{}}
}

func (s *search) hasLearnt() bool { return s.usage.revision.Load() != s.revision }

func (s *search) isOver() bool {
	return s.stopped.Load() || s.outdated.Load() || s.raced.Load() || s.task.Budget.Spent()
}

func (s *search) worker(i int) *worker {
	for len(s.workers) <= i {
		s.workers = append(s.workers, &worker{world: world{search: s, cutter: &cutter{tables: s.tables}}})
	}
	return s.workers[i]
}

func (s *search) root() *node {
	start := state{threads: []thread{{at: s.first}}}
	return s.worker(0).nodes.make(start.encode(nil), nil, 0, &route{})
}

// settle searches until it has learnt all that it needs, and reports whether it has seen every state.
func (s *search) settle() (complete bool) {
	random := rand.New(rand.NewPCG(1, 2))
	for !s.task.Budget.Spent() && !s.raced.Load() {
		dived := s.dives(random)
		most := int64(0)
		if dived != nil {
			most = shorterWithin
		}
		if complete = s.sweep(most); complete {
			s.confirmTwins()
		}
		if s.hasLearnt() {
			continue
		}
		if dived != nil && s.findings == nil {
			s.findings, complete = dived, false
		}
		return complete
	}
	return false
}

// dives takes random runs. They go deep quickly, and so teach most of what would
// otherwise outdate a sweep. It returns the fault that one has found, if any.
func (s *search) dives(random *rand.Rand) []finding {
	for calm, all := 0, 0; calm < calmDives && all < maxDives && !s.task.Budget.Spent(); all++ {
		s.newPass()
		s.worker(0).dive(random)
		switch calm++; {
		case s.hasLearnt():
			calm = 0
		case s.findings != nil && !s.outcomes:
			return s.findings
		}
	}
	return nil
}

func (w *worker) dive(random *rand.Rand) {
	w.random = random
	defer func() { w.random = nil }()
	at := w.root()
	for steps := 0; steps < diveDepth; steps += w.steps {
		w.decoder.decode(&w.parent, at.text(), w.automaton)
		next := w.stumble(at)
		if next == nil || w.isOver() {
			return
		}
		at = next
	}
}

// stumble makes a random move, and returns nil if it finds none that leads on.
func (w *worker) stumble(from *node) *node {
	const rounds = 3
	defer func() { w.route.choices = w.route.choices[:0] }()
	count := len(w.parent.threads)
	first := w.random.IntN(count)
	for i := range rounds * count {
		id := (first + i) % count
		if w.parent.threads[id].at == nil || w.isWaiting(id) {
			continue
		}
		w.route.choices = w.route.choices[:0]
		w.begin(&w.parent, id)
		if w.moveOn(); w.ending == moves {
			w.watchGrowth(from)
			return w.nodes.make(w.encode(nil), from, id, &w.route)
		}
		if w.ending >= faults && w.ending <= leaks {
			w.reportEnd(from)
			return nil
		}
	}
	return nil
}

// sweep visits the states level by level, up to a number of them if that is not zero.
func (s *search) sweep(most int64) (complete bool) {
	s.newPass()
	root := s.root()
	s.seen.add(root.text(), func() *node { return root })
	s.stats.States = 1
	level, learning := []*node{root}, false
	for ; len(level) > 0 && !s.isOver(); s.depth++ {
		if !learning && s.hasLearnt() {
			learning, most = true, 2*s.stats.States+lessonSize
		}
		if most > 0 && s.stats.States > most {
			return false
		}
		level = s.expandAll(level)
		s.stats.States += int64(len(level))
		if len(level) > batch || s.depth%batch == 0 {
			s.task.Budget.Report(limit.Progress{
				Engine: engineName, States: s.stats.States, Transitions: s.stats.Transitions, Depth: s.depth,
			})
		}
	}
	return len(level) == 0 && !s.isOver()
}

// expandAll returns the new states that follow some.
func (s *search) expandAll(level []*node) (next []*node) {
	var (
		taken   atomic.Int64
		crew    sync.WaitGroup
		failure atomic.Pointer[any]
	)
	work := func(w *worker) {
		for !s.isOver() {
			to := int(taken.Add(batch))
			if to-batch >= len(level) {
				return
			}
			for _, n := range level[to-batch : min(to, len(level))] {
				w.expand(n)
			}
		}
	}
	count := max(1, min(s.task.Workers, len(level)/batch))
	for i := 1; i < count; i++ {
		w := s.worker(i)
		crew.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(&cause)
				}
			}()
			work(w)
		})
	}
	work(s.worker(0))
	crew.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause) // here a caller can survive it
	}
	for _, w := range s.workers[:count] {
		next, s.stats.Transitions = append(next, w.next...), s.stats.Transitions+w.moves
		w.next, w.moves = w.next[:0], 0
	}
	return next
}

func (s *search) distrust(why string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.doubt == "" {
		s.doubt = why
	}
}

func (s *search) remark(note string) {
	const most = 8
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.notes) < most && !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

// reportEnd deals with a move that has ended its run.
func (w *worker) reportEnd(from *node) {
	f := finding{kind: script.Faults, from: from, thread: w.me, ending: w.ending, at: w.final.edge.Pos}
	end := outcome{kind: script.Faults}
	switch w.ending {
	case stops:
		if w.final.kind == opFault {
			w.remark(w.final.fault.Note())
		}
		return
	case exits:
		if !w.outcomes {
			return
		}
		f.kind, end.kind = script.Exits, script.Exits
	case races:
		if w.outcomes {
			w.raced.Store(true)
			return
		}
	case faults:
		end.fault, end.at = w.final.fault.Kind, w.final.fault.Pos
	}
	if w.outcomes && !w.single && !w.fine && w.ending != leaks {
		// What the other threads have done by now is part of the outcome.
		w.usage.unjoinedEnds.Store(true)
		w.outdate()
	}
	f.route = new(w.route.clone())
	w.report(f, end, &w.state)
}

// report keeps a finding, unless one like it is known.
func (s *search) report(f finding, end outcome, at *state) {
	if end.kind = f.kind; s.outcomes {
		shown := state{output: at.output, status: at.status}
		for _, p := range at.pages {
			if s.names.at(p.key.object()).family.shown {
				shown.pages = append(shown.pages, p)
			}
		}
		end.memory = string(shown.encode(nil).bytes)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.ends[end] {
		s.ends[end], s.findings = true, append(s.findings, f)
	}
	if !s.outcomes || len(s.findings) > maxOutcomes {
		s.stopped.Store(true)
	}
}
