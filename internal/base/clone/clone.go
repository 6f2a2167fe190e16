// Package clone copies a core program, so that a variant of it can be checked while the original is in use.
package clone

import (
	"reflect"
	"slices"

	"github.com/tenet/tenet/core"
)

// Copy is a program with functions and nodes of its own. It shares its
// variables, types and contracts with the original.
type Copy struct {
	*core.Program
	// Original gives the node from which one of the copy's was made.
	Original map[core.Node]core.Node
}

// Rewrite returns what stands in the place of a node that has just been copied, its children included.
type Rewrite func(original, copied core.Node) core.Node

type copier struct {
	funcs    map[*core.Func]*core.Func
	original map[core.Node]core.Node
	rewrite  Rewrite
}

// Program copies p, and passes each node of its functions through rewrite.
func Program(p *core.Program, rewrite Rewrite) Copy {
	c := &copier{funcs: map[*core.Func]*core.Func{}, original: map[core.Node]core.Node{}, rewrite: rewrite}
	copied := new(*p)
	copied.Globals, copied.Funcs = slices.Clone(p.Globals), nil
	for _, f := range p.Funcs {
		c.funcs[f] = new(*f)
		copied.Funcs = append(copied.Funcs, c.funcs[f])
	}
	copied.Init, copied.Main = c.funcs[p.Init], c.funcs[p.Main]
	for _, f := range copied.Funcs {
		f.Body = c.node(f.Body).(core.Cmd)
	}
	return Copy{copied, c.original}
}

func (c *copier) node(n core.Node) core.Node {
	fields := reflect.New(reflect.TypeOf(n).Elem())
	fields.Elem().Set(reflect.ValueOf(n).Elem())
	c.replaceChildren(fields.Elem())
	copied := fields.Interface().(core.Node)
	c.original[copied] = n
	return c.rewrite(n, copied)
}

// replaceChildren makes v, a part of a copied node, lead to copies.
func (c *copier) replaceChildren(v reflect.Value) {
	if !v.CanSet() || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.Interface:
		v.Set(reflect.ValueOf(c.node(v.Interface().(core.Node))))
	case reflect.Pointer:
		if f, ok := v.Interface().(*core.Func); ok && c.funcs[f] != nil {
			v.Set(reflect.ValueOf(c.funcs[f]))
		}
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			c.replaceChildren(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			c.replaceChildren(v.Field(i))
		}
	}
}
