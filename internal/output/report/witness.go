package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"go.yaml.in/yaml/v3"

	"github.com/tenet/tenet/internal/contract/result"
)

// specifications are SV-COMP's formulas for the faults that it has.
var specifications = map[string]string{
	"assert": "G ! call(reach_error())", "overflow": "G ! overflow", "memory": "G valid-deref", "leak": "G valid-memtrack",
}

// Witness returns a verdict on a sequential C program in SV-COMP's YAML format
// 2.0: the inputs and the target of a violation, or the loop invariants of a proof.
func Witness(r *result.Check, dataModel, version string) ([]byte, error) {
	entry, kinds := object{}, r.Properties
	switch {
	case r.Verdict == result.Unknown:
		return nil, errors.New("an unknown verdict has no witness")
	case slices.ContainsFunc(r.Trace, func(s result.Step) bool { return s.Thread != 0 }):
		return nil, errors.New("witness format 2.0 has no threads")
	case r.Violation != nil:
		entry["entry_type"], entry["content"], kinds = "violation_sequence", segments(r), []string{r.Violation.Kind}
	default:
		entry["entry_type"], entry["content"] = "invariant_set", loopInvariants(r)
	}
	var checks []string
	for _, kind := range kinds {
		if formula := specifications[kind]; formula != "" {
			checks = append(checks, "CHECK( init(main()), LTL("+formula+") )")
		}
	}
	if checks == nil {
		return nil, fmt.Errorf("SV-COMP has no witnesses for %s", strings.Join(kinds, ", "))
	}
	files, hashes := []string{}, object{}
	for _, s := range r.Sources {
		if lower := strings.ToLower(s.File); strings.HasSuffix(lower, ".c") || strings.HasSuffix(lower, ".i") || len(r.Sources) == 1 {
			files, hashes[s.File] = append(files, s.File), s.SHA256
			if saved, err := os.ReadFile(s.File); err == nil { // the format hashes the bytes, whatever their encoding
				hashes[s.File] = fmt.Sprintf("%x", sha256.Sum256(saved))
			}
		}
	}
	entry["metadata"] = object{
		"format_version": "2.0", "uuid": uuid.NewString(), "creation_time": time.Now().Format(time.RFC3339),
		"producer": object{"name": "tenet", "version": version},
		"task":     object{"input_files": files, "input_file_hashes": hashes, "specification": strings.Join(checks, "\n"), "data_model": dataModel, "language": "C"},
	}
	return yaml.Marshal([]object{entry})
}

func witnessLocation(at result.Location) object {
	return object{"file_name": at.File, "line": at.Line, "column": at.Column}
}

// nondetCall matches a call that yields an input, up to its closing bracket.
var nondetCall = regexp.MustCompile(`(__VERIFIER_nondet_\w+|\bunknown)\s*\(\s*\)`)

func segments(r *result.Check) []object {
	var all []object
	follow := func(waypoint object) {
		waypoint["action"] = "follow"
		all = append(all, object{"segment": []object{{"waypoint": waypoint}}})
	}
	for _, s := range r.Trace {
		for _, input := range s.Inputs {
			line := sourceLine(r.Sources, input.Location)
			for _, call := range nondetCall.FindAllStringIndex(line, -1) {
				// A function_return waypoint stands at the closing bracket.
				if closing := len([]rune(line[:call[1]])); closing >= input.Column {
					input.Column = closing
					value := strings.NewReplacer("true", "1", "false", "0", "null", "0").Replace(input.Value)
					follow(object{"type": "function_return", "location": witnessLocation(input.Location),
						"constraint": object{"value": `\result == ` + value, "format": "acsl_expression"}})
					break
				}
			}
		}
	}
	// Without a column, a location is the first statement or full expression on its line that fits.
	follow(object{"type": "target", "location": object{"file_name": r.Violation.File, "line": r.Violation.Line}})
	return all
}

// beyondC matches what a formula has that the program could not: logic, functions, and our own names for values and memory.
var beyondC = regexp.MustCompile(`[\\#'@…]|==>|\w\(|\btmp_\d|\bheap(\b|_at_\d)|\.(live|size|bytes|tags|defined|object)\b`)

func loopInvariants(r *result.Check) []object {
	all := []object{}
	for _, inv := range r.Invariants {
		// The format takes C expressions only, and leaving an invariant out is always allowed.
		if inv.Kind == "loop" && !beyondC.MatchString(inv.Formula) {
			at := witnessLocation(inv.Location)
			if inv.Function != "" {
				at["function"] = inv.Function
			}
			all = append(all, object{"invariant": object{"type": "loop_invariant", "location": at, "value": inv.Formula, "format": "c_expression"}})
		}
	}
	return all
}
