package crosscheck

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

var (
	statement = regexp.MustCompile(`^\s+[^/@\s].*(;|\{\})$`)
	claim     = regexp.MustCompile(`assert|ensures|requires|assigns|variant|post:|pre:|#include|^\s*//`)
	invariant = regexp.MustCompile(`(invariant:? )(.*?) (?:and|&&) (.*?)(;?)$`)
	shifts    = [][2]string{{" < ", " <= "}, {" <= ", " < "}, {" + 1", " + 2"}, {" - 1", " - 2"}, {" == ", " != "}, {" != ", " == "}, {"true", "false"}}
)

// mutantsOf breaks a text in one place at a time. Each mutant is named by how, and by the line as it was.
func mutantsOf(text string) map[string]string {
	lines, mutants := strings.Split(text, "\n"), map[string]string{}
	for i, line := range lines {
		add := func(how string, span int, with ...string) {
			name := fmt.Sprintf("%s %d: %s", how, i+1, strings.TrimSpace(line))
			mutants[name] = strings.Join(slices.Concat(lines[:i], with, lines[i+span:]), "\n")
		}
		if invariant.MatchString(line) && !strings.Contains(line, `\forall`) {
			add("keep the left of", 1, invariant.ReplaceAllString(line, "$1$2$4"))
			add("keep the right of", 1, invariant.ReplaceAllString(line, "$1$3$4"))
		}
		if claim.MatchString(line) {
			continue
		}
		if statement.MatchString(line) {
			add("drop", 1, "")
			if next := lines[i+1]; statement.MatchString(next) && !claim.MatchString(next) {
				add("swap", 2, next, line)
			}
		}
		for _, shift := range shifts {
			if strings.Contains(line, shift[0]) {
				add(strings.TrimSpace(shift[1])+" in", 1, strings.Replace(line, shift[0], shift[1], 1))
			}
		}
	}
	return mutants
}

// subject is a verified example, with all that is claimed of it.
type subject struct {
	file     string
	prove    bool
	formulas []string
}

var subjects = []subject{
	{file: "threads/locked_update.cpp"},
	{file: "locks/peterson.cink", formulas: []string{"[] <> critical[0]", "[] <> !critical[0]", "[] <> critical[1]"}},
	{file: "locks/dekker.cpp", formulas: []string{"[] (wants[0] -> <> (inside == 1))", "[] <> (inside == 1)", "[] <> (turn == 0)", "[] <> (turn == 1)"}},
	{file: "invariants/spinlock.c"},
	{file: "invariants/turnstile.c"},
	{file: "invariants/add.c"},
	{file: "symbolic/rotate.c"},
	{file: "proofs/gauss.imp", prove: true},
	{file: "proofs/search.c", prove: true},
}

// verdict returns the first that is not verified, and "" if the text is no program.
func (s subject) verdict(t *testing.T, text string, timeout time.Duration) tenet.Verdict {
	p, err := tenet.LoadFrom(s.file, strings.NewReader(text), tenet.Options{})
	check := p.Check
	if s.prove {
		check = p.Prove
	}
	for _, formula := range append([]string{""}, s.formulas...) {
		var r *tenet.CheckResult
		if err == nil {
			r, err = check(t.Context(), tenet.CheckOptions{LTL: formula, Limits: tenet.Limits{Timeout: timeout}})
		}
		if err != nil {
			return ""
		} else if r.Verdict != tenet.Verified {
			return r.Verdict
		}
	}
	return tenet.Verified
}

// A mutant may be verified only if testdata/survivors.txt says why it is still right.
func TestMutants(t *testing.T) {
	account, err := os.ReadFile("testdata/survivors.txt")
	if err != nil {
		t.Fatal(err)
	}
	patience := map[bool]time.Duration{true: 2 * time.Minute, false: 5 * time.Second} // by whether a proof is due
	counts := map[tenet.Verdict]int{}
	for _, s := range subjects {
		text, err := os.ReadFile("../../examples/" + s.file)
		if err != nil || s.verdict(t, string(text), patience[true]) != tenet.Verified {
			t.Fatalf("%s is not verified: %v", s.file, err)
		}
		mutants := mutantsOf(string(text))
		for _, name := range slices.Sorted(maps.Keys(mutants)) {
			excused := strings.Contains(string(account), "\n"+s.file+" "+name+"\n")
			verdict := s.verdict(t, mutants[name], patience[excused])
			if verdict == tenet.Unknown {
				t.Log("undecided:", s.file, name)
			}
			if counts[verdict]++; (verdict == tenet.Verified) != excused {
				t.Errorf("%s %s\n\tis %q, and is accounted for: %v", s.file, name, verdict, excused)
			}
		}
	}
	t.Log(counts)
}
