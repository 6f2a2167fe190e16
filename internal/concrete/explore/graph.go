package explore

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
)

// drawing is a state graph in Graphviz's language, so far.
type drawing struct {
	Cursor
	text    strings.Builder
	states  []State
	numbers map[State]int
}

// Graph draws the program's states for Graphviz, with a step for each write to a global.
// It fails if there are more than maxStates.
func Graph(task engine.Task, options Options, maxStates int) (string, error) {
	p, err := compile(task, flow.Options{})
	if err != nil {
		return "", err
	}
	steps := step.Options{Input: task.Input, Budget: task.Budget, Temporal: true, ObserveAll: true}
	plan := reduce.NewPlan(p, options.Reductions.Unconditional())
	model := &Model{newSpace(plan, step.New(p, plan, steps), steps, false, nil)}
	d := &drawing{Cursor: model.Cursor(), numbers: map[State]int{}}
	d.text.WriteString("digraph states {\n\tnode [shape=box, style=rounded];\n\tstart [shape=point];\n\tstart -> s0;\n")
	d.number(model.Initial())
	for i := 0; i < len(d.states); i++ {
		if d.draw(i); task.Budget.Spent() {
			return "", task.Budget.Err()
		}
		if len(d.states) > maxStates {
			return "", fmt.Errorf("the program has more than %d states, which is too many to draw", maxStates)
		}
	}
	return d.text.String() + "}\n", nil
}

func (d *drawing) number(s State) int {
	n, ok := d.numbers[s]
	if !ok {
		n, d.numbers[s], d.states = len(d.states), len(d.states), append(d.states, s)
	}
	return n
}

// draw writes a state and the edges out of it.
func (d *drawing) draw(n int) {
	d.GoTo(d.states[n])
	fmt.Fprintf(&d.text, "\ts%d [label=%s%s];\n", n, quote(d.globals()), d.style())
	for i, m := range d.Moves(nil) {
		outcome, target := d.w.step(int(m.Thread)).moves[m.Index], fmt.Sprintf("s%d_%d", n, i)
		switch {
		case m.Ending == step.Moves || m.Ending == step.Exits:
			target = fmt.Sprintf("s%d", d.number(m.To))
		case outcome.Fault.Kind != "":
			kind := quote(string(outcome.Fault.Kind))
			fmt.Fprintf(&d.text, "\t%s [label=%s, shape=octagon, color=red];\n", target, kind)
		case m.Ending == step.Unknown:
			fmt.Fprintf(&d.text, "\t%s [label=unknown, style=dashed];\n", target)
		default:
			continue
		}
		label := fmt.Sprintf("line %d", outcome.At.Line)
		if d.w.space.program.Threaded {
			label = fmt.Sprintf("thread %d, %s", m.Thread, label)
		}
		fmt.Fprintf(&d.text, "\ts%d -> %s [label=%s];\n", n, target, quote(label))
	}
}

func (d *drawing) globals() string {
	s := d.w.space
	values := s.stepper.GlobalsIn(s.reader.start(d.w.words))
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		lines = append(lines, name+" = "+values[name])
	}
	return strings.Join(lines, "\n")
}

// style gives a last state a double border, and a deadlock a red one.
func (d *drawing) style() string {
	alive := false
	for thread := range len(d.w.threads) {
		st := d.w.step(thread)
		if alive = alive || st.alive; st.has(enabled) {
			return ""
		}
	}
	if alive {
		return `, color=red, xlabel="deadlock"`
	}
	return ", peripheries=2"
}

func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(text) + `"`
}
