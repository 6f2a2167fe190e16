package derive

import (
	"maps"

	"github.com/tenet/tenet/core"
)

// Tamperings changes the derivation of program in every small way, one at a
// time, and reports the rule of the node, the change and the checker's answer.
func Tamperings(program *core.Program, report func(rule, change string, answer error)) error {
	root, _, err := build(program, Options{})
	if err != nil {
		return err
	}
	var visit func(in *instance)
	visit = func(in *instance) {
		for change, tamper := range tamperings(in) {
			original := *in
			tamper()
			report(original.rule, change, check(root))
			*in = original
		}
		for _, premise := range in.premises {
			visit(premise)
		}
	}
	visit(root)
	return check(root)
}

func tamperings(in *instance) map[string]func() {
	disturbed := func(σ state) state {
		τ := maps.Clone(σ)
		τ[location{"x", -1}] = value{number: core.Int(999)}
		return τ
	}
	all := map[string]func(){
		"another rule":  func() { in.rule = map[bool]string{true: "add", false: "skip"}[in.rule == "skip"] },
		"extra premise": func() { in.premises = append([]*instance{{phrase: &phrase{}}}, in.premises...) },
		"first state":   func() { in.before = disturbed(in.before) },
	}
	if len(in.premises) > 0 {
		all["lost premise"] = func() { in.premises = in.premises[1:] }
	}
	if in.phrase.form < skip {
		all["value"] = func() { in.result = core.Truth(in.result.IsZero()) }
	} else {
		all["last state"] = func() { in.after = disturbed(in.after) }
	}
	return all
}
