package flow

import "slices"

// Inlining stops at these sizes, in nodes, so that it cannot blow up.
const (
	smallFunc    = 24      // inlined everywhere
	largeFunc    = 20_000  // grows no further but by small ones
	inliningRoom = 300_000 // for all the copies of other functions together
	// Without threads, which need all of a step in one graph, a function above bulkyFunc has this much room of its own.
	bulkyFunc = 1000
	bulkyRoom = 6000
)

func (b *builder) mayInline(callee *Func, callerSize int) bool {
	switch size := len(callee.Nodes); {
	case callee.Recursive || callee.Contract != nil:
		return false
	case b.options.KeepCalls && !callee.Core.Library && callee.Core != b.program.Core.Init && callee.Core != b.program.Core.Main:
		return false
	case size > bulkyFunc && !b.threaded && b.copied[callee] > 0 && b.copied[callee]+size > bulkyRoom:
		return false
	default:
		return size <= smallFunc || callerSize+size <= largeFunc && b.inlined+size <= inliningRoom
	}
}

// inlineCalls copies into f the callees that may be inlined. They are already finished.
// It returns the size of the largest.
func (b *builder) inlineCalls(f *Func) (largest int) {
	size := len(f.Nodes)
	for e := range f.Edges() {
		call, ok := e.Op.(*Call)
		if !ok {
			continue
		}
		room := size
		if f.Core == nil { // a thread's function is only a wrapper
			room = -len(call.Func.Nodes)
		}
		if b.mayInline(call.Func, room) {
			size += len(call.Func.Nodes)
			b.inlined += len(call.Func.Nodes)
			b.copied[call.Func] += len(call.Func.Nodes)
			largest = max(largest, len(call.Func.Nodes))
			inline(f, e, call)
		}
	}
	return largest
}

func inline(f *Func, site *Edge, call *Call) {
	callee, resume := call.Func, site.To
	vars := make([]*Var, len(callee.Vars))
	for i, v := range callee.Vars {
		vars[i] = f.addVar(new(*v))
	}
	rename := func(v *Var) Expr { return vars[v.ID] }
	nodes := make([]*Node, len(callee.Nodes))
	for i := range nodes {
		nodes[i] = &Node{}
	}
	for e := range callee.Edges() {
		copied := &Edge{
			To:     nodes[e.To.ID],
			Op:     cloneOp(e.Op),
			Pos:    e.Pos,
			In:     e.In,
			Before: slices.Clone(e.Before),
			Mark:   e.Mark,
		}
		if e.In == nil {
			copied.Pos, copied.In = site.Pos, site.In
		}
		substituteIn(copied.Op, rename)
		eachResult(copied.Op, func(v **Var) { *v = vars[(*v).ID] })
		if ret, ok := copied.Op.(*Return); ok {
			copied.Op, copied.To = &Nop{}, assignAll(site, call.Dsts, ret.Values, resume)
		}
		from := nodes[e.From.ID]
		from.Out = append(from.Out, copied)
	}
	params := vars[:len(callee.Params)]
	for _, p := range params {
		p.parameter = true
	}
	site.To = assignAll(site, params, call.Args, nodes[0])
	erase(site)
}

// assignAll returns a node from which edges at site's position set dsts and go on to next.
func assignAll(site *Edge, dsts []*Var, values []Expr, next *Node) *Node {
	for i, dst := range slices.Backward(dsts) {
		next = &Node{Out: []*Edge{{To: next, Op: &Set{Dst: dst, X: values[i]}, Pos: site.Pos, In: site.In}}}
	}
	return next
}
