package acsl

import (
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// function is a predicate or a function of the logic.
type function struct {
	*spec.Func
	params []*Type
	result *Type
	reads  bool // it may depend on a state
}

var declarationWords = []string{
	"predicate", "logic", "inductive", "lemma", "axiom", "axiomatic", "type",
	"global", "model", "volatile", "module", "import",
}

// IsDeclaration reports whether the annotation at a token declares things of the logic, and so is no contract.
func (r *Reader) IsDeclaration(annotation int) bool {
	p := r.open(annotation)
	p.mode()
	return p.atEnd() || slices.ContainsFunc(declarationWords, p.is)
}

// Declarations reads an annotation of which IsDeclaration holds.
func (r *Reader) Declarations(annotation int) {
	for p := r.open(annotation); !p.atEnd(); {
		p.declaration()
	}
}

// mode = ("check" | "admit")?
func (p *parser) mode() spec.Mode {
	switch {
	case p.accept("check"):
		return spec.Check
	case p.accept("admit"):
		return spec.Admit
	}
	return spec.Assert
}

// declaration = predicate | function | inductive | lemma | axiom | axiomatic | type
func (p *parser) declaration() {
	defer p.descend()()
	mode := p.mode()
	if mode != spec.Assert && !p.is("lemma") {
		p.expected("'lemma'")
	}
	p.bound, p.reads = nil, false
	switch word := p.next(); word.Text {
	case "predicate":
		p.definition(boolean)
	case "logic":
		p.definition(p.stars(p.specifiers()))
	case "inductive":
		p.inductive()
	case "lemma", "axiom":
		lemma := p.lemma()
		if first, taken := p.lemmas[lemma.Name]; taken {
			p.fail(lemma.Pos, "'%s' is already stated, at line %d", lemma.Name, first.Line)
		}
		lemma.Mode, lemma.Axiom = mode, word.Text == "axiom" || mode == spec.Admit
		p.lemmas[lemma.Name], p.Spec.Lemmas = lemma.Pos, append(p.Spec.Lemmas, lemma)
	case "axiomatic":
		p.identifier()
		for p.expect("{"); !p.accept("}"); {
			p.declaration()
		}
	case "type":
		p.typeDefinition(word.Pos)
	default:
		if slices.Contains(declarationWords, word.Text) {
			p.refuse(word.Pos, "a '"+word.Text+"' annotation is")
		}
		hint := source.Suggest(word.Text, declarationWords)
		p.fail(word.Pos, "expected a declaration of the logic, found '%s'%s", word.Text, hint)
	}
}

// typeDefinition = name "=" type ";"
func (p *parser) typeDefinition(at core.Pos) {
	name := p.identifier()
	if name.Text == "invariant" {
		p.refuse(at, "a type invariant is")
	}
	if !p.accept("=") || !p.startsType() {
		p.refuse(at, "a type of the logic that is not another name for a type is")
	}
	p.types[name.Text] = p.stars(p.specifiers())
	p.endClause()
}

// labelParameters = ("{" name ("," name)* "}")?
func (p *parser) labelParameters() (labels []spec.Label) {
	p.labels = map[string]spec.Label{}
	if p.is("{") && isName(p.ahead(1)) && !p.ahead(1).Is("case") {
		p.next()
		p.list(func() {
			name := p.identifier()
			if p.labels[name.Text] != "" {
				p.fail(name.Pos, "the label %s is named twice", name.Text)
			}
			labels, p.labels[name.Text] = append(labels, spec.Label(name.Text)), spec.Label(name.Text)
		})
		p.expect("}")
	}
	if len(labels) == 0 {
		labels = []spec.Label{spec.Here}
	}
	if p.state = ""; len(labels) == 1 {
		p.state, p.labels["Here"] = labels[0], labels[0]
	}
	return labels
}

// signature = name labelParameters ("(" binders ")")?
func (p *parser) signature(result *Type) *function {
	name := p.identifier()
	if result.Kind != Number && result.Kind != Formula && result.Kind != Pointer {
		p.refuse(name.Pos, "a logic function that returns a '"+result.String()+"' is")
	}
	labelled := p.is("{") && !p.ahead(1).Is("case")
	f := &function{Func: &spec.Func{Pos: name.Pos, Name: name.Text, Result: result.Core}, result: result}
	if f.Labels = p.labelParameters(); p.is("<") {
		p.refuse(p.pos(), "a polymorphic function is")
	}
	if p.accept("(") {
		f.Params = p.binders(func(t *Type) { f.params = append(f.params, t) })
		p.expect(")")
	}
	f.ReadsAll = labelled || slices.ContainsFunc(f.Params, func(v *core.Var) bool { return v.Type == p.pointer })
	for _, other := range p.funcs[f.Name] {
		if slices.EqualFunc(other.params, f.params, same) {
			p.fail(f.Pos, "'%s' is already declared with these parameters, at line %d", f.Name, other.Line)
		}
	}
	p.funcs[f.Name], p.Spec.Funcs = append(p.funcs[f.Name], f), append(p.Spec.Funcs, f.Func)
	return f
}

// definition = signature ("=" term | "reads" terms)? ";"
func (p *parser) definition(result *Type) {
	f := p.signature(result)
	switch {
	case p.accept("="):
		f.Body, f.ReadsAll = p.converted(p.scalar(p.named()), result).x, false
	case p.accept("reads"):
		f.ReadsAll = false
		p.list(func() {
			for _, o := range p.term().each() {
				o.ranges = nil // only the types of what it reads matter
				f.Reads = append(f.Reads, p.values(o)...)
			}
		})
	}
	f.reads = p.reads || f.ReadsAll
	p.endClause()
}

// inductive = signature "{" ("case" lemma)* "}"
func (p *parser) inductive() {
	f := p.signature(boolean)
	f.Cases, f.ReadsAll = []*spec.Lemma{}, false
	for p.expect("{"); !p.accept("}"); {
		p.expect("case")
		p.bound = nil
		c := p.lemma()
		if c.X.Op != spec.Const || isZero(c.X) { // \true says nothing
			p.checkCase(f.Func, c.X)
			f.Cases = append(f.Cases, c)
		}
	}
	f.reads = p.reads
}

// checkCase makes sure that there is a least predicate which meets a case: the
// case must conclude the predicate, and have it only positively in its premises.
func (p *parser) checkCase(f *spec.Func, x *spec.Term) {
	switch {
	case x.Op == spec.Forall:
		p.checkCase(f, x.Args[0])
	case x.Op == spec.Implies:
		p.checkPositive(f, x.Args[0], true)
		p.checkCase(f, x.Args[1])
	case x.Op != spec.Apply || x.Func != f:
		p.fail(x.Pos, "a case must have the form '\\forall …; premise ==> %s(…)'", f.Name)
	default:
		for _, arg := range x.Args {
			p.checkPositive(f, arg, false)
		}
	}
}

func (p *parser) checkPositive(f *spec.Func, x *spec.Term, allowed bool) {
	if x.Op == spec.Apply && x.Func == f && !allowed {
		p.fail(x.Pos, "'%s' stands negated in one of its own cases, so they define nothing", f.Name)
	}
	keeps := slices.Contains([]spec.Op{spec.And, spec.Or, spec.Forall, spec.Exists}, x.Op)
	for i, arg := range x.Args {
		p.checkPositive(f, arg, allowed && (keeps || i > 0 && (x.Op == spec.Implies || x.Op == spec.Cond)))
	}
	for _, set := range x.Sets {
		set.Walk(func(t *spec.Term) { p.checkPositive(f, t, false) })
	}
}

// lemma = name labelParameters ":" term ";"
func (p *parser) lemma() *spec.Lemma {
	name := p.identifier()
	lemma := &spec.Lemma{Name: name.Text, Labels: p.labelParameters()}
	p.expect(":")
	lemma.Clause = p.predicate()
	lemma.Pos = name.Pos
	p.endClause()
	return lemma
}

// application = name ("{" label ("," label)* "}")? ("(" term ("," term)* ")")?
func (p *parser) application() operand {
	name := p.next()
	if p.funcs[name.Text] == nil {
		p.undefined(name)
	}
	var labels []spec.Label
	if p.accept("{") {
		p.list(func() { labels = append(labels, p.label(p.identifier())) })
		p.expect("}")
	}
	var args []operand
	if p.is("(") {
		args = p.arguments(name, 0)
	}
	return p.applied(name, labels, args)
}

func (p *parser) applied(name *pp.Token, labels []spec.Label, args []operand) operand {
	f := p.overload(name, args)
	switch {
	case labels == nil && len(f.Labels) == 1 && (p.state != "" || !f.reads):
		labels = []spec.Label{p.state}
	case len(labels) != len(f.Labels):
		p.fail(name.Pos, "'%s' is given %d labels, and takes %d", f.Name, len(labels), len(f.Labels))
	}
	p.reads = p.reads || f.reads
	x := &spec.Term{Pos: name.Pos, Op: spec.Apply, Type: f.Result, Func: f.Func, Labels: labels}
	for i, arg := range args {
		x.Args = append(x.Args, p.values(p.converted(arg, f.params[i]))...)
	}
	return rvalue(f.result, x)
}

func (p *parser) undefined(name *pp.Token) {
	if p.host.Declares(name.Text) {
		p.fail(name.Pos, "an annotation can have no call of the program's '%s'; define a logic function", name.Text)
	}
	hint := source.Suggest(name.Text, slices.Sorted(maps.Keys(p.funcs)))
	p.fail(name.Pos, "there is no predicate or logic function '%s'%s", name.Text, hint)
}

// overload returns the function of a name that needs the fewest conversions of args.
func (p *parser) overload(name *pp.Token, args []operand) (best *function) {
	least, tied := impossible, false
	for _, f := range p.funcs[name.Text] {
		if len(f.params) != len(args) {
			continue
		}
		total := 0
		for i, arg := range args {
			total += cost(arg, f.params[i])
		}
		if tied = tied && total >= least || total == least; total < least {
			best, least = f, total
		}
	}
	var types []string
	for _, arg := range args {
		types = append(types, arg.t.String())
	}
	if best == nil {
		const format = "no declaration of '%s' takes (%s); an integer needs a cast to become a machine type"
		p.fail(name.Pos, format, name.Text, strings.Join(types, ", "))
	}
	if tied {
		p.fail(name.Pos, "several declarations of '%s' take (%s)", name.Text, strings.Join(types, ", "))
	}
	return best
}

// The costs of passing an argument.
const (
	exact      = 0
	widening   = 1
	changing   = 1 << 8
	impossible = 1 << 16
)

func cost(arg operand, to *Type) int {
	from := arg.t
	isConstant := arg.x != nil && arg.x.Op == spec.Const
	switch {
	case same(from, to) || from.Kind == Array && to.Kind == Pointer && same(from.Elem, to.Elem):
		return exact
	case to.Kind == Pointer && (isConstant && isZero(arg.x) || from.Elem != nil && to.Elem.Kind == Void):
		return changing
	case from.Kind == Number && to.Kind == Formula || from.Kind == Formula && to.Kind == Number:
		return 2 * changing
	case from.Kind != Number || to.Kind != Number:
		return impossible
	case to.Core == core.Integer:
		return widening
	case includes(to.Core, from.Core) || isConstant && holds(to.Core, arg.x.Value):
		return 2 * widening
	case from.Core != core.Integer:
		return changing
	}
	return impossible
}
