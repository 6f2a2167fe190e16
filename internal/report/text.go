// Package report writes results for people to read.
package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/result"
	"github.com/tenet/tenet/internal/source"
)

// Error writes bad input, with its line and a caret.
func Error(w io.Writer, e *source.Error) {
	fmt.Fprintln(w, "error:", e)
	if line, caret := e.Excerpt(); line != "" {
		fmt.Fprintf(w, "  %s\n  %s\n", line, caret)
	}
}

// State writes the final values of a program's globals, in the order of their declarations.
func State(w io.Writer, program *core.Program, values map[string]string) {
	for _, v := range program.Globals {
		if value, ok := values[v.Name]; ok && !v.Hidden {
			fmt.Fprintf(w, "%s = %s\n", v.Name, value)
		}
	}
}

// Run writes what there is to say of a run besides its output.
func Run(w io.Writer, r *result.Run) {
	violation(w, r.Violation)
	closing(w, r.Reason, r.Notes)
}

// Check writes a verdict and its evidence.
func Check(w io.Writer, r *result.Check) {
	for _, o := range r.Obligations {
		fmt.Fprintf(w, "%-8s  line %d: %s: %s\n", o.Verdict, o.Line, o.Kind, o.Text)
		if len(o.Values) > 0 {
			fmt.Fprintf(w, "          where %s\n", changes(o.Values))
		}
	}
	for _, f := range r.Formulas {
		fmt.Fprintf(w, "%-8s  %s\n", f.Verdict, f.Formula)
	}
	for _, inv := range r.Invariants {
		fmt.Fprintf(w, "line %d: %s invariant: %s\n", inv.Line, inv.Kind, inv.Formula)
	}
	violation(w, r.Violation)
	trace(w, r.Trace)
	closing(w, r.Reason, r.Notes)
	if r.Correctness != "" {
		fmt.Fprintf(w, "%s: %s correctness (%.2f s)\n", r.Verdict, r.Correctness, r.Stats.Seconds)
	} else {
		fmt.Fprintf(w, "%s (%d states, %.2f s)\n", r.Verdict, r.Stats.States, r.Stats.Seconds)
	}
}

// Search writes each outcome.
func Search(w io.Writer, r *result.Search) {
	for i, o := range r.Outcomes {
		var globals []result.Change
		for _, name := range slices.Sorted(maps.Keys(o.Globals)) {
			globals = append(globals, result.Change{Name: name, Value: o.Globals[name]})
		}
		fmt.Fprintf(w, "outcome %d: output %q, exit %d  %s\n", i+1, o.Stdout, o.Exit, changes(globals))
		violation(w, o.Violation)
		trace(w, o.Trace)
	}
	closing(w, r.Reason, r.Notes)
}

func violation(w io.Writer, v *result.Violation) {
	if v != nil {
		fmt.Fprintf(w, "%s:%d:%d: %s: %s\n", v.File, v.Line, v.Column, v.Kind, v.Message)
	}
}

func trace(w io.Writer, steps []result.Step) {
	for _, s := range steps {
		line := fmt.Sprintf("  %-8s %4d  %-40s %s %s", s.ThreadName, s.Line, s.Source, changes(s.Changes), s.Note)
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

func changes(list []result.Change) string {
	texts := make([]string, len(list))
	for i, c := range list {
		texts[i] = c.Name + " = " + c.Value
	}
	return strings.Join(texts, ", ")
}

func closing(w io.Writer, reason string, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(w, "note:", note)
	}
	if reason != "" {
		fmt.Fprintln(w, reason)
	}
}
