package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// candidate is a viable function, and the cost of each argument, the object first.
type candidate struct {
	*function
	costs []cost
}

// resolve picks the best of funcs for a call, and tells whether another was as good. object is nil where there is none.
func (p *parser) resolve(funcs []*function, explicit []argument, object *operand, args []operand, user bool) (best *function, ambiguous bool) {
	var viable []candidate
	for _, f := range funcs {
		if c, ok := p.consider(f, explicit, object, args, user); ok {
			viable = append(viable, c)
		}
	}
	return bestOf(viable)
}

func (p *parser) consider(f *function, explicit []argument, object *operand, args []operand, user bool) (candidate, bool) {
	if f.template != nil {
		if f = p.deduceCall(f, explicit, args); f == nil {
			return candidate{}, false
		}
	} else if explicit != nil {
		return candidate{}, false
	}
	params := f.t.params
	if len(args) > len(params) && !f.t.variadic || len(args) < len(params) && params[len(args)].fallback == 0 {
		return candidate{}, false
	}
	if f.name == constructorName && len(args) == 1 && len(params) > 0 && alike(params[0].t, f.owner.t) { // it would need itself to copy its argument
		return candidate{}, false
	}
	c := candidate{function: f}
	if object != nil {
		switch c.costs = append(c.costs, exact); {
		case f.owner == nil:
		case object.t.constant && !f.t.constThis:
			return c, false
		case f.t.refThis != kindVoid:
			c.costs[0] = p.bindingCost(*object, p.referenceTo(object.t.withConst(f.t.constThis), f.t.refThis), false)
			if !c.costs[0].viable() {
				return c, false
			}
		case f.t.constThis && !object.t.constant:
			c.costs[0]++
		}
	}
	for i, arg := range args {
		price := ellipsis
		if i < len(params) {
			price = p.cost(arg, params[i].t, user)
		}
		if c.costs = append(c.costs, price); !price.viable() {
			return c, false
		}
	}
	return c, true
}

func bestOf(viable []candidate) (*function, bool) {
	if len(viable) == 0 {
		return nil, false
	}
	best := viable[0]
	for _, c := range viable[1:] {
		if c.beats(best) {
			best = c
		}
	}
	return best.function, slices.ContainsFunc(viable, func(c candidate) bool { return c.function != best.function && !best.beats(c) })
}

func (c candidate) beats(other candidate) bool {
	better := false
	for i := range c.costs {
		if c.costs[i] > other.costs[i] {
			return false
		}
		better = better || c.costs[i] < other.costs[i]
	}
	switch {
	case better:
		return true
	case (c.from == nil) != (other.from == nil):
		return c.from == nil
	case c.from != nil && c.from.t.weight() != other.from.t.weight():
		return c.from.t.weight() > other.from.t.weight()
	case c.from != nil && c.from.t.forwards() != other.from.t.forwards():
		return c.from.t.forwards() < other.from.t.forwards()
	}
	return other.library && !c.library
}

// weight says how much structure a pattern has. The heavier of two that match is the more specialised.
func (t *ctype) weight() int {
	if t == nil || t.kind == kindParam && !t.constant {
		return 0
	}
	if t.kind == kindParam {
		return 1
	}
	w := 2 + t.elem.weight() + weightOf(t.args)
	if t.isReference() {
		w -= 2
	}
	for _, param := range t.params {
		if w += param.t.weight(); param.inPack {
			w--
		}
	}
	return w
}

// forwards counts a function's && parameters, each of which is less specialised than a &.
func (t *ctype) forwards() (count int) {
	for _, param := range t.params {
		if param.t.kind == kindMoveRef {
			count++
		}
	}
	return count
}

func weightOf(args []argument) (w int) {
	for i, arg := range args {
		switch {
		case arg.expands:
			w--
		case arg.value != nil:
			w += 2
		case arg.t != nil && slices.ContainsFunc(args[:i], func(a argument) bool { return a.t != nil && same(a.t, arg.t) }):
			w += 2 + arg.t.weight()
		default:
			w += 1 + arg.t.weight()
		}
	}
	return w
}

// pick is resolve, and reports a call that fits no function or several.
func (p *parser) pick(name string, funcs []*function, explicit []argument, object *operand, args []operand, at core.Pos) *function {
	f, ambiguous := p.resolve(funcs, explicit, object, args, true)
	switch {
	case f == nil && len(funcs) == 1 && funcs[0].template == nil && (object == nil || !object.t.constant || funcs[0].t.constThis):
		return funcs[0] // converting the arguments will say what is wrong
	case f == nil:
		p.fail(at, "no '%s' takes (%s)", name, typesOf(args))
	case ambiguous && !f.library:
		p.fail(at, "the call of '%s' with (%s) is ambiguous", name, typesOf(args))
	}
	return f
}

func typesOf(args []operand) string {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = arg.t.String()
	}
	return strings.Join(names, ", ")
}

func (p *parser) memberFunctions(t *ctype, name string) []*function {
	if t.kind != kindRecord || !p.cxx {
		return nil
	}
	p.isComplete(t)
	sym := t.rec.scope.names[name]
	if name != constructorName && name != destructorName {
		sym = p.own(t.rec.scope, name)
	}
	if sym == nil {
		return nil
	}
	return sym.funcs
}

// nearby adds the functions of a name in the namespaces of the arguments' classes.
func (p *parser) nearby(name string, funcs []*function, args []operand) []*function {
	all := &symbol{kind: symFunctions, funcs: funcs}
	for _, arg := range args {
		t := arg.t
		if t.kind == kindPointer {
			t = t.elem
		}
		if p.cxx && t.kind == kindRecord {
			p.isComplete(t) // an instance brings its friends
			if sym := t.rec.scope.enclosingNamespace().names[name]; sym != nil && sym.kind == symFunctions {
				all = mergeFunctions(all, sym)
			}
		}
	}
	return all.funcs
}

// overloaded calls the function that an operator means for these operands, if there is one.
func (p *parser) overloaded(name string, order core.Order, at core.Pos, args ...operand) (operand, bool) {
	hasClass := slices.ContainsFunc(args, func(o operand) bool { return o.t.kind == kindRecord })
	if !p.cxx || !hasClass && !slices.ContainsFunc(args, func(o operand) bool { return o.t.kind == kindEnum }) {
		return operand{}, false
	}
	var viable []candidate
	for _, f := range p.memberFunctions(args[0].t, name) {
		if c, ok := p.consider(f, nil, &args[0], args[1:], true); ok {
			viable = append(viable, c)
		}
	}
	var free []*function
	for s := p.scope; s != nil; s = s.parent {
		if sym := p.member(s, name); sym != nil && s.rec == nil {
			free = mergeFunctions(&symbol{kind: symFunctions, funcs: free}, sym).funcs
		}
	}
	for _, f := range p.nearby(name, free, args) {
		if c, ok := p.consider(f, nil, nil, args, hasClass); ok && (hasClass || slices.Max(c.costs) < promotion || slices.Min(c.costs) < promotion) {
			viable = append(viable, c)
		}
	}
	f, _ := bestOf(viable)
	switch {
	case f == nil:
		return operand{}, false
	case f.owner == nil:
		return p.invoke(f, nil, args, order, at), true
	}
	if o, ok := p.printDirectly(f, args, at); ok {
		return o, true
	}
	return p.invoke(f, &args[0], args[1:], order, at), true
}

func (p *parser) invokeOperator(name string, order core.Order, at core.Pos, args ...operand) operand {
	o, ok := p.overloaded(name, order, at, args...)
	if !ok {
		p.fail(at, "no '%s' takes (%s)", name, typesOf(args))
	}
	return o
}

func (p *parser) callMember(object operand, name string, args []operand, at core.Pos) operand {
	funcs := p.memberFunctions(object.t, name)
	if len(funcs) == 0 {
		p.fail(at, "'%s' has no member '%s'", object.t, name)
	}
	return p.invoke(p.pick(name, funcs, nil, &object, args, at), &object, args, core.Indeterminate, at)
}

// functionFor returns the function of a set that a pointer of type t can point to; if t is nil, the only one.
func (p *parser) functionFor(o operand, t *ctype) *function {
	var fitting []*function
	for _, f := range o.overloads.funcs {
		if f.template != nil {
			if f = p.deduceAddress(f, o.overloads.args, t); f == nil {
				continue
			}
		}
		if t == nil || !p.cxx || t.isAddress() && t.elem != nil && (t.elem.kind == kindVoid || alike(p.signature(f), t.elem)) {
			fitting = append(fitting, f)
		}
	}
	if len(fitting) != 1 || o.overloads.object != nil {
		return nil
	}
	return fitting[0]
}

func (p *parser) functionAddress(o operand, t *ctype) operand {
	f := p.functionFor(o, t)
	if f == nil {
		if f = p.functionFor(o, nil); f == nil {
			p.fail(o.pos, "'%s' must be called here, or must name just one function", o.overloads.name)
		}
	}
	pointer := p.pointerTo(p.signature(f))
	if f.owner != nil {
		pointer = p.memberOf(f.owner.t, pointer.elem)
	}
	return prvalue(pointer, &core.FuncAddr{Pos: o.pos, Func: p.use(p.model(f)), Type: p.program.Pointer}, o.pos)
}
