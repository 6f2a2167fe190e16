package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

var statementWords = map[string]bool{
	"if": true, "while": true, "do": true, "for": true, "switch": true, "case": true, "default": true, "break": true, "continue": true,
	"return": true, "goto": true, "asm": true, "__asm": true, "__asm__": true, "try": true, "__tenet_atomic": true,
}

// startsStatement reports whether what starts here is neither a declaration nor an expression.
func (p *parser) startsStatement() bool {
	t := p.tok()
	return t.Is("{") || t.Is(";") || p.keyword(t) != 0 && statementWords[t.Text] || p.isName(t) && p.ahead(1).Is(":") || t.Kind == pp.AnnotationBegin
}

// blockItem reads a declaration or a statement, and emits it.
func (p *parser) blockItem() {
	p.descend()
	defer p.ascend()
	for p.acceptWord("__extension__") {
	}
	start := p.at
	p.attributes(&attributes{})
	switch t := p.tok(); {
	case p.accept(";"):
	case t.Is("{"):
		p.emit(p.statement())
	case t.Kind == pp.AnnotationBegin:
		p.annotatedStatement()
	case p.isName(t) && p.ahead(1).Is(":"):
		p.at += 2
		p.defineLabel(t.Text, t.Pos, false)
		p.afterLabel()
	case p.startsStatement():
		p.keywordStatement()
	case p.Dialect == pp.CinK && (t.Is("step") || t.Is("breakpoint")) && p.ahead(1).Is(";") && p.lookup(t.Text) == nil:
		p.at += 2
	case p.startsDeclaration():
		p.at = start
		p.declaration()
	default:
		if p.isName(t) && p.isName(p.ahead(1)) && p.lookup(t.Text) == nil {
			p.missingType()
		}
		p.statementStart = p.at
		p.emit(p.fullEffect(func() core.Expr { return p.discard(p.expression()) }))
		p.expect(";")
	}
}

func (p *parser) afterLabel() {
	if !p.is("}") && !p.is("case") && !p.is("default") { // cases are read one by one, so that a long run of them does not nest
		p.blockItem()
	} else if !p.is("}") && p.alone {
		p.blockItem()
	}
}

// statement reads one in a scope of its own.
func (p *parser) statement() core.Cmd {
	alone := p.alone
	defer func() { p.alone = alone }()
	return p.inBlock(func() {
		if p.alone = !p.accept("{"); p.alone {
			p.blockItem()
			return
		}
		for !p.accept("}") {
			p.blockItem()
		}
	})
}

func (p *parser) keywordStatement() {
	switch word := p.next(); word.Text {
	case "if":
		p.emit(p.inBlock(func() { p.ifStatement(word.Pos) }))
	case "while", "do", "for":
		annotation := p.loopAnnotations
		p.loopAnnotations = nil
		p.emit(p.inBlock(func() { p.loopStatement(word, annotation) }))
	case "switch":
		p.emit(p.inBlock(func() { p.switchStatement(word.Pos) }))
	case "case", "default":
		p.caseLabel(word)
	case "break", "continue":
		p.leave(word)
	case "goto":
		if p.is("*") {
			p.refuse(word.Pos, "a computed goto is")
		}
		p.emit(p.jumpTo(p.identifier().Text, word.Pos))
		p.expect(";")
	case "return":
		p.returnStatement(word.Pos)
	case "__tenet_atomic":
		p.emit(&core.Atomic{Pos: word.Pos, Body: p.statement()})
	case "try":
		p.refuse(word.Pos, "catching exceptions is")
	default:
		p.emptyAssembly(word.Pos)
	}
}

// emptyAssembly accepts a compiler barrier or a pause, which change nothing under sequential consistency.
func (p *parser) emptyAssembly(at core.Pos) {
	for p.qualifier(&basicWords{}) {
	}
	text, end := "", p.partner[p.at]
	idle := p.is("(") && p.ahead(1).Kind == pp.String
	for i := p.at + 1; idle && i < end; i++ {
		if t := &p.tokens[i]; t.Kind == pp.String && (i == p.at+1 || p.tokens[i-1].Kind == pp.String) {
			text += strings.Trim(t.Text, `"`)
		} else {
			idle = t.Is(":") || t.Is("::") || t.Is(",") || t.Text == `"memory"` || t.Text == `"cc"`
		}
	}
	for word := range strings.FieldsSeq(strings.NewReplacer(`\n`, " ", `\t`, " ", ";", " ").Replace(text)) {
		idle = idle && slices.Contains([]string{"pause", "rep", "nop", "yield", "mfence", "lfence", "sfence", "dmb", "ish", "isb"}, word)
	}
	if !idle {
		p.refuse(at, "inline assembly is")
	}
	p.skip()
	p.expect(";")
}

func (p *parser) returnStatement(at core.Pos) {
	if p.accept(";") {
		p.emit(seq(at, p.unwind(nil, at), &core.Return{Pos: at}))
		return
	}
	p.returnValue(at, p.listOrExpression)
	p.expect(";")
}

// head reads what stands in the brackets of an if, a switch or a while: perhaps declarations, and a value.
func (p *parser) head(convert func(operand) core.Expr) core.Expr {
	if p.cxx && p.tokens[p.itemsEnd(p.at)].Is(";") && p.tokens[p.at-1].Is("(") {
		p.blockItem()
	}
	if !p.cxx || !p.startsDeclaration() {
		return p.fullValue(func() core.Expr { return convert(p.expression()) })
	}
	sym := p.localVariable(p.declared(p.specifiers(true)), p.declaredInitialiser)
	return p.fullValue(func() core.Expr { return convert(p.variableOperand(sym, sym.pos)) })
}

// if = "if" "constexpr"? "(" head ")" statement ("else" statement)?
func (p *parser) ifStatement(at core.Pos) {
	choice, decided := &core.If{Pos: at}, p.acceptWord("constexpr")
	p.enclosed("(", ")", func() { choice.Cond = p.head(p.condition) })
	if !decided {
		if choice.Then = p.statement(); p.accept("else") {
			choice.Else = p.statement()
		}
		p.emit(choice)
		return
	}
	holds := p.int64Of(prvalue(p.boolean, choice.Cond, at)) != 0
	for _, taken := range []bool{holds, !holds} {
		if taken {
			p.emit(p.statement())
		} else {
			p.skipStatement()
		}
		if !p.accept("else") {
			return
		}
	}
}

func (p *parser) skipStatement() {
	p.descend()
	defer p.ascend()
	switch word := p.tok(); {
	case word.Is("{"):
		p.skip()
	case word.Is("if") || word.Is("while") || word.Is("for") || word.Is("switch"):
		p.next()
		p.accept("constexpr")
		p.skip()
		if p.skipStatement(); word.Is("if") && p.accept("else") {
			p.skipStatement()
		}
	case p.accept("do"):
		p.skipStatement()
		fallthrough
	default:
		p.at = p.after(p.itemsEnd(p.at))
	}
}

func (p *parser) loopStatement(word *pp.Token, annotations []int) {
	loop := &core.Loop{Pos: word.Pos, BodyFirst: word.Text == "do"}
	var before core.Cmd // in each round, where the condition declares a variable
	body := func() { p.emit(p.statement()) }
	switch {
	case word.Text == "do":
		loop.Body = p.loopBody(body)
		p.expect("while")
		p.enclosed("(", ")", func() { loop.Cond = p.fullValue(func() core.Expr { return p.condition(p.expression()) }) })
		p.expect(";")
	case word.Text == "while" && p.cxx && p.opensType():
		loop.Cond, before = constant(core.Bool, 1, loop.Pos), p.loopBody(func() {
			test := &core.If{Pos: loop.Pos, Then: &core.Nop{Pos: loop.Pos}}
			p.enclosed("(", ")", func() { test.Cond = p.head(p.condition) })
			test.Else = seq(loop.Pos, p.unwind(p.fn.exits[len(p.fn.exits)-1].cleanups, loop.Pos), &core.Break{Pos: loop.Pos})
			p.emit(test)
			body()
		})
		loop.Body = before
	case word.Text == "while":
		p.enclosed("(", ")", func() { loop.Cond = p.head(p.condition) })
		loop.Body = p.loopBody(body)
	case p.is("(") && !p.tokens[p.itemsEnd(p.at+1)].Is(";") && p.cxx:
		p.rangeLoop(loop)
	default:
		p.countedLoop(loop)
		loop.Body = p.loopBody(body)
	}
	p.annotateLoop(loop, annotations)
	p.emit(loop)
}

func (p *parser) loopBody(body func()) core.Cmd {
	p.fn.exits = append(p.fn.exits, &exit{cleanups: p.fn.cleanups})
	defer func(f *frame) { f.exits = f.exits[:len(f.exits)-1] }(p.fn)
	return p.inBlock(body)
}

// countedLoop = "(" (declaration | expression? ";") expression? ";" expression? ")"
func (p *parser) countedLoop(loop *core.Loop) {
	p.enclosed("(", ")", func() {
		if p.startsStatement() && !p.is(";") {
			p.expected("an expression")
		}
		p.blockItem()
		if p.cxx && p.startsDeclaration() {
			p.refuse(p.pos(), "a declaration as the condition of a for is")
		}
		if loop.Cond = constant(core.Bool, 1, loop.Pos); !p.is(";") {
			loop.Cond = p.fullValue(func() core.Expr { return p.condition(p.expression()) })
		}
		if p.expect(";"); !p.is(")") {
			loop.Step = p.fullEffect(func() core.Expr { return p.discard(p.expression()) })
		}
	})
}

// rangeLoop = "(" declaration ":" initialiser ")" statement
func (p *parser) rangeLoop(loop *core.Loop) {
	at, declaration := loop.Pos, p.at+1
	for p.next(); !p.accept(":"); p.skip() {
		if p.is(")") {
			p.expected("';' or ':'")
		}
	}
	whole := p.hiddenLocal(p.referenceTo(p.auto, kindMoveRef), at, p.rangeValue)
	p.expect(")")
	of := func(sym *symbol) operand { return p.variableOperand(sym, at) }
	bound := func(name string) *symbol {
		return p.hiddenLocal(p.auto, at, func() operand {
			switch o := of(whole); {
			case o.t.kind == kindRecord && len(p.memberFunctions(o.t, name)) == 0 && len(p.nearby(name, nil, []operand{o})) > 0:
				return p.callByName(&overloads{name: name, bare: true}, []operand{o}, at)
			case o.t.kind != kindArray:
				return p.callMember(o, name, nil, at)
			case name == "begin":
				return o
			default:
				count := &core.Binary{Pos: at, Op: core.Div, X: p.bytesOf(o.t, at), Y: p.bytesOf(o.t.elem, at)}
				return p.arithmetic("+", p.rvalue(o), prvalue(p.ptrdiff, count, at), at)
			}
		})
	}
	cursor, end := bound("begin"), bound("end")
	loop.Cond = p.fullValue(func() core.Expr {
		return p.condition(p.binary("!=", of(cursor), func() operand { return of(end) }, at))
	})
	loop.Step = p.fullEffect(func() core.Expr { return p.discard(p.prefix("++", of(cursor), at)) })
	loop.Body = p.loopBody(func() {
		current := func() operand { return p.prefix("*", of(cursor), at) }
		p.detour(declaration, p.scope, func() {
			if s := p.specifiers(true); p.is("[") || !p.isName(p.tok()) && p.ahead(1).Is("[") {
				p.structuredBinding(s.t, current)
			} else {
				p.localVariable(p.declared(s), func() ([]operand, bool) { return []operand{current()}, false })
			}
		})
		p.emit(p.statement())
	})
}

// rangeValue reads what a loop ranges over. A braced list is an array.
func (p *parser) rangeValue() operand {
	o := p.listOrExpression()
	if !o.isList || len(o.list) == 0 {
		return o
	}
	t := arrayOf(p.decayed(o.list[0].t), int64(len(o.list)))
	return operand{t: t, pos: o.pos, build: func(to target) core.Expr { return p.initialise(t, to, o) }}
}
