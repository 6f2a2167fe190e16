package script

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"

	"github.com/tenet/tenet/core"
)

// MaxSaved is how many events a script may have and still be saved.
const MaxSaved = 2_000_000

// weakLine opens the text of a script that is Weak.
const weakLine = "rc11"

// nodesOf lists all that an event can name, in an order that depends on the program alone. The first is no node.
func nodesOf(p *core.Program) []core.Node {
	nodes := []core.Node{nil}
	declare := func(vars []*core.Var) {
		for _, v := range vars {
			nodes = append(nodes, v)
		}
	}
	for _, f := range p.Funcs {
		declare(f.Params)
		core.Walk(f.Body, func(n core.Node) bool {
			switch nodes = append(nodes, n); n := n.(type) {
			case *core.Block:
				declare(n.Vars)
			case *core.Do:
				declare(n.Vars)
			}
			return true
		})
	}
	return nodes
}

// Encode returns s as a short text, which means something only for the same program.
func (s *Script) Encode(p *core.Program) string {
	numbers := map[core.Node]int{}
	for i, n := range nodesOf(p) {
		numbers[n] = i
	}
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestSpeed) // fails only on a bad level
	if s.Weak {
		fmt.Fprintln(w, weakLine)
	}
	fmt.Fprintln(w, s.Ending, s.Loop)
	var line []byte
	for _, events := range [][]Event{s.Last[:], s.Events} {
		for _, e := range events {
			line = line[:0]
			for _, n := range []int{e.Thread, int(e.Action), numbers[e.Node]} {
				line = append(strconv.AppendInt(line, int64(n), 10), ' ')
			}
			line = append(append(line, e.Value.String()...), '\n')
			_, _ = w.Write(line)
		}
	}
	_ = w.Close() // a buffer takes every write
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}

// Decode reads what Encode wrote.
func Decode(text string, p *core.Program) (*Script, error) {
	damaged := errors.New("the recorded run is damaged")
	packed, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return nil, damaged
	}
	lines := bufio.NewScanner(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), 64*MaxSaved))
	s, nodes := &Script{}, nodesOf(p)
	if s.Weak = lines.Scan() && lines.Text() == weakLine; s.Weak {
		lines.Scan()
	}
	if !scanned(lines, &s.Ending, &s.Loop) {
		return nil, damaged
	}
	for lines.Scan() {
		var e Event
		var node int
		var digits string
		if !scanned(lines, &e.Thread, &e.Action, &node, &digits) || node < 0 || node >= len(nodes) ||
			len(s.Events) > MaxSaved+1 {
			return nil, damaged
		}
		value, ok := new(big.Rat).SetString(digits)
		if !ok {
			return nil, damaged
		}
		e.Node, e.Value = nodes[node], core.BigRat(value)
		s.Events = append(s.Events, e)
	}
	if lines.Err() != nil || len(s.Events) < len(s.Last) {
		return nil, damaged
	}
	s.Last, s.Events = [2]Event(s.Events), s.Events[len(s.Last):]
	return s, nil
}

// scanned reads the present line, which may hold only whole numbers and fractions.
func scanned(lines *bufio.Scanner, fields ...any) bool {
	_, err := fmt.Sscan(lines.Text(), fields...)
	return err == nil && len(bytes.Trim(lines.Bytes(), "0123456789-/ ")) == 0
}
