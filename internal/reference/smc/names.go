package smc

import (
	"fmt"
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

func (o *object) name() string {
	switch {
	case o == nil:
		return "null"
	case o.given != "":
		return o.given
	case o.variable == nil:
		return "heap#" + strconv.Itoa(o.number)
	case o.hidden && o.variable.ReadOnly:
		return "a literal"
	case o.hidden:
		return "a temporary"
	}
	return o.variable.Name
}

// description is the name, and for a heap object where it came from.
func (o *object) description() string {
	if o.variable != nil || o.given != "" {
		return o.name()
	}
	return fmt.Sprintf("%s (allocated at line %d)", o.name(), o.madeAt.Line)
}

// part names what has type t at an offset of o, or the largest part that starts
// there if t is nil. It is private if it lies among the members of a library's class.
func (o *object) part(offset int64, t *core.Type) (name string, private bool) {
	name = o.name()
	if o == nil {
		return name, false
	}
	in := o.typ
	if o.variable == nil && t != nil && in.Elem == core.Uint8 && t.Size > 1 && offset%t.Size == 0 { // from malloc, so of no declared type
		if in = core.ArrayOf(t, o.size/t.Size); in.Len == 1 {
			in = t
		}
	}
	for offset != 0 || t != nil && in != t {
		member, found := memberAt(in, offset, t)
		switch {
		case in.Kind == core.KindArray && in.Elem.Size > 0 && offset >= 0:
			name += fmt.Sprintf("[%d]", offset/in.Elem.Size)
			in, offset = in.Elem, offset%in.Elem.Size
		case found:
			if in.Library {
				private = private || len(in.Members) > 1
			} else if member.Name != "" {
				name += "." + member.Name
			}
			in, offset = member.Type, offset-member.Offset
		case offset != 0:
			return fmt.Sprintf("%s%+d", name, offset), private
		default:
			return name, private
		}
	}
	return name, private
}

// memberAt returns the member that holds an offset; in a union, one of type want if it has one.
func memberAt(t *core.Type, offset int64, want *core.Type) (member core.Member, found bool) {
	for _, m := range t.Members {
		if m.Offset <= offset && offset < m.Offset+m.Type.Size && (!found || m.Type == want && member.Type != want) {
			member, found = m, true
		}
	}
	return member, found
}

func (a access) name() string {
	name, _ := a.object.part(a.offset, a.typ)
	return name
}

func (v value) placeName(t *core.Type) string {
	name, _ := v.object.part(bounded(v.number), t)
	return name
}

func (v value) text() string {
	switch {
	case v.typ == nil:
		return "loc(" + v.placeName(nil) + ")"
	case v.typ == core.Void:
		return "void"
	case v.fn != nil:
		return "&" + v.fn.Name
	case v.object != nil && v.object.variable == nil && v.number.IsZero():
		return v.object.name()
	case v.object != nil:
		return "&" + v.placeName(nil)
	case v.typ.Kind == core.KindPointer && v.number.IsZero():
		return "null"
	case v.typ == core.Thread && v.number.IsZero():
		return "none"
	case v.typ == core.Thread:
		return fmt.Sprint("thread ", bounded(v.number)-1)
	}
	return v.number.Text(v.typ)
}

// show returns the part of a live object that has type t at an offset.
func (m *machine) show(o *object, t *core.Type, offset int64) string {
	return arith.Show(t, offset, func(t *core.Type, offset int64) string {
		if held := m.store[o]; held != nil && offset+t.Size <= o.size {
			if v, amiss := held.get(offset, t); amiss == 0 {
				return v.text()
			}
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
