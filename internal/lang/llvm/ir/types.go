package ir

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// Kind classifies types.
type Kind uint8

// The kinds of type. Those from Int to Pointer are scalar.
const (
	Void Kind = iota
	Int
	Float
	Pointer
	Array
	Vector
	Struct
	Func
	Other // label, metadata or token
)

// Type is a type with its layout.
type Type struct {
	Kind     Kind
	Bits     int     // of an integer or a float
	Elem     *Type   // of an array or a vector, or a function's result
	Len      int64   // of an array or a vector
	Fields   []*Type // of a struct, or a function's parameters
	Offsets  []int64 // of a struct's fields
	Name     string  // of a struct
	Variadic bool

	Size  int64 // from one element of an array to the next
	Align int64 // 0 until the type is laid out

	packed  bool
	defined bool
	pending bool // it is being laid out
}

// Types that need no layout.
var (
	voidType  = &Type{Kind: Void, Align: 1}
	otherType = &Type{Kind: Other, Align: 1}
	boolType  = &Type{Kind: Int, Bits: 1, Size: 1, Align: 1}
)

// IsScalar reports whether t is an integer, a float or a pointer.
func (t *Type) IsScalar() bool { return Int <= t.Kind && t.Kind <= Pointer }

// Width is how many bytes a load or a store of t touches.
func (t *Type) Width() int64 {
	if t.Kind == Int || t.Kind == Float {
		return int64(t.Bits+7) / 8
	}
	return t.Size
}

// Parts is the number of fields or elements.
func (t *Type) Parts() int64 { return t.Len + int64(len(t.Offsets)) }

// Part returns the type and the offset of a field or an element.
func (t *Type) Part(i int64) (*Type, int64) {
	if t.Kind == Struct {
		return t.Fields[i], t.Offsets[i]
	}
	return t.Elem, i * t.Elem.Size
}

// String spells t without the names of structs, so that equal texts mean equal types.
func (t *Type) String() string {
	var fields []string
	for _, f := range t.Fields {
		fields = append(fields, f.String())
	}
	if t.Variadic {
		fields = append(fields, "...")
	}
	switch t.Kind {
	case Int:
		return "i" + strconv.Itoa(t.Bits)
	case Float:
		return "f" + strconv.Itoa(t.Bits)
	case Pointer:
		return "ptr"
	case Array, Vector:
		return fmt.Sprintf("[%d x %s]", t.Len, t.Elem)
	case Struct:
		return "{" + strings.Join(fields, ", ") + "}"
	case Func:
		return t.Elem.String() + " (" + strings.Join(fields, ", ") + ")"
	}
	return "void"
}

// layout is what the target's data layout says.
type layout struct {
	pointer *Type
	aligns  map[string]int64 // by the name of a scalar, as in i64
	scalars map[string]*Type
	ready   bool // every named type has been read
}

func newLayout(description string) layout {
	l := layout{
		pointer: &Type{Kind: Pointer, Size: 8, Align: 8},
		aligns:  map[string]int64{"i64": 4, "f80": 16},
		scalars: map[string]*Type{
			"void": voidType, "i1": boolType, "label": otherType, "metadata": otherType, "token": otherType,
		},
	}
	if description == "" {
		l.aligns["i64"] = 8
	}
	for part := range strings.SplitSeq(description, "-") {
		name, rest, _ := strings.Cut(part, ":")
		first, _, _ := strings.Cut(rest, ":")
		switch n, _ := strconv.ParseInt(first, 10, 16); {
		case name == "p" && n == 32:
			l.pointer.Size, l.pointer.Align = 4, 4
		case n >= 8:
			l.aligns[name] = n / 8
		}
	}
	l.scalars["ptr"] = l.pointer
	return l
}

var floatBits = map[string]int{"half": 16, "bfloat": 16, "float": 32, "double": 64, "x86_fp80": 80, "fp128": 128}

// maxBits bounds the width of an integer.
const maxBits = 1 << 12

// scalar returns the type that a word names, or nil.
func (l *layout) scalar(name string) *Type {
	if t := l.scalars[name]; t != nil {
		return t
	}
	t := &Type{Kind: Float, Bits: floatBits[name]}
	if digits, ok := strings.CutPrefix(name, "i"); ok {
		t.Kind = Int
		t.Bits, _ = strconv.Atoi(digits)
	}
	if t.Bits <= 0 || t.Bits > maxBits {
		return nil
	}
	t.Align = powerOfTwo(t.Width())
	if given := l.aligns[t.String()]; given > 0 {
		t.Align = given
	} else if t.Kind == Int && t.Bits > 32 {
		t.Align = l.aligns["i64"]
	}
	t.Size, l.scalars[name] = roundUp(t.Width(), t.Align), t
	return t
}

func powerOfTwo(atLeast int64) int64 { return 1 << bits.Len64(uint64(max(atLeast, 1)-1)) }

func roundUp(n, to int64) int64 { return (n + to - 1) / to * to }

// maxSize keeps sizes from overflowing.
const maxSize = 1 << 48

// layOut gives t its size, its alignment and the offsets of its fields.
func (p *parser) layOut(t *Type) *Type {
	if t.Align != 0 || !p.layout.ready {
		return t
	}
	defer p.nested()()
	if t.pending {
		p.fail("the type %%%s contains itself", t.Name)
	}
	t.pending = true
	align := int64(1)
	switch t.Kind {
	case Array, Vector:
		elem := p.layOut(t.Elem)
		if elem.Size > 0 && t.Len > maxSize/elem.Size {
			p.fail("this array is too large")
		}
		if t.Size, align = elem.Size*t.Len, elem.Align; t.Kind == Vector {
			align = powerOfTwo(t.Size)
		}
	case Struct:
		for _, f := range t.Fields {
			if p.layOut(f); !t.packed {
				t.Size, align = roundUp(t.Size, f.Align), max(align, f.Align)
			}
			t.Offsets = append(t.Offsets, t.Size)
			t.Size = min(t.Size+f.Size, maxSize)
		}
	}
	t.Size, t.Align = roundUp(t.Size, align), align
	return t
}

func (p *parser) startsType() bool {
	return strings.IndexByte("%[{<", p.tok.kind) >= 0 || p.tok.kind == word && p.layout.scalar(p.tok.text) != nil
}

// type = simple-type ("*" | "addrspace" "(" number ")" | "(" types ")")*
func (p *parser) typ() *Type {
	defer p.nested()()
	for t := p.simpleType(); ; {
		switch {
		case p.accept('*'):
			t = p.layout.pointer
		case p.acceptWord("addrspace"):
			p.skipBrackets()
		case p.accept('('):
			f := &Type{Kind: Func, Elem: t, Align: 1}
			p.list(')', func() {
				if f.Variadic = p.acceptWord("..."); !f.Variadic {
					f.Fields = append(f.Fields, p.typ())
				}
			})
			t = f
		default:
			return p.layOut(t)
		}
	}
}

// simple-type = word | local | "[" number "x" type "]" | "<" number "x" type ">" | "{" types "}" | "<{" types "}>"
func (p *parser) simpleType() *Type {
	if !p.startsType() {
		p.expected("a type")
	}
	if p.tok.kind == '%' && p.layout.ready && p.types[p.tok.text] == nil {
		p.fail("the type %%%s is not defined", p.tok.text)
	}
	switch first := p.advance(); {
	case first.kind == word:
		return p.layout.scalar(first.text)
	case first.kind == '%':
		return p.namedType(first.text)
	case first.kind == '{':
		return p.structType(false)
	case first.kind == '<' && p.accept('{'):
		t := p.structType(true)
		p.expect('>')
		return t
	default:
		t, closer := &Type{Kind: Array, Len: p.count()}, byte(']')
		if first.kind == '<' {
			t.Kind, closer = Vector, '>'
		}
		p.expectWord("x")
		t.Elem = p.typ()
		p.expect(closer)
		return t
	}
}

func (p *parser) structType(packed bool) *Type {
	t := &Type{Kind: Struct, packed: packed}
	p.list('}', func() { t.Fields = append(t.Fields, p.typ()) })
	return t
}

func (m *Module) namedType(name string) *Type {
	if m.types[name] == nil {
		m.types[name] = &Type{Kind: Struct, Name: name}
	}
	return m.types[name]
}

// type-definition = local "=" "type" ("opaque" | type)
func (p *parser) typeDefinition() {
	t := p.namedType(p.tok.text)
	if t.defined {
		p.fail("the type %%%s is defined twice", t.Name)
	}
	p.advance()
	p.expect('=')
	p.expectWord("type")
	if t.defined = true; !p.acceptWord("opaque") {
		body := p.typ()
		if body.Kind != Struct {
			p.fail("only a struct can have a name")
		}
		t.Fields, t.packed = body.Fields, body.packed
	}
}
