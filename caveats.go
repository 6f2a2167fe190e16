package tenet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/portfolio"
)

// This file says what a verdict rests on. Each clause is worded to follow "but".

// watched returns the assertions of which the user should hear if no run reaches them: those of the main file,
// and a policy's marks on its rules. One that can only fail is meant not to be reached.
func (p *Program) watched(program *core.Program, faults core.Faults) []*core.Assert {
	var assertions []*core.Assert
	eachNode(program, func(a *core.Assert) {
		constant, isConstant := a.Cond.(*core.Const)
		onlyFails := isConstant && constant.Value.IsZero()
		ownAssertion := a.Fault == core.FaultAssert && p.main != nil && a.File == p.main.Name
		if faults[a.Fault] && !onlyFails && (ownAssertion || a.Fault == core.FaultPolicy) {
			assertions = append(assertions, a)
		}
	})
	return assertions
}

// proofRestsOn returns the caveats of a verdict of verified.
func (p *Program) proofRestsOn(task engine.Task, options CheckOptions, method string, proof engine.Answer) []string {
	var bodiless []*core.Func
	for _, f := range task.Program.Funcs {
		if f.Bodiless {
			bodiless = append(bodiless, f)
		}
	}
	clauses := guessedBodies(bodiless)
	for _, caveat := range task.Program.Caveats {
		clauses = append(clauses, caveat.Text)
	}
	if options.SequentiallyConsistent && len(task.Program.WeakOrders) > 0 {
		clauses = append(clauses, "every memory order is taken as seq_cst")
	}
	clauses = append(clauses, cutShort(task, method, proof)...)
	return append(clauses, unreached(task.Watch, portfolio.Unreached(task, proof, options.portfolio(nil)))...)
}

func guessedBodies(funcs []*core.Func) []string {
	var names []string
	for _, f := range funcs {
		names = append(names, "'"+f.Name+"'")
	}
	switch slices.Sort(names); len(names) {
	case 0:
		return nil
	case 1:
		return []string{names[0] + " has no body, and is taken to return any value and change nothing"}
	}
	return []string{listed(names) + " have no body, and are taken to return any value and change nothing"}
}

// endsRuns are the kinds of fault that end a run where they are not selected.
var endsRuns = []core.Fault{
	core.FaultAssert,
	core.FaultMemory,
	core.FaultDivZero,
	core.FaultUnsequenced,
	core.FaultMisuse,
}

func cutShort(task engine.Task, method string, proof engine.Answer) []string {
	if kinds := faultNames(proof.CutShortBy()); len(kinds) > 0 {
		return []string{"some runs are cut short by a fault that is not selected (" + listed(kinds) + ")"}
	}
	unselected := slices.ContainsFunc(endsRuns, func(kind core.Fault) bool { return !task.Faults[kind] })
	if unselected && slices.Contains(portfolio.Symbolic, method) { // these do not see such runs end
		return []string{"a fault that is not selected would cut a run short"}
	}
	return nil
}

// unreached words the assertions that no run reaches. A template's may be reached in another instance.
func unreached(watched, idle []*core.Assert) []string {
	reached := map[core.Pos]bool{}
	for _, a := range watched {
		reached[a.Pos] = reached[a.Pos] || !slices.Contains(idle, a)
	}
	var clauses, lines []string
	var numbers []int
	for _, a := range idle {
		switch {
		case reached[a.Pos]:
		case a.Fault != core.FaultPolicy:
			numbers = append(numbers, a.Line)
		case !slices.Contains(clauses, a.Message):
			clauses = append(clauses, a.Message)
		}
	}
	slices.Sort(numbers)
	for _, n := range slices.Compact(numbers) {
		lines = append(lines, strconv.Itoa(n))
	}
	if len(lines) == 1 {
		clauses = append(clauses, "no run reaches the assertion at line "+lines[0])
	} else if len(lines) > 1 {
		clauses = append(clauses, "no run reaches the assertions at lines "+listed(lines))
	}
	return clauses
}

// listed joins a few items as a sentence does.
func listed(items []string) string {
	const most = 5
	if len(items) > most {
		items = append(slices.Clone(items[:most-1]), fmt.Sprint(len(items)-most+1, " more"))
	}
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
