package crosscheck

import (
	"flag"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/portfolio"
)

var engines = flag.String("engines", strings.Join(portfolio.Engines, ","), "the engines to compare")

// tally counts the questions that each engine has decided, and says how many each must.
type tally struct {
	decided map[string]int
	floors  map[string]int
}

// patience is longer for an engine that is still below its floor, so that a busy machine does not fail the test.
func (c tally) patience(engine string) time.Duration {
	if c.decided[engine] < c.floors[engine] {
		return 10 * time.Second
	}
	return time.Second
}

// enginesAgree has every engine check p. One may give up, but none may contradict the reference machine or another.
func enginesAgree(t *testing.T, p *tenet.Program, count tally, properties ...string) {
	var want tenet.Verdict
	if outcomes, known := truth(t, p, properties); known {
		_, faults := summarise(outcomes)
		want = map[bool]tenet.Verdict{true: tenet.Verified, false: tenet.Violated}[len(faults) == 0]
		count.decided["reference"]++
	}
	for engine := range strings.SplitSeq(*engines, ",") {
		limits := tenet.Limits{Timeout: count.patience(engine)}
		got, err := p.Check(t.Context(), tenet.CheckOptions{Engine: engine, Properties: properties, Limits: limits})
		switch {
		case err != nil:
			t.Fatal(engine, err)
		case strings.Contains(got.Reason, "did not confirm") && !strings.Contains(got.Reason, "time limit"), strings.Contains(got.Reason, "internal error"):
			t.Errorf("%s, of %v: %s", engine, properties, got.Reason)
		case got.Verdict == tenet.Unknown:
			t.Log(engine, properties, got.Reason)
		case want != "" && got.Verdict != want:
			t.Errorf("%s says %s of %v, but the truth is %s", engine, got.Verdict, properties, want)
		default:
			want = got.Verdict
			count.decided[engine]++
			count.decided[string(want)]++
		}
	}
}

func TestEnginesAgree(t *testing.T) {
	for _, c := range []struct {
		name     string
		sample   int
		generate func(*writer)
		asked    [][]string
		floors   map[string]int // of the questions about the sample
	}{
		{"inputs.c", 5, withInputs, [][]string{{"assert"}, {"overflow", "memory"}},
			map[string]int{"auto": 8, "explicit": 8, "bmc": 7, "slam": 4, "blast": 4, "horn": 6}},
		{"threads.cpp", 2, threaded, [][]string{{"assert", "div-zero"}, {"race", "deadlock"}},
			map[string]int{"auto": 4, "explicit": 4, "bmc": 2, "slam": 1, "blast": 1, "horn": 1}},
		{"posix.c", 3, posix, [][]string{{"assert"}, {"race", "memory", "misuse"}, {"deadlock"}},
			map[string]int{"auto": 9, "explicit": 9, "bmc": 4, "slam": 2, "blast": 2, "horn": 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			count := tally{map[string]int{}, c.floors}
			eachProgram(t, c.sample, c.generate, func(t *testing.T, text string) {
				p := load(t, c.name, text)
				for _, properties := range c.asked {
					enginesAgree(t, p, count, properties...)
				}
			})
			t.Log(count.decided)
			for engine := range strings.SplitSeq(*engines, ",") {
				if count.decided[engine] < c.floors[engine] {
					t.Errorf("%s decided fewer than %d questions: %v", engine, c.floors[engine], count.decided)
				}
			}
		})
	}
}
