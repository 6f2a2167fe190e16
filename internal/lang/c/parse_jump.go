package c

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Labels, goto, break, continue and switch. A jump first runs the destructors of the scopes that it leaves.

func (p stmtParser) freshLabel() string {
	p.serial++
	return fmt.Sprint("$", p.serial)
}

func (p stmtParser) defineLabel(name string, at core.Pos, hidden bool) {
	if p.fn.labels[name] != nil {
		p.Fail(at, "the label '%s' is defined twice", name)
	}
	p.fn.labels[name] = &label{p.fn.cleanups}
	p.emit(&core.Label{Pos: at, Name: name, Hidden: hidden})
}

func (p stmtParser) jumpTo(name string, at core.Pos) core.Cmd {
	pending := &pendingGoto{jump: &core.Goto{Pos: at, Label: name}, cleanups: p.fn.cleanups}
	if p.fn.gotos = append(p.fn.gotos, pending); pending.cleanups == nil {
		return pending.jump
	}
	pending.holder = &core.Block{Pos: at, Body: pending.jump}
	return pending.holder
}

func (p stmtParser) resolveGotos() {
	for _, g := range p.fn.gotos {
		to := p.fn.labels[g.jump.Label]
		if to == nil {
			hint := source.Suggest(g.jump.Label, slices.Collect(maps.Keys(p.fn.labels)))
			p.Fail(g.jump.Pos, "there is no label '%s'%s", g.jump.Label, hint)
		}
		for c := g.cleanups; c != to.cleanups; c = c.previous {
			if c == nil {
				p.Fail(g.jump.Pos, "the jump passes over the declaration of a variable that needs it")
			}
		}
		if g.holder != nil {
			g.holder.Body = seq(g.jump.Pos, runCleanups(g.cleanups, to.cleanups, g.jump.Pos), g.jump)
		}
	}
}

// leave reads the rest of a break or a continue.
func (p stmtParser) leave(word *pp.Token) {
	p.Expect(";")
	for _, e := range slices.Backward(p.fn.exits) {
		var jump core.Cmd = &core.Break{Pos: word.Pos}
		switch {
		case word.Text == "continue" && e.cases != nil:
			continue
		case word.Text == "continue":
			jump = &core.Continue{Pos: word.Pos}
		case e.cases != nil:
			jump = &core.Goto{Pos: word.Pos, Label: e.cases.end}
		}
		p.emit(seq(word.Pos, p.unwind(e.cleanups, word.Pos), jump))
		return
	}
	p.Fail(word.Pos, "'%s' stands outside any loop", word.Text)
}

// switch = "switch" "(" head ")" statement. It becomes a test and a goto for each case.
func (p stmtParser) switchStatement(at core.Pos) {
	all := &cases{seen: map[core.Number]bool{}, end: p.freshLabel()}
	p.Enclosed("(", ")", func() {
		value := p.controllingValue(func(o operand) core.Expr {
			o = p.scalar(o)
			t := p.Promoted(o.t)
			p.requireInteger(operand{t: t, pos: o.pos})
			all.value = p.blockVariable(t, at)
			return p.cast(o, t)
		})
		p.emit(assign(all.value, value, at))
	})
	p.fn.exits = append(p.fn.exits, &exit{cleanups: p.fn.cleanups, cases: all})
	body := p.statement()
	p.fn.exits = p.fn.exits[:len(p.fn.exits)-1]
	if all.fallback == "" {
		all.fallback = all.end
	}
	p.emit(seq(at, append(all.tests, &core.Goto{Pos: at, Label: all.fallback}, body)...))
	p.defineLabel(all.end, at, true)
}

// caseLabel = ("case" constant ("..." constant)? | "default") ":"
func (p stmtParser) caseLabel(word *pp.Token) {
	var all *cases
	for _, e := range p.fn.exits {
		if e.cases != nil {
			all = e.cases
		}
	}
	at, name := word.Pos, p.freshLabel()
	switch {
	case all == nil:
		p.Fail(at, "'%s' stands outside any switch", word.Text)
	case word.Text == "case":
		all.tests = append(all.tests, &core.If{
			Pos: all.value.Pos, Cond: p.caseTest(all, at), Then: &core.Goto{Pos: at, Label: name},
		})
	case all.fallback != "":
		p.Fail(at, "the switch has two defaults")
	default:
		all.fallback = name
	}
	p.Expect(":")
	p.defineLabel(name, at, true)
	p.afterLabel()
}

func (p stmtParser) caseTest(all *cases, at core.Pos) core.Expr {
	read := func() core.Number {
		n, _ := arith.Convert(core.Int64, all.value.Type, core.Int(p.expr.constantInt()))
		return n
	}
	test := func(op core.Op, n core.Number) core.Expr {
		bound := &core.Const{Pos: at, Type: all.value.Type, Value: n}
		return compare(op, load(all.value, all.value.Pos), bound, core.LeftToRight, all.value.Pos)
	}
	first := read()
	if all.seen[first] {
		p.Fail(at, "the case %s occurs twice", first)
	}
	if all.seen[first] = true; p.Accept("...") {
		return shortCircuit("&&", test(core.Ge, first), test(core.Le, read()), at)
	}
	return test(core.Eq, first)
}
