package flow

import (
	"reflect"
	"slices"
)

// Operands calls f on each expression that op evaluates.
func Operands(op Op, f func(Expr)) { eachOperand(op, func(x *Expr) { f(*x) }) }

// Uses calls f on each Var that op reads, perhaps more than once.
func Uses(op Op, f func(*Var)) { eachOperand(op, func(x *Expr) { VarsOf(*x, f) }) }

// Defs calls f on each Var that op sets. A Call may set globals besides.
func Defs(op Op, f func(*Var)) { eachResult(op, func(v **Var) { f(*v) }) }

// VarsOf calls f on each Var whose present value x reads.
func VarsOf(x Expr, f func(*Var)) {
	switch x := x.(type) {
	case *Var:
		if x.ID != boundID {
			f(x)
		}
	case *Const, *Old:
	default:
		Parts(x, func(part Expr) { VarsOf(part, f) })
	}
}

// boundID is the ID of a quantifier's variable.
const boundID = -1

// Parts calls f on the expressions directly under x.
func Parts(x Expr, f func(Expr)) {
	mapParts(x, func(part Expr) Expr {
		f(part)
		return part
	})
}

// mapParts returns x with f applied to the expressions directly under it, or x itself if none changes.
func mapParts(x Expr, f func(Expr) Expr) Expr {
	switch x := x.(type) {
	case *Unary:
		if a := f(x.X); a != x.X {
			return &Unary{Op: x.Op, X: a}
		}
	case *Binary:
		if a, b := f(x.X), f(x.Y); a != x.X || b != x.Y {
			return &Binary{Op: x.Op, X: a, Y: b, Type: x.Type, Fits: x.Fits}
		}
	case *Convert:
		if a := f(x.X); a != x.X {
			return &Convert{Type: x.Type, X: a}
		}
	case *Overflows:
		// The operation under it must keep its shape, so f sees only that operation's operands.
		if a := mapParts(x.X, f); a != x.X {
			return &Overflows{X: a}
		}
	case *Select:
		if a, b, c := f(x.If), f(x.Then), f(x.Else); a != x.If || b != x.Then || c != x.Else {
			return &Select{If: a, Then: b, Else: c}
		}
	case *Offset:
		if a, b := f(x.Pointer), f(x.Index); a != x.Pointer || b != x.Index {
			return &Offset{Pointer: a, Index: b, Stride: x.Stride}
		}
	case *Distance:
		if a, b := f(x.X), f(x.Y); a != x.X || b != x.Y {
			return &Distance{X: a, Y: b, Stride: x.Stride, Type: x.Type}
		}
	case *SameObject:
		if a, b := f(x.X), f(x.Y); a != x.X || b != x.Y {
			return &SameObject{X: a, Y: b}
		}
	case *Intrinsic:
		args := make([]Expr, len(x.Args))
		for i, arg := range x.Args {
			args[i] = f(arg)
		}
		if !slices.Equal(args, x.Args) {
			return &Intrinsic{Name: x.Name, Args: args, Type: x.Type}
		}
	case *Peek:
		if a := f(x.Addr); a != x.Addr {
			return &Peek{Addr: a, Type: x.Type}
		}
	case *Quantifier:
		if a := f(x.Body); a != x.Body {
			return &Quantifier{Exists: x.Exists, Vars: x.Vars, Body: a}
		}
	case *Old:
		if a := f(x.X); a != x.X {
			return &Old{X: a}
		}
	case *Valid:
		if a, b := f(x.Addr), f(x.Size); a != x.Addr || b != x.Size {
			return &Valid{Addr: a, Size: b}
		}
	}
	return x
}

// Substitute returns x, simplified, with each Var replaced by what value gives for it, unless that is nil.
func Substitute(x Expr, value func(*Var) Expr) Expr {
	switch v := x.(type) {
	case *Var:
		if v.ID != boundID {
			if replacement := value(v); replacement != nil {
				return replacement
			}
		}
		return x
	case *Const, *Old:
		return x
	}
	if y := mapParts(x, func(part Expr) Expr { return Substitute(part, value) }); y != x {
		return simplify(y)
	}
	return x
}

func eachOperand(op Op, f func(*Expr)) {
	all := func(xs []Expr) {
		for i := range xs {
			f(&xs[i])
		}
	}
	switch op := op.(type) {
	case *Set:
		f(&op.X)
	case *Branch:
		f(&op.Cond)
	case *Assume:
		f(&op.Cond)
	case *Check:
		f(&op.Cond)
	case *Load:
		f(&op.Addr)
	case *Store:
		f(&op.Addr)
		f(&op.X)
	case *Copy:
		f(&op.To)
		f(&op.From)
		f(&op.Size)
	case *Fill:
		f(&op.To)
		f(&op.Byte)
		f(&op.Size)
	case *Alloc:
		f(&op.Count)
	case *Free:
		f(&op.Addr)
	case *Extent:
		f(&op.Addr)
	case *Call:
		all(op.Args)
	case *Return:
		all(op.Values)
	case *Spawn:
		all(op.Args)
	case *Finished:
		f(&op.Thread)
	case *Sync:
		op.eachOperand(f)
	case *Await:
		f(&op.Cond)
	case *Print:
		for i := range op.Items {
			if op.Items[i].X != nil {
				f(&op.Items[i].X)
			}
		}
	case *Exit:
		if op.Status != nil {
			f(&op.Status)
		}
	case *Loop:
		eachClause(op.Invariants, op.Variant, f)
	case *Claim:
		f(&op.Clause.X)
	}
}

func eachClause(clauses []Clause, variant *Clause, f func(*Expr)) {
	for i := range clauses {
		f(&clauses[i].X)
	}
	if variant != nil {
		f(&variant.X)
	}
}

func eachResult(op Op, f func(**Var)) {
	switch op := op.(type) {
	case *Set:
		f(&op.Dst)
	case *Havoc:
		f(&op.Dst)
	case *Input:
		f(&op.Dst)
	case *Load:
		f(&op.Dst)
	case *Alloc:
		f(&op.Dst)
	case *Extent:
		f(&op.Dst)
	case *Spawn:
		f(&op.Dst)
	case *Finished:
		f(&op.Dst)
	case *Call:
		for i := range op.Dsts {
			f(&op.Dsts[i])
		}
	}
}

// cloneOp returns a copy of op whose operands and results can be replaced.
func cloneOp(op Op) Op {
	original := reflect.ValueOf(op).Elem()
	fresh := reflect.New(original.Type())
	fresh.Elem().Set(original)
	op = fresh.Interface().(Op)
	switch op := op.(type) {
	case *Call:
		op.Dsts, op.Args = slices.Clone(op.Dsts), slices.Clone(op.Args)
	case *Return:
		op.Values = slices.Clone(op.Values)
	case *Spawn:
		op.Args = slices.Clone(op.Args)
	case *Print:
		op.Items = slices.Clone(op.Items)
	case *Loop:
		op.Invariants = slices.Clone(op.Invariants)
		if op.Variant != nil {
			op.Variant = new(*op.Variant)
		}
	}
	return op
}
