package flow

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

func (l *lowerer) cmd(c core.Cmd) {
	switch c := c.(type) {
	case core.Expr:
		l.discard(c)
	case *core.Eval:
		l.discard(c.X)
	case *core.Seq:
		for _, step := range c.Cmds {
			l.cmd(step)
		}
	case *core.Block:
		l.within(c, func() { l.cmd(c.Body) })
	case *core.Declare:
		l.write(c, l.placeOf(c.Var), l.expr(c.Value))
	case *core.If:
		l.either(
			c,
			func(yes, no *Node) { l.branch(c.Cond, yes, no) },
			func() { l.cmd(c.Then) },
			func() { l.cmd(c.Else) },
		)
	case *core.Loop:
		l.loop(c)
	case *core.Break:
		l.goTo(c, l.loops[len(l.loops)-1].exit)
	case *core.Continue:
		l.goTo(c, l.loops[len(l.loops)-1].next)
	case *core.Label:
		l.label(c)
	case *core.Goto:
		if passed := l.labels[c.Label].passed; passed != nil {
			passed.Op = &Loop{} // or two loops could come to share a head
		}
		l.goTo(c, *l.labels[c.Label])
	case *core.Return:
		l.leaveFunction(c, l.expr(c.Value))
	case *core.Choice:
		l.choice(c)
	case *core.Atomic:
		l.perform(c, &Begin{})
		l.within(c, func() { l.cmd(c.Body) })
	case *core.Await:
		l.emit(c, &Begin{})
		l.perform(c, &Await{Cond: l.expr(c.Cond), Spurious: c.Spurious})
		l.emit(c, &End{})
	default:
		l.primitive(c)
	}
}

// primitive lowers a command that is one edge after its operands.
func (l *lowerer) primitive(c core.Cmd) {
	switch c := c.(type) {
	case *core.Print:
		items := make([]Item, len(c.Items))
		for i, item := range c.Items {
			items[i] = Item{Text: item.Text, X: l.expr(item.Value), Format: item.Format}
		}
		if l.options.Silent {
			l.perform(c, &Nop{})
		} else {
			l.perform(c, &Print{Items: items})
		}
	case *core.Exit:
		l.perform(c, &Exit{Status: status(l.expr(c.Status))})
		l.deadEnd()
	case *core.ExitThread:
		l.finish(c, &Exit{Thread: true})
	case *core.Free:
		l.perform(c, &Free{Addr: l.expr(c.Pointer), Allocator: c.Allocator})
	case *core.Copy:
		l.perform(c, &Copy{To: l.expr(c.To), From: l.expr(c.From), Size: l.expr(c.Size)})
	case *core.Fill:
		l.perform(c, &Fill{To: l.expr(c.To), Byte: l.expr(c.Byte), Size: l.expr(c.Size)})
	case *core.Assert:
		l.markArrival(c)
		l.check(c, l.expr(c.Cond), c.Fault, c.Message)
	case *core.Assume:
		l.emit(c, &Assume{Cond: l.expr(c.Cond)})
	case *core.Sync:
		l.sync(c)
	case *core.AtomicMark:
		if c.Begin {
			l.perform(c, &Begin{})
		} else {
			l.perform(c, &End{})
		}
	case *core.Unmodelled:
		l.emit(c, &Unmodelled{Reason: c.Reason})
		l.deadEnd()
	case *core.Claim:
		if l.options.Modular {
			l.emit(c, &Claim{Clause: l.clause(c.Clause, nil)})
		}
	}
}

func status(x Expr) Expr {
	if TypeOf(x).IsIntegral() {
		return x
	}
	return convert(core.Integer, x)
}

func (l *lowerer) finish(at core.Node, exit *Exit) {
	l.emit(at, exit).Mark = script.Mark{Action: script.Finish}
	l.deadEnd()
}

func (l *lowerer) loop(c *core.Loop) {
	head, body, next, exit := l.node(), l.node(), l.node(), l.node()
	marker := &Loop{Core: c}
	if l.options.Modular {
		marker.Invariants, marker.Variant = l.clauses(c.Invariants, nil), l.variant(c.Variant, nil)
	}
	l.loops = append(
		l.loops,
		loopTargets{exit: target{node: exit, scope: l.scope}, next: target{node: next, scope: l.scope}},
	)
	l.link(c, &Nop{}, head)
	l.at = head
	if c.BodyFirst {
		l.link(c, marker, body)
	} else {
		l.emit(c, marker)
		l.branch(c.Cond, body, exit)
	}
	l.at = body
	l.cmd(c.Body)
	l.link(c, &Nop{}, next)
	l.at = next
	l.cmd(c.Step)
	if c.BodyFirst {
		l.branch(c.Cond, head, exit)
	} else {
		l.link(c, &Nop{}, head)
	}
	l.loops = l.loops[:len(l.loops)-1]
	l.at = exit
}

func (l *lowerer) label(c *core.Label) {
	node := l.labels[c.Name].node
	l.adopt(node)
	l.link(c, &Nop{}, node)
	l.at = node
	if l.options.FewStates {
		l.labels[c.Name].passed = l.emit(c, &Nop{})
	}
	if !c.Hidden && l.options.Labels[c.Name] {
		l.perform(c, &Label{Name: c.Name})
	}
}

func (l *lowerer) choice(c *core.Choice) {
	if len(c.Options) == 1 {
		l.cmd(c.Options[0])
		return
	}
	from, end := l.at, l.node()
	for i, option := range c.Options {
		l.at = from
		l.perform(c, &Choose{Option: i})
		l.cmd(option)
		l.link(c, &Nop{}, end)
	}
	l.at = end
}
