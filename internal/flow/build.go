package flow

import (
	"slices"
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/scc"
	"github.com/tenet/tenet/internal/contract/script"
)

const (
	maxRounds   = 12 // of optimising one function
	maxVersions = 64 // of one thread function, each for its own constant arguments

	// A function that is little but one large callee is left rough, and optimised only as part of its callers or
	// if calls of it remain. A library wraps a thread's body in a dozen such, and each would go over all of it again.
	wrapperRatio = 4
	smallWrapped = 300
)

type builder struct {
	*analysis
	program  *Program
	objects  map[*core.Var]*Object
	funcs    map[*core.Func]*Func
	finished map[*Func]bool
	rough    map[*Func]bool
	threads  map[*Func][]version
	ordered  map[script.Mark]bool // marks that tell an evaluation order
	inlined  int                  // nodes copied so far
	copied   map[*Func]int        // of those, by the function that they are from
	err      error
}

// version is a thread's function for the arguments that are not nil in known.
type version struct {
	known []Expr
	fn    *Func
}

// Build compiles a valid program. It fails on an annotation that it cannot translate, or when the budget runs out.
func Build(p *core.Program, options Options) (*Program, error) {
	b := &builder{
		analysis: analyse(p, &options),
		program:  &Program{Core: p, Faults: options.Faults},
		objects:  map[*core.Var]*Object{},
		funcs:    map[*core.Func]*Func{},
		finished: map[*Func]bool{},
		rough:    map[*Func]bool{},
		copied:   map[*Func]int{},
		threads:  map[*Func][]version{},
		ordered:  map[script.Mark]bool{},
	}
	for i, v := range p.Globals {
		b.objects[v] = &Object{ID: i, Var: v}
		b.program.Objects = append(b.program.Objects, b.objects[v])
	}
	b.program.reached = map[*core.Assert]*atomic.Bool{}
	for _, a := range options.Watch {
		b.program.reached[a] = &atomic.Bool{}
	}
	roots := b.roots()
	b.collect(roots)
	if b.stopped() {
		return nil, b.err
	}
	if options.GlobalVars && !options.Modular && b.program.Main != nil {
		b.dropFirstFills()
	}
	usage := b.classifyObjects()
	if options.GlobalVars {
		b.promoteGlobals(usage)
		if !options.Modular && b.program.Main != nil {
			b.foldInitialisers()
			b.foldConstantGlobals()
			numberThreads(b.program)
		}
		for _, f := range b.program.Funcs {
			b.optimise(f)
		}
		b.collect(roots)
	}
	if options.FewStates && options.Silent && !options.Faults[core.FaultLeak] {
		for changed := true; changed && !b.stopped(); {
			changed = b.blankUnread()
		}
		b.collect(roots)
	}
	if options.Needless != nil {
		b.dropNeedless()
		b.collect(roots)
	}
	b.dropIdleMarks()
	if b.stopped() {
		return nil, b.err
	}
	return b.program, nil
}

func (b *builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *builder) stopped() bool {
	if budget := b.options.Budget; budget != nil && budget.Spent() {
		b.fail(budget.Err())
	}
	return b.err != nil
}

func (b *builder) roots() []*Func {
	var roots []*Func
	if b.program.Core.Main != nil {
		b.program.Main = b.lowerMain()
		roots = append(roots, b.program.Main)
	}
	for _, f := range b.options.Probes {
		b.program.Probes = append(b.program.Probes, b.function(f))
	}
	for _, f := range b.program.Core.Funcs {
		if b.options.Modular && !f.Library {
			roots = append(roots, b.function(f))
		}
	}
	return append(roots, b.program.Probes...)
}

// function returns the Func for f, which has no graph until it is compiled.
func (b *builder) function(f *core.Func) *Func {
	if b.funcs[f] == nil {
		fn := &Func{Name: f.Name, Core: f}
		if f.Result != core.Void {
			fn.Results = []*core.Type{f.Result}
		}
		if mayGiveNothing(f) {
			fn.Results = append(fn.Results, core.Bool)
		}
		b.funcs[f] = fn
	}
	return b.funcs[f]
}

// collect compiles what the roots can reach, and makes that the program's Funcs.
func (b *builder) collect(roots []*Func) {
	var funcs []*Func
	seen := map[*Func]bool{}
	add := func(f *Func) {
		if !seen[f] {
			seen[f], f.ID, funcs = true, len(funcs), append(funcs, f)
		}
	}
	for _, f := range roots {
		add(f)
	}
	for i := 0; i < len(funcs) && !b.stopped(); i++ {
		if b.compile(funcs[i]); b.rough[funcs[i]] {
			b.optimise(funcs[i])
		}
		for e := range funcs[i].Edges() {
			switch op := e.Op.(type) {
			case *Call:
				add(op.Func)
			case *Spawn:
				if op.Func.Core != nil {
					b.specialise(e, op)
				}
				b.program.Threaded = true
				add(op.Func)
			}
		}
	}
	scc.Each(funcs, calls, func(members []*Func, cyclic bool) {
		for _, f := range members {
			f.Recursive = cyclic
		}
	})
	b.program.Funcs = funcs
}

func calls(f *Func) []*Func {
	var callees []*Func
	for e := range f.Edges() {
		if call, ok := e.Op.(*Call); ok {
			callees = append(callees, call.Func)
		}
	}
	return callees
}

// compile lowers root and its callees, and finishes each after those that it calls.
func (b *builder) compile(root *Func) {
	unfinishedCallees := func(f *Func) []*Func {
		if b.finished[f] || b.stopped() {
			return nil
		}
		if f.Nodes == nil {
			b.lower(f)
		}
		return calls(f)
	}
	scc.Each([]*Func{root}, unfinishedCallees, func(members []*Func, cyclic bool) {
		if b.finished[members[0]] || b.stopped() {
			return
		}
		for _, f := range members {
			b.finished[f], f.Recursive = true, cyclic
		}
		for _, f := range members {
			own := len(f.Nodes)
			if b.inlineCalls(f) > wrapperRatio*own+smallWrapped {
				tidy(f)
				b.rough[f] = true
			} else {
				b.optimise(f)
			}
		}
	})
}

// specialise points a Spawn at a thread's function that has the constant
// arguments built in. That is what resolves the function pointer of a library's thread.
func (b *builder) specialise(e *Edge, spawn *Spawn) {
	callee, known := spawn.Func, make([]Expr, len(spawn.Args))
	var rest []Expr
	for i, arg := range spawn.Args {
		if len(b.threads[callee]) < maxVersions && isUniversal(arg) {
			known[i] = arg
		} else {
			rest = append(rest, arg)
		}
	}
	i := slices.IndexFunc(b.threads[callee], func(v version) bool { return slices.EqualFunc(v.known, known, same) })
	if i < 0 {
		i = len(b.threads[callee])
		b.threads[callee] = append(b.threads[callee], version{known, b.lowerThread(e, callee.Core, known)})
	}
	spawn.Func, spawn.Args = b.threads[callee][i].fn, rest
}

// isUniversal reports whether x is a constant that means the same in every thread.
func isUniversal(x Expr) bool {
	switch base, _ := split(x); base := base.(type) {
	case *Const, *FuncAddr:
		return true
	case *Addr:
		return base.Object.Var.Storage == core.Global
	}
	return false
}

func (b *builder) optimise(f *Func) {
	delete(b.rough, f)
	tidy(f)
	for round, changed := 0, true; changed && round < maxRounds && !b.stopped(); round++ {
		changed = false
		for _, pass := range []func(*Func) bool{b.propagate, b.removeUseless, b.removeDead, threadJumps, b.promote} {
			if pass(f) {
				changed = true
				tidy(f)
			}
		}
	}
	compactVars(f)
}

func (b *builder) dropNeedless() {
	for _, f := range b.program.Funcs {
		needless := b.options.Needless(b.program, f)
		for _, e := range needless {
			erase(e)
		}
		if len(needless) > 0 {
			b.optimise(f)
		}
	}
}

// dropIdleMarks shortens scripts: it removes the marks of accesses that became
// plain assignments everywhere and tell no order.
func (b *builder) dropIdleMarks() {
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			b.ordered[e.Mark] = true
		}
	}
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			e.Before = slices.DeleteFunc(
				e.Before,
				func(m script.Mark) bool { return m.Action != script.Perform && !b.ordered[m] },
			)
		}
		tidy(f)
	}
}
