package flow

// HasWayOut reports whether control can leave the loop with the given head, other than by a fault or a failed Assume.
// A thread that goes round a loop which has none is not waiting for anything.
func HasWayOut(head *Node) bool {
	body := loopBody(head)
	for n := range body {
		for _, e := range n.Out {
			if mayExit(e.Op) || !body[e.To] && goesOn(e) {
				return true
			}
		}
	}
	return false
}

// loopBody returns the nodes from which control can come back to a loop's head, without passing one that precedes it.
func loopBody(head *Node) map[*Node]bool {
	body := map[*Node]bool{head: true}
	for work := []*Node{head}; len(work) > 0; {
		n := work[len(work)-1]
		work = work[:len(work)-1]
		for _, e := range n.In {
			if e.From.ID > head.ID && !body[e.From] {
				body[e.From], work = true, append(work, e.From)
			}
		}
	}
	return body
}

// goesOn reports whether an edge leads to the end of its function or thread, or to a loop.
func goesOn(from *Edge) bool {
	seen := map[*Node]bool{}
	for work := []*Edge{from}; len(work) > 0; {
		e := work[len(work)-1]
		work = work[:len(work)-1]
		if _, returns := e.Op.(*Return); returns || e.To.LoopHead || mayExit(e.Op) {
			return true
		}
		if !seen[e.To] {
			seen[e.To], work = true, append(work, e.To.Out...)
		}
	}
	return false
}

// mayExit reports whether an operation may end the thread or the program.
func mayExit(op Op) bool {
	_, exits := op.(*Exit)
	if call, ok := op.(*Call); ok {
		EachEdge([]*Func{call.Func}, func(e *Edge) {
			_, ok := e.Op.(*Exit)
			exits = exits || ok
		})
	}
	return exits
}
