package encode

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// cast finds the roles and their places. Threads are renamed only if their numbers cannot matter.
func (t *interleaver) cast(options Options) error {
	program, many := t.enc.Program, map[*flow.Func]*role{}
	t.roles, t.singles = []*role{{f: program.Main, id: 1}}, 1
	t.numbering = numberingOf(program)
	cyclic, renamable := flow.Cyclic(program.Main), t.numbering == numbering{}
	for _, f := range program.Funcs {
		for edge := range f.Edges() {
			op, ok := edge.Op.(*flow.Spawn)
			switch {
			case !ok:
			case f == program.Main && !cyclic[edge.From.ID] && t.singles <= mostSingles && (renamable || op.Thread != 0):
				t.singles++
				t.started[edge] = &role{
					f:    op.Func,
					id:   t.singles,
					done: t.Context.Fresh(op.Func.Name+".ended", smt.Bool),
				}
				t.roles, t.context = append(t.roles, t.started[edge]), append(t.context, t.started[edge].done)
			case many[op.Func] == nil:
				many[op.Func] = &role{f: op.Func, named: program.Faults[core.FaultMisuse]}
				t.roles = append(t.roles, many[op.Func])
				fallthrough
			default:
				t.started[edge] = many[op.Func]
			}
		}
	}
	changing := t.enc.Changing()
	if options.Fuse {
		t.fused = seeminglyGuarded(t.enc, changing)
		maps.DeleteFunc(t.fused, func(v *flow.Var, _ bool) bool { return slices.Contains(options.Racy, v.Name) })
	}
	for _, r := range t.roles {
		var err error
		if r.outline, err = outlineOf(t.enc, r.f, changing, t.fused); err != nil {
			return err
		}
		t.addPlaces(r)
	}
	return nil
}

// finished tells whether a thread has ended.
// Of one that is not told apart it may say either, while any such is running.
func (t *interleaver) finished(s *symbolic.State, thread *smt.Term) *smt.Term {
	c := t.Context
	none := []*smt.Term{c.Lt(c.Int64(t.singles), thread), c.Not(c.Eq(thread, s.Get(t.enc.Self)))}
	for _, at := range t.places {
		if at.role.id == 0 {
			none = append(none, c.Eq(s.Get(at.count), c.Int64(0)))
		}
	}
	ended := c.Fresh("ended", smt.Bool)
	if !t.numbering.forges && slices.ContainsFunc(t.roles, func(r *role) bool { return r.id == 0 }) {
		ended = c.Or(ended, c.And(none...))
	}
	for _, r := range t.roles {
		if r.done != nil {
			ended = c.Ite(c.Eq(thread, c.Int64(r.id)), s.Get(r.done), ended)
		}
	}
	return ended
}

// numbering says what a program does with a core.Thread besides comparing it for equality.
type numbering struct {
	reads  bool // it takes one's number, or orders them
	forges bool // it makes one of a number
}

func numberingOf(p *flow.Program) (n numbering) {
	known := int64(1) // the numbers up to this stand for Spawns
	for edge := range p.Main.Edges() {
		if op, ok := edge.Op.(*flow.Spawn); ok {
			known = max(known, op.Thread)
		}
	}
	var scan func(flow.Expr)
	scan = func(x flow.Expr) {
		switch x := x.(type) {
		case *flow.Convert:
			from, to := flow.TypeOf(x.X) == core.Thread, x.Type == core.Thread
			n.reads, n.forges = n.reads || from && !to && x.Type != core.Bool, n.forges || to && !from
		case *flow.Binary:
			n.reads = n.reads || flow.TypeOf(x.X) == core.Thread && x.Op != core.Eq && x.Op != core.Ne
		case *flow.Const:
			n.forges = n.forges || x.Type == core.Thread && x.Value.BigInt().Int64() > known
		}
		flow.Parts(x, scan)
	}
	for _, f := range p.Funcs {
		for edge := range f.Edges() {
			flow.Operands(edge.Op, scan)
		}
	}
	return n
}
