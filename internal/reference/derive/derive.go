// Package derive builds the big-step derivation ⟨c, σ⟩ ⇓ σ′ of an IMP program.
//
// It reads the core program back as IMP (syntax.go), evaluates it by the rules of
// natural semantics, keeping every rule instance (evaluate.go), and has a
// separate checker confirm each one (check.go). Only then does it name the states
// and the long phrases, which makes the plain [Tree] that is shown.
package derive

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// The limits on a tree, in rule instances.
const (
	DefaultMaxNodes = 1000
	MostNodes       = 20_000
)

// Options bound a derivation.
type Options struct {
	MaxNodes int           // DefaultMaxNodes if zero; never above MostNodes
	Budget   *limit.Budget // may be nil
}

// Tree is a checked derivation.
type Tree struct {
	Root  *Node             `json:"root"`
	Where []Definition      `json:"where"` // the names that the nodes use
	Final map[string]string `json:"final"` // the last state, by variable or array element
}

// Node is a rule instance. Its conclusion is ⟨Phrase, State⟩ ⇓ Result.
type Node struct {
	Rule     string  `json:"rule"`
	Phrase   string  `json:"phrase"`
	State    string  `json:"state"`
	Result   string  `json:"result"`
	Premises []*Node `json:"premises,omitempty"`
}

// Judgement returns n's conclusion.
func (n *Node) Judgement() string {
	return fmt.Sprintf("⟨%s, %s⟩ ⇓ %s", n.Phrase, n.State, n.Result)
}

// Definition says what the name of a state or of a long phrase stands for.
type Definition struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
}

// NoTree is the error for a program that has no derivation, or none within the limits.
type NoTree struct {
	core.Pos
	Message string
	Fault   core.Fault // set if no rule applies; otherwise the program diverges or met a limit
}

func (e *NoTree) Error() string { return e.Where() + ": " + e.Message }

// Derive returns the derivation of Main from the state that Init leaves. If Main
// only prints one value, it is the derivation of that expression. The error is a
// *source.Error for a construct that the rules do not cover, or else a *NoTree.
func Derive(program *core.Program, options Options) (*Tree, error) {
	root, variables, err := build(program, options)
	if err != nil {
		return nil, err
	}
	if err := check(root); err != nil {
		return nil, &NoTree{
			Pos:     root.phrase.Pos,
			Message: "the checker rejects the derivation, which is a defect of tenet: " + err.Error(),
		}
	}
	return present(root, variables), nil
}

// build returns the unchecked derivation, and the scalar variables in order.
func build(program *core.Program, options Options) (root *instance, variables []string, err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case abandoned:
			err = failure.error
		default:
			panic(failure)
		}
	}()
	if options.MaxNodes <= 0 {
		options.MaxNodes = DefaultMaxNodes
	}
	if options.Budget == nil {
		options.Budget = limit.None()
	}
	setup, main := read(program)
	start := state{}
	for _, c := range setup {
		start = (&evaluator{maxNodes: MostNodes, budget: options.Budget}).derive(c, start).after
	}
	for _, v := range program.Globals {
		if v.Type.IsScalar() && !v.Hidden {
			variables = append(variables, v.Name)
		}
	}
	return (&evaluator{maxNodes: min(options.MaxNodes, MostNodes), budget: options.Budget}).derive(
		main,
		start,
	), variables, nil
}

// abandoned unwinds to build.
type abandoned struct{ error }
