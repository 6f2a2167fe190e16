// Package tenet is a program verifier. Given a program, it shows a run that goes
// wrong or proves that none can, over every schedule, evaluation order and input.
//
// [Load] reads a source file, and [FromCore] takes a program that another front
// end has lowered. The methods of [Program] then run, search, check or compile it.
// An error from any of them is bad input, and is an [*Error] if it has a position.
// Reaching a limit is no error: the result says what was left undone.
package tenet

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
)

// The results, whose JSON is the saved format, and their parts.
type (
	RunResult    = result.Run
	SearchResult = result.Search
	CheckResult  = result.Check
	PathsResult  = result.Paths
	Outcome      = result.Outcome
	Violation    = result.Violation
	Event        = result.Event
	Step         = result.Step
	Verdict      = result.Verdict
)

// The verdicts.
const (
	Verified = result.Verified
	Violated = result.Violated
	Unknown  = result.Unknown
)

// Error is bad input, at a position.
type Error = source.Error

// Progress is what a long job has covered so far.
type Progress = limit.Progress

// Limits bound one job. Zero means no limit.
type Limits struct {
	Timeout   time.Duration
	MaxMemory int64          // in bytes
	Progress  func(Progress) `json:"-"` // if not nil, it is called a few times a second
}

func (l Limits) budget(ctx context.Context) *limit.Budget {
	return limit.New(ctx, l.Timeout, l.MaxMemory, l.Progress)
}

// survive turns a panic into an error, since a defect of tenet's must not take its caller down.
func survive(err *error) {
	if failure := recover(); failure != nil {
		*err = &Error{
			Message: fmt.Sprintf("internal error; please report it with the program: %v\n%s", failure, debug.Stack()),
		}
	}
}
