package cegar

import (
	"errors"
	"fmt"

	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/horn"
)

// Blast checks a program by lazy abstraction.
func Blast(task engine.Task) engine.Answer {
	return (&loop{task: task, name: "blast"}).check(encode.Options{}, newTree)
}

// Slam checks a program by refining a Boolean program.
func Slam(task engine.Task) engine.Answer {
	return (&loop{task: task, name: "slam", shown: task.Explain}).check(encode.Options{Statements: true}, newBoolean)
}

func (l *loop) check(options encode.Options, abstract func(*loop) abstraction) engine.Answer {
	problem, err := encode.Build(l.task, options)
	if err != nil {
		return engine.Unknown(err.Error())
	}
	solution, err := l.solve(problem, abstract)
	answer := horn.Conclude(l.task, problem, solution, err)
	answer.Rounds = l.rounds
	if l.solver != nil {
		answer.Stats.Transitions = l.solver.Queries
	}
	if program, ok := l.abstraction.(*boolean); ok && l.shown {
		answer.Abstraction = program.abstraction()
	}
	if answer.Verdict == result.Verified && l.guessed != "" {
		const note = "refinement had not ended by round %d, " +
			"so the proof uses invariants that were guessed as horn does, and then checked"
		answer.Method, answer.Notes = l.guessed, append(answer.Notes, fmt.Sprintf(note, l.seededAt))
	}
	return answer
}

// Boolean returns the text of the Boolean program with which Slam ends.
func Boolean(task engine.Task) (string, error) {
	problem, err := encode.Build(task, encode.Options{Statements: true})
	if err != nil {
		return "", err
	}
	l := &loop{task: task, name: "slam", shown: true}
	_, err = l.solve(problem, newBoolean)
	program, ok := l.abstraction.(*boolean)
	if !ok {
		return "", err
	}
	remarks := ""
	switch {
	case errors.Is(err, horn.ErrRefuted):
		remarks = "// An error is reachable here and in the source.\n"
	case err != nil:
		remarks = "// Refinement stopped early: " + err.Error() + "\n"
	}
	if l.seededAt > 0 {
		remarks += "// Some predicates and statements come from invariants that were guessed, and then checked.\n"
	}
	return remarks + program.printer().String(), nil
}
