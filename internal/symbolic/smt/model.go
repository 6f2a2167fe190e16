package smt

import (
	"errors"
	"strings"
)

// Model gives terms their values after a Check was Sat. It asks the solver as it
// goes, so it is good only until the solver is told something else.
type Model struct {
	s      *Solver
	values map[*Term]*Term
	err    error
}

// Model returns the model of the last Check.
func (s *Solver) Model() *Model { return &Model{s: s, values: map[*Term]*Term{}} }

// Err is the first failure to get a value. Values given since then mean nothing.
func (m *Model) Err() error { return m.err }

// Holds reports whether a formula is true.
func (m *Model) Holds(t *Term) bool { return m.Eval(t).IsTrue() }

// Eval returns the constant that t is. An array stays a term, whose elements can be evaluated.
func (m *Model) Eval(t *Term) *Term {
	m.Fetch(t)
	return m.eval(t)
}

// Fetch gets the values of the variables of ts in one exchange, which makes later calls of Eval faster.
func (m *Model) Fetch(ts ...*Term) {
	var wanted []*Term
	Walk(func(t *Term) bool {
		if t.Op == OpVar && m.values[t] == nil && t.Sort.Kind != KindArray && m.s.declared[t.Name] {
			wanted = append(wanted, t)
		}
		return m.values[t] == nil
	}, ts...)
	m.ask(wanted...)
}

func (m *Model) eval(t *Term) *Term {
	if t.IsConst() {
		return t
	}
	if known := m.values[t]; known != nil {
		return known
	}
	value := t
	switch {
	case (t.Op == OpVar || t.Op == OpApply) && !m.s.declared[t.Name]:
		value = m.unconstrained(t)
	case t.IsQuantifier():
		free := map[*Term]*Term{}
		for _, v := range Vars(t) {
			free[v] = m.eval(v)
		}
		value = m.s.c.Substitute(t, free)
	default:
		value = m.s.c.mapArgs(t, m.eval)
	}
	if !value.IsConst() && value.Sort.Kind != KindArray {
		if m.values[value] == nil {
			m.ask(value)
		}
		value = m.values[value]
	}
	m.values[t] = value
	return value
}

// unconstrained returns a value for a symbol that the solver never heard of.
func (m *Model) unconstrained(t *Term) *Term {
	switch {
	case t.bounds.Has(zero):
		return m.s.c.Zero(t.Sort)
	case t.bounds.Natural():
		return m.s.c.Int(t.bounds.Lo)
	}
	return m.s.c.Int(t.bounds.Hi)
}

func (m *Model) ask(ts ...*Term) {
	texts := make([]string, len(ts))
	for i, t := range ts {
		texts[i], m.values[t] = t.String(), m.s.c.Zero(t.Sort)
	}
	if len(ts) == 0 || m.err != nil {
		return
	}
	reply, err := m.s.one("(get-value (" + strings.Join(texts, " ") + "))")
	if m.err = err; err == nil && len(reply.List) != len(ts) {
		m.err = errMalformed
	}
	for i := 0; i < len(ts) && m.err == nil; i++ {
		m.err = m.record(ts[i], reply.List[i])
	}
}

func (m *Model) record(t *Term, pair Sexpr) error {
	if len(pair.List) != 2 {
		return errMalformed
	}
	value, err := m.s.c.Parse(pair.List[1], nil)
	if err != nil {
		return err
	}
	if t.Sort == Real && value.Sort == Int {
		value = m.s.c.ToReal(value)
	}
	if !value.IsConst() || value.Sort != t.Sort {
		return errors.New("the solver gave no value for a term")
	}
	m.values[t] = value
	return nil
}
