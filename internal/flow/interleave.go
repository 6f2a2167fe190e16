package flow

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
)

// maxInterleaving bounds the nodes made for the orders of one expression.
const maxInterleaving = 60_000

// product is the graph of the interleavings of some strands. Its nodes stand for one node of each.
type product struct {
	*lowerer
	owner   core.Node
	strands []*strand
	whole   bool // a strand that has begun must end before another begins
	hurried bool // too large: only one order is kept from here on
	numbers map[*Node]uint32
	made    map[string]*Node
	pending []position
}

type position struct {
	node *Node
	at   []*Node
}

func (l *lowerer) interleave(owner core.Node, strands []*strand, whole bool) {
	p := &product{
		lowerer: l,
		owner:   owner,
		strands: strands,
		whole:   whole,
		numbers: map[*Node]uint32{},
		made:    map[string]*Node{},
	}
	var starts, ends []*Node
	size := 0
	for _, s := range strands {
		starts, ends, size = append(starts, s.start), append(ends, s.end), size+len(s.nodes)
	}
	l.link(owner, &Nop{}, p.nodeFor(starts))
	for len(p.pending) > 0 {
		next := p.pending[len(p.pending)-1]
		p.pending = p.pending[:len(p.pending)-1]
		p.hurried = 2*size+len(p.made) > maxInterleaving
		p.expand(next)
	}
	l.at = p.nodeFor(ends)
}

func (p *product) nodeFor(at []*Node) *Node {
	var key []byte
	inside := false
	for i, n := range at {
		if p.numbers[n] == 0 {
			p.numbers[n] = uint32(len(p.numbers) + 1)
		}
		key = binary.LittleEndian.AppendUint32(key, p.numbers[n])
		inside = inside || p.strands[i].nodes[n]
	}
	node := p.made[string(key)]
	if node == nil {
		node = p.node()
		if inside && p.strand != nil {
			p.strand.nodes[node] = true
		}
		p.made[string(key)] = node
		p.pending = append(p.pending, position{node, at})
	}
	return node
}

func (p *product) expand(from position) {
	movers := p.movers(from.at)
	if len(movers) > 1 && p.hurried {
		movers = movers[:1]
		p.program.Incomplete = fmt.Sprintf(
			"%s: the expression has too many evaluation orders; split it into statements",
			p.owner.At().Where(),
		)
	}
	for option, i := range movers {
		p.at = from.node
		if len(movers) > 1 {
			p.emit(p.owner, &Choose{Option: option, Order: true})
		}
		p.advance(from.at, i)
	}
}

// movers returns the strands whose next action must be tried first: one alone, if no other can tell.
func (p *product) movers(at []*Node) []int {
	var unfinished []int
	for i, s := range p.strands {
		switch {
		case at[i] == s.end:
		case s.nodes[at[i]] || p.whole && at[i] != s.start:
			return []int{i}
		default:
			unfinished = append(unfinished, i)
		}
	}
	for _, i := range unfinished {
		next, rest := p.nextEffects(p.strands[i], at[i]), p.around
		for _, j := range unfinished {
			if j != i {
				rest = rest.union(p.strands[j].whole)
			}
		}
		if !p.conflict(next, rest) {
			return []int{i}
		}
	}
	return unfinished
}

func (p *product) nextEffects(s *strand, at *Node) effects {
	if p.whole {
		return s.whole
	}
	var next effects
	for _, e := range at.Out {
		next = next.union(s.effects[e])
	}
	return next
}

// advance copies strand i's next edges to the present node.
func (p *product) advance(at []*Node, i int) {
	s := p.strands[i]
	for _, e := range at[i].Out {
		to := e.To
		if _, inside := s.nodes[to]; inside { // otherwise it jumps out of a Do
			moved := slices.Clone(at)
			moved[i] = to
			to = p.nodeFor(moved)
		}
		copied := p.link(e.Pos, cloneOp(e.Op), to)
		copied.Mark = e.Mark
		p.record(copied, s.effects[e])
	}
}
