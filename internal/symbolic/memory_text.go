package symbolic

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Assignments returns what it says in the source's terms to give a slot a value, as in "a[i] := 0".
// That is nothing for a slot which only keeps the books of memory.
func (e *Encoder) Assignments(slot, value *smt.Term, names map[*smt.Term]string) []string {
	f, l := e.formatter(names), e.layers[slot]
	switch {
	case slot == value, l != nil && l.role != holdsValues, l == nil && e.keepsBooks(slot):
		return nil
	case l != nil:
		return f.stores(slot, value)
	}
	name, text := f.at(precChoice, slot), f.at(precChoice, value)
	if pointer, ok := f.pointer(slot); ok {
		name, text = pointer, f.target(value)
	}
	if name == text { // an argument goes to a parameter of the same name
		return nil
	}
	return []string{name + " := " + text}
}

func (e *Encoder) keepsBooks(slot *smt.Term) bool {
	return e.Owner(slot) == nil && slices.Contains(e.shared, slot)
}

// stores lists the writes that turn an array, or one object's row of it, into another.
func (f *formatter) stores(array, changed *smt.Term) []string {
	c := f.Terms
	switch {
	case changed == array || f.parts > mostParts:
		return nil
	case changed.Op == smt.OpIte:
		ifSo := f.storesIf(changed.Args[0], array, changed.Args[1])
		return append(ifSo, f.storesIf(c.Not(changed.Args[0]), array, changed.Args[2])...)
	case changed.Op != smt.OpStore: // its first contents
		return nil
	}
	earlier, index, entry := f.stores(array, changed.Args[0]), changed.Args[1], changed.Args[2]
	place := c.Select(array, index)
	if entry.Sort.Kind == smt.KindArray {
		return append(earlier, f.stores(place, entry)...)
	}
	if pointer, ok := f.pointer(place); ok {
		return append(earlier, pointer+" := "+f.target(entry))
	}
	return append(earlier, f.at(precChoice, place)+" := "+f.at(precChoice, entry))
}

func (f *formatter) storesIf(cond, array, changed *smt.Term) []string {
	texts := f.stores(array, changed)
	for i, text := range texts {
		texts[i] = text + " if " + f.at(precOr, cond)
	}
	return texts
}

// pointer returns the name of the pointer of which a term is the object's number, if it is such a term.
func (f *formatter) pointer(t *smt.Term) (string, bool) {
	if owner := f.owners[t]; owner.v != nil && f.variables[owner].object == t && f.names[t] == "" {
		return nameOf(owner.v), true
	}
	if l, object, index := f.cell(t); l != nil && strings.HasSuffix(l.slot.Hint(), objectSuffix) {
		return f.member(l, object, index), true
	}
	return "", false
}

// objectSuffix ends the name of a slot that holds the numbers of objects.
const objectSuffix = ".object"

// target names the object that has a number.
func (f *formatter) target(object *smt.Term) string {
	if pointer, ok := f.pointer(object); ok {
		return pointer
	}
	switch {
	case object.Op == smt.OpIte:
		return f.at(precOr, object.Args[0]) + " ? " + f.target(object.Args[1]) + " : " + f.target(object.Args[2])
	case object == f.next:
		return "new"
	case object == f.number(0):
		return "null"
	}
	for _, s := range f.pointers.sites {
		switch {
		case s.kind != storage || !s.single || object != f.number(s.id):
		case s.global != nil:
			return "&" + s.global.Name
		default:
			return "&" + s.name
		}
	}
	return f.at(precUnary, object)
}

// cell takes apart an entry of a layer that holds several objects, and otherwise returns nil.
func (f *formatter) cell(t *smt.Term) (l *layer, object, index *smt.Term) {
	if t.Op != smt.OpSelect || t.Args[0].Op != smt.OpSelect {
		return nil, nil, nil
	}
	return f.layers[t.Args[0].Args[0]], t.Args[0].Args[1], t.Args[1]
}

// member names an entry of a layer by the pointer that leads to it, as in q->next.
func (f *formatter) member(l *layer, object, index *smt.Term) string {
	base := f.target(object)
	owner := f.owners[object].v
	atStart := owner != nil && f.variables[f.owners[object]].number == nil
	if atStart && owner.Source != nil && index.IsConst() {
		if path, _ := pathAt(owner.Source.Pointee, index.Signed().Int64()*l.unit); strings.HasPrefix(path, ".") {
			return base + "->" + path[1:]
		}
	}
	if base = strings.TrimPrefix(base, "&"); strings.Contains(base, " ") {
		base = "(" + base + ")"
	}
	return fmt.Sprintf("%s[%s]", base, f.at(precChoice, index))
}

// pathAt returns the way to the scalar that starts at an offset of a type, which may be nil, as in ".cells[2]".
func pathAt(t *core.Type, offset int64) (string, bool) {
	switch {
	case t == nil || offset < 0 || offset >= t.Size:
		return "", false
	case t.Kind == core.KindArray:
		rest, ok := pathAt(t.Elem, offset%t.Elem.Size)
		return fmt.Sprintf("[%d]%s", offset/t.Elem.Size, rest), ok
	}
	for _, m := range t.Members {
		if rest, ok := pathAt(m.Type, offset-m.Offset); ok {
			if t.Library { // its members are no business of the user's
				return rest, true
			}
			return "." + m.Name + rest, true
		}
	}
	return "", t.IsScalar() && offset == 0
}

// heapElement prints an entry of a layer that holds several objects, if it is part of a
// value and its pointer has no offset.
func (f *formatter) heapElement(t *smt.Term) (string, bool) {
	if pointer, ok := f.pointer(t); ok {
		return "object(" + pointer + ")", true
	}
	l, object, index := f.cell(t)
	if l == nil || l.role != holdsValues || l.region.bytewise || f.variables[f.owners[object]] == nil {
		return "", false
	}
	if f.variables[f.owners[object]].number != nil {
		return "", false
	}
	return f.member(l, object, index), true
}

// sameObject prints a comparison of the object of a pointer with a fixed one, where that says all about the pointer.
func (f *formatter) sameObject(t *smt.Term, op string) (string, bool) {
	pointer, ok := f.pointer(t.Args[0])
	if held := f.variables[f.owners[t.Args[0]]]; !ok || t.Op != smt.OpEq || held != nil && held.number != nil {
		return "", false
	}
	target := f.target(t.Args[1])
	return pointer + " " + op + " " + target, target == "null" || strings.HasPrefix(target, "&")
}

// Cell is a scalar at a fixed place in a variable that lives in memory.
type Cell struct {
	Name     string // as in "a[2]" or "p.x"
	Variable *core.Var

	at  location
	typ *core.Type
}

// CellOf returns the number that a Store sets in s, if that is at one place of a variable of the user's.
func (e *Encoder) CellOf(s *State, op *flow.Store) (Cell, bool) {
	at, t := e.begin(s.Unguarded(), nil).locate(op.Addr), flow.TypeOf(op.X)
	i := slices.IndexFunc(at.sites, func(s *site) bool { return s.single && at.Object == e.number(s.id) })
	if i < 0 || !at.Term.IsConst() || t.Kind == core.KindPointer {
		return Cell{}, false
	}
	v := at.sites[i].global
	if made := at.sites[i].alloc; made != nil {
		v = made.Var
	}
	if v == nil || v.Hidden {
		return Cell{}, false
	}
	path, ok := pathAt(v.Type, at.Term.Signed().Int64())
	return Cell{Name: v.Name + path, Variable: v, at: at, typ: t}, ok
}

// Peek returns what a Cell holds in s.
func (e *Encoder) Peek(s *State, c Cell) *smt.Term {
	return e.begin(s, nil).peek(c.at, c.typ, func(*smt.Term) {}).Term
}
