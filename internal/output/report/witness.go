package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"go.yaml.in/yaml/v3"

	"github.com/tenet/tenet/internal/contract/result"
)

// SV-COMP's formulas for the two kinds of memory fault.
const (
	validFree  = "G valid-free"
	validDeref = "G valid-deref"
)

// specifications are SV-COMP's formulas for the faults that it has.
var specifications = map[string][]string{
	"assert":   {"G ! call(reach_error())"},
	"overflow": {"G ! overflow"},
	"memory":   {validFree, validDeref},
	"leak":     {"G valid-memtrack"},
}

// Witness returns a verdict on a sequential C program in SV-COMP's YAML format
// 2.0: the inputs and the target of a violation, or the loop invariants of a proof.
func Witness(r *result.Check, dataModel, version string) ([]byte, error) {
	entry := object{}
	switch {
	case r.Verdict == result.Unknown:
		return nil, errors.New("an unknown verdict has no witness")
	case slices.ContainsFunc(r.Trace, func(s result.Step) bool { return s.Thread != 0 }):
		return nil, errors.New("witness format 2.0 has no threads")
	case r.Violation != nil:
		entry["entry_type"], entry["content"] = "violation_sequence", segments(r)
	default:
		entry["entry_type"], entry["content"] = "invariant_set", loopInvariants(r)
	}
	formulas, err := formulasOf(r)
	if err != nil {
		return nil, err
	}
	var checks []string
	for _, formula := range formulas {
		checks = append(checks, "CHECK( init(main()), LTL("+formula+") )")
	}
	files, hashes := inputFiles(r.Sources)
	entry["metadata"] = object{
		"format_version": "2.0",
		"uuid":           uuid.NewString(),
		"creation_time":  time.Now().Format(time.RFC3339),
		"producer":       object{"name": "tenet", "version": version},
		"task": object{
			"input_files":       files,
			"input_file_hashes": hashes,
			"specification":     strings.Join(checks, "\n"),
			"data_model":        dataModel,
			"language":          "C",
		},
	}
	return yaml.Marshal([]object{entry})
}

// badRelease matches the messages of the memory faults that a call of free or realloc commits.
var badRelease = regexp.MustCompile(`is freed twice|is released by|is not the start of an allocation|^(free|realloc)\b`)

// failsInRealloc reports whether a run ends as realloc asks for the size of what it should release.
func failsInRealloc(r *result.Check) bool {
	line := sourceLine(r.Sources, r.Violation.Location)
	return strings.HasPrefix(r.Violation.Message, "the size of") && strings.Contains(line, "realloc")
}

// formulasOf returns the formulas that a proof shows, or the one that a run violates.
func formulasOf(r *result.Check) ([]string, error) {
	kinds := r.Properties
	if v := r.Violation; v != nil {
		switch {
		case v.Kind == "memory" && (badRelease.MatchString(v.Message) || failsInRealloc(r)):
			return []string{validFree}, nil
		case v.Kind == "memory":
			return []string{validDeref}, nil
		case v.Kind == "assert" && strings.HasPrefix(v.Message, "assertion failed"):
			return nil, errors.New("SV-COMP has no property for a failed assert, only for a call of reach_error")
		}
		kinds = []string{v.Kind}
	}
	var formulas []string
	for _, kind := range kinds {
		formulas = append(formulas, specifications[kind]...)
	}
	if formulas == nil {
		return nil, fmt.Errorf("SV-COMP has no witnesses for %s", strings.Join(kinds, ", "))
	}
	return formulas, nil
}

func inputFiles(sources []result.Source) (files []string, hashes object) {
	files, hashes = []string{}, object{}
	for _, s := range sources {
		if extension := strings.ToLower(
			filepath.Ext(s.File),
		); extension != ".c" && extension != ".i" &&
			len(sources) > 1 {
			continue
		}
		files, hashes[s.File] = append(files, s.File), s.SHA256
		if saved, err := os.ReadFile(s.File); err == nil { // the format hashes the bytes, whatever their encoding
			hashes[s.File] = fmt.Sprintf("%x", sha256.Sum256(saved))
		}
	}
	return files, hashes
}

// witnessLocation leaves out a column of 0. The location is then the first on its line that fits the waypoint.
func witnessLocation(at result.Location) object {
	location := object{"file_name": at.File, "line": at.Line}
	if at.Column > 0 {
		location["column"] = at.Column
	}
	return location
}

var asC = strings.NewReplacer("true", "1", "false", "0", "null", "0")

func segments(r *result.Check) []object {
	var all []object
	follow := func(waypoint object) {
		waypoint["action"] = "follow"
		all = append(all, object{"segment": []object{{"waypoint": waypoint}}})
	}
	calls := newNondetCalls(r.Sources)
	for _, s := range r.Trace {
		for _, input := range s.Inputs {
			if at, found := calls.returnOf(input.Location); found {
				constraint := object{"value": `\result == ` + asC.Replace(input.Value), "format": "acsl_expression"}
				follow(object{"type": "function_return", "location": witnessLocation(at), "constraint": constraint})
			}
		}
	}
	target := result.Location{File: r.Violation.File, Line: r.Violation.Line}
	follow(object{"type": "target", "location": witnessLocation(target)})
	return all
}

func loopInvariants(r *result.Check) []object {
	all := []object{}
	for _, inv := range r.Invariants {
		// The format takes C expressions only, and leaving an invariant out is always allowed.
		if inv.Kind != "loop" || inv.Expression == "" {
			continue
		}
		at := witnessLocation(inv.Location)
		if inv.Function != "" {
			at["function"] = inv.Function
		}
		invariant := object{"type": "loop_invariant", "location": at, "value": inv.Expression, "format": "c_expression"}
		all = append(all, object{"invariant": invariant})
	}
	return all
}
