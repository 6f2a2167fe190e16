package core

import "slices"

func (v *validator) is(x Expr, t *Type) {
	if got := TypeOf(x); got != t {
		v.require(false, x, "is of type "+got.String()+" where "+t.String()+" is needed")
	}
}

func (v *validator) integral(x Expr) { v.require(TypeOf(x).IsIntegral(), x, "is not an integer") }
func (v *validator) scalar(n Node)   { v.require(TypeOf(n).IsScalar(), n, "is not a scalar") }

func (v *validator) pointers(xs ...Expr) {
	for _, x := range xs {
		v.is(x, v.program.Pointer)
	}
}

func (v *validator) checkPlace(n Node) {
	switch p := n.(type) {
	case *Idn:
		v.require(v.visible[p.Var], p, "is out of scope")
	case *Deref:
		v.pointers(p.Pointer)
	case *Index:
		v.require(TypeOf(p.Array).Kind == KindArray, p, "indexes what is not an array")
		v.integral(p.Index)
	case *Field:
		v.require(TypeOf(p.Struct).Kind == KindStruct, p, "selects from what is not a struct")
	}
}

// applies reports whether op takes operands of type t.
func (op Op) applies(t *Type) bool {
	switch op {
	case Add, Sub, Mul, Div, Minus:
		return t.IsIntegral() || t.Kind == KindRational || t.Kind == KindFloat
	case And, Or, Not:
		return t == Bool
	}
	return t.IsIntegral() || op.Compares() && t.IsScalar()
}

func (v *validator) operands(n Node, op Op, t *Type, y Expr) {
	v.require(op < Not && op.applies(t), n, "does not apply to "+t.String())
	if op == Shl || op == ShlSign || op == Shr {
		v.integral(y)
	} else {
		v.is(y, t)
	}
}

func (v *validator) arguments(n Node, f *Func, args []Expr) {
	v.require(v.funcs[f], n, "names a function that is not in Program.Funcs")
	v.require(len(args) == len(f.Params), n, "has the wrong number of arguments")
	for i, arg := range args {
		v.is(arg, f.Params[i].Type)
	}
}

func (v *validator) checkCall(c *Call) {
	if c.Func != nil {
		v.require(c.Pointer == nil && c.Type == c.Func.Result, c, "must have its function's type and no pointer")
		v.arguments(c, c.Func, c.Args)
		return
	}
	v.pointers(c.Pointer)
	v.require(c.Type == Void || c.Type.IsScalar(), c, "has a result that is not a scalar")
	for _, arg := range c.Args {
		v.scalar(arg)
	}
}

func (v *validator) checkExpr(n Node) {
	switch x := n.(type) {
	case *Const, *Load, *Input, *Intrinsic:
		v.scalar(x)
	case *Arbitrary:
		if v.scalar(x); x.Seat {
			v.is(x, Uint8)
		}
	case *AddrOf:
		v.pointers(x)
	case *FuncAddr:
		v.pointers(x)
		v.require(v.funcs[x.Func], x, "names a function that is not in Program.Funcs")
	case *Unary:
		v.require(x.Op >= Not && x.Op.applies(TypeOf(x.X)), x, "does not apply to its operand")
	case *Binary:
		v.operands(x, x.Op, TypeOf(x.X), x.Y)
	case *Offset:
		v.pointers(x.Pointer)
		v.integral(x.Index)
	case *Distance:
		v.pointers(x.X, x.Y)
		v.integral(x)
		v.require(x.Stride > 0, x, "needs a positive stride")
	case *Aligned:
		v.pointers(x.Pointer)
		v.require(x.To > 0 && x.To&(x.To-1) == 0, x, "needs a power of two")
	case *Convert:
		v.scalar(x)
		v.scalar(x.X)
	case *Cond:
		v.is(x.If, Bool)
		v.is(x.Else, TypeOf(x.Then))
	case *Assign:
		v.scalar(x.Place)
		v.is(x.Value, TypeOf(x.Place))
	case *Update:
		v.scalar(x.Place)
		if TypeOf(x.Place).Kind == KindPointer {
			v.require(x.Op == Add || x.Op == Sub, x, "does not apply to a pointer")
			v.integral(x.Value)
		} else {
			v.operands(x, x.Op, x.As, x.Value)
		}
	case *Call:
		v.checkCall(x)
	case *Spawn:
		v.arguments(x, x.Func, x.Args)
	case *Finished:
		v.is(x.Thread, Thread)
	case *Alloc:
		v.pointers(x)
		v.integral(x.Count)
		v.require(x.Elem.Kind != KindVoid, x, "needs an element type")
	case *Extent:
		v.pointers(x.Pointer)
		v.integral(x)
	case *Quantifier, *Old, *Result, *Valid:
		v.require(v.inClause, x, "may stand in an annotation only")
	}
}

func (v *validator) checkCmd(n Node) {
	switch c := n.(type) {
	case *Declare:
		v.require(v.visible[c.Var], c, "is out of scope")
		v.is(c.Value, c.Var.Type)
	case *If:
		v.is(c.Cond, Bool)
		v.require(c.Then != nil, c, "has no branch")
	case *Loop:
		v.is(c.Cond, Bool)
		v.require(c.Body != nil, c, "has no body")
		v.clauses(c.Invariants, c.Variant)
	case *Block:
		v.require(c.Body != nil, c, "has no body")
	case *Break, *Continue:
		v.require(v.loops > 0, c, "stands outside any loop")
	case *Label:
		_, taken := v.labels[c.Name]
		v.require(!taken, c, "is defined twice")
		v.labels[c.Name] = slices.Clone(v.sealed)
	case *Goto:
		v.gotos = append(v.gotos, jump{c, slices.Clone(v.sealed)})
	case *Return:
		if c.Value != nil {
			v.scalar(c.Value)
			v.is(c.Value, v.fn.Result)
		}
	case *Choice:
		v.require(len(c.Options) > 0, c, "has no option")
	case *Print:
		EachChild(c, v.scalar)
	case *Exit:
		v.scalar(c.Status)
	case *Free:
		v.pointers(c.Pointer)
	case *Copy:
		v.pointers(c.To, c.From)
		v.integral(c.Size)
	case *Fill:
		v.pointers(c.To)
		v.is(c.Byte, Uint8)
		v.integral(c.Size)
	case *Assert:
		v.is(c.Cond, Bool)
		v.require(c.Fault != "", c, "names no fault")
	case *Assume:
		v.is(c.Cond, Bool)
	case *Sync:
		v.checkSync(c)
	case *Await:
		v.is(c.Cond, Bool)
	case *Claim:
		v.clauses([]Clause{c.Clause}, nil)
	}
}
