package machine

import (
	"encoding/binary"
	"math/bits"
)

// Exec runs t until it needs its driver. t.pc is then the instruction that
// stopped it, which has had no effect, or after StopFuel the start of t.node.
func (m *Machine) Exec(t *Thread) Stop {
	for {
		why := m.sprint(t)
		if t.fn = m.owners[t.PC]; why != stopRare {
			return why
		}
		if why = m.rare(t, &m.instrs[t.PC]); why != Proceed {
			return why
		}
	}
}

// sprint is the inner loop: it does the common case of the common instructions,
// and returns stopRare at any other. It calls no function, so that its own
// variables stay in registers, and that is why it is one long switch.
func (m *Machine) sprint(t *Thread) Stop {
	instrs, pc, r := m.instrs, int(t.PC), t.stack[t.base:]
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
			r[in.a] = m.Main.stack[in.k]
			continue
		case opSetGlobal:
			m.Main.stack[in.k] = r[in.b]
			continue
		case opAdd:
			r[in.a] = Value{N: r[in.b].N + r[in.c].N}
			continue
		case opSub:
			r[in.a] = Value{N: r[in.b].N - r[in.c].N}
			continue
		case opMul:
			r[in.a] = Value{N: r[in.b].N * r[in.c].N}
			continue
		case opDiv:
			r[in.a] = Value{N: r[in.b].N / nonZero(r[in.c].N)}
			continue
		case opRem:
			r[in.a] = Value{N: r[in.b].N % nonZero(r[in.c].N)}
			continue
		case opAnd:
			r[in.a] = Value{N: r[in.b].N & r[in.c].N}
			continue
		case opOr:
			r[in.a] = Value{N: r[in.b].N | r[in.c].N}
			continue
		case opXor:
			r[in.a] = Value{N: r[in.b].N ^ r[in.c].N}
			continue
		case opShl:
			r[in.a] = Value{N: r[in.b].N << (r[in.c].N & in.k & 63)}
			continue
		case opShr:
			r[in.a] = Value{N: r[in.b].N >> (r[in.c].N & in.k & 63)}
			continue
		case opShrLogical:
			r[in.a] = Value{N: int64(uint64(r[in.b].N) >> (r[in.c].N & in.k & 63))}
			continue
		case opSignExtend:
			r[in.a] = Value{N: r[in.b].N << (in.k & 63) >> (in.k & 63)}
			continue
		case opZeroExtend:
			r[in.a] = Value{N: int64(uint64(r[in.b].N) << (in.k & 63) >> (in.k & 63))}
			continue
		case opAddExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !addOverflows(x.N, y.N) {
				r[in.a] = Value{N: x.N + y.N}
				continue
			}
		case opAddSmall:
			if x := r[in.b]; x.Ref == nil && !addOverflows(x.N, int64(in.c)) {
				r[in.a] = Value{N: x.N + int64(in.c)}
				continue
			}
		case opSubExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !subOverflows(x.N, y.N) {
				r[in.a] = Value{N: x.N - y.N}
				continue
			}
		case opMulExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && !mulOverflows(x.N, y.N) {
				r[in.a] = Value{N: x.N * y.N}
				continue
			}
		case opDivExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && y.N > 0 {
				r[in.a] = Value{N: x.N / y.N}
				continue
			}
		case opRemExact:
			if x, y := r[in.b], r[in.c]; words(x, y) && y.N > 0 {
				r[in.a] = Value{N: x.N % y.N}
				continue
			}
		case opNumber:
			if x := r[in.b]; x.Ref == nil {
				r[in.a] = x
				continue
			}
		case opOffset:
			if p, i := r[in.b], r[in.c]; i.Ref == nil {
				r[in.a] = Value{(p.N + i.N*in.k) << (in.size & 63) >> (in.size & 63), p.Ref}
				continue
			}

		case opJump:
			pc = int(in.k)
			continue
		case opLoop:
			if m.Fuel--; m.Fuel > 0 {
				pc = int(in.k)
				continue
			}
			t.PC, t.Node = int32(in.k), m.edges[pc-1].To
			return StopFuel
		case opJumpEq:
			if x, y := r[in.b], r[in.c]; x == y {
				pc = int(in.k)
				continue
			} else if plainlyComparable(x, y) {
				continue
			}
		case opJumpNe:
			if x, y := r[in.b], r[in.c]; x == y {
				continue
			} else if plainlyComparable(x, y) {
				pc = int(in.k)
				continue
			}
		case opJumpLt:
			if x, y := r[in.b], r[in.c]; x.Ref == y.Ref {
				if x.N < y.N {
					pc = int(in.k)
				}
				continue
			}
		case opJumpLe:
			if x, y := r[in.b], r[in.c]; x.Ref == y.Ref {
				if x.N <= y.N {
					pc = int(in.k)
				}
				continue
			}
		case opJumpLtSmall:
			if x := r[in.b]; x.Ref == nil {
				if x.N < int64(in.c) {
					pc = int(in.k)
				}
				continue
			}
		case opJumpGeSmall:
			if x := r[in.b]; x.Ref == nil {
				if x.N >= int64(in.c) {
					pc = int(in.k)
				}
				continue
			}
		case opJumpBelow:
			if uint64(r[in.b].N) < uint64(r[in.c].N) {
				pc = int(in.k)
			}
			continue
		case opJumpNotAbove:
			if uint64(r[in.b].N) <= uint64(r[in.c].N) {
				pc = int(in.k)
			}
			continue
		case opJumpAddress:
			if !words(r[in.b], r[in.c]) {
				pc = int(in.k)
			}
			continue
		case opJumpWide:
			if n := r[in.b].N; n<<(in.size&63)>>(in.size&63) != n {
				pc = int(in.k)
			}
			continue
		case opJumpAddsOver:
			if addOverflows(r[in.b].N, r[in.c].N) {
				pc = int(in.k)
			}
			continue
		case opJumpSubsOver:
			if subOverflows(r[in.b].N, r[in.c].N) {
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
			if m.Fuel--; m.Fuel > 0 {
				continue
			}
			t.PC, t.Node = int32(pc), site.callee.Nodes[0]
			return StopFuel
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
			if o, at := p.Ref, p.N+in.k; o.readable(at, 4) && binary.LittleEndian.Uint32(o.tags[at:]) == 0 {
				r[in.a] = Value{N: int64(int32(binary.LittleEndian.Uint32(o.data[at:])))}
				continue
			}
		case opLoadWord:
			p := r[in.b]
			if o, at := p.Ref, p.N+in.k; o.readable(at, int64(in.size)) && word(o.tags[at:], in.size) == 0 {
				r[in.a] = Value{N: int64(word(o.data[at:], in.size))}
				continue
			}
		case opLoadCell:
			p := r[in.b]
			o, at := p.Ref, p.N+in.k
			if o.readable(at, int64(in.size)) && word(o.tags[at:], in.size) == cellPattern(in.tag, in.size) {
				r[in.a] = o.cells[at/cellGrain]
				continue
			}
		case opStore32:
			p := r[in.b]
			if o, at := p.Ref, p.N+in.k; o.readable(at, 4) && !o.readOnly && !m.Journal.Open {
				binary.LittleEndian.PutUint32(o.data[at:], uint32(r[in.c].N))
				binary.LittleEndian.PutUint32(o.tags[at:], 0)
				continue
			}
		case opStoreWord:
			p := r[in.b]
			o, at := p.Ref, p.N+in.k
			if o.readable(at, int64(in.size)) && !o.readOnly && !m.Journal.Open && r[in.c].Ref == nil {
				putWord(o.data[at:], in.size, uint64(r[in.c].N))
				putWord(o.tags[at:], in.size, 0)
				continue
			}
		case opStoreCell:
			// Only where one cell replaces another, which no constant has.
			p, v := r[in.b], r[in.c]
			o, at := p.Ref, p.N+in.k
			if o.readable(at, int64(in.size)) && !m.Journal.Open && needsCell(in.tag, v) &&
				word(o.tags[at:], in.size) == cellPattern(in.tag, in.size) {
				o.cells[at/cellGrain] = v
				continue
			}
		}
		t.PC = int32(pc - 1)
		return stopRare
	}
}

// plainlyComparable reports whether two values are equal only if they are the same Value.
func plainlyComparable(x, y Value) bool { return x.Ref == y.Ref || y == Value{} || x == Value{} }

func words(x, y Value) bool { return x.Ref == nil && y.Ref == nil }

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
