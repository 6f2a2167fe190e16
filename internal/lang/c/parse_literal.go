package c

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Numbers, characters, strings and compound literals.

func (p exprParser) numberLiteral(t *pp.Token) operand {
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
		p.Fail(t.Pos, "'%s' is not a number", t.Text)
	}
	return p.integerLiteral(t, core.BigInt(n), text[end:], base == 10)
}

func (p exprParser) integerLiteral(t *pp.Token, n core.Number, suffix string, decimal bool) operand {
	of := func(t *types.Type, at core.Pos) operand {
		return prvalue(t, &core.Const{Pos: at, Type: t.Core, Value: n}, at)
	}
	longs, unsigned := strings.Count(suffix, "l"), strings.Count(suffix, "u")
	switch {
	case longs+unsigned != len(suffix) || longs > 2 || unsigned > 1:
		return p.userLiteral(t, t.Text[len(t.Text)-len(suffix):], of(p.ULongLong, t.Pos))
	}
	for _, candidate := range []*types.Type{p.Int, p.UInt, p.Long, p.ULong, p.LongLong, p.ULongLong}[2*longs:] {
		mayBeUnsigned := unsigned > 0 || !decimal || candidate == p.ULongLong
		if candidate.Core.Signed && unsigned > 0 || !candidate.Core.Signed && !mayBeUnsigned {
			continue
		}
		if wrapped, _ := arith.Convert(core.Integer, candidate.Core, n); wrapped.Cmp(n) == 0 {
			return of(candidate, t.Pos)
		}
	}
	p.Fail(t.Pos, "the number is too large for any integer type")
	return operand{}
}

func (p exprParser) floatLiteral(t *pp.Token, digits, suffix string) operand {
	typ := map[string]*types.Type{"": p.Double, "f": p.Float, "l": p.LongDouble}[suffix]
	custom := typ == nil
	if custom {
		typ = p.LongDouble
	}
	f, err := strconv.ParseFloat(digits, typ.Core.Bits())
	if err != nil && f == 0 {
		p.Fail(t.Pos, "'%s' is not a number", t.Text)
	}
	o := prvalue(typ, &core.Const{Pos: t.Pos, Type: typ.Core, Value: core.Float(f)}, t.Pos)
	if custom {
		return p.userLiteral(t, suffix, o)
	}
	return o
}

// userLiteral calls the operator of a suffix, as in 10ms.
func (p exprParser) userLiteral(t *pp.Token, suffix string, args ...operand) operand {
	n := name{text: `operator""` + suffix, pos: t.Pos}
	if n.sym = p.lookup(n.text); n.sym == nil {
		p.Fail(t.Pos, "'%s' is not a number", t.Text)
	}
	return p.calls.call(p.ops.named(n), args)
}

func (p exprParser) decode(t *pp.Token) (*types.Type, []uint32) {
	prefix, units, err := t.Literal()
	if err != nil {
		syntax.AbortAll(err)
	}
	return map[string]*types.Type{"": p.Char, "u8": p.Char, "u": p.UShort, "U": p.UInt, "L": p.Int}[prefix], units
}

func (p exprParser) charLiteral(t *pp.Token) operand {
	typ, units := p.decode(t)
	var bits uint64
	for _, unit := range units {
		bits = bits<<8 | uint64(unit)
	}
	if len(units) > 1 {
		typ = p.Int
	}
	value, _ := arith.Convert(core.Uint64, typ.Core, core.Uint(bits))
	if typ == p.Char && !p.cxx {
		typ = p.Int
	}
	return prvalue(typ, &core.Const{Pos: t.Pos, Type: typ.Core, Value: value}, t.Pos)
}

// stringLiteral = string+
func (p exprParser) stringLiteral() operand {
	at, elem := p.Pos(), p.Char
	var units []uint32
	for p.Tok().Kind == pp.String {
		t, more := p.decode(p.Next())
		if units = append(units, more...); t != p.Char {
			elem = t
		}
	}
	var data []byte
	for _, unit := range units {
		for i := range elem.Core.Size {
			data = append(data, byte(unit>>(8*i)))
		}
	}
	o := p.stringOf(elem, string(data), at)
	if suffix := p.Tok(); p.cxx && p.IsName(suffix) && !suffix.Space && p.lookup(`operator""`+suffix.Text) != nil {
		return p.userLiteral(p.Next(), suffix.Text, o, p.number(p.Size, int64(len(units)), at))
	}
	return o
}

// compoundLiteral lives as long as its block, as in C.
func (p exprParser) compoundLiteral(t *types.Type, at core.Pos) operand {
	list := p.bracedList()
	t = p.objects.completedArray(t, list)
	v := p.blockVariable(t, at)
	made := p.objects.initialise(t, variable(v, at), list)
	return lvalue(t, &core.Deref{Pos: at, Pointer: then(made, p.addressOf(variable(v, at)())), Type: v.Type}, at)
}
