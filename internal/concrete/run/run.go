package run

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
)

const (
	faultStatus = 134
	flushEvery  = 50 * time.Millisecond
)

// Options say how to take one run.
type Options struct {
	Faults core.Faults // races and leaks are not looked for
	Seed   uint64      // if not 0, it picks the schedule, the orders of evaluation and the choices
	Stdin  io.Reader   // nil is empty
	Stdout io.Writer   // may be nil
	Budget *limit.Budget
}

// Result is how a run ended.
type Result struct {
	Exit      int
	Globals   map[string]string
	Violation *result.Violation
	Complete  bool   // it did not stop at a limit
	Reason    string // why it did
	Notes     []string
}

// console is the world of a plain run.
type console struct {
	*runner
	in      *bufio.Reader
	out     *bufio.Writer
	flushed time.Time
}

// Run takes one run of a program. It fails if the program cannot be compiled.
func Run(program *core.Program, options Options) (Result, error) {
	if program.Main == nil {
		return Result{}, errors.New("the program has no main function")
	}
	p, err := flow.Build(program, flow.Options{
		Faults: options.Faults, Budget: options.Budget,
		LeftToRight: options.Seed == 0, GlobalVars: !flow.HasThreads(program),
	})
	if err != nil && options.Budget != nil && options.Budget.Spent() {
		return Result{Reason: err.Error()}, nil
	} else if err != nil {
		return Result{}, err
	}
	if err := machine.Fits(p, options.Budget); err != nil {
		return Result{Reason: err.Error()}, nil
	}
	c := &console{runner: &runner{Machine: machine.New(p, options.Budget, machine.Variant{}), manner: manner{odds: 3}}}
	c.world, c.out = c, bufio.NewWriter(cmp.Or(options.Stdout, io.Discard))
	c.in = bufio.NewReader(prompting{c, cmp.Or[io.Reader](options.Stdin, strings.NewReader(""))})
	if options.Seed != 0 {
		c.random = rand.New(rand.NewPCG(options.Seed, 0))
	}
	v := c.run(0)
	if c.leaveSection(); !c.flush() {
		v = cannotGoOn
	}
	return c.result(v), nil
}

func (c *console) result(v status) Result {
	out := Result{Exit: c.exitStatus, Globals: c.ShowGlobals(), Complete: true}
	if v == waiting {
		c.Fault = c.deadlock()
	}
	switch f := c.Fault; {
	case v == cannotGoOn:
		out.Complete, out.Reason = false, c.Reason
	case v == abandoned:
		where := c.Edge(&c.current.Thread).Pos.Where()
		out.Notes = []string{where + ": the run ends here, at an abort or an assumption that does not hold"}
	case v == ended:
	case c.Program.Faults[f.Kind]:
		at := result.Location{File: f.Pos.File, Line: f.Pos.Line, Column: f.Pos.Column}
		out.Exit = faultStatus
		out.Violation = &result.Violation{Kind: string(f.Kind), Location: at, Message: f.Message, Thread: c.current.ID}
	default:
		out.Notes = []string{f.Note()}
	}
	return out
}

func (c *console) choose(_ *flow.Edge, n int) int {
	if c.random == nil {
		return 0
	}
	return c.random.IntN(n)
}

func (c *console) arbitrary(*machine.Thread) machine.Value { return machine.Value{} }
func (c *console) wakes() bool                             { return false }

func (c *console) input(_ *machine.Thread, op *flow.Input) machine.Value {
	return machine.Read(c.in, op)
}

func (c *console) print(text []byte) {
	_, _ = c.out.Write(text) // the next flush has the error
}

// tick lets a user see the output of a program that goes on for long.
func (c *console) tick() bool {
	return time.Since(c.flushed) < flushEvery || c.flush()
}

func (c *console) flush() bool {
	c.flushed = time.Now()
	if err := c.out.Flush(); err != nil {
		c.Reason = "the output cannot be written: " + err.Error()
		return false
	}
	return true
}

// prompting is an input that first shows the output so far, and that stops waiting when the budget ends.
type prompting struct {
	console *console
	from    io.Reader
}

func (p prompting) Read(into []byte) (int, error) {
	type chunk struct {
		data []byte
		err  error
	}
	if p.console.flush(); p.console.Budget.Spent() {
		return 0, io.EOF
	}
	arrived := make(chan chunk, 1)
	go func(data []byte) {
		n, err := p.from.Read(data)
		arrived <- chunk{data[:n], err}
	}(make([]byte, len(into)))
	select {
	case c := <-arrived:
		return copy(into, c.data), c.err
	case <-p.console.Budget.Context().Done():
		return 0, io.EOF
	}
}
