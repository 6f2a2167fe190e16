package vm

import (
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
)

// maxShown is how many elements of an array are shown.
const maxShown = 1000

// showGlobals returns the values of the user's globals, by name.
func (m *machine) showGlobals() map[string]string {
	objects := map[*core.Var]*object{}
	for _, o := range m.globals {
		objects[o.site.variable] = o
	}
	if m.main != nil {
		for _, o := range m.main.own {
			objects[o.site.variable] = o
		}
	}
	for i, v := range m.program.Globals {
		if v.Source == nil {
			continue
		}
		if objects[v.Source] == nil {
			objects[v.Source] = newObject(nil, v.Source.Type.Size)
		}
		objects[v.Source].put(v.Offset, v.Type, m.main.stack[i])
	}
	shown := map[string]string{}
	for v, o := range objects {
		if !v.Hidden {
			shown[v.Name] = show(o, 0, v.Type)
		}
	}
	return shown
}

func show(o *object, at int64, t *core.Type) string {
	var parts []string
	switch t.Kind {
	case core.KindArray:
		for i := range min(t.Len, maxShown) {
			parts = append(parts, show(o, at+i*t.Elem.Size, t.Elem))
		}
		if t.Len > maxShown {
			parts = append(parts, "…")
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case core.KindStruct:
		for _, member := range t.Members {
			text := show(o, at+member.Offset, member.Type)
			if !t.Library {
				text = member.Name + ": " + text
			}
			parts = append(parts, text)
		}
		if t.Library && len(parts) == 1 {
			return parts[0]
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	switch v, exact := o.get(at, t); {
	case !exact:
		return "?"
	case t.Kind == core.KindPointer:
		return showPointer(v)
	default:
		return v.number(t).Text(t)
	}
}

func showPointer(p value) string {
	text := "null"
	if p.ref != nil {
		text = "&" + p.ref.site.describe()
	}
	if p.n != 0 {
		text += "+" + strconv.FormatInt(p.n, 10)
	}
	return text
}
