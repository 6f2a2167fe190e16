package machine

import (
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// ShowGlobals returns the values of the user's globals, by name.
func (m *Machine) ShowGlobals() map[string]string {
	objects := map[*core.Var]*Object{}
	for _, o := range m.Globals {
		objects[o.Site.Variable] = o
	}
	if m.Main != nil {
		for _, o := range m.Main.own {
			objects[o.Site.Variable] = o
		}
	}
	for i, v := range m.Program.Globals {
		if v.Source == nil {
			continue
		}
		if objects[v.Source] == nil {
			objects[v.Source] = newObject(nil, v.Source.Type.Size)
		}
		objects[v.Source].Put(v.Offset, v.Type, m.Main.stack[i])
	}
	shown := map[string]string{}
	for v, o := range objects {
		if !v.Hidden {
			shown[v.Name] = arith.Show(v.Type, 0, o.show)
		}
	}
	return shown
}

func (o *Object) show(t *core.Type, at int64) string {
	switch v, exact := o.Get(at, t); {
	case !exact:
		return "?"
	case t.Kind == core.KindPointer, v.IsAddress():
		return showPointer(v)
	case t == core.Thread && v.N == 0:
		return "none"
	case t == core.Thread:
		return "thread " + strconv.Itoa(ThreadOf(v))
	default:
		return v.number(t).Text(t)
	}
}

func showPointer(p Value) string {
	text := "null"
	if p.Ref != nil {
		text = "&" + p.Ref.Site.describe()
	}
	if p.N != 0 {
		text += "+" + strconv.FormatInt(p.N, 10)
	}
	return text
}
