package report

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

// Orders writes the changes, their diff and what they come to. The whole can be given to patch.
func (t *Terminal) Orders(r *result.Orders) {
	var rows [][]cell
	for _, c := range r.Changes {
		remark := ""
		if c.Operation == "fence" && c.To[0] == "relaxed" {
			remark = "(it can go)"
		} else if !c.Edited {
			remark = "(not in the diff: the order is no argument here)"
		}
		change := strings.Join(c.From, ", ") + " -> " + strings.Join(c.To, ", ")
		rows = append(rows, []cell{
			{text: where(c.Location)}, {text: c.Operation}, {text: change}, {text: remark, colour: grey},
		})
	}
	if t.table(rows); r.Diff != "" {
		t.line("")
		t.diff(r.Diff)
		t.line("")
	}
	t.notes(r.Notes)
	effort := fmt.Sprintf("(%s, %.2f s)", Count(r.Stats.States, "state"), r.Stats.Seconds)
	verdict := t.bold(verdictColours[r.Verdict], string(r.Verdict)+":")
	t.line("%s %s %s", verdict, printable(advice(r)), t.paint(grey, effort))
	if r.Verdict == result.Verified && len(r.Changes) > 0 {
		t.line("%s this holds for this harness only; more threads, more rounds or other calls may need stronger orders",
			t.bold(yellow, "warning:"))
	}
}

// diff keeps tabs and the spaces at the ends of lines, which patch needs.
func (t *Terminal) diff(text string) {
	for line := range strings.Lines(text) {
		c := map[byte]colour{'-': red, '+': green, '@': cyan}[line[0]]
		parts := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		for i, part := range parts {
			parts[i] = t.paint(c, printable(part))
		}
		fmt.Fprintln(t.w, strings.Join(parts, "\t"))
	}
}

func advice(r *result.Orders) string {
	places, summary := Count(int64(len(r.Changes)), "place"), ""
	switch {
	case r.Verdict == result.Violated && len(r.Changes) > 0:
		summary = fmt.Sprintf("%s at line %d; with stronger orders at %s, no run goes wrong",
			r.Violation.Kind, r.Violation.Line, places)
	case r.Verdict == result.Violated:
		summary = fmt.Sprintf("%s at line %d", r.Violation.Kind, r.Violation.Line)
	case r.Verdict == result.Unknown:
		return r.Reason
	case len(r.Changes) > 0:
		summary = "no run goes wrong, even with weaker orders at " + places
	case r.Complete && r.Reason == "":
		summary = "no run goes wrong, and no order can be weaker"
	default:
		summary = "no run goes wrong"
	}
	return strings.TrimSuffix(summary+"; "+r.Reason, "; ")
}
