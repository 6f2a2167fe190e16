package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// expression = assignment ("," assignment)*
func (p *parser) expression() operand {
	o := p.assignment()
	for p.is(",") {
		at := p.next().Pos
		o = p.binary(",", o, p.assignment, at)
	}
	return o
}

var assignments = map[string]bool{"=": true, "+=": true, "-=": true, "*=": true, "/=": true, "%=": true, "&=": true, "|=": true, "^=": true, "<<=": true, ">>=": true}

// assignment = conditional (assignment-operator initialiser)?
func (p *parser) assignment() operand {
	p.descend()
	defer p.ascend()
	o := p.conditional()
	if t := p.tok(); t.Kind == pp.Punct && assignments[t.Text] {
		p.next()
		return p.assignTo(t.Text, o, p.initialiser(), t.Pos)
	}
	return o
}

// conditional = binary ("?" expression? ":" assignment)?
func (p *parser) conditional() operand {
	o := p.binaryLevel(1)
	if !p.is("?") {
		return o
	}
	at := p.next().Pos
	var test core.Expr
	var yes, no operand
	if p.is(":") { // GNU's x ?: y
		o = p.scalar(o)
		held := p.temporary(o.t, at)
		test, yes = converted(assign(held, o.value, at), core.Bool), prvalue(o.t, load(held, at), at)
	} else {
		test = p.condition(o)
		p.perhaps(func() { yes = p.expression() })
	}
	p.expect(":")
	p.perhaps(func() {
		if p.cxx {
			no = p.assignment()
		} else {
			p.descend()
			no = p.conditional()
			p.ascend()
		}
		o = p.choose(test, yes, no, at)
	})
	return o
}

var precedence = map[string]int{
	"<==>": 1, "==>": 2, "||": 3, "^^": 4, "&&": 5, "|": 6, "^": 7, "&": 8, "==": 9, "!=": 9, "<": 10, ">": 10, "<=": 10, ">=": 10,
	"<<": 11, ">>": 11, "+": 12, "-": 12, "*": 13, "/": 13, "%": 13, ".*": 14, "->*": 14,
}

// operator returns the binary operator that starts here, and how many tokens it has.
func (p *parser) operator() (string, int) {
	t := p.tok()
	switch following := p.ahead(1); {
	case t.Kind != pp.Punct || t.Text == ">" && p.inAngles:
		return "", 0
	case t.Text == ">" && following.Is(">") && !following.Space:
		return ">>", 2
	case following.Is("..."): // of a fold
		return "", 0
	}
	return t.Text, 1
}

// binary = cast (operator cast)*, by precedence
func (p *parser) binaryLevel(least int) operand {
	o, depth := p.castExpression(), p.depth
	for {
		op, size := p.operator()
		level, at := precedence[op], p.pos()
		if level < least {
			p.depth = depth
			return o
		}
		p.at += size
		p.descend() // a long chain makes a deep tree
		switch {
		case op == "==>":
			o = p.binary(op, o, func() operand { return p.binaryLevel(level) }, at)
		case p.clause != nil && (level == precedence["<"] || level == precedence["=="]):
			o = p.comparisonChain(op, o, at)
		default:
			o = p.binary(op, o, func() operand { return p.binaryLevel(level + 1) }, at)
		}
	}
}

// opensType reports whether a parenthesised type starts here.
func (p *parser) opensType() bool {
	if !p.is("(") {
		return false
	}
	p.at++
	defer func() { p.at-- }()
	return p.startsType()
}

// cast = "(" type-name ")" (cast | braced-list) | unary
func (p *parser) castExpression() operand {
	p.descend()
	defer p.ascend()
	if p.is("(") && p.foldDots() > 0 || !p.opensType() {
		return p.unary()
	}
	at := p.pos()
	var t *ctype
	p.enclosed("(", ")", func() { t = p.typeName() })
	if p.is("{") {
		return p.postfixes(p.compoundLiteral(t, at))
	}
	return p.explicitly(p.castExpression(), t, at)
}

// unary = unary-operator cast | "sizeof" … | "new" … | "delete" … | postfix
func (p *parser) unary() operand {
	t := p.tok()
	if p.is("::") && (p.ahead(1).Is("new") || p.ahead(1).Is("delete")) {
		p.next()
		t = p.tok()
	}
	if t.Kind != pp.Punct && p.keyword(t) == 0 {
		return p.postfixes(p.primary())
	}
	switch t.Text {
	case "+", "-", "!", "~", "*", "&", "++", "--":
		if p.next(); t.Is("&") {
			if o, ok := p.dataMemberAddress(); ok {
				return o
			}
		}
		return p.prefix(t.Text, p.castExpression(), t.Pos)
	case "&&":
		p.refuse(t.Pos, "the address of a label is")
	case "__extension__":
		p.next()
		return p.castExpression()
	case "sizeof", "_Alignof", "alignof", "__alignof__", "__alignof":
		return p.measure()
	case "new":
		return p.newExpression()
	case "delete":
		return p.deleteExpression()
	case "throw":
		return p.throwExpression()
	}
	return p.postfixes(p.primary())
}

// throw = "throw" assignment. Where a program has no handler, to throw is to terminate.
func (p *parser) throwExpression() operand {
	at := p.next().Pos
	if p.spelt["try"] || isCloser(p.tok()) {
		p.refuse(at, "catching exceptions is")
	}
	var end core.Cmd = &core.Assert{Pos: at, Cond: constant(core.Bool, 0, at), Fault: core.FaultMisuse, Message: "an exception is thrown, and nothing catches it"}
	if p.spelt["async"] || p.spelt["packaged_task"] {
		end = &core.Unmodelled{Pos: at, Reason: "an exception that a future may catch"}
	}
	return operand{t: p.void, pos: at, value: then(p.discard(p.assignment()), effect(end)), throws: true}
}

// measure = ("sizeof" | "alignof") ("(" type-name ")" | unary) | "sizeof" "..." "(" pack ")"
func (p *parser) measure() operand {
	word := p.next()
	if p.accept("...") {
		var count int
		p.enclosed("(", ")", func() {
			if n := p.name(); n.sym == nil || n.sym.kind != symPack {
				p.fail(n.pos, "'%s' is not a pack", n.text)
			} else {
				count = len(n.sym.elements)
			}
		})
		return p.number(p.size, int64(count), word.Pos)
	}
	var t *ctype
	if p.opensType() && !p.token(p.after(p.at)).Is("{") {
		p.enclosed("(", ")", func() { t = p.typeName().referent() })
	} else {
		t = p.unevaluatedly(p.castExpression).t
	}
	if word.Text != "sizeof" {
		return p.number(p.size, p.alignOf(t), word.Pos)
	}
	return operand{t: p.size, pos: word.Pos, value: converted(p.bytesOf(t, word.Pos), p.size.core), measured: t}
}

// bytesOf returns the size of t as a ptrdiff_t, which for a variable-length array is no constant.
func (p *parser) bytesOf(t *ctype, at core.Pos) core.Expr {
	if !t.isVariableLength() {
		return constant(p.ptrdiff.core, p.sizeOf(t, at), at)
	}
	return &core.Binary{Pos: at, Op: core.Mul, X: p.countOf(t, at), Y: p.bytesOf(t.elem, at)}
}

// countOf returns the length of an array as a ptrdiff_t.
func (p *parser) countOf(array *ctype, at core.Pos) core.Expr {
	if array.extent == nil {
		return constant(p.ptrdiff.core, array.length, at)
	}
	if array.extent.count == nil {
		p.fail(at, "the length of the array is not known here")
	}
	return load(array.extent.count, at)
}

// postfix = primary ("[" expression "]" | "(" arguments ")" | "." member | "->" member | "++" | "--")*
func (p *parser) postfixes(o operand) operand {
	depth := p.depth
	for {
		if p.clause != nil {
			o = p.insideAtomic(o)
		}
		switch t := p.tok(); {
		case t.Is("[") && !p.ahead(1).Is("[") || t.Is("[") && !p.cxx:
			var index operand
			p.enclosed("[", "]", func() { index = p.rangeOr(p.listOrExpression()) })
			o = p.subscript(o, index, t.Pos)
		case t.Is("("):
			o = p.call(o, p.arguments())
		case t.Is("."):
			p.next()
			o = p.memberAccess(o)
		case t.Is("->"):
			p.next()
			o = p.memberAccess(p.arrow(o, t.Pos))
		case t.Is("++") || t.Is("--"):
			p.next()
			o = p.increment(t.Text, o, true, t.Pos)
		default:
			p.depth = depth
			return o
		}
		p.descend()
	}
}

func (p *parser) listOrExpression() operand {
	if p.is("{") {
		return p.bracedList()
	}
	return p.expression()
}

func (p *parser) arguments() (args []operand) {
	p.expect("(")
	p.list(")", func() {
		arg := p.initialiser()
		arg.isArgument = true
		args = append(args, arg)
	})
	return args
}

func (p *parser) arrow(o operand, at core.Pos) operand {
	for o.t.kind == kindRecord && p.cxx {
		if len(p.memberFunctions(o.t, "operator->")) == 0 {
			break
		}
		p.descend()
		o = p.callMember(o, "operator->", nil, at)
	}
	if t := p.decayed(o.t); t.kind != kindPointer {
		p.fail(at, "'->' needs a pointer, but this is of type '%s'", o.t)
	}
	return p.prefix("*", o, at)
}

// memberAccess reads the name after "." or "->".
func (p *parser) memberAccess(o operand) operand {
	if p.cxx && p.accept("~") {
		at := p.pos()
		for !p.is("(") { // the object's own type says which destructor it is
			p.at = p.afterItem(p.at)
		}
		p.expect("(")
		p.expect(")")
		found, place := p.pin(o)
		return prvalue(p.void, void(then(found, p.destroy(o.t, place, at)), at), at)
	}
	if o.t.kind != kindRecord {
		hint := ""
		if o.t.kind == kindPointer {
			hint = "; use '->'"
		}
		p.fail(p.pos(), "a value of type '%s' has no members%s", o.t, hint)
	}
	p.requireComplete(o.t, p.pos())
	var n name
	if p.ahead(1).Is("::") {
		n = p.name()
	} else {
		n = p.component(o.t.rec.scope)
	}
	if n.sym == nil {
		p.undeclared(n)
	}
	switch n.sym.kind {
	case symField:
		return p.selectField(o, n.sym.field, n.pos)
	case symFunctions:
		return operand{t: p.untyped, pos: n.pos, overloads: &overloads{name: n.text, funcs: n.sym.funcs, args: n.args, object: &o}}
	}
	return p.comma(o, p.named(n), n.pos)
}

// selectField returns a member of o, which may lie in a base class or an anonymous member.
func (p *parser) selectField(o operand, f *field, at core.Pos) operand {
	path := o.t.rec.pathTo(f.owner)
	if path == nil && o.t.rec != f.owner {
		p.fail(at, "'%s' is not a member of '%s'", f.name, o.t)
	}
	place, t := p.placeOf(o), f.t
	for _, step := range append(path, f) {
		place = &core.Field{Pos: at, Struct: place, Member: step.member}
	}
	if t.isReference() {
		referred := p.deref(&core.Load{Pos: at, Place: place}, t.elem, at)
		referred.declared = t
		return referred
	}
	if o.t.constant && !f.mutable {
		t = t.withConst(true)
	}
	selected := operand{t: t, pos: at, place: place, expiring: !o.isLvalue(), declared: f.t}
	if f.width > 0 {
		selected.bits = f
	}
	return selected
}

// subscript keeps an array's declared bound, so that an index past it is a fault even inside a larger object.
func (p *parser) subscript(o, index operand, at core.Pos) operand {
	if o.t.kind == kindRecord && p.cxx {
		return p.invokeOperator("operator[]", core.LeftToRight, at, o, index)
	}
	if o.t.isInteger() {
		o, index = index, o
	}
	order := p.sequenced(core.LeftToRight)
	var element operand
	switch {
	case o.t.kind == kindArray && !o.t.isVariableLength():
		element = lvalue(o.t.elem, &core.Index{Pos: at, Array: p.placeOf(o), Index: p.integerValue(index), Order: order}, o.pos)
	case p.decayed(o.t).kind != kindPointer:
		p.fail(at, "a value of type '%s' cannot be indexed", o.t)
	case o.t.kind == kindArray && o.declared == nil && p.clause == nil && p.isComplete(o.t): // a whole array's bound is that of its object
		checked, bound := p.withinRow(p.integerValue(index), o.t, at)
		element = p.deref(p.offset(p.rvalue(o), checked, 1, order, at), o.t.elem, o.pos)
		element.bound = bound
	default:
		o = p.rvalue(o)
		element = p.deref(p.offset(o, p.integerValue(index), 1, order, at), o.t.elem, o.pos)
	}
	element.span = index.span
	return element
}

// withinRow checks an index against the length of a variable-length array. It also returns the test of the upper bound.
func (p *parser) withinRow(index core.Expr, row *ctype, at core.Pos) (core.Expr, *core.Binary) {
	held := p.temporary(p.ptrdiff, at)
	below := &core.Binary{Pos: at, Op: core.Lt, X: load(held, at), Y: p.countOf(row, at)}
	inside := shortCircuit("&&", p.compare(core.Ge, load(held, at), constant(p.ptrdiff.core, 0, at), core.LeftToRight, at), below, at)
	check := &core.Assert{Pos: at, Cond: inside, Fault: core.FaultMemory, Message: "the index is outside its row of the array"}
	return then(assign(held, converted(index, p.ptrdiff.core), at), effect(check), load(held, at)), below
}

// sequenced returns the order that C++17 gives an operator, which C leaves open.
func (p *parser) sequenced(order core.Order) core.Order {
	if p.cxx {
		return order
	}
	return core.Unsequenced
}
