package arith

import (
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
)

// Reader is a program's input. A *bufio.Reader is one.
type Reader interface {
	Peek(n int) ([]byte, error)
	Discard(n int) (int, error)
}

// Text is an input that is given in full, and how much of it has been read.
type Text struct {
	Bytes []byte
	At    int
}

// Peek returns the next n bytes, or those that are left.
func (in *Text) Peek(n int) ([]byte, error) {
	if n > len(in.Bytes)-in.At {
		return in.Bytes[in.At:], io.EOF
	}
	return in.Bytes[in.At : in.At+n], nil
}

// Discard passes n bytes that Peek has returned.
func (in *Text) Discard(n int) (int, error) {
	in.At += n
	return n, nil
}

// lookahead tells which bytes come next. It asks for no more than it must, since a person may be typing them.
type lookahead struct{ Reader }

func (in lookahead) among(i int, set string) bool {
	ahead, _ := in.Peek(i + 1)
	return len(ahead) > i && strings.IndexByte(set, ahead[i]) >= 0
}

// digits returns the end of the digits at i, which may have a sign before them, or i if there are none.
func (in lookahead) digits(i int, signs string) int {
	start := i
	if in.among(i, signs) {
		start++
	}
	end := start
	for in.among(end, "0123456789") {
		end++
	}
	if end == start {
		return i
	}
	return end
}

// number returns the length of the number of type t that comes next.
func (in lookahead) number(t *core.Type) int {
	end := in.digits(0, "+-")
	if t.Kind != core.KindFloat {
		return end
	}
	point := end
	if end == 0 && in.among(0, "+-") {
		point++
	}
	if in.among(point, ".") && (end > 0 || in.digits(point+1, "") > point+1) {
		end = in.digits(point+1, "")
	}
	if end > 0 && in.among(end, "eE") && in.digits(end+1, "+-") > end+1 {
		end = in.digits(end+1, "+-")
	}
	return end
}

// Read does a core.Input of type t on a given input.
func Read(reader Reader, mode core.InputMode, t *core.Type) core.Number {
	switch mode {
	case core.InputFails:
		return core.Truth(false)
	case core.InputByte, core.InputPeek:
		ahead, _ := reader.Peek(1)
		if len(ahead) == 0 {
			return core.Int(-1)
		}
		n := core.Int(int64(ahead[0]))
		if mode == core.InputByte {
			_, _ = reader.Discard(1)
		}
		return n
	}
	in := lookahead{reader}
	for in.among(0, " \t\n\r\v\f") {
		_, _ = in.Discard(1)
	}
	if mode == core.InputReady {
		return core.Truth(in.number(core.Float64) > 0)
	}
	ahead, _ := in.Peek(in.number(t))
	text := string(ahead)
	_, _ = in.Discard(len(text))
	if t.Kind == core.KindFloat {
		f, _ := strconv.ParseFloat(text, t.Bits())
		return core.Float(f)
	}
	exact, ok := new(big.Int).SetString(text, 10)
	if !ok {
		return core.Number{}
	}
	n, _ := Convert(core.Integer, t, core.BigInt(exact))
	return n
}
