package smt

// Try decides one formula, in place of all that was asserted before. The model lasts until the next query.
func (s *Solver) Try(t *Term) Result {
	if t.IsFalse() {
		return Unsat
	}
	for len(s.scopes) > 1 {
		s.Pop()
	}
	if len(s.top().commands) > 0 {
		s.Reset()
	}
	s.Push()
	s.Assert(Unchain(s.c, t))
	return s.Check()
}

// Solve is Try from a fresh start. That takes some milliseconds, but lets the solver use its strongest preprocessing.
func (s *Solver) Solve(t *Term) Result {
	if t.IsFalse() {
		return Unsat
	}
	s.Reset()
	s.Assert(Unchain(s.c, t))
	return s.Check()
}
