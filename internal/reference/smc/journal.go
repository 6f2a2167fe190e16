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
	// tailEvents is more than a script mostly has in tailSteps. Earlier steps are not even gathered.
	tailEvents = 10 * tailSteps
)

// journal gathers a run into steps, one for each stay of a thread on a line. Its methods do nothing on nil.
type journal struct {
	m       *machine
	entries []*entry
	elided  int
	begun   bool // the globals are initialised
	looping bool
	// hurried is set while the steps in the middle of a long run go unrecorded, and hasGap once any have.
	hurried, hasGap bool
	watcher         *watcher
	wait            wait
	initial         []result.Change // the globals, once they are initialised
	call            libraryCall
	calls           map[*thread]passing // that no step shows yet
	held            map[spot]bool       // the locks
	// heapsBefore is how many objects had been allocated when the user's code last ran.
	heapsBefore int
}

// entry is a step before its values are put into words, which most of a long run's never are.
type entry struct {
	thread    *thread
	at        core.Pos
	in        *core.Func
	arguments []change // if it is the first step of a call
	changes   []change
	reads     []change // of what other threads may write
	// lastAtomic is the latest atomic read, which the next write may make a read-modify-write.
	lastAtomic *change

	inputs  []result.Input
	touched []string // objects of the library that have no value to show
	output  string
	notes   []string
	spawned []*thread
	atoms   []bool
	loop    bool
	closed  bool
}

// wait is what the last Await looked at.
type wait struct {
	node    *core.Await
	subject *access
	threads []int
	joins   bool
}

// entry returns the step that t is taking, which may be a new one.
func (j *journal) entry(t *thread) *entry {
	if j.hurried {
		return j.entries[len(j.entries)-1] // it keeps the inputs
	}
	passed, called := j.calls[t]
	if called && passed.to == t.in && len(passed.arguments) > 0 {
		delete(j.calls, t)
		e := j.newEntry(t)
		e.arguments = passed.arguments
		return e
	}
	if n := len(j.entries); n > 0 && j.goesOn(j.entries[n-1], t) {
		return j.entries[n-1]
	}
	return j.newEntry(t)
}

func (j *journal) goesOn(e *entry, t *thread) bool {
	return !e.closed && e.thread == t && e.at.Line == t.at.Line && e.at.File == t.at.File && e.loop == j.looping
}

func (j *journal) newEntry(t *thread) *entry {
	if len(j.entries) == headSteps+2*tailSteps {
		j.elide()
	}
	e := &entry{thread: t, at: t.at, in: t.in, loop: j.looping}
	j.entries = append(j.entries, e)
	return e
}

// elide drops steps from the middle of a long run. It keeps their inputs, without which no one could repeat the run.
func (j *journal) elide() {
	var inputs []result.Input
	next := headSteps + tailSteps
	for _, e := range j.entries[headSteps : next+1] {
		inputs = append(inputs, e.inputs...)
	}
	j.entries[next].inputs = inputs
	j.entries, j.elided = slices.Delete(j.entries, headSteps, next), j.elided+tailSteps
}

// pace decides whether to record steps while so many events of the script are left.
func (j *journal) pace(left int) {
	hurried := left > tailEvents && len(j.entries) > headSteps && len(j.m.Atoms) == 0
	if hurried != j.hurried {
		j.closeCall()
		j.cut()
		clear(j.calls)
	}
	j.hurried, j.hasGap = hurried, j.hasGap || hurried
}

// cut ends the present step.
func (j *journal) cut() {
	if len(j.entries) > 0 {
		j.entries[len(j.entries)-1].closed = true
	}
}

func (j *journal) on() bool { return j != nil && j.begun && !j.hurried }

func (j *journal) started() {
	if j == nil {
		return
	}
	j.begun = true
	j.watcher.position(nil)
	for _, v := range j.m.Program.Globals {
		if o := j.m.globals[v]; o != nil && !v.Hidden {
			if text := j.m.display(o, 0, v.Type); text != opaque {
				j.initial = append(j.initial, result.Change{Name: v.Name, Value: text})
			}
		}
	}
}

func (j *journal) determined(t *thread, a access, v value) {
	if j != nil && !j.hurried {
		j.note(t, fmt.Sprintf("%s was never set, and holds %s", a.name(), v.text()))
	}
}

// took notes an arbitrary value. Those of the library's own choosing are not the user's inputs.
func (j *journal) took(t *thread, v value, input bool) {
	if j != nil && (input || v.typ != core.Bool || !t.top().fn.Library) {
		e := j.entry(t)
		e.inputs = append(e.inputs, result.Input{Location: location(t.at), Value: v.text()})
	}
}

func (j *journal) printed(t *thread, text []byte) {
	if j != nil && !j.hurried {
		if len(j.entry(t).output) > 1000 {
			j.cut()
		}
		j.entry(t).output += string(text)
	}
}

func (j *journal) note(t *thread, text string) {
	if j != nil && !j.hurried && !slices.Contains(j.entry(t).notes, text) {
		j.entry(t).notes = append(j.entry(t).notes, text)
	}
}

func (j *journal) spawned(t, started *thread) {
	if j != nil && !j.hurried {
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
	j.closeCall()
	steps := make([]result.Step, len(j.entries))
	for i, e := range j.entries {
		notes := slices.Concat(e.notes, e.touches())
		if len(j.m.threads) > 1 {
			notes = slices.Concat(notes, e.exchanges(), e.sights())
		}
		for _, started := range e.spawned {
			notes = append(notes, fmt.Sprint("starts thread ", started.id))
		}
		switch {
		case i == headSteps && j.hasGap:
			notes = append(notes, "the middle of the run is left out here")
		case i == headSteps && j.elided > 0:
			notes = append(notes, fmt.Sprintf("%d steps before this one are left out", j.elided))
		}
		steps[i] = result.Step{
			Actor: j.m.actor(e.thread, e.at, e.in), Changes: e.shownChanges(), Inputs: e.inputs, Output: e.output,
			Note: strings.Join(notes, "; "), Atoms: j.watcher.values(e.atoms), Loop: e.loop,
		}
	}
	if len(steps) > 0 {
		steps[0].Initial = j.initial
	}
	return steps
}

func (e *entry) shownChanges() (shown []result.Change) {
	for _, c := range slices.Concat(e.arguments, e.changes) {
		// Memory that the library has filled and not yet handed over is its own, or shows as its owner's value.
		if c.byLibrary && !c.object.isNamed() && c.place.way == nil && !c.object.goesToUser() {
			continue
		}
		added := result.Change{Name: c.place.name(), Value: c.valueText(), Local: c.place.isLocalTo(e.thread)}
		// One temporary cannot be told from another by its identity.
		if cell := c.place.cell(); cell != added.Name && c.object.variable == nil {
			added.Cell = cell
		}
		shown = append(shown, added)
	}
	return shown
}

// goesToUser reports whether the first pointer to o that has a name is a plain one.
func (o *object) goesToUser() bool {
	return o.isReached() && (o.known.first.role == pointer || o.known.first.role == reference)
}

// isLocalTo reports whether the name of s starts with a local variable of t.
func (s spot) isLocalTo(t *thread) bool {
	for !s.object.isNamed() && s.way != nil {
		s = s.way.holder
	}
	return s.object.isLocalTo(t)
}
