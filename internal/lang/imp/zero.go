package imp

import (
	"fmt"
	"maps"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// zeroCaveat names the variables whose first value matters and is 0 for want of a precondition.
// Someone who forgets the precondition would otherwise take a verdict on one state for a verdict on all.
func (p *parser) zeroCaveat(body core.Cmd, given []*infix.Expr) []core.Note {
	if p.pre != nil {
		return nil
	}
	early := earlyReads{}
	set := map[*core.Var]bool{}
	for _, g := range given {
		set[p.byName[g.X.Name]] = true
	}
	early.command(body, set)
	if p.post != nil {
		early.expression(p.executable().Lower(p.post.x, core.Bool), set)
	}
	var names []string
	for _, v := range p.globals {
		if early[v] {
			names = append(names, v.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []core.Note{{Pos: body.At(), Text: startAtZero(names) + ", as there is no precondition"}}
}

func startAtZero(names []string) string {
	const most = 4
	switch n := len(names); {
	case n == 1:
		return names[0] + " starts at 0"
	case n > most:
		return fmt.Sprintf("%s and %d more start at 0", strings.Join(names[:most-1], ", "), n-most+1)
	default:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1] + " start at 0"
	}
}

// earlyReads are the variables that some path may read before it sets them. No assignment sets a whole array.
type earlyReads map[*core.Var]bool

// command adds the early reads of c. It adds to set the variables that every path through c sets.
func (early earlyReads) command(c core.Cmd, set map[*core.Var]bool) {
	switch c := c.(type) {
	case nil:
	case *core.Seq:
		for _, inner := range c.Cmds {
			early.command(inner, set)
		}
	case *core.If:
		early.expression(c.Cond, set)
		then, otherwise := maps.Clone(set), maps.Clone(set)
		early.command(c.Then, then)
		early.command(c.Else, otherwise)
		for v := range then {
			if otherwise[v] {
				set[v] = true
			}
		}
	case *core.Loop:
		early.expression(c.Cond, set)
		early.command(c.Body, maps.Clone(set))
	case *core.Assign:
		early.expression(c, set)
		if target, whole := c.Place.(*core.Idn); whole {
			set[target.Var] = true
		}
	case *core.Claim:
		early.expression(c.Clause.X, set)
	default:
		early.expression(c, set)
	}
}

func (early earlyReads) expression(n core.Node, set map[*core.Var]bool) {
	core.Walk(n, func(n core.Node) bool {
		if load, ok := n.(*core.Load); ok && !set[core.RootOf(load.Place)] {
			early[core.RootOf(load.Place)] = true
		}
		return true
	})
}
