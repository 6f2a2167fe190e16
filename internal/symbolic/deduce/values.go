package deduce

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

const (
	mostValues   = 40
	mostElements = 8 // of an array
)

// reading is a value that an annotation reads outside its quantifiers.
type reading struct {
	name  string
	value *fol.Term
	v     *core.Var // if it is a variable, as it is where the annotation stands
}

func (a *activation) readsOf(x *spec.Term, sc scope) (reads []reading) {
	x.Walk(func(t *spec.Term) {
		name := showTerm(t)
		isRead := t.Op == spec.Load || t.Op == spec.Variable || t.Op == spec.Apply && t.Type != core.Bool
		if name == "" || !isRead {
			return
		}
		read := reading{name: name}
		switch {
		case t.Op == spec.Apply || sc.bound[t.Var] != nil:
		case t.Labels[0] == spec.Pre:
			read.name += " on entry"
		case t.Labels[0] != spec.Here:
			read.name += " at " + string(t.Labels[0])
		default:
			read.v = t.Var
		}
		if hidden := t.Var != nil && t.Var.Hidden; !hidden && try(func() { read.value = sc.term(t) }) == "" {
			reads = append(reads, read)
		}
	})
	return reads
}

// witness reads a counterexample in the user's terms. It is
// told all that it will be asked, and then asks the solver once.
type witness struct {
	*prover
	goal    *goal
	asked   []*fol.Term
	small   []*fol.Term // what keeps the numbers short
	tidy    []*fol.Term // and the pointers plain
	whole   []*fol.Term // and each at the start of its object
	model   map[*fol.Term]*big.Int
	lines   []func() result.Change
	objects []string // the keys of those that have been shown
	names   map[int64]string
}

func (p *prover) newWitness(g *goal) *witness {
	w := &witness{prover: p, goal: g, names: map[int64]string{}}
	for of, object := range p.globals {
		if v, ok := of.(*core.Var); ok && !v.Hidden {
			w.names[object] = v.Name
		}
	}
	for object, name := range g.in.objectNames {
		w.names[object] = name
	}
	return w
}

// ask returns a function that gives the value of an integer or a formula, once there is a model. Zero stands for none.
func (w *witness) ask(t *fol.Term) func() *big.Int {
	if !t.IsConst() && !slices.Contains(w.asked, t) {
		w.asked = append(w.asked, t)
	}
	return func() *big.Int {
		if t.IsConst() {
			return t.Value
		}
		if w.model[t] == nil {
			return new(big.Int)
		}
		return w.model[t]
	}
}

// solve reports whether it has found a model.
func (w *witness) solve() bool {
	c := w.c
	small, tidy, whole := c.And(w.small...), c.And(w.tidy...), c.And(w.whole...)
	wishes := []*fol.Term{c.And(tidy, small, whole), c.And(tidy, small), c.And(tidy, whole), tidy}
	values := w.solver.Counterexample(w.goal.task, append(w.asked, c.True), slices.Compact(wishes))
	w.model = map[*fol.Term]*big.Int{}
	for i, t := range w.asked[:min(len(values), len(w.asked))] {
		w.model[t] = values[i]
	}
	return values != nil
}

// text returns a function that shows a scalar. pointee may be nil.
func (w *witness) text(s *state, value *fol.Term, pointee *core.Type) func() string {
	c := w.c
	if value.Sort != fol.Pointer {
		n := w.ask(value)
		if value.Sort == fol.Bool {
			return func() string { return fmt.Sprint(n().Sign() != 0) }
		}
		if !value.IsConst() {
			w.small = append(w.small, w.between(c.Int(-9), value, c.Int(20)))
		}
		return func() string { return n().String() }
	}
	step := int64(1)
	if pointee != nil {
		step = max(pointee.Size, 1)
	}
	size := c.Lookup(s.values[w.extents], c.Object(value))
	object, offset, extent := w.ask(c.Object(value)), w.ask(c.Offset(value)), w.ask(size)
	if value.Op == fol.OpApply {
		const room = 16 // elements
		inLine := c.Eq(c.Mod(c.Offset(value), c.Int(step)), c.Int(0))
		w.tidy = append(w.tidy, inLine, w.between(c.Int(0), c.Offset(value), c.Int(room*step)),
			c.Implies(c.Eq(c.Object(value), c.Int(0)), c.Eq(c.Offset(value), c.Int(0))))
		w.tidy = append(w.tidy, c.Le(size, c.Int(largestObject)))
		w.small = append(w.small, c.Le(size, c.Int(2*room*step)))
		w.whole = append(w.whole, c.Eq(c.Offset(value), c.Int(0)))
	}
	return func() string { return w.pointerText(object(), offset(), extent(), step) }
}

// pointerText numbers the objects that have no name, so that aliases can be seen.
func (w *witness) pointerText(object, offset, extent *big.Int, step int64) string {
	switch {
	case object.Sign() == 0 && offset.Sign() == 0:
		return "null"
	case object.Sign() == 0 || extent.Sign() < 0:
		return "a pointer to no live object"
	}
	text := "&" + w.objectName(object)
	index, rest := new(big.Int).QuoRem(offset, big.NewInt(step), new(big.Int))
	switch {
	case offset.Sign() == 0:
		return text
	case rest.Sign() == 0 && step > 1:
		return fmt.Sprintf("%s[%d]", text, index)
	}
	return fmt.Sprintf("%s + %d bytes", text, offset)
}

func (w *witness) objectName(object *big.Int) string {
	if name := w.names[object.Int64()]; name != "" && object.IsInt64() {
		return name
	}
	if !slices.Contains(w.objects, object.String()) {
		w.objects = append(w.objects, object.String())
	}
	return fmt.Sprint("object", slices.Index(w.objects, object.String())+1)
}

// pointee returns the one type that a pointer variable is used at, or nil.
func (w *witness) pointee(v *core.Var) *core.Type {
	if v == nil {
		return nil
	}
	if types := w.classOf(v).types; len(types) == 1 {
		return types[0]
	}
	return v.Pointee
}

// contents returns a function that shows the objects of type t from an address on, as far as they are alive.
func (w *witness) contents(s *state, address *fol.Term, t *core.Type, most int64) func() string {
	var cells []func() string
	var alive []func() *big.Int
	var paths []string
	eachCell(core.ArrayOf(t, most), 0, "", func(leaf *core.Type, offset int64, path string) bool {
		if memory := w.byType[leaf]; memory != nil && !isOpaque(leaf) {
			at := w.c.Shift(address, w.c.Int(offset), 1)
			cells, paths = append(cells, w.text(s, w.load(s.values[memory], at, leaf), nil)), append(paths, path)
			alive = append(alive, w.ask(w.valid(s.values[w.extents], w.cell(at, leaf), false)))
		}
		return len(cells) <= mostElements
	})
	return func() string {
		var shown []string
		for i, cell := range cells {
			switch {
			case alive[i]().Sign() == 0:
			case i == mostElements:
				shown = append(shown, "…")
			case t.Kind == core.KindStruct:
				shown = append(shown, strings.TrimPrefix(paths[i], "[0].")+": "+cell())
			default:
				shown = append(shown, cell())
			}
		}
		switch text := strings.Join(shown, ", "); {
		case text == "" || most == 1 && t.IsScalar():
			return text
		case t.Kind == core.KindStruct:
			return "{" + text + "}"
		default:
			return "[" + text + "]"
		}
	}
}

// variable returns the names and values that show a variable in a state: its own, and what it points to.
func (w *witness) variable(s *state, v *core.Var, value *fol.Term) (names []string, texts []func() string) {
	switch {
	case value == nil && w.inMemory(v):
		if address := w.addressOf(s, v); address != nil {
			return []string{v.Name}, []func() string{w.object(s, address, v.Type)}
		}
	case value == nil:
		if value = s.values[w.slotOf(v, holdsValue)]; v.Storage == core.Local && value != nil && !isOpaque(v.Type) {
			if set := s.values[w.slotOf(v, holdsIsSet)]; !set.IsTrue() {
				isSet, text := w.ask(set), w.text(s, value, w.pointee(v))
				ifSet := func() string { return map[bool]string{true: text()}[isSet().Sign() != 0] }
				return []string{v.Name}, []func() string{ifSet}
			}
		}
	}
	if value == nil || isOpaque(v.Type) {
		return nil, nil
	}
	t := w.pointee(v)
	names, texts = []string{v.Name}, []func() string{w.text(s, value, t)}
	switch {
	case value.Sort != fol.Pointer || t == nil:
	case t.IsScalar() && len(w.classOf(v).strides) > 0:
		names, texts = append(names, v.Name+"[0..]"), append(texts, w.contents(s, value, t, mostElements+1))
	default:
		names, texts = append(names, "*"+v.Name), append(texts, w.contents(s, value, t, 1))
	}
	return names, texts
}

func (w *witness) object(s *state, address *fol.Term, t *core.Type) func() string {
	if t.Kind == core.KindArray && t.Elem.IsScalar() {
		return w.contents(s, address, t.Elem, max(min(t.Len, mostElements+1), 2))
	}
	return w.contents(s, address, t, 1)
}

// visible returns the user's variables that may bear on the goal.
func (w *witness) visible() (vars []*core.Var) {
	g, in := w.goal, w.goal.in.user()
	vars = slices.Clone(in.fn.Params)
	core.Walk(in.fn.Body, func(n core.Node) bool {
		if named, ok := n.(*core.Idn); ok && !slices.Contains(vars, named.Var) {
			vars = append(vars, named.Var)
		}
		if declared, ok := n.(*core.Declare); ok && !slices.Contains(vars, declared.Var) {
			vars = append(vars, declared.Var)
		}
		return true
	})
	for _, read := range g.reads {
		if read.v != nil && !slices.Contains(vars, read.v) {
			vars = append(vars, read.v)
		}
	}
	return slices.DeleteFunc(vars, func(v *core.Var) bool { return v.Hidden })
}

// describe asks for the variables where the goal fails, and earlier where they differ.
func (w *witness) describe(earlier *state, when string) {
	g, in := w.goal, w.goal.in.user()
	add := func(name string, text func() string) {
		w.lines = append(w.lines, func() result.Change { return result.Change{Name: name, Value: text()} })
	}
	if root := g.in.root; root != in && earlier == g.in.entry {
		for _, param := range root.fn.Params {
			names, texts := w.variable(earlier, param, root.args[param])
			for i, name := range names {
				add(name+" in "+root.fn.Name, texts[i])
			}
		}
	}
	for _, v := range w.visible() {
		var first, last *fol.Term // a parameter's, where the state no longer has it or does not have it yet
		if earlier == g.in.entry && in == g.in.root {
			first = in.args[v]
		}
		if g.state.values[w.slotOf(v, holdsValue)] == nil && g.state.values[w.slotOf(v, holdsAddress)] == nil {
			last = in.args[v]
		}
		before, was := w.variable(earlier, v, first)
		names, texts := w.variable(g.state, v, last)
		for i, name := range names {
			if i < len(before) {
				add(name+when, func() string { return map[bool]string{true: was[i]()}[was[i]() != texts[i]()] })
			}
			add(name, texts[i])
		}
	}
	if g.result != nil && g.in.fn.Result.IsScalar() {
		add(`\result`, w.text(g.state, g.result, nil))
	}
	for _, read := range g.reads {
		if g.args != nil && !strings.Contains(read.name, "(") {
			read.name += " in the call"
		}
		add(read.name, w.text(g.state, read.value, w.pointee(read.v)))
	}
}

func (w *witness) changes() (values []result.Change) {
	for _, line := range w.lines {
		change := line()
		named := slices.ContainsFunc(values, func(other result.Change) bool { return other.Name == change.Name })
		if change.Value != "" && !named && len(values) < mostValues {
			values = append(values, change)
		}
	}
	return values
}

// values returns those with which a goal fails.
func (p *prover) values(g *goal) []result.Change {
	if g.state == nil {
		return p.lemmaValues(g)
	}
	w := p.newWitness(g)
	if g.round != nil {
		w.describe(g.round, " before the round")
	} else {
		w.describe(g.in.entry, " on entry")
	}
	if !w.solve() {
		return nil
	}
	return w.changes()
}

// lemmaValues returns those of a lemma's own variables that are numbers.
func (p *prover) lemmaValues(g *goal) (values []result.Change) {
	named := slices.DeleteFunc(g.task.Named(), func(t *fol.Term) bool { return t.Sort != fol.Int })
	var small []*fol.Term
	for _, t := range named {
		small = append(small, p.between(p.c.Int(-9), t, p.c.Int(20)))
	}
	for i, n := range p.solver.Counterexample(g.task, named, []*fol.Term{p.c.And(small...)}) {
		if n != nil {
			values = append(values, result.Change{Name: named[i].Symbol.Name, Value: n.String()})
		}
	}
	return values
}
