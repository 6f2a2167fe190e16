package arith_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// Whatever is called exact must be what plain arithmetic gives, wherever the object lies.
func TestAddressesAgreeWithEveryBase(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...uint64) uint64 { return from[random.IntN(len(from))] }
	exact := map[core.Op]int{}
	for range 200_000 {
		offset := func() uint64 { return pick(0, 0, 1, 3, 8, 17, 63, 64, ^uint64(7), 1<<40) + pick(0, 0, 5<<48, 1<<63) }
		a := arith.Address{Offset: offset(), Size: 64, Align: int64(pick(1, 4, 16, 64))}
		b := arith.Address{Offset: offset(), Size: a.Size, Align: a.Align}
		n := pick(0, 1, 3, 4, 7, 16, 47, 48, 64, 100, 1<<48-1, 0xffff<<48, 1<<63) ^ pick(0, 0, ^uint64(0))
		op := core.Op(random.IntN(int(core.Shr) + 1))
		typ := []*core.Type{core.Uint64, core.Int64}[random.IntN(2)]
		base := pick(4096, 1<<47-4096-64, 4096+random.Uint64N(1<<46)) &^ uint64(a.Align-1)

		got, ok := a.Apply(op, typ, n)
		if random.IntN(4) == 0 {
			got, ok = a.Combine(op, b)
			n = base + b.Offset
		}
		if least, most, bounded := a.Bounds(); bounded && (base+a.Offset < least || base+a.Offset > most) {
			t.Fatalf("%+v at %#x is outside its bounds", a, base)
		}
		if !a.MayEqual(base + a.Offset) {
			t.Fatalf("%+v at %#x cannot equal itself", a, base)
		}
		if !ok {
			continue
		}
		exact[op]++
		if got.IsAddress {
			got.Bits += base
		}
		want, _ := arith.Binary(op, typ, arith.Wrap(typ, base+a.Offset), arith.Wrap(typ, n))
		if got.Bits != arith.LowBits(want) {
			t.Fatalf("%+v at %#x, %v %#x as %v: got %#x, want %v", a, base, op, n, typ, got.Bits, want)
		}
	}
	for _, op := range []core.Op{core.Add, core.Sub, core.BitAnd, core.BitOr, core.BitXor, core.Rem, core.Shr} {
		if exact[op] < 100 {
			t.Errorf("%v was exact only %d times", op, exact[op])
		}
	}
}
