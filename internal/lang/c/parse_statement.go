package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Statements. Each is emitted into the present block as soon as it has been read.

var statementWords = map[string]bool{
	"if": true, "while": true, "do": true, "for": true, "switch": true, "case": true,
	"default": true, "break": true, "continue": true,
	"return": true, "goto": true, "asm": true, "__asm": true, "__asm__": true, "try": true, "__tenet_atomic": true,
}

// startsStatement reports whether what starts here is neither a declaration nor an expression.
func (p stmtParser) startsStatement() bool {
	t := p.Tok()
	isLabel := p.IsName(t) && p.Ahead(1).Is(":")
	return t.IsOneOf("{", ";") || p.Keyword(t) != 0 && statementWords[t.Text] || isLabel || t.Kind == pp.AnnotationBegin
}

// blockItem reads a declaration or a statement, and emits it.
func (p stmtParser) blockItem() {
	p.Descend()
	defer p.Ascend()
	for p.AcceptWord("__extension__") {
	}
	start := p.At
	p.typ.attributes(&attributes{})
	switch t := p.Tok(); {
	case p.Accept(";"):
	case t.Is("{"):
		p.emit(p.statement())
	case t.Kind == pp.AnnotationBegin:
		p.annotatedStatement()
	case p.IsName(t) && p.Ahead(1).Is(":"):
		p.At += 2
		p.defineLabel(t.Text, t.Pos, false)
		p.afterLabel()
	case p.startsStatement():
		p.keywordStatement()
	case p.Dialect == pp.CinK && (t.Is("step") || t.Is("breakpoint")) && p.Ahead(1).Is(";") && p.lookup(t.Text) == nil:
		p.At += 2
	case p.startsDeclaration():
		p.At = start
		p.decl.declaration()
	default:
		if p.IsName(t) && p.IsName(p.Ahead(1)) && p.lookup(t.Text) == nil {
			p.typ.missingType()
		}
		p.statementStart = p.At
		p.emit(p.fullEffect(func() core.Expr { return p.discard(p.expr.expression()) }))
		p.Expect(";")
	}
}

func (p stmtParser) afterLabel() {
	if !p.Is("}") && !p.Is("case") && !p.Is("default") {
		// Cases are read one by one, so that a long run of them does not nest.
		p.blockItem()
	} else if !p.Is("}") && p.alone {
		p.blockItem()
	}
}

// statement reads one in a scope of its own.
func (p stmtParser) statement() core.Cmd {
	alone := p.alone
	defer func() { p.alone = alone }()
	return p.inBlock(func() {
		if p.alone = !p.Accept("{"); p.alone {
			p.blockItem()
			return
		}
		for !p.Accept("}") {
			p.blockItem()
		}
	})
}

func (p stmtParser) keywordStatement() {
	switch word := p.Next(); word.Text {
	case "if":
		p.emit(p.inBlock(func() { p.ifStatement(word.Pos) }))
	case "while", "do", "for":
		annotation := p.takeLoopAnnotations()
		p.emit(p.inBlock(func() { p.loopStatement(word, annotation) }))
	case "switch":
		p.emit(p.inBlock(func() { p.switchStatement(word.Pos) }))
	case "case", "default":
		p.caseLabel(word)
	case "break", "continue":
		p.leave(word)
	case "goto":
		if p.Is("*") {
			p.Refuse(word.Pos, "a computed goto is")
		}
		p.emit(p.jumpTo(p.Identifier().Text, word.Pos))
		p.Expect(";")
	case "return":
		p.returnStatement(word.Pos)
	case "__tenet_atomic":
		p.emit(&core.Atomic{Pos: word.Pos, Body: p.statement()})
	case "try":
		p.Refuse(word.Pos, "catching exceptions is")
	default:
		p.emptyAssembly(word.Pos)
	}
}

// emptyAssembly accepts a compiler barrier or a pause, which change nothing under sequential consistency.
func (p stmtParser) emptyAssembly(at core.Pos) {
	for p.typ.qualifier(&basicWords{}) {
	}
	text, end := "", p.Partner[p.At]
	idle := p.Is("(") && p.Ahead(1).Kind == pp.String
	for i := p.At + 1; idle && i < end; i++ {
		if t := &p.Tokens[i]; t.Kind == pp.String && (i == p.At+1 || p.Tokens[i-1].Kind == pp.String) {
			text += strings.Trim(t.Text, `"`)
		} else {
			idle = t.Is(":") || t.Is("::") || t.Is(",") || t.Text == `"memory"` || t.Text == `"cc"`
		}
	}
	for word := range strings.FieldsSeq(strings.NewReplacer(`\n`, " ", `\t`, " ", ";", " ").Replace(text)) {
		idle = idle && slices.Contains([]string{
			"pause", "rep", "nop", "yield", "mfence", "lfence", "sfence", "dmb", "ish", "isb",
		}, word)
	}
	if !idle {
		p.Refuse(at, "inline assembly is")
	}
	p.Skip()
	p.Expect(";")
}

func (p stmtParser) returnStatement(at core.Pos) {
	if p.Accept(";") {
		p.emit(seq(at, p.unwind(nil, at), &core.Return{Pos: at}))
		return
	}
	p.funcs.returnValue(at, p.expr.listOrExpression)
	p.Expect(";")
}

// controllingValue reads what stands in the brackets of an if, a switch or a while: perhaps declarations, and a value.
func (p stmtParser) controllingValue(convert func(operand) core.Expr) core.Expr {
	if p.cxx && p.Tokens[p.itemsEnd(p.At)].Is(";") && p.Tokens[p.At-1].Is("(") {
		p.blockItem()
	}
	if !p.cxx || !p.startsDeclaration() {
		return p.fullValue(func() core.Expr { return convert(p.expr.expression()) })
	}
	sym := p.vars.localVariable(p.decl.declared(p.typ.specifiers(true)), p.vars.declaredInitialiser)
	return p.fullValue(func() core.Expr { return convert(p.ops.variableOperand(sym, sym.Pos)) })
}

// if = "if" "constexpr"? "(" head ")" statement ("else" statement)?
func (p stmtParser) ifStatement(at core.Pos) {
	choice, decided := &core.If{Pos: at}, p.AcceptWord("constexpr")
	p.Enclosed("(", ")", func() { choice.Cond = p.controllingValue(p.condition) })
	if !decided {
		if choice.Then = p.statement(); p.Accept("else") {
			choice.Else = p.statement()
		}
		p.emit(choice)
		return
	}
	holds := p.int64Of(prvalue(p.Bool, choice.Cond, at)) != 0
	for _, taken := range []bool{holds, !holds} {
		if taken {
			p.emit(p.statement())
		} else {
			p.skipStatement()
		}
		if !p.Accept("else") {
			return
		}
	}
}

func (p stmtParser) skipStatement() {
	p.Descend()
	defer p.Ascend()
	switch word := p.Tok(); {
	case word.Is("{"):
		p.Skip()
	case word.Is("if") || word.Is("while") || word.Is("for") || word.Is("switch"):
		p.Next()
		p.Accept("constexpr")
		p.Skip()
		if p.skipStatement(); word.Is("if") && p.Accept("else") {
			p.skipStatement()
		}
	case p.Accept("do"):
		p.skipStatement()
		fallthrough
	default:
		p.At = p.After(p.itemsEnd(p.At))
	}
}

func (p stmtParser) loopStatement(word *pp.Token, annotations []int) {
	loop := &core.Loop{Pos: word.Pos, BodyFirst: word.Text == "do"}
	var before core.Cmd // in each round, where the condition declares a variable
	body := func() { p.emit(p.statement()) }
	switch {
	case word.Text == "do":
		loop.Body = p.loopBody(body)
		p.Expect("while")
		p.Enclosed("(", ")", func() {
			loop.Cond = p.fullValue(func() core.Expr { return p.condition(p.expr.expression()) })
		})
		p.Expect(";")
	case word.Text == "while" && p.cxx && p.expr.opensType():
		loop.Cond, before = constant(core.Bool, 1, loop.Pos), p.loopBody(func() {
			test := &core.If{Pos: loop.Pos, Then: &core.Nop{Pos: loop.Pos}}
			p.Enclosed("(", ")", func() { test.Cond = p.controllingValue(p.condition) })
			outside := p.fn.exits[len(p.fn.exits)-1].cleanups
			test.Else = seq(loop.Pos, p.unwind(outside, loop.Pos), &core.Break{Pos: loop.Pos})
			p.emit(test)
			body()
		})
		loop.Body = before
	case word.Text == "while":
		p.Enclosed("(", ")", func() { loop.Cond = p.controllingValue(p.condition) })
		loop.Body = p.loopBody(body)
	case p.Is("(") && !p.Tokens[p.itemsEnd(p.At+1)].Is(";") && p.cxx:
		p.rangeLoop(loop)
	default:
		p.countedLoop(loop)
		loop.Body = p.loopBody(body)
	}
	p.annotateLoop(loop, annotations)
	p.emit(loop)
}

func (p stmtParser) loopBody(body func()) core.Cmd {
	p.fn.exits = append(p.fn.exits, &exit{cleanups: p.fn.cleanups})
	defer func(f *frame) { f.exits = f.exits[:len(f.exits)-1] }(p.fn)
	return p.inBlock(body)
}

// countedLoop = "(" (declaration | expression? ";") expression? ";" expression? ")"
func (p stmtParser) countedLoop(loop *core.Loop) {
	p.Enclosed("(", ")", func() {
		if p.startsStatement() && !p.Is(";") {
			p.Expected("an expression")
		}
		p.blockItem()
		if p.cxx && p.startsDeclaration() {
			p.Refuse(p.Pos(), "a declaration as the condition of a for is")
		}
		if loop.Cond = constant(core.Bool, 1, loop.Pos); !p.Is(";") {
			loop.Cond = p.fullValue(func() core.Expr { return p.condition(p.expr.expression()) })
		}
		if p.Expect(";"); !p.Is(")") {
			loop.Step = p.fullEffect(func() core.Expr { return p.discard(p.expr.expression()) })
		}
	})
}

// rangeLoop = "(" declaration ":" initialiser ")" statement
func (p stmtParser) rangeLoop(loop *core.Loop) {
	at, declaration := loop.Pos, p.At+1
	for p.Next(); !p.Accept(":"); p.Skip() {
		if p.Is(")") {
			p.Expected("';' or ':'")
		}
	}
	whole := p.vars.hiddenLocal(p.ReferenceTo(p.Auto, types.MoveRef), at, p.rangeValue)
	p.Expect(")")
	of := func(sym *types.Symbol) operand { return p.ops.variableOperand(sym, at) }
	bound := func(name string) *types.Symbol {
		return p.vars.hiddenLocal(p.Auto, at, func() operand {
			switch o := of(whole); {
			case p.hasOnlyFreeFunction(o, name):
				return p.calls.callByName(&overloads{name: name, bare: true}, []operand{o}, at)
			case o.t.Kind != types.Array:
				return p.calls.callMember(o, name, nil, at)
			case name == "begin":
				return o
			default:
				count := &core.Binary{Pos: at, Op: core.Div, X: p.bytesOf(o.t, at), Y: p.bytesOf(o.t.Elem, at)}
				return p.ops.arithmetic("+", p.rvalue(o), prvalue(p.Ptrdiff, count, at), at)
			}
		})
	}
	cursor, end := bound("begin"), bound("end")
	loop.Cond = p.fullValue(func() core.Expr {
		return p.condition(p.ops.binary("!=", of(cursor), func() operand { return of(end) }, at))
	})
	loop.Step = p.fullEffect(func() core.Expr { return p.discard(p.ops.prefix("++", of(cursor), at)) })
	loop.Body = p.loopBody(func() {
		current := func() operand { return p.ops.prefix("*", of(cursor), at) }
		p.readAt(declaration, p.scope, func() {
			if s := p.typ.specifiers(true); p.Is("[") || !p.IsName(p.Tok()) && p.Ahead(1).Is("[") {
				p.vars.structuredBinding(s.t, current)
			} else {
				p.vars.localVariable(p.decl.declared(s), func() ([]operand, bool) {
					return []operand{current()}, false
				})
			}
		})
		p.emit(p.statement())
	})
}

// rangeValue reads what a loop ranges over. A braced list is an array.
func (p stmtParser) rangeValue() operand {
	o := p.expr.listOrExpression()
	if !o.isList || len(o.list) == 0 {
		return o
	}
	t := types.ArrayOf(p.Decayed(o.list[0].t), int64(len(o.list)))
	return operand{t: t, pos: o.pos, build: func(to target) core.Expr { return p.objects.initialise(t, to, o) }}
}

// hasOnlyFreeFunction reports whether name(o) can be called where o.name() cannot.
func (p stmtParser) hasOnlyFreeFunction(o operand, name string) bool {
	if o.t.Kind != types.Class || len(p.MemberFunctions(o.t, name)) > 0 {
		return false
	}
	return len(p.overload.argumentDependent(name, nil, []operand{o})) > 0
}
