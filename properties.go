package tenet

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
)

func faultNames(faults core.Faults) (names []string) {
	for _, fault := range slices.Sorted(maps.Keys(faults)) {
		names = append(names, string(fault))
	}
	return names
}

// properties returns those that the user or else a task definition asks for.
func (p *Program) properties(asked []string) ([]string, error) {
	if len(asked) > 0 || p.task == nil {
		return asked, nil
	}
	if len(p.task.Faults) == 0 {
		return nil, &Error{
			File:    p.files.All()[0].Name,
			Message: "tenet checks none of this task's properties; choose some with CheckOptions.Properties",
		}
	}
	return faultNames(p.task.Faults), nil
}

// lacks returns why Check has nothing to check for a kind of fault, or "".
func (p *Program) lacks(kind string, options CheckOptions) string {
	switch core.Fault(kind) {
	case core.FaultLTL:
		if options.LTL == "" && len(p.formulas) == 0 {
			return "needs a formula; give one with CheckOptions.LTL"
		}
	case core.FaultPolicy:
		if p.options.Policy == "" && p.Language() != "" {
			return "needs a monitor; give one with Options.Policy"
		}
	case core.FaultPrecondition,
		core.FaultPostcondition,
		core.FaultInvariantEntry,
		core.FaultInvariantStep,
		core.FaultVariant:
		if !p.asserts(core.Fault(kind)) {
			return "is about annotations, which only prove reads"
		}
	}
	return ""
}

// asserts reports whether the program tests for a fault as it runs, as IMP does for its postcondition.
func (p *Program) asserts(fault core.Fault) (found bool) {
	eachNode(p.checked, func(a *core.Assert) { found = found || a.Fault == fault })
	return found
}

// canCheck refuses a selection that any program would satisfy, since that is a mistake and no proof.
func (p *Program) canCheck(options CheckOptions) error {
	asked := options.Properties
	if len(asked) == 0 || slices.ContainsFunc(asked, func(kind string) bool { return p.lacks(kind, options) == "" }) {
		return nil
	}
	return &Error{Message: "CheckOptions.Properties " + asked[0] + " " + p.lacks(asked[0], options)}
}
