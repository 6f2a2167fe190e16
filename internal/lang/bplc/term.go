package bplc

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// CmdKind names the constructor of a command.
type CmdKind uint8

// The commands, with the fields that each uses.
const (
	Nop    CmdKind = iota
	Assign         // Name, Args[0]
	Seq            // Cmds
	Choice         // Cmds
	If             // Args[0], Cmds[0], Cmds[1]
	Loop           // Args[0], Cmds[0]
	Blk            // Decs, Cmds[0]
	Cal            // Name, Args
	Print          // Args[0]
	Exit           // Args[0]
)

// Cmd is a command.
type Cmd struct {
	core.Pos
	Kind CmdKind
	Name string
	Args []*infix.Expr
	Cmds []*Cmd
	Decs []*Dec
}

// DecKind names the constructor of a declaration.
type DecKind uint8

// The declarations, with the fields that each uses.
const (
	Ref DecKind = iota // Value, which a parameter lacks
	Cns                // Value
	Prc                // Params, Body
)

// Dec is a declaration.
type Dec struct {
	core.Pos
	Kind   DecKind
	Name   string
	Value  *infix.Expr
	Params []*Dec
	Body   *Cmd
}
