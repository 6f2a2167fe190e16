package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Structs, unions and classes. The bodies of member functions and the members' default initialisers are
// passed over, and read once the outermost class is complete.

func (p classParser) newRecord(name string, in *types.Scope) *types.Type {
	r := &types.Record{
		Name: name, Scope: types.NewScope(in), Align: 1, Core: &core.Type{Kind: core.KindStruct, Name: name},
	}
	r.Scope.Record, r.Type = r, &types.Type{Kind: types.Class, Record: r}
	return r.Type
}

// recordSpecifier = ("struct" | "union" | "class") name? (":" bases)? ("{" member* "}")?
func (p classParser) recordSpecifier() *types.Type {
	word := p.Next()
	var a attributes
	p.typ.attributes(&a)
	var t *types.Type
	switch tag := p.Tok(); {
	case !p.IsName(tag):
		t = p.newRecord("", p.scope)
	case p.cxx && (p.Ahead(1).Is("::") || p.Ahead(1).Is("<")):
		if t = p.typ.specifiers(false).t; t.Kind != types.Class {
			return t
		}
	default:
		t = p.tagged(p.Next().Text)
	}
	if t.Kind != types.Class {
		p.Fail(word.Pos, "'%s' is not a %s", t, word.Text)
	}
	if p.opensClass() {
		if t.Record.Complete {
			p.Fail(word.Pos, "'%s' is defined twice", t)
		}
		p.defineRecord(t.Record, word.Text, word.Pos, a)
	} else if t.Record.Name == "" {
		p.Expected("a name or '{'")
	}
	return t
}

func (p classParser) opensClass() bool { return p.Is("{") || p.cxx && (p.Is(":") || p.Is("final")) }

// tagged returns the record that a tag names, and declares it if it is new here.
func (p classParser) tagged(tag string) *types.Type {
	home, known := p.tagScope(), p.lookupTag(tag)
	if p.opensClass() || p.Is(";") && !p.Tokens[max(p.At-3, 0)].Is("friend") {
		known = home.FindTag(tag)
	} else if sym := p.lookup(tag); known == nil && p.cxx && sym != nil && sym.Kind == types.SymType {
		known = sym
	} else {
		for home.Prototype || p.cxx && home.Record != nil {
			home = home.Parent
		}
	}
	if known != nil {
		return known.Type
	}
	t := p.newRecord(tag, home)
	home.AddTag(tag, t)
	return t
}

func (p classParser) defineRecord(r *types.Record, word string, at core.Pos, a attributes) {
	p.Descend()
	defer p.Ascend()
	outer := p.scope
	r.Pos, r.Union, r.Core.Library = at, word == "union", syntax.InLibrary(at)
	p.scope = r.Scope
	if p.cxx && r.Name != "" {
		r.Scope.AddTag(r.Name, r.Type)
	}
	p.classDepth++
	p.atTopLevel(func() {
		if p.Accept("final"); p.Accept(":") {
			p.baseClasses(r)
		}
		hidden := word == "class"
		end := p.After(p.At)
		p.At = p.opened(p.At)
		p.Enclosed("{", "}", func() {
			for !p.Is("}") {
				if p.IsWord("public") || p.IsWord("private") || p.IsWord("protected") {
					hidden = !p.Next().Is("public")
					p.Expect(":")
					continue
				}
				count := len(r.Fields)
				p.decl.declaration()
				r.HidesFields = r.HidesFields || hidden && len(r.Fields) > count
			}
		})
		p.At = end
	})
	p.typ.attributes(&a)
	p.completeRecord(r, a)
	p.scope = outer
	if p.classDepth--; p.classDepth == 0 {
		p.stmt.compileDeferred()
	}
}

func (p classParser) baseClasses(r *types.Record) {
	for more := true; more; more = p.Accept(",") {
		for p.Accept("public") || p.Accept("private") || p.Accept("protected") {
		}
		if p.Is("virtual") {
			p.Refuse(p.Pos(), "virtual base classes are")
		}
		if dots := p.afterItem(p.At); p.Token(dots).Is("...") {
			p.forEachElement(p.At, dots, func() { p.baseClass(r) })
			p.At = dots + 1
		} else {
			p.baseClass(r)
		}
	}
}

func (p classParser) baseClass(r *types.Record) {
	start, at := p.At, p.Pos()
	t := p.typ.specifiers(false).t
	if p.RequireComplete(t, at); t.Kind != types.Class {
		p.Fail(at, "'%s' cannot be a base class", t)
	}
	if r.Ancestors += 1 + t.Record.Ancestors; r.Ancestors > maxTypeParts {
		p.Exceed("the class has more bases", maxTypeParts)
	}
	dependent := r.Template != nil && slices.ContainsFunc(p.Tokens[start:p.At], func(t pp.Token) bool {
		return !t.Builtin && r.Scope.Parent.Find(t.Text) != nil
	})
	r.Fields = append(r.Fields, &types.Field{Pos: at, Type: t.Plain(), Owner: r, Base: true, Dependent: dependent})
}

// addField reads what follows a member's declarator: a width or a default initialiser.
func (p classParser) addField(r *types.Record, s specifiers, d declarator) {
	f := &types.Field{Name: d.text, Pos: d.pos, Type: d.t, Owner: r, Mutable: s.mutable}
	if f.IsBits = p.Accept(":"); f.IsBits {
		p.requireInteger(operand{t: p.Promoted(d.t), pos: d.pos})
		f.Width = int(p.expr.constantInt())
		if f.Width < 0 || int64(f.Width) > 8*p.BitUnit(d.t).Size || f.Width == 0 && f.Name != "" {
			p.Fail(d.pos, "the width does not suit the type '%s'", d.t)
		}
		p.typ.attributes(&d.attributes)
	}
	if p.cxx && (p.Accept("=") || p.Is("{")) {
		f.Default = p.At
		p.At = p.itemEnd(p.At)
	}
	if d.t.IsVariableLength() {
		p.Refuse(d.pos, "a member of variable length is")
	}
	if d.t.Kind != types.Array || d.t.Length >= 0 {
		p.RequireComplete(d.t, d.pos)
	}
	f.Align, f.Packed = max(s.align, d.align), s.packed || d.packed
	r.Fields = append(r.Fields, f)
	if f.Name != "" {
		p.declare(r.Scope, &types.Symbol{Kind: types.SymField, Name: f.Name, Pos: f.Pos, Type: f.Type, Field: f})
	} else if !f.IsBits {
		p.liftMembers(f.Type.Record, r.Scope)
	}
}

// liftMembers makes the members of an anonymous struct or union known around it.
func (p classParser) liftMembers(r *types.Record, into *types.Scope) {
	for _, sym := range r.Scope.Names {
		if sym.Kind == types.SymField {
			p.declare(into, sym)
		}
	}
}

// completeRecord lays a class out, and gives it the members that C++ provides.
func (p classParser) completeRecord(r *types.Record, a attributes) {
	p.LayOut(r, a.packed, a.align)
	if p.cxx {
		p.special.declareSpecialMembers(r)
		p.special.inheritConstructors(r)
	}
}
