package derive

import (
	"fmt"
	"maps"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// maxBits bounds the numbers in a tree, which is for reading.
const maxBits = 1 << 14

// location is a variable, or an element of an array.
type location struct {
	name  string
	index int64 // -1 for a variable
}

func (l location) String() string {
	if l.index < 0 {
		return l.name
	}
	return fmt.Sprintf("%s[%d]", l.name, l.index)
}

// state maps locations to values, and is zero elsewhere. It never changes.
type state map[location]value

type value struct {
	number core.Number
	typ    *core.Type
}

func (v value) String() string {
	if v.typ == nil {
		return "0"
	}
	return v.number.Text(v.typ)
}

// instance is a rule instance: ⟨phrase, before⟩ ⇓ result for an expression, or after for a command.
type instance struct {
	rule          string
	phrase        *phrase
	before, after state
	result        core.Number
	premises      []*instance
}

func (in *instance) holds() bool { return !in.result.IsZero() }

type evaluator struct {
	nodes, maxNodes int
	budget          *limit.Budget
	running         []*instance // the instances of while whose derivation is under way, innermost last
}

func noTree(p *phrase, fault core.Fault, format string, args ...any) {
	panic(abandoned{&NoTree{Pos: p.Pos, Fault: fault, Message: fmt.Sprintf(format, args...)}})
}

func (e *evaluator) derive(p *phrase, σ state) *instance {
	if e.budget.Spent() {
		noTree(p, "", "%v", e.budget.Err())
	}
	if e.nodes++; e.nodes > e.maxNodes {
		noTree(
			p,
			"",
			"the derivation has more rule instances than the limit of %d: the program does not terminate, or its tree is too big to read; try smaller values with --set",
			e.maxNodes,
		)
	}
	in := &instance{phrase: p, before: σ}
	if p.form < skip {
		e.expression(in)
	} else {
		e.command(in)
	}
	return in
}

// premise derives p in σ as the next premise of in.
func (e *evaluator) premise(in *instance, p *phrase, σ state) *instance {
	in.premises = append(in.premises, e.derive(p, σ))
	return in.premises[len(in.premises)-1]
}

func (e *evaluator) location(in *instance, p *phrase) location {
	if p.form == variable {
		return location{p.name, -1}
	}
	index := e.premise(in, p.parts[0], in.before).result
	i, fits := index.Int64()
	if !fits || i < 0 || i >= p.size {
		noTree(
			p,
			core.FaultMemory,
			"there is no derivation: no rule applies to the index %s of '%s', which has %d elements",
			index,
			p.name,
			p.size,
		)
	}
	return location{p.name, i}
}

func (e *evaluator) expression(in *instance) {
	switch p := in.phrase; p.form {
	case literal:
		if in.rule, in.result = "num", p.value; p.typ == core.Bool {
			in.rule = p.value.Text(core.Bool)
		}
	case variable:
		in.rule, in.result = "var", in.before[e.location(in, p)].number
	case element:
		in.rule, in.result = "element", in.before[e.location(in, p)].number
	case operation:
		e.operation(in)
	default:
		e.connective(in)
	}
}

func (e *evaluator) operation(in *instance) {
	p := in.phrase
	in.rule = operators[p.op].rule
	x := e.premise(in, p.parts[0], in.before).result
	var fault core.Fault
	if len(p.parts) == 1 {
		in.result, fault = arith.Unary(p.op, p.typ, x)
	} else {
		in.result, fault = arith.Binary(p.op, p.parts[0].typ, x, e.premise(in, p.parts[1], in.before).result)
	}
	if fault != "" {
		noTree(p, fault, "there is no derivation: no rule applies to a division by zero")
	}
	if r := in.result.BigRat(); r.Num().BitLen()+r.Denom().BitLen() > maxBits {
		noTree(p, "", "a number has more bits than the limit of %d, so the tree is too big to read", maxBits)
	}
}

// connective keeps only the premises that its rule needs: one false operand makes a conjunction false.
func (e *evaluator) connective(in *instance) {
	p := in.phrase
	decisive := p.form == disjunction
	name := operators[p.op].rule + "-"
	for i, side := range []string{"-left", "-right"} {
		if operand := e.premise(in, p.parts[i], in.before); operand.holds() == decisive {
			in.rule, in.result, in.premises = fmt.Sprint(name, decisive, side), operand.result, []*instance{operand}
			return
		}
	}
	in.rule, in.result = fmt.Sprint(name, !decisive), core.Truth(!decisive)
}

func (e *evaluator) command(in *instance) {
	p, σ := in.phrase, in.before
	in.after = σ
	switch p.form {
	case skip:
		in.rule = "skip"
	case output:
		in.rule = "print"
		e.premise(in, p.parts[0], σ)
	case assign:
		target := e.location(in, p.parts[0])
		in.rule, in.after = "assign", maps.Clone(σ)
		in.after[target] = value{e.premise(in, p.parts[1], σ).result, p.parts[0].typ}
	case sequence:
		in.rule, in.after = "seq", e.premise(in, p.parts[1], e.premise(in, p.parts[0], σ).after).after
	case conditional:
		if e.premise(in, p.parts[0], σ).holds() {
			in.rule, in.after = "if-true", e.premise(in, p.parts[1], σ).after
		} else {
			in.rule, in.after = "if-false", e.premise(in, p.parts[2], σ).after
		}
	case loop:
		e.loop(in)
	}
}

func (e *evaluator) loop(in *instance) {
	p, σ := in.phrase, in.before
	if in.rule = "while-false"; !e.premise(in, p.parts[0], σ).holds() {
		return
	}
	for _, outer := range e.running {
		if outer.phrase == p && same(outer.before, σ) {
			noTree(
				p,
				"",
				"there is no derivation: this loop comes back to the same state, so the program does not terminate",
			)
		}
	}
	e.running = append(e.running, in)
	unrolled := &phrase{Pos: p.Pos, form: sequence, parts: []*phrase{p.parts[1], p}}
	in.rule, in.after = "while-true", e.premise(in, unrolled, σ).after
	e.running = e.running[:len(e.running)-1]
}
