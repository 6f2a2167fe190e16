package step

import (
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/concrete/reduce"
)

// groupSlots count the threads of a reduce.Group that have finished, and those that have been joined.
type groupSlots struct{ finished, joined Slot }

// FormGroups returns the groups among the threads that the program's first step starts, given its writes.
func (s *Stepper) FormGroups(writes []Write) []*reduce.Group {
	var states []string
	for id := 1; id < s.Threads(); id++ {
		i := slices.IndexFunc(writes, func(w Write) bool { return w.Slot == s.ThreadSlot(id) })
		if i < 0 {
			break
		}
		states = append(states, writes[i].Content)
	}
	groups := s.plan.FormGroups(states)
	s.groups = map[*reduce.Group]groupSlots{}
	for _, group := range groups {
		s.groups[group] = groupSlots{s.newSlots(1, nil), s.newSlots(1, nil)}
	}
	return groups
}

// Compares is part of machine.Memory.
func (s *Stepper) Compares(x, y machine.Value) { s.plan.Compared(x, y) }

func (s *Stepper) askFinished(t *thread) status {
	if !s.visible(t) {
		return cutHere
	}
	handle := s.Operand(&t.Thread, 0)
	id := machine.ThreadOf(handle)
	finished := id >= 0 && id < limit.Threads && s.hasFinished(id)
	if group := s.plan.GroupOf(id); group != nil {
		s.join(group, handle, finished)
	}
	if finished && t.ID == 0 && s.plan.Eager && s.othersFinished() {
		t.alone, s.Alone = true, true
	}
	s.Yield(&t.Thread, machine.Truth(finished))
	return running
}

func (s *Stepper) othersFinished() bool {
	for id := s.counter(slotSpawned); id > 0; id-- {
		if !s.hasFinished(id) {
			return false
		}
	}
	return true
}

// hasFinished answers a Finished about a handle.
func (s *Stepper) hasFinished(id int) bool {
	group := s.plan.GroupOf(id)
	if group == nil {
		return s.content(s.slotsOf(id).finished) != ""
	}
	return s.counter(s.groups[group].finished) > slices.Index(group.Threads, id)
}

// join notes that the running thread waits for one of a group, which has finished or not.
func (s *Stepper) join(group *reduce.Group, handle machine.Value, finished bool) {
	slots := s.groups[group]
	joined := s.counter(slots.joined)
	if s.plan.Joins(s.running.ID, handle, joined) && finished {
		s.setCounter(slots.joined, joined+1)
		s.presumes = s.presumes || s.counter(slots.finished) < len(group.Threads)
	}
}

func (s *Stepper) markFinished(id int) {
	if group := s.plan.GroupOf(id); group != nil {
		slot := s.groups[group].finished
		s.setCounter(slot, s.counter(slot)+1)
	} else {
		s.set(s.slotsOf(id).finished, yes)
	}
}
