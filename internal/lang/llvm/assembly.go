package llvm

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// fences gives the order of each instruction that is one. x86 orders more than C does, so
// these are the least that the program can have meant.
var fences = map[string]core.MemoryOrder{"mfence": core.SeqCst, "lfence": core.Acquire, "sfence": core.Release}

// assembly lowers the inline assembly that is a pause, a fence, or only a hint to the compiler.
func (f *body) assembly(v *ir.Value) operand {
	words := strings.Fields(strings.ToLower(strings.ReplaceAll(v.Callee().Text, ";", " ")))
	code := strings.Join(words, " ")
	acts := func(word string) bool { return word != "pause" && word != "nop" && word != "rep" }
	isIdle := !slices.ContainsFunc(words, acts)
	order, isFence := fences[code]
	if addsNothingToStack(code) {
		order, isFence = core.SeqCst, true
	}
	if result, ok := f.unchangedOutputs(v); ok && (isIdle || isFence) {
		if isFence {
			f.fence(order)
		}
		return result
	}
	f.unmodelled("the inline assembly '" + code + "'")
	return f.anything(v.Type)
}

// addsNothingToStack recognises the fence that is a locked instruction with no effect.
func addsNothingToStack(code string) bool {
	isLocked := strings.HasPrefix(code, "lock add") || strings.HasPrefix(code, "lock or")
	return isLocked && strings.Contains(code, " $$0,") && strings.HasSuffix(code, "sp)") &&
		strings.Count(code, ",") == 1
}

// unchangedOutputs returns the result of assembly that writes no register: each output must share one with an input.
func (f *body) unchangedOutputs(v *ir.Value) (operand, bool) {
	var outputs []operand
	inputs := v.Arguments()
	for constraint := range strings.SplitSeq(v.Callee().Clobber, ",") {
		tied, err := strconv.Atoi(constraint)
		switch {
		case strings.HasPrefix(constraint, "=") && !strings.Contains(constraint, "*"):
			outputs = append(outputs, operand{})
		case strings.HasPrefix(constraint, "~") || len(inputs) == 0:
		case err == nil && 0 <= tied && tied < len(outputs):
			want := v.Type
			if want.Kind == ir.Struct && tied < len(want.Fields) {
				want = want.Fields[tied]
			}
			if want.String() == inputs[0].Type.String() {
				outputs[tied] = f.lasting(f.operand(inputs[0]))
			}
			fallthrough
		default:
			inputs = inputs[1:]
		}
	}
	if len(outputs) == 1 {
		return outputs[0], !outputs[0].isUndefined()
	}
	return operand{parts: outputs}, !slices.ContainsFunc(outputs, operand.isUndefined)
}
