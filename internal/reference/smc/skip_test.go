package smc_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/reference/smc"
)

func TestSkippedRoundsAreChecked(t *testing.T) {
	for _, c := range []struct {
		name, loop  string
		rounds, end int64
		accepted    bool
	}{
		{"as it is", "while (x < 3000000) x += 3;", 1000000, 3000000, true},
		{"another end", "while (x < 3000000) x += 3;", 1000000, 3000001, false},
		{"past the loop's end", "while (x < 3000000) x += 3;", 1000001, 3000003, false},
		{"a step that changes", "while (x < 3000000) x += x < 10 ? 3 : 1;", 1000000, 3000000, false},
		{"past the type's end", "while (x != 1) x += 3;", 2000000000, 6000000000, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := "int main(void) { unsigned x = 0; " + c.loop + " assert(0); }"
			program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			var round, skip script.Event
			core.Walk(program.Core().Main.Body, func(n core.Node) bool {
				switch n := n.(type) {
				case *core.Loop:
					round.Mark = script.Mark{Action: script.Round, Node: n}
				case *core.Update:
					skip = script.Event{Mark: script.Mark{Action: script.Skip, Node: core.RootOf(n.Place)}, Value: core.Int(c.end)}
				}
				return true
			})
			leap := script.Event{Mark: round.Mark, Value: core.Int(c.rounds)}
			s := &script.Script{Events: []script.Event{leap, skip, round, round}, Ending: script.Exits}
			replayed, err := smc.Replay(smc.Config{Program: program.Core(), Faults: core.DefaultFaults()}, s)
			if accepted := err == nil && replayed.Violation != nil; accepted != c.accepted {
				t.Errorf("accepted: %v (%v)", accepted, err)
			}
		})
	}
}
