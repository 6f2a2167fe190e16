package liveness

import (
	"math/bits"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/ltl"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// node is a state of the program, and that of the automaton before it reads the position that the program is at.
type node struct {
	state explore.State
	q     int32
}

// frozen is the automaton's state once it has guessed that the run has no further position,
// and has accepted the last one for ever.
const frozen = -1

// debts are what an edge leaves undone: in the low bits the automaton's marks
// that it lacks, and above those the threads that could move instead. A cycle is
// a counterexample if no debt is common to all its edges.
type debts uint64

// edge is a move of the program with a transition of the automaton.
type edge struct {
	state explore.State
	q     int32
	move  int32 // among the source's
	debts debts
}

func (e edge) to() node { return node{e.state, e.q} }

// trouble is a violation that needs no cycle.
type trouble uint8

const (
	none      trouble = iota
	badPrefix         // no run from here can satisfy the formula
	badEnd            // the run may end here, which does not satisfy it
	faults            // a move is a fault
)

// product is the graph of nodes and edges.
type product struct {
	model     *explore.Model
	cursor    explore.Cursor
	atoms     []ltl.Atom
	automaton *ltl.Automaton
	decided   []bool // by state of the automaton: it accepts everything
	recurrent []bool // likewise: it lies on an accepting cycle
	repeated  map[ltl.Letter][]bool
	counts    bool // the formula tells a position from its repetition
	fair      bool
	markBits  int
	crowded   bool // some thread has no bit in debts
	moves     []explore.Move

	warmed   uint64 // keeps the loads of index.warm alive
	budget   *limit.Budget
	workers  int
	stats    result.Stats
	reported time.Time
}

func newProduct(
	task engine.Task,
	property *ltl.Property,
	automaton *ltl.Automaton,
	fair bool,
	model *explore.Model,
) *product {
	p := &product{
		model: model, cursor: model.Cursor(),
		atoms: property.Atoms, automaton: automaton, repeated: map[ltl.Letter][]bool{}, counts: property.Uses(ltl.Next),
		fair: fair, markBits: bits.Len64(uint64(automaton.All)), recurrent: automaton.Recurrent(),
		budget: task.Budget, workers: task.Workers, reported: time.Now(),
	}
	for q := range automaton.States {
		p.decided = append(p.decided, automaton.AcceptsAll(q))
	}
	return p
}

// twin returns the same graph, for another goroutine.
func (p *product) twin() *product {
	twin := *p
	twin.cursor, twin.repeated, twin.moves = p.model.Cursor(), map[ltl.Letter][]bool{}, nil
	return &twin
}

// observing returns the options of a model that has a probe for each atom that is not a label, in order.
func observing(atoms []ltl.Atom, reductions reduce.Set) explore.ModelOptions {
	options := explore.ModelOptions{Labels: map[string]bool{}, Reductions: reductions}
	for _, atom := range atoms {
		if atom.X == nil {
			options.Labels[atom.Label] = true
			continue
		}
		body := &core.Return{Pos: atom.Pos, Value: atom.X}
		options.Probes = append(
			options.Probes,
			&core.Func{Pos: atom.Pos, Name: atom.Text, Result: core.Bool, Body: body},
		)
	}
	return options
}

func (p *product) halted() bool { return p.budget.Spent() || p.model.Stale() }

func (p *product) initial() node { return node{state: p.model.Initial()} }

// doubt returns why a search that finds nothing proves nothing, if so.
func (p *product) doubt() string {
	if p.crowded {
		return "there are too many threads to keep track of fairness"
	}
	if p.counts && p.model.Indirect() {
		return "X counts writes to the variables that a formula names, which a condition that follows a pointer leaves open"
	}
	return p.model.Doubt()
}

func (p *product) letter() (l ltl.Letter) {
	probe := 0
	for i := range p.atoms {
		var holds bool
		if atom := &p.atoms[i]; atom.X == nil {
			holds = p.cursor.At(atom.Label)
		} else {
			holds, probe = p.cursor.Holds(probe), probe+1
		}
		if holds {
			l |= 1 << i
		}
	}
	return l
}

func (p *product) acceptsForEver(q int32, l ltl.Letter) bool {
	if p.repeated[l] == nil {
		p.repeated[l] = p.automaton.AcceptsRepeated(l)
	}
	return q == frozen || p.repeated[l][q]
}

// threadDebt returns the debt that stands for a thread.
func (p *product) threadDebt(thread int32) debts {
	if !p.fair {
		return 0
	}
	p.crowded = p.crowded || p.markBits+int(thread) >= 64
	return 1 << (p.markBits + int(thread))
}

// expand appends the edges out of a node, unless there is trouble at it. It leaves the node's moves in p.moves.
func (p *product) expand(n node, edges []edge) ([]edge, trouble) {
	p.cursor.GoTo(n.state)
	p.moves = p.cursor.Moves(p.moves[:0])
	var (
		ready            debts
		canMove, faulted bool
	)
	for _, m := range p.moves {
		if faulted = faulted || m.Ending == step.Faults; !m.Spurious {
			ready, canMove = ready|p.threadDebt(m.Thread), true
		}
	}
	starting, letter := p.cursor.Starting(), ltl.Letter(0)
	if !starting {
		letter = p.letter()
		if p.decides(n.q, letter) {
			return edges, badPrefix
		}
		if !canMove && p.acceptsForEver(n.q, letter) {
			return edges, badEnd
		}
	}
	if faulted {
		return edges, faults
	}
	for i, m := range p.moves {
		if m.Ending != step.Moves && m.Ending != step.Exits {
			continue
		}
		e := edge{m.To, n.q, int32(i), ready}
		if !m.Spurious {
			e.debts &^= p.threadDebt(m.Thread)
		}
		if starting {
			e.debts |= debts(p.automaton.All)
			edges = append(edges, e)
		} else {
			edges = p.read(e, letter, m.Observed, edges)
		}
	}
	return edges, none
}

func (p *product) decides(q int32, letter ltl.Letter) bool {
	if q == frozen {
		return false
	}
	for _, t := range p.automaton.States[q] {
		if p.decided[t.To] && t.Reads(letter) {
			return true
		}
	}
	return false
}

// read appends a copy of e for each thing that the automaton can do during its move.
func (p *product) read(e edge, letter ltl.Letter, observed bool, edges []edge) []edge {
	all := p.automaton.All
	switch {
	case e.q == frozen && observed:
	case e.q == frozen:
		edges = append(edges, e)
	case p.counts && !observed:
		if p.acceptsForEver(e.q, letter) {
			edges = append(edges, edge{e.state, frozen, e.move, e.debts})
		}
		edges = append(edges, edge{e.state, e.q, e.move, e.debts | debts(all)})
	default:
		for _, t := range p.automaton.States[e.q] {
			if t.Reads(letter) {
				edges = append(edges, edge{e.state, int32(t.To), e.move, e.debts | debts(all&^t.Marks)})
			}
		}
	}
	return edges
}

// count notes some new nodes and their edges, and reports progress now and then.
func (p *product) count(nodes, edges, depth int) {
	p.stats.Transitions += int64(edges)
	p.stats.States += int64(nodes)
	if nowAndThen := p.stats.States%1024 < int64(nodes); nowAndThen && time.Since(p.reported) > 200*time.Millisecond {
		p.reported = time.Now()
		p.budget.Report(limit.Progress{
			Engine: "liveness", States: p.stats.States, Transitions: p.stats.Transitions, Depth: depth,
		})
	}
}

// record adds a path to a script, and returns where it ends.
func (p *product) record(to *script.Script, from node, path []edge) node {
	for _, e := range path {
		p.cursor.GoTo(from.state)
		if p.moves = p.cursor.Moves(p.moves[:0]); int(e.move) < len(p.moves) {
			p.cursor.Record(to, p.moves[e.move])
		}
		from = e.to()
	}
	return from
}

// troubleScript returns the script of a path from the first node to one with trouble.
func (p *product) troubleScript(path []edge) *script.Script {
	run := p.model.NewScript()
	_, kind := p.expand(p.record(run, p.initial(), path), nil)
	run.Ending, run.Loop = script.Loops, len(run.Events)
	if kind == badPrefix {
		run.Loop = -1
	}
	for _, m := range p.moves {
		if kind == faults && m.Ending == step.Faults {
			p.cursor.Record(run, m)
			break
		}
	}
	return run
}
