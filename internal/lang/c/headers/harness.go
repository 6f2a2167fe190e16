package headers

import (
	"slices"
	"strings"
)

// Harnesses lists the headers of other verifiers. They are plain C, which a compiler can read too.
func Harnesses() []string {
	return []string{"dat3m.h", "genmc.h", "klee/klee.h", "seahorn/seahorn.h", "smack.h"}
}

// verifiers gives the owner of each reserved prefix.
var verifiers = []struct{ prefix, name string }{
	{"__CPROVER_", "CBMC"},
	{"__ESBMC_", "ESBMC"},
	{"klee_", "KLEE"},
	{"__SEA_", "SeaHorn"},
	{"sea_", "SeaHorn"},
	{"__SMACK_", "SMACK"},
	{"__VERIFIER_", "another verifier"},
}

// loweredInPlace are the harness calls that the front end knows without a model.
var loweredInPlace = []string{
	"__VERIFIER_assert", "__VERIFIER_assume", "__VERIFIER_error", "__VERIFIER_atomic_begin", "__VERIFIER_atomic_end",
	"__CPROVER_assume", "__CPROVER_atomic_begin", "__CPROVER_atomic_end", "__ESBMC_atomic_begin", "__ESBMC_atomic_end",
}

// Refusal tells whether a name that the program does not define belongs to a verifier's harness and has no
// meaning here. To take it for a function with no body would drop a check or an assumption.
func Refusal(name string) (reason string, refused bool) {
	if slices.Contains(loweredInPlace, name) || strings.HasPrefix(name, "__VERIFIER_nondet_") {
		return "", false
	}
	for _, v := range verifiers {
		if !strings.HasPrefix(name, v.prefix) {
			continue
		}
		if _, modelled := models()[FunctionPrefix+name]; !modelled {
			return "'" + name + "', of the harness of " + v.name + ", is not supported", true
		}
	}
	return "", false
}
