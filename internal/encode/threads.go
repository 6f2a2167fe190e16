package encode

import "errors"

func (p *Problem) interleave() error {
	return errors.New("this engine covers sequential programs only; try --engine explicit")
}
