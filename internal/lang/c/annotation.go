package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// clauseContext is set while an annotation or the atom of a formula is read.
type clauseContext struct {
	exact  bool        // integers are mathematical, as in ACSL
	result *types.Type // of the function, in an ensures clause
}

// readClause reads an expression without effects, up to a semicolon or the end.
func (p *parser) readClause(context clauseContext, convert func(operand) core.Expr) core.Clause {
	start, outer := p.At, p.beginFull()
	if p.IsName(p.Tok()) && p.Ahead(1).Is(":") { // its name
		p.At += 2
	}
	p.clause = &context
	x := convert(p.expr.expression())
	p.clause, p.fn.full = nil, outer
	core.Walk(x, func(n core.Node) bool {
		switch n.(type) {
		case *core.Call, *core.Assign, *core.Update, *core.Do, *core.Input, *core.Alloc:
			p.Fail(n.At(), "a condition here can have no call and no side effect")
		}
		return true
	})
	return core.Clause{Pos: p.Tokens[start].Pos, X: x, Text: pp.Spell(p.Tokens[start:p.At])}
}

// insideAtomic reads a std::atomic, or its load(), as the plain value that it holds.
func (p *parser) insideAtomic(o operand) operand {
	if o.t.Kind != types.Class || !o.t.Record.Core.Library || o.t.Record.Name != "atomic" {
		return o
	}
	if p.Is(".") && p.Ahead(1).Is("load") && p.Ahead(2).Is("(") {
		p.At = p.After(p.At + 2)
	}
	return p.ops.selectField(o, o.t.Record.Fields[0], o.pos)
}

// eachClause calls read after the keywords of each clause of the annotation at a token.
func (p *parser) eachClause(annotation int, read func(keyword string, at core.Pos)) {
	p.readAt(annotation+1, p.scope, func() {
		for p.Tok().Kind != pp.AnnotationEnd {
			word := p.Next()
			keyword := word.Text
			if keyword == "loop" {
				keyword += " " + p.Next().Text
			}
			if read(keyword, word.Pos); p.Tok().Kind != pp.AnnotationEnd {
				p.Expect(";")
			}
		}
	})
}

func (p *parser) predicate(result *types.Type) core.Clause {
	return p.readClause(clauseContext{exact: true, result: result}, p.condition)
}

func (p *parser) variant() *core.Clause {
	return new(p.readClause(clauseContext{exact: true}, func(o operand) core.Expr { return converted(p.integerValue(o), core.Integer) }))
}

func (p *parser) readContract(f *types.Function) {
	contract, body := &core.Contract{}, p.scope
	p.enterScope()
	for i, param := range f.Named { // a prototype may name the parameters in its own way
		if sym := body.Names[f.Type.Params[i].Name]; sym != nil && param.Name != "" {
			renamed := *sym
			renamed.Name = param.Name
			p.scope.Add(&renamed)
		}
	}
	contract.Requires = p.validReferences(f)
	for at := f.Contract; p.Tokens[at].Kind == pp.AnnotationBegin; at = p.After(at) {
		p.eachClause(at, func(keyword string, at core.Pos) {
			switch keyword {
			case "requires":
				contract.Requires = append(contract.Requires, p.predicate(nil))
			case "ensures":
				contract.Ensures = append(contract.Ensures, p.predicate(f.Type.Elem))
			case "decreases":
				contract.Variant = p.variant()
			case "assigns":
				contract.Framed, contract.Assigns = true, append(contract.Assigns, p.regions()...)
			default:
				p.Refuse(at, "'"+keyword+"' in a contract is")
			}
		})
	}
	p.scope, f.Core.Contract = body, contract
}

// validReferences returns what C++ itself promises: that "this" and each reference stand for an object.
func (p *parser) validReferences(f *types.Function) (clauses []core.Clause) {
	vars := f.Core.Params
	require := func(v *core.Var, t *types.Type) {
		if t.Kind != types.Func && p.IsComplete(t) {
			valid := &core.Valid{Pos: f.Pos, Pointer: load(v, f.Pos), Size: constant(core.Integer, p.SizeOf(t, f.Pos), f.Pos)}
			clauses = append(clauses, core.Clause{Pos: f.Pos, X: valid, Text: v.Name + " stands for an object"})
		}
	}
	if f.Owner != nil {
		require(vars[0], f.Owner.Type)
		vars = vars[1:]
	}
	for i, param := range f.Type.Params {
		if param.Type.IsReference() || param.Type.Kind == types.Class {
			require(vars[i], param.Type.Referent())
		}
	}
	return clauses
}

// regions = "\nothing" | place ("," place)*
func (p *parser) regions() (all []core.Region) {
	p.clause = &clauseContext{exact: true}
	for more := !p.Accept(`\nothing`); more; more = p.Accept(",") {
		o := p.expr.assignment()
		if o.place == nil {
			p.Fail(o.pos, "'assigns' takes lvalues")
		}
		all = append(all, core.Region{Pos: o.pos, Place: o.place, Count: o.span})
	}
	p.clause = nil
	return all
}

// annotatedStatement reads an assertion, or keeps a loop's annotation for when its variables are in scope.
func (p *parser) annotatedStatement() {
	annotation := p.At
	if p.Skip(); !p.Tokens[annotation+1].Is("loop") {
		p.eachClause(annotation, func(keyword string, at core.Pos) {
			if keyword != "assert" && keyword != "check" {
				p.Refuse(at, "'"+keyword+"' before a statement is")
			}
			p.emit(&core.Claim{Pos: at, Clause: p.predicate(nil)})
		})
	} else if p.loopAnnotations = append(p.loopAnnotations, annotation); !p.Is("for") && !p.Is("while") && !p.Is("do") && !p.Ahead(1).Is("loop") {
		p.Expected("a loop after its annotation")
	}
	if !p.Is("}") {
		p.stmt.blockItem()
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
				p.Refuse(at, "'"+keyword+"' before a loop is")
			}
		})
	}
}

// comparisonChain reads a < b <= c as a conjunction in an annotation.
func (p *parser) comparisonChain(op string, left operand, at core.Pos) operand {
	level, start := precedence[op], p.At
	read := func() operand { return p.expr.binaryLevel(level + 1) }
	first := p.ops.binary(op, left, read, at)
	next, size := p.expr.operator()
	if !p.clause.exact || precedence[next] != level {
		return first
	}
	at = p.Pos()
	p.At = start
	middle := read()
	p.At += size
	return p.ops.binary("&&", first, func() operand { return p.comparisonChain(next, middle, at) }, at)
}

// rangeOr reads the rest of first .. last, if that is what follows.
func (p *parser) rangeOr(first operand) operand {
	at := p.Pos()
	if p.clause == nil || !p.Accept("..") {
		return first
	}
	from := converted(p.integerValue(first), core.Integer) // an annotation may share nodes
	gap := &core.Binary{Pos: at, Op: core.Sub, X: converted(p.integerValue(p.expr.conditional()), core.Integer), Y: from}
	return operand{t: p.Integer, pos: at, value: from, span: &core.Binary{Pos: at, Op: core.Add, X: gap, Y: constant(core.Integer, 1, at)}}
}

// logicTerm reads what starts with a backslash.
func (p *parser) logicTerm() (o operand) {
	switch word := p.Next(); word.Text {
	case `\true`, `\false`: //nolint:misspell // it reads \f as an escape
		return p.number(p.Bool, map[string]int64{`\true`: 1}[word.Text], word.Pos)
	case `\null`:
		return p.number(p.Null, 0, word.Pos)
	case `\result`:
		if p.clause.result == nil || !p.clause.result.IsScalar() {
			p.Fail(word.Pos, `\result stands only in the ensures clause of a function that returns a number or a pointer`)
		}
		return prvalue(p.clause.result.Plain(), &core.Result{Pos: word.Pos, Type: p.clause.result.Core}, word.Pos)
	case `\old`, `\at`:
		p.Enclosed("(", ")", func() {
			if o = p.scalar(p.expr.assignment()); word.Text == `\at` && (!p.Accept(",") || !p.Accept("Pre") && !p.Accept("Old")) {
				p.Refuse(word.Pos, `\at with any label but Pre is`)
			}
		})
		return prvalue(o.t, &core.Old{Pos: word.Pos, X: o.value}, word.Pos)
	case `\valid`, `\valid_read`:
		p.Enclosed("(", ")", func() { o = p.scalar(p.expr.expression()) })
		if o.t.Kind != types.Pointer {
			p.Fail(o.pos, "%s needs a pointer", word.Text)
		}
		size := constant(core.Integer, p.SizeOf(o.t.Elem, o.pos), o.pos)
		if o.span != nil {
			size = &core.Binary{Pos: o.pos, Op: core.Mul, X: o.span, Y: size}
		}
		return prvalue(p.Bool, &core.Valid{Pos: word.Pos, Pointer: o.value, Size: size}, word.Pos)
	case `\forall`, `\exists`:
		return p.quantifier(word)
	default:
		p.Refuse(word.Pos, word.Text+" is")
	}
	return o
}

// quantifier = ("\forall" | "\exists") type name ("," type? name)* ";" predicate
func (p *parser) quantifier(word *pp.Token) operand {
	q, t := &core.Quantifier{Pos: word.Pos, Exists: strings.HasSuffix(word.Text, "exists")}, p.Integer
	p.enterScope()
	for more := true; more; more = p.Accept(",") {
		if p.Accept("integer") {
			t = p.Integer
		} else if len(q.Vars) == 0 || p.startsType() {
			t = p.typ.specifiers(false).t
		}
		id := p.Identifier()
		p.requireInteger(operand{t: t, pos: id.Pos})
		v := &core.Var{Pos: id.Pos, Name: id.Text, Type: t.Core}
		q.Vars = append(q.Vars, v)
		p.scope.Add(&types.Symbol{Name: id.Text, Pos: id.Pos, Type: t, Var: v})
	}
	p.Expect(";")
	q.Body = p.condition(p.expr.conditional())
	p.leaveScope()
	return prvalue(p.Bool, q, word.Pos)
}
