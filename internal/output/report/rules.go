package report

import "cmp"

// rule explains a kind of fault to someone who meets it in a list of alerts.
type rule struct {
	title   string
	meaning string
	advice  string
}

var rules = map[string]rule{
	"assert": {
		"An assertion can fail",
		"Some run reaches an assertion whose condition is false, or calls reach_error.",
		"Follow the run to the step where a value first differs from what the assertion expects.",
	},
	"race": {
		"Data race",
		"Two threads can access one location at once, one of them writes, and they are not both atomic.",
		"Hold one lock around both accesses, or make the location atomic.",
	},
	"deadlock": {
		"Deadlock",
		"Some run comes to a state in which a thread is unfinished and none can move.",
		"Take locks in one order everywhere, and wait on a condition variable only while its condition is false.",
	},
	"hang": {
		"A thread spins for ever",
		"Some run comes to a state in which a loop waits for shared data that no thread will change.",
		"Look for the path on which the awaited value is never written, such as a return that leaves a lock held.",
	},
	"memory": {
		"Invalid use of memory",
		"Some run uses a null, dangling or out-of-bounds pointer, or frees what it must not.",
		"Follow the run to where the object was made and where its life ended, or to where the index was computed.",
	},
	"div-zero": {
		"Division by zero",
		"Some run divides by zero, or takes a remainder of it.",
		"Test the divisor first.",
	},
	"overflow": {
		"Signed overflow",
		"Some run computes a signed value that does not fit its type, or shifts by too much.",
		"Bound the operands first, or compute in a wider or an unsigned type.",
	},
	"uninit": {
		"Use of an indeterminate value",
		"Some run uses a value that nothing has set.",
		"Give the variable a value on every path to its use.",
	},
	"unsequenced": {
		"Unsequenced side effects",
		"One expression changes an object, and changes or reads it again, with no sequence point in between.",
		"Split the expression into statements.",
	},
	"misuse": {
		"A rule of the library is broken",
		"Some run breaks a precondition of the library, as by unlocking a mutex that another thread holds.",
		"The message names the rule. Follow the run to see how the object came to be in that state.",
	},
	"policy": {
		"A policy is broken",
		"Some run makes calls in an order that the policy's monitor rejects.",
		"Follow the run's calls, and compare them with the policy.",
	},
	"leak": {
		"Memory leak",
		"Some run loses its last pointer to an allocation.",
		"Free the object on every path, or give it to an owner that does.",
	},
	"ltl": {
		"A temporal formula fails",
		"Some run does not satisfy the formula.",
		"The run may end in a loop that repeats for ever. See what it waits for, and which threads never move in it.",
	},
	"precondition": {
		"A precondition can fail",
		"A call is not shown to meet the precondition of the function that it calls.",
		"Establish the condition before the call, or require it of the caller.",
	},
	"postcondition": {
		"A postcondition can fail",
		"The code is not shown to establish its postcondition.",
		"Try the values in the message. If no run has them, strengthen a loop invariant or the precondition.",
	},
	"invariant-entry": {
		"A loop invariant fails on entry",
		"The invariant is not shown to hold when the loop is first reached.",
		"Weaken the invariant, or establish it before the loop.",
	},
	"invariant-step": {
		"A loop invariant is not kept",
		"The invariant is not shown to hold again after one round of the loop.",
		"Try the values in the message. If no run has them, add to the invariant what rules them out.",
	},
	"variant": {
		"A variant does not show termination",
		"The variant is not shown to stay at or above zero and to fall in each round.",
		"Choose an expression that falls in each round, and add its bound to the invariant.",
	},
}

func ruleFor(kind string) rule {
	return cmp.Or(rules[kind], rule{
		title:   "The property " + kind + " can fail",
		meaning: "Some run violates the property " + kind + ".",
		advice:  "The message says what fails, and where.",
	})
}
