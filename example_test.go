package tenet_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tenet/tenet"
)

func ExampleProgram_Check() {
	program, err := tenet.Load("examples/threads/lost_update.cpp", tenet.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := program.Check(context.Background(), tenet.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Violation.Kind, result.Violation.Accesses[0].Variable)
	// Output: violated race balance
}

func ExampleProgram_Search() {
	const text = `
		int x;
		void set(int to) { x = to; }
		int main() { std::thread t(set, 1); set(2); }`
	program, err := tenet.LoadFrom("last.cink", strings.NewReader(text), tenet.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := program.Search(context.Background(), tenet.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, outcome := range result.Outcomes {
		fmt.Println("x =", outcome.Globals["x"])
	}
	// Output:
	// x = 1
	// x = 2
}
