package core

// Fault names a way in which a run can go wrong.
type Fault string

// The faults, under the names that --property takes.
const (
	FaultAssert      Fault = "assert"
	FaultRace        Fault = "race"
	FaultDeadlock    Fault = "deadlock"
	FaultHang        Fault = "hang"
	FaultMemory      Fault = "memory"
	FaultDivZero     Fault = "div-zero"
	FaultOverflow    Fault = "overflow"
	FaultUninit      Fault = "uninit"
	FaultUnsequenced Fault = "unsequenced"
	FaultMisuse      Fault = "misuse"
	FaultPolicy      Fault = "policy"
	FaultLeak        Fault = "leak"
	FaultLTL         Fault = "ltl"

	FaultPrecondition   Fault = "precondition"
	FaultPostcondition  Fault = "postcondition"
	FaultInvariantEntry Fault = "invariant-entry"
	FaultInvariantStep  Fault = "invariant-step"
	FaultVariant        Fault = "variant"
)

// Faults is a selection of faults.
type Faults map[Fault]bool

// DefaultFaults returns what a check looks for unless told otherwise: every fault but a leak.
func DefaultFaults() Faults {
	return Faults{
		FaultAssert: true, FaultRace: true, FaultDeadlock: true, FaultHang: true, FaultMemory: true,
		FaultDivZero: true, FaultOverflow: true, FaultUninit: true, FaultUnsequenced: true,
		FaultMisuse: true, FaultPolicy: true, FaultLTL: true,
		FaultPrecondition: true, FaultPostcondition: true, FaultInvariantEntry: true,
		FaultInvariantStep: true, FaultVariant: true,
	}
}
