// Package deduce proves that a program meets its spec.Spec, one function at a time.
//
// Each function with a contract is executed symbolically once, from any state that meets its precondition
// (root.go, walk.go). States merge where paths meet, so the conditions are linear in its size. A loop is cut at
// its invariant (loop.go) and a call is replaced by its contract (call.go); both forget only what may be written
// (frame.go). That leaves goals, each a formula that must follow from what is known at one point. Lemmas add
// goals of their own (theory.go), and package fol looks for the proofs (decide.go).
//
// Memory is a map from pointers to values for each scalar type (memory.go), and alias.go says which types
// may share bytes. The logic's functions take the maps that they read as arguments, so a label is a set of maps.
//
// Where the walk has to forget more than the user's annotations say, as at a loop with no invariant, the state
// carries a doubt. A goal that fails only under a doubt is unknown, not violated. Such loops are then unrolled, to
// find a real failure, and given inferred invariants, to find a proof (infer.go).
//
// A failed goal says that the annotations do not carry the proof. To tell wrong code from a weak annotation,
// a last walk follows only real runs, and one that fails is replayed (explain.go, replay.go).
package deduce

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// Replayer takes a run of a program on the reference machine.
type Replayer func(*core.Program, *script.Script) (result.Outcome, error)

// prover holds what the proofs of one program share.
type prover struct {
	*survey
	memories
	task   engine.Task
	c      *fol.Context
	solver *fol.Prover
	replay Replayer

	slots     map[slotKey]*slot
	slotCount int
	doubt     *slot // 0, or one more than the index of a reason in doubts
	doubts    []string
	unsure    map[*fol.Term]bool // say whether a loop has set a variable

	entered map[*core.Func]bool // whose body has been walked as part of a caller

	functions map[*spec.Func]*function
	axioms    []*fol.Term
	lemmas    []*theorem

	notes      []string
	restsOn    []string // each a clause that can follow "but"
	invariants []result.Invariant
	partial    string // why termination is not proved
	lenient    bool   // some memory has been taken to be initialised
}

func newProver(task engine.Task, annotations *spec.Spec) *prover {
	p := &prover{
		survey: newSurvey(task.Program, annotations), task: task, c: fol.NewContext(),
		entered: map[*core.Func]bool{},
		slots:   map[slotKey]*slot{}, unsure: map[*fol.Term]bool{}, functions: map[*spec.Func]*function{},
	}
	p.doubt = p.newSlot("doubt", fol.Int, holdsOther)
	p.declareMemories()
	for _, note := range annotations.Notes {
		p.assuming(note.Text, note.Pos, "%s", note.Text)
	}
	return p
}

func (p *prover) note(pos core.Pos, format string, args ...any) {
	if text := pos.Where() + ": " + fmt.Sprintf(format, args...); !slices.Contains(p.notes, text) {
		p.notes = append(p.notes, text)
	}
}

// assuming notes something that the proof takes for granted. The verdict repeats it in brief.
func (p *prover) assuming(brief string, pos core.Pos, format string, args ...any) {
	if p.note(pos, format, args...); !slices.Contains(p.restsOn, brief) {
		p.restsOn = append(p.restsOn, brief)
	}
}

// outOfBudget says why the work must stop, or is empty.
func (p *prover) outOfBudget() string {
	if !p.task.Budget.Spent() {
		return ""
	}
	return p.task.Budget.Err().Error() + "; try a longer --timeout"
}

// Prove decides every obligation of a program. Of the result's Header it fills in only the Notes.
// If the task names no solver, it uses all that are installed.
func Prove(task engine.Task, annotations *spec.Spec, replay Replayer) *result.Check {
	r := &result.Check{Verdict: result.Unknown, Engine: "hoare", Trace: []result.Step{}}
	p := newProver(task, annotations)
	var err error
	if p.solver, err = fol.NewProver(p.c, task.Solver, task.Workers, task.Budget); err != nil {
		r.Reason = err.Error()
		return r
	}
	defer p.solver.Close()
	p.replay = replay
	proofs := []*proof{newProof(nil, p.declareTheory())}
	for _, w := range p.walkRoots() {
		proofs = append(proofs, newProof(w, w.goals))
	}
	p.decide(proofs)
	p.explain(proofs)
	p.warn(proofs)
	p.conclude(r, proofs)
	return r
}

func (p *prover) conclude(r *result.Check, proofs []*proof) {
	var failed *obligation
	for _, proof := range proofs {
		for _, o := range proof.listed() {
			if r.Obligations = append(r.Obligations, o.Obligation); failed == nil && o.Verdict == result.Violated {
				failed = o
			}
		}
	}
	open := slices.IndexFunc(r.Obligations, func(o result.Obligation) bool { return o.Verdict == result.Unknown })
	switch {
	case failed != nil:
		r.Verdict, r.Trace = result.Violated, append(r.Trace, failed.trace...)
		r.Violation = &result.Violation{
			Kind: failed.Kind, Location: failed.Location, Message: failed.Reason, Values: failed.Values,
		}
	case open >= 0:
		o := r.Obligations[open]
		r.Reason = fmt.Sprintf("%s:%d: %s", o.File, o.Line, o.Reason)
	case slices.ContainsFunc(proofs, func(proof *proof) bool { return proof.walk != nil && proof.walk.cutShort }):
		r.Reason = p.outOfBudget()
	case p.task.Faults[core.FaultLeak]:
		r.Reason = "prove does not look for leaks; use check"
	case p.partial != "":
		r.Verdict, r.Correctness = result.Verified, "partial"
		p.notes = append(p.notes, p.partial+", so this is partial correctness")
	default:
		r.Verdict, r.Correctness = result.Verified, "total"
	}
	if len(p.spec.Contracts) == 0 && len(p.spec.Lemmas) == 0 {
		p.notes = append(p.notes,
			"the program has no contract, so the obligations are only its assertions, invariants and faults")
	}
	for fault := range p.task.Faults {
		concurrent := slices.Contains([]core.Fault{core.FaultRace, core.FaultLTL, core.FaultHang}, fault)
		if !concurrent && (fault != core.FaultUninit || !p.lenient) {
			r.Properties = append(r.Properties, string(fault))
		}
	}
	slices.Sort(r.Properties)
	if r.Verdict == result.Verified {
		r.RestsOn = p.restsOn
	}
	r.Notes, r.Invariants = p.notes, p.invariants
}

// warn looks for assumptions from which anything follows.
func (p *prover) warn(proofs []*proof) {
	if len(p.axioms) > 0 {
		task := p.solver.Decide(fol.Quick, &fol.Query{Goal: p.c.False, Hypotheses: p.axioms, ProofOnly: true})[0]
		if task.Status == fol.Proved {
			first := slices.IndexFunc(p.spec.Lemmas, func(l *spec.Lemma) bool { return l.Axiom })
			p.assuming("the axioms contradict one another", p.spec.Lemmas[first].Pos,
				"warning: the axioms contradict one another, so the proof says nothing")
			return
		}
	}
	var queries []*fol.Query
	var functions []*core.Func
	for _, proof := range proofs {
		if w := proof.walk; w != nil && w.precondition != nil {
			queries = append(queries, p.query(&goal{cond: p.c.False, state: w.precondition}, nil))
			functions = append(functions, w.root.fn)
		}
	}
	for i, task := range p.solver.Decide(fol.Glance, queries...) {
		if f := functions[i]; task.Status == fol.Proved {
			p.assuming("no call can meet the precondition of "+f.Name, f.Pos,
				"warning: the precondition of %s is contradictory, so its proof says nothing", f.Name)
		}
	}
}

// Script returns a program's obligations in SMT-LIB, one query each. It needs no solver, so it infers
// no invariant, tries no induction, and takes the recursions of the logic to end.
func Script(task engine.Task, annotations *spec.Spec) (string, error) {
	p := newProver(task, annotations)
	var b strings.Builder
	comment := func(format string, args ...any) {
		b.WriteString("; " + strings.Join(strings.Fields(fmt.Sprintf(format, args...)), " ") + "\n")
	}
	comment("Each query asks for a state that breaks an obligation. The program is proved if all are unsat.")
	b.WriteString("(set-logic ALL)\n")
	goals := p.declareTheory()
	for _, w := range p.walkRoots() {
		goals = append(goals, w.goals...)
	}
	for _, g := range goals {
		if g.soft || task.Budget.Spent() {
			continue
		}
		b.WriteString("\n")
		comment("%s: %s: %s", g.pos.Where(), cmp.Or(g.kind, "supported"), g.text)
		fmt.Fprintf(&b, "(push 1)\n%s(check-sat)\n(pop 1)\n", p.c.Script(p.query(g, nil)))
	}
	return b.String(), task.Budget.Err()
}

func location(pos core.Pos) result.Location {
	return result.Location{File: pos.File, Line: pos.Line, Column: pos.Column}
}
