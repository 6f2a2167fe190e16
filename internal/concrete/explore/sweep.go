package explore

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
)

const (
	batchSize = 256 // hashes that a worker gathers for one shard
	pageSize  = 512 // states of a level that a worker takes at a time
	// A level of fewer pages is left to one worker.
	parallelPages = 4
	// fewInLevel is the size of a level whose successors are stored one by one.
	fewInLevel  = 16
	reportEvery = 200 * time.Millisecond
)

// level is the states at one distance from the first, in pages.
type level [][]State

// sweep is a breadth-first search.
type sweep struct {
	space  *space
	budget *limit.Budget
	// found is told of each finding and its depth, by any worker, and returns whether to stop.
	found func(w *walker, f finding, depth int) bool
	// keep is how many states to hold on to for finding paths. Past it, levels is dropped.
	keep    int64
	levels  []level
	crowded func() bool // as in Options

	store       *store
	workers     []*worker
	depth       int
	states      atomic.Int64
	transitions atomic.Int64
	stopped     atomic.Bool
	reported    time.Time
}

// worker is one core's share of a sweep.
type worker struct {
	*walker
	sweep      *sweep
	optional   bool // it is the last of several
	report     func(finding)
	successors []State
	batches    [][]uint64 // by shard
	page       []State
	few        slab[State]
	made       level
	spare      [][]State // pages to fill again
}

// run searches until there is nothing new, and reports whether it got so far.
func (s *sweep) run(workers int) bool {
	s.store, s.workers, s.reported = newStore(workers, s.budget), make([]*worker, max(workers, 1)), time.Now()
	defer s.store.release()
	first := s.worker(0)
	first.offer([]State{s.space.initial})
	first.finish()
	for {
		current := s.gather()
		if len(current) == 0 || s.halted() {
			return !s.halted()
		}
		if s.levels = append(s.levels, current); s.states.Load() > s.keep {
			s.levels = nil
		}
		s.visit(current)
		s.depth++
	}
}

// outposts returns a few states of the last levels, if those were kept.
func (s *sweep) outposts() (some []State) {
	const levels, each = 8, 16
	for _, l := range s.levels[max(0, len(s.levels)-levels):] {
		if len(l) > 0 {
			some = append(some, l[0][:min(len(l[0]), each)]...)
		}
	}
	return some
}

func (s *sweep) halted() bool { return s.stopped.Load() || s.space.stale.Load() || s.budget.Spent() }

func (s *sweep) stats() result.Stats {
	return result.Stats{States: s.states.Load(), Transitions: s.transitions.Load()}
}

func (s *sweep) worker(i int) *worker {
	if s.workers[i] == nil {
		w := &worker{walker: s.space.lead, sweep: s, batches: make([][]uint64, len(s.store.shards))}
		if i > 0 {
			w.walker, w.optional = s.space.newWalker(), i == len(s.workers)-1
		}
		w.report = func(f finding) {
			if s.found(w.walker, f, s.depth) {
				s.stopped.Store(true)
			}
		}
		s.workers[i] = w
	}
	return s.workers[i]
}

// gather returns the level that the workers have made.
func (s *sweep) gather() (next level) {
	for _, w := range s.workers {
		if w != nil {
			next, w.made = append(next, w.made...), w.made[:0]
		}
	}
	return next
}

func (s *sweep) visit(current level) {
	if len(current) == 1 && len(current[0]) <= fewInLevel {
		s.visitFew(current[0])
		return
	}
	var taken atomic.Int64
	work := func(w *worker) {
		for !s.halted() && !s.rests(w) {
			i := taken.Add(1) - 1
			if i >= int64(len(current)) {
				break
			}
			w.offer(w.expandAll(current[i]))
			if s.levels == nil && cap(current[i]) == pageSize {
				w.spare, current[i] = append(w.spare, current[i][:0]), nil
			}
			if w == s.workers[0] {
				s.reportProgress()
			}
		}
		w.finish()
	}
	var helpers sync.WaitGroup
	for i := 1; i < min(len(s.workers), 2*len(current)/parallelPages); i++ {
		w := s.worker(i)
		helpers.Go(func() { work(w) })
	}
	work(s.workers[0])
	helpers.Wait()
}

// rests reports whether a worker should leave the rest of a level to the others.
func (s *sweep) rests(w *worker) bool { return w.optional && s.crowded != nil && s.crowded() }

// visitFew is for a level of a long and narrow search, where batches would cost more than they save.
func (s *sweep) visitFew(states []State) {
	w := s.workers[0]
	next := slices.DeleteFunc(w.expandAll(states), func(state State) bool { return !s.store.add(hashOf(state)) })
	s.states.Add(int64(len(next)))
	for page := range slices.Chunk(next, pageSize) {
		w.made = append(w.made, w.few.clone(page))
	}
	if s.depth%fewInLevel == 0 || !s.space.recurs {
		s.reportProgress()
	}
}

func (s *sweep) reportProgress() {
	if time.Since(s.reported) >= reportEvery {
		s.reported = time.Now()
		stats := s.stats()
		s.budget.Report(limit.Progress{
			Engine: engineName, States: stats.States, Transitions: stats.Transitions, Depth: s.depth,
		})
	}
}

// expandAll returns the successors of some states, which are good until its next call.
func (w *worker) expandAll(page []State) []State {
	successors := w.successors[:0]
	for _, state := range page {
		if w.sweep.halted() {
			break
		}
		successors = w.sketch(state, successors, w.report)
	}
	w.settle(successors)
	w.sweep.transitions.Add(int64(len(successors)))
	w.successors = successors
	return successors
}

// offer puts states in their batches, and inserts the batches that are full.
func (w *worker) offer(states []State) {
	store := w.sweep.store
	for _, state := range states {
		hash := hashOf(state)
		batch := &w.batches[store.shardOf(hash)]
		*batch = append(*batch, hash)
	}
	for i, batch := range w.batches {
		// Rather than wait for a busy shard, a worker lets its batch grow.
		if sh := &store.shards[i]; len(batch) >= 64*batchSize {
			sh.Lock()
			w.insert(i)
		} else if len(batch) >= batchSize && sh.TryLock() {
			w.insert(i)
		}
	}
}

// insert stores a batch, unlocks its shard, and adds the new states to the next level.
func (w *worker) insert(i int) {
	store := w.sweep.store
	fresh := store.insert(&store.shards[i], w.batches[i])
	store.shards[i].Unlock()
	w.sweep.states.Add(int64(len(fresh)))
	for _, hash := range fresh {
		if w.page = append(w.page, stateOf(hash)); len(w.page) == pageSize {
			w.made, w.page = append(w.made, w.page), w.newPage()
		}
	}
	w.batches[i] = w.batches[i][:0]
}

func (w *worker) newPage() []State {
	if len(w.spare) == 0 {
		return make([]State, 0, pageSize)
	}
	page := w.spare[len(w.spare)-1]
	w.spare = w.spare[:len(w.spare)-1]
	return page
}

// finish ends the worker's part of a level.
func (w *worker) finish() {
	for i, batch := range w.batches {
		if len(batch) > 0 {
			w.sweep.store.shards[i].Lock()
			w.insert(i)
		}
	}
	if len(w.page) > 0 {
		w.made, w.page = append(w.made, slices.Clone(w.page)), w.page[:0]
	}
}
