package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/reference/smc"
)

// key explains the notation of the reference machine's steps.
const key = `key  N [rule]   step N applies this rule, and leads to the configuration below it
     control    what is left to do, next first: a phrase to run, or an OPERATION that waits for its values
     values     the results so far, latest first; loc(x) is the place of x
     env store  names ↦ locations, and locations ↦ values; * has just changed, and ? is not set
     ⟨a ‖ b⟩    operands that may go in any order; f~ interleaves them, f? takes each whole, f< goes right to left`

// Snapshots returns a function that writes each step of the reference machine.
// What differs from the step before is in colour, and a changed binding has a star.
func (t *Terminal) Snapshots() func(smc.Snapshot) {
	var last smc.Snapshot
	return func(s smc.Snapshot) {
		if s.Step == 1 {
			for line := range strings.SplitSeq(key+"\n", "\n") {
				t.line("%s", t.paint(grey, line))
			}
		}
		place := fmt.Sprint("thread ", s.Thread)
		if s.Line > 0 {
			place += fmt.Sprint(", line ", s.Line)
		}
		t.line("%s %s", t.bold(blue, fmt.Sprintf("%d [%s]", s.Step, s.Rule)), t.paint(grey, place))
		t.line("  control  %s", t.stack(s.Control, last.Control))
		t.line("  values   %s", t.stack(s.Values, last.Values))
		t.line("  env      %s", t.bindings(s.Environment))
		t.line("  store    %s", t.bindings(s.Store))
		if s.Output != "" {
			t.line("  output   %s", t.paint(yellow, fmt.Sprintf("%q", s.Output)))
		}
		last = s
	}
}

// stack shows a stack, top first. The part that it does not share with the one before is new.
func (t *Terminal) stack(now, before []string) string {
	fresh := len(now)
	for old := len(before); fresh > 0 && old > 0 && now[fresh-1] == before[old-1]; old-- {
		fresh--
	}
	texts := slices.Clone(now)
	for i := range texts {
		if texts[i] = printable(clip(texts[i], 60)); i < fresh {
			texts[i] = t.paint(yellow, texts[i])
		}
	}
	return strings.Join(texts, " · ")
}

func (t *Terminal) bindings(list []smc.Binding) string {
	texts := make([]string, len(list))
	for i, b := range list {
		if texts[i] = printable(b.Name + " ↦ " + b.Value); b.Changed {
			texts[i] = t.paint(yellow, "*"+texts[i])
		}
	}
	return strings.Join(texts, ", ")
}
