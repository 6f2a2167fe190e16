package reduce

// Fused accesses: a step makes any number of plain accesses before its synchronising operation.
//
// A plain access that is in no race commutes with whatever other threads do before its own thread
// next synchronises, so it may as well happen just before that (Lipton's right mover).
// The search compares the next steps of all threads in every state, so it meets the first race of
// any run. Where races are faults, that ends it. Otherwise the chunk is no longer fused.

// Raced reports a race on a chunk, which is not a fault.
func (p *Plan) Raced(u *Usage) {
	u.racy = true
	p.reviseChunk(u)
}

// Racy reports whether every access to the chunk is a scheduling point.
func (u *Usage) Racy() bool { return u.racy }
