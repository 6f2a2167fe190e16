package c

import (
	"slices"

	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Declarations and definitions of functions. A body is only passed over here.

// newFunction returns the function that a declarator declares, and the scope that it belongs in.
func (p declParser) newFunction(s specifiers, d declarator) (*types.Function, *types.Scope) {
	home := p.scope
	for home.Record == nil && !home.Namespace {
		home = home.Parent
	}
	if d.qualifier != nil {
		home = d.qualifier
	} else if s.friend || p.fn != p.start {
		home = home.EnclosingNamespace()
	}
	f := &types.Function{
		Name:      d.text,
		Pos:       d.pos,
		Type:      d.t,
		Scope:     p.scope,
		Explicit:  s.explicit,
		Constexpr: s.constexpr,
		Library:   syntax.InLibrary(d.pos),
	}
	if d.qualifier != nil {
		f.Scope = inside(home, p.scope)
	}
	if !s.static {
		f.Owner = home.Record
	}
	if home.Namespace && !f.Library {
		f.Declared = p.At
	}
	return f, home
}

// functionDeclaration reads what follows a function's declarator, and reports whether that was a body.
func (p declParser) functionDeclaration(s specifiers, d declarator) bool {
	f, home := p.newFunction(s, d)
	if d.t.Unprototyped && len(d.t.Params) > 0 {
		p.oldStyleParameters(d.t)
	}
	defines := p.functionEnd(f)
	f = p.merge(home, f, d.qualifier != nil)
	f.Weak = f.Weak || s.weak || d.weak
	p.attachContract(f, d.t.Params)
	if p.fn != p.start {
		p.scope.Add(home.Find(f.Name))
	}
	switch {
	case !defines || f.Library || !p.cxx && s.inline || p.instantiating > 0:
	case p.classDepth > 0:
		p.deferred = append(p.deferred, f)
	case p.Dialect == pp.CinK:
		p.late = append(p.late, f)
	default:
		p.stmt.compile(f)
	}
	return defines
}

// oldStyleParameters reads the declarations between the ")" and the "{" of a definition.
func (p declParser) oldStyleParameters(t *types.Type) {
	for p.startsDeclaration() {
		base := p.typ.specifiers(true).t
		for more := true; more; more = p.Accept(",") {
			d := p.typ.declarator(base, true)
			i := slices.IndexFunc(t.Params, func(x types.Parameter) bool { return x.Name == d.text })
			if i < 0 {
				p.Fail(d.pos, "'%s' is not a parameter", d.text)
			}
			t.Params[i].Type = p.Decayed(d.t)
		}
		p.Expect(";")
	}
}

// functionEnd passes over a body, "= default" or "= delete", and reports whether there was a body.
func (p declParser) functionEnd(f *types.Function) bool {
	switch {
	case p.cxx && p.Accept("="):
		if f.Defaulted, f.Deleted = p.Is("default"), p.Is("delete"); !f.Defaulted && !f.Deleted {
			p.Refuse(p.Pos(), "virtual functions are")
		}
		p.Next()
		return false
	case p.IsWord("try"):
		p.Refuse(p.Pos(), "catching exceptions is")
	case !p.Is("{") && (!p.Is(":") || f.Name != types.ConstructorName):
		return false
	}
	f.Body = p.At
	if p.Is(":") { // the body is the first brace that no name comes before
		for !p.Is("{") || !p.Tokens[p.At-1].Is(")") && !p.Tokens[p.At-1].Is("}") && !p.Tokens[p.At-1].Is("...") {
			p.Skip()
		}
	}
	p.Skip()
	return true
}

// merge adds f to a scope, or completes an earlier declaration of it.
func (p declParser) merge(home *types.Scope, f *types.Function, mustExist bool) *types.Function {
	var old *types.Function
	if sym := home.Find(f.Name); sym != nil {
		if i := slices.IndexFunc(sym.Funcs, func(g *types.Function) bool {
			return !p.cxx || redeclares(f, g)
		}); i >= 0 {
			old = sym.Funcs[i]
		}
	}
	switch {
	case old == nil && mustExist:
		p.Fail(f.Pos, "no declaration of %s matches this one", f.Describe())
	case old == nil:
		p.addFunction(home, f)
		return f
	case f.Body != 0 && old.Body != 0 && home.IsInstance() && p.instantiating == 0 && !old.Compiled:
		// The member is specialised for this instance.
	case f.Body != 0 && old.Body != 0 && old.Library == f.Library:
		p.Fail(f.Pos, "%s is already defined, at line %d", f.Describe(), old.Pos.Line)
	case f.Body != 0 && !old.Implicit && !old.Type.Unprototyped && old.Core != nil && !types.Alike(old.Type, f.Type):
		p.Fail(f.Pos, "%s was declared with another type, at line %d", f.Describe(), old.Pos.Line)
	case f.Body == 0 && (old.Body != 0 || f.Type.Unprototyped):
		return old
	}
	for i := range min(len(old.Type.Params), len(f.Type.Params)) {
		if was := old.Type.Params[i]; was.Default != 0 {
			f.Type.Params[i].Default, f.Type.Params[i].Scope = was.Default, was.Scope
		}
	}
	if old.Core != nil && !types.Alike(old.Type, f.Type) || old.Type.Unprototyped && old.Core != nil {
		p.funcs.reshape(old, f.Type)
	}
	old.Type, old.Pos, old.Body, old.Scope = f.Type, f.Pos, f.Body, f.Scope
	old.Template, old.Library, old.Implicit = f.Template, f.Library, false
	return old
}

// redeclares reports whether f is the C++ function old again, and no overload of it.
func redeclares(f, old *types.Function) bool {
	switch {
	case (old.Template == nil) != (f.Template == nil) || !types.SameParameters(old.Type, f.Type):
		return false
	case f.Name == types.ConversionName && !types.Same(old.Type.Elem, f.Type.Elem):
		return false
	}
	return f.Template == nil || old.Body == 0 && len(old.Template.Params) == len(f.Template.Params)
}
