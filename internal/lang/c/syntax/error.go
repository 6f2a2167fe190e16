package syntax

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// An error ends the reading of a unit. It travels as a panic, which Catch turns back into a value.

// failure carries an error up to the package's entry points.
type failure struct {
	err   error
	fatal bool // a limit, which no other reading of the tokens can avoid
}

func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// Fail reports an error. One inside the library is shown at the user's code that led there.
func (c *Cursor) Fail(at core.Pos, format string, args ...any) {
	panic(failure{err: c.ErrorAt(at, fmt.Sprintf(format, args...))})
}

// ErrorAt makes the error that Fail reports.
func (c *Cursor) ErrorAt(at core.Pos, message string) error {
	if InLibrary(at) && c.Origin.File != "" {
		return source.Errorf(c.Origin, "%s (in the library, at %s)", message, at.Where())
	}
	return source.Errorf(at, "%s", message)
}

// Refuse reports a construct that is valid and not supported. Its name ends with "is" or "are".
func (c *Cursor) Refuse(at core.Pos, construct string) {
	panic(failure{err: c.ErrorAt(at, construct+" not supported"), fatal: true})
}

// InLibrary reports whether a place is in a built-in header or model.
func InLibrary(at core.Pos) bool {
	return len(at.File) > 2 && at.File[0] == '<' && at.File != "<stdin>" && at.File[len(at.File)-1] == '>'
}

// Abort ends the reading with an error that Attempt may recover from.
func Abort(err error) { panic(failure{err: err}) }

// AbortAll ends the reading with an error that no other reading of the tokens can avoid.
func AbortAll(err error) { panic(failure{err: err, fatal: true}) }

// Attempt runs read, and reports whether it did so without an error. It passes a fatal one on.
func Attempt(read func()) (ok bool) {
	defer func() {
		r := recover()
		if f, is := r.(failure); r != nil && (!is || f.fatal) {
			panic(r)
		}
	}()
	read()
	return true
}
