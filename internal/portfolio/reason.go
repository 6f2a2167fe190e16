package portfolio

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
)

// otherEngine matches the advice to try another engine, which is of no help when all have been tried.
var otherEngine = regexp.MustCompile(`; try --engine \w+(, or --property \w+)?|, or --engine \w+`)

// reason says why no engine decided. It begins with the cause that stands in the way of a verdict: with what the
// symbolic engines lacked where only they could have given a proof, and otherwise with what stopped the search.
func (r *race) reason(answers map[string]engine.Answer, noSolver error) string {
	searched := answers["explicit"].Reason
	var proof string
	switch bounded := answers["bmc"]; {
	case noSolver != nil && r.doubted.Load():
		proof = "a proof needs a solver, and " + noSolver.Error()
	case noSolver != nil:
	case bounded.Unprovable:
		proof = bounded.Reason
	case answers["horn"].Reason != "":
		proof = answers["horn"].Reason
	case r.doubted.Load() && errors.Is(r.task.Budget.Err(), limit.ErrTime): // it has not even had the time to say so
		proof = r.task.Budget.Err().Error() + " before invariants were found; try a longer --timeout"
	}
	proof = otherEngine.ReplaceAllString(proof, "")
	switch searched = otherEngine.ReplaceAllString(searched, ""); {
	case searched == "" || strings.HasPrefix(searched, strings.TrimSuffix(proof, ", so no proof is possible")):
		return cmp.Or(searched, proof, "no engine reached a verdict")
	case r.doubted.Load():
		return proof + ". A search of every state is no proof here: " + searched
	}
	return searched + ". The symbolic engines did not decide either: " + proof
}
