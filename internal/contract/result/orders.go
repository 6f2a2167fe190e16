package result

// Orders is the result of orders.
type Orders struct {
	Header
	Verdict   Verdict    `json:"verdict"` // of the program as it is written
	Violation *Violation `json:"violation"`
	// Changes make a violated program verified, and keep a verified one so. They hold together, not one by one.
	Changes  []OrderChange `json:"changes"`
	Diff     string        `json:"diff"`     // those that are Edited, as a unified diff
	Complete bool          `json:"complete"` // no fewer places would do, or no order can be weaker still
	Reason   string        `json:"reason"`   // why it is not complete, or why there is no change
	Stats    Stats         `json:"stats"`
}

// OrderChange is a new memory order for one place in the source.
type OrderChange struct {
	Location
	Source    string `json:"source"`    // the line's text, trimmed
	Operation string `json:"operation"` // "load", "store", "update", "compare" or "fence"
	// From and To have one order, or for a compare that of success and that of failure.
	From   []string `json:"from"`
	To     []string `json:"to"`
	Edited bool     `json:"edited"` // otherwise the source has no argument for the order, as with an operator
}
