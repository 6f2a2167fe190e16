package arith

import (
	"math"
	"math/big"
	"testing"

	"github.com/tenet/tenet/core"
)

func TestBinaryAtTheEdges(t *testing.T) {
	for _, c := range []struct {
		op    core.Op
		typ   *core.Type
		x, y  int64
		want  string
		fault core.Fault
	}{
		{core.Add, core.Int8, 127, 1, "-128", core.FaultOverflow},
		{core.Sub, core.Uint64, 0, 1, "18446744073709551615", ""},
		{core.Mul, core.Integer, math.MinInt64, -1, "9223372036854775808", ""},
		{core.Mul, core.Int64, -1, math.MinInt64, "-9223372036854775808", core.FaultOverflow},
		{core.Div, core.Integer, -7, 2, "-3", ""},
		{core.Div, core.Rational, 3, 6, "1/2", ""},
		{core.Div, core.Int32, 1, 0, "0", core.FaultDivZero},
		{core.Rem, core.Int32, -7, 2, "-1", ""},
		{core.Rem, core.Int32, math.MinInt32, -1, "0", core.FaultOverflow},
		{core.Shl, core.Int32, 1, 31, "-2147483648", core.FaultOverflow},
		{core.ShlSign, core.Int32, 1, 31, "-2147483648", ""},
		{core.ShlSign, core.Int32, -1, 1, "-2", core.FaultOverflow},
		{core.Shr, core.Uint32, 8, 33, "4", core.FaultOverflow},
		{core.Shr, core.Integer, -7, 1, "-4", ""},
	} {
		if got, fault := Binary(c.op, c.typ, core.Int(c.x), core.Int(c.y)); got.String() != c.want || fault != c.fault {
			t.Errorf("%v(%d, %d) at %v: got %v %q", c.op, c.x, c.y, c.typ, got, fault)
		}
	}
}

func TestConvert(t *testing.T) {
	if n, _ := Convert(core.Rational, core.Uint8, core.BigRat(big.NewRat(-7, 2))); n != core.Int(253) {
		t.Errorf("-7/2 as a byte is %v", n)
	}
	if _, fault := Convert(core.Float64, core.Int32, core.Float(3e9)); fault != core.FaultOverflow {
		t.Error("3e9 fits an int32")
	}
	if n, _ := Binary(core.Ne, core.Float64, core.Float(math.NaN()), core.Float(math.NaN())); n.IsZero() {
		t.Error("NaN equals itself")
	}
}

func TestFormatIsPrintf(t *testing.T) {
	for spec, want := range map[string]string{"%05d": "-0042", "%-5d": "-42  ", "%.4i": "-0042", "%u": "4294967254", "%#X": "0XFFFFFFD6", "%#o": "037777777726"} {
		if got := Format(spec, core.Int32, core.Int(-42)); got != want {
			t.Errorf("%s: got %q, want %q", spec, got, want)
		}
	}
	for spec, want := range map[string]string{"%f": "1234567.500000", "%g": "1.23457e+06", "%+.1E": "+1.2E+06", "%a": "0x1.2d6878p+20"} {
		if got := Format(spec, core.Float64, core.Float(1234567.5)); got != want {
			t.Errorf("%s: got %q, want %q", spec, got, want)
		}
	}
}

func TestRead(t *testing.T) {
	in := &Text{Bytes: []byte(" -12\n.5e1x")}
	got := []core.Number{
		Read(in, core.InputNumber, core.Int32), Read(in, core.InputNumber, core.Float64), Read(in, core.InputReady, core.Bool),
		Read(in, core.InputByte, core.Int32), Read(in, core.InputPeek, core.Int32),
	}
	for i, want := range []core.Number{core.Int(-12), core.Float(5), core.Truth(false), core.Int('x'), core.Int(-1)} {
		if got[i] != want {
			t.Errorf("read %d: got %v, want %v", i, got[i], want)
		}
	}
}
