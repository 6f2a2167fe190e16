package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

// GitHub's code scanning rejects a log that has more than 10,000 thread-flow locations or 1,000 related
// locations in a result, and shows a tenth of that. So a result keeps no more than is shown.
const (
	maxFlowLocations    = 1000
	maxRelatedLocations = 100
)

// object is a JSON or YAML object of another tool's format.
type object = map[string]any

// sarifRun gathers the one run of a log.
type sarifRun struct {
	kinds         []string // of the rules
	rules         []object
	results       []object
	notifications []object
}

// SARIF returns results as a SARIF 2.1.0 log. A counterexample is a code flow with a thread flow for each thread.
func SARIF(files []result.File, version string) ([]byte, error) {
	run := &sarifRun{rules: []object{}, results: []object{}, notifications: []object{}}
	for _, f := range files {
		run.add(f)
	}
	succeeded := !slices.ContainsFunc(files, func(f result.File) bool { return f.Error != nil })
	invocation := object{"executionSuccessful": succeeded, "toolExecutionNotifications": run.notifications}
	return json.MarshalIndent(object{
		"$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":        object{"driver": object{"name": "tenet", "version": version, "rules": run.rules}},
			"columnKind":  "unicodeCodePoints",
			"invocations": []object{invocation},
			"results":     run.results,
		}},
	}, "", "  ")
}

func (run *sarifRun) add(f result.File) {
	if f.Error != nil {
		run.notify("error", f.Error.Error())
		return
	}
	if f.Verdict == result.Unknown {
		run.notify("warning", f.File+": unknown: "+f.Reason)
	}
	for _, proviso := range f.RestsOn {
		run.notify("note", fmt.Sprintf("%s: %s, but %s", f.File, f.Verdict, proviso))
	}
	for _, found := range Violations(f.Check) {
		finding := sarifResult(found.Violation, found.Trace)
		finding["ruleIndex"] = run.ruleIndex(found.Violation.Kind)
		run.results = append(run.results, finding)
	}
}

func (run *sarifRun) notify(level, text string) {
	run.notifications = append(run.notifications, object{"level": level, "message": message(text)})
}

// ruleIndex returns the place of a kind of fault among the rules, to which it adds the kind if it is new.
func (run *sarifRun) ruleIndex(kind string) int {
	if i := slices.Index(run.kinds, kind); i >= 0 {
		return i
	}
	r := ruleFor(kind)
	run.kinds = append(run.kinds, kind)
	run.rules = append(run.rules, object{
		"id":                   kind,
		"shortDescription":     message(r.title),
		"fullDescription":      message(r.meaning),
		"help":                 message(r.meaning + " " + r.advice),
		"defaultConfiguration": object{"level": "error"},
	})
	return len(run.rules) - 1
}

// Violations lists every failed formula or obligation of r, or else its one violation.
func Violations(r *result.Check) []result.Outcome {
	var all []result.Outcome
	for _, f := range r.Formulas {
		if f.Violation != nil {
			all = append(all, result.Outcome{Violation: f.Violation, Trace: f.Trace})
		}
	}
	for _, o := range r.Obligations {
		if o.Verdict == result.Violated {
			text := strings.TrimSuffix(o.Text+" fails where "+assignments(o.Values), " where ")
			if remarks := remarksOn(o); len(remarks) > 1 {
				text += "; " + remarks[1]
			}
			failure := result.Outcome{Violation: &result.Violation{Kind: o.Kind, Location: o.Location, Message: text}}
			if v := r.Violation; v != nil && v.Kind == o.Kind && v.Location == o.Location {
				failure.Trace = r.Trace
			}
			all = append(all, failure)
		}
	}
	if all == nil && r.Violation != nil {
		all = append(all, result.Outcome{Violation: r.Violation, Trace: r.Trace})
	}
	return all
}

// placeholders doubles the braces, which would otherwise mark an argument.
var placeholders = strings.NewReplacer("{", "{{", "}", "}}")

func message(text string) object { return object{"text": placeholders.Replace(text)} }

// artifactURI is relative for a file under the working folder, which code scanning takes as the repository's root.
func artifactURI(file string) string {
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, file); err == nil && filepath.IsLocal(relative) {
			file = relative
		}
	}
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(file))}
	if filepath.IsAbs(file) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}

func sarifLocation(at result.Location, text string) object {
	return object{"message": message(text), "physicalLocation": object{
		"artifactLocation": object{"uri": artifactURI(at.File)},
		"region":           object{"startLine": max(at.Line, 1), "startColumn": max(at.Column, 1)},
	}}
}

func sarifResult(v *result.Violation, trace []result.Step) object {
	related := []object{}
	culprits := Culprits(v)
	for i, c := range culprits[:min(len(culprits), maxRelatedLocations)] {
		l := sarifLocation(c.Location, fmt.Sprintf("thread %d %s", c.Thread, c.Does))
		l["id"] = i
		related = append(related, l)
	}
	found := object{
		"ruleId":           v.Kind,
		"level":            "error",
		"message":          message(Explanation(v)),
		"locations":        []object{sarifLocation(v.Location, v.Message)},
		"relatedLocations": related,
	}
	if len(trace) > 0 {
		found["codeFlows"] = []object{{"threadFlows": threadFlows(trace)}}
	}
	return found
}

func threadFlows(trace []result.Step) []object {
	var flows []object
	byThread := map[int]object{}
	for _, s := range Abridge(trace, maxFlowLocations) {
		flow := byThread[s.Thread]
		if flow == nil {
			flow = object{"id": fmt.Sprintf("thread %d (%s)", s.Thread, s.ThreadName), "locations": []object{}}
			byThread[s.Thread], flows = flow, append(flows, flow)
		}
		step := object{"executionOrder": s.Number, "location": sarifLocation(s.Location, s.Text())}
		flow["locations"] = append(flow["locations"].([]object), step)
	}
	return flows
}

// Numbered is a step of a trace that may have been abridged.
type Numbered struct {
	result.Step
	Number  int // from 1, in the whole trace
	Skipped int // how many steps were left out just before it
}

// Abridge returns at most n steps of a trace: a quarter from its start, and the rest from its end, where the fault is.
func Abridge(trace []result.Step, n int) []Numbered {
	head, skipped := n/4, max(len(trace)-n, 0)
	var kept []Numbered
	for i, s := range trace {
		switch {
		case i == head+skipped:
			kept = append(kept, Numbered{s, i + 1, skipped})
		case i < head || i > head+skipped:
			kept = append(kept, Numbered{s, i + 1, 0})
		}
	}
	return kept
}

// Text says what a step did, or else what its line says.
func (s Numbered) Text() string {
	text := cmp.Or(effect(s.Step), s.Source, "a step")
	if s.Skipped > 0 {
		return fmt.Sprintf("after %s: %s", Count(int64(s.Skipped), "more step"), text)
	}
	return text
}
