package ltl

import "slices"

// Holds reports whether f is true of the word that is prefix and then loop, which is not empty, for ever.
func (f *Formula) Holds(prefix, loop []Letter) bool {
	return lasso{word: slices.Concat(prefix, loop), loop: len(prefix)}.truth(f)[0]
}

type lasso struct {
	word []Letter
	loop int
}

func (l lasso) after(i int) int {
	if i+1 == len(l.word) {
		return l.loop
	}
	return i + 1
}

// truth returns f's value at each position. A temporal operator is a fixed
// point, reached in two passes backward from the greatest or the least guess.
func (l lasso) truth(f *Formula) []bool {
	if f == nil {
		return nil
	}
	x, y := l.truth(f.X), l.truth(f.Y)
	values := slices.Repeat([]bool{f.Op == Always || f.Op == WeakUntil || f.Op == Release}, len(l.word))
	for range 2 {
		for i := range slices.Backward(values) {
			switch later := values[l.after(i)]; f.Op {
			case True, False:
				values[i] = f.Op == True
			case Prop:
				values[i] = l.word[i].Has(f.Atom)
			case Not:
				values[i] = !x[i]
			case Next:
				values[i] = x[l.after(i)]
			case Always:
				values[i] = x[i] && later
			case Eventually:
				values[i] = x[i] || later
			case And:
				values[i] = x[i] && y[i]
			case Or:
				values[i] = x[i] || y[i]
			case Implies:
				values[i] = !x[i] || y[i]
			case Iff:
				values[i] = x[i] == y[i]
			case Until, WeakUntil:
				values[i] = y[i] || x[i] && later
			case Release:
				values[i] = y[i] && (x[i] || later)
			}
		}
	}
	return values
}

// FailsOn reports whether f is false of a lasso. Given no loop, it reports
// whether the prefix alone shows f to be false, however the word goes on.
func (f *Formula) FailsOn(prefix, loop []Letter) bool {
	if len(loop) > 0 {
		return !f.Holds(prefix, loop)
	}
	return shown(f, false, prefix)[0]
}

// shown tells for each position of a prefix, and for the unknown ones after it,
// whether the prefix alone shows f to have the wanted value there.
func shown(f *Formula, want bool, prefix []Letter) []bool {
	var x, y, opposite, otherY []bool
	if f.X != nil {
		x = shown(f.X, want != (f.Op == Not || f.Op == Implies), prefix)
	}
	if f.Y != nil {
		y = shown(f.Y, want, prefix)
	}
	if f.Op == Iff {
		opposite, otherY = shown(f.X, !want, prefix), shown(f.Y, !want, prefix)
	}
	// and is what shows a conjunction to have the wanted value, and or a disjunction.
	and := func(a, b bool) bool { return a && b || !want && (a || b) }
	or := func(a, b bool) bool { return a && b || want && (a || b) }
	values := make([]bool, len(prefix)+2)
	for i := len(prefix); i >= 0; i-- {
		switch later := values[i+1]; f.Op {
		case True, False:
			values[i] = want == (f.Op == True)
		case Prop:
			values[i] = i < len(prefix) && prefix[i].Has(f.Atom) == want
		case Not:
			values[i] = x[i]
		case Next:
			values[i] = x[min(i+1, len(prefix))]
		case Always:
			values[i] = and(x[i], later)
		case Eventually:
			values[i] = or(x[i], later)
		case And:
			values[i] = and(x[i], y[i])
		case Or, Implies:
			values[i] = or(x[i], y[i])
		case Iff:
			values[i] = want && (x[i] && y[i] || opposite[i] && otherY[i]) ||
				!want && (x[i] && otherY[i] || opposite[i] && y[i])
		case Until, WeakUntil:
			values[i] = or(y[i], and(x[i], later))
		case Release:
			values[i] = and(y[i], or(x[i], later))
		}
	}
	return values
}
