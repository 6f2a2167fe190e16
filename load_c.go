package tenet

// loadC lowers p.main as C, C++ or CinK. With annotations it reads ACSL comments too.
func (p *Program) loadC(annotations bool) error {
	return &Error{File: p.main.Name, Message: "there is no front end for this language"}
}
