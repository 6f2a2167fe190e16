package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// A number that lives in memory, as the head of a queue does beside its items, is an entry of an array at a constant
// index. Such a field takes part in shapes as a variable does.

// mostFields is how many a predicate gets. With more, the array is hardly a struct.
const mostFields = 6

// readFields notes the fields that some terms read.
func (x *text) readFields(terms ...*smt.Term) {
	smt.Walk(func(t *smt.Term) bool {
		if t.Op == smt.OpSelect && t.Sort == smt.Int && t.Args[0].Op == smt.OpVar && t.Args[1].IsConst() {
			x.fields.add(t)
		}
		return !t.IsQuantifier()
	}, terms...)
}

func (x *text) fieldsOf(p *clause.Pred) []*smt.Term {
	if fields := stateable(p, x.fields.list, mostFields+1); len(fields) <= mostFields {
		return fields
	}
	return nil
}

// readsElements reports whether a term reads an array other than at some fields.
func readsElements(t *smt.Term, fields []*smt.Term) (found bool) {
	smt.Walk(func(t *smt.Term) bool {
		found = found || t.Sort.Kind == smt.KindArray
		return !found && !slices.Contains(fields, t)
	}, t)
	return found
}

// pointIn reads from a model the numbers, the Booleans and the fields of a predicate's arguments.
func (in *Inference) pointIn(model *smt.Model, app clause.App) point {
	values := valuesIn(model, app.Args)
	for _, field := range in.text.fieldsOf(app.Pred) {
		i, index := slices.Index(app.Pred.Params, field.Args[0]), field.Args[1]
		if values[i].array == nil {
			values[i].array = &array{} // of which nothing is known
		}
		entry := value{n: model.Eval(in.c.Select(app.Args[i], index)).Int()}
		values[i].array = &array{under: values[i].array, index: index.Int(), fill: entry}
	}
	return point{app.Pred, values}
}
