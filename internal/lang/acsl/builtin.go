package acsl

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// ofSets are the predicates that take a set of pointers.
var ofSets = map[string]spec.Op{`\valid`: spec.Valid, `\valid_read`: spec.Readable, `\initialized`: spec.Initialized}

// ofPointers are the functions that take one pointer.
var ofPointers = map[string]spec.Op{
	`\base_addr`: spec.Base, `\offset`: spec.Offset, `\block_length`: spec.Length, `\freeable`: spec.Freeable,
}

// builtin reads what starts with a backslash.
func (p *parser) builtin(word *pp.Token) operand {
	if op, ok := ofSets[word.Text]; ok {
		state := p.ownState()
		x := &spec.Term{Pos: word.Pos, Op: op, Type: core.Bool, Sets: p.pointees(p.arguments(word, 1)[0])}
		return rvalue(boolean, p.in(state, x))
	}
	if op, ok := ofPointers[word.Text]; ok {
		return p.ofPointer(op, word)
	}
	switch word.Text {
	case `\true`:
		return rvalue(boolean, constant(core.Bool, 1, word.Pos))
	case `\false`: //nolint:misspell // it reads \f as an escape
		return rvalue(boolean, constant(core.Bool, 0, word.Pos))
	case `\null`:
		return rvalue(p.pointerTo(void), constant(p.pointer, 0, word.Pos))
	case `\empty`, `\nothing`:
		return operand{t: void, pos: word.Pos, listed: true}
	case `\union`:
		p.expect("(")
		return p.listedSet(word.Pos, ")")
	case `\result`:
		return p.result(word.Pos)
	case `\exit_status`:
		if p.ends != "exits" {
			p.fail(word.Pos, `\exit_status stands only in an exits clause`)
		}
		return rvalue(integer, term(spec.ExitStatus, core.Integer, word.Pos))
	case `\old`, `\at`:
		return p.inAnotherState(word)
	case `\forall`, `\exists`:
		return p.quantifier(word)
	case `\let`:
		return p.let()
	case `\separated`:
		return p.separated(word)
	case `\subset`:
		args := p.arguments(word, 2)
		return rvalue(boolean, p.subset(args[0], args[1]))
	case `\sum`, `\product`, `\numof`:
		return p.fold(word)
	case `\abs`:
		x := p.number(p.arguments(word, 1)[0])
		return greater(x, term(spec.Sub, core.Integer, word.Pos, constant(core.Integer, 0, word.Pos), x), true)
	case `\max`, `\min`:
		args := p.arguments(word, 2)
		return greater(p.number(args[0]), p.number(args[1]), word.Text == `\max`)
	}
	p.refuse(word.Pos, word.Text+" is")
	return operand{}
}

// greater returns the greater of two numbers if wanted, and else the lesser.
func greater(x, y *spec.Term, wanted bool) operand {
	test := formula(spec.Le, x, y)
	if wanted {
		x, y = y, x
	}
	return rvalue(integer, term(spec.Cond, core.Integer, test.Pos, test, x, y))
}

// arguments = "(" term ("," term)* ")", of which there must be count unless that is 0
func (p *parser) arguments(word *pp.Token, count int) (args []operand) {
	p.expect("(")
	p.list(func() { args = append(args, p.term()) })
	if p.expect(")"); count > 0 && len(args) != count {
		p.fail(word.Pos, "%s is given %d arguments, and takes %d", word.Text, len(args), count)
	}
	return args
}

// ownState = ("{" label "}")?
func (p *parser) ownState() spec.Label {
	if !p.accept("{") {
		return p.state
	}
	label := p.label(p.identifier())
	p.expect("}")
	return label
}

func (p *parser) label(name *pp.Token) spec.Label {
	if known, ok := p.labels[name.Text]; ok {
		return known
	}
	switch builtin := slices.Contains([]string{"Here", "Pre", "Old", "Post", "LoopEntry", "LoopCurrent"}, name.Text); {
	case name.Text == "Init":
		p.refuse(name.Pos, "the label Init is")
	case builtin:
		p.fail(name.Pos, "the label %s has no meaning here", name.Text)
	case !p.anyLabel:
		hint := source.Suggest(name.Text, slices.Sorted(maps.Keys(p.labels)))
		p.fail(name.Pos, "there is no label '%s' here%s", name.Text, hint)
	}
	return spec.Label(name.Text)
}

func (p *parser) ofPointer(op spec.Op, word *pp.Token) operand {
	state, t := p.ownState(), integer
	switch op {
	case spec.Base:
		t = p.pointerTo(char)
	case spec.Freeable:
		t = boolean
	}
	x := term(op, t.Core, word.Pos, p.pointerValue(p.scalar(p.arguments(word, 1)[0])).x)
	if op == spec.Length || op == spec.Freeable {
		p.in(state, x)
	}
	return rvalue(t, x)
}

func (p *parser) result(at core.Pos) operand {
	if p.ends != "ensures" || p.function.Result.Kind == Void {
		p.fail(at, `\result stands only in an ensures clause, of a function that returns a value`)
	}
	t := p.function.Result
	if t.Kind == Record {
		place := p.function.Copies[len(p.function.Copies)-1].Param
		address := p.in(spec.Pre, &spec.Term{Pos: at, Op: spec.Variable, Type: p.pointer, Var: place})
		return operand{t: t, pos: at, address: address, state: spec.Here}
	}
	x := term(spec.Result, t.Core, at)
	if p.function.ResultIsReference {
		x.Type = p.pointer
		return operand{t: t, pos: at, address: x, state: p.state}
	}
	return rvalue(t, x)
}

// inAnotherState = "\old" "(" term ")" | "\at" "(" term "," label ")"
func (p *parser) inAnotherState(word *pp.Token) operand {
	outer := p.state
	defer func() { p.state = outer }()
	if !p.is("(") {
		p.expected("'('")
	}
	if end := p.closer(p.at); word.Text == `\old` && p.labels["Pre"] == "" {
		p.fail(word.Pos, `\old has no meaning outside a function; give the definition labels, and use \at`)
	} else if word.Text == `\old` {
		p.state = spec.Pre
	} else if name := p.host.Token(end - 1); isName(name) && p.host.Token(end-2).Is(",") {
		p.state = p.label(name)
	} else {
		p.fail(word.Pos, `\at takes a term and a label`)
	}
	p.next()
	o := p.term()
	if word.Text == `\at` {
		p.expect(",")
		p.next()
	}
	p.expect(")")
	return o
}

// quantifier = ("\forall" | "\exists") binders ";" term
func (p *parser) quantifier(word *pp.Token) operand {
	q := &spec.Term{Pos: word.Pos, Op: spec.Forall, Type: core.Bool}
	if word.Text == `\exists` {
		q.Op = spec.Exists
	}
	outer := len(p.bound)
	q.Vars = p.binders(func(*Type) {})
	p.expect(";")
	q.Args, p.bound = []*spec.Term{p.condition(p.named())}, p.bound[:outer]
	return rvalue(boolean, q)
}

// mostTerms bounds what a \let may stand for, as each use repeats it.
const mostTerms = 100_000

// let = "\let" name "=" term ";" term
func (p *parser) let() operand {
	name := p.identifier()
	p.expect("=")
	o, size := p.term(), 0
	for _, x := range []*spec.Term{o.x, o.address} {
		x.Walk(func(*spec.Term) {
			if size++; size > mostTerms {
				p.fail(name.Pos, "written out, '%s' has over %d terms; define a logic function", name.Text, mostTerms)
			}
		})
	}
	p.expect(";")
	p.bound = append(p.bound, binding{name.Text, o})
	defer func() { p.bound = p.bound[:len(p.bound)-1] }()
	return p.named()
}

// separated says of each two arguments that they share no byte.
func (p *parser) separated(word *pp.Token) operand {
	var earlier []*spec.Locations
	var pairs []*spec.Term
	for _, arg := range p.arguments(word, 0) {
		sets := p.pointees(arg)
		for _, a := range earlier {
			for _, b := range sets {
				apart := term(spec.Separated, core.Bool, word.Pos)
				apart.Sets, pairs = []*spec.Locations{a, b}, append(pairs, apart)
			}
		}
		earlier = append(earlier, sets...)
	}
	return rvalue(boolean, all(word.Pos, pairs...))
}
