package core

// Walk calls visit on n and then, if visit returns true, walks n's children in
// source order. It enters neither annotations nor called functions.
func Walk(n Node, visit func(Node) bool) {
	if visit(n) {
		EachChild(n, func(child Node) { Walk(child, visit) })
	}
}

// EachChild calls f on the commands, expressions and places directly under n, in source order.
func EachChild(n Node, f func(Node)) {
	each := func(children ...Node) {
		for _, child := range children {
			if child != nil {
				f(child)
			}
		}
	}
	switch n := n.(type) {
	case *Deref:
		each(n.Pointer)
	case *Index:
		each(n.Array, n.Index)
	case *Field:
		each(n.Struct)
	case *Load:
		each(n.Place)
	case *AddrOf:
		each(n.Place)
	case *Unary:
		each(n.X)
	case *Binary:
		each(n.X, n.Y)
	case *Offset:
		each(n.Pointer, n.Index)
	case *Distance:
		each(n.X, n.Y)
	case *Aligned:
		each(n.Pointer)
	case *Convert:
		each(n.X)
	case *Cond:
		each(n.If, n.Then, n.Else)
	case *Comma:
		each(n.First, n.Then)
	case *Do:
		each(n.Body, n.Result)
	case *Assign:
		each(n.Place, n.Value)
	case *Update:
		each(n.Place, n.Value)
	case *Call:
		each(n.Pointer)
		eachOf(n.Args, f)
	case *Spawn:
		eachOf(n.Args, f)
	case *Finished:
		each(n.Thread)
	case *Alloc:
		each(n.Count)
	case *Extent:
		each(n.Pointer)
	case *Intrinsic:
		eachOf(n.Args, f)
	case *Quantifier:
		each(n.Body)
	case *Old:
		each(n.X)
	case *Valid:
		each(n.Pointer, n.Size)
	case *Eval:
		each(n.X)
	case *Seq:
		eachOf(n.Cmds, f)
	case *Block:
		each(n.Body)
	case *Declare:
		each(n.Value)
	case *If:
		each(n.Cond, n.Then, n.Else)
	case *Loop:
		each(n.Cond, n.Body, n.Step)
	case *Return:
		each(n.Value)
	case *Choice:
		eachOf(n.Options, f)
	case *Print:
		for _, item := range n.Items {
			each(item.Value)
		}
	case *Exit:
		each(n.Status)
	case *Free:
		each(n.Pointer)
	case *Copy:
		each(n.To, n.From, n.Size)
	case *Fill:
		each(n.To, n.Byte, n.Size)
	case *Assert:
		each(n.Cond)
	case *Assume:
		each(n.Cond)
	case *Atomic:
		each(n.Body)
	case *Sync:
		each(n.Place, n.Order, n.Failure)
	case *Await:
		each(n.Cond)
	}
}

func eachOf[N Node](nodes []N, f func(Node)) {
	for _, n := range nodes {
		f(n)
	}
}

// RootOf returns the variable of which a place is part, or nil if the place is behind a pointer.
func RootOf(p Place) *Var {
	for {
		switch place := p.(type) {
		case *Idn:
			return place.Var
		case *Index:
			p = place.Array
		case *Field:
			p = place.Struct
		default:
			return nil
		}
	}
}
