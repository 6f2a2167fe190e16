package python_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func compile(t *testing.T, language, text string) (string, error) {
	t.Helper()
	program, err := tenet.LoadFrom("t."+language, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatalf("%.80s: %v", text, err)
	}
	return program.Compile(t.Context(), "python", tenet.CheckOptions{})
}

func TestReadable(t *testing.T) {
	const want = `
total = 0


def add(n):
    global total
    while n > 0 and total != 10:
        total = total + (n - 1) * Fraction(1, 2)
        n = n - 1
`
	got, err := compile(t, "imp", `(module M var total proc add(n) { while n > 0 /\ total != 10 do { total := total + (n - 1) * 0.5 ; n := n - 1 } } end)`)
	if err != nil || !strings.HasSuffix(got, want) {
		t.Errorf("got %v\n%s", err, got)
	}
}

var runs = []struct {
	name, language, text, stdout string
	exit                         int
}{
	{
		name: "input and references", language: "cink", stdout: "-4 3 5\n", exit: 2,
		text: `void swap(int &a, int &b) { int t = a; a = b; b = t; }
			int main() { int x, y, z, n = 0; cin >> x >> y; swap(x, y); while (cin >> z) n += 2; cout << x << " " << y << " " << z << endl; return n; }`,
	},
	{
		name: "effects in expressions", language: "cink", stdout: "1 2 12 0 3",
		text: `int g, a[3]; int bump() { return ++g; }
			int main() { int i = 0; a[i++] = bump(); a[i] = bump(); g += 7 + bump(); cout << a[0] << " " << a[1] << " " << g - 1 << " " << (i > 5 && i++) << " " << (i++, ++i); }`,
	},
	{
		name: "loops", language: "cink", stdout: "13|02",
		text: `int main() { for (int i = 0; i < 9; i++) { if (i % 2 == 0) continue; if (i > 3) break; cout << i; } cout << "|";
			int i = -1; do { int i2 = ++i; if (i2 == 1) continue; cout << i2; } while (i < 2); }`,
	},
	{
		name: "structs and pointers", language: "cink", stdout: "21 7",
		text: `struct Node { int value; Node *next; };
			int main() { Node *head = nullptr; for (int i = 1; i <= 2; i++) { Node *n = new Node; n->value = i; n->next = head; head = n; }
			for (Node *n = head; n != nullptr; n = n->next) cout << n->value;
			int a[3] = {5, 7}; int *p = a; p++; cout << " " << *p + p[1]; }`,
	},
	{name: "truncation", language: "imp", text: "print -7 / 2; print -7 % 2; print 7 / -2", stdout: "-3\n-1\n-3\n"},
	{name: "no chained comparison", language: "imp", text: "print (1 < 2) = (2 < 3)", stdout: "true\n"},
	{name: "negative index", language: "imp", text: "int a[2]; print(1); a[-1] = 1;", stdout: "1\n", exit: 134},
	{name: "names", language: "imp", text: "None := 1; quot := 7 / 2; x' := 2; x_ := 3; é := 4", stdout: "None = 1\nquot = 3\nx' = 2\nx_ = 3\né = 4\n"},
	{name: "deep expression", language: "imp", text: "print " + strings.Repeat("1 - (", 501) + "x" + strings.Repeat(")", 501), stdout: "1\n"},
	{name: "long number", language: "imp", text: "print 1" + strings.Repeat("0", 5000), stdout: "1" + strings.Repeat("0", 5000) + "\n"},
	{
		name: "deep recursion", language: "imp", stdout: "0\n", exit: 5,
		text: "(module M proc down(n) { if n > 0 down(n - 1) else { print(n) ; exit(11 / 2) } } end) (exec down(50000))",
	},
	{
		name: "each exec starts afresh", language: "imp", stdout: "2\n3\n",
		text: "(module M var x init x = 1 proc p(n) { x := x + n ; print(x) } end) (exec p(1)) (exec p(2))",
	},
}

func TestRuns(t *testing.T) {
	for _, c := range runs {
		t.Run(c.name, func(t *testing.T) {
			text, err := compile(t, c.language, c.text)
			if err != nil {
				t.Fatal(err)
			}
			python := exec.CommandContext(t.Context(), "python3", "-X", "utf8", "-c", text)
			python.Stdin = strings.NewReader("3 -4\n5")
			output, err := python.Output()
			if string(output) != c.stdout || python.ProcessState.ExitCode() != c.exit {
				t.Errorf("got %.80q, %v from\n%.3000s", output, err, text)
			}
		})
	}
}

var refusals = []struct{ language, text, want string }{
	{"cink", "void f() {} int main() { std::thread t(f); }", "a thread"},
	{"cink", "int main() { again: goto again; }", "'goto'"},
	{"cink", "int main() { double d = 1; d = d * d; }", "floating-point"},
	{"cink", "union U { int a; bool b; } u; int main() { u.a = 1; }", "a union"},
	{"c", "int x; int main() { return x + 1; }", "machine integers"},
	{"imp", strings.Repeat("while x < 0 do ", 21) + "skip", "more than 20 loops"},
	{"imp", strings.Repeat("if x < 0 then ", 100) + "skip", "nesting deeper"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, err := compile(t, c.language, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %s", c.text, err, c.want)
		}
	}
}
