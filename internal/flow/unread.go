package flow

// blankUnread makes zero the numbers that are stored in a global whose contents matter to nothing, as with a buffer
// of items that are only printed. The accesses stay, since they may still race or fault.
// It reports whether it found any.
func (b *builder) blankUnread() (changed bool) {
	read := b.readObjects()
	for _, f := range b.program.Funcs {
		blanked := false
		for e := range f.Edges() {
			store, ok := e.Op.(*Store)
			if !ok || !TypeOf(store.X).IsIntegral() {
				continue
			}
			_, constant := store.X.(*Const)
			if o := objectAt(store.Addr); o != nil && !o.Escapes && !read[o] && !constant {
				e.Op, blanked = &Store{Addr: store.Addr, X: &Const{Type: TypeOf(store.X)}}, true
			}
		}
		if blanked {
			b.optimise(f)
			changed = true
		}
	}
	return changed
}

// readObjects returns the globals from which a value is taken directly and may be used.
func (b *builder) readObjects() map[*Object]bool {
	read := map[*Object]bool{}
	for _, f := range b.program.Funcs {
		live := livenessOf(f)
		for e := range f.Edges() {
			switch op := e.Op.(type) {
			case *Load:
				if op.Dst.Global || live.has(e.To, op.Dst) {
					read[objectAt(op.Addr)] = true
				}
			case *Copy:
				read[objectAt(op.From)] = true
			}
		}
	}
	return read
}
