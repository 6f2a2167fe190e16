package explore

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
)

// sieveBytes is the memory of a search, unless that is more than half of the limit.
var sieveBytes int64 = 256 << 20

// maxDive is how many steps deep it goes.
const maxDive = 1 << 16

// sieve remembers states as two bits each, so it may take a new state for an old one.
type sieve struct {
	Block
	salt uint64
}

// add reports whether a state is new.
func (s *sieve) add(state State) bool {
	hash := mix(hashOf(state) ^ s.salt)
	word, both := &s.Words[hash>>12%uint64(len(s.Words))], uint64(1)<<(hash&63)|1<<(hash>>6&63)
	return atomic.LoadUint64(word)&both != both && atomic.OrUint64(word, both)&both != both
}

// dive is a depth-first search in a random order, by workers that share a sieve.
type dive struct {
	*attempt
	sieve       sieve
	states      atomic.Int64
	transitions atomic.Int64
	stopped     atomic.Bool
	path        []State // to what was found
}

// sample searches as many states as a sieve lets through.
func (a *attempt) sample(options Options) engine.Answer {
	size := sieveBytes
	if most := a.Budget.MaxMemory(); most > 0 {
		size = max(min(size, most/2), 8)
	}
	table, ok := Allocate(int(size/8), a.Budget)
	if !ok {
		return engine.Unknown(limit.ErrMemory.Error())
	}
	defer table.Release(a.Budget)
	if options.Inconclusive != nil {
		options.Inconclusive("a bitstate search may skip states")
	}
	d := &dive{attempt: a, sieve: sieve{table, mix(uint64(options.Job))}}
	d.sieve.add(a.space.initial)
	d.states.Store(1)
	var workers sync.WaitGroup
	for i := range max(a.Workers, 1) {
		w := a.space.newWalker()
		workers.Go(func() { d.run(w, i, rand.New(rand.NewPCG(uint64(options.Job), uint64(i)))) })
	}
	workers.Wait()
	stats := result.Stats{States: d.states.Load(), Transitions: d.transitions.Load()}
	if d.path != nil && !a.space.stale.Load() {
		w := a.space.lead
		return engine.Answer{
			Verdict: result.Violated,
			Script:  w.script(w.shorten(d.path), a.found.finding),
			Stats:   stats,
		}
	}
	reason := fmt.Sprintf("no fault in %d states, but a bitstate search may skip some; "+
		"other jobs of --swarm search in other orders", stats.States)
	if a.Budget.Spent() {
		reason = fmt.Sprintf("%v: %s", a.Budget.Err(), reason)
	}
	return engine.Answer{Verdict: result.Unknown, Reason: reason, Stats: stats}
}

func (d *dive) run(w *walker, id int, random *rand.Rand) {
	type pending struct {
		state State
		depth int
	}
	var path, successors []State
	stack, reported := []pending{{state: d.space.initial}}, time.Now()
	report := func(f finding) { d.report(f, path) }
	for visits := 0; len(stack) > 0 && !d.stopped.Load() && !d.space.stale.Load() && !d.Budget.Spent(); visits++ {
		top := stack[len(stack)-1]
		stack, path = stack[:len(stack)-1], append(path[:top.depth], top.state)
		if successors = w.expand(top.state, successors[:0], report); top.depth == maxDive {
			continue
		}
		random.Shuffle(len(successors), func(i, j int) { successors[i], successors[j] = successors[j], successors[i] })
		before := len(stack)
		for _, next := range successors {
			if d.sieve.add(next) {
				stack = append(stack, pending{next, top.depth + 1})
			}
		}
		d.states.Add(int64(len(stack) - before))
		d.transitions.Add(int64(len(successors)))
		if id == 0 && visits%pageSize == 0 && time.Since(reported) >= reportEvery {
			reported = time.Now()
			d.Budget.Report(limit.Progress{
				Engine: "bitstate", States: d.states.Load(), Transitions: d.transitions.Load(), Depth: top.depth,
			})
		}
	}
}

func (d *dive) report(f finding, path []State) {
	if !d.judge(nil, f, len(path)-1) {
		return
	}
	d.stopped.Store(true)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.path == nil && d.found != nil && d.found.finding == f {
		d.path = append(d.path, path...)
	}
}

// shorten takes every short cut from a state of a path to a later one.
func (w *walker) shorten(path []State) []State {
	index := make(map[State]int, len(path))
	for i, state := range path {
		index[state] = i
	}
	short := []State{path[0]}
	for at := 0; at < len(path)-1; {
		furthest := at + 1
		for _, next := range w.expand(path[at], nil, ignore) {
			furthest = max(furthest, index[next])
		}
		at, short = furthest, append(short, path[furthest])
	}
	return short
}
