package vm

import (
	"encoding/binary"
	"math/bits"
)

// exec runs t until it needs its driver. t.pc is then the instruction that
// stopped it, which has had no effect, or after stopFuel the start of t.node.
func (m *machine) exec(t *thread) stop {
	for {
		why := m.sprint(t)
		if t.fn = m.owners[t.pc]; why != stopRare {
			return why
		}
		if why = m.rare(t, &m.instrs[t.pc]); why != proceed {
			return why
		}
	}
}

// sprint is the inner loop: it does the common case of the common instructions,
// and returns stopRare at any other. It calls no function, so that its own
// variables stay in registers, and that is why it is one long switch.
func (m *machine) sprint(t *thread) stop {
	instrs, pc, r := m.instrs, int(t.pc), t.stack[t.base:]
	for {
		in := &instrs[pc]
		pc++
		switch in.op {
		case opMove:
			r[in.a] = r[in.b]
			continue
		case opConst:
			r[in.a] = m.constants[in.k]
			continue
		case opGetGlobal:
			r[in.a] = m.main.stack[in.k]
			continue
		case opSetGlobal:
			m.main.stack[in.k] = r[in.b]
			continue
		case opAdd:
			r[in.a] = value{n: r[in.b].n + r[in.c].n}
			continue
		case opSub:
			r[in.a] = value{n: r[in.b].n - r[in.c].n}
			continue
		case opMul:
			r[in.a] = value{n: r[in.b].n * r[in.c].n}
			continue
		case opDiv:
			r[in.a] = value{n: r[in.b].n / nonZero(r[in.c].n)}
			continue
		case opRem:
			r[in.a] = value{n: r[in.b].n % nonZero(r[in.c].n)}
			continue
		case opAnd:
			r[in.a] = value{n: r[in.b].n & r[in.c].n}
			continue
		case opOr:
			r[in.a] = value{n: r[in.b].n | r[in.c].n}
			continue
		case opXor:
			r[in.a] = value{n: r[in.b].n ^ r[in.c].n}
			continue
		case opShl:
			r[in.a] = value{n: r[in.b].n << (r[in.c].n & in.k & 63)}
			continue
		case opShr:
			r[in.a] = value{n: r[in.b].n >> (r[in.c].n & in.k & 63)}
			continue
		case opShrLogical:
			r[in.a] = value{n: int64(uint64(r[in.b].n) >> (r[in.c].n & in.k & 63))}
			continue
		case opSignExtend:
			r[in.a] = value{n: r[in.b].n << (in.k & 63) >> (in.k & 63)}
			continue
		case opZeroExtend:
			r[in.a] = value{n: int64(uint64(r[in.b].n) << (in.k & 63) >> (in.k & 63))}
			continue
		case opAddExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !addOverflows(x.n, y.n) {
				r[in.a] = value{n: x.n + y.n}
				continue
			}
		case opAddSmall:
			if x := r[in.b]; x.ref == nil && !addOverflows(x.n, int64(in.c)) {
				r[in.a] = value{n: x.n + int64(in.c)}
				continue
			}
		case opSubExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !subOverflows(x.n, y.n) {
				r[in.a] = value{n: x.n - y.n}
				continue
			}
		case opMulExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !mulOverflows(x.n, y.n) {
				r[in.a] = value{n: x.n * y.n}
				continue
			}
		case opDivExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && y.n > 0 {
				r[in.a] = value{n: x.n / y.n}
				continue
			}
		case opRemExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && y.n > 0 {
				r[in.a] = value{n: x.n % y.n}
				continue
			}
		case opOffset:
			if p, i := r[in.b], r[in.c]; i.ref == nil {
				r[in.a] = value{(p.n + i.n*in.k) << (in.size & 63) >> (in.size & 63), p.ref}
				continue
			}

		case opJump:
			pc = int(in.k)
			continue
		case opLoop:
			if m.fuel--; m.fuel > 0 {
				pc = int(in.k)
				continue
			}
			t.pc, t.node = int32(in.k), m.edges[pc-1].To
			return stopFuel
		case opJumpEq:
			if x, y := r[in.b], r[in.c]; x.n != y.n {
				continue
			} else if x.ref == y.ref {
				pc = int(in.k)
				continue
			} else if x.ref == nil || y.ref == nil {
				continue
			}
		case opJumpNe:
			if x, y := r[in.b], r[in.c]; x == y {
				continue
			} else if x.n != y.n || x.ref == nil || y.ref == nil {
				pc = int(in.k)
				continue
			}
		case opJumpLt:
			if x, y := r[in.b], r[in.c]; x.ref == y.ref {
				if x.n < y.n {
					pc = int(in.k)
				}
				continue
			}
		case opJumpLe:
			if x, y := r[in.b], r[in.c]; x.ref == y.ref {
				if x.n <= y.n {
					pc = int(in.k)
				}
				continue
			}
		case opJumpLtSmall:
			if x := r[in.b]; x.ref == nil {
				if x.n < int64(in.c) {
					pc = int(in.k)
				}
				continue
			}
		case opJumpGeSmall:
			if x := r[in.b]; x.ref == nil {
				if x.n >= int64(in.c) {
					pc = int(in.k)
				}
				continue
			}
		case opJumpBelow:
			if uint64(r[in.b].n) < uint64(r[in.c].n) {
				pc = int(in.k)
			}
			continue
		case opJumpNotAbove:
			if uint64(r[in.b].n) <= uint64(r[in.c].n) {
				pc = int(in.k)
			}
			continue
		case opJumpWide:
			if n := r[in.b].n; n<<(in.size&63)>>(in.size&63) != n {
				pc = int(in.k)
			}
			continue
		case opJumpAddsOver:
			if addOverflows(r[in.b].n, r[in.c].n) {
				pc = int(in.k)
			}
			continue
		case opJumpSubsOver:
			if subOverflows(r[in.b].n, r[in.c].n) {
				pc = int(in.k)
			}
			continue

		case opCall:
			site, depth := &m.calls[in.k], len(t.callers)
			if depth == cap(t.callers) || site.room > len(r) {
				break
			}
			t.callers = t.callers[:depth+1]
			t.callers[depth] = caller{int32(pc - 1), in.b}
			frame := r[in.b:]
			for i, arg := range site.args {
				frame[i] = r[arg]
			}
			furnish(frame, site.constants)
			t.base, r, pc = t.base+int(in.b), frame, int(in.c)
			if m.fuel--; m.fuel > 0 {
				continue
			}
			t.pc, t.node = int32(pc), site.callee.Nodes[0]
			return stopFuel
		case opReturn:
			depth := len(t.callers) - 1
			if depth < 0 {
				break
			}
			back := t.callers[depth]
			t.callers, t.base = t.callers[:depth], t.base-int(back.frameSize)
			frame := t.stack[t.base:]
			if in.c > 0 {
				results := m.lists[in.k]
				for i, dst := range m.calls[instrs[back.pc].k].dsts {
					frame[dst] = r[results[i]]
				}
			}
			r, pc = frame, int(back.pc)+1
			continue

		case opLoad32:
			p := r[in.b]
			if o, at := p.ref, p.n+in.k; o.readable(at, 4) && binary.LittleEndian.Uint32(o.tags[at:]) == 0 {
				r[in.a] = value{n: int64(int32(binary.LittleEndian.Uint32(o.data[at:])))}
				continue
			}
		case opLoadWord:
			p := r[in.b]
			if o, at := p.ref, p.n+in.k; o.readable(at, int64(in.size)) && word(o.tags[at:], in.size) == 0 {
				r[in.a] = value{n: int64(word(o.data[at:], in.size))}
				continue
			}
		case opLoadCell:
			p := r[in.b]
			if o, at := p.ref, p.n+in.k; o.readable(at, int64(in.size)) && word(o.tags[at:], in.size) == cellPattern(in.tag, in.size) {
				r[in.a] = o.cells[at/cellGrain]
				continue
			}
		case opStore32:
			p := r[in.b]
			if o, at := p.ref, p.n+in.k; o.readable(at, 4) && !o.readOnly && !m.journal.open {
				binary.LittleEndian.PutUint32(o.data[at:], uint32(r[in.c].n))
				binary.LittleEndian.PutUint32(o.tags[at:], 0)
				continue
			}
		case opStoreWord:
			p := r[in.b]
			if o, at := p.ref, p.n+in.k; o.readable(at, int64(in.size)) && !o.readOnly && !m.journal.open {
				putWord(o.data[at:], in.size, uint64(r[in.c].n))
				putWord(o.tags[at:], in.size, 0)
				continue
			}
		case opStoreCell:
			// Only where one cell replaces another, which no constant has.
			p, v := r[in.b], r[in.c]
			if o, at := p.ref, p.n+in.k; o.readable(at, int64(in.size)) && !m.journal.open && v != (value{}) && word(o.tags[at:], in.size) == cellPattern(in.tag, in.size) {
				o.cells[at/cellGrain] = v
				continue
			}
		}
		t.pc = int32(pc - 1)
		return stopRare
	}
}

func words(x, y value) bool { return x.ref == nil && y.ref == nil }

// nonZero keeps a division total. Its result is unused where the divisor is zero, since a Check comes first.
func nonZero(n int64) int64 {
	if n == 0 {
		return 1
	}
	return n
}

func addOverflows(x, y int64) bool { return (x^(x+y))&(y^(x+y)) < 0 }

func subOverflows(x, y int64) bool { return (x^y)&(x^(x-y)) < 0 }

func mulOverflows(x, y int64) bool {
	high, low := bits.Mul64(uint64(x), uint64(y))
	return int64(high)-(x>>63&y)-(y>>63&x) != int64(low)>>63
}
