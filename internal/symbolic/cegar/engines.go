package cegar

import (
	"errors"

	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/horn"
)

// Blast checks a program by lazy abstraction.
func Blast(task engine.Task) engine.Answer {
	return (&loop{task: task, name: "blast"}).check(encode.Options{}, newTree)
}

// Slam checks a program by refining a Boolean program.
func Slam(task engine.Task) engine.Answer {
	return (&loop{task: task, name: "slam"}).check(encode.Options{Branches: true}, newBoolean)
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
	return answer
}

// Boolean returns the text of the Boolean program with which Slam ends.
func Boolean(task engine.Task) (string, error) {
	problem, err := encode.Build(task, encode.Options{Branches: true})
	if err != nil {
		return "", err
	}
	var program *boolean
	_, err = (&loop{task: task, name: "slam"}).solve(problem, func(l *loop) abstraction {
		program = newBoolean(l).(*boolean)
		return program
	})
	switch {
	case program == nil:
		return "", err
	case errors.Is(err, horn.ErrRefuted):
		return "// An error is reachable here and in the source.\n" + program.String(), nil
	case err != nil:
		return "// Refinement stopped early: " + err.Error() + "\n" + program.String(), nil
	}
	return program.String(), nil
}
