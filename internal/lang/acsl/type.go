package acsl

import (
	"fmt"
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Kind classifies types.
type Kind uint8

// The kinds of type.
const (
	Void    Kind = iota
	Number       // an integer, an enumeration, or C's own Boolean
	Formula      // the logic's Boolean
	Pointer
	Array
	Record
	Other // annotations cannot speak of it
)

// Type is a type of the program or of the logic.
type Type struct {
	Kind Kind
	Name string
	Core *core.Type // of a scalar or a record
	Elem *Type      // of a pointer or an array
	Len  int64      // of an array; 0 if it has no declared bound
	// Fields returns those of a record, with the ones that it inherits or that its anonymous
	// members have. It is false if the record is incomplete.
	Fields func() ([]Field, bool)
}

// Field is a member of a record.
type Field struct {
	Name   string
	Type   *Type
	Offset int64
}

var (
	integer = &Type{Kind: Number, Name: "integer", Core: core.Integer}
	boolean = &Type{Kind: Formula, Name: "boolean", Core: core.Bool}
	void    = &Type{Kind: Void, Name: "void"}
	char    = &Type{Kind: Number, Name: "char", Core: core.Int8}
)

func (t *Type) String() string {
	switch t.Kind {
	case Pointer:
		return t.Elem.String() + " *"
	case Array:
		return fmt.Sprintf("%s[%d]", t.Elem, t.Len)
	}
	return t.Name
}

func (t *Type) isAggregate() bool { return t.Kind == Array || t.Kind == Record }

func (r *Reader) pointerTo(t *Type) *Type { return &Type{Kind: Pointer, Core: r.pointer, Elem: t} }

func same(a, b *Type) bool {
	return a.Kind == b.Kind && a.Core == b.Core && a.Len == b.Len && (a.Elem == nil || same(a.Elem, b.Elem))
}

// opaque stands for the layout of what has none here, so that \valid(p) and *p still name its first byte.
var opaque = &core.Type{Kind: core.KindStruct, Size: 1}

// layout returns how an object of type t lies in memory.
func layout(t *Type) *core.Type {
	switch {
	case t.Kind == Array:
		return core.ArrayOf(layout(t.Elem), t.Len)
	case t.Kind == Record:
		if _, complete := t.Fields(); !complete {
			return opaque
		}
	case t.Kind == Void || t.Core == nil:
		return core.Uint8
	}
	return t.Core
}

// holds reports whether n is a value of an integer type.
func holds(t *core.Type, n *big.Int) bool {
	switch {
	case t.Kind == core.KindInteger:
		return true
	case t.Kind == core.KindBool:
		return n.Sign() >= 0 && n.BitLen() <= 1
	case n.Sign() < 0:
		return t.Signed && new(big.Int).Not(n).BitLen() < t.Bits()
	}
	return n.BitLen() < t.Bits() || !t.Signed && n.BitLen() == t.Bits()
}

// includes reports whether every value of the integer type b is one of a.
func includes(a, b *core.Type) bool {
	switch {
	case a == b || a.Kind == core.KindInteger || b.Kind == core.KindBool:
		return true
	case b.Kind == core.KindInteger || a.Kind == core.KindBool:
		return false
	}
	return a.Size > b.Size && (a.Signed || !b.Signed)
}

func (p *parser) startsType() bool {
	t := p.tok()
	if t.Kind != pp.Ident || p.find(t.Text) != nil {
		return false
	}
	foreign := (t.Text == "real" || t.Text == "set" && p.ahead(1).Is("<")) && !p.host.Declares(t.Text)
	return p.types[t.Text] != nil || foreign || t.Text == `\list` || p.host.StartsType(p.at)
}

// specifiers = "integer" | "boolean" | a type of the logic | the specifiers of C
func (p *parser) specifiers() (t *Type) {
	switch word := p.tok(); {
	case p.host.StartsType(p.at):
		t, p.at = p.host.Specifiers(p.at)
	case p.types[word.Text] != nil:
		t = p.types[p.next().Text]
	case word.Is("real") || word.Is("set") || word.Is(`\list`):
		p.refuse(word.Pos, "the type '"+word.Text+"' is")
	default:
		p.expected("a type")
	}
	return t
}

// stars = ("*" "const"?)*
func (p *parser) stars(t *Type) *Type {
	for p.accept("*") {
		if t == integer || t == boolean {
			p.fail(p.pos(), "no pointer can point to '%s', which is a type of the logic", t)
		}
		for t = p.pointerTo(t); p.accept("const") || p.accept("restrict") || p.accept("volatile"); {
		}
	}
	return t
}

// declarator = stars name ("[" "]")?
func (p *parser) declarator(base *Type) (*pp.Token, *Type) {
	t := p.stars(base)
	name := p.identifier()
	if p.is("[") {
		p.refuse(p.pos(), "a variable of the logic that is an array, and not a pointer, is")
	}
	if t.Kind == Void || t.Kind == Other {
		p.refuse(name.Pos, "a variable of type '"+t.String()+"' in an annotation is")
	}
	return name, t
}

// mostLeaves bounds the scalars of a struct or an array that is used as a value.
const mostLeaves = 256

// leaves returns the scalars that make up an object of type t.
func (p *parser) leaves(t *Type, at core.Pos) (all []Field) {
	var add func(f Field)
	add = func(f Field) {
		if len(all) > mostLeaves {
			p.refuse(at, fmt.Sprintf("the value of a whole '%s', which has more than %d parts, is", t, mostLeaves))
		}
		switch f.Type.Kind {
		case Array:
			for i := range min(f.Type.Len, mostLeaves+1) {
				add(Field{f.Name, f.Type.Elem, f.Offset + i*layout(f.Type.Elem).Size})
			}
		case Record:
			for _, member := range p.fields(f.Type, at) {
				add(Field{f.Name + "." + member.Name, member.Type, f.Offset + member.Offset})
			}
		case Number, Pointer, Formula:
			all = append(all, f)
		default:
			p.refuse(at, "a value of type '"+f.Type.String()+"' in an annotation is")
		}
	}
	add(Field{Type: t})
	return all
}

func (p *parser) fields(t *Type, at core.Pos) []Field {
	fields, complete := t.Fields()
	if !complete {
		p.fail(at, "the type '%s' is incomplete", t)
	}
	return fields
}
