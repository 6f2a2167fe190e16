package weak_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

var (
	programs  = flag.Int("programs", 60, "how many generated programs to hold against the axioms")
	firstSeed = flag.Uint64("seed", 1, "of the first of them")
	size      = flag.Int("size", 7, "how many instructions each has")
)

func read(t testing.TB, name, text string) *tenet.Program {
	t.Helper()
	p, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return p
}

func check(t testing.TB, name, text string, options tenet.CheckOptions) *tenet.CheckResult {
	t.Helper()
	r, err := read(t, name, text).Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// verdict returns the kind of the violation, or else the verdict and its reason.
func verdict(r *tenet.CheckResult) string {
	if r.Violation != nil {
		return r.Violation.Kind
	}
	return strings.TrimSpace(string(r.Verdict) + " " + r.Reason)
}

func TestEnginesAgreeWithTheAxioms(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+uint64(*programs); seed++ {
		random := rand.New(rand.NewPCG(seed, 0))
		p := generate(random, *size)
		want := enumerate(p)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			options := tenet.CheckOptions{Workers: 1, Engine: "explicit", NoReduce: seed%4 == 0}
			compareFaults(t, p, want, options)
			if !want.races {
				compareOutcomes(t, p, want, options)
				compareAssertions(t, p, want, options)
			}
		})
	}
}

func compareFaults(t *testing.T, p litmus, want *truth, options tenet.CheckOptions) {
	text := p.source("")
	kind, found := "hang", want.hangs
	if want.races {
		kind, found, options.Properties = "race", true, []string{"race"}
	}
	if !found {
		kind = "verified"
	}
	if got := verdict(check(t, "generated.c", text, options)); got != kind {
		t.Errorf("got %s, want %s\n%s", got, kind, text)
	}
}

func compareOutcomes(t *testing.T, p litmus, want *truth, options tenet.CheckOptions) {
	text := p.source("")
	options.Properties = []string{"assert"}
	r, err := read(t, "generated.c", text).Search(t.Context(), options)
	if err != nil || !r.Complete {
		t.Fatalf("the search fails: %v, %+v\n%s", err, r.Reason, text)
	}
	got := map[string]bool{}
	for _, o := range r.Outcomes {
		var values []string
		for _, name := range p.observed(true) {
			values = append(values, o.Globals[name])
		}
		got[fmt.Sprint(values)] = true
	}
	if got, want := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want.outcomes)); !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v\n%s", got, want, text)
	}
}

// compareAssertions asks check, which drops more from its states than search does, whether the registers
// can end other than the axioms say, and whether they can end in the first way that they say.
func compareAssertions(t *testing.T, p litmus, want *truth, options tenet.CheckOptions) {
	cases := []string{"0"}
	for _, key := range slices.Sorted(maps.Keys(want.outcomes)) {
		tests := []string{"1"}
		for r, name := range p.observed(false) {
			tests = append(tests, fmt.Sprintf("%s == %d", name, want.outcomes[key][r]))
		}
		cases = append(cases, strings.Join(tests, " && "))
	}
	options.Properties = []string{"assert"}
	claims := map[string]string{strings.Join(slices.Compact(cases), " || "): "verified"}
	if len(want.outcomes) > 0 {
		claims["!("+cases[1]+")"] = "assert"
	}
	for claim, kind := range claims {
		text := p.source("assert(" + claim + ");")
		if got := verdict(check(t, "generated.c", text, options)); got != kind {
			t.Errorf("got %s, want %s\n%s", got, kind, text)
		}
	}
}
