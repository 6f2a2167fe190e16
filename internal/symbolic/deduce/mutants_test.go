package deduce_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

var allMutants = flag.Bool("mutants", false, "try every mutant of the annotated examples, not one in twelve")

// changes each replace an operator or a bound, in the code or in a clause.
var changes = [][2]string{
	{" < ", " <= "}, {" <= ", " < "}, {" > ", " >= "}, {" >= ", " > "}, {" == ", " != "},
	{" + ", " - "}, {" - ", " + "},
	{"n-1", "n-2"}, {" 0;", " 1;"}, {"++", "--"}, {`\valid(`, `\valid_read(`},
}

// needed is a whole clause that the others rest on, so that a proof must miss it.
var needed = regexp.MustCompile(`(?m)(requires|loop invariant) .*;$`)

type mutant struct{ name, text string }

// mutantsOf changes the first match on each line, in each way. It leaves the comment on the first line alone.
func mutantsOf(file, text string) (all []mutant) {
	lines := strings.SplitAfter(text, "\n")
	for i := 1; i < len(lines); i++ {
		add := func(how, changed string) {
			if changed != lines[i] {
				whole := strings.Join(lines[:i], "") + changed + strings.Join(lines[i+1:], "")
				all = append(all, mutant{fmt.Sprintf("%s:%d %s", file, i+1, how), whole})
			}
		}
		for _, change := range changes {
			how := strings.TrimSpace(change[0]) + " to " + strings.TrimSpace(change[1])
			add(how, strings.Replace(lines[i], change[0], change[1], 1))
		}
		add("dropped", needed.ReplaceAllString(lines[i], `$1 \true;`))
	}
	return all
}

// A mutant may be verified only if testdata/survivors.txt says why it is still right.
func TestMutants(t *testing.T) {
	account, err := os.ReadFile("testdata/survivors.txt")
	paths, _ := filepath.Glob("../../../examples/proofs/*.c")
	if err != nil || len(paths) < 10 {
		t.Fatalf("%d examples, %v", len(paths), err)
	}
	const sample = 12
	counts, seen := map[tenet.Verdict]int{}, 0
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, _ := os.ReadFile(path)
			if r, err := prove(t, path, string(text), tenet.CheckOptions{}); err != nil || r.Verdict != tenet.Verified {
				t.Fatalf("it is not verified: %+v, %v", r, err)
			}
			for _, m := range mutantsOf(filepath.Base(path), string(text)) {
				if seen++; !*allMutants && seen%sample != 0 {
					continue
				}
				verdict := verdictOf(t, m)
				excused := strings.Contains(string(account), "\n"+m.name+": ")
				if counts[verdict]++; verdict == tenet.Verified && !excused {
					t.Errorf("%s is verified", m.name)
				} else if verdict == tenet.Unknown {
					t.Log("undecided:", m.name)
				}
			}
		})
	}
	t.Log(counts)
}

// verdictOf is "refused" for a mutant that is no program. A time limit can only keep one from being verified.
func verdictOf(t *testing.T, m mutant) tenet.Verdict {
	var options tenet.CheckOptions
	if options.Timeout = 3 * time.Second; *allMutants {
		options.Timeout = 15 * time.Second
	}
	r, err := prove(t, "mutant.c", m.text, options)
	if err != nil {
		return "refused"
	}
	return r.Verdict
}
