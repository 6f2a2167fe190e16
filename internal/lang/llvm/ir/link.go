package ir

import (
	"fmt"

	"github.com/tenet/tenet/internal/base/limit"
)

// Conflict is two symbols of one name that cannot both stand.
type Conflict struct {
	First, Second *Symbol
	Duplicate     bool // both are definitions; otherwise their types differ
}

func (c *Conflict) Error() string { return fmt.Sprintf("two modules disagree on @%s", c.First.Name) }

// Link chooses one definition for each name that modules share, and returns them by name.
// Where there is none, the first declaration stands for it. The error is a *Conflict.
func Link(modules []*Module) (map[string]*Symbol, error) {
	chosen := map[string]*Symbol{}
	var shared []*Symbol
	for _, m := range modules {
		for _, s := range m.Symbols {
			if s.Linkage >= Internal {
				continue
			}
			shared = append(shared, s)
			switch first := chosen[s.Name]; {
			case first == nil || s.Linkage > first.Linkage:
				chosen[s.Name] = s
			case s.Linkage == Strong:
				return nil, &Conflict{First: first, Second: s, Duplicate: true}
			}
		}
	}
	for _, s := range shared {
		if s.chosen = chosen[s.Name]; !agree(s.chosen, s) {
			return nil, &Conflict{First: s.chosen, Second: s}
		}
	}
	return chosen, nil
}

// agree reports whether other may declare what definition defines.
func agree(definition, other *Symbol) bool {
	a, b := definition.Type, other.Type
	switch {
	case definition == other || definition.Alias || other.Alias || definition.Linkage == Declared:
		return true
	case a.Kind == Func && b.Kind == Func:
		// A declaration says nothing of the parameters if it has no prototype, or names a type that is not complete.
		vague := len(b.Fields) == 0 && other.Linkage == Declared && (b.Variadic || isMangled(other.Name))
		return vague || a.String() == b.String()
	case a.Kind == Func || b.Kind == Func || definition.ThreadLocal != other.ThreadLocal:
		return false
	case len(other.Name) > 3 && other.Name[:3] == "_ZT": // a table of the C++ ABI, which is declared with any type
		return true
	case a.IsScalar() && b.IsScalar():
		return a.String() == b.String()
	}
	return b.Size == 0 || a.Size == b.Size
}

func isMangled(name string) bool { return len(name) > 2 && name[:2] == "_Z" }

// Resolved returns the symbol that s stands for, after linking and through aliases.
func (s *Symbol) Resolved() *Symbol {
	for range limit.Nesting {
		if s.chosen != nil {
			s = s.chosen
		}
		if !s.Alias || s.Init.Bare().Op != OpSymbol {
			return s
		}
		s = s.Init.Bare().Symbol
	}
	Fail(s.Pos(), "the alias @%s leads back to itself", s.Name)
	return nil
}
