package machine

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

const (
	fewValues     = 1024      // of one arbitrary number, which a first search tries if that is all of them
	manyValues    = 1<<17 - 1 // likewise for a second search, of all the other numbers together
	maxLandmarks  = 300       // constants that it may be compared with
	maxDivisor    = 1024      // of a remainder whose every value is tried
	unboundedBits = 70        // stands for infinity, being beyond every landmark
)

// Domain is what an arbitrary value may be.
//
// The constants that the value is compared with cut its range into spans. If the program does nothing
// else with a value from some span, one stands for them all, or a few if it also takes one remainder.
type Domain struct {
	Type    *core.Type
	Values  []Value  // for a search to try, smallest first
	Exact   bool     // every other value behaves as one of those
	omitted *big.Int // how many values the spans have that are only sampled; nil if there is none
	Spans   []Span   // for a random run to draw from; none unless the value is an integer
}

// Span is the integers from low to high.
type Span struct{ Low, High *big.Int }

func (s Span) Holds(n *big.Int) bool { return s.Low.Cmp(n) <= 0 && n.Cmp(s.High) <= 0 }

// Smallest returns the member that is nearest to zero.
func (s Span) Smallest() *big.Int {
	switch {
	case s.Low.Sign() > 0:
		return s.Low
	case s.High.Sign() < 0:
		return s.High
	}
	return new(big.Int)
}

func Plus(n *big.Int, k int64) *big.Int { return new(big.Int).Add(n, big.NewInt(k)) }

func rangeOf(t *core.Type) Span {
	bits := uint(t.Bits())
	switch {
	case t == core.Bool:
		bits = 1
	case t == core.Integer:
		bits = unboundedBits
	case t.Signed:
		bits--
	}
	bound := new(big.Int).Lsh(big.NewInt(1), bits)
	if t.Signed {
		return Span{new(big.Int).Neg(bound), Plus(bound, -1)}
	}
	return Span{new(big.Int), Plus(bound, -1)}
}

// DomainAt returns the domain of the Havoc, Input or indeterminate Load that t is at.
// If shown is set, the global Vars count as used when the program ends.
func (m *Machine) DomainAt(t *Thread, shown bool) *Domain {
	e := m.Edge(t)
	if m.domains[e] == nil {
		var dst *flow.Var
		flow.Defs(e.Op, func(v *flow.Var) { dst = v })
		m.domains[e] = (&tracker{Machine: m, fn: t.fn.Func, origin: e, dst: dst, shown: shown}).domain()
		m.domains[e].Type = dst.Type
	}
	return m.domains[e]
}

// EnumerateMore makes the domains that have been met exact, if that is affordable, and reports whether any changes.
func (m *Machine) EnumerateMore() bool {
	ways := big.NewInt(1)
	for _, d := range m.domains {
		if d.omitted != nil {
			ways.Mul(ways, Plus(d.omitted, int64(len(d.Values))))
		} else if !d.Exact {
			return false
		}
	}
	if m.enumerated == manyValues || ways.Cmp(big.NewInt(1)) == 0 || ways.Cmp(big.NewInt(manyValues)) > 0 {
		return false
	}
	m.enumerated = manyValues
	clear(m.domains)
	return true
}

// tracker follows an arbitrary value through its function.
type tracker struct {
	*Machine
	fn     *flow.Func
	origin *flow.Edge
	dst    *flow.Var
	shown  bool

	supposed  *big.Int  // the value, or nil for any
	holder    *flow.Var // a variable that has it
	known     knownFlag
	opaque    bool // it is used other than by comparison with a constant
	landmarks []*big.Int
	remainder *flow.Binary // the one division by a constant of which the program takes the remainder, if any
}

// knownFlag is a variable whose truth follows from the supposed value, as that of "a && b" does. The zero flag is none.
type knownFlag struct {
	v  *flow.Var
	is bool
}

// after returns the flag that is known once op is done.
func (k *tracker) after(op flow.Op) knownFlag {
	if set, ok := op.(*flow.Set); ok && !set.Dst.Global {
		for _, is := range []bool{false, true} {
			if k.decides(set.X, is) {
				return knownFlag{set.Dst, is}
			}
		}
	}
	if overwrites(op, k.known.v) {
		return knownFlag{}
	}
	return k.known
}

func (k *tracker) domain() *Domain {
	t := k.dst.Type
	k.follow(nil)
	switch {
	case t.Kind == core.KindPointer:
		return &Domain{Values: []Value{{}}}
	case !k.opaque && len(k.landmarks) == 0:
		return &Domain{Values: []Value{{}}, Exact: true}
	case t.Kind == core.KindFloat:
		d := &Domain{}
		for _, f := range []float64{0, 1, -1, 0.5, 1 << 40} {
			d.Values = append(d.Values, ValueOf(t, core.Float(f)))
		}
		return d
	case t != core.Bool && !t.IsIntegral():
		return &Domain{Values: []Value{{}, {N: 1}, {N: 2}}}
	}
	whole := rangeOf(t)
	if input, ok := k.origin.Op.(*flow.Input); ok && (input.Mode == core.InputByte || input.Mode == core.InputPeek) {
		whole = Span{big.NewInt(-1), big.NewInt(255)}
	}
	if len(k.landmarks) > maxLandmarks {
		k.landmarks = nil
	}
	return k.cover(whole, cut(whole, k.landmarks))
}

// cut divides a span so that each landmark is a span of its own.
func cut(whole Span, landmarks []*big.Int) []Span {
	var spans []Span
	next := whole.Low
	for _, mark := range slices.SortedFunc(slices.Values(landmarks), (*big.Int).Cmp) {
		if !(Span{next, whole.High}).Holds(mark) {
			continue
		}
		if mark.Cmp(next) > 0 {
			spans = append(spans, Span{next, Plus(mark, -1)})
		}
		spans, next = append(spans, Span{mark, mark}), Plus(mark, 1)
	}
	if next.Cmp(whole.High) <= 0 {
		spans = append(spans, Span{next, whole.High})
	}
	return spans
}

// cover picks the values to try from each span.
func (k *tracker) cover(whole Span, spans []Span) *Domain {
	d, uncut := &Domain{Exact: true}, len(k.landmarks) == 0
	var picks []*big.Int
	for _, s := range spans {
		least := s.Smallest()
		if uncut {
			k.opaque = true
		} else {
			k.follow(least)
		}
		if uncut || !k.assumedAway() {
			d.Spans = append(d.Spans, s)
		}
		switch {
		case !k.opaque:
			picks = append(picks, k.representatives(s)...)
		case Plus(s.Low, int64(k.enumerated-len(picks))).Cmp(s.High) > 0:
			for n := s.Low; s.Holds(n); n = Plus(n, 1) {
				picks = append(picks, n)
			}
		default:
			size := Plus(new(big.Int).Sub(s.High, s.Low), 1)
			d.Exact, d.omitted = false, size.Add(size, cmp.Or(d.omitted, new(big.Int)))
			samples := []*big.Int{least, Plus(least, 1), Plus(least, -1), Plus(least, 2), s.Low, s.High}
			picks = append(picks, slices.DeleteFunc(samples, func(n *big.Int) bool { return !s.Holds(n) })...)
		}
	}
	if len(d.Spans) == 0 {
		d.Spans = []Span{whole}
	}
	slices.SortFunc(picks, func(a, b *big.Int) int { return 2*a.CmpAbs(b) - a.Cmp(b) })
	for _, n := range slices.CompactFunc(picks, func(a, b *big.Int) bool { return a.Cmp(b) == 0 }) {
		d.Values = append(d.Values, ValueOf(k.dst.Type, core.BigInt(n)))
	}
	return d
}

// representatives returns values that stand for all of a span. Twice as many in a row as the
// divisor give every remainder that the span can, even if a conversion wraps among them.
func (k *tracker) representatives(s Span) []*big.Int {
	picks := []*big.Int{s.Smallest()}
	if k.remainder == nil {
		return picks
	}
	divisor, _ := k.remainder.Y.(*flow.Const).Value.Int64()
	direction := int64(cmp.Or(s.Low.Sign(), 1))
	for step := int64(1); step < 2*divisor && s.Holds(Plus(picks[0], step*direction)); step++ {
		picks = append(picks, Plus(picks[0], step*direction))
	}
	return picks
}

// isRemainder reports whether x is the remainder of the value, perhaps as an unsigned int, by a small constant.
func (k *tracker) isRemainder(x *flow.Binary) bool {
	divisor, isConstant := x.Y.(*flow.Const)
	if x.Op != core.Rem || !isConstant || !divisor.Type.IsIntegral() {
		return false
	}
	dividend := x.X
	if low, ok := dividend.(*flow.Convert); ok && low.Type == core.Uint32 {
		dividend = low.X
	}
	n, fits := divisor.Value.Int64()
	return fits && 0 < n && n <= maxDivisor && k.dst.Type.IsIntegral() && k.isValue(dividend)
}

// follow visits the uses that the value can reach if it is as supposed.
func (k *tracker) follow(supposed *big.Int) {
	type holding struct {
		holder *flow.Var
		at     *flow.Node
		known  knownFlag
	}
	_, k.opaque = k.origin.Op.(*flow.Load) // memory keeps a copy
	k.supposed, k.remainder = supposed, nil
	seen, work := map[holding]bool{}, []holding{{holder: k.dst, at: k.origin.To}}
	for len(work) > 0 {
		h := work[len(work)-1]
		work = work[:len(work)-1]
		if seen[h] || !h.holder.Global && !slices.Contains(k.liveAt(k.fn, h.at), h.holder) {
			continue
		}
		seen[h], k.holder, k.known = true, h.holder, h.known
		for _, e := range h.at.Out {
			if set, ok := e.Op.(*flow.Set); ok && k.isValue(set.X) {
				work = append(work, holding{holder: set.Dst, at: e.To})
			} else {
				k.inspect(e.Op)
			}
			if !k.blocks(e.Op) && !overwrites(e.Op, h.holder) {
				work = append(work, holding{h.holder, e.To, k.after(e.Op)})
			}
		}
	}
}

func overwrites(op flow.Op, v *flow.Var) (found bool) {
	flow.Defs(op, func(dst *flow.Var) { found = found || dst == v })
	return found
}

func (k *tracker) inspect(op flow.Op) {
	if k.holder.Global {
		switch op.(type) {
		case *flow.Call, *flow.Return:
			k.opaque = true
		default:
			k.opaque = k.opaque || k.shown || k.Program.Threaded
		}
	}
	flow.Operands(op, k.use)
}

func (k *tracker) use(x flow.Expr) {
	if _, mark := k.test(x); mark != nil {
		if k.supposed == nil {
			k.landmarks = append(k.landmarks, mark)
		}
		return
	}
	if binary, ok := x.(*flow.Binary); ok && k.isRemainder(binary) && cmp.Or(k.remainder, binary) == binary {
		if k.remainder = binary; k.supposed == nil {
			k.landmarks = append(k.landmarks, new(big.Int)) // a remainder has the sign of the value
		}
		return
	}
	k.opaque = k.opaque || x == flow.Expr(k.holder)
	flow.Parts(x, k.use)
}

// isValue reports whether x is the value, perhaps at a wider type.
func (k *tracker) isValue(x flow.Expr) bool {
	convert, ok := x.(*flow.Convert)
	if !ok {
		return x == flow.Expr(k.holder)
	}
	from, to := flow.TypeOf(convert.X), convert.Type
	keepsSign := from.Signed == to.Signed || to.Signed && from != core.Uint64
	return to.IsIntegral() && keepsWord(from, to) && keepsSign && k.isValue(convert.X)
}

var mirrors = [...]core.Op{
	core.Eq: core.Eq, core.Ne: core.Ne, core.Lt: core.Gt, core.Le: core.Ge, core.Gt: core.Lt, core.Ge: core.Le,
}

// test returns the operator and the constant if x compares the value with one.
func (k *tracker) test(x flow.Expr) (core.Op, *big.Int) {
	landmark := func(value, other flow.Expr) *big.Int {
		c, ok := other.(*flow.Const)
		if ok && c.Type.IsIntegral() && k.isValue(value) && c.Value.BigInt().BitLen() < unboundedBits {
			return c.Value.BigInt()
		}
		return nil
	}
	switch x := x.(type) {
	case *flow.Convert:
		if x.Type == core.Bool && flow.TypeOf(x.X).IsIntegral() && k.isValue(x.X) {
			return core.Ne, new(big.Int)
		}
	case *flow.Binary:
		if !x.Op.Compares() {
			break
		}
		if mark := landmark(x.X, x.Y); mark != nil {
			return x.Op, mark
		}
		return mirrors[x.Op], landmark(x.Y, x.X)
	}
	return 0, nil
}

// blocks reports whether the supposed value keeps control from getting past op.
func (k *tracker) blocks(op flow.Op) bool {
	switch op := op.(type) {
	case *flow.Branch:
		return k.decides(op.Cond, !op.Is)
	case *flow.Assume:
		return k.decides(op.Cond, false)
	case *flow.Check:
		return k.decides(op.Cond, false)
	}
	return false
}

// decides reports whether the supposed value is enough to make cond, a Bool or an integer, true or false as given.
func (k *tracker) decides(cond flow.Expr, is bool) bool {
	if op, mark := k.test(cond); mark != nil && k.supposed != nil {
		order := k.supposed.Cmp(mark)
		holds := [...]bool{
			core.Eq: order == 0, core.Ne: order != 0,
			core.Lt: order < 0, core.Le: order <= 0, core.Gt: order > 0, core.Ge: order >= 0,
		}
		return holds[op] == is
	}
	switch x := cond.(type) {
	case *flow.Const:
		return (x.Type == core.Bool || x.Type.IsIntegral()) && x.Value.IsZero() != is
	case *flow.Var:
		return k.known == knownFlag{x, is}
	case *flow.Unary:
		return x.Op == core.Not && k.decides(x.X, !is)
	case *flow.Convert:
		return (x.Type == core.Bool || flow.TypeOf(x.X) == core.Bool) && k.decides(x.X, is)
	case *flow.Binary:
		if zero, ok := x.Y.(*flow.Const); ok && zero.Value.IsZero() && (x.Op == core.Eq || x.Op == core.Ne) {
			return k.decides(x.X, is == (x.Op == core.Ne))
		}
		if x.Op != core.And && x.Op != core.Or {
			return false
		}
		if is == (x.Op == core.Or) {
			return k.decides(x.X, is) || k.decides(x.Y, is)
		}
		return k.decides(x.X, is) && k.decides(x.Y, is)
	}
	return false
}

// assumedAway reports whether the supposed value leads straight to an Assume that it fails.
func (k *tracker) assumedAway() bool {
	k.holder, k.known = k.dst, knownFlag{}
	for n := k.origin.To; len(n.Out) > 0; {
		e := n.Out[0]
		if _, ok := e.Op.(*flow.Assume); ok && k.blocks(e.Op) {
			return true
		}
		if len(n.Out) > 1 && k.blocks(e.Op) {
			e = n.Out[1]
		} else if len(n.Out) > 1 && !k.blocks(n.Out[1].Op) {
			break
		}
		if e.To.ID <= n.ID || overwrites(e.Op, k.holder) {
			break
		}
		n, k.known = e.To, k.after(e.Op)
	}
	return false
}
