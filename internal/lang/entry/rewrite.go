package entry

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/tenet/tenet/core"
)

// rewrite makes each origin of input pointers yield its objects.
func (b *builder) rewrite() {
	byNode := map[core.Node][]*site{}
	for from, s := range b.pointers.inputs {
		byNode[from.node] = append(byNode[from.node], s)
	}
	// The nodes are listed first, so that the walk does not enter what the rewriting adds.
	var nodes []core.Node
	threaded := false
	for _, f := range b.pointers.order {
		core.Walk(f.Body, func(n core.Node) bool {
			_, spawns := n.(*core.Spawn)
			nodes, threaded = append(nodes, n), threaded || spawns
			return true
		})
	}
	for _, n := range nodes {
		core.EachChild(n, func(child core.Node) {
			if drawn, ok := child.(*core.Arbitrary); ok && byNode[drawn] != nil {
				replaceChild(n, drawn, b.code(drawn.Pos).draw(drawn.Type, byNode[drawn][0]))
			}
		})
		sites := byNode[n]
		slices.SortFunc(sites, func(a, b *site) int { return cmp.Compare(a.past, b.past) })
		b.code(n.At()).settleBefore(n, sites, threaded)
	}
}

// settleBefore makes a node that reads pointers first give those of inputs their values.
func (c code) settleBefore(n core.Node, sites []*site, threaded bool) {
	settled := func(address core.Expr) core.Expr { return c.call(c.settler(sites, threaded), address) }
	if copies, ok := n.(*core.Copy); ok && c.pointers.vague[copies] {
		refusal := c.unmodelled("a copy of any length from an input that holds pointers")
		copies.From = &core.Do{Pos: c.at, Body: refusal, Result: copies.From}
	}
	if len(sites) == 0 {
		return
	}
	switch n := n.(type) {
	case *core.Load:
		n.Place = c.deref(settled(c.address(n.Place)), c.program.Pointer)
	case *core.Update:
		n.Place = c.deref(settled(c.address(n.Place)), c.program.Pointer)
	case *core.Copy:
		n.From = settled(n.From)
	}
}

// settler returns a function that replaces the marks which lie where some sites say, past
// an address, and yields that address.
func (c code) settler(sites []*site, threaded bool) *core.Func {
	pointer := c.program.Pointer
	address := c.variable("address", pointer)
	var cmds []core.Cmd
	for _, s := range sites {
		cell := func() core.Place {
			return c.deref(c.offset(c.load(address), c.constant(core.Int64, s.past), 1), pointer)
		}
		// A Copy may move bytes that nobody has set.
		_, lenient := s.node.(*core.Copy)
		marked := c.binary(core.Eq, &core.Load{Pos: c.at, Place: cell(), Lenient: lenient}, c.mark())
		cmds = append(cmds, c.when(marked, c.assign(cell(), c.draw(pointer, s))))
	}
	body := c.seq(cmds...)
	if threaded { // two threads that read the pointer must not race to make it
		body = &core.Atomic{Pos: c.at, Body: body}
	}
	return c.function("input", []*core.Var{address}, pointer, c.seq(body, c.ret(c.load(address))))
}

// replaceChild puts an expression in the place of a child of n.
func replaceChild(n core.Node, old, with core.Expr) {
	var replace func(v reflect.Value)
	replace = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Interface:
			if v.CanSet() && v.Interface() == any(old) {
				v.Set(reflect.ValueOf(with))
			}
		case reflect.Slice:
			for i := range v.Len() {
				replace(v.Index(i))
			}
		case reflect.Struct:
			for i := range v.NumField() {
				replace(v.Field(i))
			}
		}
	}
	replace(reflect.ValueOf(n).Elem())
}
