package crosscheck

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/reference/smc"
)

func load(t *testing.T, name, text string) *tenet.Program {
	t.Helper()
	p, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Core().Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func faultsOf(properties []string) core.Faults {
	faults := core.Faults{}
	for _, name := range properties {
		faults[core.Fault(name)] = true
	}
	return faults
}

// truth returns every outcome, by exhaustive runs of the reference machine, and false if they are too many.
func truth(t *testing.T, p *tenet.Program, properties []string) ([]tenet.Outcome, bool) {
	t.Helper()
	graphs, err := flow.Build(p.Core(), flow.Options{Faults: faultsOf(properties), GlobalVars: true})
	if err == nil {
		err = graphs.Verify()
	}
	if err != nil {
		t.Fatal(err)
	}
	most := 2500
	if !graphs.Threaded {
		most *= 20 // its configurations are cheaper, and one input makes 256 of them
	}
	outcomes, err := smc.Search(smc.Config{Program: p.Core(), Faults: faultsOf(properties)}, most)
	if errors.Is(err, smc.ErrTooMany) {
		t.Log("too large for the reference machine")
		return nil, false
	} else if err != nil {
		t.Fatal(err)
	}
	return outcomes, true
}

// summarise gives the distinct clean ends, and the kinds of fault.
func summarise(outcomes []tenet.Outcome) (ends, faults []string) {
	distinct, kinds := map[string]bool{}, map[string]bool{}
	for _, o := range outcomes {
		if o.Violation != nil {
			kinds[o.Violation.Kind] = true
			continue
		}
		delete(o.Globals, "box") // a heap object's number depends on the run
		distinct[fmt.Sprintf("%q %d %v", o.Stdout, o.Exit, o.Globals)] = true
	}
	return slices.Sorted(maps.Keys(distinct)), slices.Sorted(maps.Keys(kinds))
}

var (
	withoutRaces = []string{"assert", "deadlock", "memory", "div-zero", "overflow", "uninit", "unsequenced", "misuse"}
	ways         = []tenet.CheckOptions{{Workers: 1}, {Workers: 4}, {Workers: 2, NoReduce: true}}
)

func sameOutcomes(t *testing.T, p *tenet.Program) {
	want, known := truth(t, p, withoutRaces)
	for _, options := range ways {
		options.Properties = withoutRaces
		found, err := p.Search(t.Context(), options)
		if err != nil || !found.Complete {
			t.Fatal(err, found.Reason)
		}
		if !known {
			want, known = found.Outcomes, true
		}
		wantEnds, wantFaults := summarise(want)
		if ends, faults := summarise(found.Outcomes); !slices.Equal(ends, wantEnds) || !slices.Equal(faults, wantFaults) {
			t.Fatalf("%+v:\n got %v %v\nwant %v %v", options, ends, faults, wantEnds, wantFaults)
		}
	}
}

func sameVerdicts(t *testing.T, p *tenet.Program, properties ...string) {
	outcomes, known := truth(t, p, properties)
	_, faults := summarise(outcomes)
	want := map[bool]tenet.Verdict{true: tenet.Verified, false: tenet.Violated}[len(faults) == 0]
	for _, options := range ways {
		options.Properties, options.Engine = properties, "explicit"
		got, err := p.Check(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		if !known {
			want, known = got.Verdict, true
		}
		if got.Verdict != want || want == tenet.Unknown {
			t.Fatalf("%+v: got %s %s %+v, want %s %v", options, got.Verdict, got.Reason, got.Violation, want, faults)
		}
	}
}

func TestThreadsAgreeWithTheReference(t *testing.T) {
	eachProgram(t, 12, threaded, func(t *testing.T, text string) {
		p := load(t, "threads.cpp", text)
		sameOutcomes(t, p)
		sameVerdicts(t, p, append([]string{"race"}, withoutRaces...)...)
		sameVerdicts(t, p, "assert")
	})
}

func TestEvaluationOrdersAgreeWithTheReference(t *testing.T) {
	eachProgram(t, 100, unordered, func(t *testing.T, text string) {
		sameOutcomes(t, load(t, "order.c", text))
		sameOutcomes(t, load(t, "order.cpp", text))
	})
}
