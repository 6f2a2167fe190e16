package deduce

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
)

// survey is what can be seen of a program without following its paths.
type survey struct {
	*aliases
	program *core.Program
	spec    *spec.Spec

	addressed   map[*core.Var]bool // scalars whose address is taken
	stored      []*core.Type       // the scalar types that are read from memory or written to it
	frees       bool               // some code frees memory
	initialised bool               // some annotation says \initialized
	called      map[*core.Func]bool
	annotated   map[*core.Func]bool // in its body
	effects     map[*core.Func]*effects
}

// effects is what a call of a function may do, by its text and that of its callees.
type effects struct {
	globals    map[*core.Var]bool // that it writes, of those in slots
	types      []*core.Type       // that it writes to memory which outlives it
	everything bool
	reads      bool // a global, or memory
	allocates  bool
	frees      bool
	exits      bool
	stops      bool // it may end the run, as abort does
	reaches    map[*core.Func]bool
	endless    *core.Pos // a loop with no variant
}

func newSurvey(program *core.Program, annotations *spec.Spec) *survey {
	s := &survey{
		program: program, spec: annotations, addressed: map[*core.Var]bool{}, effects: map[*core.Func]*effects{},
		called: map[*core.Func]bool{}, annotated: map[*core.Func]bool{},
		aliases: &aliases{
			classes: map[any]*class{}, punned: map[[2]*core.Type]bool{},
			bytes: map[*core.Type]bool{}, seen: map[*core.Type]bool{},
		},
	}
	s.eachNode(s.note)
	maps.Copy(s.addressed, annotations.Extern) // the file that defines one may take its address
	for _, f := range program.Funcs {
		for _, param := range f.Params {
			if s.trusted(f) {
				s.classOf(param).strides = append(s.classOf(param).strides, 0) // it may move any pointer
			}
		}
	}
	annotations.Walk(s.noteTerm, func(_ *core.Func, set *spec.Locations) { s.inspect(set.Type) })
	s.eachNode(func(_ *core.Func, n core.Node) {
		if place := accessed(n); place != nil && (core.RootOf(place) == nil || s.inMemory(core.RootOf(place))) {
			s.store(core.TypeOf(place))
		}
	})
	annotations.Walk(func(_ *core.Func, t *spec.Term) {
		if t.Op == spec.Load || t.Op == spec.Variable && s.inMemory(t.Var) {
			s.store(t.Type)
		}
	}, func(*core.Func, *spec.Locations) {})
	for _, pair := range annotations.Puns {
		if s.pun(pair[0], pair[1]); pair[0] != core.Void && pair[1] != core.Void {
			both := s.classOf(&pair)
			both.use(pair[0])
			both.use(pair[1])
		}
	}
	s.finish()
	slices.SortFunc(s.stored, func(a, b *core.Type) int { return cmp.Compare(a.String(), b.String()) })
	return s
}

func (s *survey) eachNode(visit func(*core.Func, core.Node)) {
	for _, f := range s.program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			visit(f, n)
			return true
		})
	}
}

// accessed returns the scalar place that a node reads or writes, if any.
func accessed(n core.Node) core.Place {
	switch n := n.(type) {
	case *core.Load:
		return n.Place
	case *core.Assign:
		return n.Place
	case *core.Update:
		return n.Place
	case *core.Declare:
		return &core.Idn{Pos: n.Pos, Var: n.Var}
	}
	return nil
}

func (s *survey) store(t *core.Type) {
	if !slices.Contains(s.stored, t) {
		s.stored = append(s.stored, t)
	}
}

func (s *survey) note(f *core.Func, n core.Node) {
	s.visit(f, n)
	switch n := n.(type) {
	case *core.AddrOf:
		s.addressed[core.RootOf(n.Place)] = true
	case *core.Call:
		s.called[n.Func] = s.called[n.Func] || n.Func != f
	case *core.Spawn:
		s.called[n.Func] = true
	case *core.Free:
		s.frees = true
	case *core.Claim:
		s.annotated[f] = true
	case *core.Loop:
		s.annotated[f] = s.annotated[f] || s.spec.Loops[n] != nil
	}
}

func (s *survey) noteTerm(_ *core.Func, t *spec.Term) {
	switch t.Op {
	case spec.Address:
		s.addressed[t.Var] = true
		s.inspect(t.Var.Type)
	case spec.Freeable:
		s.frees = true
	case spec.Initialized:
		s.initialised = true
	}
}

// inMemory reports whether a pointer can reach v. The file is taken to be the whole program.
func (s *survey) inMemory(v *core.Var) bool { return s.addressed[v] || !v.Type.IsScalar() }

// trusted reports whether f's contract is assumed, because it has no body here.
func (s *survey) trusted(f *core.Func) bool { return f.Library && s.spec.Contracts[f] != nil }

// effectsOf returns those of f and of all that it calls.
func (s *survey) effectsOf(f *core.Func) *effects {
	if s.effects[f] != nil {
		return s.effects[f]
	}
	e := &effects{globals: map[*core.Var]bool{}, reaches: map[*core.Func]bool{}}
	for work := []*core.Func{f}; len(work) > 0; work = work[1:] {
		if s.trusted(work[0]) {
			s.promised(e, s.spec.Contracts[work[0]])
			continue
		}
		core.Walk(work[0].Body, func(n core.Node) bool {
			if call, ok := n.(*core.Call); ok && call.Func != nil && !e.reaches[call.Func] {
				e.reaches[call.Func], work = true, append(work, call.Func)
			}
			s.effect(e, n)
			return true
		})
	}
	s.effects[f] = e
	return e
}

func (s *survey) effect(e *effects, n core.Node) {
	switch n := n.(type) {
	case *core.Load:
		root := core.RootOf(n.Place)
		e.reads = e.reads || root == nil || root.Storage != core.Local
	case *core.Assign, *core.Update, *core.Declare:
		s.writes(e, core.RootOf(accessed(n)), core.TypeOf(accessed(n)))
	case *core.Copy:
		e.reads = true
		s.writes(e, rootAt(n.To), s.typeAt(n.To, n.Size))
	case *core.Fill:
		s.writes(e, rootAt(n.To), s.typeAt(n.To, n.Size))
	case *core.Alloc:
		e.allocates = e.allocates || n.Allocator != core.Stack
	case *core.Free:
		e.frees = e.frees || n.Allocator != core.Stack
	case *core.Assume:
		e.stops = true
	case *core.Call:
		if isUnknown(n.Func) {
			s.writes(e, nil, core.Uint8)
		}
	case *core.Exit:
		e.exits = true
	case *core.Loop:
		if loop := s.spec.Loops[n]; e.endless == nil && (loop == nil || loop.Variant == nil) {
			e.endless = &n.Pos
		}
	}
}

// rootAt returns the variable that a pointer plainly points into, or nil.
func rootAt(pointer core.Expr) *core.Var {
	if address, ok := pointer.(*core.AddrOf); ok {
		return core.RootOf(address.Place)
	}
	return nil
}

func (s *survey) writes(e *effects, root *core.Var, t *core.Type) {
	switch {
	case root != nil && root.Storage == core.Local:
	case root != nil && !s.inMemory(root):
		e.globals[root] = true
	case !slices.Contains(e.types, t):
		e.types = append(e.types, t)
	}
}

// promised adds what a function with no body may do.
func (s *survey) promised(e *effects, contract *spec.Contract) {
	e.reads = true
	e.everything = e.everything || len(contract.Behaviors[0].Frames) == 0
	for _, b := range contract.Behaviors {
		e.exits = e.exits || slices.ContainsFunc(b.Exits, func(c spec.Clause) bool { return !isFalse(c.X) })
		for _, frame := range b.Frames {
			for _, set := range frame.Locations {
				s.writes(e, set.Var, set.Type)
			}
		}
	}
	for _, own := range contract.Copies {
		s.writes(e, nil, own.Type)
	}
}

func isFalse(t *spec.Term) bool { return t.Op == spec.Const && t.Value.Sign() == 0 }

func (s *survey) recursive(f *core.Func) bool { return s.effectsOf(f).reaches[f] }

// isUnknown reports whether f has neither a body nor a contract, and is given a pointer to write through.
func isUnknown(f *core.Func) bool {
	isPointer := func(v *core.Var) bool { return v.Type.Kind == core.KindPointer }
	return f != nil && f.Bodiless && slices.ContainsFunc(f.Params, isPointer)
}
