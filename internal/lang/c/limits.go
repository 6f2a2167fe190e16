package c

import (
	"fmt"

	"github.com/tenet/tenet/internal/base/limit"
)

// The front end's own limits, beside those of package limit.
const (
	// A template, a pack, a default argument, a range of designators and a destructor are lowered
	// at each use, so a short text can ask for any amount of work.
	maxSteps         = 500_000
	maxStepsPerToken = 20

	maxTypeParts = 10_000 // pointers, arrays and parameters in one type, or bases in one class
	maxTypeText  = 300    // bytes of a class's name in a message
)

func (p *parser) exceed(what string, most int) {
	panic(failure{err: p.errorAt(p.pos(), fmt.Sprintf("%s than the limit of %d", what, most)), fatal: true})
}

func (p *parser) descend() {
	if p.depth++; p.depth > 2*limit.Nesting { // a bracket takes two levels
		p.exceed("the program nests deeper", limit.Nesting)
	}
	p.step()
}

func (p *parser) ascend() { p.depth-- }

func (p *parser) step() {
	if p.steps++; p.steps > maxSteps+maxStepsPerToken*len(p.tokens) {
		p.exceed("templates and other repeated code expand to more constructs", maxSteps)
	}
	if p.Budget != nil && p.Budget.Spent() {
		panic(failure{err: p.Budget.Err(), fatal: true})
	}
}

// checkParts bounds a type that typedefs have built, each from two of the last.
func (p *parser) checkParts(t *ctype) {
	parts := 0
	var count func(t *ctype)
	count = func(t *ctype) {
		for ; t != nil; t = t.elem {
			if parts++; parts > maxTypeParts {
				p.exceed("the type has more parts", maxTypeParts)
			}
			for _, param := range t.params {
				count(param.t)
			}
		}
	}
	count(t)
}
