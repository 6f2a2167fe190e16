package paths_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

var cases = []struct {
	name, file, text string
	bounds           tenet.PathBounds
	want             []string // each path's condition, output and fault
	reason           string
}{
	{
		name: "infeasible branch", file: "t.cink",
		text: `int main() { int x; cin >> x; if (x > 10) cout << "a"; if (x > 5) cout << "b"; }`,
		want: []string{"x > 10: ab", "x <= 10 && x > 5: b", "x <= 5: "},
	},
	{
		name: "fault", file: "t.cink",
		text: `int main() { int x, y; cin >> x >> y; if (x == 1) cout << 0 / (y - x); }`,
		want: []string{"x == 1 && x == y: div-zero", "x == 1 && x != y: 0", "x != 1: "},
	},
	{
		name: "loop bound", file: "t.cink", bounds: tenet.PathBounds{Unwind: 2}, reason: "raise --unwind",
		text: `int main() { int n; cin >> n; while (n > 0) { cout << "*"; n--; } }`,
		want: []string{"n == 2: **", "n == 1: *", "n <= 0: "},
	},
	{
		name: "a constant loop costs nothing", file: "t.cink", bounds: tenet.PathBounds{Unwind: 1},
		text: `int f(int k) { return k == 0 ? 0 : 1 + f(k - 1); } int main() { int s = 0; for (int i = 0; i < 50; i++) s += f(2); cout << s; }`,
		want: []string{"true: 100"},
	},
	{
		name: "path bound", file: "t.cink", bounds: tenet.PathBounds{Paths: 1}, reason: "raise --max-paths",
		text: `int main() { int x; cin >> x; if (x > 0) cout << "a"; }`,
		want: []string{"x > 0: a"},
	},
	{
		name: "triple", file: "t.imp",
		text: "{0 <= x} if x < 5 then y := x else y := 5 {y < 5}",
		want: []string{"x >= 0 and x <= 4: ", "x > 4: postcondition"},
	},
	{
		name: "choice", file: "t.bplc",
		text: "choice(print(rat(1)), print(rat(2)))",
		want: []string{"true: 1\n", "true: 2\n"},
	},
	{name: "threads", file: "t.cink", text: "void f() {} int main() { std::thread t(f); }", reason: "sequential programs only"},
}

func TestPaths(t *testing.T) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			program, err := tenet.LoadFrom(c.file, strings.NewReader(c.text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			r, err := program.Paths(t.Context(), tenet.CheckOptions{}, c.bounds)
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, p := range r.Paths {
				if got = append(got, p.Condition+": "+p.Stdout); p.Violation != nil {
					got[len(got)-1] += p.Violation.Kind
				}
				if c.file == "t.cink" {
					requireInputTakes(t, program, p.Input, p.Outcome)
				}
			}
			if !slices.Equal(got, c.want) || r.Complete != (c.reason == "") || !strings.Contains(r.Reason, c.reason) {
				t.Errorf("got %q (%s), want %q (%s)", got, r.Reason, c.want, c.reason)
			}
		})
	}
}

func requireInputTakes(t *testing.T, program *tenet.Program, input string, want tenet.Outcome) {
	t.Helper()
	ran, err := program.Run(t.Context(), tenet.RunOptions{Stdin: strings.NewReader(input)})
	if err != nil || ran.Stdout != want.Stdout || ran.Exit != want.Exit {
		t.Errorf("on the input %q a run gives %+v, %v; want %+v", input, ran, err, want)
	}
}

func stateOf(r *tenet.PathsResult, path int) (text string) {
	for _, change := range r.Paths[path].State {
		text += fmt.Sprintf("%s = %s; ", change.Name, change.Value)
	}
	return text
}

func TestFinalState(t *testing.T) {
	program, _ := tenet.LoadFrom("t.imp", strings.NewReader("{true} t := x; x := y + 1; y := t {true}"), tenet.Options{})
	r, err := program.Paths(t.Context(), tenet.CheckOptions{}, tenet.PathBounds{})
	if err != nil {
		t.Fatal(err)
	}
	if got := stateOf(r, 0); got != "t = x; x = y + 1; y = x; " {
		t.Error(got)
	}
}

func TestCellsHaveNames(t *testing.T) {
	const text = "int a[2], t;\npre: true\nif (a[1] < a[0]) { t = a[0]; a[0] = a[1]; a[1] = t; }"
	program, err := tenet.LoadFrom("t.imp", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Paths(t.Context(), tenet.CheckOptions{}, tenet.PathBounds{})
	if err != nil {
		t.Fatal(err)
	}
	swaps := r.Paths[0]
	if state := stateOf(r, 0); swaps.Condition != "a[0] > a[1]" || !strings.Contains(state, "a[0] = a[1]; a[1] = a[0]; ") {
		t.Errorf("under %s the state is %s", swaps.Condition, state)
	}
	if len(swaps.Values) < 2 || swaps.Values[0].Name != "a[0]" || !strings.HasSuffix(swaps.Globals["a"], swaps.Values[0].Value+"]") {
		t.Errorf("%v end as %v", swaps.Values, swaps.Globals)
	}
}
