package result

// Event is a node in the execution graph of a run under a weak memory model. Those of one
// thread are listed in program order. An event's ID counts from 1, and 0 stands for none.
type Event struct {
	ID int `json:"id"`
	Actor
	// Kind is "initial", "load", "store", "update" or "fence"; "spawn", "start", "end" or "join";
	// "give" or "take", where a library synchronises; or "read" or "write", for a plain access in a race.
	Kind     string `json:"kind"`
	Order    string `json:"order,omitempty"`
	Variable string `json:"variable,omitempty"`
	Read     string `json:"read,omitempty"`    // the value
	Written  string `json:"written,omitempty"` // likewise

	ReadsFrom    int   `json:"reads_from,omitempty"`
	Synchronises bool  `json:"synchronises,omitempty"` // what it reads happens before it
	Missed       []int `json:"missed,omitempty"`       // the later stores that had been made when it read
	Overwrites   int   `json:"overwrites,omitempty"`   // the store just before it in modification order
	After        []int `json:"after,omitempty"`        // what a start, a join or a take synchronises with
	Races        bool  `json:"races,omitempty"`        // it is one side of the race
}
