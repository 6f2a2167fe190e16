package llvm_test

import (
	"errors"
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

var mutants = flag.Int("mutants", 300, "how many damaged modules must load or be refused")

func TestHandWrittenIR(t *testing.T) {
	const path = "testdata/sample.ll"
	if got := output(t, load(t, path, read(t, path), tenet.Options{})); got != "-1\n" {
		t.Errorf("got %q", got)
	}
}

func TestErrorsInIR(t *testing.T) {
	inMain := func(lines string) string { return "define i32 @main() {\n" + lines + "\n}\n" }
	for text, want := range map[string]string{
		"int main() {}":          "1:1: expected a definition of LLVM IR, found 'int'",
		"define i32 @main() {\n": "1:1: this function is never closed",
		"%t = type { %t }\n@x = global %t zeroinitializer":                "the type %t contains itself",
		"@a = alias i8, ptr @b\n@x = global i8 0":                         "1:20: @b is not declared",
		"target triple = \"arm64-apple-macosx\"":                          "this IR is for arm64-apple-macosx",
		inMain("  ret i32 %x"):                                            "2:11: %x is not defined",
		inMain("  br label %on"):                                          "2:12: the label on is not defined",
		inMain("  ret i64 0"):                                             "2:3: the types do not fit: the function returns i32",
		inMain("  %x = frobnicate i32 1\n  ret i32 %x"):                   "2:8: 'frobnicate' is not an instruction",
		inMain("  %x = add i8 1, 1\n  ret i32 %x"):                        "3:11: %x is of type i8, not i32",
		inMain("  %x = add i32 %y, 1\n  %y = add i32 1, 1\n  ret i32 %x"): "3:3: %y is used on a path that does not define it",
	} {
		if _, err := tenet.LoadFrom("bad.ll", strings.NewReader(text), tenet.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// A damaged module is loaded or refused at a place in its text. It never ends in an internal error.
func TestDamagedIR(t *testing.T) {
	words := regexp.MustCompile(`[%@]?[\w.]+|"[^"]*"|\s+|.`).FindAllString(read(t, "testdata/sample.ll"), -1)
	random := rand.New(rand.NewPCG(1, 2))
	pick := func() int {
		for {
			if i := random.IntN(len(words)); strings.TrimSpace(words[i]) != "" {
				return i
			}
		}
	}
	for range *mutants {
		damaged, i := slices.Clone(words), pick()
		if damaged[i] = words[pick()]; random.IntN(4) == 0 {
			damaged[i] = ""
		}
		_, err := tenet.LoadFrom("damaged.ll", strings.NewReader(strings.Join(damaged, "")), tenet.Options{})
		if refusal, ok := errors.AsType[*tenet.Error](err); err != nil && (!ok || refusal.Line == 0) {
			t.Errorf("%q for %q after %q: %.900v", damaged[i], words[i], strings.Join(words[max(i-12, 0):i], ""), err)
		}
	}
}
