package lsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/report"
)

// An editor is given this much of a trace, and this many invariants.
const (
	maxSteps      = 100
	maxInvariants = 100
)

// The severities, from the gravest.
const (
	failing   = protocol.DiagnosticSeverityError
	doubtful  = protocol.DiagnosticSeverityWarning
	informing = protocol.DiagnosticSeverityInformation
	hinting   = protocol.DiagnosticSeverityHint
)

type diagnostic = protocol.Diagnostic

// diagnosis gathers the diagnostics of one program. All stand in the program's own file, where its user is looking.
type diagnosis struct {
	locator
	all []diagnostic
}

func diagnose(program string, a *answer) []diagnostic {
	d := &diagnosis{locator: locator{program: program}}
	if e := a.Error; e != nil {
		severity := failing
		if e.Line == 0 { // nothing in the text is wrong: it may just have no main
			severity = doubtful
		}
		d.add(severity, result.Location{File: e.File, Line: e.Line, Column: e.Column}, "", e.Message)
		return d.all
	}
	for _, found := range report.Violations(&a.Check) {
		d.violation(found.Violation, found.Trace, report.Provisos(&a.Check))
	}
	for _, o := range a.Obligations {
		d.obligation(o)
	}
	for _, inv := range a.Invariants[:min(len(a.Invariants), maxInvariants)] {
		if d.isInProgram(inv.Location) {
			d.add(hinting, inv.Location, "", report.InvariantTitle(inv)+": "+inv.Formula)
		}
	}
	d.verdict(&a.Check)
	return d.all
}

// add returns the new diagnostic. One about another file stands on the first line, and leads there.
func (d *diagnosis) add(severity protocol.DiagnosticSeverity, at result.Location, code, text string) *diagnostic {
	added := diagnostic{Severity: &severity, Source: new("tenet"), Message: text}
	if code != "" {
		added.Code = &protocol.IntegerOrString{Value: code}
	}
	switch place, found := d.locate(at); {
	case found && d.isInProgram(at):
		added.Range = place.Range
	case found:
		added.Message = fmt.Sprintf("%s:%d: %s", at.File, at.Line, text)
		d.relate(&added, at, text)
	}
	d.all = append(d.all, added)
	return &d.all[len(d.all)-1]
}

func (d *diagnosis) relate(to *diagnostic, at result.Location, text string) {
	if place, found := d.locate(at); found {
		related := protocol.DiagnosticRelatedInformation{Location: place, Message: text}
		to.RelatedInformation = append(to.RelatedInformation, related)
	}
}

func (d *diagnosis) violation(v *result.Violation, trace []result.Step, provisos string) {
	text := v.Kind + ": " + strings.TrimPrefix(report.Explanation(v), v.Kind+": ") + provisos
	fault := d.add(failing, v.Location, v.Kind, text)
	if !d.isInProgram(v.Location) {
		fault.Range = d.lastInProgram(trace)
	}
	for _, s := range report.Abridge(trace, maxSteps) {
		loop := ""
		if s.Loop {
			loop = ", repeated for ever"
		}
		d.relate(fault, s.Location, fmt.Sprintf("step %d, thread %d%s: %s", s.Number, s.Thread, loop, s.Text()))
	}
	culprits := report.Culprits(v)
	for _, c := range culprits {
		d.relate(fault, c.Location, fmt.Sprintf("thread %d %s", c.Thread, c.Does))
	}
	for _, c := range culprits {
		if d.isInProgram(c.Location) && (c.Line != v.Line || c.File != v.File) {
			text := fmt.Sprintf("%s: thread %d %s", v.Kind, c.Thread, c.Does)
			d.add(doubtful, c.Location, v.Kind, text)
		}
	}
}

// lastInProgram returns where a run last was in the program's own file.
func (d *diagnosis) lastInProgram(trace []result.Step) protocol.Range {
	for _, s := range slices.Backward(trace) {
		if d.isInProgram(s.Location) {
			place, _ := d.locate(s.Location)
			return place.Range
		}
	}
	return protocol.Range{}
}

// obligation leaves out one that fails, which is among the violations.
func (d *diagnosis) obligation(o result.Obligation) {
	switch text := o.Kind + ": " + o.Text; {
	case o.Verdict == result.Unknown:
		d.add(doubtful, o.Location, o.Kind, "not proved: "+text+"; "+cmp.Or(o.Reason, "no reason"))
	case o.Verdict == result.Verified && d.isInProgram(o.Location):
		d.add(hinting, o.Location, o.Kind, "proved: "+text+report.Assumption(o))
	}
}

// verdict says on the first line what no fault says, since silence could mean that the job is still running.
func (d *diagnosis) verdict(r *result.Check) {
	severity := informing
	switch r.Verdict {
	case result.Violated:
		return
	case result.Unknown:
		severity = doubtful
	}
	lines := append([]string{fmt.Sprintf("%s: %s%s", r.Verdict, report.Summary(r), report.Provisos(r))}, r.Notes...)
	d.add(severity, result.Location{File: d.program, Line: 1, Column: 1}, "", strings.Join(lines, "\n"))
}
