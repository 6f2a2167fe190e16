package vm

import (
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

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
			shown[v.Name] = arith.Show(v.Type, 0, o.show)
		}
	}
	return shown
}

func (o *object) show(t *core.Type, at int64) string {
	switch v, exact := o.get(at, t); {
	case !exact:
		return "?"
	case t.Kind == core.KindPointer:
		return showPointer(v)
	case t == core.Thread && v.n == 0:
		return "none"
	case t == core.Thread:
		return "thread " + strconv.Itoa(threadOf(v))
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
