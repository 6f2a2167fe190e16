package lsp

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet/internal/base/source"
)

func TestCommandFor(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.c", "int main() { /* requires care */ }", "check []"},
		{"a.c", "//@ assert x > 0;", "check []"},
		{"a.c", "/*@\n  @ requires x > 0;\n  @*/ int f(int x);", "prove []"},
		{"a.c", "/*@ assigns *p;\n ensures *p == 1; */ int f(int *p);", "prove []"},
		{"a.c", "//@ loop invariant i <= n;", "prove []"},
		{"a.imp", "{x > 0} y := x {y > 0}", "prove []"},
		{"a.imp", "int x; post: x == 0", "prove []"},
		{"a.imp", "int x; while (x < 3) { x = x + 1; }", "check []"},
		{"a.imp", "post := 1; while x < 3 do { x := x + 1 }", "check []"},
		{"a.imp", "(module M proc p { if 1 < 2 print(1) } end)", "check []"},
		{"a.c", "/* tenet: prove -DN=3 -I inc */", "prove [-D=N=3 -I=inc]"},
		{"a.imp", `--- tenet: check --ltl '[] (a -> b)' --set="x=1"`, "check [--ltl=[] (a -> b) --set=x=1]"},
		{"a.c", "// tenet: check --ltl --html", "check [--ltl=--html]"},
		{"a.c", "\n// tenet: check --html page.html", "a.c:2:1: a file may not give '--html'"},
		{"a.c", "// tenet: check other.c", "a.c:1:1: a file may not give 'other.c'"},
		{"a.c", "// tenet: check --ltl", "a.c:1:1: --ltl needs a value"},
		{"a.c", "// tenet: serve", "a.c:1:1: expected check or prove"},
	} {
		command, flags, bad := commandFor(&source.File{Name: c.name, Text: c.text})
		got := fmt.Sprint(command, " ", flags)
		if bad != nil {
			got = bad.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

// talk sends messages to a server, and returns what it answers and how it ends.
func talk(t *testing.T, messages ...string) (string, error) {
	var in, out strings.Builder
	for _, m := range messages {
		body := `{"jsonrpc": "2.0", ` + m + "}"
		fmt.Fprintf(&in, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	config := Config{Timeout: time.Second, MaxMemory: 1, Jobs: 1, Reads: func(string) bool { return true }}
	err := Serve(t.Context(), config, strings.NewReader(in.String()), &out)
	return out.String(), err
}

func TestLifeOfASession(t *testing.T) {
	const initialize, exit = `"id": 2, "method": "initialize", "params": {}`, `"method": "exit"`
	answers, err := talk(t,
		`"id": 1, "method": "shutdown"`,
		initialize,
		`"method": "textDocument/didOpen", "params": 7`,
		`"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "untitled:a.c"}}`,
		`"method": "textDocument/didChange", "params": {"textDocument": {"uri": "file:///never/opened.c"}}`,
		`"id": 3, "method": "textDocument/hover"`,
		`"id": 4, "method": "shutdown"`,
		exit)
	for _, want := range []string{`"id":1,"error":{"code":-32002`, `"openClose":true`, `-32601`, `"id":4,"result":null`} {
		if err != nil || !strings.Contains(answers, want) {
			t.Errorf("want %s, got %v and %s", want, err, answers)
		}
	}
	if _, err := talk(t, initialize, exit); err == nil {
		t.Error("an exit without a shutdown is no error")
	}
}
