package imp

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/infix"
)

// store is the variables of a textbook or K program.
type store struct {
	implicit bool // a name declares itself
	sealed   bool // but no longer, since the program has been read
	globals  []*core.Var
	byName   map[string]*core.Var
	bound    []*core.Var // by the enclosing quantifiers

	// logical are the variables of a K program that only its contract introduces. No command may use them.
	logical map[*core.Var]bool
}

func (s *store) declare(pos core.Pos, name string, t *core.Type) *core.Var {
	if old := s.byName[name]; s.logical[old] {
		infix.Fail(pos, "the contract uses '%s', on line %d; declare it before that", name, old.Line)
	} else if old != nil {
		infix.Fail(pos, "'%s' is already declared, on line %d", name, old.Line)
	}
	v := &core.Var{Pos: pos, Name: name, Type: t, Storage: core.Global}
	s.globals, s.byName[name] = append(s.globals, v), v
	return v
}

func (s *store) variable(e *infix.Expr) *core.Var {
	for _, v := range slices.Backward(s.bound) {
		if v.Name == e.Name {
			return v
		}
	}
	if v := s.byName[e.Name]; v != nil {
		return v
	}
	if !s.implicit || s.sealed {
		infix.Fail(e.Pos, "'%s' is not declared%s", e.Name, source.Suggest(e.Name, slices.Collect(maps.Keys(s.byName))))
	}
	return s.declare(e.Pos, e.Name, core.Integer)
}

// place lowers a Name or an Element, whose index it leaves to l.
func (s *store) place(e *infix.Expr, l *infix.Lowerer) core.Place {
	v := s.variable(e)
	var place core.Place = &core.Idn{Pos: e.Pos, Var: v}
	switch isArray := v.Type.Kind == core.KindArray; {
	case isArray && e.Kind == infix.Element:
		place = &core.Index{Pos: e.Pos, Array: place, Index: l.Lower(e.X, core.Integer)}
	case isArray:
		infix.Fail(e.Pos, "the array '%s' needs an index", e.Name)
	case e.Kind == infix.Element:
		infix.Fail(e.Pos, "'%s' is not an array; declare one first, as in 'int %[1]s[10];'", e.Name)
	}
	return place
}

// lowerer returns a Lowerer over the variables that asks special first, if there is one.
func (s *store) lowerer(shortCircuit bool, special func(*infix.Lowerer, *infix.Expr) core.Expr) *infix.Lowerer {
	l := &infix.Lowerer{Number: core.Integer, ShortCircuit: shortCircuit}
	l.Own = func(e *infix.Expr, _ *core.Type) core.Expr {
		if special != nil {
			if x := special(l, e); x != nil {
				return x
			}
		}
		if e.Kind == infix.Name || e.Kind == infix.Element {
			return &core.Load{Pos: e.Pos, Place: s.place(e, l)}
		}
		return nil
	}
	return l
}

// code lowers the expressions of commands.
func (s *store) code() *infix.Lowerer {
	return s.lowerer(true, func(_ *infix.Lowerer, e *infix.Expr) core.Expr {
		if e.Kind == infix.Name {
			s.requireReal(e)
		}
		return nil
	})
}

// requireReal refuses a logical variable in a command.
func (s *store) requireReal(e *infix.Expr) {
	if v := s.byName[e.Name]; s.logical[v] && !s.sealed {
		infix.Fail(e.Pos, "'%s' is not declared; line %d makes it a logical variable, which only annotations may use",
			e.Name, v.Line)
	}
}

// assertion lowers the expressions of annotations.
func (s *store) assertion() *infix.Lowerer {
	return s.lowerer(false, func(l *infix.Lowerer, e *infix.Expr) core.Expr {
		if e.Kind != infix.Forall && e.Kind != infix.Exists {
			return nil
		}
		q := &core.Quantifier{Pos: e.Pos, Exists: e.Kind == infix.Exists}
		for kind := e.Kind; e.Kind == kind; e = e.X {
			q.Vars = append(q.Vars, &core.Var{Pos: e.Pos, Name: e.Name, Type: core.Integer})
		}
		q.Body = s.binding(q.Vars, l, e)
		return q
	})
}

// binding lowers the condition e with vars in scope.
func (s *store) binding(vars []*core.Var, l *infix.Lowerer, e *infix.Expr) core.Expr {
	s.bound = append(s.bound, vars...)
	defer func() { s.bound = s.bound[:len(s.bound)-len(vars)] }()
	return l.Lower(e, core.Bool)
}

func (s *store) Declares(name string) bool { return s.byName[name] != nil }

func (s *store) Atom(text string, at core.Pos) (core.Expr, error) {
	return s.condition(text, at, s.code)
}

func (s *store) condition(text string, at core.Pos, lowerer func() *infix.Lowerer) (x core.Expr, err error) {
	err = infix.Catch(func() {
		p := infix.NewParser(text, at)
		p.ValueAtoms = true
		e := p.Expr()
		p.ExpectEnd()
		x = lowerer().Lower(e, core.Bool)
	})
	return x, err
}

func integer(pos core.Pos, n int64) core.Expr {
	return &core.Const{Pos: pos, Type: core.Integer, Value: core.Int(n)}
}

func binary(op core.Op, x, y core.Expr) core.Expr {
	return &core.Binary{Pos: x.At(), Op: op, X: x, Y: y}
}
