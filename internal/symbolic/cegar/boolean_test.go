package cegar_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

var (
	declaration = regexp.MustCompile(`^decl (b\d+);$`)
	variable    = regexp.MustCompile(`b\d+'`)
)

// asC rewrites a printed Boolean program that makes no calls as C. It knows only the notation that the manual gives.
func asC(t *testing.T, printed string) string {
	t.Helper()
	var globals, body strings.Builder
	for line := range strings.Lines(printed) {
		line, _, _ = strings.Cut(line, "//")
		line = strings.TrimSpace(line)
		statement, isStatement := strings.CutPrefix(line, "| ")
		switch name := declaration.FindStringSubmatch(line); {
		case name != nil:
			fmt.Fprintf(&globals, "_Bool %s, %[1]s_after;\n", name[1])
		case isStatement:
			fmt.Fprintf(&body, "if (any()) { %s }\n", statementAsC(statement))
		case strings.HasSuffix(line, ":"):
			fmt.Fprintf(&body, "if (%t) return 0;\n%s\n", body.Len() > 0, line)
		case line != "":
			t.Fatalf("cannot read %q", line)
		}
	}
	return "#include <stdbool.h>\n_Bool __VERIFIER_nondet_bool(void);\n#define any __VERIFIER_nondet_bool\n" +
		globals.String() + "int main(void) {\n" + body.String() + "return 0; }"
}

func statementAsC(statement string) (text string) {
	for command := range strings.SplitSeq(strings.TrimSuffix(statement, ";"), "; ") {
		assignment, constraints, _ := strings.Cut(command, " constrain ")
		targets, values, assigns := strings.Cut(assignment, " := ")
		condition, assumes := strings.CutPrefix(command, "assume ")
		switch {
		case assumes:
			text += "assume(" + condition + "); "
		case command == "error":
			text += "assert(0); "
		case command == "end":
			text += "return 0; "
		case assigns || assignment == "skip":
			var names []string
			if assigns {
				names = strings.Split(targets, ", ")
			}
			text += assignmentAsC(names, strings.Split(values, ", "), constraints)
		default:
			text += command + "; "
		}
	}
	return text
}

func assignmentAsC(names, values []string, constraints string) (text string) {
	for i, name := range names {
		text += name + "_after = " + strings.ReplaceAll(values[i], "*", "any()") + "; "
	}
	if constraints != "" {
		text += "assume(" + variable.ReplaceAllStringFunc(strings.ReplaceAll(constraints, " constrain ", " && "), func(primed string) string {
			name := strings.TrimSuffix(primed, "'")
			if slices.Contains(names, name) {
				return name + "_after"
			}
			return name
		}) + "); "
	}
	for _, name := range names {
		text += name + " = " + name + "_after; "
	}
	return text
}

func example(t *testing.T, name, entry string) *tenet.Program {
	t.Helper()
	program, err := tenet.Load("../../../examples/invariants/"+name, tenet.Options{Entry: entry})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// The explicit engine must find an error in the printed program exactly when the source has one.
func TestBooleanProgramsReadBack(t *testing.T) {
	spread := strings.NewReplacer("; ", ";\n", "{ ", "{\n")
	programs := map[*tenet.Program]tenet.Verdict{example(t, "requests.c", "serve"): tenet.Verified}
	for _, c := range cases {
		if !strings.Contains(c.name, "summary") && !strings.Contains(c.name, "call") && !strings.Contains(c.name, "float") && c.want != tenet.Unknown {
			programs[load(t, c.before, spread.Replace(c.body))] = c.want
		}
	}
	for program, want := range programs {
		printed, err := program.Compile(t.Context(), "boolean", tenet.CheckOptions{Limits: tenet.Limits{Timeout: 2 * time.Minute}})
		if err != nil {
			t.Fatal(err)
		}
		again, err := tenet.LoadFrom("boolean.c", strings.NewReader(asC(t, printed)), tenet.Options{})
		if err != nil {
			t.Fatalf("%v in\n%s", err, printed)
		}
		if r := check(t, again, tenet.CheckOptions{Engine: "explicit"}); r.Verdict != want {
			t.Errorf("got %s (%s), want %s, for\n%s", r.Verdict, r.Reason, want, printed)
		}
	}
}

func TestTheLecturesExample(t *testing.T) {
	program := example(t, "requests.c", "serve")
	for _, engine := range []string{"slam", "blast"} {
		r := check(t, program, tenet.CheckOptions{Engine: engine, Explain: true})
		if r.Verdict != tenet.Verified {
			t.Errorf("%s: got %s (%s)", engine, r.Verdict, r.Reason)
		}
		var announced []string
		for _, round := range r.Rounds {
			announced = append(announced, round.Predicates...)
		}
		announced = slices.DeleteFunc(announced, func(text string) bool { return strings.HasPrefix(text, "none") })
		if slices.Sort(announced); len(slices.Compact(slices.Clone(announced))) != len(announced) {
			t.Errorf("%s announces a predicate twice: %q", engine, announced)
		}
		if shown := fmt.Sprint(r.Rounds, r.Abstraction); regexp.MustCompile(`store\(|\b_\d|tmp_\d`).MatchString(shown) {
			t.Errorf("%s shows its encoding: %s", engine, shown)
		}
	}
	options := tenet.CheckOptions{Engine: "slam", Explain: true, Properties: []string{"assert"}, Predicates: []string{"!held", "served == before"}}
	r := check(t, program, options)
	const query = "b1: WP(served == before) = before == (unsigned)(served + 1), which is false if served == before"
	if r.Verdict != tenet.Verified || r.Engine != "slam" || len(r.Rounds) > 0 || !strings.Contains(fmt.Sprint(r.Abstraction), query) {
		t.Errorf("with the predicates given: %s by %s after %v, with %v", r.Verdict, r.Engine, r.Rounds, r.Abstraction)
	}
	text, err := os.ReadFile("../../../examples/invariants/requests.c")
	if err != nil {
		t.Fatal(err)
	}
	broken, err := tenet.LoadFrom("t.c", strings.NewReader(strings.Replace(string(text), "served++;", "", 1)), tenet.Options{Entry: "serve"})
	if err != nil {
		t.Fatal(err)
	}
	if r := check(t, broken, tenet.CheckOptions{Engine: "slam"}); r.Verdict != tenet.Violated {
		t.Errorf("with no progress: got %s (%s)", r.Verdict, r.Reason)
	}
}

func TestBadPredicates(t *testing.T) {
	for predicate, want := range map[string]string{"helt == 0": "did you mean 'held'", "held ==": "not an expression", "held & 1": "only + -"} {
		_, err := example(t, "requests.c", "serve").Check(t.Context(), tenet.CheckOptions{Predicates: []string{predicate}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("for %q: got %v, want %q", predicate, err, want)
		}
	}
}

func TestGuessedProofsAreNotRefinements(t *testing.T) {
	program := load(t, "", "int i = 0, j = 0; while (i < 1000) { i++; j += 3; } assert(j == 3000);")
	for _, engine := range []string{"slam", "blast"} {
		if r := check(t, program, tenet.CheckOptions{Engine: engine, Solver: "cvc5"}); r.Verdict != tenet.Verified || !strings.Contains(r.Engine, "horn") {
			t.Errorf("%s: got %s (%s) by %s", engine, r.Verdict, r.Reason, r.Engine)
		}
	}
}
