package crosscheck

import (
	"errors"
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
	shifts    = [][2]string{{" < ", " <= "}, {" <= ", " < "}, {" + 1", " + 2"}, {" - 1", " - 2"}, {" == ", " != "}, {" != ", " == "}, {"true", "false"}, {" = 3;", " = 2;"}}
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

// noProgram is the fate of a mutant that is refused, as one that has lost a declaration is.
const noProgram tenet.Verdict = "no program"

// verdict returns violated if any claim is, and otherwise the first verdict that is not verified.
func (s subject) verdict(t *testing.T, text string, timeout time.Duration) tenet.Verdict {
	p, err := tenet.LoadFrom(s.file, strings.NewReader(text), tenet.Options{})
	check, verdict := p.Check, tenet.Verified
	if s.prove {
		check = p.Prove
	}
	for _, formula := range append([]string{""}, s.formulas...) {
		var r *tenet.CheckResult
		if err == nil {
			r, err = check(t.Context(), tenet.CheckOptions{LTL: formula, Limits: tenet.Limits{Timeout: timeout}})
		}
		if refusal, ok := errors.AsType[*tenet.Error](err); ok && refusal.Line > 0 {
			return noProgram
		} else if err != nil {
			t.Fatal(err)
		}
		if r.Verdict == tenet.Violated {
			return r.Verdict
		}
		if r.Verdict == tenet.Unknown {
			verdict = r.Verdict
		}
	}
	return verdict
}

func readAccount(t *testing.T, name string) func(s subject, mutant string) bool {
	account, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return func(s subject, mutant string) bool {
		return strings.Contains(string(account), "\n"+s.file+" "+mutant+"\n")
	}
}

// Only a violation kills a mutant. One that is verified must be in testdata/survivors.txt, which
// says why it is still right, and one that stays unknown must be in testdata/undecided.txt.
func TestMutants(t *testing.T) {
	survives, undecided := readAccount(t, "survivors.txt"), readAccount(t, "undecided.txt")
	const patience = 2 * time.Minute
	counts := map[tenet.Verdict]int{}
	for _, s := range subjects {
		text, err := os.ReadFile("../../examples/" + s.file)
		if err != nil || s.verdict(t, string(text), patience) != tenet.Verified {
			t.Fatalf("%s is not verified: %v", s.file, err)
		}
		mutants, killedBefore := mutantsOf(string(text)), counts[tenet.Violated]
		for _, name := range slices.Sorted(maps.Keys(mutants)) {
			timeout, allowed := patience, []tenet.Verdict{tenet.Violated, noProgram}
			if survives(s, name) {
				allowed = []tenet.Verdict{tenet.Verified}
			} else if undecided(s, name) {
				timeout, allowed = time.Second, []tenet.Verdict{tenet.Unknown, tenet.Violated}
			}
			verdict := s.verdict(t, mutants[name], timeout)
			if counts[verdict]++; !slices.Contains(allowed, verdict) {
				t.Errorf("%s %s\n\tis %q, and not one of %q", s.file, name, verdict, allowed)
			}
		}
		if counts[tenet.Violated] == killedBefore {
			t.Errorf("no mutant of %s was killed", s.file)
		}
	}
	if t.Log(counts); counts[tenet.Violated] < 3*counts[noProgram] {
		t.Errorf("too many mutants are refused for the test to mean much: %v", counts)
	}
}
