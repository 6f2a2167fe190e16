package weak

import (
	"errors"
	"fmt"
	"maps"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/flow/ranges"
)

const maxOutcomes = 10_000

// Options say how to search.
type Options struct {
	// EveryOrder lets no thread go first, and ends a move at each step. It serves to test the reductions.
	EveryOrder bool
	// Confirm replays a script on the reference machine, and fails unless that shows a violation. It may be nil.
	Confirm func(*script.Script) error

	reorder func(*flow.Sync, Orders) Orders // see manner
}

// Program is a program that has threads and an order weaker than seq_cst.
type Program struct {
	graphs   *flow.Program
	outcomes bool
	// Weakest is the position of one such order.
	Weakest core.Pos
}

// ForCheck compiles a program for Check. It returns nil if every execution is sequentially consistent, or has a race.
func ForCheck(task engine.Task) (*Program, error) { return compile(task, false) }

// ForSearch is ForCheck for Search. It takes the program to have no race, since
// far fewer orders of evaluation then matter. Search compiles it again if it has one.
func ForSearch(task engine.Task) (*Program, error) { return compile(withRaces(task, true), true) }

// withRaces returns a task in which races are faults, or are not.
func withRaces(task engine.Task, selected bool) engine.Task {
	task.Faults = maps.Clone(task.Faults)
	if task.Faults[core.FaultRace] = true; !selected {
		delete(task.Faults, core.FaultRace)
	}
	return task
}

func compile(task engine.Task, outcomes bool) (*Program, error) {
	if !flow.HasThreads(task.Program) || plainlySeqCst(task.Program) {
		return nil, nil
	}
	graphs, err := build(task, outcomes)
	if err != nil {
		return nil, err
	}
	at, found := weakOrderIn(graphs)
	if !found || !graphs.Threaded {
		return nil, nil
	}
	return &Program{graphs, outcomes, at}, nil
}

func build(task engine.Task, outcomes bool) (*flow.Program, error) {
	if task.Program.Main == nil {
		return nil, errors.New("the program has no main function")
	}
	graphs, err := flow.Build(task.Program, flow.Options{
		Faults: task.Faults, Budget: task.Budget, Orders: true, FewStates: true, Silent: !outcomes,
		Needless: needless(task.Budget), Watch: task.Watch,
	})
	if err != nil {
		return nil, err
	}
	return graphs, machine.Fits(graphs, task.Budget)
}

// needless finds the checks that cannot fail, where one may be all that keeps an arbitrary number from being dead.
func needless(budget *limit.Budget) func(*flow.Program, *flow.Func) []*flow.Edge {
	return func(p *flow.Program, f *flow.Func) []*flow.Edge {
		for e := range f.Edges() {
			if havoc, ok := e.Op.(*flow.Havoc); ok && !havoc.Seat && havoc.Dst.Type.IsIntegral() {
				return ranges.NeedlessChecks(p, f, budget)
			}
		}
		return nil
	}
}

func (p *Program) newSearch(task engine.Task, options Options) *search {
	m := machine.New(p.graphs, task.Budget, machine.Variant{})
	faults := p.graphs.Faults
	how := manner{input: task.Input, outcomes: p.outcomes, fine: polls(p.graphs), reorder: options.reorder}
	s := &search{
		automaton: newAutomaton(m, how),
		task:      task, program: p.graphs, everyOrder: options.EveryOrder, horizon: firstHorizon,
		hangs: faults[core.FaultHang], blanks: !p.outcomes && !faults[core.FaultLeak],
	}
	s.newPass()
	return s
}

// Check decides whether an execution can show a selected fault.
func (p *Program) Check(task engine.Task, options Options) engine.Answer {
	s := p.newSearch(task, options)
	for {
		complete := s.settle()
		answer := engine.Answer{Verdict: result.Unknown, Method: engineName, Stats: s.stats, Notes: s.notes}
		switch {
		case s.findings != nil && !s.hasLearnt():
			if options.reorder != nil && (!s.folds.Load() || s.horizon >= trustedHorizon) {
				answer.Verdict = result.Violated
				break
			}
			run := s.record(s.findings[0])
			if s.folds.Load() && !task.Budget.Spent() && !options.confirms(run) {
				s.horizon *= 2
				continue
			}
			if answer.Script, answer.Verdict = run, result.Violated; run == nil {
				answer.Verdict, answer.Reason = result.Unknown, "a fault was found, but the run to it could not be taken again"
			}
		case !complete:
			answer.Reason = s.shortfall()
		case s.doubts() == "":
			answer.Verdict, answer.Reached = result.Verified, p.graphs.Reached()
		case s.machine.EnumerateMore():
			s.outdate()
			continue
		default:
			answer.Reason = fmt.Sprintf("%s; no fault in %d states under RC11", s.doubts(), s.stats.States)
		}
		return answer
	}
}

// confirms reports whether a run, which may be nil, is known to be real.
func (o Options) confirms(run *script.Script) bool {
	return run != nil && o.reorder == nil && (o.Confirm == nil || o.Confirm(run) == nil)
}

// doubts returns why a search that has run to its end proves nothing, if so.
func (s *search) doubts() string {
	if s.program.Incomplete != "" {
		return s.program.Incomplete
	}
	return s.doubt
}

// shortfall says what a search covered before its budget ended.
func (s *search) shortfall() string {
	advice := map[error]string{
		limit.ErrTime:   "; raise --timeout, or try fewer threads or rounds",
		limit.ErrMemory: "; raise --max-memory, or try fewer threads or rounds",
	}
	err := s.task.Budget.Err()
	return fmt.Sprintf("%v after %d states under RC11%s", err, s.stats.States, advice[err])
}

// Outcomes are the ways in which a program can end.
type Outcomes struct {
	Scripts  []*script.Script // a run to each; two may look the same to a user
	Complete bool
	Reason   string // why not
	Notes    []string
	Stats    result.Stats
}

// Search finds every distinct outcome: output, exit status, globals and fault. A race is no fault here.
func (p *Program) Search(task engine.Task, options Options) Outcomes {
	whole := task.Budget
	if left, limited := whole.Remaining(); limited {
		task.Budget = whole.Part(max(left/3*2, 1)) // the rest is for finding the runs
		defer task.Budget.Stop()
	}
	s := p.newSearch(task, options)
	complete := s.settle()
	if complete && s.doubts() != "" && s.machine.EnumerateMore() {
		s.outdate()
		complete = s.settle()
	}
	if s.raced.Load() {
		task.Budget = whole
		graphs, err := build(withRaces(task, false), true)
		if err != nil {
			return Outcomes{Reason: err.Error()}
		}
		return (&Program{graphs, true, p.Weakest}).Search(task, options)
	}
	found := Outcomes{Reason: s.doubts(), Notes: s.notes, Stats: s.stats}
	switch {
	case len(s.findings) > maxOutcomes:
		found.Reason = fmt.Sprintf("there are more than %d outcomes", maxOutcomes)
	case !complete:
		found.Reason = s.shortfall()
	}
	s.task.Budget, s.machine.Budget = whole, whole
	for _, f := range s.findings {
		if run := s.record(f); run != nil {
			found.Scripts = append(found.Scripts, run)
		} else if found.Reason == "" {
			found.Reason = "the run to an outcome could not be taken again"
		}
	}
	found.Complete = found.Reason == ""
	return found
}
