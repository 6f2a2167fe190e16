package vm

import (
	"io"
	"math/big"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/arith"
	"github.com/tenet/tenet/internal/flow"
)

// reader is a program's input. A *bufio.Reader is one.
type reader interface {
	Peek(n int) ([]byte, error)
	Discard(n int) (int, error)
}

// textInput is an input that is given in full.
type textInput struct {
	text string
	at   int
}

func (in *textInput) Peek(n int) ([]byte, error) {
	if n > len(in.text)-in.at {
		return []byte(in.text[in.at:]), io.EOF
	}
	return []byte(in.text[in.at : in.at+n]), nil
}

func (in *textInput) Discard(n int) (int, error) {
	in.at += n
	return n, nil
}

// read does an Input on a given input.
func read(in reader, op *flow.Input) value {
	peek := func(i int) int {
		if b, _ := in.Peek(i + 1); len(b) > i {
			return int(b[i])
		}
		return -1
	}
	switch op.Mode {
	case core.InputFails:
		return value{}
	case core.InputByte, core.InputPeek:
		b := peek(0)
		if b >= 0 && op.Mode == core.InputByte {
			_, _ = in.Discard(1)
		}
		return value{n: int64(b)}
	}
	for peek(0) >= 0 && strings.IndexByte(" \t\n\r\v\f", byte(peek(0))) >= 0 {
		_, _ = in.Discard(1)
	}
	start := 0
	if peek(0) == '-' || peek(0) == '+' {
		start++
	}
	end := start
	for '0' <= peek(end) && peek(end) <= '9' {
		end++
	}
	if end == start || op.Mode == core.InputReady {
		return truth(end > start)
	}
	text, _ := in.Peek(end)
	n, _ := new(big.Int).SetString(string(text), 10)
	_, _ = in.Discard(end)
	x, _ := arith.Convert(core.Integer, op.Dst.Type, core.BigInt(n))
	return valueOf(op.Dst.Type, x)
}
