package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// clauseContext is set while an annotation or the atom of a formula is read.
type clauseContext struct {
	exact  bool   // integers are mathematical, as in ACSL
	result *ctype // of the function, in an ensures clause
}

// readClause reads an expression without effects, up to a semicolon or the end.
func (p *parser) readClause(context clauseContext, convert func(operand) core.Expr) core.Clause {
	start, outer := p.at, p.beginFull()
	if p.isName(p.tok()) && p.ahead(1).Is(":") { // its name
		p.at += 2
	}
	p.clause = &context
	x := convert(p.expression())
	p.clause, p.fn.full = nil, outer
	core.Walk(x, func(n core.Node) bool {
		switch n.(type) {
		case *core.Call, *core.Assign, *core.Update, *core.Do, *core.Input, *core.Alloc:
			p.fail(n.At(), "a condition here can have no call and no side effect")
		}
		return true
	})
	return core.Clause{Pos: p.tokens[start].Pos, X: x, Text: pp.Spell(p.tokens[start:p.at])}
}

// insideAtomic reads a std::atomic, or its load(), as the plain value that it holds.
func (p *parser) insideAtomic(o operand) operand {
	if o.t.kind != kindRecord || !o.t.rec.core.Library || o.t.rec.name != "atomic" {
		return o
	}
	if p.is(".") && p.ahead(1).Is("load") && p.ahead(2).Is("(") {
		p.at = p.after(p.at + 2)
	}
	return p.selectField(o, o.t.rec.fields[0], o.pos)
}

// eachClause calls read after the keywords of each clause of the annotation at a token.
func (p *parser) eachClause(annotation int, read func(keyword string, at core.Pos)) {
	p.detour(annotation+1, p.scope, func() {
		for p.tok().Kind != pp.AnnotationEnd {
			word := p.next()
			keyword := word.Text
			if keyword == "loop" {
				keyword += " " + p.next().Text
			}
			if read(keyword, word.Pos); p.tok().Kind != pp.AnnotationEnd {
				p.expect(";")
			}
		}
	})
}

func (p *parser) predicate(result *ctype) core.Clause {
	return p.readClause(clauseContext{exact: true, result: result}, p.condition)
}

func (p *parser) variant() *core.Clause {
	return new(p.readClause(clauseContext{exact: true}, func(o operand) core.Expr { return converted(p.integerValue(o), core.Integer) }))
}

func (p *parser) readContract(f *function) {
	contract, body := &core.Contract{}, p.scope
	p.enterScope()
	for i, param := range f.named { // a prototype may name the parameters in its own way
		if sym := body.names[f.t.params[i].name]; sym != nil && param.name != "" {
			renamed := *sym
			renamed.name = param.name
			p.scope.add(&renamed)
		}
	}
	contract.Requires = p.validReferences(f)
	for at := f.contract; p.tokens[at].Kind == pp.AnnotationBegin; at = p.after(at) {
		p.eachClause(at, func(keyword string, at core.Pos) {
			switch keyword {
			case "requires":
				contract.Requires = append(contract.Requires, p.predicate(nil))
			case "ensures":
				contract.Ensures = append(contract.Ensures, p.predicate(f.t.elem))
			case "decreases":
				contract.Variant = p.variant()
			case "assigns":
				contract.Framed, contract.Assigns = true, append(contract.Assigns, p.regions()...)
			default:
				p.refuse(at, "'"+keyword+"' in a contract is")
			}
		})
	}
	p.scope, f.core.Contract = body, contract
}

// validReferences returns what C++ itself promises: that "this" and each reference stand for an object.
func (p *parser) validReferences(f *function) (clauses []core.Clause) {
	vars := f.core.Params
	require := func(v *core.Var, t *ctype) {
		if t.kind != kindFunc && p.isComplete(t) {
			valid := &core.Valid{Pos: f.pos, Pointer: load(v, f.pos), Size: constant(core.Integer, p.sizeOf(t, f.pos), f.pos)}
			clauses = append(clauses, core.Clause{Pos: f.pos, X: valid, Text: v.Name + " stands for an object"})
		}
	}
	if f.owner != nil {
		require(vars[0], f.owner.t)
		vars = vars[1:]
	}
	for i, param := range f.t.params {
		if param.t.isReference() || param.t.kind == kindRecord {
			require(vars[i], param.t.referent())
		}
	}
	return clauses
}

// regions = "\nothing" | place ("," place)*
func (p *parser) regions() (all []core.Region) {
	p.clause = &clauseContext{exact: true}
	for more := !p.accept(`\nothing`); more; more = p.accept(",") {
		o := p.assignment()
		if o.place == nil {
			p.fail(o.pos, "'assigns' takes lvalues")
		}
		all = append(all, core.Region{Pos: o.pos, Place: o.place, Count: o.span})
	}
	p.clause = nil
	return all
}

// annotatedStatement reads an assertion, or keeps a loop's annotation for when its variables are in scope.
func (p *parser) annotatedStatement() {
	annotation := p.at
	if p.skip(); !p.tokens[annotation+1].Is("loop") {
		p.eachClause(annotation, func(keyword string, at core.Pos) {
			if keyword != "assert" && keyword != "check" {
				p.refuse(at, "'"+keyword+"' before a statement is")
			}
			p.emit(&core.Claim{Pos: at, Clause: p.predicate(nil)})
		})
	} else if p.loopAnnotations = append(p.loopAnnotations, annotation); !p.is("for") && !p.is("while") && !p.is("do") && !p.ahead(1).Is("loop") {
		p.expected("a loop after its annotation")
	}
	if !p.is("}") {
		p.blockItem()
	}
}

func (p *parser) annotateLoop(loop *core.Loop, annotations []int) {
	for _, annotation := range annotations {
		p.eachClause(annotation, func(keyword string, at core.Pos) {
			switch keyword {
			case "loop invariant":
				loop.Invariants = append(loop.Invariants, p.predicate(nil))
			case "loop variant":
				loop.Variant = p.variant()
			case "loop assigns":
				p.regions()
				p.program.Notes = append(p.program.Notes, core.Note{Pos: at, Text: "'loop assigns' is neither assumed nor checked: what a loop writes is worked out from its body"})
			default:
				p.refuse(at, "'"+keyword+"' before a loop is")
			}
		})
	}
}

// comparisonChain reads a < b <= c as a conjunction in an annotation.
func (p *parser) comparisonChain(op string, left operand, at core.Pos) operand {
	level, start := precedence[op], p.at
	read := func() operand { return p.binaryLevel(level + 1) }
	first := p.binary(op, left, read, at)
	next, size := p.operator()
	if !p.clause.exact || precedence[next] != level {
		return first
	}
	at = p.pos()
	p.at = start
	middle := read()
	p.at += size
	return p.binary("&&", first, func() operand { return p.comparisonChain(next, middle, at) }, at)
}

// rangeOr reads the rest of first .. last, if that is what follows.
func (p *parser) rangeOr(first operand) operand {
	at := p.pos()
	if p.clause == nil || !p.accept("..") {
		return first
	}
	from := converted(p.integerValue(first), core.Integer) // an annotation may share nodes
	gap := &core.Binary{Pos: at, Op: core.Sub, X: converted(p.integerValue(p.conditional()), core.Integer), Y: from}
	return operand{t: p.exact, pos: at, value: from, span: &core.Binary{Pos: at, Op: core.Add, X: gap, Y: constant(core.Integer, 1, at)}}
}

// logicTerm reads what starts with a backslash.
func (p *parser) logicTerm() (o operand) {
	switch word := p.next(); word.Text {
	case `\true`, `\false`: //nolint:misspell // it reads \f as an escape
		return p.number(p.boolean, map[string]int64{`\true`: 1}[word.Text], word.Pos)
	case `\null`:
		return p.number(p.null, 0, word.Pos)
	case `\result`:
		if p.clause.result == nil || !p.clause.result.isScalar() {
			p.fail(word.Pos, `\result stands only in the ensures clause of a function that returns a number or a pointer`)
		}
		return prvalue(p.clause.result.plain(), &core.Result{Pos: word.Pos, Type: p.clause.result.core}, word.Pos)
	case `\old`, `\at`:
		p.enclosed("(", ")", func() {
			if o = p.scalar(p.assignment()); word.Text == `\at` && (!p.accept(",") || !p.accept("Pre") && !p.accept("Old")) {
				p.refuse(word.Pos, `\at with any label but Pre is`)
			}
		})
		return prvalue(o.t, &core.Old{Pos: word.Pos, X: o.value}, word.Pos)
	case `\valid`, `\valid_read`:
		p.enclosed("(", ")", func() { o = p.scalar(p.expression()) })
		if o.t.kind != kindPointer {
			p.fail(o.pos, "%s needs a pointer", word.Text)
		}
		size := constant(core.Integer, p.sizeOf(o.t.elem, o.pos), o.pos)
		if o.span != nil {
			size = &core.Binary{Pos: o.pos, Op: core.Mul, X: o.span, Y: size}
		}
		return prvalue(p.boolean, &core.Valid{Pos: word.Pos, Pointer: o.value, Size: size}, word.Pos)
	case `\forall`, `\exists`:
		return p.quantifier(word)
	default:
		p.refuse(word.Pos, word.Text+" is")
	}
	return o
}

// quantifier = ("\forall" | "\exists") type name ("," type? name)* ";" predicate
func (p *parser) quantifier(word *pp.Token) operand {
	q, t := &core.Quantifier{Pos: word.Pos, Exists: strings.HasSuffix(word.Text, "exists")}, p.exact
	p.enterScope()
	for more := true; more; more = p.accept(",") {
		if p.accept("integer") {
			t = p.exact
		} else if len(q.Vars) == 0 || p.startsType() {
			t = p.specifiers(false).t
		}
		id := p.identifier()
		p.requireInteger(operand{t: t, pos: id.Pos})
		v := &core.Var{Pos: id.Pos, Name: id.Text, Type: t.core}
		q.Vars = append(q.Vars, v)
		p.scope.add(&symbol{name: id.Text, pos: id.Pos, t: t, v: v})
	}
	p.expect(";")
	q.Body = p.condition(p.conditional())
	p.leaveScope()
	return prvalue(p.boolean, q, word.Pos)
}
