package tenet

import (
	"fmt"

	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/portfolio"
	"github.com/tenet/tenet/internal/portfolio/share"
)

// checkShare checks the share of the runs that the options name. Its violations are replayed on the whole program.
func (p *Program) checkShare(whole engine.Task, options CheckOptions) *CheckResult {
	weak := portfolio.IsWeak(whole, options.portfolio(nil))
	part := share.Of(
		whole.Program,
		share.Options{InputGiven: whole.Input != nil, Weak: weak},
		options.Share,
		options.Shares,
	)
	task := whole
	task.Program = part.Program
	confirm := once(func(s *script.Script) (Outcome, error) { return p.confirm(whole, part.Script(s)) })
	answer, method := portfolio.Check(task, options.portfolio(confirm))
	answer.Invariants, answer.Rounds, answer.Abstraction = nil, nil, nil // they are about the share alone

	r := p.judge(whole, options, method, answer, confirm)
	if r.Verdict == Violated {
		r.Recording = p.record(whole, options, part.Script(answer.Script))
	}
	r.Share = &result.Share{Index: options.Share, Of: options.Shares, Program: result.Digest(whole.Program.String())}
	if r.Verdict == Verified {
		r.Share.Clean, r.Verdict = true, Unknown
		r.Reason = fmt.Sprintf(
			"no run of share %d of %d goes wrong; the program is verified if that holds of every share",
			options.Share,
			options.Shares,
		)
	}
	return r
}
