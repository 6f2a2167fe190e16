package acsl_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func load(t *testing.T, text string) *tenet.Program {
	t.Helper()
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return program
}

// Each text has a § where its error is.
func TestErrors(t *testing.T) {
	const f = " int f(int x, int *p) { return x; }"
	body := func(code string) string { return "int g; int h(void); void f(int x, int *p) { " + code + " }" }
	for _, c := range [][2]string{
		{`/*@ §ensure x > 0; */` + f, "did you mean 'ensures'"},
		{`/*@ requires §\result > 0; */` + f, "only in an ensures"},
		{`/*@ requires 0 < x §> 1; */` + f, "must go one way"},
		{`/*@ requires §f(x, p); */` + f, "no call of the program's"},
		{`/*@ requires x §= 1; */` + f, "no side effect"},
		{`/*@ requires §\fresh(p, 4); */` + f, `\fresh is not supported`},
		{`/*@ requires x > §0.5; */` + f, "a real number"},
		{`/*@ requires \valid(§x); */` + f, "expected a pointer"},
		{`/*@ requires §p + (0 .. 1) == p; */` + f, "found a set"},
		{`/*@ requires \at(x, §Post); */` + f, "no meaning here"},
		{`/*@ assigns §x + 1; */` + f, "found a value"},
		{`/*@ allocates §p; */` + f, "not supported"},
		{`/*@ §assumes x; */` + f, "only in a behavior"},
		{`/*@ behavior a: complete behaviors §b; */` + f, "no behavior 'b'"},
		{`/*@ requires §(x; */` + f, "never closed"},
		{`/*@ §requires \true; */ int x;`, "no function"},
		{`/*@ §global invariant i: \true; */`, "not supported"},
		{`/*@ predicate p{A,B}(int *a) = §*a == 0; */`, "which state"},
		{`/*@ predicate p(int a) = a > 0; lemma l: \forall integer k; §p(k); */`, "needs a cast"},
		{`/*@ predicate p{A,B}(int *a) = \true; lemma l: §p(\null); */`, "takes 2"},
		{`/*@ lemma l: \true; lemma §l: \true; */`, "already stated"},
		{`/*@ inductive p(integer n) { case c: !§p(0) ==> p(0); } */`, "stands negated"},
		{body(`/*@ assert §\at(x, Nowhere); */`), "no label 'Nowhere'"},
		{body(`/*@ §ensures x; */ x++;`), "a contract for a statement"},
		{body(`/*@ loop invariant x; */ §x++;`), "a loop after"},
		{body(`/*@ loop §pragma x; */ while (x);`), "not supported"},
		{body(`/*@ ghost g §= 1; */`), "only ghost variables"},
		{body(`/*@ ghost *p §= 1; */`), "only ghost variables"},
		{body(`/*@ ghost int \ghost *q = §p; */`), "only to ghost memory"},
		{body(`/*@ ghost §return; */`), "may not return"},
		{body(`while (x) { /*@ ghost §break; */ }`), "may not leave"},
		{body(`/*@ ghost §goto end; */ x++; end:;`), "no jump"},
		{body(`/*@ ghost §h(); */`), "may call only"},
		{body(`{ /*@ ghost int x = 1; */ g = §x; }`), "is a ghost"},
		{body(`if (x) /*@ ghost §; */ g = 1;`), "in braces"},
		{body(`/*@ ghost if (x§) */ g = 1;`), "expected ';'"},
	} {
		before, after, _ := strings.Cut(c[0], "§")
		_, err := load(t, before+after).Compile(t.Context(), "smt2", tenet.CheckOptions{})
		located, ok := errors.AsType[*tenet.Error](err)
		if !ok || located.Column != len(before)+1 || !strings.Contains(located.Message, c[1]) {
			t.Errorf("%s\n\tgives %v, want %q at column %d", c[0], err, c[1], len(before)+1)
		}
	}
}

const setting = `struct s { int a, b[2]; };
/*@ logic integer twice(integer n) = n <= 0 ? 0 : twice(n - 1) + 2;
    predicate small(integer n) = n < 5; predicate small(int *p) = small(*p); */
int main(void) {
  int x = -7, a[3] = {1, 2, 3}, *p = a + 1;
  unsigned u = 4294967295;
  struct s v = {1, {2, 3}}, w = v;
  //@ assert %s;
}`

// What the manual makes true must be proved, and must pass in a run. Its negation must fail in both.
//
//nolint:misspell // it reads \f as an escape
func TestMeanings(t *testing.T) {
	truths := []string{
		`x / 2 == -3 && x % 2 == -1 && x >> 1 == -4`, `u + 1 > u && u << 1 == 2 * u`,
		`(unsigned)x == 4294967289 && (char)u == -1`,
		`(x & 3) == 1 && (x | 2) == -5 && (x ^ -1) == ~x`, `\false ==> \false ==> \false`, `1 < 2 <= 2 == 2`,
		`(\true ^^ \true) <==> \false`, `x \in {1, -7} && !(x \in (0 .. 9))`,
		`{a[0], a[1]} == {2, 1}`, `v == w && v.b[1] == 3`,
		`p - a == 1 && p[-1] == *a && &a[2] > p`, `\let y = x + 7; y == 0`, `\abs(x) == \max(7, \min(1, 2))`,
		`\forall integer i, j; 0 <= i < j < 3 ==> a[i] < a[j]`, `\exists integer i; 0 <= i < 3 && a[i] == 3`,
		`twice(3) == 6 && small(p)`,
		`\sum(0, 2, \lambda integer k; a[k]) == 6`, `\numof(0, 2, \lambda integer k; a[k] > 1) == 2`,
		`sizeof(struct s) == 12 && 'a' == 97`,
	}
	verdicts := func(formula string, want tenet.Verdict, withProof bool) {
		program := load(t, fmt.Sprintf(setting, formula))
		r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
		if err != nil || r.Verdict != want || strings.Contains(fmt.Sprint(r.Notes), "not tested") {
			t.Errorf("check of %s: %+v, %v", formula, r, err)
		}
		if !withProof {
			return
		}
		if r, err = program.Prove(t.Context(), tenet.CheckOptions{}); err != nil || r.Verdict != want {
			t.Errorf("proof of %s: %+v, %v", formula, r, err)
		}
	}
	for _, formula := range truths {
		verdicts(formula, tenet.Verified, true)
		verdicts("!("+formula+")", tenet.Violated, false)
	}
	verdicts("!(("+strings.Join(truths[:13], ") && (")+"))", tenet.Violated, true)
}

func TestCheckSaysWhatItCannotTest(t *testing.T) {
	for _, c := range [][2]string{
		{fmt.Sprintf(setting, `\valid(p + 9)`), `\valid`},
		{fmt.Sprintf(setting, `\forall integer k; k > x`), "no bounds on 'k'"},
		{fmt.Sprintf(setting, `\at(x, Pre) == 0`), "the label Pre"},
		{fmt.Sprintf(setting, `nobody > 0`), "'nobody' is not declared"},
		{fmt.Sprintf(setting, `(x`), "cannot be read"},
		{`/*@ ensures \result == 1; */ int main(void) { return 0; }`, "only assertions"},
		{`#include <pthread.h>
		  int g; void *f(void *a) { g = 1; return 0; }
		  int main(void) {
		    pthread_t t; pthread_create(&t, 0, f, 0); /*@ assert g < 2; */ pthread_join(t, 0);
		  }`, "would race"},
	} {
		r, err := load(t, c[0]).Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
		if err != nil || r.Verdict != tenet.Verified || !strings.Contains(fmt.Sprint(r.Notes), c[1]) {
			t.Errorf("want a note with %q, got %+v, %v", c[1], r, err)
		}
	}
}

// No prefix of an annotation may crash the reader.
func TestTruncatedAnnotations(t *testing.T) {
	for _, words := range []string{
		`axiomatic A { logic integer f { L } ( int * a , integer n ) reads a [ 0 .. n ] ;
		 axiom x : \forall int * a ; f ( a , 0 ) == 0 ; }`,
		`inductive p { L } ( integer n ) { case c : \let m = 1 ; p ( m ) ; }
		 type t = int ; check lemma l : \sum ( 0 , 1 , \lambda integer k ; k ) ;`,
		`requires a : \separated ( p , p + ( 1 .. ) ) ; assigns * p \from x ;
		 behavior b : assumes x ? 1 : 0 ; ensures \at ( * p , Pre ) \in { 1 } ;`,
		`ghost /@ requires ( int ) * x ; @/ void g ( int \ghost * x ) { }`,
	} {
		all := strings.Fields(words)
		for n := range len(all) + 1 {
			text := "/*@ " + strings.Join(all[:n], " ") + " */ void f(int *p, int x) {}"
			_, err := load(t, text).Compile(t.Context(), "smt2", tenet.CheckOptions{})
			located, ok := errors.AsType[*tenet.Error](err)
			if err != nil && (!ok || located.Line != 1 || n == len(all)) {
				t.Errorf("%s gives %v", text, err)
			}
		}
	}
}
