package cli

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/report"
)

// grace is how long a job may take to stop after its time is up or it is interrupted.
const grace = 2 * time.Second

// stream is an output that remembers its first failure, and can be shut.
type stream struct {
	mu     sync.Mutex
	w      io.Writer
	err    error
	used   bool
	failed func()
}

func (s *stream) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.w.Write(data)
	if s.err, s.used = err, s.used || n > 0; err != nil {
		s.failed()
	}
	return n, err
}

func (s *stream) failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// shut drops all later writes, unless the stream has begun to carry a result that should be finished.
func (s *stream) shut(unlessUsed bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if unlessUsed && s.used {
		return false
	}
	s.err = io.ErrClosedPipe
	return true
}

// overdue is the error for a job that did not stop when it should have, as while it waits for input.
type overdue struct {
	command string
	cause   error
	took    time.Duration
}

func (o *overdue) Error() string { return o.cause.Error() }

// punctually runs job, and gives up on it shortly after the timeout, if there is one, or an interrupt.
func (in *invocation) punctually(c *cobra.Command, timeout time.Duration, job func(context.Context) error) error {
	done, watch := make(chan error, 1), limit.New(c.Context(), timeout, 0, nil)
	defer watch.Stop()
	go func() { done <- job(c.Context()) }()
	select {
	case err := <-done:
		return err
	case <-watch.Context().Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
	}
	if !in.stdout.shut(c.Name() != "run" || in.json) {
		return <-done
	}
	in.stderr.shut(false)
	return &overdue{c.Name(), watch.Err(), watch.Elapsed()}
}

func (o *overdue) report(stdout, stderr io.Writer, asJSON bool) int {
	header := result.Header{Format: result.Format, Command: o.command, Notes: []string{}}
	check := &result.Check{
		Header:  header,
		Verdict: result.Unknown,
		Reason:  o.Error(),
		Trace:   []result.Step{},
		Stats:   result.Stats{Seconds: o.took.Seconds()},
	}
	run := &result.Run{Header: header, Reason: o.Error()}
	value, known := map[string]any{
		"check": check, "prove": check, "replay": check,
		"search": &result.Search{Header: header, Reason: o.Error(), Outcomes: []result.Outcome{}},
		"orders": &result.Orders{Header: header, Verdict: result.Unknown, Reason: o.Error(), Changes: []result.OrderChange{}},
		"paths":  &result.Paths{Header: header, Reason: o.Error(), Paths: []result.Path{}},
	}[o.command]
	switch {
	case asJSON && known:
		writeJSON(stdout, value)
	case asJSON:
		writeJSON(stdout, run)
	case value == any(check):
		report.NewTerminal(stdout, stdout).Check(check)
	default:
		report.NewTerminal(stderr, stderr).Run(run)
	}
	return exitUnknown
}
