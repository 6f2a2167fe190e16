// Package pp turns C and C++ text into tokens, and preprocesses them.
package pp

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/limit"
	"github.com/tenet/tenet/internal/source"
)

// Dialect is a language of the C family.
type Dialect uint8

// The dialects.
const (
	C Dialect = iota
	CPlusPlus
	CinK
)

// Options configure a run of the preprocessor.
type Options struct {
	Dialect     Dialect
	ILP32       bool
	Defines     []string // as after -D: "N", "N=3" or "F(x)=x"
	IncludeDirs []string
	Annotations bool          // keep ACSL comments, between AnnotationBegin and AnnotationEnd
	Budget      *limit.Budget // may be nil
}

// Unit is a preprocessed file.
type Unit struct {
	Tokens []Token // those of the dialect's prelude, then the file's, then one EOF
}

// Preprocess reads main and what it includes, all of which files then holds.
// The error is a *source.Error, or the Budget's.
func Preprocess(files *source.Files, main *source.File, options Options) (*Unit, error) {
	return nil, source.Errorf((&Token{}).Pos, "the preprocessor is not built yet")
}

// Expand returns the tokens of a further text, such as an atom of a formula,
// under the macros in force at the end of the unit. They end with an EOF.
func (u *Unit) Expand(text string, at core.Pos) ([]Token, error) {
	return nil, source.Errorf(at, "the preprocessor is not built yet")
}
