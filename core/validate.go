package core

import (
	"errors"
	"fmt"
	"slices"
)

// Validate reports the first way in which p is not a well-formed program: a
// missing part, a type that does not fit, a variable out of scope, a jump to
// nowhere, or a node that stands in two places. Engines assume that it passes.
func (p *Program) Validate() (err error) {
	if p.Pointer != Pointer32 && p.Pointer != Pointer64 {
		return errors.New("core: Program.Pointer must be Pointer32 or Pointer64")
	}
	v := &validator{
		program:  p,
		funcs:    map[*Func]bool{},
		visible:  map[*Var]bool{},
		declared: map[*Var]bool{},
		seen:     map[Node]bool{},
	}
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case malformed:
			err = failure.error
		default: // a nil field
			err = fmt.Errorf("core: %s: a part is missing: %v", v.at.Where(), failure)
		}
	}()
	for _, g := range p.Globals {
		v.require(
			g.Storage != Local && g.Type.Kind != KindVoid && !v.visible[g],
			g,
			"needs a type, global storage and a single declaration",
		)
		v.require(int64(len(g.Data)) <= g.Type.Size, g, "has more data than room")
		v.visible[g] = true
	}
	for _, f := range p.Funcs {
		v.funcs[f] = true
	}
	for _, f := range []*Func{p.Init, p.Main} {
		if f != nil && (!v.funcs[f] || len(f.Params) > 0) {
			return fmt.Errorf("core: %s must be in Program.Funcs and take no parameters", f.Name)
		}
	}
	for _, f := range p.Funcs {
		v.function(f)
	}
	return nil
}

// malformed unwinds the validator.
type malformed struct{ error }

type validator struct {
	program  *Program
	funcs    map[*Func]bool
	visible  map[*Var]bool
	declared map[*Var]bool
	seen     map[Node]bool
	at       Pos

	fn       *Func
	loops    int
	inClause bool
	sealed   []Node // the enclosing Do and Atomic nodes, which no jump may enter
	labels   map[string][]Node
	gotos    []jump
}

type jump struct {
	node   *Goto
	sealed []Node
}

func (v *validator) require(ok bool, n Node, problem string) {
	if !ok {
		text := Format(n)
		if len(text) > 200 {
			text = text[:200] + "…"
		}
		panic(malformed{fmt.Errorf("core: %s: %s %s", n.At().Where(), text, problem)})
	}
}

func (v *validator) function(f *Func) {
	v.fn, v.at, v.labels, v.gotos = f, f.Pos, map[string][]Node{}, nil
	v.require(f.Result == Void || f.Result.IsScalar(), f.Body, "belongs to a function whose result is not a scalar")
	for _, p := range f.Params {
		v.require(p.Type.IsScalar(), p, "is a parameter but not a scalar")
	}
	v.scoped(f.Params, func() {
		v.node(f.Body)
		if c := f.Contract; c != nil {
			v.clauses(slices.Concat(c.Requires, c.Ensures), c.Variant)
		}
	})
	for _, j := range v.gotos {
		sealed, ok := v.labels[j.node.Label]
		v.require(ok, j.node, "names no label")
		v.require(
			len(sealed) <= len(j.sealed) && slices.Equal(sealed, j.sealed[:len(sealed)]),
			j.node,
			"jumps into a do or an atomic",
		)
	}
}

func (v *validator) scoped(vars []*Var, body func()) {
	for _, x := range vars {
		v.require(x.Storage == Local && x.Type.Kind != KindVoid, x, "needs a type and local storage")
		v.require(v.inClause || !v.declared[x], x, "is declared twice")
		v.declared[x], v.visible[x] = true, true
	}
	body()
	for _, x := range vars {
		delete(v.visible, x)
	}
}

func (v *validator) clauses(conditions []Clause, variant *Clause) {
	v.inClause = true
	for _, c := range conditions {
		v.node(c.X)
		v.is(c.X, Bool)
	}
	if variant != nil {
		v.node(variant.X)
		v.integral(variant.X)
	}
	v.inClause = false
}

func (v *validator) node(n Node) {
	v.at = n.At()
	if !v.inClause {
		v.require(!v.seen[n], n, "stands in two places")
		v.seen[n] = true
	}
	children := func() { EachChild(n, v.node) }
	switch n := n.(type) {
	case *Block:
		v.scoped(n.Vars, children)
	case *Quantifier:
		v.scoped(n.Vars, children)
	case *Do:
		v.sealed = append(v.sealed, n)
		v.scoped(n.Vars, children)
		v.sealed = v.sealed[:len(v.sealed)-1]
	case *Atomic:
		v.sealed = append(v.sealed, n)
		children()
		v.sealed = v.sealed[:len(v.sealed)-1]
	case *Loop:
		v.loops++
		children()
		v.loops--
	default:
		children()
	}
	v.at = n.At()
	v.checkPlace(n)
	v.checkExpr(n)
	v.checkCmd(n)
}
