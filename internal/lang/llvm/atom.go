package llvm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
)

// The atoms of a formula are C's expressions over the globals. The built-in reader reads one against
// declarations that have the names and scalar types of the real globals, and its places are then moved onto those.

// Declares reports whether name is a global variable.
func (u *Unit) Declares(name string) bool { return u.variable(name) != nil }

// variable finds a global by its name, or by the last part of that.
func (u *Unit) variable(name string) *core.Var {
	for _, suffix := range []bool{false, true} {
		for _, v := range u.Program.Globals {
			if !v.Hidden && (v.Name == name || suffix && strings.HasSuffix(v.Name, "::"+name)) {
				return v
			}
		}
	}
	return nil
}

// Atom returns a condition over the globals that has no effects.
func (u *Unit) Atom(text string, at core.Pos) (core.Expr, error) {
	words := strings.FieldsFunc(text, func(r rune) bool { return !isCName().MatchString("_" + string(r)) })
	declarations := "enum { false, true };\n#define nullptr ((void *)0)\n#define NULL nullptr\n"
	for _, word := range slices.Compact(slices.Sorted(slices.Values(words))) {
		if v := u.variable(word); v != nil {
			declarations += declare(v.Type, word) + ";\n"
		}
	}
	files := &source.Files{NoDisk: true}
	file, err := files.Add(runtimeFile, []byte(declarations))
	if err != nil {
		return nil, err
	}
	unit, err := c.Load(files, file, u.l.optionsOfC())
	if err != nil {
		return nil, err
	}
	x, err := unit.Atom(strings.ReplaceAll(text, ".load()", "       "), at)
	if err != nil {
		return nil, err
	}
	core.Walk(x, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Load:
			n.Place = u.moved(n.Place)
		case *core.AddrOf:
			n.Place = u.moved(n.Place)
		}
		return true
	})
	return x, nil
}

// isWrapper reports whether t is one of the library's classes around one member, such as an atomic.
func isWrapper(t *core.Type) bool { return t.Library && len(t.Members) == 1 }

// declare returns C's declaration of a name with the scalars and the named members of t.
func declare(t *core.Type, name string) string {
	switch t.Kind {
	case core.KindArray:
		return declare(t.Elem, fmt.Sprintf("%s[%d]", name, max(t.Len, 1)))
	case core.KindStruct:
		if isWrapper(t) {
			return declare(t.Members[0].Type, name)
		}
		return "struct { char __first; " + declareMembers(t, map[string]bool{}) + "} " + name
	case core.KindBool:
		return "_Bool " + name
	case core.KindPointer:
		return "void *" + name
	case core.KindFloat:
		return map[int64]string{4: "float ", 8: "double "}[t.Size] + name
	}
	sign := map[bool]string{true: "signed ", false: "unsigned "}[t.Signed]
	return sign + map[int64]string{1: "char ", 2: "short ", 4: "int ", 8: "long long "}[t.Size] + name
}

// declareMembers declares those of t, and then those of its bases and unnamed members that they do not hide.
func declareMembers(t *core.Type, taken map[string]bool) (text string) {
	for _, m := range t.Members {
		if isCName().MatchString(m.Name) && !taken[m.Name] {
			taken[m.Name], text = true, text+declare(m.Type, m.Name)+"; "
		}
	}
	for _, m := range t.Members {
		if m.Name == "" {
			text += declareMembers(m.Type, taken)
		}
	}
	return text
}

// moved returns the real place for one among the declarations.
func (u *Unit) moved(p core.Place) core.Place {
	switch place := p.(type) {
	case *core.Idn:
		if v := u.variable(place.Var.Name); v != nil {
			p = &core.Idn{Pos: place.Pos, Var: v}
		}
	case *core.Index:
		place.Array = u.moved(place.Array)
	case *core.Field:
		if real := member(u.moved(place.Struct), place.Member.Name); real != nil {
			p = real
		}
	}
	for t := core.TypeOf(p); isWrapper(t); t = core.TypeOf(p) {
		p = &core.Field{Pos: p.At(), Struct: p, Member: t.Members[0]}
	}
	return p
}

// member returns the member of a name, perhaps in a base, or nil.
func member(of core.Place, name string) core.Place {
	members := core.TypeOf(of).Members
	if i := slices.IndexFunc(members, func(m core.Member) bool { return m.Name == name }); i >= 0 {
		return &core.Field{Pos: of.At(), Struct: of, Member: members[i]}
	}
	for _, m := range members {
		if m.Name != "" {
			continue
		}
		if found := member(&core.Field{Pos: of.At(), Struct: of, Member: m}, name); found != nil {
			return found
		}
	}
	return nil
}
