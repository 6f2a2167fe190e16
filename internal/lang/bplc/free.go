package bplc

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/lang/infix"
)

// survey finds what procedures take from their callers. It does not know which
// procedure a call reaches, so it assumes any of that name.
type survey struct {
	rebound map[string]bool // names with a declaration that is not top-level
	uses    []use
	calls   map[string][]site // by the name called
}

// site is a point in a procedure, with the names that the procedure has bound there.
type site struct {
	in    *Dec // nil outside any
	bound *bound
}

type use struct {
	site
	name string
}

// bound is a list of scopes, innermost first. A scope's first count declarations are in force.
type bound struct {
	first map[string]int // the index of a name's first declaration
	count int
	outer *bound
}

func (b *bound) has(name string) bool {
	for ; b != nil; b = b.outer {
		if i, ok := b.first[name]; ok && i < b.count {
			return true
		}
	}
	return false
}

// freeNames returns for each procedure the sorted names whose meaning,
// to it or to what it calls, may depend on the caller.
func freeNames(top []*Dec, mains []*Cmd) map[*Dec][]string {
	s := &survey{rebound: map[string]bool{}, calls: map[string][]site{}}
	for _, d := range top {
		s.procedure(d)
	}
	for _, c := range mains {
		s.cmd(c, site{})
	}
	free := map[*Dec]map[string]bool{}
	for work := s.uses; len(work) > 0; {
		u := work[len(work)-1]
		work = work[:len(work)-1]
		if u.in == nil || !s.rebound[u.name] || free[u.in][u.name] || u.bound.has(u.name) {
			continue
		}
		if free[u.in] == nil {
			free[u.in] = map[string]bool{}
		}
		free[u.in][u.name] = true
		for _, caller := range s.calls[u.in.Name] {
			work = append(work, use{caller, u.name})
		}
	}
	sorted := map[*Dec][]string{}
	for d, names := range free {
		sorted[d] = slices.Sorted(maps.Keys(names))
	}
	return sorted
}

func (s *survey) procedure(d *Dec) {
	if d.Kind == Prc {
		s.cmd(d.Body, s.declare(d.Params, site{in: d}))
	}
}

func (s *survey) declare(decs []*Dec, at site) site {
	first, outer := map[string]int{}, at.bound
	for i, d := range decs {
		s.expr(d.Value, at)
		s.procedure(d)
		s.rebound[d.Name] = true
		if _, again := first[d.Name]; !again {
			first[d.Name] = i
		}
		at.bound = &bound{first, i + 1, outer}
	}
	return at
}

func (s *survey) expr(e *infix.Expr, at site) {
	e.FreeNames(func(x *infix.Expr) { s.uses = append(s.uses, use{at, x.Name}) })
}

func (s *survey) cmd(c *Cmd, at site) {
	at = s.declare(c.Decs, at)
	if c.Name != "" {
		s.uses = append(s.uses, use{at, c.Name})
	}
	if c.Kind == Cal {
		s.calls[c.Name] = append(s.calls[c.Name], at)
	}
	for _, e := range c.Args {
		s.expr(e, at)
	}
	for _, inner := range c.Cmds {
		s.cmd(inner, at)
	}
}
