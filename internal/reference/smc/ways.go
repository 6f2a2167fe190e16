package smc

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
)

// A report names memory by the way to it, as the program does: q.head->next, or v[3] for an element that a vector
// keeps on the heap. Whenever a run loads or stores a pointer in a place that has a name, that place becomes the way
// to the pointer's object. A program must load a pointer to use it, so the latest way is the one that the present
// line spells. The core's pointers have no types, so what they point to is learnt from how they are used.
//
// None of this has any bearing on what a run does.

// maxWay is how many pointers a name may follow.
const maxWay = 6

// acquaintance is what a journal has learnt about an object that no variable of the user's names.
type acquaintance struct {
	element *core.Type // of memory with no declared type: the largest type that was used at its start
	// guest is the user's value inside a block of the library's, such as make_shared allocates.
	guest core.Member

	first, latest *way
	keeper        *way   // the latest from a container that owns the object
	usedIn        string // the file of the line that last handled a pointer to it
}

// way is a pointer into an object.
type way struct {
	holder  spot // where the pointer lies
	role    role
	offset  int64      // at which it points
	pointee *core.Type // nil until it is known
	length  int        // how many pointers lead here, this one included
}

// spot is a part of an object, and the way that led to the object at the time.
type spot struct {
	object *object
	way    *way
	offset int64
	typ    *core.Type // nil for the largest part that starts there
	direct bool       // it is to be named by its object's identity, and by no way
}

func (o *object) spot(offset int64, t *core.Type) spot {
	s := spot{object: o, offset: offset, typ: t}
	if o != nil && o.known != nil {
		s.way = o.known.latest
	}
	return s
}

// isNamed reports whether the user has named o. A local with a reserved name comes from a macro or the compiler.
func (o *object) isNamed() bool {
	if v := o.variable; v != nil {
		reserved := strings.HasPrefix(v.Name, "__") || v.Name == "this" && v.Pointee != nil
		return !o.hidden && (!reserved || v.Storage != core.Local)
	}
	return o.given != ""
}

func (o *object) isReached() bool { return o.isNamed() || o.known != nil && o.known.first != nil }

func (o *object) acquainted() *acquaintance {
	if o.known == nil {
		o.known = &acquaintance{}
	}
	return o.known
}

// learnWay notes that the place of a holds v.
func learnWay(a access, v value) {
	if holder := a.object.variable; holder != nil && holder.Pointee != nil && !a.object.isNamed() {
		learnType(v, holder.Pointee, false)
	}
	if v.object == nil || v.object.isNamed() || v.object == a.object || !a.object.isReached() {
		return
	}
	known := v.object.acquainted()
	w := way{holder: a.object.spot(a.offset, a.typ), offset: bounded(v.number), length: 1}
	old := known.latest
	if old != nil && old.holder == w.holder && old.offset == w.offset {
		return
	}
	if w.holder.way != nil {
		w.length += w.holder.way.length
	}
	found := w.holder.locate()
	w.role, w.pointee = found.role, found.pointee
	if w.role == private && old != nil || w.length > maxWay {
		return
	}
	known.first, known.latest = cmp.Or(known.first, &w), &w
	if w.owns() {
		known.keeper = &w
	}
	if w.pointee != nil {
		learnType(v, w.pointee, false)
	}
	if w.role == target && w.pointee != nil && w.offset > 0 && isInternal(v.object.element()) {
		known.guest = core.Member{Type: w.pointee, Offset: w.offset}
	}
}

// learnType notes that p is used as a pointer to t, by the user's code or else by the library's.
func learnType(p value, t *core.Type, byUser bool) {
	o, offset := p.object, bounded(p.number)
	if o == nil || o.isNamed() || t.Size == 0 {
		return
	}
	known := o.acquainted()
	if offset == 0 && t.Size <= o.size && (known.element == nil || isLarger(t, known.element)) {
		known.element = t
	}
	if offset > 0 && known.guest.Type == nil && isInternal(o.element()) && t.Kind == core.KindStruct && !isInternal(t) {
		known.guest = core.Member{Type: t, Offset: offset}
	}
	w := known.latest
	if !byUser || w == nil || w.offset != offset || w.pointee != nil || w.role > reference {
		return
	}
	// Compiled code reaches a struct's first member with no word of the struct.
	if firstMember := t.IsScalar() && !o.element().IsScalar(); !firstMember || w.holder.object.isNamed() {
		w.pointee = t
	}
}

// isInternal reports whether t is a class that the library keeps to itself.
func isInternal(t *core.Type) bool { return t.Library && strings.HasPrefix(bareName(t), "_") }

func isLarger(t, u *core.Type) bool { return t.Size > u.Size || t.Size == u.Size && u.IsScalar() }

// element returns the type of which o holds one or more.
func (o *object) element() *core.Type {
	t := o.typ
	if t.Kind == core.KindArray {
		t = t.Elem
	}
	if t == core.Uint8 && o.known != nil && o.known.element != nil {
		return o.known.element
	}
	return t
}

// holdsMany reports whether o is an array of t.
func (o *object) holdsMany(t *core.Type) bool {
	return t.Size > 0 && o.size > t.Size && o.size%t.Size == 0 && t.Size == o.element().Size
}

// whole returns the type of all of o.
func (o *object) whole() *core.Type {
	t := o.element()
	switch {
	case o.variable != nil || o.given != "":
		return o.typ
	case o.holdsMany(t):
		return core.ArrayOf(t, o.size/t.Size)
	}
	return t
}

// located is a part of an object in the source's words.
type located struct {
	text   string
	behind bool // the part is what text points to
	typ    *core.Type
	offset int64 // of the part, in its object

	sealed  bool // the spot is among the private members of this part, or is only reached through such
	role    role // of the spot, if it holds a pointer
	pointee *core.Type
}

func (l located) String() string {
	if l.behind {
		return "*" + l.text
	}
	return l.text
}

// operand returns the name in a form that a postfix operator may follow.
func (l located) operand() string {
	if l.behind {
		return "(*" + l.text + ")"
	}
	return l.text
}

func (l *located) selectMember(m core.Member) {
	switch {
	case m.Name == "":
	case l.behind:
		l.text, l.behind = l.text+"->"+m.Name, false
	default:
		l.text += "." + m.Name
	}
	l.enter(m)
}

func (l *located) enter(m core.Member) {
	l.typ, l.offset, l.pointee = m.Type, l.offset+m.Offset, m.Pointee
	if l.role = pointer; m.Reference {
		l.role = reference
	}
}

func (l *located) selectElement(elem *core.Type, offset int64) {
	i := (offset - l.offset) / elem.Size
	l.text, l.behind = fmt.Sprintf("%s[%d]", l.operand(), i), false
	l.typ, l.offset = elem, l.offset+i*elem.Size
}

// locate names a spot. If the spot is private to a library's class, it names the class's object.
func (s spot) locate() located {
	l := s.root()
	for !s.isAt(l) && l.descend(s) {
	}
	if l.sealed {
		l.role, l.pointee = private, nil
	}
	return l
}

func (s spot) isAt(l located) bool {
	if l.offset != s.offset || s.typ == nil {
		return l.offset == s.offset
	}
	// The type of an array on the heap is made anew each time.
	return s.typ == l.typ || s.typ.Kind == core.KindArray && l.typ.Elem == s.typ.Elem && l.typ.Size == s.typ.Size
}

// descend moves l to its part that holds s, if it has one that may be named.
func (l *located) descend(s spot) bool {
	inner := s.offset - l.offset
	member, found := memberAt(l.typ, inner, s.typ)
	switch {
	case l.typ.Kind == core.KindArray && l.typ.Elem.Size > 0 && inner >= 0:
		l.selectElement(l.typ.Elem, s.offset)
	case isSealed(l.typ):
		return l.unseal(s)
	case found:
		l.selectMember(member)
		l.sealed = false
	default:
		if inner != 0 {
			l.text, l.behind = fmt.Sprintf("%s%+d", l.operand(), inner), false
		}
		return false
	}
	return true
}

// unseal moves l into a library's class, toward s, and leaves its name as it is.
func (l *located) unseal(s spot) bool {
	inner := s.offset - l.offset
	form := shapeOf(l.typ)
	member, r := form.at(inner)
	sole, wraps := soleMember(l.typ)
	switch {
	case r == payload:
		if form.has(engaged) {
			l.text, l.behind = l.operand(), true
		}
		l.enter(member)
	case r != private && member.Type.Kind == core.KindPointer:
		l.role, l.pointee = r, member.Pointee
		return false
	case r != private:
		l.enter(member)
	case wraps && form == nil:
		l.enter(sole)
	case l.sealed: // a node of a container, in which the user's element may lie
		member, found := memberAt(l.typ, inner, s.typ)
		if found {
			l.enter(member)
		}
		return found
	default:
		l.sealed = true
		return false
	}
	return true
}

// root returns the part at which the name of a spot starts: a variable, or what a way leads to.
func (s spot) root() located {
	o := s.object
	if o.known != nil && !o.isNamed() && !s.direct {
		for _, w := range []*way{s.way, o.known.first} {
			if l, leads := w.follow(s); leads {
				return l
			}
		}
	}
	l := located{text: o.identity(), typ: o.whole(), role: pointer}
	if o.known != nil && o.known.guest.Type != nil && o.known.guest.Offset <= s.offset {
		l.typ, l.offset = o.known.guest.Type, o.known.guest.Offset
	}
	if v := o.variable; v != nil {
		if l.pointee = v.Pointee; v.Reference {
			l.role = reference
		}
	}
	return l
}

// follow returns the element that holds s, if w leads to it.
func (w *way) follow(s spot) (located, bool) {
	if w == nil {
		return located{}, false
	}
	o, holder := s.object, w.holder.locate()
	l := located{text: holder.operand(), typ: cmp.Or(w.pointee, o.element()), offset: w.offset, role: pointer}
	inner := s.offset - w.offset
	switch {
	case w.role == private:
		l.typ, l.offset, l.sealed = o.whole(), 0, true
		if l.typ.Kind == core.KindArray {
			l.typ = l.typ.Elem
			l.offset = s.offset - s.offset%l.typ.Size
		}
		l.text = strings.TrimSuffix(l.text, "[…]") + "[…]"
	case l.typ.Size == 0 || inner < 0 || w.pointee == nil && w.offset%l.typ.Size != 0:
		return l, false
	case s.typ != nil && s.typ.Size > l.typ.Size && s.typ.Kind == core.KindArray:
		l.text, l.typ, l.offset = l.text+"[]", s.typ, s.offset
	case w.role == chars || w.role == items || w.role == pointer && o.holdsMany(l.typ):
		l.selectElement(l.typ, s.offset)
	case inner >= l.typ.Size && (w.offset != 0 || o.holdsMany(l.typ)):
		return l, false
	default:
		l.behind = w.role != reference
	}
	return l, true
}

// cell names a spot by its object rather than by a pointer to it, so the name holds throughout a run.
// What a container owns still goes by the container.
func (s spot) cell() string { return s.fixed(maxWay).name() }

// fixed follows at most n owners, since two containers that exchange their contents may each have kept the other's.
func (s spot) fixed(n int) spot {
	if s.object.isNamed() || s.object.known == nil {
		return s
	}
	w := s.object.known.keeper
	if s.way != nil && s.way.owns() {
		w = s.way
	}
	if w == nil || w.role == private && s.object.known.guest.Type != nil || n == 0 {
		s.way, s.direct = nil, true
		return s
	}
	owning := *w
	owning.holder = w.holder.fixed(n - 1)
	s.way = &owning
	return s
}

func (w *way) owns() bool {
	return w.role == private || w.role == chars || w.role == items || w.role == boxed
}

// owner returns the object of a library's class that keeps o for its own, as a string does its characters.
func (o *object) owner() (spot, bool) {
	if o.isNamed() || o.known == nil || o.known.latest == nil {
		return spot{}, false
	}
	w := o.known.latest
	return w.holder, w.owns()
}

// memberAt returns the member that holds an offset; in a union, one of type want if it has one.
func memberAt(t *core.Type, offset int64, want *core.Type) (member core.Member, found bool) {
	for _, m := range t.Members {
		flexible := m.Type.Kind == core.KindArray && m.Type.Len == 0
		holds := m.Offset <= offset && (offset < m.Offset+m.Type.Size || flexible) && !isEmpty(m.Type)
		if holds && (!found || m.Type == want && member.Type != want) {
			member, found = m, true
		}
	}
	return member, found
}
