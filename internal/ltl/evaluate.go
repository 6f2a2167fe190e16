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
