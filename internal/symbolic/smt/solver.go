package smt

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
)

// Result is a solver's answer.
type Result uint8

// The results.
const (
	Unknown Result = iota
	Sat
	Unsat
)

func (r Result) String() string { return [...]string{"unknown", "sat", "unsat"}[r] }

// Solver decides the satisfiability of a stack of assertions. It belongs to its Context's goroutine.
type Solver struct {
	// Timeout, if not zero, limits each query.
	Timeout time.Duration
	// Prelude is commands for each new process, such as options. Set it before the first query.
	Prelude string
	// Alternative, if not empty, is other such commands. A query that times out is asked once more, of a process
	// that has those, and the two change places.
	Alternative string
	// Humble makes each new process give way to others that want its core.
	Humble bool
	// Queries counts the calls of Check.
	Queries int64

	c       *Context
	path    string
	cvc5    bool
	budget  *limit.Budget
	process *process
	err     error

	scopes   []scope
	declared map[string]bool
	pending  strings.Builder
	assumed  []*Term // by the last Check
}

// scope is one level of the stack, kept so that a new process can catch up.
type scope struct {
	commands []string
	declared []string
}

// Start returns a solver, named as for Find. Its process starts with the first query and ends with Close or the budget.
func Start(c *Context, name string, budget *limit.Budget) (*Solver, error) {
	path, err := Find(name)
	if err != nil {
		return nil, err
	}
	return &Solver{
		c: c, path: path, cvc5: name == "cvc5", budget: budget, scopes: []scope{{}}, declared: map[string]bool{},
	}, nil
}

// Close ends the process. A later query starts another, with the same assertions.
func (s *Solver) Close() {
	if s.process != nil {
		s.process.kill()
		s.process = nil
	}
}

// IsZ3 reports whether the solver understands Z3's own commands.
func (s *Solver) IsZ3() bool { return !s.cvc5 }

// Err says why the last Check was Unknown.
func (s *Solver) Err() error { return s.err }

// Reset forgets all assertions, and all that the solver has learnt.
func (s *Solver) Reset() {
	s.scopes, s.declared = []scope{{}}, map[string]bool{}
	if s.cvc5 {
		s.Close()
	}
	s.pending.Reset()
	s.pending.WriteString("(reset)\n" + s.opening())
}

// Push opens a scope.
func (s *Solver) Push() {
	s.scopes = append(s.scopes, scope{})
	s.send("(push 1)\n")
}

// Pop forgets what was asserted since the matching Push.
func (s *Solver) Pop() {
	for _, name := range s.top().declared {
		delete(s.declared, name)
	}
	s.scopes = s.scopes[:len(s.scopes)-1]
	s.pending.WriteString("(pop 1)\n")
}

func (s *Solver) top() *scope { return &s.scopes[len(s.scopes)-1] }

func (s *Solver) send(command string) {
	s.top().commands = append(s.top().commands, command)
	s.pending.WriteString(command)
}

// Assert adds formulas to the innermost scope.
func (s *Solver) Assert(ts ...*Term) {
	if t := s.c.And(ts...); t != s.c.True {
		s.Declare(t)
		s.send("(assert " + t.String() + ")\n")
	}
}

// Declare names the symbols of some terms in the innermost scope. Assert does so as needed, so this only saves time
// where many inner scopes would each have to.
func (s *Solver) Declare(ts ...*Term) {
	for _, t := range symbols(ts...) {
		if s.introduce(t.Name) {
			s.send(declaration(t) + rangeAssertion(t))
		}
	}
}

// introduce reports whether name is new, and records it in the innermost scope.
func (s *Solver) introduce(name string) bool {
	if s.declared[name] {
		return false
	}
	s.declared[name] = true
	s.top().declared = append(s.top().declared, name)
	return true
}

func proxyName(t *Term) string { return fmt.Sprintf("$%d", t.ID) }

// proxy returns a constant that stands for a formula, as check-sat-assuming requires.
func (s *Solver) proxy(t *Term) string {
	name := proxyName(t)
	if s.introduce(name) {
		s.Declare(t)
		s.send(fmt.Sprintf("(declare-fun %s () Bool)\n(assert (=> %[1]s %s))\n", name, t))
	}
	return name
}

// Check decides whether the assertions and the assumptions can all hold.
func (s *Solver) Check(assumptions ...*Term) Result {
	s.assumed = assumptions
	if len(assumptions) == 0 {
		return s.decide("(check-sat)")
	}
	names := make([]string, len(assumptions))
	for i, t := range assumptions {
		names[i] = s.proxy(t)
	}
	return s.decide("(check-sat-assuming (" + strings.Join(names, " ") + "))")
}

// CheckOnly decides whether the assertions and ts can all hold, and leaves no trace of ts, so no model or core either.
func (s *Solver) CheckOnly(ts ...*Term) Result {
	t := s.c.And(ts...)
	if t == s.c.False {
		return Unsat
	}
	s.Push()
	defer s.Pop()
	s.Assert(t)
	return s.Check()
}

func (s *Solver) decide(command string) Result {
	s.Queries++
	reply, err := s.one(command)
	if errors.Is(err, ErrTimeout) && s.Alternative != "" {
		s.Prelude, s.Alternative = s.Alternative, s.Prelude
		reply, err = s.one(command)
	}
	switch s.err = err; {
	case err != nil:
	case reply.Atom == "sat":
		return Sat
	case reply.Atom == "unsat":
		return Unsat
	default:
		s.err = errors.New("the solver could not decide a formula")
	}
	return Unknown
}

// Core returns assumptions that suffice for the last Check's Unsat, in the order given. At worst it is all of them.
func (s *Solver) Core() []*Term {
	if len(s.assumed) == 0 {
		return nil
	}
	reply, err := s.one("(get-unsat-assumptions)")
	if err != nil || reply.Atom != "" {
		return s.assumed
	}
	named := map[string]bool{}
	for _, name := range reply.List {
		named[name.Atom] = true
	}
	var core []*Term
	for _, t := range s.assumed {
		if named[proxyName(t)] {
			core = append(core, t)
			delete(named, proxyName(t))
		}
	}
	if len(named) > 0 {
		return s.assumed
	}
	return core
}

// Interpolant returns a formula over the variables that a and b share, which a
// implies and which contradicts b. It ignores the assertions. a and b must contradict each other.
func (s *Solver) Interpolant(a, b *Term) (*Term, error) {
	if s.cvc5 {
		return nil, errors.New("only Z3 gives interpolants")
	}
	s.Push()
	defer s.Pop()
	s.Declare(a, b)
	inRange := func(t *Term) *Term { return s.c.And(t, s.c.Ranges(Vars(t)...)) }
	reply, err := s.one(fmt.Sprintf("(get-interpolant %s %s)", inRange(a), inRange(b)))
	if err != nil {
		return nil, err
	}
	t, err := s.c.Parse(reply, nil)
	if err == nil && t.Sort != Bool {
		return nil, errMalformed
	}
	return t, err
}

func (s *Solver) one(command string) (Sexpr, error) {
	replies, err := s.Raw(command)
	if err != nil {
		return Sexpr{}, err
	}
	if len(replies) != 1 {
		s.Close()
		return Sexpr{}, errMalformed
	}
	return replies[0], nil
}

// Raw sends commands as they are and returns their replies. An error ends the
// process, and with it whatever raw commands have declared or asserted.
func (s *Solver) Raw(commands string) (replies []Sexpr, err error) {
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	if err := s.ensureRunning(); err != nil {
		return nil, err
	}
	text, err := s.process.ask(s.pending.String()+commands, s.Timeout)
	s.pending.Reset()
	if err != nil {
		return nil, err
	}
	if replies, err = ReadAll(text); err != nil {
		return nil, err
	}
	for _, reply := range replies {
		if reply.Head() == "error" {
			return nil, fmt.Errorf("the solver failed: %.200s", reply.List[len(reply.List)-1])
		}
	}
	return replies, nil
}

func (s *Solver) ensureRunning() (err error) {
	if err := s.budget.Err(); err != nil || s.process != nil {
		return err
	}
	if s.process, err = startProcess(s.path, s.arguments(), s.budget); err != nil {
		return err
	}
	if s.Humble {
		lowerPriority(s.process.cmd.Process.Pid)
	}
	s.pending.Reset()
	s.pending.WriteString(s.opening())
	for _, scope := range s.scopes {
		s.pending.WriteString(strings.Join(scope.commands, ""))
	}
	return nil
}

func (s *Solver) opening() string {
	text := "(set-option :produce-models true)\n(set-option :produce-unsat-assumptions true)\n" + s.Prelude + "\n"
	if s.cvc5 {
		text += "(set-logic ALL)\n"
	}
	return text
}

// arguments repeats the budget's limits to the solver, in case we are no longer there to enforce them.
func (s *Solver) arguments() []string {
	const grace, headroom = 2 * time.Second, 64 // the last in MiB; with these, our own limits come first and can say why
	remaining, timed := s.budget.Remaining()
	if s.cvc5 {
		args := []string{"--lang=smt2", "--incremental", "--arrays-exp"}
		if timed {
			args = append(args, fmt.Sprintf("--tlimit=%d", (remaining+grace).Milliseconds()))
		}
		return args
	}
	args := []string{"-smt2", "-in"}
	if timed {
		args = append(args, fmt.Sprintf("-T:%d", (remaining+grace)/time.Second))
	}
	if bytes := s.budget.MaxMemory(); bytes > 0 {
		args = append(args, fmt.Sprintf("-memory:%d", bytes>>20+headroom))
	}
	return args
}
