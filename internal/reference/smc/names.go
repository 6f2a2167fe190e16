package smc

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// identity names an object the same way throughout a run. The value of a pointer is shown by it.
func (o *object) identity() string {
	switch {
	case o.given != "":
		return o.given
	case o.variable == nil:
		return o.kind() + "#" + strconv.Itoa(o.number)
	case !o.hidden:
		return o.variable.Name
	case o.variable.ReadOnly:
		return "a literal"
	case o.variable.Storage != core.Local && strings.Contains(o.variable.Name, "_of_"):
		// The library names its hidden state for this, as in __m_position_of_strtok.
		words := strings.TrimPrefix(strings.TrimLeft(o.variable.Name, "_"), "m_")
		what, whose, _ := strings.Cut(words, "_of_")
		return "the " + strings.ReplaceAll(what, "_", " ") + " of " + whose
	case o.variable.Storage != core.Local && !strings.HasPrefix(o.variable.Name, "$"):
		return "the library's " + strings.TrimPrefix(strings.TrimLeft(o.variable.Name, "_"), "m_")
	}
	return "a temporary"
}

// kind says in a word what an object on the heap holds.
func (o *object) kind() string {
	if o.known == nil {
		return "heap"
	}
	switch t := cmp.Or(o.known.guest.Type, o.whole()); {
	case t.Kind == core.KindArray && o.known.element == nil && t.Elem == core.Uint8, isInternal(t):
		return "block"
	case t.Kind == core.KindArray:
		return "array"
	case t.Kind == core.KindStruct:
		return cmp.Or(bareName(t), "struct")
	default:
		return t.String()
	}
}

// bareName returns the name of a struct without its scope and its template's arguments.
func bareName(t *core.Type) string {
	name, _, _ := strings.Cut(t.Name, "<")
	return name[strings.LastIndexAny(name, ": ")+1:]
}

// name names a whole object, by the way to it if it has no name of its own.
func (o *object) name() string {
	if o == nil {
		return "null"
	}
	if o.isNamed() || !o.isReached() {
		return o.identity()
	}
	return o.known.latest.name(o)
}

func (w *way) name(o *object) string {
	holder := w.holder.locate()
	switch {
	case o.variable != nil:
		return o.identity() + " behind " + holder.String()
	case w.role == chars:
		return "the text of " + holder.String()
	case w.role == items:
		return "the storage of " + holder.String()
	case w.role == private:
		return "a part of " + strings.TrimSuffix(holder.String(), "[…]")
	case w.offset != 0 || o.whole().Kind == core.KindArray:
		return "the memory behind " + holder.String()
	case w.role == reference:
		return holder.String()
	}
	return "*" + holder.operand()
}

// description is the name, and for a heap object where it came from.
func (o *object) description() string {
	if o.variable != nil || o.given != "" {
		return o.name()
	}
	if o.known != nil && o.known.usedIn != "" && o.known.usedIn != o.madeAt.File {
		return fmt.Sprintf("%s (allocated at line %d of %s)", o.name(), o.madeAt.Line, o.madeAt.File)
	}
	return fmt.Sprintf("%s (allocated at line %d)", o.name(), o.madeAt.Line)
}

func (s spot) name() string {
	if s.object == nil {
		return "null"
	}
	return s.locate().String()
}

func (a access) spot() spot { return a.object.spot(a.offset, a.typ) }

func (a access) name() string {
	if a.typ == nil && a.object != nil && a.size > 0 {
		return a.unit().spot().name()
	}
	return a.spot().name()
}

func (v value) placeName(t *core.Type) string { return v.object.spot(bounded(v.number), t).name() }

func (v value) text() string {
	switch {
	case v.typ == nil:
		return "loc(" + v.placeName(nil) + ")"
	case v.typ == core.Void:
		return "void"
	case v.fn != nil:
		return "&" + v.fn.Name
	case v.object != nil:
		return v.object.pointerText(bounded(v.number))
	case v.typ.Kind == core.KindPointer && v.number.IsZero():
		return "null"
	case v.typ == core.Thread && v.number.IsZero():
		return "none"
	case v.typ == core.Thread:
		return fmt.Sprint("thread ", bounded(v.number)-1)
	}
	return v.number.Text(v.typ)
}

// pointerText shows a pointer to an offset of o. It goes by the object's identity, since ways change.
func (o *object) pointerText(offset int64) string {
	v := o.variable
	switch {
	case v == nil && o.known != nil && o.known.keeper != nil && o.known.keeper.role == items:
		return "&" + spot{object: o, offset: offset}.cell()
	case v == nil && (offset == 0 || o.known != nil && offset == o.known.guest.Offset):
		return o.identity()
	case v != nil && v.ReadOnly && o.hidden && o.element().Size == 1 && 0 <= offset && offset <= int64(len(v.Data)):
		text, _, _ := bytes.Cut(v.Data[offset:], []byte{0})
		return quoted(text, false)
	}
	return "&" + spot{object: o, offset: offset, direct: true}.name()
}

// show returns the part of a live object that has type t at an offset, member by member.
func (m *machine) show(o *object, t *core.Type, offset int64) string {
	return arith.Show(t, offset, func(t *core.Type, offset int64) string {
		if v, isSet := m.peekAt(o, offset, t); isSet {
			return v.text()
		}
		return "?"
	})
}

func (m *machine) showGlobals() map[string]string {
	shown := map[string]string{}
	for _, env := range []map[*core.Var]*object{m.globals, m.threads[0].own} {
		for v, o := range env {
			if !v.Hidden {
				shown[v.Name] = m.show(o, v.Type, 0)
			}
		}
	}
	return shown
}
