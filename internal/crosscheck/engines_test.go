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

// enginesAgree has every engine check p. One may give up, but none may contradict the reference machine or another.
func enginesAgree(t *testing.T, p *tenet.Program, decided map[string]int, properties ...string) {
	var want tenet.Verdict
	if outcomes, known := truth(t, p, properties); known {
		_, faults := summarise(outcomes)
		want = map[bool]tenet.Verdict{true: tenet.Verified, false: tenet.Violated}[len(faults) == 0]
		decided["reference"]++
	}
	for engine := range strings.SplitSeq(*engines, ",") {
		got, err := p.Check(t.Context(), tenet.CheckOptions{Engine: engine, Properties: properties, Limits: tenet.Limits{Timeout: time.Second}})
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
			decided[engine]++
			decided[string(want)]++
		}
	}
}

func TestEnginesAgree(t *testing.T) {
	for _, c := range []struct {
		name     string
		sample   int
		generate func(*writer)
		asked    [][]string
	}{
		{"inputs.c", 5, withInputs, [][]string{{"assert"}, {"overflow", "memory"}}},
		{"threads.cpp", 2, threaded, [][]string{{"assert", "div-zero"}, {"race", "deadlock"}}},
		{"posix.c", 3, posix, [][]string{{"assert"}, {"race", "memory", "misuse"}, {"deadlock"}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			decided := map[string]int{}
			eachProgram(t, c.sample, c.generate, func(t *testing.T, text string) {
				p := load(t, c.name, text)
				for _, properties := range c.asked {
					enginesAgree(t, p, decided, properties...)
				}
			})
			if t.Log(decided); decided["verified"]+decided["violated"] <= c.sample*len(c.asked) {
				t.Errorf("too little was decided to compare: %v", decided)
			}
		})
	}
}
