package llvm_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

// The two readers share nothing before the core but the models of the C library, so each checks the other.

var (
	withCPlusPlus  = flag.Bool("cplusplus", false, "compare the readers on every example in C++ too, which takes Clang minutes")
	generatedCount = flag.Int("generated", 6, "how many generated programs the readers must agree on")
	csmithCount    = flag.Int("csmith", 1, "how many of Csmith's programs the readers must agree on")
	csmithInclude  = flag.String("csmith-include", "/usr/include/csmith", "the folder of csmith.h")
)

var builtIn = tenet.Options{FrontEnd: "builtin"}

func TestReadersAgreeOnExamples(t *testing.T) {
	paths := slices.Concat(glob(t, "../../../examples/threads/*.c"), glob(t, "../c/testdata/check/*.c"))
	paths = append(paths, "../../../examples/threads/lost_update.cpp")
	if *withCPlusPlus {
		paths = slices.Concat(paths, glob(t, "../../../examples/locks/*.cpp"), glob(t, "../c/testdata/check/*.cpp"))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			explicit := tenet.CheckOptions{Engine: "explicit"}
			own := check(t, load(t, path, read(t, path), builtIn), explicit)
			other := check(t, load(t, path, read(t, path), throughClang), explicit)
			if own.Verdict != other.Verdict {
				t.Errorf("built in: %s %s\nClang: %s %s %+v", outcome(own), own.Reason, outcome(other), other.Reason, other.Violation)
			}
		})
	}
}

// generator writes threads whose statements each have one effect at most, so that the order of evaluation cannot matter.
type generator struct{ *rand.Rand }

func (g generator) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) expression(depth int) string {
	if depth == 0 {
		return g.oneOf("a", "b", "c", "s.narrow", "s.wide[a & 1]", "s.bits", "1", "3", "200", "-7", "4000000000u")
	}
	x, y := g.expression(depth-1), g.expression(g.IntN(depth))
	switch g.IntN(5) {
	case 0:
		return "(" + g.oneOf("signed char", "unsigned short", "unsigned", "long", "_Bool") + ")" + x
	case 1:
		return "((unsigned long)" + x + g.oneOf(" << ", " >> ") + "(" + y + " & 15))"
	case 2:
		return "((unsigned)" + x + g.oneOf(" * ", " / ", " % ") + "(unsigned)(" + y + " | 1))"
	}
	return "(" + x + g.oneOf(" + 0ul + ", " - 0ul - ", " & ", " | ", " ^ ", " < ", " == ", " >= ", " && ") + y + ")"
}

func (g generator) statement() string {
	shared := g.oneOf("&x", "&y")
	switch g.IntN(7) {
	case 0:
		return "a = atomic_load_explicit(" + shared + ", memory_order_" + g.oneOf("relaxed", "acquire", "seq_cst") + ");"
	case 1:
		return "atomic_store_explicit(" + shared + ", " + g.expression(1) + ", memory_order_" + g.oneOf("relaxed", "release", "seq_cst") + ");"
	case 2:
		return "b = atomic_" + g.oneOf("fetch_add", "fetch_xor", "exchange") + "(" + shared + ", " + g.expression(1) + ");"
	case 3:
		return "c = atomic_compare_exchange_" + g.oneOf("weak", "strong") + "(" + shared + ", &a, 5);"
	case 4:
		return "if (" + g.expression(1) + ") " + g.statement()
	}
	return g.oneOf("a", "b", "c", "s.narrow", "s.wide[1]", "s.bits") + " = " + g.expression(3) + ";"
}

func (g generator) program() string {
	var text strings.Builder
	text.WriteString("#include <pthread.h>\n#include <stdatomic.h>\n#include <stdio.h>\natomic_int x, y;\nunsigned long seen[2];\n")
	for thread := range 2 {
		fmt.Fprintf(&text, "void *run%d(void *unused) {\n  int a = 0; unsigned char b = 9; long c = -2;\n", thread)
		text.WriteString("  struct { short narrow; int bits : 5; long wide[2]; } s = {1, 2, {3, 4}};\n")
		for range 7 {
			text.WriteString("  " + g.statement() + "\n")
		}
		fmt.Fprintf(&text, "  seen[%d] = a + 3ul * b + 5ul * c + 7ul * s.narrow + 11ul * s.bits + 13ul * s.wide[1];\n  return 0;\n}\n", thread)
	}
	return text.String() + `int main(void) {
  pthread_t t;
  pthread_create(&t, 0, run0, 0);
  run1(0);
  pthread_join(t, 0);
  int last = x;
  printf("%lu %lu %d\n", seen[0], seen[1], last);
}`
}

func outcomes(t *testing.T, text string, options tenet.Options) (all []string) {
	t.Helper()
	r, err := load(t, "generated.c", text, options).Search(t.Context(), tenet.CheckOptions{})
	if err != nil || !r.Complete {
		t.Fatalf("the search fails: %v %+v\n%s", err, r, text)
	}
	for _, o := range r.Outcomes {
		all = append(all, o.Stdout)
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

func TestReadersAgreeOnGeneratedPrograms(t *testing.T) {
	for seed := range uint64(*generatedCount) {
		text := generator{rand.New(rand.NewPCG(seed, 0))}.program()
		if own, other := outcomes(t, text, builtIn), outcomes(t, text, throughClang); !slices.Equal(own, other) {
			t.Errorf("seed %d\nbuilt in: %q\nClang: %q\n%s", seed, own, other, text)
		}
	}
}

// csmith returns a generated program and what gcc's binary prints, or false if that does not end soon.
func csmith(t *testing.T, seed int) (text, printed string, ok bool) {
	dir := t.TempDir()
	for _, words := range [][]string{
		{"csmith", "--seed", strconv.Itoa(seed), "--no-packed-struct", "--no-argc", "--max-funcs", "4", "--output", "random.c"},
		{"gcc", "-w", "-I", *csmithInclude, "random.c", "-o", "random"},
	} {
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir = dir
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("this test needs gcc and csmith: %s: %v\n%s", words[0], err, out)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	out, err := exec.CommandContext(ctx, filepath.Join(dir, "random")).Output()
	return read(t, filepath.Join(dir, "random.c")), string(out), err == nil
}

func TestReadersAgreeOnCsmith(t *testing.T) {
	for seed, compared := 100, 0; compared < *csmithCount; seed++ {
		text, want, ok := csmith(t, seed)
		if !ok {
			continue
		}
		compared++
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			for _, options := range []tenet.Options{builtIn, throughClang} {
				options.Includes = []string{*csmithInclude}
				if got := output(t, load(t, "random.c", text, options)); got != want {
					t.Errorf("%s: got %q, want %q", options.FrontEnd, got, want)
				}
			}
		})
	}
}
