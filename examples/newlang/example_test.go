package newlang_test

import (
	"context"
	"fmt"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/examples/newlang"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const transfer = `inc a
maybe inc a
drain a inc b
show b
dec b`

func load(text string) *tenet.Program {
	return must(tenet.FromCore(must(newlang.Lower("transfer.count", text))))
}

func Example_run() {
	ran := must(load(transfer).Run(context.Background(), tenet.RunOptions{}))
	fmt.Print(ran.Stdout)
	fmt.Println(ran.Globals)
	// Output:
	// 2
	// map[a:0 b:1]
}

func Example_check() {
	fmt.Println(must(load(transfer).Check(context.Background(), tenet.CheckOptions{})).Verdict)

	checked := must(load(transfer+"\ndec b").Check(context.Background(), tenet.CheckOptions{}))
	fmt.Printf("%s on line %d: %s\n", checked.Verdict, checked.Violation.Line, checked.Violation.Message)
	// Output:
	// verified
	// violated on line 6: b is already zero
}
