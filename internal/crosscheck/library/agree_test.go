package library_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

var (
	programs = flag.Int("programs", 0, "how many programs to generate from all the themes, instead of the sample")
	seed     = flag.Uint64("seed", 1, "of the generated programs")
	only     = flag.String("themes", "", "a pattern for the themes of a campaign")
)

const (
	// The sample keeps to a few themes, since most of its time goes to compiling them.
	sampleThemes   = `^(libc_c_a|sequences_cpp_v|strings_cpp_a)$`
	samplePrograms = 90

	batchSize = 256 // of the programs in one search
)

func TestAgreesWithNativeRuns(t *testing.T) {
	count, pattern := *programs, *only
	if count == 0 {
		count, pattern = samplePrograms, sampleThemes
	}
	wanted := regexp.MustCompile(pattern)
	themes := slices.DeleteFunc(readThemes(t), func(th *theme) bool { return !wanted.MatchString(th.name) })
	drivers := map[bool]string{false: buildDriver(t, themes, false), true: buildDriver(t, themes, true)}
	for place, th := range themes {
		t.Run(th.name, func(t *testing.T) {
			t.Parallel()
			var all []program
			for i := place; i < count; i += len(themes) {
				all = append(all, th.generate(rand.New(rand.NewPCG(*seed, uint64(i)))))
			}
			tally := map[agreement]int{}
			for batch := range slices.Chunk(all, batchSize) {
				compareBatch(t, drivers[th.cplusplus], batch, tally)
			}
			t.Log(tally)
			if tally[bothFail] == 0 || tally[sameOutput] == 0 {
				t.Error("the programs are too much of one kind to tell")
			}
		})
	}
}

type agreement string

const (
	bothFail   agreement = "both fail"
	sameOutput agreement = "same output"
	stricter   agreement = "a fault that the sanitizers miss"
	disagree   agreement = "disagree"
)

func compareBatch(t *testing.T, driver string, batch []program, tally map[agreement]int) {
	for i, outcomes := range searchAll(t, batch) {
		p := batch[i]
		stdout, complaint := runNatively(t, driver, p)
		how := compare(p.theme, outcomes, stdout, complaint != "")
		if tally[how]++; how == disagree {
			t.Errorf("natively it prints %q %s\n%s%s", stdout, complaint, describe(outcomes), p.text)
		}
		// One of each theme also goes through check, as a program of its own.
		if how == bothFail && tally[how] == 1 {
			expect(t, p.theme.file(), p.text, "memory misuse uninit overflow")
		}
	}
}

// searchAll returns all the outcomes of each program.
func searchAll(t *testing.T, batch []program) [][]tenet.Outcome {
	th := batch[0].theme
	loaded, err := tenet.LoadFrom(th.file(), strings.NewReader(th.anyOf(batch)), tenet.Options{FrontEnd: "builtin"})
	if err != nil {
		t.Fatal(err)
	}
	found, err := loaded.Search(t.Context(), tenet.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if !found.Complete {
		t.Errorf("the search is not complete: %s", found.Reason)
	}
	outcomes := make([][]tenet.Outcome, len(batch))
	for _, outcome := range found.Outcomes {
		first, rest, _ := strings.Cut(outcome.Stdout, "\n")
		place, err := strconv.Atoi(first)
		if err != nil {
			t.Fatal(err)
		}
		outcome.Stdout = rest
		outcomes[place] = append(outcomes[place], outcome)
	}
	return outcomes
}

func compare(th *theme, outcomes []tenet.Outcome, stdout string, failsNatively bool) agreement {
	for _, outcome := range outcomes {
		switch fault := outcome.Violation; {
		case failsNatively && fault != nil:
			return bothFail
		case failsNatively:
		case fault == nil && outcome.Stdout == stdout:
			return sameOutput
		case fault != nil && th.misses(fault.Message) && strings.HasPrefix(stdout, outcome.Stdout):
			return stricter
		}
	}
	return disagree
}

func describe(outcomes []tenet.Outcome) string {
	var text strings.Builder
	for _, outcome := range outcomes {
		fmt.Fprintf(&text, "but here %q", outcome.Stdout)
		if outcome.Violation != nil {
			text.WriteString(", and then: " + outcome.Violation.Message)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func (th *theme) misses(message string) bool {
	return slices.ContainsFunc(th.unseen, func(part string) bool { return strings.Contains(message, part) })
}

func (th *theme) file() string {
	if th.cplusplus {
		return "generated.cpp"
	}
	return "generated.c"
}
