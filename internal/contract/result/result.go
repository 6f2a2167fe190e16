// Package result holds what the commands answer. The root package exports these
// types, and their JSON is the saved format, so a field once released stays.
package result

import (
	"crypto/sha256"
	"fmt"

	"github.com/tenet/tenet/internal/base/source"
)

// Format is the version of the JSON.
const Format = 1

// Verdict is the answer of a check or a proof.
type Verdict string

// The verdicts.
const (
	Verified Verdict = "verified"
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
)

// Location is a position in the user's source.
type Location struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

// Header opens every result.
type Header struct {
	Format  int      `json:"format"`
	Command string   `json:"command"`
	Sources []Source `json:"sources,omitempty"` // the user's files, the main one first
	Notes   []string `json:"notes"`
}

// Source identifies a file as it was read.
type Source struct {
	File   string `json:"file"`
	SHA256 string `json:"sha256"` // of the decoded text
	Text   string `json:"-"`
}

// NewSource returns the Source of a decoded text.
func NewSource(file, text string) Source {
	return Source{File: file, SHA256: Digest(text), Text: text}
}

// Digest returns the SHA-256 of a text, in hexadecimal.
func Digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// Check is the result of check and of prove.
type Check struct {
	Header
	Verdict    Verdict    `json:"verdict"`
	Violation  *Violation `json:"violation"`
	Trace      []Step     `json:"trace"`
	Reason     string     `json:"reason"` // why the verdict is unknown, and what to try
	Stats      Stats      `json:"stats"`
	Engine     string     `json:"engine,omitempty"` // the one that decided
	Properties []string   `json:"properties,omitempty"`
	// RestsOn says, in a clause each, what the verdict takes for granted, as in "'send' has no body".
	RestsOn []string `json:"rests_on,omitempty"`

	Formulas    []Formula    `json:"formulas,omitempty"`
	Invariants  []Invariant  `json:"invariants,omitempty"`
	Rounds      []Round      `json:"rounds,omitempty"`
	Abstraction []Statement  `json:"abstraction,omitempty"` // the last one of a refinement
	Obligations []Obligation `json:"obligations,omitempty"`
	Correctness string       `json:"correctness,omitempty"` // of a proof: "partial" or "total"
	Recording   *Recording   `json:"recording,omitempty"`
	Share       *Share       `json:"share,omitempty"`
}

// Share says which part of a program's runs a check was about.
type Share struct {
	Index   int    `json:"index"` // from 1
	Of      int    `json:"of"`
	Program string `json:"program"` // a digest of the whole core program
	Clean   bool   `json:"clean"`   // no run of the share goes wrong
}

// Stats says how much was covered.
type Stats struct {
	States      int64   `json:"states"`
	Transitions int64   `json:"transitions"`
	Seconds     float64 `json:"seconds"`
}

// Violation is what went wrong.
type Violation struct {
	Kind string `json:"kind"`
	Location
	Message  string   `json:"message"`
	Thread   int      `json:"thread"`
	Accesses []Access `json:"accesses,omitempty"` // both sides of a race
	Waits    []Wait   `json:"waits,omitempty"`    // the threads of a deadlock or a hang
	Starved  []string `json:"starved,omitempty"`  // unfinished threads that take no step in a loop
	Values   []Change `json:"values,omitempty"`   // what falsifies an obligation

	Causes    []string `json:"causes,omitempty"`    // what weak memory has to do with it, a sentence each
	Execution []Event  `json:"execution,omitempty"` // the graph of a run under weak memory
}

// Actor is a thread at a line.
type Actor struct {
	Thread     int    `json:"thread"` // 0 is the main thread
	ThreadName string `json:"thread_name"`
	Location
	Function string `json:"function,omitempty"`
	Source   string `json:"source"` // the line's text, trimmed
}

// Access is one side of a race.
type Access struct {
	Actor
	Variable string `json:"variable"`
	Write    bool   `json:"write"`
	Atomic   bool   `json:"atomic"`
}

// Wait is a blocked thread.
type Wait struct {
	Actor
	What string `json:"what"`          // as in "lock m"
	For  []int  `json:"for,omitempty"` // the threads that it waits for
}

// Step is one line of a trace: what one thread did on one source line.
type Step struct {
	Actor
	Initial []Change `json:"initial,omitempty"` // of the first step: the globals before it
	Changes []Change `json:"changes,omitempty"`
	Inputs  []Input  `json:"inputs,omitempty"`
	Output  string   `json:"output,omitempty"`
	Note    string   `json:"note,omitempty"`  // an order or an option chosen, a thread started, a spurious wake-up
	Atoms   []Change `json:"atoms,omitempty"` // a formula's atoms after the step
	Loop    bool     `json:"loop,omitempty"`  // the step is in the part that repeats for ever
}

// Change is a variable, or a part of one, and its value.
type Change struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Local bool   `json:"local,omitempty"` // it belongs to the step's thread
	// Cell is set where Name follows a pointer. It names the same memory by its object, as in node#2.next.
	Cell string `json:"cell,omitempty"`
}

// Input is an arbitrary value that a run took.
type Input struct {
	Location
	Value string `json:"value"`
}

// Formula is the verdict on one temporal formula.
type Formula struct {
	Formula   string     `json:"formula"`
	Verdict   Verdict    `json:"verdict"`
	Violation *Violation `json:"violation,omitempty"`
	Trace     []Step     `json:"trace,omitempty"`
	Reason    string     `json:"reason,omitempty"`
}

// Invariant is a confirmed fact about a loop head or a function, in the source's syntax.
type Invariant struct {
	Location
	Kind     string `json:"kind"` // "loop", "summary" or "thread"
	Function string `json:"function,omitempty"`
	Formula  string `json:"formula"`
	// Expression is as much of a loop's invariant as a C expression at its head can say. It may be empty.
	Expression string `json:"expression,omitempty"`
}

// Statement is how a statement of the source acts on the predicates of an abstraction.
type Statement struct {
	Location
	Text    string   `json:"text"`    // what it tests and assigns
	Boolean string   `json:"boolean"` // the same in the Boolean program
	Queries []string `json:"queries"` // the weakest preconditions from which that comes
}

// Round is one refinement of an abstraction.
type Round struct {
	Path       []PathStep `json:"path"` // the spurious counterexample
	Why        []string   `json:"why"`  // conditions along it that contradict one another
	Predicates []string   `json:"predicates"`
}

// PathStep is an assignment or a condition on an abstract path.
type PathStep struct {
	Location
	Text string `json:"text"`
}

// Obligation is one thing that a proof must show.
type Obligation struct {
	Kind string `json:"kind"`
	Location
	Function string   `json:"function,omitempty"`
	Text     string   `json:"text"`
	Verdict  Verdict  `json:"verdict"`
	Values   []Change `json:"values,omitempty"`
	Reason   string   `json:"reason,omitempty"`
	// Assumes, of one that is verified, is an obligation that is not, and without which its proof fails.
	Assumes *Location `json:"assumes,omitempty"`
}

// Recording is what replay needs to take a counterexample again.
type Recording struct {
	Settings Settings `json:"settings"`
	Program  string   `json:"program"` // a digest of the core program whose nodes Script counts
	Script   string   `json:"script"`
}

// Settings are the options that decide what a program means and what counts as a violation.
type Settings struct {
	Language   string   `json:"lang,omitempty"`
	Ints       string   `json:"ints,omitempty"`
	DataModel  string   `json:"data_model,omitempty"`
	Defines    []string `json:"defines,omitempty"`
	Includes   []string `json:"includes,omitempty"`
	Set        []string `json:"set,omitempty"`
	Entry      string   `json:"entry,omitempty"`
	Policy     string   `json:"policy,omitempty"`
	Properties []string `json:"properties,omitempty"`
	LTL        string   `json:"ltl,omitempty"`
	Fair       string   `json:"fair,omitempty"`
	Input      *string  `json:"input,omitempty"`

	FrontEnd        string   `json:"front_end,omitempty"`
	Link            []string `json:"link,omitempty"`
	CompileCommands string   `json:"compile_commands,omitempty"`
	Std             string   `json:"std,omitempty"`
}

// Outcome is how one run ended.
type Outcome struct {
	Stdout    string            `json:"stdout"`
	Exit      int               `json:"exit"`    // 134 after a fault
	Globals   map[string]string `json:"globals"` // an array reads "[1, 2]" and a struct "{x: 1}"
	Violation *Violation        `json:"violation"`
	Trace     []Step            `json:"trace,omitempty"`
	RestsOn   []string          `json:"rests_on,omitempty"` // as in Check
}

// Run is the result of run.
type Run struct {
	Header
	Outcome
	Complete bool   `json:"complete"`
	Reason   string `json:"reason,omitempty"`
}

// Search is the result of search.
type Search struct {
	Header
	Complete bool      `json:"complete"`
	Reason   string    `json:"reason"`
	Outcomes []Outcome `json:"outcomes"`
	Stats    Stats     `json:"stats"`
}

// Paths is the result of paths.
type Paths struct {
	Header
	Complete bool   `json:"complete"`
	Reason   string `json:"reason"`
	Paths    []Path `json:"paths"`
}

// Path is one feasible path, with the outcome of a replayed run along it.
type Path struct {
	Condition string   `json:"condition"`
	Input     string   `json:"input"`            // a text for --input that takes this path
	Values    []Change `json:"values,omitempty"` // the other arbitrary values of that run, such as arguments
	State     []Change `json:"state,omitempty"`  // the final values in terms of the inputs
	Outcome
}

// Batch is the result of check on several files.
type Batch struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
	Results []File `json:"results"`
}

// File is one file's part of a Batch: an error, or else a Check.
type File struct {
	File  string        `json:"file"`
	Error *source.Error `json:"error,omitempty"`
	*Check
}
