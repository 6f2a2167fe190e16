package tenet

import (
	"errors"

	"github.com/tenet/tenet/internal/engine"
	"github.com/tenet/tenet/internal/script"
)

// replay takes an engine's run on the reference machine.
func (p *Program) replay(engine.Task, *script.Script) (Outcome, error) {
	return Outcome{}, errors.New("it is not part of this build")
}
