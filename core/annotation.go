package core

// Clause is an annotation. Only a proof reads it; a run passes it by. Its
// expression has no effects and is total: it may index and divide freely. It may
// use the expressions of this file, which code may not.
type Clause struct {
	Pos
	X    Expr
	Text string // as in the source
}

// Contract specifies a function. A proof starts it with arbitrary parameters and
// globals. In Ensures, a parameter stands for its value on entry.
type Contract struct {
	Requires, Ensures []Clause
	Assigns           []Region
	Framed            bool    // the source has an assigns clause, so nothing outside Assigns changes
	Variant           *Clause // decreases at each recursive call
}

// Region is Count places of one type in a row, from Place on, as found on entry. A nil Count is 1.
type Region struct {
	Pos
	Place Place
	Count Expr
}

// Claim is an assertion that only a proof reads. Printed: claim(c).
type Claim struct {
	Pos
	Clause Clause
}

// Quantifier binds Vars in Body. Printed: forall(x, …, body), exists(x, …, body).
type Quantifier struct {
	Pos
	Exists bool
	Vars   []*Var
	Body   Expr
}

// Old is the value that X had on entry to the function. Printed: old(x).
type Old struct {
	Pos
	X Expr
}

// Result is the value that the function returns. Printed: result.
type Result struct {
	Pos
	Type *Type
}

// Valid tells whether Size bytes from Pointer lie in one live object. It
// holds if Size is not positive. Printed: valid(p, n).
type Valid struct {
	Pos
	Pointer Expr
	Size    Expr // Integer
}

func (*Claim) cmd()       {}
func (*Quantifier) expr() {}
func (*Old) expr()        {}
func (*Result) expr()     {}
func (*Valid) expr()      {}
