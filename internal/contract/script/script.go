// Package script is how an engine tells the reference machine which run it
// means. A script speaks of core nodes only, so it does not matter how the
// engine compiled the program or where its own steps end.
//
// The machine takes the events in turn. For each, it runs the event's thread
// until that thread has performed the action on the node. Where operands are
// unordered it advances the one that holds the node, and otherwise the
// leftmost. Before it turns to another thread, it lets the last one finish its
// atomic section. An engine may leave out a node's events, but then all of them;
// a choice that is left out goes as in a plain run.
//
// A script is only advice: whatever it says, the machine takes legal steps only.
package script

import "github.com/tenet/tenet/core"

// Action is what a thread does at a node.
type Action uint8

// The actions.
const (
	// Perform is the node's own effect, after its operands: entering a Call's
	// function, a Do, an Atomic or a Choice's option; passing a Label, an
	// AtomicMark or an Await; and Spawn, Finished, Alloc, Extent, Free, Copy, Fill,
	// Print, Input, Arbitrary and Exit. With no node, it is the end of Init.
	Perform Action = iota + 1
	Read           // of a Load or an Update
	Write          // of an Assign, an Update or a Declare
	Create         // a scalar local comes to life; the node is its *core.Var
	Destroy        // a local's life ends; the node is its *core.Var. A block destroys its Vars last first
	Finish         // the thread ends, and with the main thread perhaps the program; there is no node
	Arrive         // at a Label, where the thread then stands until it performs it
	// Round begins a round of a Loop. If its Value is not 0, it stands for so many rounds that go alike and only count.
	// Their Skip events follow, then the events of the first round, a plain Round, and the events of the last.
	Round
	Skip // gives the Value that a counter has after those rounds; the node is its *core.Var
)

// Mark is an action on a node. The zero Mark is none.
type Mark struct {
	Action Action
	Node   core.Node
}

// Event is a Mark in a run.
type Event struct {
	Thread int // 0 is the main thread; others count up in order of spawning
	Mark
	// Value is what was chosen: a Choice's option, the value of an Arbitrary or an
	// arbitrary Input, the value that a Created variable or a Read place turns out to
	// have if it is read while indeterminate, or that of a Call that gives none.
	Value core.Number
}

// Ending says what a run is meant to show.
type Ending uint8

// The endings.
const (
	Exits     Ending = iota // the program ends
	Faults                  // Last[0]'s thread runs on, toward its node if it has one, and faults or leaks
	Races                   // the threads of Last[0] and then Last[1] run up to those accesses; Last[0] is not atomic
	Deadlocks               // every thread runs on until it ends or blocks
	Loops                   // Events[Loop:] repeat for ever; if there are none, the last state does. A Loop of -1 gives a prefix alone
	Hangs                   // after Events, each unfinished thread blocks or goes round a loop that changes nothing shared
)

// Script describes one run.
type Script struct {
	Events []Event
	Ending Ending
	Last   [2]Event
	Loop   int
	// Weak makes it a run under RC11. The Value of a Sync that announces an operation is then how many of the last
	// stores that operation misses. A race is a fault of the later access, so the ending is never Races.
	Weak bool
}
