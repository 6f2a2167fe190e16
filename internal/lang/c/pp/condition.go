package pp

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// condition evaluates the expression of an #if.
func (p *preprocessor) condition(at core.Pos, line []Token) bool {
	e := evaluator{cplusplus: p.Dialect != C}
	p.within(at, line, func() {
		for t := p.expanded(); t.Kind != EOF; t = p.expanded() {
			if t.Kind == Ident && (t.Is("defined") || isQuery(t.Text)) {
				t.Kind, t.Text = Number, strconv.FormatUint(truth(p.query(t)).bits, 10)
			}
			e.tokens = append(e.tokens, t)
		}
	})
	e.tokens = append(e.tokens, Token{Pos: at, Text: "end of line"})
	v := e.comma(true)
	e.expect(e.tokens[0].Kind == EOF, "an operator")
	return v.bits != 0
}

func isQuery(name string) bool {
	switch name {
	case "__has_include", "__has_include_next", "__has_attribute", "__has_cpp_attribute", "__has_c_attribute",
		"__has_builtin", "__has_feature", "__has_extension", "__tenet_needed":
		return true
	}
	return false
}

// query answers "defined" and its kin. It denies every optional feature of a compiler.
func (p *preprocessor) query(word Token) bool {
	var operand []Token
	if p.takeParen() {
		for t := p.pending(); !t.Is(")"); t = p.pending() {
			if t.Kind == EOF {
				fail(word.Pos, "missing ')' after '%s'", word.Text)
			}
			operand = append(operand, t)
		}
	} else if t := p.pending(); t.Kind != EOF {
		operand = append(operand, t)
	}
	switch word.Text {
	case "__tenet_needed":
		return slices.ContainsFunc(operand, func(t Token) bool { return p.Needed[t.Text] })
	case "defined":
		return p.defined(macroName(word.Pos, operand))
	case "__has_include", "__has_include_next":
		if len(operand) > 0 && operand[0].Kind == Ident {
			operand = p.expandAll(word.Pos, operand)
		}
		return p.hasInclude(headerOf(word.Pos, operand), word.Is("__has_include_next"))
	}
	return false
}

// value is an intmax_t or a uintmax_t.
type value struct {
	bits     uint64
	unsigned bool
}

func truth(b bool) value {
	if b {
		return value{bits: 1}
	}
	return value{}
}

// evaluator computes as it parses. Where "live" is false, the value is not used and cannot be an error.
type evaluator struct {
	tokens    []Token // ends with an EOF
	cplusplus bool
	depth     int
}

func (e *evaluator) take(op string) bool {
	found := e.tokens[0].Is(op)
	if found {
		e.tokens = e.tokens[1:]
	}
	return found
}

func (e *evaluator) expect(found bool, what string) {
	if t := e.tokens[0]; !found {
		fail(t.Pos, "expected %s in #if, found '%s'", what, t.Text)
	}
}

func (e *evaluator) descend() (ascend func()) {
	if e.depth++; e.depth > limit.Nesting {
		fail(e.tokens[0].Pos, "the expression nests deeper than the limit of %d", limit.Nesting)
	}
	return func() { e.depth-- }
}

// comma = conditional ("," conditional)*
func (e *evaluator) comma(live bool) value {
	v := e.conditional(live)
	for e.take(",") {
		v = e.conditional(live)
	}
	return v
}

// conditional = binary ("?" comma ":" conditional)?
func (e *evaluator) conditional(live bool) value {
	test := e.binary(1, live)
	if !e.take("?") {
		return test
	}
	defer e.descend()()
	yes := e.comma(live && test.bits != 0)
	e.expect(e.take(":"), "':'")
	no := e.conditional(live && test.bits == 0)
	if test.bits == 0 {
		yes.bits = no.bits
	}
	return value{yes.bits, yes.unsigned || no.unsigned}
}

var precedence = map[string]int{
	"||": 1, "&&": 2, "|": 3, "^": 4, "&": 5, "==": 6, "!=": 6, "<": 7, ">": 7, "<=": 7, ">=": 7,
	"<<": 8, ">>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10,
}

// binary = unary (operator unary)*
func (e *evaluator) binary(least int, live bool) value {
	x := e.unary(live)
	for {
		op := e.tokens[0]
		if precedence[op.Text] < least {
			return x
		}
		e.tokens = e.tokens[1:]
		decided := op.Is("&&") && x.bits == 0 || op.Is("||") && x.bits != 0
		y := e.binary(precedence[op.Text]+1, live && !decided)
		if (op.Is("/") || op.Is("%")) && y.bits == 0 {
			if live {
				fail(op.Pos, "division by zero in #if")
			}
			y.bits = 1
		}
		x = apply(op.Text, x, y)
	}
}

func apply(op string, x, y value) value {
	unsigned := x.unsigned || y.unsigned
	a, b := x.bits, y.bits
	less := unsigned && a < b || !unsigned && int64(a) < int64(b)
	switch op {
	case "||":
		return truth(a != 0 || b != 0)
	case "&&":
		return truth(a != 0 && b != 0)
	case "==", "!=":
		return truth((a == b) == (op == "=="))
	case "<", ">=":
		return truth(less == (op == "<"))
	case "<=", ">":
		return truth((less || a == b) == (op == "<="))
	case "<<":
		return value{a << b, x.unsigned}
	case ">>":
		if x.unsigned {
			return value{a >> b, true}
		}
		return value{bits: uint64(int64(a) >> b)}
	}
	return value{arithmetic(op, a, b, unsigned), unsigned}
}

func arithmetic(op string, a, b uint64, unsigned bool) uint64 {
	switch op {
	case "|":
		return a | b
	case "^":
		return a ^ b
	case "&":
		return a & b
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "%":
		return a - arithmetic("/", a, b, unsigned)*b
	}
	if unsigned {
		return a / b
	}
	return uint64(int64(a) / int64(b))
}

// unary = ("+" | "-" | "~" | "!") unary | "(" comma ")" | number | character | name
func (e *evaluator) unary(live bool) value {
	defer e.descend()()
	switch {
	case e.take("+"):
		return e.unary(live)
	case e.take("-"):
		return apply("-", value{}, e.unary(live))
	case e.take("~"):
		return apply("^", value{bits: math.MaxUint64}, e.unary(live))
	case e.take("!"):
		return truth(e.unary(live).bits == 0)
	case e.take("("):
		v := e.comma(live)
		e.expect(e.take(")"), "')'")
		return v
	}
	t := e.tokens[0]
	e.expect(t.Kind == Number || t.Kind == Char || t.Kind == Ident, "a value")
	e.tokens = e.tokens[1:]
	switch t.Kind {
	case Number:
		return integer(t)
	case Char:
		return character(t)
	}
	return truth(e.cplusplus && t.Is("true"))
}

func integer(t Token) value {
	digits := strings.TrimRight(t.Text, "uUlL")
	bits, err := strconv.ParseUint(digits, 0, 64)
	if err != nil {
		fail(t.Pos, "'%s' is not an integer that #if can use", t.Text)
	}
	return value{bits, bits > math.MaxInt64 || strings.ContainsAny(t.Text[len(digits):], "uU")}
}

func character(t Token) value {
	prefix, units, err := t.Literal()
	if err != nil {
		panic(failure{err})
	}
	switch {
	case prefix != "":
		return value{bits: uint64(units[0])}
	case len(units) == 1:
		return value{bits: uint64(int8(units[0]))}
	}
	var packed uint32
	for _, unit := range units {
		packed = packed<<8 | unit
	}
	return value{bits: uint64(int32(packed))}
}
