package c

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

func (p *parser) numberLiteral(t *pp.Token) operand {
	text := strings.ToLower(t.Text)
	base, digits, start := 10, "0123456789.", 0
	switch {
	case strings.HasPrefix(text, "0x"):
		base, digits, start = 16, "0123456789abcdef.", 2
	case strings.HasPrefix(text, "0b"):
		base, start = 2, 2
	}
	end := len(text) - len(strings.TrimLeft(text[start:], digits))
	if exponent := map[int]string{10: "e", 16: "p"}[base]; exponent != "" && strings.HasPrefix(text[end:], exponent) {
		end = len(text) - len(strings.TrimLeft(strings.TrimLeft(text[end+1:], "+-"), "0123456789"))
	}
	if _, whole := new(big.Int).SetString(text[start:end], max(base, 10)); !whole {
		return p.floatLiteral(t, text[:end], text[end:])
	}
	if base == 10 && text[0] == '0' {
		base = 8
	}
	n, ok := new(big.Int).SetString(text[start:end], base)
	if !ok {
		p.fail(t.Pos, "'%s' is not a number", t.Text)
	}
	return p.integerLiteral(t, core.BigInt(n), text[end:], base == 10)
}

func (p *parser) integerLiteral(t *pp.Token, n core.Number, suffix string, decimal bool) operand {
	of := func(t *ctype, at core.Pos) operand {
		return prvalue(t, &core.Const{Pos: at, Type: t.core, Value: n}, at)
	}
	longs, unsigned := strings.Count(suffix, "l"), strings.Count(suffix, "u")
	switch {
	case longs+unsigned != len(suffix) || longs > 2 || unsigned > 1:
		return p.userLiteral(t, t.Text[len(t.Text)-len(suffix):], of(p.ullong, t.Pos))
	case p.clause != nil && p.clause.exact:
		return of(p.exact, t.Pos)
	}
	for _, candidate := range []*ctype{p.integer, p.uint, p.long, p.ulong, p.llong, p.ullong}[2*longs:] {
		if candidate.core.Signed && unsigned > 0 || !candidate.core.Signed && unsigned == 0 && decimal && candidate != p.ullong {
			continue
		}
		if wrapped, _ := arith.Convert(core.Integer, candidate.core, n); wrapped.Cmp(n) == 0 {
			return of(candidate, t.Pos)
		}
	}
	p.fail(t.Pos, "the number is too large for any integer type")
	return operand{}
}

func (p *parser) floatLiteral(t *pp.Token, digits, suffix string) operand {
	typ := map[string]*ctype{"": p.double, "f": p.float, "l": p.ldouble}[suffix]
	custom := typ == nil
	if custom {
		typ = p.ldouble
	}
	f, err := strconv.ParseFloat(digits, typ.core.Bits())
	if err != nil && f == 0 {
		p.fail(t.Pos, "'%s' is not a number", t.Text)
	}
	o := prvalue(typ, &core.Const{Pos: t.Pos, Type: typ.core, Value: core.Float(f)}, t.Pos)
	if custom {
		return p.userLiteral(t, suffix, o)
	}
	return o
}

// userLiteral calls the operator of a suffix, as in 10ms.
func (p *parser) userLiteral(t *pp.Token, suffix string, args ...operand) operand {
	n := name{text: `operator""` + suffix, pos: t.Pos}
	if n.sym = p.lookup(n.text); n.sym == nil {
		p.fail(t.Pos, "'%s' is not a number", t.Text)
	}
	return p.call(p.named(n), args)
}

func (p *parser) decode(t *pp.Token) (*ctype, []uint32) {
	prefix, units, err := t.Literal()
	if err != nil {
		panic(failure{err: err, fatal: true})
	}
	return map[string]*ctype{"": p.char, "u8": p.char, "u": p.ushort, "U": p.uint, "L": p.integer}[prefix], units
}

func (p *parser) charLiteral(t *pp.Token) operand {
	typ, units := p.decode(t)
	var bits uint64
	for _, unit := range units {
		bits = bits<<8 | uint64(unit)
	}
	if len(units) > 1 {
		typ = p.integer
	}
	value, _ := arith.Convert(core.Uint64, typ.core, core.Uint(bits))
	if typ == p.char && !p.cxx {
		typ = p.integer
	}
	return prvalue(typ, &core.Const{Pos: t.Pos, Type: typ.core, Value: value}, t.Pos)
}

// stringLiteral = string+
func (p *parser) stringLiteral() operand {
	at, elem := p.pos(), p.char
	var units []uint32
	for p.tok().Kind == pp.String {
		t, more := p.decode(p.next())
		if units = append(units, more...); t != p.char {
			elem = t
		}
	}
	var data []byte
	for _, unit := range units {
		for i := range elem.core.Size {
			data = append(data, byte(unit>>(8*i)))
		}
	}
	o := p.stringOf(elem, string(data), at)
	if suffix := p.tok(); p.cxx && p.isName(suffix) && !suffix.Space && p.lookup(`operator""`+suffix.Text) != nil {
		return p.userLiteral(p.next(), suffix.Text, o, p.number(p.size, int64(len(units)), at))
	}
	return o
}

func (p *parser) narrowString(text string, at core.Pos) operand { return p.stringOf(p.char, text, at) }

func (p *parser) stringOf(elem *ctype, data string, at core.Pos) operand {
	t := arrayOf(elem.withConst(p.cxx), int64(len(data))/elem.core.Size+1)
	key := elem.name + " " + data
	if p.literals[key] == nil {
		v := p.addGlobal(p.hidden(t, at), core.Global)
		v.Data, v.ReadOnly, p.literals[key] = []byte(data), true, v
	}
	o := lvalue(t, variable(p.literals[key], at)(), at)
	if o.declared = t; elem == p.char {
		o.text = &data
	}
	return o
}

func isStringLiteral(o operand) bool {
	idn, ok := o.place.(*core.Idn)
	return ok && idn.Var.ReadOnly
}

// compoundLiteral lives as long as its block, as in C.
func (p *parser) compoundLiteral(t *ctype, at core.Pos) operand {
	list := p.bracedList()
	t = p.completed(t, list)
	v := p.blockVariable(t, at)
	made := p.initialise(t, variable(v, at), list)
	return lvalue(t, &core.Deref{Pos: at, Pointer: then(made, p.addressOf(variable(v, at)())), Type: v.Type}, at)
}
