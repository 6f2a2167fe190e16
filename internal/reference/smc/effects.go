package smc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// This file turns the accesses of a run into what a step shows. The user's own writes and atomic writes show one
// by one. Those that the library makes in one call are gathered, and show as the values that the call leaves.

// A step shows this many changes, and this many reads of what other threads may write.
const (
	maxChanges = 8
	maxReads   = 3
)

// change is a write or a read.
type change struct {
	access
	place     spot
	value     value
	text      string // in place of the value, for what is no scalar
	byLibrary bool
	was       *value // what an atomic read-modify-write found
}

func changeAt(a access, v value) change { return change{access: a, place: a.spot(), value: v} }

// valueText shows an element of a text as a character too.
func (c change) valueText() string {
	if c.text != "" {
		return c.text
	}
	if declared := c.place.locate().typ; declared == core.Bool && c.typ != nil && c.typ.Size == 1 {
		return core.Truth(c.value.isTrue()).Text(core.Bool) // compilers store it as a byte
	}
	n := bounded(c.value.number)
	if c.typ == core.Int8 && ' ' <= n && n <= '~' && strings.HasSuffix(c.place.name(), "]") {
		return fmt.Sprintf("%d %q", n, rune(n))
	}
	return c.value.text()
}

// libraryCall is what a thread has written since it last ran the user's code.
type libraryCall struct {
	thread   *thread
	written  []access // for each object, a range that covers the writes
	destroys bool     // it is a destructor, so the values that it leaves are of no interest
}

func (t *thread) inLibrary() bool { return !t.finished() && t.top().fn != nil && t.top().fn.Library }

// callsDestructor reports whether the function of the library that the user's code called is a destructor.
func (t *thread) callsDestructor() (destroys bool) {
	for _, f := range slices.Backward(t.frames) {
		if f.fn == nil || !f.fn.Library {
			break
		}
		destroys = strings.Contains(f.fn.Name, "~")
	}
	return destroys
}

// stepping comes before each step of the machine.
func (j *journal) stepping(t *thread, s *strand) {
	if j == nil {
		return
	}
	if j.call.thread != nil && (j.call.thread != t || !t.inLibrary()) {
		j.closeCall()
	}
	if !t.inLibrary() {
		j.heapsBefore = j.m.heaps
	}
	if s.children != nil {
		return
	}
	next, f := s.peek(), t.top()
	if deref, ok := next.node.(*core.Deref); ok && next.op == opApply {
		learnType(s.values[len(s.values)-1], deref.Type, !t.inLibrary())
	}
	if j.on() && f.fn != nil && !f.fn.Library && next.op == opRun && next.node == core.Node(f.fn.Body) {
		j.called(t, f)
	}
}

// called keeps the arguments of a call for the first step that the function takes.
func (j *journal) called(t *thread, f *frame) {
	passed := passing{to: f.fn}
	for _, p := range f.fn.Params {
		o := f.env[p]
		if v, isSet := j.m.peekAt(o, 0, p.Type); isSet && o.isNamed() && !p.Reference {
			passed.arguments = append(passed.arguments, changeAt(access{object: o, size: o.size, typ: p.Type}, v))
		}
	}
	if j.calls == nil {
		j.calls = map[*thread]passing{}
	}
	j.calls[t] = passed
}

// passing is the arguments of a call.
type passing struct {
	to        *core.Func
	arguments []change
}

// learnPointer notes that the place of a holds v, as t has just read or written it.
func learnPointer(t *thread, a access, v value) {
	learnWay(a, v)
	if o := v.object; o != nil && o.known != nil {
		o.known.usedIn = t.at.File
	}
}

func (j *journal) read(t *thread, a access, v value) {
	if j == nil {
		return
	}
	learnPointer(t, a, v)
	if o := a.object; o.variable != nil && !o.isReached() {
		return
	}
	if j.wait.subject == nil {
		j.wait.subject = &a
	}
	if v.typ == core.Thread && v.isTrue() && !j.wait.joins {
		j.wait.threads = append(j.wait.threads, int(bounded(v.number))-1)
	}
	if j.on() && t.in != nil && !t.fetchesArgument(a) {
		j.entry(t).saw(changeAt(a, v))
	}
}

// fetchesArgument reports whether a reads a parameter on a function's first line. A compiler may place
// every use of a parameter there, and a trace would go back to that line after each statement.
func (t *thread) fetchesArgument(a access) bool {
	return t.at.Line == t.in.Line && slices.Contains(t.in.Params, a.object.variable)
}

// saw keeps the first few reads of what is not the thread's own, and the latest atomic one.
func (e *entry) saw(r change) {
	if r.atomic {
		e.lastAtomic = new(r)
	}
	if !r.atomic && r.object.isLocalTo(e.thread) || len(e.reads) == maxReads {
		return
	}
	if !slices.ContainsFunc(e.reads, func(old change) bool { return old.overlaps(r.access) }) {
		e.reads = append(e.reads, r)
	}
}

func (o *object) isLocalTo(t *thread) bool {
	return o.variable != nil && o.variable.Storage != core.Global && o.thread == t.id
}

func (j *journal) wrote(t *thread, a access, v value) {
	if j == nil {
		return
	}
	defer j.altered(t)
	learnPointer(t, a, v)
	switch {
	case !j.shows(t, a):
	case j.lockOrUnlock(t, a, v):
		j.watch(t, a)
	case t.inLibrary() && !a.atomic || a.spot().isSealed() || a.object.holdsText():
		j.gather(t, a)
	default:
		j.record(t, changeAt(a, v))
		j.watch(t, a)
	}
}

func (j *journal) wroteRange(t *thread, a access) {
	defer j.altered(t)
	if j.shows(t, a) {
		j.gather(t, a)
	}
}

// shows reports whether a write may belong in the trace.
func (j *journal) shows(t *thread, a access) bool {
	return j.on() && t.in != nil && (a.object.variable == nil || a.object.isReached())
}

func (s spot) isSealed() bool {
	if s.object.isNamed() && s.object.typ.IsScalar() {
		return false
	}
	l := s.locate()
	return l.sealed || isSealed(l.typ) && l.typ != s.typ
}

// holdsText reports whether o was last reached as the characters of a string.
func (o *object) holdsText() bool {
	_, owned := o.owner()
	return owned && o.known.latest.role == chars
}

// altered follows any change to the store.
func (j *journal) altered(t *thread) {
	if j.on() && j.watcher.outdated() {
		j.closeCall()
		j.watcher.position(j.entry(t))
	}
}

// watch ends the step at a write to a variable that a formula names.
func (j *journal) watch(t *thread, a access) {
	if j.watcher.names(a.object.variable) {
		j.closeCall()
		j.watcher.position(j.entry(t))
	}
}

// record adds a change to the thread's step, or to a new one if it would hide an earlier change.
func (j *journal) record(t *thread, c change) {
	e := j.entry(t)
	if r := e.lastAtomic; c.atomic && r != nil && r.overlaps(c.access) && r.typ == c.typ {
		c.was, e.lastAtomic = &r.value, nil
	}
	hides := func(old change) bool { return old.overlaps(c.access) && old.typ == c.typ }
	// The library's calls on one line, as those that make a value and then move it, are one change.
	if i := slices.IndexFunc(e.changes, hides); i >= 0 && c.byLibrary && e.changes[i].byLibrary {
		e.changes[i] = c
		return
	}
	if len(e.changes) >= maxChanges || slices.ContainsFunc(e.changes, hides) {
		j.cut()
		e = j.entry(t)
	}
	e.changes = append(e.changes, c)
}

// lockOrUnlock notes a write by which a thread takes a lock or gives it up, and reports whether the write is one.
// A lock is where the library writes the running thread in an atomic section.
func (j *journal) lockOrUnlock(t *thread, a access, v value) bool {
	if v.typ != core.Thread || !a.atomic {
		return false
	}
	lock := spot{object: a.object, offset: a.offset}
	takes := v.number == threadValue(t).number
	if !takes && (v.isTrue() || !j.held[lock]) {
		return false
	}
	if j.held == nil {
		j.held = map[spot]bool{}
	}
	j.held[lock] = takes
	verb := "unlocks "
	if takes {
		verb = "locks "
	}
	j.note(t, verb+a.name())
	return true
}

func (j *journal) freed(t *thread, o *object) {
	if j == nil || j.hurried || t.in == nil {
		return
	}
	internal := t.inLibrary() && (!o.isReached() || o.number > j.heapsBefore || o.isBookkeeping())
	if !internal && len(j.entry(t).notes) < maxChanges {
		j.note(t, "frees "+o.name())
	}
}

// isBookkeeping reports whether o is private to an object that shows by its value, and so is no part of that value.
func (o *object) isBookkeeping() bool {
	w := o.known.latest
	return w.role == private && shapeOf(w.holder.locate().typ) != nil
}

// gather puts off showing a write until the library returns.
func (j *journal) gather(t *thread, a access) {
	call := &j.call
	if call.thread == nil {
		call.thread, call.destroys = t, t.callsDestructor()
	}
	i := slices.IndexFunc(call.written, func(old access) bool { return old.object == a.object })
	if i >= 0 {
		old := &call.written[i]
		from, to := min(old.offset, a.offset), max(old.offset+old.size, a.offset+a.size)
		old.offset, old.size = from, to-from
	} else if len(call.written) < 4*maxChanges {
		call.written = append(call.written, a)
	}
	j.watch(t, a)
}

// closeCall shows the values that a call of the library has left.
func (j *journal) closeCall() {
	call := j.call
	if j.call = (libraryCall{}); call.destroys {
		return
	}
	for _, unit := range call.units() {
		text := j.m.display(unit.object, unit.offset, unit.typ)
		switch {
		case j.m.store[unit.object] == nil:
		case text != opaque:
			j.record(call.thread, change{access: unit, place: unit.spot(), text: text, byLibrary: true})
		case unit.object.isReached():
			e, name := j.entry(call.thread), strings.TrimSuffix(unit.name(), "[…]")
			if !slices.Contains(e.touched, name) {
				e.touched = append(e.touched, name)
			}
		}
	}
}

// units returns what the user would say that a call has changed: a string, not its size and its characters.
func (call libraryCall) units() (units []access) {
	for _, a := range call.written {
		unit := a.unit()
		for range maxWay {
			holder, owned := unit.object.owner()
			if !owned || unit.isOneElement() && !call.wrote(holder) {
				break
			}
			unit = access{object: holder.object, offset: holder.offset, size: 1}.unit()
		}
		if !slices.ContainsFunc(units, func(old access) bool { return old.covers(unit) }) {
			units = append(slices.DeleteFunc(units, unit.covers), unit)
		}
	}
	return units
}

func (a access) covers(b access) bool {
	return a.object == b.object && a.offset <= b.offset && b.offset+b.size <= a.offset+a.size
}

func (call libraryCall) wrote(s spot) bool {
	return slices.ContainsFunc(call.written, func(a access) bool { return a.object == s.object })
}

// isOneElement reports whether a lies within one element of a container, and is best shown by itself.
func (a access) isOneElement() bool {
	switch a.object.known.latest.role {
	case items:
		return a.size <= a.object.element().Size
	case private:
		return !a.spot().locate().sealed
	}
	return false
}

// unit returns the smallest part that covers a and has a name. A character stands for its whole array.
func (a access) unit() access {
	t, offset := a.object.whole(), int64(0)
	if root := a.object.spot(a.offset, nil).root(); isInternal(t) && !root.sealed {
		t, offset = root.typ, root.offset
	}
	for !t.IsScalar() && !isSealed(t) && (offset != a.offset || t.Size != a.size) {
		inner, found := memberAt(t, a.offset-offset, nil)
		if t.Kind == core.KindArray && t.Elem.Size > 0 && t.Elem != core.Int8 {
			inner, found = core.Member{Type: t.Elem, Offset: (a.offset - offset) / t.Elem.Size * t.Elem.Size}, true
		}
		if !found || a.offset+a.size > offset+inner.Offset+inner.Type.Size {
			break
		}
		t, offset = inner.Type, offset+inner.Offset
	}
	return access{object: a.object, offset: offset, size: t.Size, typ: t}
}

// touches names the objects that the library changed, and of which the step says nothing better.
func (e *entry) touches() (notes []string) {
	for _, name := range e.touched {
		shown := slices.ContainsFunc(e.changes, func(c change) bool { return c.place.name() == name })
		if !shown && !slices.Contains(e.notes, "locks "+name) && !slices.Contains(e.notes, "unlocks "+name) {
			notes = append(notes, "changes "+name)
		}
	}
	return notes
}

// sights says what a step saw of other threads' doing: always by an atomic read, and else if it has nothing to show.
func (e *entry) sights() []string {
	busy := len(e.changes)+len(e.touched)+len(e.notes)+len(e.spawned)+len(e.output) > 0
	var seen []string
	for _, r := range e.reads {
		changed := slices.ContainsFunc(e.changes, func(c change) bool { return c.overlaps(r.access) })
		toldOf := strings.Contains(strings.Join(e.notes, ";"), " of "+r.place.name()+" reads ") // as a stale read
		switch {
		case changed || toldOf || busy && !r.atomic || !r.object.isReached():
		case r.typ == core.Thread:
			if !busy && r.atomic && r.value.isTrue() && r.value.number != threadValue(e.thread).number {
				seen = append(seen, fmt.Sprintf("%s is held by %s", r.place.name(), r.value.text()))
			}
		case !r.place.isSealed():
			seen = append(seen, r.place.name()+" is "+r.valueText())
		}
	}
	if seen == nil {
		return nil
	}
	return []string{"sees that " + strings.Join(seen, " and ")}
}

// exchanges says what each atomic read-modify-write found, which tells one that won from one that lost.
func (e *entry) exchanges() (notes []string) {
	for _, c := range e.changes {
		if c.was == nil {
			continue
		}
		was := " was "
		if *c.was == c.value {
			was = " was already "
		}
		c.value = *c.was
		notes = append(notes, c.place.name()+was+c.valueText())
	}
	return notes
}
