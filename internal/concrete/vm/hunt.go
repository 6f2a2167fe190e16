package vm

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// Half of a hunt's runs get shortFuel, a quarter twice that, and so on for so many doublings.
const (
	shortFuel    = 1 << 12
	maxDoublings = 14
)

// HuntOptions say how to take random runs.
type HuntOptions struct {
	Input  *string // nil if it is arbitrary
	Seed   uint64
	Runs   int       // 0 is as many as the Budget allows
	Until  time.Time // if not zero, no run starts after it
	Budget *limit.Budget
}

func (o HuntOptions) allows(run int) bool {
	return (o.Runs == 0 || run <= o.Runs) && (o.Until.IsZero() || time.Now().Before(o.Until))
}

// hunter is the world of a random run. Uniform choices would seldom stay in a
// loop or hit a boundary, so in each run each edge leans toward one option, and
// numbers tend to be small, extreme, a constant of the program or one drawn before.
// In every third run, an edge draws only once from each span.
type hunter struct {
	*runner
	options   HuntOptions
	source    *rand.PCG
	given     *arith.Text
	constants []*big.Int
	drawn     []*big.Int
	leanings  map[*flow.Node]leaning
	habits    map[*span]value // nil unless edges repeat themselves
	least     int             // how many doublings every fourth run gets at least, which grows as long as no run has ended
	free      bool            // the run could have gone otherwise
}

type leaning struct {
	option int
	odds   uint32 // against any other; 1 is no leaning
}

// Hunt takes random runs until one has a selected fault, other than a race or a leak, and returns its script or else nil.
func Hunt(p *flow.Program, options HuntOptions) *script.Script {
	if p.Main == nil {
		return nil
	}
	h := &hunter{
		runner:  &runner{machine: newMachine(p, options.Budget, variant{}), quiet: true},
		options: options, source: &rand.PCG{}, constants: constantsOf(p), leanings: map[*flow.Node]leaning{},
	}
	h.world, h.random = h, rand.New(h.source)
	if options.Input != nil {
		h.given = &arith.Text{Bytes: []byte(*options.Input)}
	}
	ended := false
	for run := 1; options.allows(run) && !h.budget.Spent(); run++ {
		v := h.take(run)
		if v == faulted && p.Faults[h.fault.Kind] || v == blocked && p.Faults[core.FaultDeadlock] {
			return h.record(run)
		}
		if ended = ended || v != rest; !ended && run%4 == 0 {
			h.least = min(h.least+2, maxDoublings)
		}
		if !h.free && len(h.threads) == 1 && v != rest {
			break
		}
	}
	return nil
}

func constantsOf(p *flow.Program) []*big.Int {
	all, seen := []*big.Int{new(big.Int)}, map[core.Number]bool{}
	eachOp(p.Funcs, func(e *flow.Edge) {
		eachExpr(e, func(x flow.Expr) {
			if c, ok := x.(*flow.Const); ok && c.Type.IsIntegral() && !seen[c.Value] {
				seen[c.Value], all = true, append(all, c.Value.BigInt())
			}
		})
	})
	return all
}

// take takes the run of a number, which is the same every time.
func (h *hunter) take(run int) verdict {
	h.source.Seed(h.options.Seed, uint64(run))
	clear(h.leanings)
	h.drawn, h.free, h.temper = h.drawn[:0], false, randomTemper(h.random)
	if h.habits = nil; run%3 == 0 {
		h.habits = map[*span]value{}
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
	h.code = compile(h.program, h.statics, variant{traced: true})
	switch h.take(run) {
	case blocked:
		return &script.Script{Events: h.events, Ending: script.Deadlocks}
	case faulted:
		e, id := h.edge(&h.current.thread), h.current.id
		return &script.Script{Events: e.Approach(h.events, id), Ending: script.Faults, Last: [2]script.Event{e.Last(id)}}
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

func (h *hunter) arbitrary(t *thread) value {
	d := h.domainAt(t, false)
	if len(d.spans) == 0 || d.typ == core.Bool {
		return d.values[h.choose(h.edge(t), len(d.values))]
	}
	s := &d.spans[h.choose(h.edge(t), len(d.spans))]
	v, ok := h.habits[s]
	if !ok {
		if v = valueOf(d.typ, core.BigInt(h.draw(*s))); h.habits != nil {
			h.habits[s] = v
		}
	}
	return v
}

func (h *hunter) draw(s span) *big.Int {
	if s.low.Cmp(s.high) == 0 {
		return s.low
	}
	n := h.propose(s)
	for !s.holds(n) {
		n = h.propose(s)
	}
	if len(h.drawn) < 64 {
		h.drawn = append(h.drawn, n)
	}
	return n
}

// propose returns a number that may well be in a span.
func (h *hunter) propose(s span) *big.Int {
	offset := func(maxBits int) int64 {
		return h.random.Int64N(1<<h.random.IntN(maxBits+1)) * (2*h.random.Int64N(2) - 1)
	}
	switch kind := h.random.IntN(16); {
	case kind == 0:
		return plus(s.low, offset(1))
	case kind == 1:
		return plus(s.high, offset(1))
	case kind < 4:
		return plus(h.constants[h.random.IntN(len(h.constants))], offset(2))
	case kind < 6 && len(h.drawn) > 0:
		return plus(h.drawn[h.random.IntN(len(h.drawn))], offset(1))
	case kind < 8:
		return plus(s.smallest(), offset(min(62, max(s.low.BitLen(), s.high.BitLen()))))
	}
	return plus(s.smallest(), offset(7))
}

func (h *hunter) input(t *thread, op *flow.Input) value {
	switch {
	case h.given != nil:
		return read(h.given, op)
	case op.Mode == core.InputReady:
		return truth(true)
	}
	return h.arbitrary(t)
}

func (h *hunter) wakes() bool {
	h.free = true
	return h.random.IntN(16) == 0
}

func (h *hunter) print([]byte) {}
func (h *hunter) tick() bool   { return true }
