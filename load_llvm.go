package tenet

// loadCFamily chooses the reader of C, C++, CinK and LLVM IR.
func (p *Program) loadCFamily() error {
	o := p.options
	if o.FrontEnd == "clang" || o.Language == "ll" || len(o.Link) > 0 || o.CompileCommands != "" || o.Std != "" {
		return &Error{File: p.main.Name, Message: "reading through Clang is not supported"}
	}
	return p.loadC(false)
}
