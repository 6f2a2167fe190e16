package acsl

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
)

// Function is what a contract needs to know of its function.
type Function struct {
	Core              *core.Func
	Result            *Type
	ResultIsReference bool
	Copies            []spec.Copy // the result's is the last
	References        []Reference
}

// Reference is a parameter that the language promises to stand for an object, as "this" does.
type Reference struct {
	Param    *core.Var
	Type     *core.Type
	Constant bool
}

func (f *Function) isCopy(v *core.Var) bool {
	return slices.ContainsFunc(f.Copies, func(c spec.Copy) bool { return c.Param == v })
}

var contractWords = []string{
	"requires", "assumes", "ensures", "assigns", "exits", "terminates", "decreases",
	"allocates", "frees", "behavior", "complete", "disjoint",
}

// contractReader reads the annotations before one declaration of a function.
type contractReader struct {
	*parser
	contract *spec.Contract
	behavior *spec.Behavior
	named    []*spec.Behavior
	frames   map[*spec.Behavior]*spec.Frame // several assigns clauses add up
}

// Contract reads the annotations that stand before one declaration of f, with its parameters
// in scope. Where several declarations have a contract, the function must meet them all.
func (r *Reader) Contract(f *Function, annotations []int) {
	contract := r.Spec.Contracts[f.Core]
	if contract == nil {
		contract = newContract(f)
		r.Spec.Contracts[f.Core] = contract
	}
	c := &contractReader{contract: contract, behavior: contract.Behaviors[0], frames: map[*spec.Behavior]*spec.Frame{}}
	for _, annotation := range annotations {
		c.parser = r.open(annotation)
		for c.function = f; !c.atEnd(); {
			c.clause()
		}
	}
}

func newContract(f *Function) *spec.Contract {
	at := f.Core.Pos
	always := &spec.Behavior{Assumes: constant(core.Bool, 1, at)}
	for _, ref := range f.References {
		address := term(spec.Variable, ref.Param.Type, at)
		address.Var, address.Labels = ref.Param, []spec.Label{spec.Here}
		valid := &spec.Term{Pos: at, Op: spec.Valid, Type: core.Bool, Labels: address.Labels}
		if valid.Sets = []*spec.Locations{{Address: address, Type: ref.Type}}; ref.Constant {
			valid.Op = spec.Readable
		}
		text := ref.Param.Name + " stands for an object"
		always.Requires = append(always.Requires, spec.Clause{Pos: at, X: valid, Text: text})
	}
	return &spec.Contract{Pos: at, Behaviors: []*spec.Behavior{always}, Copies: f.Copies}
}

// clause = mode ("requires" | "ensures" | "exits") term ";" | "assigns" locations ";" | "behavior" name ":" | …
func (c *contractReader) clause() {
	start, mode := c.at, c.mode()
	word := c.next()
	c.labels, c.ends = map[string]spec.Label{"Here": spec.Here, "Pre": spec.Pre, "Old": spec.Pre}, ""
	lists := map[string]*[]spec.Clause{
		"requires": &c.behavior.Requires, "ensures": &c.behavior.Ensures, "exits": &c.behavior.Exits,
	}
	if mode != spec.Assert && lists[word.Text] == nil {
		c.fail(word.Pos, "'check' and 'admit' go only with 'requires', 'ensures' and 'exits' here")
	}
	switch word.Text {
	case "requires", "ensures", "exits":
		if word.Text != "requires" {
			c.ends, c.labels["Post"] = word.Text, spec.Here
		}
		clause := c.predicate()
		clause.Mode = mode
		*lists[word.Text] = append(*lists[word.Text], clause)
	case "assumes":
		if c.behavior.Name == "" {
			c.fail(word.Pos, "'assumes' stands only in a behavior")
		}
		c.behavior.Assumes = formula(spec.And, c.predicate().X, c.behavior.Assumes)
	case "assigns":
		if c.frames[c.behavior] == nil {
			c.frames[c.behavior] = &spec.Frame{Pos: word.Pos}
			c.behavior.Frames = append(c.behavior.Frames, c.frames[c.behavior])
		}
		c.assigns(c.frames[c.behavior])
	case "terminates":
		clause := c.predicate()
		if earlier := c.contract.Terminates; earlier != nil {
			clause.X, clause.Text = formula(spec.Or, earlier.X, clause.X), earlier.Text+" || "+clause.Text
		}
		c.contract.Terminates = &clause
	case "decreases":
		c.contract.Decreases = c.variant(c.contract.Decreases)
	case "allocates", "frees":
		c.onlyNothing(word.Text)
		if clause := (&spec.Clause{Pos: word.Pos, Text: c.spell(start)}); word.Text == "frees" {
			c.contract.FreesNothing = clause
		} else {
			c.contract.AllocatesNothing = clause
		}
	case "behavior":
		c.openBehavior()
		return
	case "complete", "disjoint":
		x := c.cover(word.Text == "complete", word.Pos)
		c.contract.Covers = append(c.contract.Covers, spec.Clause{Pos: word.Pos, X: x, Text: c.spell(start)})
	default:
		c.fail(word.Pos, "'%s' in a contract is not supported%s", word.Text, source.Suggest(word.Text, contractWords))
	}
	c.endClause()
}

func (p *parser) onlyNothing(keyword string) {
	if !p.accept(`\nothing`) {
		p.refuse(p.pos(), "'"+keyword+`' with anything but \nothing is`)
	}
}

func (c *contractReader) openBehavior() {
	name := c.identifier()
	if c.expect(":"); findBehavior(c.named, name.Text) != nil {
		c.fail(name.Pos, "the contract already has a behavior '%s'", name.Text)
	}
	c.behavior = &spec.Behavior{Name: name.Text, Assumes: constant(core.Bool, 1, name.Pos)}
	c.named, c.contract.Behaviors = append(c.named, c.behavior), append(c.contract.Behaviors, c.behavior)
}

func findBehavior(among []*spec.Behavior, name string) *spec.Behavior {
	if i := slices.IndexFunc(among, func(b *spec.Behavior) bool { return b.Name == name }); i >= 0 {
		return among[i]
	}
	return nil
}

// behaviors = name ("," name)*. It returns what each assumes.
func (p *parser) behaviors(among []*spec.Behavior) (assumed []*spec.Term) {
	p.list(func() {
		name := p.identifier()
		b := findBehavior(among, name.Text)
		if b == nil {
			p.fail(name.Pos, "the contract has no behavior '%s'", name.Text)
		}
		assumed = append(assumed, b.Assumes)
	})
	return assumed
}

// cover = "behaviors" behaviors?
func (c *contractReader) cover(complete bool, at core.Pos) *spec.Term {
	c.expect("behaviors")
	var cases, apart []*spec.Term
	if isName(c.tok()) {
		cases = c.behaviors(c.contract.Behaviors)
	} else {
		for _, b := range c.named {
			cases = append(cases, b.Assumes)
		}
	}
	if complete {
		return term(spec.Or, core.Bool, at, cases...)
	}
	for i, a := range cases {
		for _, b := range cases[:i] {
			apart = append(apart, formula(spec.Not, formula(spec.And, a, b)))
		}
	}
	return all(at, apart...)
}

func (p *parser) predicate() spec.Clause {
	start, at := p.at, p.pos()
	x := p.condition(p.named())
	return spec.Clause{Pos: at, X: x, Text: p.spell(start)}
}

// variant reads a number that must decrease, where no earlier one was given.
func (p *parser) variant(earlier *spec.Clause) *spec.Clause {
	start, at := p.at, p.pos()
	if earlier != nil {
		p.fail(at, "there is a variant already, at line %d", earlier.Line)
	}
	after := p.named()
	if !p.is("for") {
		return &spec.Clause{Pos: at, X: p.number(after), Text: p.spell(start)}
	}
	if p.function != nil {
		p.refuse(p.pos(), "'decreases' with an order of its own is")
	}
	p.at, p.state = start, spec.LoopCurrent
	before := p.named()
	p.state = spec.Here
	p.expect("for")
	order := p.identifier()
	note := core.Note{Pos: order.Pos, Text: order.Text + " is assumed to have no endless chain"}
	p.Spec.Notes = append(p.Spec.Notes, note)
	return &spec.Clause{Pos: at, X: p.condition(p.applied(order, nil, []operand{before, after})), Text: p.spell(start)}
}

// assigns = location ("," location)* ("\from" term ("," term)*)?
func (p *parser) assigns(frame *spec.Frame) {
	start := p.at
	p.list(func() {
		if p.function != nil && p.accept(`\result`) { // it is no location, and is listed only for its \from
			return
		}
		frame.Locations = append(frame.Locations, p.locations(p.named())...)
	})
	frame.Text = strings.TrimPrefix(frame.Text+", "+p.spell(start), ", ")
	if at := p.pos(); p.accept(`\from`) {
		p.list(func() { p.named() })
		p.Spec.Notes = append(p.Spec.Notes, core.Note{Pos: at, Text: `\from is not proved, and nothing relies on it`})
	}
}
