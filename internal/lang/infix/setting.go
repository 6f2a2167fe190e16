package infix

import "github.com/tenet/tenet/core"

// Setting is a first value from the command line.
type Setting struct {
	Target *Expr   // a Name, or an Element at a Number
	Values []*Expr // each a Number or a Truth
	List   bool    // the values stood in brackets
}

// ParseSetting reads the argument of --set.
//
//	setting = name ["[" numeral "]"] "=" (value | "[" value {"," value} "]")
//	value   = rational | "true" | "false"
func ParseSetting(text string) Setting {
	p := NewParser(text, core.Pos{File: "--set " + text})
	if p.Peek().Kind != Word && p.Peek().Kind != Quoted {
		p.Expected("a name")
	}
	s := Setting{Target: &Expr{Pos: p.Peek().Pos, Kind: Name, Name: p.Take().Text}}
	value := func() *Expr {
		if p.Peek().Is("true", "false") {
			return p.primary()
		}
		return &Expr{Pos: s.Target.Pos, Kind: Number, Value: p.Rational()}
	}
	if p.Accept("[") {
		s.Target.Kind, s.Target.X = Element, &Expr{Pos: s.Target.Pos, Kind: Number, Value: p.Numeral()}
		p.Expect("]")
	}
	p.Expect("=")
	s.List = s.Target.Kind == Name && p.Accept("[")
	for s.Values = []*Expr{value()}; s.List && p.Accept(","); {
		s.Values = append(s.Values, value())
	}
	if s.List {
		p.Expect("]")
	}
	p.ExpectEnd()
	return s
}
