package ir

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// operand = type value
func (p *parser) operand() *Value { return p.value(p.typ()) }

var constantWords = map[string]bool{
	"true": true, "false": true, "null": true, "none": true, "undef": true, "poison": true, "zeroinitializer": true,
	"c": true, "asm": true, "blockaddress": true, "dso_local_equivalent": true, "no_cfi": true, "splat": true,
}

// startsValue reports whether the present word starts a value.
func (p *parser) startsValue() bool {
	text := p.tok.text
	return constantWords[text] || shapes[text] != 0 || text[0] == '-' || '0' <= text[0] && text[0] <= '9'
}

// value = local | global | aggregate | constant | constant-expression
func (p *parser) value(t *Type) *Value {
	defer p.nested()()
	v := &Value{Type: t, Offset: p.tok.offset}
	switch p.tok.kind {
	case '%':
		return p.local(t)
	case '@':
		if v.Op, v.Symbol = OpSymbol, p.byName[p.tok.text]; v.Symbol == nil {
			p.fail("@%s is not declared", p.tok.text)
		}
		p.require(t.Kind == Pointer, "the address of a global is a pointer")
		p.advance()
	case '[', '{', '<':
		p.aggregate(v)
	case word:
		p.constant(v)
	default:
		p.expected("a value")
	}
	return v
}

func (p *parser) require(ok bool, rule string) {
	if !ok {
		p.fail("the types do not fit: %s", rule)
	}
}

// aggregate = "[" operands "]" | "<" operands ">" | "{" operands "}" | "<{" operands "}>"
func (p *parser) aggregate(v *Value) {
	v.Op = OpAggregate
	closer := map[byte]byte{'[': ']', '{': '}', '<': '>'}[p.advance().kind]
	part := func() {
		p.require(int64(len(v.Args)) < v.Type.Parts(), "this constant has too many parts")
		want, _ := v.Type.Part(int64(len(v.Args)))
		v.Args = append(v.Args, p.operand())
		p.require(alike(want, v.Args[len(v.Args)-1].Type), "a part of a constant has the type that the whole gives it")
	}
	if closer == '>' && p.accept('{') {
		p.list('}', part)
		p.expect('>')
	} else {
		p.list(closer, part)
	}
	p.require(!v.Type.IsScalar(), "a scalar has no parts")
}

// alike is a quick test that two types are the same.
func alike(a, b *Type) bool {
	return a == b || a.Kind == b.Kind && a.Bits == b.Bits && a.Size == b.Size && a.Parts() == b.Parts()
}

func (p *parser) constant(v *Value) {
	if !p.startsValue() {
		p.expected("a value")
	}
	if c := p.tok.text[0]; c == '-' || '0' <= c && c <= '9' {
		p.number(v)
		return
	}
	switch text := p.advance().text; text {
	case "true", "false":
		p.require(v.Type == boolType, "true and false are of type i1")
		if v.Op, v.Int = OpInt, new(big.Int); text == "true" {
			v.Int.SetInt64(1)
		}
	case "null", "none", "zeroinitializer":
		v.Op = OpZero
	case "undef", "poison":
		v.Op = OpUndef
	case "c":
		v.Op, v.Text = OpBytes, p.expect(quoted)
		p.require(v.Type.Kind == Array && v.Type.Size == int64(len(v.Text)), "a string fills its array")
	case "asm":
		for p.accept(word) {
		}
		v.Op, v.Text = OpAsm, p.expect(quoted)
		p.expect(',')
		v.Clobber = p.expect(quoted)
	case "blockaddress":
		p.expect('(')
		v.Op, v.Symbol = OpLabel, p.value(p.layout.pointer).Symbol
		p.expect(',')
		v.Text = p.expect('%')
		p.expect(')')
	case "dso_local_equivalent", "no_cfi":
		*v = *p.value(v.Type)
	case "splat":
		p.expect('(')
		part := p.operand()
		p.require(v.Type.Kind == Vector && v.Type.Len <= maxBits, "splat makes a vector")
		for v.Op = OpAggregate; int64(len(v.Args)) < v.Type.Len; {
			v.Args = append(v.Args, part)
		}
		p.expect(')')
	default:
		p.expression(v, text)
	}
}

// constant-expression = operator flag* "(" operands ")"
func (p *parser) expression(v *Value, op string) {
	want, shape := v.Type, shapes[op]
	v.Op = op
	for p.tok.kind == word {
		if text := p.advance().text; text == "inrange" {
			p.skipBrackets()
		} else if shape == comparison {
			v.Text = text
		}
	}
	p.expect('(')
	switch shape {
	case conversion:
		p.conversion(v)
	case indexing:
		p.indexing(v)
	case arithmetic, comparison, selection:
		for v.Args = []*Value{p.operand()}; p.accept(','); {
			v.Args = append(v.Args, p.operand())
		}
		fits := len(v.Args) == 2 && shape != selection || len(v.Args) == 3 && shape == selection
		p.require(fits, "wrong number of operands")
	default:
		p.fail("%s cannot stand in a constant", op)
	}
	p.require(alike(v.Type, want), "a constant expression has the type that is written before it")
	p.expect(')')
}

func (p *parser) number(v *Value) {
	text, ok := p.tok.text, false
	switch v.Type.Kind {
	case Int:
		v.Op = OpInt
		if v.Int, ok = new(big.Int).SetString(text, 10); ok && (v.Int.Sign() < 0 || v.Int.BitLen() > v.Type.Bits) {
			v.Int.Mod(v.Int, new(big.Int).Lsh(big.NewInt(1), uint(v.Type.Bits)))
		}
	case Float:
		v.Op = OpFloat
		ok = parseFloat(v, text)
	}
	if !ok {
		p.expected("a value of type " + v.Type.String())
	}
	p.advance()
}

// parseFloat reads a decimal number, or the bits of a double, or those of another format after a letter.
func parseFloat(v *Value, text string) bool {
	digits, hexadecimal := strings.CutPrefix(text, "0x")
	var err error
	switch {
	case !hexadecimal:
		v.Float, err = strconv.ParseFloat(text, 64)
	case strings.HasPrefix(digits, "K") && len(digits) == 21:
		return parseExtended(v, digits[1:])
	case strings.IndexAny(digits, "LMHR") == 0:
		v.Op, v.Text = OpOpaque, "a constant of type "+v.Type.String()
	default:
		var bits uint64
		bits, err = strconv.ParseUint(digits, 16, 64)
		v.Float = math.Float64frombits(bits)
	}
	return err == nil
}

// parseExtended reads the 80 bits of x86's long double: a sign, 15 bits of exponent and 64 of significand.
func parseExtended(v *Value, digits string) bool {
	const bias, allOnes = 16383, 0x7fff
	head, headErr := strconv.ParseUint(digits[:4], 16, 16)
	significand, err := strconv.ParseUint(digits[4:], 16, 64)
	exact := new(big.Float).SetUint64(significand)
	value, accuracy := exact.SetMantExp(exact, int(head&allOnes)-bias-63).Float64()
	switch {
	case head&allOnes == allOnes && significand<<1 == 0:
		value = math.Inf(1)
	case head&allOnes == allOnes:
		value = math.NaN()
	case accuracy != big.Exact:
		v.Flags |= Inexact
	}
	if v.Float = value; head > allOnes {
		v.Float = -value
	}
	return headErr == nil && err == nil
}
