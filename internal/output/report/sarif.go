package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

// object is a JSON or YAML object of another tool's format.
type object = map[string]any

// SARIF returns results as a SARIF 2.1.0 log. A counterexample is a code flow with a thread flow for each thread.
func SARIF(files []result.File, version string) ([]byte, error) {
	findings, rules, notifications := []object{}, []object{}, []object{}
	var kinds []string
	for _, f := range files {
		switch {
		case f.Error != nil:
			notifications = append(notifications, object{"level": "error", "message": message(f.Error.Error())})
			continue
		case f.Verdict == result.Unknown:
			notifications = append(notifications, object{"level": "warning", "message": message(f.File + ": unknown: " + f.Reason)})
		}
		for _, found := range violations(f.Check) {
			if kind := found.Violation.Kind; !slices.Contains(kinds, kind) {
				kinds, rules = append(kinds, kind), append(rules, object{"id": kind, "shortDescription": message("A run violates the property " + kind + ".")})
			}
			findings = append(findings, finding(found.Violation, found.Trace))
		}
	}
	succeeded := !slices.ContainsFunc(files, func(f result.File) bool { return f.Error != nil })
	return json.MarshalIndent(object{
		"$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":        object{"driver": object{"name": "tenet", "version": version, "rules": rules}},
			"columnKind":  "unicodeCodePoints",
			"invocations": []object{{"executionSuccessful": succeeded, "toolExecutionNotifications": notifications}},
			"results":     findings,
		}},
	}, "", "  ")
}

// violations lists every failed formula or obligation of r, or else its one violation.
func violations(r *result.Check) []result.Outcome {
	var all []result.Outcome
	for _, f := range r.Formulas {
		if f.Violation != nil {
			all = append(all, result.Outcome{Violation: f.Violation, Trace: f.Trace})
		}
	}
	for _, o := range r.Obligations {
		if o.Verdict == result.Violated {
			text := strings.TrimSuffix(o.Text+" fails where "+assignments(o.Values), " where ")
			all = append(all, result.Outcome{Violation: &result.Violation{Kind: o.Kind, Location: o.Location, Message: text}})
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

func sarifLocation(at result.Location, text string) object {
	uri := url.URL{Path: filepath.ToSlash(at.File)}
	if filepath.IsAbs(at.File) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return object{"message": message(text), "physicalLocation": object{
		"artifactLocation": object{"uri": uri.String()},
		"region":           object{"startLine": max(at.Line, 1), "startColumn": max(at.Column, 1)},
	}}
}

func finding(v *result.Violation, trace []result.Step) object {
	related := []object{}
	relate := func(a result.Actor, text string) {
		l := sarifLocation(a.Location, fmt.Sprintf("thread %d %s", a.Thread, text))
		l["id"], related = len(related), append(related, l)
	}
	for _, a := range v.Accesses {
		relate(a.Actor, accessText(a))
	}
	for _, w := range v.Waits {
		relate(w.Actor, waitText(w))
	}
	found := object{
		"ruleId": v.Kind, "level": "error", "message": message(v.Message),
		"locations": []object{sarifLocation(v.Location, v.Message)}, "relatedLocations": related,
	}
	if len(trace) > 0 {
		found["codeFlows"] = []object{{"threadFlows": threadFlows(trace)}}
	}
	return found
}

func threadFlows(trace []result.Step) []object {
	var flows []object
	byThread := map[int]object{}
	for i, s := range trace {
		flow := byThread[s.Thread]
		if flow == nil {
			flow = object{"id": fmt.Sprintf("thread %d (%s)", s.Thread, s.ThreadName), "locations": []object{}}
			byThread[s.Thread], flows = flow, append(flows, flow)
		}
		step := object{"executionOrder": i + 1, "location": sarifLocation(s.Location, cmp.Or(effect(s), s.Source, "a step"))}
		flow["locations"] = append(flow["locations"].([]object), step)
	}
	return flows
}
