package weak

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
)

// This file looks for other orders for a program's atomic operations. It rests on RC11 being
// monotone: making an order stronger takes executions away, and adds none.

// Orders are those of an operation: its own, and that of a compare which fails.
type Orders [2]core.MemoryOrder

// atMost reports whether o synchronises no more than p.
func (o Orders) atMost(p Orders) bool {
	for i := range o {
		stronger := o[i].Acquires() && !p[i].Acquires() || o[i].Releases() && !p[i].Releases()
		if stronger || o[i] == core.SeqCst && p[i] != core.SeqCst {
			return false
		}
	}
	return true
}

// ladders list the orders that each kind of operation may have, none after a stronger one.
var ladders = map[core.SyncKind][]Orders{
	core.SyncLoad:   {{core.Relaxed}, {core.Acquire}, {core.SeqCst}},
	core.SyncStore:  {{core.Relaxed}, {core.Release}, {core.SeqCst}},
	core.SyncUpdate: {{core.Relaxed}, {core.Acquire}, {core.Release}, {core.AcqRel}, {core.SeqCst}},
	core.SyncFence:  {{core.Relaxed}, {core.Acquire}, {core.Release}, {core.AcqRel}, {core.SeqCst}},
	core.SyncCompare: {
		{core.Relaxed, core.Relaxed}, {core.Acquire, core.Relaxed}, {core.Release, core.Relaxed},
		{core.Acquire, core.Acquire}, {core.AcqRel, core.Relaxed}, {core.AcqRel, core.Acquire},
		{core.SeqCst, core.Relaxed}, {core.SeqCst, core.Acquire}, {core.SeqCst, core.SeqCst},
	},
}

// Site is an operation in the user's source, with the orders that it has there.
type Site struct {
	core.Pos
	Kind    core.SyncKind
	Written Orders
}

func (s Site) strongest() Orders { return ladders[s.Kind][len(ladders[s.Kind])-1] }

// Change gives a site other orders.
type Change struct {
	Site
	To Orders
}

// Advice is some changes with which, together, a program is verified.
type Advice struct {
	Changes  []Change
	Complete bool   // there is no better set
	Reason   string // why not, or why there is no change
	Notes    []string
	Stats    result.Stats
}

// adviser tries orders on one compiled program.
type adviser struct {
	Advice
	program *Program
	task    engine.Task
	sites   []Site
	siteOf  map[*flow.Sync]int
	reached map[*flow.Sync]bool
}

// Advise returns how to strengthen the orders of a violated program, or to weaken those of a verified one.
// editable tells whether the core.Sync at a position serves an operation that the user has written.
func Advise(task engine.Task, violated bool, editable func(core.Pos) bool) (Advice, error) {
	task.Watch = nil
	graphs, err := build(task, false)
	if err != nil {
		return Advice{}, err
	}
	a := &adviser{program: &Program{graphs: graphs}, task: task, reached: map[*flow.Sync]bool{}}
	a.findSites(editable)
	chosen := a.written()
	switch {
	case len(a.sites) == 0:
		a.Complete, a.Reason = true, "the program has no atomic operation whose order is a constant"
	case violated:
		chosen, err = a.strengthen()
	default:
		chosen, err = a.weaken()
	}
	if err != nil {
		a.Reason = err.Error()
	}
	for i, orders := range chosen {
		if orders != a.sites[i].Written {
			a.Changes = append(a.Changes, Change{a.sites[i], orders})
		}
	}
	return a.Advice, nil
}

func (a *adviser) findSites(editable func(core.Pos) bool) {
	all := map[*flow.Sync]Site{}
	for _, f := range a.program.graphs.Funcs {
		for e := range f.Edges() {
			op, ok := e.Op.(*flow.Sync)
			if !ok || op.Order == nil || e.In == nil || !editable(e.Mark.Node.At()) {
				continue
			}
			if written, constant := ordersOf(op); constant {
				all[op] = Site{e.Pos, op.Kind, written}
				a.sites = append(a.sites, all[op])
			} else if note := e.Pos.Where() + ": this order is computed, and is left as it is"; !slices.Contains(a.Notes, note) {
				a.Notes = append(a.Notes, note)
			}
		}
	}
	slices.SortFunc(a.sites, func(s, t Site) int {
		byPosition := cmp.Or(cmp.Compare(s.File, t.File), s.Line-t.Line, s.Column-t.Column)
		return cmp.Or(byPosition, cmp.Compare(s.Kind, t.Kind), slices.Compare(s.Written[:], t.Written[:]))
	})
	a.sites, a.siteOf = slices.Compact(a.sites), map[*flow.Sync]int{}
	for op, site := range all {
		a.siteOf[op] = slices.Index(a.sites, site)
	}
}

func ordersOf(op *flow.Sync) (orders Orders, constant bool) {
	for i, x := range []flow.Expr{op.Order, op.Failure} {
		if known, ok := x.(*flow.Const); ok {
			n, _ := known.Value.Int64()
			orders[i] = orderNumbered(n)
		} else if x != nil {
			return orders, false
		}
	}
	return orders, true
}

func (a *adviser) written() (all []Orders) {
	for _, site := range a.sites {
		all = append(all, site.Written)
	}
	return all
}

// holds reports whether the program is verified with some orders. A time that is not zero limits the check.
func (a *adviser) holds(orders []Orders, within time.Duration) (bool, error) {
	task := a.task
	task.Budget = task.Budget.Part(within)
	defer task.Budget.Stop()
	answer := a.program.Check(task, Options{reorder: func(op *flow.Sync, written Orders) Orders {
		a.reached[op] = true
		if i, known := a.siteOf[op]; known {
			return orders[i]
		}
		return written
	}})
	a.Stats.States, a.Stats.Transitions = a.Stats.States+answer.Stats.States, a.Stats.Transitions+answer.Stats.Transitions
	if answer.Verdict == result.Unknown {
		return false, errors.New(answer.Reason)
	}
	return answer.Verdict == result.Verified, nil
}

// raised returns the orders as written, but with the strongest at some sites.
func (a *adviser) raised(sites []int) []Orders {
	orders := a.written()
	for _, i := range sites {
		orders[i] = a.sites[i].strongest()
	}
	return orders
}

// strengthen finds a smallest set of sites by the method of hitting sets. If raising a set is not enough, it
// grows the set for as long as that is so. Any solution must then have a site outside it. The next set
// to try is a smallest one that meets all such demands, so the first that is enough is a smallest solution.
func (a *adviser) strengthen() ([]Orders, error) {
	var weak []int
	for i, site := range a.sites {
		if site.Written != site.strongest() {
			weak = append(weak, i)
		}
	}
	if enough, err := a.holds(a.raised(weak), 0); err != nil || !enough {
		a.Complete, a.Reason = err == nil, "it goes wrong even if every order is seq_cst, so no order is to blame"
		return nil, err
	}
	var demands [][]int
	for {
		set := smallestHittingSet(demands)
		enough, err := a.holds(a.raised(set), 0)
		if err == nil && enough {
			orders, err := a.lower(
				a.raised(set),
				set,
				0,
				func(i int, to Orders) bool { return a.sites[i].Written.atMost(to) },
			)
			a.Complete = err == nil
			return orders, err
		}
		var demand []int
		for _, i := range weak {
			if err != nil || slices.Contains(set, i) {
				continue
			}
			if enough, err = a.holds(a.raised(append(slices.Clip(set), i)), 0); enough {
				demand = append(demand, i)
			} else {
				set = append(set, i)
			}
		}
		if err != nil {
			return a.raised(weak), fmt.Errorf("these are enough, but the search for fewer has stopped: %w", err)
		}
		demands = append(demands, demand)
	}
}

// smallestHittingSet returns as few numbers as there can be with one from each list.
func smallestHittingSet(lists [][]int) []int {
	var within func(set []int, room int) ([]int, bool)
	within = func(set []int, room int) ([]int, bool) {
		isHit := func(n int) bool { return slices.Contains(set, n) }
		missed := slices.IndexFunc(lists, func(list []int) bool { return !slices.ContainsFunc(list, isHit) })
		if missed < 0 || room == 0 {
			return set, missed < 0
		}
		for _, n := range lists[missed] {
			if larger, ok := within(append(slices.Clip(set), n), room-1); ok {
				return larger, true
			}
		}
		return nil, false
	}
	for size := range len(lists) + 1 {
		if set, ok := within(nil, size); ok {
			return set
		}
	}
	return nil
}

// weaken lowers every site that some run reaches.
func (a *adviser) weaken() ([]Orders, error) {
	const slack, least = 20, 10 * time.Second // weaker orders allow more runs, and one site must not take all the time
	started := a.task.Budget.Elapsed()
	if holds, err := a.holds(a.written(), 0); !holds {
		return nil, cmp.Or(err, errors.New("the search under RC11 does not verify the program"))
	}
	var sites []int
	for op := range a.reached {
		if i, known := a.siteOf[op]; known {
			sites = append(sites, i)
		}
	}
	slices.Sort(sites)
	sites = slices.Compact(sites)
	for i, site := range a.sites {
		if !slices.Contains(sites, i) {
			a.Notes = append(a.Notes, site.Where()+": no run comes to this operation, so it is left as it is")
		}
	}
	within := max(least, slack*(a.task.Budget.Elapsed()-started))
	orders, err := a.lower(a.written(), sites, within, func(int, Orders) bool { return true })
	a.Complete = err == nil
	return orders, err
}

// filter tells whether a site may have some orders.
type filter func(site int, to Orders) bool

// lower gives each of some sites in turn the weakest allowed orders with which the program stays verified.
func (a *adviser) lower(orders []Orders, sites []int, within time.Duration, allowed filter) ([]Orders, error) {
	var undecided error
	for _, i := range sites {
		for _, to := range ladders[a.sites[i].Kind] {
			if !to.atMost(orders[i]) || orders[i].atMost(to) || !allowed(i, to) {
				continue
			}
			trial := slices.Clone(orders)
			trial[i] = to
			holds, err := a.holds(trial, within)
			if err != nil && undecided == nil {
				undecided = fmt.Errorf(
					"%s: it is not known whether this order can be weaker: %w",
					a.sites[i].Where(),
					err,
				)
			}
			if holds {
				orders = trial
				break
			}
		}
	}
	return orders, undecided
}
