package types

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// Weight says how much structure a pattern has. The heavier of two that match is the more specialised.
func (t *Type) Weight() int {
	if t == nil || t.Kind == Param && !t.Const {
		return 0
	}
	if t.Kind == Param {
		return 1
	}
	w := 2 + t.Elem.Weight() + WeightOf(t.Args)
	if t.IsReference() {
		w -= 2
	}
	for _, param := range t.Params {
		if w += param.Type.Weight(); param.InPack {
			w--
		}
	}
	return w
}

// Forwards counts a function's && parameters, each of which is less specialised than a &.
func (t *Type) Forwards() (count int) {
	for _, param := range t.Params {
		if param.Type.Kind == MoveRef {
			count++
		}
	}
	return count
}

// WeightOf says how specialised the pattern of a partial specialisation is; see Type.Weight.
func WeightOf(args []Argument) (w int) {
	for i, arg := range args {
		switch {
		case arg.Expands:
			w--
		case arg.Value != nil:
			w += 2
		case arg.Type != nil && slices.ContainsFunc(args[:i], func(a Argument) bool {
			return a.Type != nil && Same(a.Type, arg.Type)
		}):
			w += 2 + arg.Type.Weight()
		default:
			w += 1 + arg.Type.Weight()
		}
	}
	return w
}

// AssignArguments hands a list of arguments to a template's parameters, and returns false if they are too many.
func AssignArguments(g *Template, args []Argument) ([]*Argument, bool) {
	found := make([]*Argument, len(g.Params))
	for i, param := range g.Params {
		if len(args) > 0 && param.Pack {
			found[i], args = &Argument{Pack: args}, nil
		} else if len(args) > 0 {
			found[i], args = &args[0], args[1:]
		}
	}
	return found, len(args) == 0
}

// A template is its tokens. To instantiate one is to read them again, with its
// parameters bound in a scope. To deduce arguments, its declaration is also read
// once as a pattern, in which the parameters stand for themselves.

type templateForm uint8

const (
	ClassTemplate templateForm = iota
	FunctionTemplate
	AliasTemplate
	VariableTemplate
	ParameterTemplate // in a pattern
)

// Template is kept as the places of its tokens, and its instances so far.
type Template struct {
	Form   templateForm
	Name   string
	Params []TemplateParam
	Scope  *Scope
	At     int // the token after the parameters; for a class, after its name, and 0 until it is defined
	Word   int // the token of a class's keyword, which its attributes follow

	Instances map[string]*Symbol
	Functions map[string]*Function
	Records   []*Record

	Partials []*Template // specialisations
	Pattern  []Argument  // of one
	ArgsAt   int         // the tokens of that pattern
	Members  []*Template // defined outside the class
	Guides   []*Function // that deduce its arguments
}

// TemplateParam is a parameter of a template.
type TemplateParam struct {
	Name    string
	Pack    bool
	Generic bool // it is a template itself
	TypeAt  int  // the tokens of a value parameter's type; 0 for a type parameter
	Default int
}

// Argument is a type, a value, or the arguments of a pack.
type Argument struct {
	Type  *Type
	Value *core.Number
	Pack  []Argument

	Expands   bool // a pattern followed by "..."
	Dependent bool // a value in a pattern; Type is the parameter if it is just that
}

func (a Argument) String() string {
	if a.Value != nil {
		return a.Value.String()
	}
	return a.Type.String()
}

// IsPattern reports whether a parameter of a template stands for itself in it.
func (a Argument) IsPattern() bool { return a.Dependent || a.Value == nil && a.Type.IsPattern() }

// KeyOf returns a text that is the same for two lists of arguments just if they make the same instance.
func KeyOf(args []Argument) string {
	var key strings.Builder
	for _, a := range args {
		if a.Value != nil {
			fmt.Fprint(&key, a.Value, ",")
			continue
		}
		for t := a.Type; t != nil; t = t.Elem {
			fmt.Fprintf(&key, "%d%s%t%t%d%p%p", t.Kind, t.Name, t.Const, t.ConstThis, t.Length, t.Record, t.Scope)
			for _, param := range t.Params {
				key.WriteString("(" + KeyOf([]Argument{{Type: param.Type}}) + ")")
			}
		}
		key.WriteString("[" + KeyOf(a.Pack) + "],")
	}
	return key.String()
}
