package smc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
)

// A trace keeps this many steps from its start and from its end.
const (
	headSteps = 2000
	tailSteps = 18_000
)

// journal gathers a run into steps, one for each stay of a thread on a line. Its methods do nothing on nil.
type journal struct {
	m       *machine
	entries []*entry
	elided  int
	begun   bool // the globals are initialised
	looping bool
	watcher *watcher
	wait    wait
}

// entry is a step before its values are put into words, which most of a long run's never are.
type entry struct {
	thread  *thread
	at      core.Pos
	in      *core.Func
	changes []change
	reads   []change // of what other threads may write
	inputs  []result.Input
	output  string
	notes   []string
	spawned []*thread
	atoms   []bool
	loop    bool
	closed  bool
}

type change struct {
	access
	value value
	text  string // of a range of bytes
}

// wait is what the last Await looked at.
type wait struct {
	node    *core.Await
	subject *access
	threads []int
	joins   bool
}

func (j *journal) entry(t *thread) *entry {
	if n := len(j.entries); n > 0 {
		if e := j.entries[n-1]; !e.closed && e.thread == t && e.at.Line == t.at.Line && e.at.File == t.at.File && e.loop == j.looping {
			return e
		}
	}
	if len(j.entries) == headSteps+2*tailSteps {
		j.entries, j.elided = slices.Delete(j.entries, headSteps, headSteps+tailSteps), j.elided+tailSteps
	}
	e := &entry{thread: t, at: t.at, in: t.in, loop: j.looping}
	j.entries = append(j.entries, e)
	return e
}

// cut ends the present step.
func (j *journal) cut() {
	if len(j.entries) > 0 {
		j.entries[len(j.entries)-1].closed = true
	}
}

func (j *journal) on() bool { return j != nil && j.begun }

func (j *journal) started() {
	if j != nil {
		j.begun = true
		j.watcher.position(nil)
	}
}

func (j *journal) read(t *thread, a access, v value) {
	if j == nil {
		return
	}
	if o := a.object; o.variable == nil || !o.hidden {
		if j.wait.subject == nil {
			j.wait.subject = &a
		}
		if v.typ == core.Thread && v.isTrue() && !j.wait.joins {
			j.wait.threads = append(j.wait.threads, int(bounded(v.number))-1)
		}
		if j.begun && t.in != nil {
			j.entry(t).saw(a, v)
		}
	}
}

// saw keeps the first few reads of what is not the thread's own.
func (e *entry) saw(a access, v value) {
	const most = 3
	own := a.object.variable != nil && a.object.variable.Storage != core.Global && a.object.thread == e.thread.id
	if !own && len(e.reads) < most && !slices.ContainsFunc(e.reads, func(old change) bool { return old.overlaps(a) }) {
		e.reads = append(e.reads, change{access: a, value: v})
	}
}

// sight says what a step saw, if it has nothing else to show.
func (e *entry) sight() []string {
	var seen []string
	for _, r := range e.reads {
		if name, private := r.object.part(r.offset, r.typ); !private && r.typ != core.Thread && r.typ != nil {
			seen = append(seen, name+" is "+r.value.text())
		}
	}
	if len(seen) == 0 || len(e.changes)+len(e.notes)+len(e.spawned)+len(e.output) > 0 {
		return nil
	}
	return []string{"sees that " + strings.Join(seen, " and ")}
}

func (j *journal) wrote(t *thread, a access, v value) { j.changed(t, change{access: a, value: v}) }

func (j *journal) wroteRange(t *thread, a access) {
	if !j.on() {
		return
	}
	c := change{access: a, text: "…"}
	if a.typ = partOfSize(a.object.typ, a.offset, a.size); a.typ != nil && a.size <= 128 {
		c = change{access: a, text: j.m.show(a.object, a.typ, a.offset)}
	}
	j.changed(t, c)
}

// partOfSize returns the type of the part of t that fills exactly the given bytes, or nil.
func partOfSize(t *core.Type, offset, size int64) *core.Type {
	member, found := memberAt(t, offset, nil)
	switch {
	case offset == 0 && t.Size == size:
		return t
	case t.Kind == core.KindArray && t.Elem.Size > 0:
		return partOfSize(t.Elem, offset%t.Elem.Size, size)
	case found:
		return partOfSize(member.Type, offset-member.Offset, size)
	}
	return nil
}

// altered follows any change to the store.
func (j *journal) altered(t *thread) {
	if j.on() && j.watcher.outdated() {
		j.watcher.position(j.entry(t))
	}
}

func (j *journal) changed(t *thread, c change) {
	defer j.altered(t)
	if !j.on() || c.object.hidden || t.in == nil {
		return
	}
	if len(j.entry(t).changes) >= 8 || slices.ContainsFunc(j.entry(t).changes, func(old change) bool { return old.overlaps(c.access) && old.typ == c.typ }) {
		j.cut()
	}
	e := j.entry(t)
	e.changes = append(e.changes, c)
	if j.watcher.names(c.object.variable) {
		j.watcher.position(e)
	}
}

func (j *journal) determined(t *thread, a access, v value) {
	if j != nil {
		j.entry(t).notes = append(j.entry(t).notes, fmt.Sprintf("%s was never set, and holds %s", a.name(), v.text()))
	}
}

// took notes an arbitrary value. Those of the library's own choosing are not the user's inputs.
func (j *journal) took(t *thread, v value, input bool) {
	if j != nil && (input || v.typ != core.Bool || !t.top().fn.Library) {
		j.entry(t).inputs = append(j.entry(t).inputs, result.Input{Location: location(t.at), Value: v.text()})
	}
}

func (j *journal) printed(t *thread, text []byte) {
	if j != nil {
		if len(j.entry(t).output) > 1000 {
			j.cut()
		}
		j.entry(t).output += string(text)
	}
}

func (j *journal) note(t *thread, text string) {
	if j != nil && !slices.Contains(j.entry(t).notes, text) {
		j.entry(t).notes = append(j.entry(t).notes, text)
	}
}

func (j *journal) spawned(t, started *thread) {
	if j != nil {
		j.entry(t).spawned = append(j.entry(t).spawned, started)
	}
}

func (j *journal) atLabel(t *thread, label *core.Label) {
	if j.on() && j.watcher.labels(label.Name) {
		j.watcher.position(j.entry(t))
	}
}

func (j *journal) awaiting() {
	if j != nil {
		j.wait = wait{}
	}
}

func (j *journal) asksAfter(id int) {
	if j != nil {
		j.wait.threads, j.wait.joins = []int{id}, true
	}
}

func (j *journal) blockedAt(c *core.Await) {
	if j != nil {
		j.wait.node = c
	}
}

func (j *journal) passed(t *thread, holds bool) {
	if j != nil && !holds {
		j.note(t, "wakes spuriously")
	} else if j != nil && j.wait.joins {
		j.note(t, fmt.Sprint("joins thread ", j.wait.threads[0]))
	}
}

func location(p core.Pos) result.Location {
	return result.Location{File: p.File, Line: p.Line, Column: p.Column}
}

func (m *machine) actor(t *thread, at core.Pos, in *core.Func) result.Actor {
	a := result.Actor{Thread: t.id, ThreadName: t.displayName(), Location: location(at)}
	if in != nil {
		a.Function = in.Name
	}
	if m.Files != nil {
		a.Source = strings.TrimSpace(m.Files.Line(at.File, at.Line))
	}
	return a
}

func (t *thread) displayName() string {
	if t.name == "" {
		return fmt.Sprint("thread ", t.id)
	}
	return t.name
}

func (j *journal) steps() []result.Step {
	steps := make([]result.Step, len(j.entries))
	for i, e := range j.entries {
		notes := e.notes
		if len(j.m.threads) > 1 {
			notes = append(notes, e.sight()...)
		}
		for _, started := range e.spawned {
			notes = append(notes, fmt.Sprint("starts thread ", started.id))
		}
		if i == headSteps && j.elided > 0 {
			notes = append(notes, fmt.Sprintf("%d steps before this one are left out", j.elided))
		}
		steps[i] = result.Step{
			Actor: j.m.actor(e.thread, e.at, e.in), Inputs: e.inputs, Output: e.output,
			Note: strings.Join(notes, "; "), Atoms: j.watcher.values(e.atoms), Loop: e.loop,
		}
		for _, c := range e.changes {
			name, private := c.object.part(c.offset, c.typ)
			if c.text == "" {
				c.text = c.value.text()
			}
			if v := c.object.variable; !private {
				local := v != nil && v.Storage != core.Global && c.object.thread == e.thread.id
				steps[i].Changes = append(steps[i].Changes, result.Change{Name: name, Value: c.text, Local: local})
			}
		}
	}
	return steps
}
