// Package share cuts the runs of a program into shares that can be checked apart, by any engine.
//
// A share is a copy of the program with a monitor that assumes away the runs of the other shares. The monitor
// looks at a run's first decisions, computes a number from them, and lets the run go on if that number
// leaves this share's remainder. Until then it only watches. So every run, and every beginning of
// one, is a run of at least one share, and no share has a run that the program lacks: the program
// is verified if all its shares are, and a violation in a share is one of the program's.
//
// The decisions are the program's own and not an engine's, so shares agree although each reduces
// its search in its own way. They are the main thread's first arbitrary integer if it takes any, and
// otherwise the places of the first atomic sections of the threads that it starts.
package share

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/clone"
	"github.com/tenet/tenet/internal/contract/script"
)

// Cut is what tells the shares of a program apart.
type Cut string

// The cuts.
const (
	None       Cut = ""
	ByInput    Cut = "input"
	BySchedule Cut = "schedule"
)

// CutOf returns how a program divides. With inputGiven, what it reads is not arbitrary.
func CutOf(p *core.Program, inputGiven bool) Cut {
	var inputs, threads bool
	called, work := map[*core.Func]bool{nil: true}, []*core.Func{p.Init, p.Main}
	for i := 0; i < len(work); i++ {
		if called[work[i]] {
			continue
		}
		called[work[i]] = true
		core.Walk(work[i].Body, func(n core.Node) bool {
			if call, ok := n.(*core.Call); ok {
				work = append(work, call.Func)
			}
			_, spawns := n.(*core.Spawn)
			inputs, threads = inputs || drawsInteger(n, inputGiven), threads || spawns
			return true
		})
	}
	switch {
	case inputs:
		return ByInput
	case threads:
		return BySchedule
	}
	return None
}

func drawsInteger(n core.Node, inputGiven bool) bool {
	switch n := n.(type) {
	case *core.Arbitrary:
		return n.Type.IsIntegral() && !n.Seat
	case *core.Input:
		return n.Type.IsIntegral() && n.Mode == core.InputNumber && !inputGiven
	}
	return false
}

// Share is a program that has only some of the runs of another.
type Share struct {
	clone.Copy
	monitor *monitor
}

// Options say how a program is checked.
type Options struct {
	InputGiven bool
	Weak       bool // under a weak memory model
}

// Of returns share number index, from 1 to count.
func Of(p *core.Program, options Options, index, count int) Share {
	m := newMonitor(p.Main.Pos, index-1, count)
	var copied clone.Copy
	var start core.Cmd
	if CutOf(p, options.InputGiven) == ByInput {
		copied, start = m.cutByInput(p, options.InputGiven), m.arm()
	} else {
		copied, start = m.cutBySchedule(p, options.Weak), m.excuse() // the main thread starts alike in every run
	}
	first := cmp.Or(copied.Init, copied.Main)
	first.Body = m.seq(start, first.Body)
	copied.Globals = append(copied.Globals, m.globals()...)
	return Share{copied, m}
}

// cutByInput gives up at a section that may block, since an input there may be taken back.
func (m *monitor) cutByInput(p *core.Program, inputGiven bool) clone.Copy {
	return clone.Program(p, func(_, n core.Node) core.Node {
		switch n := n.(type) {
		case *core.AtomicMark:
			return m.seq(m.excuse(), n)
		case *core.Atomic:
			if mayBlock(n) {
				n.Body = m.seq(m.excuse(), n.Body)
			}
		case core.Expr:
			if drawsInteger(n, inputGiven) {
				return m.afterInput(n)
			}
		}
		return n
	})
}

func mayBlock(section *core.Atomic) (may bool) {
	core.Walk(section, func(n core.Node) bool {
		switch n.(type) {
		case *core.Await, *core.Call:
			may = true
		}
		return !may
	})
	return may
}

// cutBySchedule puts the monitor in each section. Under weak memory a section may hold nothing but its
// operation, so the monitor follows in one of its own, which tells less about the order and divides worse.
func (m *monitor) cutBySchedule(p *core.Program, weak bool) clone.Copy {
	// Each section is about one bit of a decision, and a few more even out the shares.
	depth := bits.Len(uint(m.shares)) + 3
	copied := clone.Program(p, func(_, n core.Node) core.Node {
		if section, ok := n.(*core.Atomic); ok && weak {
			own := &core.Atomic{Pos: section.Pos, Body: m.atSection(depth)}
			return m.seq(section, m.when(m.is(m.counts, counting), own))
		} else if ok {
			section.Body = m.seq(m.atSection(depth), section.Body)
		}
		return n
	})
	for i, f := range copied.Funcs {
		if !f.Library {
			f.Body = m.seq(m.atEntry(i), f.Body)
		}
	}
	return copied
}

// Script returns a run of the share as the same run of the whole program.
func (s Share) Script(run *script.Script) *script.Script {
	whole := *run
	whole.Events = slices.DeleteFunc(
		slices.Clone(run.Events),
		func(e script.Event) bool { return s.isMonitors(e.Node) },
	)
	for i := range whole.Events {
		whole.Events[i].Node = s.original(whole.Events[i].Node)
	}
	for i := range whole.Last {
		whole.Last[i].Node = s.original(whole.Last[i].Node)
	}
	return &whole
}

func (s Share) isMonitors(n core.Node) bool {
	if v, ok := n.(*core.Var); ok {
		return s.monitor.locals[v]
	}
	return n != nil && s.Original[n] == nil
}

func (s Share) original(n core.Node) core.Node {
	if original := s.Original[n]; original != nil {
		return original
	}
	return n // a variable, which is shared, or no node
}
