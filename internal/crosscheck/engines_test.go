package crosscheck

import (
	"testing"
	"time"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/portfolio"
)

// enginesAgree has every engine check p. One may give up, but none may contradict the reference machine or another.
func enginesAgree(t *testing.T, p *tenet.Program, decided map[string]int, properties ...string) {
	var want tenet.Verdict
	if outcomes, known := truth(t, p, properties); known {
		_, faults := summarise(outcomes)
		want = map[bool]tenet.Verdict{true: tenet.Verified, false: tenet.Violated}[len(faults) == 0]
	}
	for _, engine := range portfolio.Engines {
		got, err := p.Check(t.Context(), tenet.CheckOptions{Engine: engine, Properties: properties, Limits: tenet.Limits{Timeout: time.Second}})
		switch {
		case err != nil:
			t.Fatal(engine, err)
		case got.Verdict == tenet.Unknown:
			t.Log(engine, properties, got.Reason)
		case want != "" && got.Verdict != want:
			t.Errorf("%s says %s of %v, but the truth is %s", engine, got.Verdict, properties, want)
		default:
			want = got.Verdict
			decided[engine]++
		}
	}
}

func TestEnginesAgreeOnInputs(t *testing.T) {
	decided := map[string]int{}
	eachProgram(t, 8, withInputs, func(t *testing.T, text string) {
		p := load(t, "inputs.c", text)
		enginesAgree(t, p, decided, "assert")
		enginesAgree(t, p, decided, "overflow", "memory")
	})
	if t.Log(decided); len(decided) < len(portfolio.Engines) {
		t.Errorf("some engine decided nothing: %v", decided)
	}
}

func TestEnginesAgreeOnThreads(t *testing.T) {
	decided := map[string]int{}
	eachProgram(t, 4, threaded, func(t *testing.T, text string) {
		p := load(t, "threads.cpp", text)
		enginesAgree(t, p, decided, "assert", "div-zero")
		enginesAgree(t, p, decided, "race", "deadlock")
	})
	t.Log(decided)
}
