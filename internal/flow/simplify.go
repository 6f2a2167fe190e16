package flow

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

var (
	falsity = &Const{Type: core.Bool}
	verity  = &Const{Type: core.Bool, Value: core.Int(1)}
)

func truth(b bool) Expr {
	if b {
		return verity
	}
	return falsity
}

func constant(t *core.Type, n int64) Expr { return &Const{Type: t, Value: core.Int(n)} }
func not(x Expr) Expr                     { return simplify(&Unary{Op: core.Not, X: x}) }
func convert(t *core.Type, x Expr) Expr   { return simplify(&Convert{Type: t, X: x}) }

// test applies a comparison or a connective.
func test(op core.Op, x, y Expr) Expr { return simplify(&Binary{Op: op, X: x, Y: y, Type: core.Bool}) }

func offset(pointer, index Expr, stride int64) Expr {
	return simplify(&Offset{Pointer: pointer, Index: index, Stride: stride})
}

// aligned is core.Aligned. Moves by whole multiples cannot matter, so it leaves them out.
func aligned(pointer Expr, to int64) Expr {
	if o, ok := pointer.(*Offset); ok {
		if n, known := word(o.Index); o.Stride%to == 0 || known && n%to == 0 {
			return aligned(o.Pointer, to)
		}
	}
	bytes := simplify(&Distance{X: pointer, Y: constant(TypeOf(pointer), 0), Stride: 1, Type: core.Int64})
	excess := simplify(&Binary{Op: core.Rem, X: bytes, Y: constant(core.Int64, to), Type: core.Int64, Fits: true})
	return test(core.Eq, excess, constant(core.Int64, 0))
}

// word returns the value of a constant that fits a machine word.
func word(x Expr) (int64, bool) {
	if c, ok := x.(*Const); ok {
		return c.Value.Int64()
	}
	return 0, false
}

func isWord(x Expr, n int64) bool {
	value, ok := word(x)
	return ok && value == n
}

// split returns a pointer as a base and a constant number of bytes.
func split(pointer Expr) (base Expr, bytes int64) {
	if o, ok := pointer.(*Offset); ok && o.Stride == 1 {
		if n, ok := word(o.Index); ok {
			return o.Pointer, n
		}
	}
	return pointer, 0
}

// origin returns the pointer from which x is an offset.
func origin(x Expr) Expr {
	for {
		o, ok := x.(*Offset)
		if !ok {
			return x
		}
		x = o.Pointer
	}
}

// simplify folds the top operation of x, whose operands are already simple.
func simplify(x Expr) Expr {
	switch x := x.(type) {
	case *Unary:
		return simplifyUnary(x)
	case *Binary:
		return simplifyBinary(x)
	case *Convert:
		return simplifyConvert(x)
	case *Overflows:
		return simplifyOverflows(x)
	case *Offset:
		return simplifyOffset(x)
	case *Select:
		if isWord(x.If, 1) {
			return x.Then
		} else if isWord(x.If, 0) {
			return x.Else
		}
	case *SameObject:
		if same(origin(x.X), origin(x.Y)) {
			return verity
		}
	case *Distance:
		a, from := split(x.X)
		if b, to := split(x.Y); same(a, b) || pointsSomewhere(a) && isWord(b, 0) {
			return convert(x.Type, constant(core.Int64, (from-to)/x.Stride))
		}
	}
	return x
}

// evaluate computes a Unary, Binary or Convert whose operands are constants.
func evaluate(x Expr) (value core.Number, fault core.Fault, ok bool) {
	switch x := x.(type) {
	case *Unary:
		if a, known := x.X.(*Const); known {
			value, fault = arith.Unary(x.Op, a.Type, a.Value)
			return value, fault, true
		}
	case *Convert:
		if a, known := x.X.(*Const); known {
			value, fault = arith.Convert(a.Type, x.Type, a.Value)
			return value, fault, true
		}
	case *Binary:
		a, left := x.X.(*Const)
		b, right := x.Y.(*Const)
		if left && right && !grows(x.Op, a, b) {
			value, fault = arith.Binary(x.Op, a.Type, a.Value, b.Value)
			return value, fault, fault == "" || fault == core.FaultOverflow
		}
	}
	return value, "", false
}

// grows reports whether folding could make a huge number, which is a matter for the engines' limits.
func grows(op core.Op, a, b *Const) bool {
	if a.Type != core.Integer && a.Type != core.Rational {
		return false
	}
	_, small := a.Value.Int64()
	n, alsoSmall := b.Value.Int64()
	return !op.Compares() && (!small || !alsoSmall || (op == core.Shl || op == core.ShlSign) && n > 64)
}

var negations = map[core.Op]core.Op{
	core.Eq: core.Ne, core.Ne: core.Eq, core.Lt: core.Ge, core.Ge: core.Lt, core.Gt: core.Le, core.Le: core.Gt,
}

func simplifyUnary(x *Unary) Expr {
	if value, _, ok := evaluate(x); ok {
		return &Const{Type: TypeOf(x), Value: value}
	}
	if x.Op != core.Not {
		return x
	}
	switch inner := x.X.(type) {
	case *Unary:
		return inner.X
	case *Binary:
		if inner.Op.Compares() && TypeOf(inner.X).Kind != core.KindFloat { // NaN fails both < and >=
			return &Binary{Op: negations[inner.Op], X: inner.X, Y: inner.Y, Type: core.Bool}
		}
	}
	return x
}

func simplifyBinary(x *Binary) Expr {
	if value, _, ok := evaluate(x); ok {
		return &Const{Type: x.Type, Value: value}
	}
	switch x.Op {
	case core.And, core.Or:
		neutral := core.Truth(x.Op == core.And)
		for _, sides := range [][2]Expr{{x.X, x.Y}, {x.Y, x.X}} {
			if c, ok := sides[0].(*Const); ok && c.Value == neutral {
				return sides[1]
			} else if ok {
				return c
			}
		}
	case core.Eq:
		if equal := simplifyEqual(x.X, x.Y); equal != nil {
			return equal
		}
	case core.Ne:
		if equal := simplifyEqual(x.X, x.Y); equal != nil {
			return not(equal)
		}
	case core.Add, core.Sub:
		if x.Type.IsIntegral() && isWord(x.Y, 0) {
			return x.X
		}
	case core.Mul, core.Div:
		if x.Type.IsIntegral() && isWord(x.Y, 1) {
			return x.X
		}
	}
	return x
}

// simplifyEqual returns a simpler form of x == y, or nil.
func simplifyEqual(x, y Expr) Expr {
	if TypeOf(y).Kind == core.KindPointer {
		return simplifyEqualPointers(x, y)
	}
	if c, ok := x.(*Convert); ok && c.Type.IsIntegral() && TypeOf(c.X) == core.Bool {
		if isWord(y, 0) {
			return not(c.X)
		} else if isWord(y, 1) {
			return c.X
		}
	}
	return nil
}

func simplifyEqualPointers(x, y Expr) Expr {
	a, from := split(x)
	b, to := split(y)
	switch {
	case same(a, b):
		return truth(from == to)
	case pointsSomewhere(a) && isWord(b, 0), pointsSomewhere(b) && isWord(a, 0):
		return falsity
	case pointsSomewhere(x) && pointsSomewhere(y):
		return falsity
	}
	return nil
}

// pointsSomewhere reports whether x is the start of a function or a variable's object that no other such x names.
func pointsSomewhere(x Expr) bool {
	switch x := x.(type) {
	case *Addr, *FuncAddr:
		return true
	case *Var:
		return x.storage
	}
	return false
}

// same reports whether x and y are the same constant, variable or address.
func same(x, y Expr) bool {
	switch x := x.(type) {
	case *Const:
		y, ok := y.(*Const)
		return ok && x.Type == y.Type && x.Value.Cmp(y.Value) == 0
	case *Addr:
		y, ok := y.(*Addr)
		return ok && x.Object == y.Object
	case *FuncAddr:
		y, ok := y.(*FuncAddr)
		return ok && x.Func == y.Func
	case *Offset:
		y, ok := y.(*Offset)
		return ok && x.Stride == y.Stride && same(x.Pointer, y.Pointer) && same(x.Index, y.Index)
	}
	return x == y
}

func simplifyConvert(x *Convert) Expr {
	from := TypeOf(x.X)
	if from == x.Type {
		return x.X
	}
	if value, _, ok := evaluate(x); ok {
		return &Const{Type: x.Type, Value: value}
	}
	if x.Type == core.Bool && pointsSomewhere(origin(x.X)) {
		return verity
	}
	if inner, ok := x.X.(*Convert); ok && preserves(TypeOf(inner.X), from) &&
		(x.Type.IsIntegral() || x.Type == core.Bool) {
		return convert(x.Type, inner.X)
	}
	if inner, ok := x.X.(*Convert); ok && sameBits(TypeOf(inner.X), from) && sameBits(from, x.Type) {
		return convert(x.Type, inner.X)
	}
	return x
}

// sameBits reports whether converting between two types leaves the bytes as they are.
func sameBits(a, b *core.Type) bool {
	isWord := func(t *core.Type) bool { return t.Kind == core.KindInt || t.Kind == core.KindPointer }
	return a == b || a.Size == b.Size && isWord(a) && isWord(b)
}

// preserves reports whether every value of one integral type, or of Bool, is a value of another.
func preserves(from, to *core.Type) bool {
	switch {
	case from == core.Bool:
		return to.IsIntegral()
	case from.Kind != core.KindInt:
		return false
	}
	return to == core.Integer || to.Kind == core.KindInt && to.Size > from.Size && (to.Signed || !from.Signed)
}

func simplifyOverflows(x *Overflows) Expr {
	if _, fault, ok := evaluate(x.X); ok {
		return truth(fault == core.FaultOverflow)
	}
	if !mayOverflow(x.X) {
		return falsity
	}
	return x
}

// mayOverflow reports whether the top operation of x can be an overflow fault.
func mayOverflow(x Expr) bool {
	switch x := x.(type) {
	case *Convert:
		return TypeOf(x.X).Kind == core.KindFloat && x.Type.IsIntegral()
	case *Unary:
		return x.Op == core.Minus && signedMachine(TypeOf(x))
	case *Binary:
		n, known := word(x.Y)
		switch x.Op {
		case core.Add, core.Sub:
			return signedMachine(x.Type) && (!known || n != 0)
		case core.Mul:
			return signedMachine(x.Type) && (!known || n != 0 && n != 1)
		case core.Div, core.Rem:
			return signedMachine(x.Type) && (!known || n == -1)
		case core.Shl, core.ShlSign, core.Shr:
			badCount := !known || n < 0 || x.Type.Kind == core.KindInt && n >= int64(x.Type.Bits())
			return badCount || x.Op != core.Shr && signedMachine(x.Type)
		}
	}
	return false
}

func signedMachine(t *core.Type) bool { return t.Kind == core.KindInt && t.Signed }

// simplifyOffset writes a constant offset in bytes, from a base that has none.
func simplifyOffset(x *Offset) Expr {
	const far = 1 << 30 // keeps the sum and the product below from wrapping
	n, ok := word(x.Index)
	base, bytes := split(x.Pointer)
	if !ok || max(n, -n, x.Stride, -x.Stride, bytes, -bytes) > far || n < -far {
		return x
	}
	if bytes += n * x.Stride; bytes == 0 {
		return base
	}
	return &Offset{Pointer: base, Index: constant(core.Int64, bytes), Stride: 1}
}
