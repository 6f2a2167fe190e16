package tenet

import (
	"context"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/output/dot"
	"github.com/tenet/tenet/internal/output/python"
	"github.com/tenet/tenet/internal/reference/derive"
	"github.com/tenet/tenet/internal/symbolic/cegar"
)

// Compile returns the program in another notation: core, python, dot, smt2 or boolean.
func (p *Program) Compile(ctx context.Context, target string, options CheckOptions) (_ string, err error) {
	defer survive(&err)
	task, err := options.task(ctx, p.plain)
	if err != nil {
		return "", err
	}
	defer task.Budget.Stop()
	switch target {
	case "core", "":
		return p.plain.String(), nil
	case "python":
		text, err := python.Compile(p.plain, python.Options{FinalState: p.Language() == "imp"})
		return text, p.files.Explain(err)
	case "smt2":
		return p.obligations(ctx, options)
	case "boolean":
		if err := p.runnable(p.checked); err != nil {
			return "", err
		}
		task.Program = p.checked
		if err := p.prepareRefinement(&task); err != nil {
			return "", err
		}
		return cegar.Boolean(task)
	case "dot":
		graphs, err := flow.Build(p.plain, flow.Options{
			Faults:      task.Faults,
			KeepCalls:   true,
			GlobalVars:  true,
			LeftToRight: true,
			Modular:     p.plain.Main == nil,
			Budget:      task.Budget,
		})
		if err != nil {
			return "", p.files.Explain(err)
		}
		return dot.Graph(graphs), nil
	}
	return "", oneOf("Compile's target", target, "core", "python", "dot", "smt2", "boolean")
}

type (
	// Derivation is a checked big-step derivation.
	Derivation = derive.Tree
	// NoDerivation is the error for a program that faults or diverges, or whose tree is too big.
	NoDerivation = derive.NoTree
)

// Derive returns the big-step derivation of an IMP program, of at most maxNodes rule instances; 0 is the default.
func (p *Program) Derive(ctx context.Context, maxNodes int, limits Limits) (*Derivation, error) {
	if err := p.runnable(p.plain); err != nil {
		return nil, err
	}
	budget := limits.budget(ctx)
	defer budget.Stop()
	tree, err := derive.Derive(p.plain, derive.Options{MaxNodes: maxNodes, Budget: budget})
	return tree, p.files.Explain(err)
}
