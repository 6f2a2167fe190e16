package c

import (
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// parser reads the grammar, and hands each construct to the lowerer as soon as it has read it.
// Its own methods read names and lists, and each of its parts has one piece of the grammar.
type parser struct {
	*lowerer

	expr      exprParser
	lambdas   lambdaParser
	stmt      stmtParser
	decl      declParser
	vars      variableParser
	typ       typeParser
	class     classParser
	templates templateParser

	macros        *pp.Unit
	bodies        map[int]int // where each has been opened that the preprocessor passed over
	names         map[nameKey]nameResult
	templateNames map[string]bool // after which a "<" may open arguments

	late          []*types.Function // CinK's, which wait for the end of the unit
	hasStatements bool              // among the globals

	pending

	measuring bool // in the type of a sizeof
	alone     bool // the present statement has no braces around it
}

// pending is what the declarations that are being read have left open.
type pending struct {
	classDepth    int               // how many classes are being defined
	instantiating int               // how many of them are instances of templates
	deferred      []*types.Function // members whose class is not complete yet

}

// The parts of the parser.
type (
	exprParser     struct{ *parser } // expressions and initialisers
	lambdaParser   struct{ *parser } // lambdas
	stmtParser     struct{ *parser } // statements and the bodies of functions
	declParser     struct{ *parser } // declarations of namespaces, aliases and functions
	variableParser struct{ *parser } // declarations of variables
	typeParser     struct{ *parser } // specifiers, declarators and attributes
	classParser    struct{ *parser } // classes and enumerations
	templateParser struct{ *parser } // templates and their instances
)

func newParser(l *lowerer, macros *pp.Unit) *parser {
	p := &parser{lowerer: l, macros: macros, bodies: map[int]int{}, names: map[nameKey]nameResult{}}
	p.templateNames = map[string]bool{
		"static_cast": true, "const_cast": true, "reinterpret_cast": true, "template": true,
	}
	p.expr, p.lambdas, p.stmt, p.decl = exprParser{p}, lambdaParser{p}, stmtParser{p}, declParser{p}
	p.vars, p.typ, p.class, p.templates = variableParser{p}, typeParser{p}, classParser{p}, templateParser{p}
	l.reread = rereader{
		compile:           p.stmt.compile,
		initialiser:       p.expr.initialiser,
		directInitialiser: p.expr.directInitialiser,
		instantiate:       p.templates.instantiate,
		specialise:        p.templates.specialise,
		deduceClass:       p.templates.deduceClass,
	}
	return p
}

// list reads items that commas part, up to and including the closer. An item
// that ends in "..." is read once for each element of the packs that it names.
func (p *parser) list(closer string, item func()) {
	outer := p.InAngles
	p.InAngles = closer == ">"
	for !p.Accept(closer) {
		if !p.expandPacks(item) {
			item()
		}
		if !p.Is(closer) {
			if !p.Accept(",") {
				p.Expected("',' or '" + closer + "'")
			}
			if p.Is(closer) && closer != "}" {
				p.Expected("more after ','")
			}
		}
	}
	p.InAngles = outer
}
