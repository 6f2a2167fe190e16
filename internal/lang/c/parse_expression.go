package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Expressions, by precedence climbing. Each function returns the operand that lowering makes of what it has read.

// expression = assignment ("," assignment)*
func (p exprParser) expression() operand {
	o := p.assignment()
	for p.Is(",") {
		at := p.Next().Pos
		o = p.ops.binary(",", o, p.assignment, at)
	}
	return o
}

var assignments = map[string]bool{
	"=":   true,
	"+=":  true,
	"-=":  true,
	"*=":  true,
	"/=":  true,
	"%=":  true,
	"&=":  true,
	"|=":  true,
	"^=":  true,
	"<<=": true,
	">>=": true,
}

// assignment = conditional (assignment-operator initialiser)?
func (p exprParser) assignment() operand {
	p.Descend()
	defer p.Ascend()
	o := p.conditional()
	if t := p.Tok(); t.Kind == pp.Punct && assignments[t.Text] {
		p.Next()
		return p.ops.assignTo(t.Text, o, p.initialiser(), t.Pos)
	}
	return o
}

// conditional = binary ("?" expression? ":" assignment)?
func (p exprParser) conditional() operand {
	o := p.binaryLevel(1)
	if !p.Is("?") {
		return o
	}
	at := p.Next().Pos
	var test core.Expr
	var yes, no operand
	if p.Is(":") { // GNU's x ?: y
		o = p.scalar(o)
		held := p.temporary(o.t, at)
		test, yes = converted(assign(held, o.value, at), core.Bool), prvalue(o.t, load(held, at), at)
	} else {
		test = p.condition(o)
		p.conditionally(func() { yes = p.expression() })
	}
	p.Expect(":")
	p.conditionally(func() {
		if p.cxx {
			no = p.assignment()
		} else {
			p.Descend()
			no = p.conditional()
			p.Ascend()
		}
		o = p.ops.conditionalValue(test, yes, no, at)
	})
	return o
}

var precedence = map[string]int{
	"||": 1, "&&": 2, "|": 3, "^": 4, "&": 5, "==": 6, "!=": 6,
	"<": 7, ">": 7, "<=": 7, ">=": 7,
	"<<": 8, ">>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10, ".*": 11, "->*": 11,
}

// operator returns the binary operator that starts here, and how many tokens it has.
func (p exprParser) operator() (string, int) {
	t := p.Tok()
	switch following := p.Ahead(1); {
	case t.Kind != pp.Punct || t.Text == ">" && p.InAngles:
		return "", 0
	case t.Text == ">" && following.Is(">") && !following.Space:
		return ">>", 2
	case following.Is("..."): // of a fold
		return "", 0
	}
	return t.Text, 1
}

// binary = cast (operator cast)*, by precedence
func (p exprParser) binaryLevel(least int) operand {
	o, depth := p.castExpression(), p.Depth
	for {
		op, size := p.operator()
		level, at := precedence[op], p.Pos()
		if level < least {
			p.Depth = depth
			return o
		}
		p.At += size
		p.Descend() // a long chain makes a deep tree
		o = p.ops.binary(op, o, func() operand { return p.binaryLevel(level + 1) }, at)
	}
}

// opensType reports whether a parenthesised type starts here.
func (p exprParser) opensType() bool {
	if !p.Is("(") {
		return false
	}
	p.At++
	defer func() { p.At-- }()
	return p.startsType()
}

// cast = "(" type-name ")" (cast | braced-list) | unary
func (p exprParser) castExpression() operand {
	p.Descend()
	defer p.Ascend()
	if p.Is("(") && p.foldDots() > 0 || !p.opensType() {
		return p.unary()
	}
	at := p.Pos()
	var t *types.Type
	p.Enclosed("(", ")", func() { t = p.typ.typeName() })
	if p.Is("{") {
		return p.postfixes(p.compoundLiteral(t, at))
	}
	return p.convert.explicitly(p.castExpression(), t, at)
}

// unary = unary-operator cast | "sizeof" … | "new" … | "delete" … | postfix
func (p exprParser) unary() operand {
	t := p.Tok()
	if p.Is("::") && (p.Ahead(1).Is("new") || p.Ahead(1).Is("delete")) {
		p.Next()
		t = p.Tok()
	}
	if t.Kind != pp.Punct && p.Keyword(t) == 0 {
		return p.postfixes(p.primary())
	}
	switch t.Text {
	case "+", "-", "!", "~", "*", "&", "++", "--":
		if p.Next(); t.Is("&") {
			if o, ok := p.dataMemberAddress(); ok {
				return o
			}
		}
		return p.ops.prefix(t.Text, p.castExpression(), t.Pos)
	case "&&":
		p.Refuse(t.Pos, "the address of a label is")
	case "__extension__":
		p.Next()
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
func (p exprParser) throwExpression() operand {
	at := p.Next().Pos
	if p.spelt["try"] || syntax.IsCloser(p.Tok()) {
		p.Refuse(at, "catching exceptions is")
	}
	var end core.Cmd = &core.Assert{
		Pos:     at,
		Cond:    constant(core.Bool, 0, at),
		Fault:   core.FaultMisuse,
		Message: "an exception is thrown, and nothing catches it",
	}
	if p.spelt["async"] || p.spelt["packaged_task"] {
		end = &core.Unmodelled{Pos: at, Reason: "an exception that a future may catch"}
	}
	return operand{t: p.Void, pos: at, value: then(p.discard(p.assignment()), effect(end)), throws: true}
}

// measure = ("sizeof" | "alignof") ("(" type-name ")" | unary) | "sizeof" "..." "(" pack ")"
func (p exprParser) measure() operand {
	word := p.Next()
	if p.Accept("...") {
		var count int
		p.Enclosed("(", ")", func() {
			if n := p.name(); n.sym == nil || n.sym.Kind != types.SymPack {
				p.Fail(n.pos, "'%s' is not a pack", n.text)
			} else {
				count = len(n.sym.Elements)
			}
		})
		return p.number(p.Size, int64(count), word.Pos)
	}
	t, lengths := p.measured(word.Text == "sizeof")
	if word.Text != "sizeof" {
		return p.number(p.Size, p.AlignOf(t), word.Pos)
	}
	size := converted(p.bytesOf(t, word.Pos), p.Size.Core)
	return operand{t: p.Size, pos: word.Pos, value: then(lengths, size), measured: t}
}

// measured reads the operand of sizeof or alignof. It returns its type, and what must be evaluated for the size
// of a variable-length array, or nil.
func (p exprParser) measured(evaluates bool) (t *types.Type, effects core.Expr) {
	start, at := p.At, p.Pos()
	if !p.opensType() || p.Token(p.After(p.At)).Is("{") {
		if t = p.unevaluatedly(p.castExpression).t; t.IsVariableLength() && evaluates {
			p.At = start
			o := p.castExpression()
			if t = o.t; o.hasEffects() {
				effects = p.discard(o)
			}
		}
		return t, effects
	}
	block, was := p.fn.block, p.measuring
	emitted := len(block.cmds)
	p.measuring = true
	p.Enclosed("(", ")", func() { t = p.typ.typeName().Referent() })
	p.measuring = was
	if p.fn != p.start && len(block.cmds) > emitted { // the lengths belong here, and not before the statement
		effects, block.cmds = effect(seq(at, block.cmds[emitted:]...)), block.cmds[:emitted]
	}
	return t, effects
}

// postfix = primary ("[" expression "]" | "(" arguments ")" | "." member | "->" member | "++" | "--")*
func (p exprParser) postfixes(o operand) operand {
	depth := p.Depth
	for {
		if p.inAtom {
			o = p.insideAtomic(o)
		}
		switch t := p.Tok(); {
		case t.Is("[") && !p.Ahead(1).Is("[") || t.Is("[") && !p.cxx:
			var index operand
			p.Enclosed("[", "]", func() { index = p.listOrExpression() })
			o = p.ops.subscript(o, index, t.Pos)
		case t.Is("("):
			o = p.calls.call(o, p.arguments())
		case t.Is("."):
			p.Next()
			o = p.memberAccess(o)
		case t.Is("->"):
			p.Next()
			o = p.memberAccess(p.ops.arrow(o, t.Pos))
		case t.Is("++") || t.Is("--"):
			p.Next()
			o = p.ops.increment(t.Text, o, true, t.Pos)
		default:
			p.Depth = depth
			return o
		}
		p.Descend()
	}
}

func (p exprParser) listOrExpression() operand {
	if p.Is("{") {
		return p.bracedList()
	}
	return p.expression()
}

func (p exprParser) arguments() (args []operand) {
	p.Expect("(")
	p.list(")", func() {
		arg := p.initialiser()
		arg.isArgument = true
		args = append(args, arg)
	})
	return args
}

// memberAccess reads the name after "." or "->".
func (p exprParser) memberAccess(o operand) operand {
	if p.cxx && p.Accept("~") {
		at := p.Pos()
		for !p.Is("(") { // the object's own type says which destructor it is
			p.At = p.afterItem(p.At)
		}
		p.Expect("(")
		p.Expect(")")
		found, place := p.pin(o)
		ended := p.objects.destroy(o.t, place, at)
		if ended != nil && !syntax.InLibrary(at) { // so that a later use is seen
			ended = then(ended, effect(p.unset(p.addressOf(place()), p.bytesOf(o.t, at), at)))
		}
		return prvalue(p.Void, void(then(found, ended), at), at)
	}
	if o.t.Kind != types.Class {
		hint := ""
		if o.t.Kind == types.Pointer {
			hint = "; use '->'"
		}
		p.Fail(p.Pos(), "a value of type '%s' has no members%s", o.t, hint)
	}
	p.RequireComplete(o.t, p.Pos())
	var n name
	if p.Ahead(1).Is("::") {
		n = p.name()
	} else {
		n = p.component(o.t.Record.Scope)
	}
	if n.sym == nil {
		p.undeclared(n)
	}
	switch n.sym.Kind {
	case types.SymField:
		return p.ops.selectField(o, n.sym.Field, n.pos)
	case types.SymFunctions:
		return operand{
			t:         p.Untyped,
			pos:       n.pos,
			overloads: &overloads{name: n.text, funcs: n.sym.Funcs, args: n.args, object: &o},
		}
	}
	return p.ops.comma(o, p.ops.named(n), n.pos)
}

// dataMemberAddress reads what follows the "&" of &C::member, if that is what is here.
func (p exprParser) dataMemberAddress() (operand, bool) {
	if !p.cxx || !p.startsName() {
		return operand{}, false
	}
	sym, end := p.peekName()
	if !sym.Is(types.SymField) || !p.Tokens[end-2].Is("::") || p.Token(end).IsOneOf("[", ".", "->") {
		return operand{}, false
	}
	at, f := p.Pos(), sym.Field
	if p.At = end; f.IsBits || f.Type.IsReference() || !f.Owner.Complete {
		p.Fail(at, "there can be no pointer to the member '%s' here", f.Name)
	}
	return p.number(p.MemberOf(f.Owner.Type, f.Type), f.Member.Offset+1, at), true
}

func (p exprParser) constantInt() int64 {
	outer := p.beginFull()
	n := p.int64Of(p.conditional())
	p.fn.full = outer
	return n
}

// fold = "(" (cast operator)? "..." (operator cast)? ")"
func (p exprParser) fold(dots int) operand {
	open, end, at := p.At, p.Partner[p.At], p.Tokens[dots].Pos
	op := p.Tokens[dots+1].Text
	if dots+1 == end {
		op = p.Tokens[dots-1].Text
	}
	var terms []operand
	read := func() { terms = append(terms, p.castExpression()) }
	fromRight := len(p.packsIn(open+1, dots)) > 0
	for _, side := range [][2]int{{open + 1, dots - 1}, {dots + 2, end}} {
		if side[0] < side[1] && len(p.packsIn(side[0], side[1])) > 0 {
			p.conditionally(func() { p.forEachElement(side[0], side[1], read) })
		} else if p.At = side[0]; side[0] < side[1] {
			read()
		}
	}
	p.At = end + 1
	if len(terms) == 0 {
		if op == "," {
			return prvalue(p.Void, void(nil, at), at)
		} else if op != "&&" && op != "||" {
			p.Fail(at, "a fold over an empty pack needs a first value")
		}
		return p.number(p.Bool, map[string]int64{"&&": 1}[op], at)
	}
	for len(terms) > 1 {
		i := 0
		if fromRight {
			i = len(terms) - 2
		}
		right := terms[i+1]
		terms = slices.Replace(terms, i, i+2, p.ops.binary(op, terms[i], func() operand { return right }, at))
	}
	return terms[0]
}
