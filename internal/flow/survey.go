package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// survey is what lowering must know of the whole core program beforehand.
type survey struct {
	exposed  map[*core.Var]bool // its address is taken
	changes  map[*core.Var]bool // something other than Init writes it
	observed map[*core.Var]bool // a probe reads it
	targets  []*core.Func       // functions whose address is taken
	threaded bool
}

func surveyProgram(p *core.Program, probes []*core.Func) survey {
	s := survey{exposed: map[*core.Var]bool{}, changes: map[*core.Var]bool{}, observed: map[*core.Var]bool{}}
	targeted, spawnsEarly := map[*core.Func]bool{}, false
	for _, f := range slices.Concat(p.Funcs, probes) {
		written := func(v *core.Var) { s.changes[v] = s.changes[v] || f != p.Init }
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.AddrOf:
				s.exposed[core.RootOf(n.Place)] = true
			case *core.Assign:
				written(core.RootOf(n.Place))
			case *core.Update:
				written(core.RootOf(n.Place))
			case *core.Declare:
				written(n.Var)
			case *core.Spawn:
				s.threaded = true
				spawnsEarly = spawnsEarly || f == p.Init
			case *core.Call:
				spawnsEarly = spawnsEarly || f == p.Init
			case *core.FuncAddr:
				if !targeted[n.Func] {
					targeted[n.Func], s.targets = true, append(s.targets, n.Func)
				}
			}
			return true
		})
	}
	for v := range s.changes { // a thread may see Init at work
		s.changes[v] = s.changes[v] || spawnsEarly
	}
	for _, f := range probes {
		core.Walk(f.Body, func(n core.Node) bool {
			if idn, ok := n.(*core.Idn); ok {
				s.observed[idn.Var] = true
			}
			return true
		})
	}
	return s
}

// callees returns the functions that a call may enter.
func (s *survey) callees(call *core.Call) []*core.Func {
	if call.Func != nil {
		return []*core.Func{call.Func}
	}
	var fit []*core.Func
	for _, f := range s.targets {
		if len(f.Params) <= len(call.Args) && slices.EqualFunc(f.Params, call.Args[:len(f.Params)],
			func(p *core.Var, arg core.Expr) bool { return p.Type == core.TypeOf(arg) }) {
			fit = append(fit, f)
		}
	}
	return fit
}

// mayGiveNothing reports whether f has a result but can end without one. It errs toward yes.
func mayGiveNothing(f *core.Func) bool {
	bare := false
	core.Walk(f.Body, func(n core.Node) bool {
		if r, ok := n.(*core.Return); ok && r.Value == nil {
			bare = true
		}
		return !bare
	})
	return f.Result != core.Void && (bare || !endsInReturn(f.Body))
}

func endsInReturn(c core.Cmd) bool {
	switch c := c.(type) {
	case *core.Return:
		return true
	case *core.Seq:
		return len(c.Cmds) > 0 && endsInReturn(c.Cmds[len(c.Cmds)-1])
	case *core.Block:
		return endsInReturn(c.Body)
	case *core.Atomic:
		return endsInReturn(c.Body)
	case *core.If:
		return endsInReturn(c.Then) && endsInReturn(c.Else)
	}
	return false
}

// StartsThreadsInLoop reports whether some loop has a Spawn, or calls by name a function that comes to one.
func StartsThreadsInLoop(p *core.Program) (found bool) {
	starters := map[*core.Func]bool{}
	starts := func(root core.Node) (yes bool) {
		core.Walk(root, func(n core.Node) bool {
			call, calls := n.(*core.Call)
			_, spawns := n.(*core.Spawn)
			yes = yes || spawns || calls && starters[call.Func]
			return !yes
		})
		return yes
	}
	for before := -1; len(starters) > before; {
		before = len(starters)
		for _, f := range p.Funcs {
			if !starters[f] && starts(f.Body) {
				starters[f] = true
			}
		}
	}
	for f := range starters {
		core.Walk(f.Body, func(n core.Node) bool {
			_, loops := n.(*core.Loop)
			found = found || loops && starts(n)
			return !loops
		})
	}
	return found
}
