package limit

// The fixed limits. Past one, input is refused or the verdict is unknown. docs/limits.md lists them for users.
const (
	FileSize      = 64 << 20  // bytes in a source file
	Nesting       = 2000      // levels of brackets, blocks or operators
	MacroTokens   = 4_000_000 // tokens that macro expansion may make
	IncludeDepth  = 200
	TemplateDepth = 256
	CallDepth     = 1_000_000
	ObjectSize    = 1 << 30 // bytes in one object
	NumberBits    = 1 << 22 // bits in an unbounded number
	Threads       = 1024    // threads that one run may start
)
