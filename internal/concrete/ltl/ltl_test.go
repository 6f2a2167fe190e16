package ltl

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
)

// scope knows the labels L and crit, and takes any expression but one that starts with "bad" or selects from p.
var scope = Scope{
	Labels:   []string{"L", "crit"},
	Declares: func(name string) bool { return name == "F" },
	Atom: func(text string, at core.Pos) (core.Expr, error) {
		if strings.HasPrefix(text, "bad") || strings.HasPrefix(text, "p->") || text == "crt" {
			return nil, source.Errorf(at, "unknown")
		}
		return &core.Const{Pos: core.Pos{File: text}}, nil
	},
}

func parse(t testing.TB, text string) *Property {
	p, err := Parse(text, core.Pos{Line: 1, Column: 1}, scope)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func show(p *Property, f *Formula) string {
	name := strings.Fields("true false . ! X G F & | -> <-> U W R")[f.Op]
	switch {
	case f.Op == Prop && p.Atoms[f.Atom].Label != "":
		return "@" + p.Atoms[f.Atom].Label
	case f.Op == Prop:
		return "{" + p.Atoms[f.Atom].X.At().File + "}"
	case f.Y != nil:
		return "(" + show(p, f.X) + " " + name + " " + show(p, f.Y) + ")"
	case f.X != nil:
		return name + show(p, f.X)
	}
	return name
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"[] (L -> 2 * s == i * (i + 1))":         "G(@L -> {2 * s == i * (i + 1)})",
		"(a + b) * 2 == c U !d":                  "({(a + b) * 2 == c} U !{d})",
		"a && b U c":                             "({a} & ({b} U {c}))",
		`a /\ b U c`:                             "(({a} & {b}) U {c})",
		`[]Ltl (eqTo(x, 1) ->Ltl OLtl TrueLtl)`:  "G({(x)==( 1)} -> Xtrue)",
		"a |-> b":                                "G({a} -> F{b})",
		"G F == 1":                               "G{F == 1}",
		"x == R R y":                             "({x == R} R {y})",
		"[](p->q)":                               "G({p} -> {q})",
		"<>(head->next == 0)":                    "F{head->next == 0}",
		"ltl safe { always !w[0]@crit } // SPIN": "G!@crit",
		"□(a ? b : c) ∧ level[0]<-1":             "(G{(a ? b : c)} & {level[0]<-1})",
		"a -> b -> c || d && e":                  "({a} -> ({b} -> ({c} | ({d} & {e}))))",
	} {
		if p := parse(t, text); show(p, p.Formula) != want {
			t.Errorf("%s: got %s, want %s", text, show(p, p.Formula), want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"[] (a -> ":    "f:1:10: expected a condition, found the end of the formula",
		"[] (a":        "f:1:6: expected ')', found the end of the formula",
		"(a) (b)":      "f:1:5: expected a connective, found '('",
		"a &&\n bad":   "f:2:2: unknown",
		"<> crt":       "f:1:4: unknown; did you mean 'crit'?",
		"a –> b":       "f:1:3: stray – (U+2013, en dash); type - in its place",
		"[] p@nowhere": "f:1:6: the program has no label 'nowhere'",
	} {
		if _, err := Parse(text, core.Pos{File: "f", Line: 1, Column: 1}, scope); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"[] (a -> <> b[1]->c)", `ltl { ~Ltl eqTo(x, 1) /\ L }`, "(a ? b : c) U p@crit"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := Parse(text, core.Pos{Line: 1, Column: 1}, scope); (p == nil) == (err == nil) {
			t.Errorf("got %v and %v", p, err)
		}
	})
}

func randomFormula(r *rand.Rand, depth int) *Formula {
	if depth == 0 || r.IntN(8) == 0 {
		if r.IntN(12) == 0 {
			return &Formula{Op: Op(r.IntN(2))}
		}
		return &Formula{Op: Prop, Atom: r.IntN(3)}
	}
	f := &Formula{Op: Not + Op(r.IntN(int(Release-Not)+1)), X: randomFormula(r, depth-1)}
	if f.Op >= And {
		f.Y = randomFormula(r, depth-1)
	}
	return f
}

// accepts looks for an accepting cycle in the product of a with a lasso.
func accepts(a *Automaton, prefix, loop []Letter) bool {
	l, product := lasso{slices.Concat(prefix, loop), len(prefix)}, &Automaton{All: a.All}
	for i, letter := range l.word {
		for _, out := range a.States {
			var taken []Transition
			for _, t := range out {
				if t.Reads(letter) {
					taken = append(taken, Transition{Marks: t.Marks, To: l.after(i)*len(a.States) + t.To})
				}
			}
			product.States = append(product.States, taken)
		}
	}
	return product.useful(anyTransition)[0]
}

func TestAutomatonAgreesWithEvaluator(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	word := func(n int) (letters []Letter) {
		for range n {
			letters = append(letters, Letter(r.IntN(8)))
		}
		return letters
	}
	names := &Property{Atoms: []Atom{{Label: "a"}, {Label: "b"}, {Label: "c"}}}
	for range 3000 {
		f := randomFormula(r, 1+r.IntN(4))
		a, err := Negation(f, limit.None())
		if err != nil {
			t.Fatal(err)
		}
		for range 12 {
			if prefix, loop := word(r.IntN(4)), word(1+r.IntN(3)); accepts(a, prefix, loop) == f.Holds(prefix, loop) {
				t.Fatalf("%s on %v then %v for ever", show(names, f), prefix, loop)
			}
		}
	}
}

func fairnessAssumptions(n int) string {
	var parts []string
	for i := range n {
		parts = append(parts, fmt.Sprint("[]<> a", i))
	}
	return "(" + strings.Join(parts, " && ") + ") -> [] (p -> <> q)"
}

func TestAutomataAreSmall(t *testing.T) {
	for text, want := range map[string]struct {
		states int
		safety bool
	}{
		"[] !(a && b)":          {2, true},
		"a W b":                 {2, true},
		"[] (a -> X b)":         {3, true},
		"[] (a -> <> b)":        {2, false},
		"<> [] a":               {1, false},
		"[] [] <> <> a":         {2, false},
		"a || !a":               {1, true},
		fairnessAssumptions(10): {2, false},
	} {
		a, err := Negation(parse(t, text).Formula, limit.None())
		if err != nil || len(a.States) != want.states || a.Finite() != want.safety {
			t.Errorf("%s: %d states, safety %v, %v", text, len(a.States), a.Finite(), err)
		}
	}
}

func BenchmarkTenAssumptions(b *testing.B) {
	f := parse(b, fairnessAssumptions(10)).Formula
	for b.Loop() {
		if _, err := Negation(f, limit.None()); err != nil {
			b.Fatal(err)
		}
	}
}
