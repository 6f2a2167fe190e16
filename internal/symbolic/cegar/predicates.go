package cegar

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// A starting predicate may name locals, which no front end can resolve from outside their function. Its operators are
// those that C shares with Go, so Go's parser reads it, and each place looks the names up among its own variables.

var (
	word     = regexp.MustCompile(`\b[A-Za-z_]\w*`)
	loneEq   = regexp.MustCompile(`([^=!<>])=([^=])`)
	spelling = map[string]string{
		"and": "&&", "or": "||", "not": "!", "NULL": "0", "nullptr": "0", "true": "(0==0)", "false": "(0!=0)",
	}

	errNotHere = errors.New("the place cannot state the predicate")
)

// escape keeps a name from being one of Go's keywords.
const escape = "v_"

func parsePredicate(text string) (ast.Expr, error) {
	respelt := word.ReplaceAllStringFunc(loneEq.ReplaceAllString(text, "$1==$2"), func(name string) string {
		if other := spelling[name]; other != "" {
			return other
		}
		return escape + name
	})
	x, err := parser.ParseExpr(respelt)
	if err != nil {
		return nil, errors.New("it is not an expression over variables, numbers and array elements")
	}
	return x, nil
}

// CheckPredicates reports a starting predicate that is malformed, or names no variable of a program.
func CheckPredicates(program *core.Program, predicates []string) error {
	if len(predicates) == 0 {
		return nil
	}
	c, names := smt.NewContext(), variableNames(program)
	for _, text := range predicates {
		x, err := parsePredicate(text)
		if err == nil {
			_, err = (&translator{c, func(name string, indexed bool) (*smt.Term, error) {
				if !slices.Contains(names, name) {
					return nil, fmt.Errorf("the program has no variable '%s'%s", name, source.Suggest(name, names))
				}
				if indexed {
					return c.Fresh(name, c.ArraySort(smt.Int, smt.Int)), nil
				}
				return c.Fresh(name, smt.Int), nil
			}}).term(x)
		}
		if err != nil {
			return &source.Error{
				Message: fmt.Sprintf("CheckOptions.Predicates: in '%s', %v", strings.TrimSpace(text), err),
			}
		}
	}
	return nil
}

func variableNames(program *core.Program) (names []string) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			if use, ok := n.(*core.Idn); ok && !use.Var.Hidden && !slices.Contains(names, use.Var.Name) {
				names = append(names, use.Var.Name)
			}
			return true
		})
	}
	return names
}

// start gives each place the starting predicates that it can state.
func (l *loop) start() {
	for _, text := range l.task.Predicates {
		x, err := parsePredicate(text)
		if err != nil {
			continue
		}
		for _, place := range l.system.Preds {
			t := &translator{
				l.c,
				func(name string, indexed bool) (*smt.Term, error) { return l.lookUp(place, name, indexed) },
			}
			if formula, err := t.condition(x); err == nil {
				l.learnAt(place, formula)
			}
		}
	}
}

// lookUp returns the parameter of a place that has a name. A pointer stands for its object, which is 0 for null.
func (l *loop) lookUp(place *clause.Pred, name string, indexed bool) (*smt.Term, error) {
	for _, param := range place.Params {
		isArray := param.Sort.Kind == smt.KindArray && param.Sort.Elem == smt.Int
		fits := indexed && isArray || !indexed && (param.Sort == smt.Int || param.Sort == smt.Bool)
		if shown := l.problem.Format(param); fits && (shown == name || shown == "object("+name+")") {
			return param, nil
		}
	}
	return nil, errNotHere
}

// translator makes terms of expressions. Its arithmetic does not wrap.
type translator struct {
	c        *smt.Context
	variable func(name string, indexed bool) (*smt.Term, error)
}

var errOperator = errors.New("only + - * / %, comparisons, ! && || and indexing may be used")

func (t *translator) condition(x ast.Expr) (*smt.Term, error) {
	term, err := t.term(x)
	if err != nil || term.Sort == smt.Bool {
		return term, err
	}
	return t.c.Not(t.c.Eq(term, t.c.Int64(0))), nil
}

func (t *translator) number(x ast.Expr) (*smt.Term, error) {
	term, err := t.term(x)
	if err != nil || term.Sort == smt.Int {
		return term, err
	}
	return t.c.Ite(term, t.c.Int64(1), t.c.Int64(0)), nil
}

func (t *translator) term(x ast.Expr) (*smt.Term, error) {
	switch x := x.(type) {
	case *ast.ParenExpr:
		return t.term(x.X)
	case *ast.Ident:
		return t.variable(strings.TrimPrefix(x.Name, escape), false)
	case *ast.BasicLit:
		if n, ok := new(big.Int).SetString(x.Value, 0); ok {
			return t.c.Int(n), nil
		}
		return nil, fmt.Errorf("%s is not an integer", x.Value)
	case *ast.IndexExpr:
		if name, ok := x.X.(*ast.Ident); ok {
			array, err := t.variable(strings.TrimPrefix(name.Name, escape), true)
			index, indexErr := t.number(x.Index)
			if err = errors.Join(err, indexErr); err != nil {
				return nil, err
			}
			return t.c.Select(array, index), nil
		}
	case *ast.UnaryExpr:
		zero := &ast.BasicLit{Kind: token.INT, Value: "0"}
		if op := map[token.Token]token.Token{token.NOT: token.EQL, token.SUB: token.SUB}[x.Op]; op != token.ILLEGAL {
			return t.binary(&ast.BinaryExpr{X: zero, Op: op, Y: x.X})
		}
	case *ast.BinaryExpr:
		return t.binary(x)
	}
	return nil, errOperator
}

func (t *translator) binary(x *ast.BinaryExpr) (*smt.Term, error) {
	c, operand := t.c, t.number
	if x.Op == token.LAND || x.Op == token.LOR {
		operand = t.condition
	}
	a, err := operand(x.X)
	if err != nil {
		return nil, err
	}
	b, err := operand(x.Y)
	if err != nil {
		return nil, err
	}
	apply := map[token.Token]func(a, b *smt.Term) *smt.Term{
		token.LAND: func(a, b *smt.Term) *smt.Term { return c.And(a, b) },
		token.LOR:  func(a, b *smt.Term) *smt.Term { return c.Or(a, b) },
		token.ADD:  func(a, b *smt.Term) *smt.Term { return c.Add(a, b) },
		token.NEQ:  func(a, b *smt.Term) *smt.Term { return c.Not(c.Eq(a, b)) },
		token.GTR:  func(a, b *smt.Term) *smt.Term { return c.Lt(b, a) },
		token.GEQ:  func(a, b *smt.Term) *smt.Term { return c.Le(b, a) },
		token.SUB:  c.Sub, token.MUL: c.Mul, token.QUO: c.Div, token.REM: c.Mod,
		token.EQL: c.Eq, token.LSS: c.Lt, token.LEQ: c.Le,
	}[x.Op]
	if apply == nil {
		return nil, errOperator
	}
	return apply(a, b), nil
}
