package smt

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
)

// ErrTimeout says that one query took longer than Solver.Timeout.
var ErrTimeout = errors.New("the solver took too long")

// Find returns the path of a solver, "z3" (also "") or "cvc5", or an error that says how to install it.
func Find(name string) (string, error) {
	if name == "" {
		name = "z3"
	}
	if name != "z3" && name != "cvc5" {
		return "", fmt.Errorf("unknown solver '%s'; choose z3 or cvc5", name)
	}
	path, err := exec.LookPath(name)
	if err != nil {
		const advice = "install it, as with 'apt-get install %[1]s' or 'brew install %[1]s'"
		return "", fmt.Errorf("the SMT solver %s is not on the PATH; "+advice, name)
	}
	return path, nil
}

// endOfReply is echoed after each batch of commands.
const endOfReply = "tenet-end-of-reply"

// process is a running solver.
type process struct {
	cmd      *exec.Cmd
	in       io.Writer
	replies  chan string // closed when the output ends
	budget   *limit.Budget
	reserved int64
}

func startProcess(path string, args []string, budget *limit.Budget) (*process, error) {
	cmd := exec.CommandContext(budget.Context(), path, args...)
	dieWithParent(cmd)
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("the solver did not start: %w", err)
	}
	p := &process{cmd: cmd, in: in, replies: make(chan string), budget: budget}
	go p.read(bufio.NewReader(out))
	return p, nil
}

func (p *process) read(out *bufio.Reader) {
	defer close(p.replies)
	var reply strings.Builder
	for {
		line, err := out.ReadString('\n')
		if strings.Trim(line, "\"\r\n") == endOfReply {
			p.replies <- reply.String()
			reply.Reset()
			continue
		}
		reply.WriteString(line)
		if err != nil {
			if strings.Contains(reply.String(), "(error") { // its last words say why it stopped
				p.replies <- reply.String()
			}
			return
		}
	}
}

// ask sends commands and waits for all their output. After an error the process is of no more use.
// Time in which the process waits for a core does not count toward timeout, so a busy machine gives the same answers.
func (p *process) ask(commands string, timeout time.Duration) (string, error) {
	// A solver that stops reading must not block us. If the write fails, the output ends too.
	go func() { _, _ = io.WriteString(p.in, commands+"\n(echo \""+endOfReply+"\")\n") }()
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	const poll = 50 * time.Millisecond
	queued := time.Duration(-1) // read at the first poll, since most answers come sooner
	for {
		select {
		case reply, ok := <-p.replies:
			if ok {
				return reply, nil
			}
			if err := p.budget.Err(); err != nil {
				return "", err
			}
			return "", errors.New("the solver stopped unexpectedly")
		case <-expired:
			now := timeQueued(p.cmd.Process.Pid)
			if queued < 0 || now-queued < poll {
				return "", ErrTimeout
			}
			expired, queued = time.After(now-queued), now
		case <-p.budget.Context().Done():
			return "", p.budget.Err()
		case <-time.After(poll):
			if queued < 0 {
				queued = timeQueued(p.cmd.Process.Pid)
			}
			if !p.accountForMemory() {
				return "", limit.ErrMemory
			}
		}
	}
}

func (p *process) accountForMemory() bool {
	growth := residentBytes(p.cmd.Process.Pid) - p.reserved
	if !p.budget.Reserve(growth) {
		return false
	}
	p.reserved += growth
	return true
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may be dead already
	_ = p.cmd.Wait()
	for range p.replies { // let the reader finish
	}
	p.budget.Release(p.reserved)
}
