package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
)

// Check writes the evidence and then the verdict, so that the verdict is what stays on the screen.
func (t *Terminal) Check(r *result.Check) {
	t.rounds(r.Rounds)
	t.abstraction(r.Abstraction)
	t.obligations(r.Obligations)
	t.invariants(r.Invariants)
	if len(r.Formulas) > 1 {
		for _, f := range r.Formulas {
			t.trace(f.Trace)
			t.violation(f.Violation, r.Sources)
			t.line("%s  %s\n", t.paint(verdictColours[f.Verdict], string(f.Verdict)), printable(f.Formula))
		}
	} else {
		t.trace(r.Trace)
		t.violation(r.Violation, r.Sources)
	}
	t.notes(r.Notes)
	verdict := t.bold(verdictColours[r.Verdict], string(r.Verdict)+":")
	summary := printable(Summary(r)) + t.paint(yellow, printable(Provisos(r)))
	t.line("%s %s %s", verdict, summary, t.paint(grey, "("+effort(r)+")"))
}

// invariants shows those of loops and functions, and the first few of threads, which can be hundreds.
func (t *Terminal) invariants(all []result.Invariant) {
	const mostOfThreads = 8
	ofThreads := 0
	for _, inv := range all {
		if inv.Kind == "thread" {
			if ofThreads++; ofThreads > mostOfThreads {
				continue
			}
		}
		title := t.paint(green, InvariantTitle(inv)+":")
		t.line("%s:%d: %s %s", printable(inv.File), inv.Line, title, printable(inv.Formula))
	}
	if left := ofThreads - mostOfThreads; left > 0 {
		t.line("%s", t.paint(grey, "… "+Count(int64(left), "more invariant")+"; --html and --json have them"))
	}
}

// InvariantTitle says what an invariant is about.
func InvariantTitle(inv result.Invariant) string {
	if inv.Kind == "summary" {
		return "summary of " + inv.Function
	}
	return inv.Kind + " invariant"
}

// Summary says in a phrase what a verdict means.
func Summary(r *result.Check) string {
	switch {
	case r.Verdict == result.Unknown:
		return r.Reason
	case r.Violation != nil && len(r.Sources) > 0 && r.Violation.File != r.Sources[0].File && r.Violation.Kind != "ltl":
		return fmt.Sprintf("%s at line %d of %s", r.Violation.Kind, r.Violation.Line, r.Violation.File)
	case r.Violation != nil:
		return fmt.Sprintf("%s at line %d", r.Violation.Kind, r.Violation.Line)
	case r.Command == "prove":
		return cmp.Or(r.Correctness, "partial") + " correctness"
	case len(r.Formulas) == 1:
		return "every run satisfies " + r.Formulas[0].Formula
	case len(r.Formulas) > 1:
		return "every run satisfies every formula"
	case len(r.Properties) <= 4:
		return "no run violates " + strings.Join(r.Properties, ", ")
	}
	return "no run goes wrong"
}

// Provisos continues a Summary with what the verdict rests on.
func Provisos(r *result.Check) string { return but(r.RestsOn) }

func but(clauses []string) string {
	if len(clauses) == 0 {
		return ""
	}
	return ", but " + strings.Join(clauses, "; ")
}

func effort(r *result.Check) string {
	var parts []string
	if r.Engine != "" {
		parts = append(parts, r.Engine)
	}
	if len(r.Obligations) > 0 {
		parts = append(parts, Count(int64(len(r.Obligations)), "obligation"))
	} else if r.Stats.States > 0 {
		parts = append(parts, Count(r.Stats.States, "state"))
	}
	return strings.Join(append(parts, fmt.Sprintf("%.2f s", r.Stats.Seconds)), ", ")
}

// remarksOn returns the lines under an obligation. The last clause of a reason says what is to blame.
func remarksOn(o result.Obligation) []string {
	switch clauses := strings.Split(o.Reason, "; "); {
	case len(o.Values) > 0 && len(clauses) > 1:
		return []string{"where " + assignments(o.Values), clauses[len(clauses)-1]}
	case len(o.Values) > 0:
		return []string{"where " + assignments(o.Values)}
	case o.Reason != "" && o.Assumes == nil:
		return []string{o.Reason}
	}
	return nil
}

// Assumption continues the text of an obligation whose proof takes an unproved one for granted.
func Assumption(o result.Obligation) string {
	switch at := o.Assumes; {
	case at == nil:
		return ""
	case at.File != o.File:
		return fmt.Sprintf(", but only if line %d of %s holds", at.Line, at.File)
	default:
		return fmt.Sprintf(", but only if line %d holds", at.Line)
	}
}

var obligationMarks = map[result.Verdict]string{
	result.Verified: "proved", result.Violated: "fails", result.Unknown: "unknown",
}

func (t *Terminal) obligations(list []result.Obligation) {
	var involved []result.Location
	for _, o := range list {
		involved = append(involved, o.Location)
	}
	short := placesOf(involved)
	var rows [][]cell
	for _, o := range list {
		place := cell{text: short.cell(o.Location).text, colour: grey}
		if len(short) == 1 {
			place.text = "line " + place.text
		}
		mark := cell{text: obligationMarks[o.Verdict], colour: verdictColours[o.Verdict]}
		if o.Assumes != nil {
			mark.colour = yellow
		}
		rows = append(rows, []cell{mark, place, {text: o.Kind}, {text: clip(o.Text, 100) + Assumption(o)}})
		for _, remark := range remarksOn(o) {
			rows = append(rows, []cell{{text: "    " + remark, colour: yellow}})
		}
	}
	if t.table(rows); len(rows) > 0 {
		t.line("")
	}
}

func (t *Terminal) rounds(rounds []result.Round) {
	for i, round := range rounds {
		t.line("%s the abstraction has this path to a fault", t.bold(blue, fmt.Sprintf("round %d:", i+1)))
		var rows [][]cell
		for _, step := range round.Path {
			rows = append(rows, []cell{lineCell(step.Location), {text: step.Text}})
		}
		t.table(rows)
		t.line("  no run takes it, as these cannot all hold: %s", printable(strings.Join(round.Why, "; ")))
		t.line("  new predicates: %s\n", t.paint(yellow, printable(strings.Join(round.Predicates, ", "))))
	}
}

func (t *Terminal) abstraction(statements []result.Statement) {
	if len(statements) == 0 {
		return
	}
	t.line(
		"%s each statement, the weakest preconditions asked of it, and what it becomes",
		t.bold(blue, "abstraction:"),
	)
	for _, s := range statements {
		t.line("  %s %s", t.paint(grey, fmt.Sprintf("line %d:", s.Line)), printable(s.Text))
		for _, query := range s.Queries {
			t.line("      %s", t.paint(grey, printable(query)))
		}
		t.line("    => %s", t.paint(yellow, printable(s.Boolean)))
	}
	t.line("")
}

// State writes the final values of a program's globals, in the order of their declarations.
func (t *Terminal) State(program *core.Program, values map[string]string) {
	for _, v := range program.Globals {
		if value, ok := values[v.Name]; ok && !v.Hidden {
			t.line("%s = %s", v.Name, value)
		}
	}
}

// Run writes what there is to say of a run besides its output.
func (t *Terminal) Run(r *result.Run) {
	t.violation(r.Violation, r.Sources)
	t.notes(r.Notes)
	if r.Reason != "" {
		t.line("%s %s", t.bold(yellow, "stopped:"), printable(r.Reason))
	}
}

func (t *Terminal) outcome(title string, o result.Outcome) {
	end := fmt.Sprint("exit ", o.Exit)
	if o.Violation != nil {
		end = t.paint(red, o.Violation.Kind)
	}
	parts := []string{end}
	if o.Stdout != "" {
		parts = append(parts, "output "+strconv.Quote(o.Stdout))
	}
	for _, name := range slices.Sorted(maps.Keys(o.Globals)) {
		parts = append(parts, printable(name+" = "+clip(o.Globals[name], 60)))
	}
	t.line("%s %s%s", t.bold(blue, title+":"), strings.Join(parts, ", "), t.paint(yellow, printable(but(o.RestsOn))))
}

// Search writes each outcome and a run that reaches it.
func (t *Terminal) Search(r *result.Search) {
	for i, o := range r.Outcomes {
		t.outcome(fmt.Sprint("outcome ", i+1), o)
		t.trace(o.Trace)
		t.violation(o.Violation, r.Sources)
	}
	t.notes(r.Notes)
	t.completion(r.Complete, Count(int64(len(r.Outcomes)), "outcome"), r.Reason)
}

// Paths writes each path with its condition, its symbolic state and an input that takes it.
func (t *Terminal) Paths(r *result.Paths) {
	for i, p := range r.Paths {
		t.line("%s %s", t.bold(blue, fmt.Sprintf("path %d:", i+1)), printable(p.Condition))
		changed := slices.DeleteFunc(slices.Clone(p.State), func(c result.Change) bool { return c.Name == c.Value })
		if len(changed) > 0 {
			t.line("  ends with %s", printable(assignments(changed)))
		}
		t.outcome("  "+example(p), p.Outcome)
		t.violation(p.Violation, r.Sources)
	}
	t.notes(r.Notes)
	t.completion(r.Complete, Count(int64(len(r.Paths)), "path"), r.Reason)
}

// example says what takes a path: values that the program draws, its input, or both.
func example(p result.Path) string {
	var parts []string
	if len(p.Values) > 0 {
		parts = append(parts, "with "+printable(assignments(p.Values)))
	}
	if input := strings.TrimSpace(p.Input); input != "" {
		parts = append(parts, "on input "+strconv.Quote(input))
	}
	return cmp.Or(strings.Join(parts, ", "), "its run")
}

func (t *Terminal) completion(complete bool, found, reason string) {
	if complete {
		t.line("%s %s", t.bold(green, "complete:"), found)
	} else {
		t.line("%s %s so far; %s", t.bold(yellow, "incomplete:"), found, printable(reason))
	}
}

// Batch writes one line for each file, and the totals.
func (t *Terminal) Batch(b *result.Batch) {
	var rows [][]cell
	counts := map[string]int{}
	for _, f := range b.Results {
		row := []cell{{text: "error", colour: red}, {text: f.File}, {}, {}}
		if f.Error != nil {
			row[3].text = f.Error.Error()
		} else {
			row[0] = cell{text: string(f.Verdict), colour: verdictColours[f.Verdict]}
			row[2] = cell{fmt.Sprintf("%.2f s", f.Stats.Seconds), grey, true}
			row[3].text = clip(Summary(f.Check), 100) + Provisos(f.Check)
		}
		counts[row[0].text]++
		rows = append(rows, row)
	}
	t.table(rows)
	t.line(
		"\n%s: %d verified, %d violated, %d unknown, %d with errors",
		Count(
			int64(len(b.Results)),
			"file",
		),
		counts["verified"],
		counts["violated"],
		counts["unknown"],
		counts["error"],
	)
}
