package types

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// IsConstexpr reports whether a constant expression may call f. The library's functions need not say so.
func (f *Function) IsConstexpr() bool {
	return f.Defaulted || f.Body != 0 && (f.Constexpr || f.Library || f.Owner != nil && f.Owner.Closure)
}

// Function is a declared function or function template. Its body is compiled when it is first needed.
type Function struct {
	Name     string
	Pos      core.Pos
	Type     *Type
	Scope    *Scope  // in which its body is read
	Owner    *Record // of a member that is not static
	Body     int     // the token that starts its body, or 0
	Declared int     // the token near which a namespace first has it
	Core     *core.Func

	Explicit, Deleted, Defaulted, Constexpr bool
	Library, Implicit, Trivial, Weak        bool
	Queued, Compiled, Finished, Noted       bool

	Synthesise func()     // emits a body that has no tokens
	Contracts  []Contract // one for each declaration that has any

	Template  *Template
	Instances func([]*Argument) *Function // of a template whose tokens are another's
	From      *Function                   // the template of which it is an instance
	Origin    core.Pos                    // the user's code that first needed it
	Depth     int                         // how many instances of templates led to it
}

// Describe names f in a message.
func (f *Function) Describe() string {
	switch f.Name {
	case ConstructorName:
		return fmt.Sprintf("this constructor of '%s'", f.Owner)
	case DestructorName:
		return fmt.Sprintf("the destructor of '%s'", f.Owner)
	}
	return "'" + f.Name + "'"
}

// DisplayName names f in a trace.
func (f *Function) DisplayName() string {
	name := strings.TrimPrefix(f.Name, headers.FunctionPrefix)
	switch r := f.Owner; {
	case r == nil:
		return name
	case r.Closure:
		return fmt.Sprint("lambda:", r.Pos.Line)
	case name == ConstructorName:
		name = r.Name
	case name == DestructorName:
		name = "~" + r.Name
	}
	return f.Owner.Name + "::" + name
}

// Contract is the annotations before one declaration of a function.
type Contract struct {
	Comments []int       // the token that opens each
	Params   []Parameter // as that declaration names them
	Scope    *Scope
}
