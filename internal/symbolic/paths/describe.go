package paths

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Path is one feasible path, and a run along it that is still to be replayed.
type Path struct {
	Condition string
	Input     string
	Values    []result.Change // of the inputs that no text gives, in the run
	State     []result.Change
	Script    *script.Script
}

// finish records the path of state, whose model the solver holds. stop is nil unless it ends in a fault.
func (s *searcher) finish(state *symbolic.State, stop *symbolic.Stop, last *write) {
	if modest := s.enc.Modest(); !modest.IsTrue() && s.solver.Check(modest) != smt.Sat {
		s.solver.Check()
	}
	model := s.solver.Model()
	run := s.enc.Run(state, model)
	var writes []*write
	for ; last != nil; last = last.before {
		writes = append(writes, last)
	}
	slices.Reverse(writes)
	names := nameInputs(run, writes)
	p := Path{
		Input: inputText(run), Values: drawnValues(run, names), Script: &script.Script{Events: symbolic.Events(run)},
		State: append(s.finalState(state, run, names), s.finalCells(state, writes, names)...),
	}
	if stop != nil {
		p.Script = s.enc.Script(*stop, model)
	}
	if s.task.Input != nil {
		p.Input = *s.task.Input
	}
	if err := model.Err(); err != nil {
		s.leaveOut("a path is left out, because %v", err)
		return
	}
	p.Condition = s.enc.FormatWith(s.condition(state), names)
	s.Paths = append(s.Paths, p)
	s.task.Budget.Report(limit.Progress{Engine: "paths", Detail: fmt.Sprintf("%d paths", len(s.Paths))})
}

// condition returns state's guard without what the rest of it implies, and without the choices, which are no inputs.
func (s *searcher) condition(state *symbolic.State) *smt.Term {
	const mostTrimmed = 24
	parts := slices.DeleteFunc(smt.Conjuncts(state.Guard()), func(t *smt.Term) bool {
		return !slices.ContainsFunc(
			smt.Vars(t),
			func(v *smt.Term) bool { return v.Sort != smt.Bool || v.Hint() != "choice" },
		)
	})
	if len(parts) < 2 || len(parts) > mostTrimmed {
		return s.c.And(parts...)
	}
	for range s.asserted {
		s.solver.Pop()
	}
	s.asserted = nil
	for i, part := range parts {
		if parts[i] = s.c.Not(part); s.solver.CheckOnly(parts...) == smt.Unsat {
			part = s.c.True
		}
		parts[i] = part
	}
	return s.c.And(parts...)
}

// nameInputs calls each arbitrary value after the variable or the cell that first gets it,
// with a prime for each earlier one of that name.
func nameInputs(run []symbolic.Taken, writes []*write) map[*smt.Term]string {
	names, counts, cells := map[*smt.Term]string{}, map[string]int{}, map[*smt.Term]string{}
	for _, w := range slices.Backward(writes) {
		cells[w.value] = w.cell.Name
	}
	for i, t := range run {
		if t.Term == nil || t.Term.Op != smt.OpVar || names[t.Term] != "" {
			continue
		}
		name := cmp.Or(receiver(run[i:]), cells[t.Term], "input")
		if counts[name]++; counts[name] > 3 {
			names[t.Term] = fmt.Sprintf("%s#%d", name, counts[name])
		} else {
			names[t.Term] = name + strings.Repeat("'", counts[name]-1)
		}
	}
	return names
}

// receiver returns the user's variable into which the value of run's first edge is copied at once, or "".
func receiver(run []symbolic.Taken) string {
	const lookAhead = 8
	var holder *flow.Var
	flow.Defs(run[0].Edge.Op, func(v *flow.Var) { holder = v })
	for _, t := range run[1:min(len(run), lookAhead)] {
		if set, ok := t.Edge.Op.(*flow.Set); ok && set.X == holder && holder.Source == nil {
			holder = set.Dst
		}
	}
	if holder.Source == nil {
		return ""
	}
	return holder.Name
}

// inputText returns the text from which a run's reads get their values.
func inputText(run []symbolic.Taken) string {
	var text []byte
	afterNumber := false
	for _, t := range run {
		read, ok := t.Edge.Op.(*flow.Input)
		switch n, _ := t.Value.Int64(); {
		case !ok:
		case read.Mode == core.InputNumber:
			if afterNumber {
				text = append(text, ' ')
			}
			text, afterNumber = append(text, t.Value.Text(read.Dst.Type)...), true
		case read.Mode == core.InputByte && n >= 0:
			text, afterNumber = append(text, byte(n)), false
		}
	}
	return string(text)
}

// finalState returns the globals, and the variables of main as they were last set, in terms of the inputs.
func (s *searcher) finalState(
	state *symbolic.State, run []symbolic.Taken, names map[*smt.Term]string,
) (changes []result.Change) {
	program := s.enc.Program
	vars := slices.Clone(program.Globals)
	for _, t := range run {
		flow.Defs(t.Edge.Op, func(v *flow.Var) {
			ofMain := t.Edge.In != nil && t.Edge.In.Name == program.Core.Main.Name
			inMain := state.Frame == 0 && s.enc.Func(t.Edge.From) == program.Main
			if ofMain && inMain && !slices.Contains(vars, v) {
				vars = append(vars, v)
			}
		})
	}
	for _, v := range vars {
		if v.Source != nil && !v.Source.Hidden && v.Type.Kind != core.KindPointer {
			value := s.enc.FormatWith(s.enc.Value(state, v).Term, names)
			changes = append(changes, result.Change{Name: v.Name, Value: value, Local: !v.Global})
		}
	}
	return changes
}

// finalCells returns the cells of arrays and structs that the path has set, in terms of the inputs.
func (s *searcher) finalCells(
	state *symbolic.State,
	writes []*write,
	names map[*smt.Term]string,
) (changes []result.Change) {
	const mostCells = 64 // past it, they would bury the rest
	seen := map[string]bool{}
	for _, w := range writes {
		if seen[w.cell.Name] {
			continue
		}
		if seen[w.cell.Name] = true; len(seen) > mostCells {
			return nil
		}
		value := s.enc.FormatWith(s.enc.Peek(state, w.cell), names)
		changes = append(
			changes,
			result.Change{Name: w.cell.Name, Value: value, Local: w.cell.Variable.Storage == core.Local},
		)
	}
	return changes
}

// drawnValues returns the arbitrary values of a run that are not read from its input.
func drawnValues(run []symbolic.Taken, names map[*smt.Term]string) (values []result.Change) {
	for _, t := range run {
		if havoc, ok := t.Edge.Op.(*flow.Havoc); ok && !havoc.Indeterminate && names[t.Term] != "" {
			values = append(values, result.Change{Name: names[t.Term], Value: t.Value.Text(havoc.Dst.Type)})
		}
	}
	return values
}
