package derive_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/imp"
	"github.com/tenet/tenet/internal/reference/derive"
)

func program(t *testing.T, text string, set ...string) *core.Program {
	t.Helper()
	unit, err := imp.Load(&source.Files{}, &source.File{Name: "t.imp", Text: text}, imp.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return unit.Program
}

func tree(t *testing.T, text string, set ...string) *derive.Tree {
	t.Helper()
	tree, err := derive.Derive(program(t, text, set...), derive.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func TestText(t *testing.T) {
	const want = `⟨while x > 3 do x := 3, σ₀⟩ ⇓ σ₁  [while-true]
├ ⟨x > 3, σ₀⟩ ⇓ true  [gt]
│ ├ ⟨x, σ₀⟩ ⇓ 4  [var]
│ └ ⟨3, σ₀⟩ ⇓ 3  [num]
└ ⟨x := 3; while x > 3 do x := 3, σ₀⟩ ⇓ σ₁  [seq]
  ├ ⟨x := 3, σ₀⟩ ⇓ σ₁  [assign]
  │ └ ⟨3, σ₀⟩ ⇓ 3  [num]
  └ ⟨while x > 3 do x := 3, σ₁⟩ ⇓ σ₁  [while-false]
    └ ⟨x > 3, σ₁⟩ ⇓ false  [gt]
      ├ ⟨x, σ₁⟩ ⇓ 3  [var]
      └ ⟨3, σ₁⟩ ⇓ 3  [num]

where
  σ₀ = {x ↦ 4}
  σ₁ = {x ↦ 3}
`
	if got := tree(t, "while x > 3 do x := 3", "x=4").Text(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestExpression(t *testing.T) {
	if got := tree(t, "(x + 5) * (2 - (1 - 0))", "x=8").Root.Judgement(); got != "⟨(x + 5) * (2 - (1 - 0)), σ₀⟩ ⇓ 13" {
		t.Error(got)
	}
}

const everyRule = `int x, a[2];
while (x < 2 && true) {
  if (x == 0 || false) { a[x] = -x + 7 / 2 * 3 % 2; } else {}
  if (!(x != 1 && x == 1) && (x > 5 || a[0] == 1)) print(x);
  if (x >= 0 && x <= 1 && false) {}
  if (x <= 1 && x + 1 > 0 && x >= 0) {}
  x = x - -1;
}`

func TestCheckerRejectsTampering(t *testing.T) {
	rules := map[string]bool{}
	err := derive.Tamperings(program(t, everyRule), func(rule, change string, answer error) {
		if rules[rule] = true; answer == nil {
			t.Errorf("%s: the checker accepts the change %q", rule, change)
		}
	})
	if err != nil || len(rules) != 32 {
		t.Errorf("the honest tree uses the rules %v, and gives %v", rules, err)
	}
}

func TestNoTree(t *testing.T) {
	for text, want := range map[string]string{
		"while true do x := 1 - x":         "comes back to the same state",
		"while true do x := x + 1":         "limit of 1000",
		"x := 2; while true do x := x * x": "too big to read",
		"x := 1 / x":                       "division by zero",
		"int a[2]; a[2] = 1;":              "index 2 of 'a'",
	} {
		_, err := derive.Derive(program(t, text), derive.Options{})
		if _, ok := errors.AsType[*derive.NoTree](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	_, err := derive.Derive(program(t, "(module M proc p { nop } end) (exec p())"), derive.Options{})
	if _, ok := errors.AsType[*source.Error](err); !ok || !strings.Contains(err.Error(), "procedure calls") {
		t.Errorf("a module gives %v", err)
	}
}

// TeX fails on unbalanced braces, on characters that it has no font for, and on 255 levels of grouping.
func TestLaTeXIsWellFormed(t *testing.T) {
	text := tree(t, "größe_1 := 0; while größe_1 ≤ 60 ∧ ¬false do größe_1 := größe_1 + 1").LaTeX()
	depth, deepest := 0, 0
	for _, r := range strings.NewReplacer(`\{`, "", `\}`, "").Replace(text) {
		depth += map[rune]int{'{': 1, '}': -1}[r]
		if deepest = max(deepest, depth); r > 127 || depth < 0 {
			t.Fatalf("unexpected %c", r)
		}
	}
	if depth != 0 || deepest > 20 {
		t.Errorf("the braces end at depth %d and reach %d", depth, deepest)
	}
	uses := len(regexp.MustCompile(`  \\mathcal\{D\}`).FindAllString(text, -1))
	if displays := strings.Count(text, `\[\mathcal{D}`); displays < 2 || displays != uses+1 {
		t.Errorf("%d displays for %d references", displays, uses)
	}
}
