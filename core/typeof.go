package core

import "fmt"

// TypeOf returns the type of an expression or a place.
func TypeOf(n Node) *Type {
	switch n := n.(type) {
	case *Idn:
		return n.Var.Type
	case *Deref:
		return n.Type
	case *Index:
		return TypeOf(n.Array).Elem
	case *Field:
		return n.Member.Type
	case *Const:
		return n.Type
	case *Load:
		return TypeOf(n.Place)
	case *AddrOf:
		return n.Type
	case *FuncAddr:
		return n.Type
	case *Unary:
		return TypeOf(n.X)
	case *Binary:
		return binaryType(n)
	case *Offset:
		return TypeOf(n.Pointer)
	case *Distance:
		return n.Type
	case *Aligned:
		return Bool
	case *Convert:
		return n.Type
	case *Cond:
		return TypeOf(n.Then)
	case *Comma:
		return TypeOf(n.Then)
	case *Do:
		if n.Result == nil {
			return Void
		}
		return TypeOf(n.Result)
	case *Assign:
		return TypeOf(n.Place)
	case *Update:
		return TypeOf(n.Place)
	case *Call:
		return n.Type
	case *Spawn, *Self:
		return Thread
	case *Finished, *Quantifier, *Valid:
		return Bool
	case *Alloc:
		return n.Type
	case *Extent:
		return n.Type
	case *Arbitrary:
		return n.Type
	case *Input:
		return n.Type
	case *Intrinsic:
		return n.Type
	case *Old:
		return TypeOf(n.X)
	case *Result:
		return n.Type
	}
	panic(fmt.Sprintf("core: %T has no type", n))
}

// binaryType asks the right operand where it can: long chains lean left, so that keeps them linear.
func binaryType(b *Binary) *Type {
	switch {
	case b.Op.Compares():
		return Bool
	case b.Op == Shl || b.Op == ShlSign || b.Op == Shr:
		return TypeOf(b.X)
	}
	return TypeOf(b.Y)
}
