package encode

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// mostSummaries bounds the calls in one clause.
// Paths with different calls cannot merge, so without it there would be exponentially many.
const mostSummaries = 2

// sequencer states a program that has one thread.
type sequencer struct {
	*Problem
	cut        func(*flow.Node) bool
	places     map[*flow.Node]*clause.Pred
	procedures map[*flow.Func]*procedure
	written    []*smt.Term // the shared slots that some call may change
	todo       []func()
}

// procedure is a function that is called.
type procedure struct {
	entry, summary *clause.Pred
	inputs, olds   []*smt.Term // the slots that it may change, and the variables that keep their values on entry
	results        []symbolic.Value
	outputs        []*smt.Term // the variables of results
}

// mostStatements is the most that a program may have and still be cut before each.
// Past it, large blocks are much faster.
const mostStatements = 48

// startsStatement reports whether a node begins another line of the source, with no temporary left over from the last.
func (q *sequencer) startsStatement(n *flow.Node) bool {
	if len(n.Out) == 0 || n.Out[0].Pos.Line == 0 {
		return false
	}
	onOtherLine := func(edge *flow.Edge) bool { return edge.Pos.Line != n.Out[0].Pos.Line }
	isTemporary := func(slot *smt.Term) bool {
		v := q.enc.Owner(slot)
		return v.Tracks == "" && (v.Source == nil || v.Source.Hidden)
	}
	return slices.ContainsFunc(n.In, onOtherLine) && !slices.ContainsFunc(q.enc.Locals(n, 0), isTemporary)
}

func (p *Problem) sequence(byStatement bool) {
	q := &sequencer{Problem: p, places: map[*flow.Node]*clause.Pred{}, procedures: map[*flow.Func]*procedure{}}
	program, changed := p.enc.Program, map[*smt.Term]bool{}
	statements := 0
	for _, f := range program.Funcs {
		for _, n := range f.Nodes {
			if byStatement && q.startsStatement(n) {
				statements++
			}
		}
		for edge := range f.Edges() {
			for _, slot := range p.enc.Writes(edge.Op) {
				changed[slot] = changed[slot] || f != program.Main
			}
		}
	}
	if p.ByStatement = byStatement && statements <= mostStatements; p.ByStatement {
		q.cut = q.startsStatement
	}
	q.written = slices.DeleteFunc(slices.Clone(p.enc.Shared()), func(slot *smt.Term) bool { return !changed[slot] })
	q.arrive(nil, p.enc.Initial(), program.Main.Nodes[0])
	for ; len(q.todo) > 0 && !p.budget.Spent(); q.todo = q.todo[1:] {
		q.todo[0]()
	}
	if len(q.procedures) == 0 { // a summary's parameters matter to its callers, which slicing cannot see
		p.Slice(func(*smt.Term) bool { return false })
	}
}

// arrive goes on from a node, through its predicate if it needs one.
func (q *sequencer) arrive(body []clause.App, s *symbolic.State, n *flow.Node) {
	switch {
	case len(n.Out) == 0:
	case n.LoopHead || q.cut != nil && q.cut(n):
		q.derive(body, s, q.place(n))
	default:
		q.leave(body, s, n)
	}
}

func (q *sequencer) place(n *flow.Node) *clause.Pred {
	if q.places[n] == nil {
		pred := q.at(clause.Point, n)
		if pred.Params = q.enc.Live(n); n.LoopHead {
			pred.Kind = clause.Loop
		}
		if called := q.procedures[pred.Func]; called != nil {
			pred.Params = slices.Concat(called.olds, pred.Params)
		}
		q.places[n] = q.Declare(pred)
		q.todo = append(q.todo, func() {
			s := q.enc.Any()
			for _, fact := range q.enc.Made(n) {
				s.Assume(fact)
				q.Given[fact] = true
			}
			q.leave([]clause.App{q.places[n].Self()}, s, n)
		})
	}
	return q.places[n]
}

// leave adds the clauses for all that can happen between a node and the next predicates.
func (q *sequencer) leave(body []clause.App, s *symbolic.State, n *flow.Node) {
	if symbolic.Interacts(n) {
		q.interact(body, s, n.Out[0])
		return
	}
	block := q.enc.Block(s, n, q.cut)
	q.forbid(body, block.Stops)
	for _, exit := range block.Exits {
		q.arrive(body, exit.State, exit.Node)
	}
}

func (q *sequencer) interact(body []clause.App, s *symbolic.State, edge *flow.Edge) {
	if _, isCall := edge.Op.(*flow.Call); isCall && len(body) > mostSummaries {
		q.derive(body, s, q.place(edge.From))
		return
	}
	if call, ok := edge.Op.(*flow.Call); (ok && call.Func.Recursive) ||
		edge.From.LoopHead { // it may be on an endless run
		leaks, _ := q.enc.Leaks(s, edge.From)
		q.forbid(body, leaks)
	}
	if q.forbid(body, q.enc.Step(s, edge)); s.Dead() {
		return
	}
	switch op := edge.Op.(type) {
	case *flow.Call:
		q.arrive(q.call(body, s, op), s, edge.To)
	case *flow.Return:
		called := q.procedures[q.enc.Func(edge.From)]
		for i, value := range q.enc.Values(s, op.Values) {
			if s.Set(called.results[i].Term, value.Term); value.Object != nil {
				s.Set(called.results[i].Object, value.Object)
			}
		}
		q.derive(body, s, called.summary)
	case *flow.Finished: // no thread but this one was ever started
		q.enc.Assign(s, op.Dst, symbolic.Value{Term: q.Context.False})
		q.arrive(body, s, edge.To)
	}
}

// call derives the callee's entry, changes s to the state after the call, and returns
// body with the summary that ties the two.
func (q *sequencer) call(body []clause.App, s *symbolic.State, op *flow.Call) []clause.App {
	called, inside := q.procedure(op.Func), s.Clone()
	q.enc.Pass(inside, op.Func.Params, q.enc.Values(s, op.Args))
	q.derive(body, inside, called.entry)
	called.remember(inside)
	q.enc.Havoc(inside, slices.Concat(q.written, called.outputs)...)
	for _, slot := range q.written {
		s.Set(slot, inside.Get(slot))
	}
	for i, dst := range op.Dsts {
		value := symbolic.Value{Term: inside.Get(called.results[i].Term)}
		if object := called.results[i].Object; object != nil {
			value.Object = inside.Get(object)
		}
		q.enc.Assign(s, dst, value)
	}
	return append(slices.Clip(body), apply(called.summary, inside))
}

func (p *procedure) remember(s *symbolic.State) {
	for i, slot := range p.inputs {
		s.Set(p.olds[i], s.Get(slot))
	}
}

func (q *sequencer) procedure(f *flow.Func) *procedure {
	if q.procedures[f] != nil {
		return q.procedures[f]
	}
	called := &procedure{}
	q.procedures[f] = called
	var params []*smt.Term
	for _, v := range f.Params {
		params = append(params, q.enc.Slots(v)...)
	}
	called.inputs = slices.Concat(params, q.written)
	for _, slot := range called.inputs {
		old := q.Context.Like(slot)
		called.olds, q.names[old] = append(called.olds, old), `\old(`+q.Format(slot)+")"
	}
	for i, t := range f.Results {
		q.addResult(called, t, []string{`\result`, `\returned`}[i])
	}
	entry, summary := q.at(clause.Entry, f.Nodes[0]), q.at(clause.Summary, f.Nodes[0])
	entry.Params = slices.Concat(params, q.enc.Shared())
	summary.Params = slices.Concat(called.olds, called.outputs, q.enc.Shared())
	if f.Core != nil {
		entry.Pos, summary.Pos = f.Core.Pos, f.Core.Pos
	}
	called.entry, called.summary = q.Declare(entry), q.Declare(summary)
	arguments := slices.Clone(entry.Params)
	for i, slot := range called.inputs {
		arguments[slices.Index(entry.Params, slot)] = called.olds[i]
	}
	outputs := slices.Concat(called.outputs, q.written)
	called.summary.Call = &clause.Call{Entry: called.entry, Arguments: arguments, Outputs: outputs}
	q.todo = append(q.todo, func() {
		s := q.enc.Any()
		called.remember(s)
		q.arrive([]clause.App{called.entry.Self()}, s, f.Nodes[0])
	})
	return called
}

func (q *sequencer) addResult(called *procedure, t *core.Type, name string) {
	output := func(t *core.Type, name string) *smt.Term {
		v := q.enc.Arbitrary(&flow.Var{Name: "result", Type: t}).Term
		called.outputs, q.names[v] = append(called.outputs, v), name
		return v
	}
	if t.Kind == core.KindPointer {
		offset, object := output(core.Integer, "offset("+name+")"), output(core.Integer, "object("+name+")")
		called.results = append(called.results, symbolic.Value{Term: offset, Object: object})
	} else {
		called.results = append(called.results, symbolic.Value{Term: output(t, name)})
	}
}
