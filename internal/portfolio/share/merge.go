package share

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tenet/tenet/internal/contract/result"
)

// Undecided returns the result of a check that was not done.
func Undecided(reason string) *result.Check {
	header := result.Header{Format: result.Format, Command: "check", Notes: []string{}}
	return &result.Check{Header: header, Verdict: result.Unknown, Reason: reason, Trace: []result.Step{}}
}

// Merge makes one result of those of the parts of a search: its shares in
// order, the jobs of a swarm, or the whole alone.
// A part that did not finish is nil, for the reason stopped. The parts must have read the given sources.
//
// A monitor can put a share beyond an engine that would decide the whole, so retry is true if one is undecided.
func Merge(parts []*result.Check, sources []result.Source, stopped string) (whole *result.Check, retry bool) {
	done := slices.DeleteFunc(slices.Clone(parts), func(r *result.Check) bool { return r == nil })
	if len(done) == 0 {
		return Undecided(stopped), false
	}
	if slices.ContainsFunc(done, func(r *result.Check) bool { return !sameProgram(r, done[0], sources) }) {
		return Undecided(
			"the jobs did not all read the same program: a source changed meanwhile, or differs on a node",
		), false
	}
	violated := slices.IndexFunc(done, func(r *result.Check) bool { return r.Verdict == result.Violated })
	open := slices.IndexFunc(done, func(r *result.Check) bool { return r.Share == nil || !r.Share.Clean })
	whole = new(*done[cmp.Or(violated+1, open+1, 1)-1])
	whole.Share, whole.Stats = nil, result.Stats{}
	for _, r := range done {
		whole.Stats.States += r.Stats.States
		whole.Stats.Transitions += r.Stats.Transitions
	}
	switch {
	case violated >= 0 || len(parts) == 1:
	case len(done) < len(parts):
		whole.Verdict, whole.Reason = result.Unknown, fmt.Sprintf(
			"%s; no fault in the %d of %d jobs that finished",
			stopped,
			len(done),
			len(parts),
		)
	case open >= 0:
		whole.Reason = fmt.Sprintf(
			"no fault in any of %d jobs, but job %d did not decide: %s",
			len(parts),
			open+1,
			whole.Reason,
		)
		retry = done[open].Share != nil
	case coverAll(done):
		whole.Verdict, whole.Reason = result.Verified, ""
		for _, r := range done[1:] {
			whole.Notes, whole.RestsOn = union(whole.Notes, r.Notes), union(whole.RestsOn, r.RestsOn)
		}
	default:
		whole.Reason = "the jobs did not check one share each"
	}
	if whole.Verdict == result.Unknown {
		whole.RestsOn = nil
	}
	return whole, retry
}

func sameProgram(r, other *result.Check, sources []result.Source) bool {
	sameText := func(a, b result.Source) bool { return a.File == b.File && a.SHA256 == b.SHA256 }
	if r.Share != nil && other.Share != nil && r.Share.Program != other.Share.Program {
		return false
	}
	return r.Sources == nil && r.Verdict == result.Unknown && r.Share == nil ||
		slices.EqualFunc(r.Sources, sources, sameText)
}

func coverAll(shares []*result.Check) bool {
	for i, r := range shares {
		if r.Share.Index != i+1 || r.Share.Of != len(shares) || !slices.Equal(r.Properties, shares[0].Properties) {
			return false
		}
	}
	return true
}

func union(a, b []string) []string {
	all := slices.Clone(a)
	for _, text := range b {
		if !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}
