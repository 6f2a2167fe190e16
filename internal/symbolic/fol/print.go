package fol

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// printer writes a problem in SMT-LIB. Names count up in the order of first use, so
// the text, and with it the solver's work, does not depend on what else the Context has made.
type printer struct {
	*Context
	*problem
	declarations, definitions, axioms strings.Builder

	symbols map[*Symbol]string
	pending []*Symbol // whose definitions are still to be written
	helpers map[string]bool
	uses    map[*Term]int
	shared  map[*Term]string // the terms that have a name here
	local   bool             // no term may be named outside the present one
	count   int
}

// script is the text of a problem, and of the terms that its model is asked about.
type script struct {
	text         string
	show, prefer []string
}

func (c *Context) print(p *problem) script {
	w := &printer{
		Context: c, problem: p, symbols: map[*Symbol]string{}, helpers: map[string]bool{},
		uses: map[*Term]int{}, shared: map[*Term]string{},
	}
	w.declarations.WriteString("(declare-datatypes ((Ptr 0)) (((ptr (obj Int) (off Int)))))\n")
	Walk(func(t *Term) bool {
		for _, arg := range t.Args {
			w.uses[arg]++
		}
		return true
	}, slices.Concat(p.asserted, p.show, p.prefer)...)
	var asserted strings.Builder
	for _, t := range p.asserted {
		fmt.Fprintf(&asserted, "(assert %s)\n", w.term(t))
	}
	s := script{show: w.terms(p.show), prefer: w.terms(p.prefer)}
	var heads, bodies []string
	for ; len(w.pending) > 0; w.pending = w.pending[1:] {
		if f := w.pending[0]; p.plain && f.Recursive {
			heads = append(heads, fmt.Sprintf("(%s %s %s)", w.symbols[f], w.binders(f.Params), w.sort(f.Sort)))
			bodies = append(bodies, w.alone(f.Body))
		} else {
			w.define(f)
		}
	}
	if len(heads) > 0 {
		const format = "(define-funs-rec (%s) (%s))\n"
		fmt.Fprintf(&w.declarations, format, strings.Join(heads, " "), strings.Join(bodies, " "))
	}
	s.text = w.declarations.String() + w.definitions.String() + w.axioms.String() + asserted.String()
	return s
}

func (w *printer) name(hint string) string {
	w.count++
	plain := func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}
	return fmt.Sprintf("_%s!%d", strings.Map(plain, hint), w.count)
}

// helper declares one of the printer's own functions, the first time that it is needed.
func (w *printer) helper(name, format string, args ...any) string {
	if !w.helpers[name] {
		w.helpers[name] = true
		fmt.Fprintf(&w.declarations, format+"\n", args...)
	}
	return name
}

func (w *printer) sort(s *Sort) string {
	if s.Index == nil {
		return s.Name
	}
	text := "(declare-sort %[1]s 0)\n(declare-fun read_%[1]s (%[1]s %[2]s) %[3]s)"
	if read := fmt.Sprintf("(read_%s m p)", s.Name); s.Range != (Interval{}) {
		text += "\n(assert (forall ((m %[1]s) (p %[2]s)) (! " + within(read, s.Range) + " :pattern (" + read + "))))"
	}
	return w.helper(s.Name, text, s.Name, s.Index.Name, s.Elem.Name)
}

func within(t string, i Interval) string {
	text := "(and true"
	if i.Lo != nil {
		text += fmt.Sprintf(" (<= %s %s)", number(i.Lo), t)
	}
	if i.Hi != nil {
		text += fmt.Sprintf(" (<= %s %s)", t, number(i.Hi))
	}
	return text + ")"
}

func number(n *big.Int) string {
	if n.Sign() < 0 {
		return "(- " + new(big.Int).Neg(n).String() + ")"
	}
	return n.String()
}

func (w *printer) symbol(f *Symbol) string {
	if w.symbols[f] != "" {
		return w.symbols[f]
	}
	name := w.name(f.Name)
	w.symbols[f], w.pending = name, append(w.pending, f)
	var sorts []string
	for _, param := range f.Params {
		sorts = append(sorts, w.sort(param.Sort))
	}
	switch result := w.sort(f.Sort); {
	case f.Bits != "":
		const format = "(define-fun %s ((x Int) (y Int)) Int (bv2nat (%s ((_ int2bv %d) x) ((_ int2bv %[3]d) y))))\n"
		fmt.Fprintf(&w.declarations, format, name, f.Bits, f.Width)
	case !w.plain || !f.Recursive:
		fmt.Fprintf(&w.declarations, "(declare-fun %s (%s) %s)\n", name, strings.Join(sorts, " "), result)
	}
	return name
}

// define writes what is known of a symbol as axioms.
func (w *printer) define(f *Symbol) {
	self := w.Apply(f, f.Params...)
	if f.Range != (Interval{}) {
		ranged := w.term(self)
		if f.Sort == Pointer {
			ranged = "(obj " + ranged + ")"
		}
		w.axiom(f.Params, within(ranged, f.Range), self)
	}
	for _, fact := range f.Facts {
		w.axiom(f.Params, w.scoped(fact), self)
	}
	for _, formula := range f.Cases {
		w.axiom(nil, w.scoped(formula))
	}
	if f.Inversion != nil {
		w.axiom(f.Params, w.scoped(w.Implies(self, f.Inversion)), self)
	}
	switch {
	case f.Cell != nil:
		// What is known of the memory before a write must reach the one after, and the other way round.
		triggers := []*Term{w.Read(self, f.Cell)}
		Walk(func(t *Term) bool {
			if t.Op == OpRead && t.Args[1] == f.Cell && t.Args[0].Sort == f.Sort && t.Args[0].Closed() {
				triggers = append(triggers, t)
			}
			return true
		}, f.Body)
		w.axiom([]*Term{f.Cell}, w.equation(triggers[0], f.Body), triggers...)
	case f.Recursive && w.lean:
	case f.Domain != nil:
		w.axiom(f.Params, fmt.Sprintf("(=> %s %s)", w.scoped(f.Domain), w.equation(self, f.Body)), self)
	case f.Body != nil:
		w.axiom(f.Params, w.equation(self, f.Body), self)
	}
}

func (w *printer) equation(a, b *Term) string {
	return fmt.Sprintf("(= %s %s)", w.term(a), w.scoped(b))
}

func (w *printer) axiom(vars []*Term, body string, triggers ...*Term) {
	if len(vars) > 0 {
		var patterns [][]*Term
		for _, trigger := range triggers {
			patterns = append(patterns, []*Term{trigger})
		}
		body = fmt.Sprintf("(forall %s (! %s%s))", w.binders(vars), body, w.patterns(patterns))
	}
	fmt.Fprintf(&w.axioms, "(assert %s)\n", body)
}

func (w *printer) patterns(patterns [][]*Term) (text string) {
	for _, pattern := range patterns {
		// A pattern stands outside the lets of its body.
		hidden := map[*Term]string{}
		Walk(func(t *Term) bool {
			if name, named := w.shared[t]; named && !t.Closed() {
				hidden[t] = name
				delete(w.shared, t)
			}
			return !t.Closed()
		}, pattern...)
		text += " :pattern (" + strings.Join(w.terms(pattern), " ") + ")"
		for t, name := range hidden {
			w.shared[t] = name
		}
	}
	return text
}

func (w *printer) variable(v *Term) string {
	if w.symbols[v.Symbol] == "" {
		w.symbols[v.Symbol] = w.name(v.Symbol.Name)
	}
	return w.symbols[v.Symbol]
}

func (w *printer) binders(vars []*Term) string {
	var list []string
	for _, v := range vars {
		list = append(list, fmt.Sprintf("(%s %s)", w.variable(v), w.sort(v.Sort)))
	}
	return "(" + strings.Join(list, " ") + ")"
}

func (w *printer) terms(ts []*Term) (texts []string) {
	for _, t := range ts {
		texts = append(texts, w.term(t))
	}
	return texts
}

// alone writes a term that must come before the names of shared terms.
func (w *printer) alone(t *Term) string {
	shared := w.shared
	w.shared, w.local = map[*Term]string{}, true
	defer func() { w.shared, w.local = shared, false }()
	return w.scoped(t)
}

// scoped writes a term, with a let for each part that occurs twice in it and cannot be named outside.
func (w *printer) scoped(t *Term) string {
	uses := map[*Term]int{}
	var order []*Term
	var count func(*Term)
	count = func(u *Term) {
		if len(u.Args) == 0 || u.Closed() && !w.local || w.shared[u] != "" {
			return
		}
		if uses[u]++; uses[u] == 1 {
			for _, arg := range u.Args {
				if u.Op != OpForall {
					count(arg)
				}
			}
			order = append(order, u)
		}
	}
	count(t)
	order = slices.DeleteFunc(order, func(u *Term) bool { return uses[u] == 1 })
	var text strings.Builder
	for _, u := range order {
		name := w.name("t")
		fmt.Fprintf(&text, "(let ((%s %s)) ", name, w.term(u))
		w.shared[u] = name
	}
	text.WriteString(w.term(t) + strings.Repeat(")", len(order)))
	for _, u := range order {
		delete(w.shared, u)
	}
	return text.String()
}

func (w *printer) term(t *Term) string {
	if name := w.shared[t]; name != "" {
		return name
	}
	text := w.spell(t)
	if len(t.Args) == 0 || !t.Closed() || w.local || w.uses[t] == 1 && t.Op != OpIte {
		return text
	}
	name, sort := w.name("t"), w.sort(t.Sort)
	if w.shared[t] = name; t.Op == OpIte && t.Sort != Bool && !w.plain { // no trigger may hold an ite
		fmt.Fprintf(&w.definitions, "(declare-fun %s () %s)\n(assert (= %[1]s %[3]s))\n", name, sort, text)
	} else {
		fmt.Fprintf(&w.definitions, "(define-fun %s () %s %s)\n", name, sort, text)
	}
	return name
}

var operators = map[Op]string{
	OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite", OpEq: "=", OpLe: "<=", OpAdd: "+", OpMul: "*",
	OpDiv: "div", OpMod: "mod", OpPointer: "ptr", OpObject: "obj", OpOffset: "off",
}

const shiftAxiom = `(declare-fun %[1]s (Ptr Int) Ptr)
(assert (forall ((p Ptr) (i Int)) (! (= (%[1]s p i) (ptr (obj p) (+ (off p) (* %[2]s i)))) :pattern ((%[1]s p i)))))`

func (w *printer) spell(t *Term) string {
	head := operators[t.Op]
	switch t.Op {
	case OpConst:
		if t.Sort == Bool {
			return fmt.Sprint(t.IsTrue())
		}
		return number(t.Value)
	case OpVar:
		return w.variable(t)
	case OpForall:
		return w.quantifier(t)
	case OpApply:
		head = w.symbol(t.Symbol)
	case OpShift:
		head = "shift" + t.Value.String()
		w.helper(head, shiftAxiom, head, number(t.Value))
	case OpRead:
		head = "read_" + w.sort(t.Args[0].Sort)
	}
	if len(t.Args) == 0 {
		return head
	}
	return "(" + head + " " + strings.Join(w.terms(t.Args), " ") + ")"
}

func (w *printer) quantifier(t *Term) string {
	vars, body := t.binding()
	// A name that was given outside means something else in here, if it stands for a variable that is bound again.
	outer := map[*Term]string{}
	for u, name := range w.shared {
		if slices.ContainsFunc(vars, u.Uses) {
			outer[u] = name
			delete(w.shared, u)
		}
	}
	text := w.scoped(body)
	if w.triggers {
		patterns := strictTrigger(vars, body)
		if patterns == nil || !w.lean {
			patterns = chooseTriggers(vars, body)
		}
		if len(patterns) > 0 {
			text = "(! " + text + w.patterns(patterns) + ")"
		}
	}
	for u, name := range outer {
		w.shared[u] = name
	}
	return fmt.Sprintf("(forall %s %s)", w.binders(vars), text)
}
