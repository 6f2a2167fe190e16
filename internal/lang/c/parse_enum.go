package c

import (
	"math/bits"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Enumerations, with the underlying types that gcc gives them.

// enumSpecifier = "enum" "class"? name? (":" type)? ("{" (name ("=" constant)? ",")* "}")?
func (p classParser) enumSpecifier() *types.Type {
	p.Next()
	scoped := p.AcceptWord("class") || p.Accept("struct")
	var a attributes
	p.typ.attributes(&a)
	t := &types.Type{Kind: types.Enum, Name: "enum", Scope: types.NewScope(nil), Scoped: scoped, Elem: p.Int}
	tag := ""
	if p.IsName(p.Tok()) {
		tag = p.Next().Text
		t.Name = tag
	}
	fixed := scoped
	if p.cxx && p.Accept(":") {
		t.Elem, fixed = p.typ.specifiers(false).t.Plain(), true
		if t.Elem.Kind != types.Int && t.Elem.Kind != types.Bool {
			p.Fail(p.Pos(), "an enumeration must be based on an integer type")
		}
	}
	if known := p.lookupTag(tag); known != nil && !p.Is("{") {
		return known.Type
	}
	if known := p.tagScope().FindTag(tag); known != nil && known.Type.Kind == types.Enum &&
		known.Type.Scope.Names == nil {
		// It was only declared.
		*known.Type, t = types.Type{
			Kind: types.Enum, Name: tag, Scope: known.Type.Scope, Scoped: scoped, Elem: t.Elem,
		}, known.Type
	}
	t.Core = t.Elem.Core
	if tag != "" {
		p.tagScope().AddTag(tag, t)
	}
	if p.Accept("{") {
		p.enumerators(t, fixed, a)
	}
	return t
}

func (p classParser) enumerators(t *types.Type, fixed bool, a attributes) {
	home := p.tagScope()
	p.enterScope()
	var value, least, most int64
	var all []*types.Symbol
	p.list("}", func() {
		id := p.Identifier()
		p.typ.attributes(&attributes{})
		if p.Accept("=") {
			value = p.expr.constantInt()
		}
		number := core.Int(value)
		sym := &types.Symbol{Kind: types.SymConstant, Name: id.Text, Pos: id.Pos, Type: p.Int, Value: &number}
		if int64(int32(value)) != value {
			sym.Type = p.LongLong
		}
		all = append(all, p.scope.Add(t.Scope.Add(sym)))
		least, most, value = min(least, value), max(most, value), value+1
	})
	p.leaveScope()
	switch p.typ.attributes(&a); {
	case fixed:
	case a.width > 0:
		p.Refuse(p.Pos(), "the attribute 'mode' of an enumeration is")
	case a.packed && least >= 0 && most < 1<<16:
		t.Elem = p.Resized(p.UInt, max(8, 8*((bits.Len64(uint64(most))+7)/8)))
	case a.packed && least >= -1<<15 && most < 1<<15:
		t.Elem = p.Resized(p.Int, 8*(bits.Len64(uint64(max(most, ^least)))/8+1))
	case least >= 0 && most < 1<<32 && (!p.cxx && !p.Unbounded || most >= 1<<31):
		t.Elem = p.UInt
	case least < -1<<31 || most >= 1<<31:
		t.Elem = p.LongLong
	}
	t.Core = t.Elem.Core
	for _, sym := range all {
		if p.cxx {
			sym.Type = t
		}
		if !t.Scoped {
			p.declare(home, sym)
		}
	}
}
