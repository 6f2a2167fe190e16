package c

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

var mutants = flag.Int("mutants", 300, "how many damaged programs to load")

// A program with a word dropped, doubled or replaced gets an error with a position, or else is well formed.
func TestDamagedProgramsAreRefusedCleanly(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*/*.c*")
	word := regexp.MustCompile(`#.*\n|//.*\n|"[^"\n]*"|\w+|::|[^\s\w(){}\[\]]`)
	for seed := range uint64(*mutants) {
		random := rand.New(rand.NewPCG(seed, 1))
		path := paths[random.IntN(len(paths))]
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		spans := word.FindAllIndex(data, -1)
		at, other := spans[random.IntN(len(spans))], spans[random.IntN(len(spans))]
		with := [][]byte{nil, data[other[0]:other[1]], slices.Concat(data[at[0]:at[1]], []byte(" "), data[other[0]:other[1]])}[random.IntN(3)]
		text := string(data[:at[0]]) + " " + string(with) + " " + string(data[at[1]:])
		if problem := loadDamaged(text, strings.HasSuffix(path, ".cpp")); problem != nil {
			t.Errorf("%s, with %q for %q at byte %d: %v", path, with, data[at[0]:at[1]], at[0], problem)
		}
	}
}

// loadDamaged returns what is wrong with the front end's answer, or nil.
func loadDamaged(text string, cplusplus bool) (problem any) {
	defer func() {
		if r := recover(); r != nil {
			problem = fmt.Sprintf("%v\n%s", r, debug.Stack())
		}
	}()
	options := pp.Options{Annotations: true}
	if cplusplus {
		options.Dialect = pp.CPlusPlus
	}
	unit, err := loadText(text, options)
	if err == nil {
		err = unit.Program.Validate()
	}
	if _, ok := errors.AsType[*source.Error](err); err != nil && !ok {
		return err
	}
	return nil
}
