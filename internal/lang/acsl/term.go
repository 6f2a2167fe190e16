package acsl

import (
	"math/big"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// The levels of the binary operators, the loosest first.
const (
	levelIff = iota + 1
	levelImplies
	levelOr
	levelXor
	levelAnd
	levelBitOr
	levelBitXor
	levelBitAnd
	levelRelation
	levelShift
	levelSum
	levelProduct
)

var levels = map[string]int{
	"<==>": levelIff, "==>": levelImplies, "||": levelOr, "^^": levelXor, "&&": levelAnd,
	"|": levelBitOr, "^": levelBitXor, "&": levelBitAnd,
	"==": levelRelation, "!=": levelRelation, "<": levelRelation, "<=": levelRelation,
	">": levelRelation, ">=": levelRelation, `\in`: levelRelation,
	"<<": levelShift, ">>": levelShift, "+": levelSum, "-": levelSum,
	"*": levelProduct, "/": levelProduct, "%": levelProduct,
}

var arithmetic = map[string]spec.Op{
	"+": spec.Add, "-": spec.Sub, "*": spec.Mul, "/": spec.Div, "%": spec.Rem,
	"<<": spec.Shl, ">>": spec.Shr, "&": spec.BitAnd, "|": spec.BitOr, "^": spec.BitXor,
}

var connectives = map[string]spec.Op{"&&": spec.And, "||": spec.Or, "==>": spec.Implies, "<==>": spec.Eq}

// named = (name ":")* term
func (p *parser) named() operand {
	for (isName(p.tok()) || p.tok().Kind == pp.String) && p.ahead(1).Is(":") {
		p.at += 2
	}
	return p.term()
}

// term = binary ("?" term ":" term)?
func (p *parser) term() operand {
	defer p.descend()()
	first := p.binary(levelIff)
	if !p.accept("?") {
		return first
	}
	cond, a := p.condition(first), p.scalar(p.term())
	p.expect(":")
	t, x, y := p.unified(a, p.scalar(p.term()))
	return rvalue(t, term(spec.Cond, t.Core, first.pos, cond, x, y))
}

// unified brings two scalars to one type. As in Frama-C, a number beside a formula becomes a formula.
func (p *parser) unified(a, b operand) (t *Type, x, y *spec.Term) {
	switch {
	case a.t.Kind == Formula || b.t.Kind == Formula:
		return boolean, p.condition(a), p.condition(b)
	case a.t.Kind == Pointer || b.t.Kind == Pointer:
		a, b = p.pointerValue(a), p.pointerValue(b)
		if p.pun(a, b); a.t.Elem.Kind == Void {
			return b.t, a.x, b.x
		}
		return a.t, a.x, b.x
	case a.t.Core == b.t.Core:
		return a.t, a.x, b.x
	}
	return integer, p.asNumber(a), p.asNumber(b)
}

// operator returns the binary operator ahead and how many tokens it has. A reader of C++ has split ">>".
func (p *parser) operator() (string, int) {
	if p.is(">") && p.ahead(1).Is(">") && !p.ahead(1).Space {
		return ">>", 2
	}
	if kind := p.tok().Kind; kind != pp.Punct && kind != pp.Ident {
		return "", 0
	}
	return p.tok().Text, 1
}

// binary = unary (operator unary)*, for the operators from a level up
func (p *parser) binary(least int) operand {
	defer p.descend()()
	left := p.unary()
	for chained := 0; ; chained++ {
		op, size := p.operator()
		level := levels[op]
		switch {
		case level < least:
			return left
		case level == levelRelation:
			left = p.relations(left)
			continue
		case chained > longestChain:
			p.fail(p.pos(), "the annotation has more than %d operators in a row", longestChain)
		}
		p.at += size
		if op != "==>" { // the only one that groups to the right
			level++
		}
		left = p.combine(op, left, p.binary(level))
	}
}

const longestChain = 10_000

func (p *parser) combine(op string, a, b operand) operand {
	if connective, ok := connectives[op]; ok {
		return rvalue(boolean, formula(connective, p.condition(a), p.condition(b)))
	}
	if op == "^^" {
		return rvalue(boolean, formula(spec.Not, formula(spec.Eq, p.condition(a), p.condition(b))))
	}
	a, b = p.loaded(a), p.loaded(b)
	switch {
	case op == "+" && b.t.Kind == Pointer:
		return p.moved(b, a)
	case op == "+" && a.t.Kind == Pointer:
		return p.moved(a, b)
	case op == "-" && a.t.Kind == Pointer && b.t.Kind == Pointer:
		distance := term(spec.Distance, core.Integer, a.pos, p.scalar(a).x, p.scalar(b).x)
		distance.Size = max(layout(a.t.Elem).Size, 1)
		return rvalue(integer, distance)
	case op == "-" && a.t.Kind == Pointer:
		return p.moved(a, p.combine("-", rvalue(integer, constant(core.Integer, 0, b.pos)), b))
	}
	x := term(arithmetic[op], core.Integer, a.pos, p.asNumber(a), p.asNumber(b))
	return operand{t: integer, pos: a.pos, x: folded(x), ranges: slices.Concat(a.ranges, b.ranges)}
}

// folded keeps a constant such as -INT_MAX - 1 one, so that it may stand where a machine integer must.
func folded(x *spec.Term) *spec.Term {
	a, b := x.Args[0], x.Args[1]
	fold := map[spec.Op]func(z, x, y *big.Int) *big.Int{spec.Add: (*big.Int).Add, spec.Sub: (*big.Int).Sub}[x.Op]
	if fold == nil || a.Op != spec.Const || b.Op != spec.Const {
		return x
	}
	return &spec.Term{Pos: x.Pos, Op: spec.Const, Type: core.Integer, Value: fold(new(big.Int), a.Value, b.Value)}
}

// relations = shift (relation shift)+, where a < b <= c means a < b && b <= c
func (p *parser) relations(left operand) operand {
	var links []*spec.Term
	var ops []string
	for op, _ := p.operator(); levels[op] == levelRelation; op, _ = p.operator() {
		at := p.next().Pos
		ops = append(ops, op)
		chain := strings.Join(ops, " ")
		unchainable := slices.Contains(ops, "!=") || slices.Contains(ops, `\in`)
		if len(ops) > 1 && (unchainable || strings.Contains(chain, "<") && strings.Contains(chain, ">")) {
			p.fail(at, "a chain of comparisons must go one way, and cannot have '!='; use && or parentheses")
		}
		right := p.binary(levelShift)
		links, left = append(links, p.relation(op, left, right)), right
	}
	return rvalue(boolean, all(links[0].Pos, links...))
}

func (p *parser) relation(op string, a, b operand) *spec.Term {
	switch op {
	case `\in`:
		return p.membership(a, b)
	case "==":
		return p.equality(a, b)
	case "!=":
		return formula(spec.Not, p.equality(a, b))
	}
	var x, y *spec.Term
	if a, b = p.scalar(a), p.scalar(b); a.t.Kind == Pointer || b.t.Kind == Pointer {
		_, x, y = p.unified(a, b)
	} else {
		x, y = p.asNumber(a), p.asNumber(b)
	}
	if op[0] == '>' {
		x, y = y, x
	}
	if len(op) == 1 {
		return term(spec.Lt, core.Bool, a.pos, x, y)
	}
	return term(spec.Le, core.Bool, a.pos, x, y)
}

func (p *parser) equality(a, b operand) *spec.Term {
	if a.isSet() && b.isSet() {
		return formula(spec.And, p.subset(a, b), p.subset(b, a))
	}
	if a.t.isAggregate() && same(a.t, b.t) {
		var equal []*spec.Term
		ys := p.values(b)
		for i, x := range p.values(a) {
			equal = append(equal, formula(spec.Eq, x, ys[i]))
		}
		return all(a.pos, equal...)
	}
	_, x, y := p.unified(p.scalar(a), p.scalar(b))
	return formula(spec.Eq, x, y)
}

func (p *parser) membership(o, set operand) *spec.Term {
	var options []*spec.Term
	for _, member := range set.each() {
		ranges := member.ranges
		if member.ranges = nil; slices.ContainsFunc(ranges, func(r spec.Range) bool { return o.uses(r.Var) }) {
			p.refuse(o.pos, "comparing a named set with itself is")
		}
		if len(ranges) == 1 && member.x != nil && member.x.Var == ranges[0].Var {
			options = append(options, within(p.number(o), ranges[0]))
			continue
		}
		some := term(spec.Exists, core.Bool, o.pos, p.equality(o, member))
		for _, r := range ranges {
			some.Vars, some.Args[0] = append(some.Vars, r.Var), formula(spec.And, within(bound(r.Var), r), some.Args[0])
		}
		if len(ranges) == 0 {
			some = some.Args[0]
		}
		options = append(options, some)
	}
	return term(spec.Or, core.Bool, o.pos, options...)
}

func (p *parser) subset(a, b operand) *spec.Term {
	var each []*spec.Term
	for _, member := range a.each() {
		ranges := member.ranges
		member.ranges = nil
		x := p.membership(member, b)
		for _, r := range slices.Backward(ranges) {
			x = formula(spec.Forall, formula(spec.Implies, within(bound(r.Var), r), x))
			x.Vars = []*core.Var{r.Var}
		}
		each = append(each, x)
	}
	return all(a.pos, each...)
}

func within(x *spec.Term, r spec.Range) *spec.Term {
	var bounds []*spec.Term
	if r.Low != nil {
		bounds = append(bounds, formula(spec.Le, r.Low, x))
	}
	if r.High != nil {
		bounds = append(bounds, formula(spec.Le, x, r.High))
	}
	return all(x.Pos, bounds...)
}

// unary = ("!" | "-" | "+" | "~" | "*" | "&" | "(" type ")" | "sizeof") unary | postfix
func (p *parser) unary() (o operand) {
	defer p.descend()()
	at := p.pos()
	number := func(n int64) operand { return rvalue(integer, constant(core.Integer, n, at)) }
	switch {
	case p.accept("!"):
		o = rvalue(boolean, formula(spec.Not, p.condition(p.unary())))
	case p.accept("-"):
		o = p.combine("-", number(0), p.unary())
	case p.accept("+"):
		o = rvalue(integer, p.number(p.unary()))
	case p.accept("~"):
		o = p.combine("-", number(-1), p.unary())
	case p.accept("*"):
		o = p.deref(p.unary())
	case p.accept("&"):
		o = p.addressOf(p.unary())
	case p.accept("sizeof"):
		o = number(p.sizeOf())
	case p.is("++") || p.is("--"):
		p.fail(at, "an annotation can have no side effect")
	default:
		if t := p.castType(); t != nil {
			o = p.converted(p.unary(), t)
		} else {
			o = p.postfix()
		}
	}
	o.pos = at
	return o
}

// castType reads "(" type ")" if that is what follows.
func (p *parser) castType() *Type {
	if !p.accept("(") {
		return nil
	}
	if !p.startsType() {
		p.at--
		return nil
	}
	t := p.stars(p.specifiers())
	p.expect(")")
	return t
}

func (p *parser) sizeOf() int64 {
	at, reads := p.pos(), p.reads
	t := p.castType()
	if t == nil {
		t = p.unary().t
	}
	if p.reads = reads; t == integer || t == boolean || layout(t) == opaque || t.Kind == Array && t.Len == 0 {
		p.fail(at, "'%s' has no size here", t)
	}
	return layout(t).Size
}

// postfix = primary ("[" range "]" | "." name | "->" name)*
func (p *parser) postfix() operand {
	o := p.primary()
	for range longestChain {
		switch at := p.pos(); {
		case p.accept("["):
			o = p.element(o, p.rangeOrTerm("]"))
		case p.accept("."):
			o = p.member(o, p.identifier().Text, at)
		case p.accept("->"):
			o = p.member(p.deref(o), p.identifier().Text, at)
		case p.is("++") || p.is("--") || p.is("="):
			p.fail(at, "an annotation can have no side effect, so '%s' cannot stand here", p.tok().Text)
		default:
			return o
		}
	}
	return o
}

// range = term | term? ".." term?, up to and including the closer
func (p *parser) rangeOrTerm(closer string) (o operand) {
	r := spec.Range{Var: &core.Var{Pos: p.pos(), Name: "k", Type: core.Integer}}
	if !p.is("..") {
		if o = p.named(); !p.is("..") {
			p.expect(closer)
			return o
		}
		r.Low = p.number(o)
	}
	if p.expect(".."); !p.is(closer) {
		r.High = p.number(p.term())
	}
	p.expect(closer)
	return operand{t: integer, pos: r.Var.Pos, x: bound(r.Var), ranges: []spec.Range{r}}
}

// primary = number | "(" range ")" | "{" terms "}" | builtin | application | name
func (p *parser) primary() operand {
	switch t := p.tok(); {
	case t.Kind == pp.Number:
		return p.literal(p.next())
	case p.accept("("):
		return p.rangeOrTerm(")")
	case p.accept("{"):
		return p.listedSet(t.Pos, "}")
	case t.Kind == pp.Ident && !isName(t):
		return p.builtin(p.next())
	case t.Kind != pp.Ident && t.Kind != pp.Char && t.Kind != pp.String:
		p.expected("a term")
	}
	word := p.tok()
	applied := p.ahead(1).Is("(") || p.ahead(1).Is("{")
	isCall := applied && p.funcs[word.Text] != nil
	if b := p.find(word.Text); b != nil && word.Kind == pp.Ident && !isCall {
		o := b.operand
		o.pos = p.next().Pos
		return o
	}
	if word.Kind == pp.Ident && (applied || p.funcs[word.Text] != nil && !p.host.Declares(word.Text)) {
		return p.application()
	}
	var v Value
	v, p.at = p.host.Primary(p.at)
	return p.fromHost(v, word.Pos)
}

func (p *parser) find(name string) *binding {
	for i := len(p.bound) - 1; i >= 0; i-- {
		if p.bound[i].name == name {
			return &p.bound[i]
		}
	}
	return nil
}

func (p *parser) literal(t *pp.Token) operand {
	n, ok := new(big.Int).SetString(strings.TrimRight(t.Text, "uUlL"), 0)
	if !ok && strings.ContainsAny(t.Text, ".eEpP") {
		p.refuse(t.Pos, "a real number in an annotation is")
	}
	if !ok || strings.ContainsAny(t.Text, "_oO") {
		p.fail(t.Pos, "'%s' is not a number", t.Text)
	}
	return rvalue(integer, &spec.Term{Pos: t.Pos, Op: spec.Const, Type: core.Integer, Value: n})
}

// listedSet = (term ("," term)*)? closer
func (p *parser) listedSet(at core.Pos, closer string) operand {
	for i, end := p.at, p.closer(p.at-1); i < end && closer == "}"; i++ {
		if t := p.host.Token(i); t.Is(";") || t.Is(`\with`) {
			p.refuse(at, `a set comprehension, or an update by \with, is`)
		}
	}
	set := operand{t: void, pos: at, listed: true}
	if !p.is(closer) {
		p.list(func() { set.members = append(set.members, p.term()) })
	}
	p.expect(closer)
	return set
}

// binders = type declarator ("," type? declarator)*
func (p *parser) binders(declared func(*Type)) (vars []*core.Var) {
	var base *Type
	p.list(func() {
		if base == nil || p.startsType() {
			base = p.specifiers()
		}
		name, t := p.declarator(base)
		o := operand{t: t, pos: name.Pos}
		for _, leaf := range p.leaves(t, name.Pos) {
			v := &core.Var{Pos: name.Pos, Name: name.Text + leaf.Name, Type: leaf.Type.Core}
			vars, o.parts = append(vars, v), append(o.parts, bound(v))
		}
		if !t.isAggregate() {
			o.x, o.parts = o.parts[0], nil
		}
		p.bound = append(p.bound, binding{name.Text, o})
		declared(t)
	})
	return vars
}
