package hoare

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Script returns a program's obligations in SMT-LIB, one query each. It needs no solver, so it infers no invariant.
func Script(task engine.Task) (string, error) {
	p, err := newProver(task)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	comment := func(format string, args ...any) {
		b.WriteString("; " + strings.Join(strings.Fields(fmt.Sprintf(format, args...)), " ") + "\n")
	}
	comment("Each query asks for a run that breaks an obligation. The program is proved if all are unsat.")
	b.WriteString("(set-logic ALL)\n")
	for _, f := range p.roots() {
		w := p.walk(f, tactic{})
		for _, open := range w.guessed {
			comment("%s: this loop has no invariant, so it is taken to be true", open.pos.Where())
		}
		for _, g := range w.goals {
			b.WriteString("\n")
			comment("%s: %s: %s", g.pos.Where(), cmp.Or(g.kind, "supported"), g.text)
			fmt.Fprintf(&b, "(push 1)\n%s(assert %s)\n(check-sat)\n(pop 1)\n", smt.Declarations(g.bad), g.bad)
			if err := task.Budget.Err(); err != nil {
				return "", err
			}
		}
	}
	return b.String(), task.Budget.Err()
}
