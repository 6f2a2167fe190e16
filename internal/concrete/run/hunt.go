package run

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// Half of a hunt's runs get shortFuel, a quarter twice that, and so on for so many doublings.
const (
	shortFuel     = 1 << 12
	maxDoublings  = 14
	spinDoublings = 4
	// fewestEnds is how many runs of a program with no threads should end before a hunt does.
	fewestEnds = 6
)

// HuntOptions say how to take random runs.
type HuntOptions struct {
	Input  *string // nil if it is arbitrary
	Seed   uint64
	Runs   int       // 0 is as many as the Budget allows
	Until  time.Time // if not zero, no run starts after it, unless too few have ended
	Budget *limit.Budget
}

func (h *hunter) allows(run int) bool {
	o := h.options
	unexplored := !h.Program.Threaded && h.ends < fewestEnds && h.least < maxDoublings
	return (o.Runs == 0 || run <= o.Runs) && (o.Until.IsZero() || time.Now().Before(o.Until) || unexplored)
}

// hunter is the world of a random run. Uniform choices would seldom stay in a
// loop or hit a boundary, so in each run each edge leans toward one option, and
// numbers tend to be small, extreme, a constant of the program or one drawn before.
// In every third run, and in every other long one, an edge draws only once from each span.
type hunter struct {
	*runner
	options   HuntOptions
	source    *rand.PCG
	given     *arith.Text
	constants []*big.Int
	floats    []float64
	drawn     []*big.Int
	leanings  map[*flow.Node]leaning
	repeats   map[*machine.Span]machine.Value // nil unless edges repeat themselves
	// least is how many doublings every fourth run gets at least, which grows as long as no run has ended.
	least int
	ends  int  // runs that did not run out of fuel
	free  bool // the run could have gone otherwise
}

type leaning struct {
	option int
	odds   uint32 // against any other; 1 is no leaning
}

// Hunt takes random runs until one has a selected fault, other than a race or a leak,
// and returns its script or else nil.
func Hunt(p *flow.Program, options HuntOptions) *script.Script {
	if p.Main == nil {
		return nil
	}
	h := &hunter{
		runner:    &runner{Machine: machine.New(p, options.Budget, machine.Variant{}), quiet: true},
		options:   options,
		source:    &rand.PCG{},
		constants: constantsOf(p),
		floats:    floatsOf(p),
		leanings:  map[*flow.Node]leaning{},
	}
	h.world, h.random = h, rand.New(h.source)
	if options.Input != nil {
		h.given = &arith.Text{Bytes: []byte(*options.Input)}
	}
	for run := 1; h.allows(run) && !h.Budget.Spent(); run++ {
		v := h.take(run)
		if v == failed && p.Faults[h.Fault.Kind] || v == waiting && p.Faults[core.FaultDeadlock] {
			return h.record(run)
		}
		if v != paused {
			h.ends++
		}
		if h.ends == 0 && run%8 == 0 {
			h.least = min(h.least+2, maxDoublings)
			if len(h.alive) > 1 { // threads that never end mostly spin, and longer runs show nothing new
				h.least = min(h.least, spinDoublings)
			}
		}
		if !h.free && len(h.threads) == 1 && v != paused {
			break
		}
	}
	return nil
}

func constantsOf(p *flow.Program) []*big.Int {
	all, seen := []*big.Int{new(big.Int)}, map[core.Number]bool{}
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		flow.EachExpr(e, func(x flow.Expr) {
			if c, ok := x.(*flow.Const); ok && c.Type.IsIntegral() && !seen[c.Value] {
				seen[c.Value], all = true, append(all, c.Value.BigInt())
			}
		})
	})
	return all
}

// take takes the run of a number, which is the same every time.
func (h *hunter) take(run int) status {
	h.source.Seed(h.options.Seed, uint64(run))
	clear(h.leanings)
	h.drawn, h.free, h.manner = h.drawn[:0], false, randomManner(h.random)
	if h.repeats = nil; run%3 == 0 || run%8 == 4 {
		h.repeats = map[*machine.Span]machine.Value{}
	}
	if h.given != nil {
		h.given.At = 0
	}
	doublings := min(bits.TrailingZeros(uint(run)), maxDoublings)
	if run%4 == 0 {
		doublings = max(doublings, h.least)
	}
	return h.run(shortFuel << doublings)
}

func (h *hunter) record(run int) *script.Script {
	h.Trace(true)
	switch h.take(run) {
	case waiting:
		return &script.Script{Events: h.Events, Ending: script.Deadlocks}
	case failed:
		e, id := h.Edge(&h.current.Thread), h.current.ID
		return &script.Script{
			Events: e.Approach(h.Events, id),
			Ending: script.Faults,
			Last:   [2]script.Event{e.Last(id)},
		}
	}
	return nil // the budget ran out
}

func (h *hunter) choose(e *flow.Edge, n int) int {
	h.free = true
	l, ok := h.leanings[e.From]
	if !ok {
		l = leaning{h.random.IntN(n), 1}
		if h.random.IntN(3) > 0 {
			l.odds <<= h.random.IntN(h.random.IntN(20) + 2)
		}
		h.leanings[e.From] = l
	}
	if h.random.Uint32N(l.odds) == 0 {
		return h.random.IntN(n)
	}
	return l.option
}

func (h *hunter) arbitrary(t *machine.Thread) machine.Value {
	d := h.DomainAt(t, false)
	if d.Type.Kind == core.KindFloat {
		return machine.ValueOf(d.Type, h.drawFloat(d.Type))
	}
	if len(d.Spans) == 0 || d.Type == core.Bool {
		return d.Values[h.choose(h.Edge(t), len(d.Values))]
	}
	s := &d.Spans[h.choose(h.Edge(t), len(d.Spans))]
	v, ok := h.repeats[s]
	if !ok {
		if v = machine.ValueOf(d.Type, core.BigInt(h.draw(*s))); h.repeats != nil {
			h.repeats[s] = v
		}
	}
	return v
}

func (h *hunter) draw(s machine.Span) *big.Int {
	if s.Low.Cmp(s.High) == 0 {
		return s.Low
	}
	n := h.propose(s)
	for !s.Holds(n) {
		n = h.propose(s)
	}
	if len(h.drawn) < 64 {
		h.drawn = append(h.drawn, n)
	}
	return n
}

// propose returns a number that may well be in a span.
func (h *hunter) propose(s machine.Span) *big.Int {
	offset := func(maxBits int) int64 {
		return h.random.Int64N(1<<h.random.IntN(maxBits+1)) * (2*h.random.Int64N(2) - 1)
	}
	switch kind := h.random.IntN(16); {
	case kind == 0:
		return machine.Plus(s.Low, offset(1))
	case kind == 1:
		return machine.Plus(s.High, offset(1))
	case kind < 4:
		return machine.Plus(h.constants[h.random.IntN(len(h.constants))], offset(2))
	case kind < 6 && len(h.drawn) > 0:
		return machine.Plus(h.drawn[h.random.IntN(len(h.drawn))], offset(1))
	case kind < 8:
		return machine.Plus(s.Smallest(), offset(min(62, max(s.Low.BitLen(), s.High.BitLen()))))
	}
	return machine.Plus(s.Smallest(), offset(7))
}

func (h *hunter) input(t *machine.Thread, op *flow.Input) machine.Value {
	switch {
	case h.given != nil:
		return machine.Read(h.given, op)
	case op.Mode == core.InputReady:
		return machine.Truth(true)
	}
	return h.arbitrary(t)
}

func (h *hunter) wakes() bool {
	h.free = true
	return h.random.IntN(16) == 0
}

func (h *hunter) print([]byte) {}
func (h *hunter) tick() bool   { return true }
