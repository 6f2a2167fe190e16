package ltl

// term is a formula in negation normal form, over True, False, Prop, Not of a
// Prop, Next, And, Or, Until and Release. Equal terms are one pointer.
type term struct {
	shape
	id int
	// An eventual term holds wherever it holds later, and a universal one holds ever after it holds.
	eventual, universal bool
}

type shape struct {
	op   Op
	atom int
	x, y *term
}

// terms makes terms, simplifying as it goes.
type terms struct {
	made      map[shape]*term
	converted map[signed]*term
	entails   map[[2]*term]bool
	yes, no   *term
}

type signed struct {
	f        *Formula
	positive bool
}

func newTerms() *terms {
	ts := &terms{made: map[shape]*term{}, converted: map[signed]*term{}, entails: map[[2]*term]bool{}}
	ts.yes, ts.no = ts.intern(shape{op: True}), ts.intern(shape{op: False})
	return ts
}

func (ts *terms) intern(s shape) *term {
	if t := ts.made[s]; t != nil {
		return t
	}
	t := &term{shape: s, id: len(ts.made)}
	switch s.op {
	case True, False:
		t.eventual, t.universal = true, true
	case Next:
		t.eventual, t.universal = s.x.eventual, s.x.universal
	case And, Or:
		t.eventual, t.universal = s.x.eventual && s.y.eventual, s.x.universal && s.y.universal
	case Until:
		t.eventual, t.universal = s.x.op == True, s.x.op == True && s.y.universal
	case Release:
		t.eventual, t.universal = s.x.op == False && s.y.eventual, s.x.op == False
	}
	ts.made[s] = t
	return t
}

// duals pairs each connective with the one that its negation uses.
var duals = map[Op]Op{True: False, False: True, Prop: Not, And: Or, Or: And, Until: Release, Release: Until, Next: Next}

// convert returns f, or its negation.
func (ts *terms) convert(f *Formula, positive bool) *term {
	key := signed{f, positive}
	if ts.converted[key] == nil {
		ts.converted[key] = ts.rewrite(f, positive)
	}
	return ts.converted[key]
}

func (ts *terms) rewrite(f *Formula, positive bool) *term {
	polar := func(op Op) Op {
		if positive {
			return op
		}
		return duals[op]
	}
	as := func(f *Formula) *term { return ts.convert(f, positive) }
	negated := func(f *Formula) *term { return ts.convert(f, !positive) }
	switch f.Op {
	case True, False, Prop:
		return ts.intern(shape{op: polar(f.Op), atom: f.Atom})
	case Not:
		return negated(f.X)
	case Next:
		if x := as(f.X); x.eventual && x.universal {
			return x
		}
		return ts.intern(shape{op: Next, x: as(f.X)})
	case Always:
		return ts.join(polar(Release), ts.intern(shape{op: polar(False)}), as(f.X))
	case Eventually:
		return ts.join(polar(Until), ts.intern(shape{op: polar(True)}), as(f.X))
	case Implies:
		return ts.join(polar(Or), negated(f.X), as(f.Y))
	case Iff:
		return ts.join(
			Or,
			ts.join(And, ts.convert(f.X, true), as(f.Y)),
			ts.join(And, ts.convert(f.X, false), negated(f.Y)),
		)
	case WeakUntil:
		return ts.join(polar(Release), as(f.Y), ts.join(polar(Or), as(f.X), as(f.Y)))
	}
	return ts.join(polar(f.Op), as(f.X), as(f.Y))
}

func (ts *terms) join(op Op, x, y *term) *term {
	switch {
	case op == And && ts.implies(x, y), op == Or && ts.implies(y, x):
		return x
	case op == And && ts.implies(y, x), op == Or && ts.implies(x, y):
		return y
	case op == Until && (y.eventual || ts.implies(x, y)), op == Release && (y.universal || ts.implies(y, x)):
		return y
	case (op == And || op == Or) && x.id > y.id:
		x, y = y, x
	}
	switch {
	case op == And && x.op == Release && y.op == Release && x.x == y.x,
		op == Or && x.op == Until && y.op == Until && x.x == y.x:
		return ts.join(x.op, x.x, ts.join(op, x.y, y.y))
	case (op == And || op == Or) && (x.op == Prop || x.op == Not) && x.atom == y.atom && (x.op == Prop && y.op == Not || x.op == Not && y.op == Prop):
		return map[Op]*term{And: ts.no, Or: ts.yes}[op]
	}
	return ts.intern(shape{op: op, x: x, y: y})
}

// implies reports whether the shapes of a and b alone show that a entails b.
func (ts *terms) implies(a, b *term) bool {
	if a == b || a.op == False || b.op == True {
		return true
	}
	key := [2]*term{a, b}
	holds, known := ts.entails[key]
	if !known {
		holds = b.op == And && ts.implies(a, b.x) && ts.implies(a, b.y) ||
			a.op == Or && ts.implies(a.x, b) && ts.implies(a.y, b) ||
			b.op == Or && (ts.implies(a, b.x) || ts.implies(a, b.y)) ||
			a.op == And && (ts.implies(a.x, b) || ts.implies(a.y, b)) ||
			b.op == Until && ts.implies(a, b.y) ||
			a.op == Release && ts.implies(a.y, b) ||
			a.op == b.op && (a.op == Until || a.op == Release) && ts.implies(a.x, b.x) && ts.implies(a.y, b.y) ||
			a.op == Next && b.op == Next && ts.implies(a.x, b.x)
		ts.entails[key] = holds
	}
	return holds
}
