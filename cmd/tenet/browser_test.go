package main

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tenet/tenet/examples"
)

var screenshots = flag.String("screenshots", "", "a folder in which to keep what the browser showed")

type css = chromedp.CSS

// tab drives one page of a headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 8*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); quit(); stop() })
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1366, 640))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	get(b, chromedp.Steps(actions...))
}

func get[T any](b tab, action chromedp.Action[T]) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.Fatal(err)
	}
	return value
}

func (b tab) prefer(scheme string) {
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
		b.Fatal(err)
	}
}

// shows waits for the elements that a selector matches to hold some text.
func (b tab) shows(selector, want string) {
	b.Helper()
	var got string
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		got = get(b, chromedp.Evaluate[string](`[...document.querySelectorAll("`+selector+`")].map((e) => e.textContent).join("\n")`))
		if strings.Contains(got, want) {
			return
		}
	}
	b.Fatalf("%s holds %q, not %q", selector, got, want)
}

// cutOff lists the elements whose text runs out of their box.
const cutOff = `[...document.querySelectorAll(".cell > *, .head, .variable, .line code, .remark, .message")]
	.filter((e) => e.scrollWidth > e.clientWidth + 1 && e.clientWidth > 0).map((e) => e.textContent)`

// photograph checks that no text is cut off, and keeps a picture if one is wanted.
func (b tab) photograph(name string) {
	b.Helper()
	if texts := get(b, chromedp.Evaluate[[]string](cutOff)); len(texts) > 0 {
		b.Errorf("%s cuts off %q", name, texts)
	}
	if *screenshots != "" {
		png := get(b, chromedp.CaptureScreenshot())
		if err := os.WriteFile(filepath.Join(*screenshots, name+".png"), png, 0o600); err != nil {
			b.Fatal(err)
		}
	}
}

// open runs tenet in the repository with --html, and loads the page.
func (b tab) open(stdin string, args ...string) {
	page := filepath.Join(b.TempDir(), "page.html")
	c := exec.Command("tenet", append(args, "--html", page)...)
	c.Dir, c.Stdin = repository(b.T), strings.NewReader(stdin)
	if out, _ := c.CombinedOutput(); c.ProcessState.ExitCode() > 1 {
		b.Fatal(string(out))
	}
	b.do(chromedp.Navigate("file://" + page))
}

const messagePassing = `#include <atomic>
#include <cassert>
#include <thread>
std::atomic<int> data, ready;
int main() {
  std::thread t([] {
    data.store(1, std::memory_order_relaxed);
    ready.store(1, std::memory_order_relaxed);
  });
  if (ready.load(std::memory_order_acquire))
    assert(data.load(std::memory_order_relaxed));
  t.join();
}`

func TestViewer(t *testing.T) {
	b := newTab(t)

	b.open("", "check", "examples/threads/lost_update.cpp")
	b.shows(".verdict", "violated")
	b.shows(".line.lit", "std::thread a")
	b.shows(".remark", "writes balance")
	b.shows(".variables", "balance0")
	b.shows(".variable.unset", "seen")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.shows(".position", "step 2 of")
	b.shows(".variable.changed", "seen")
	b.do(chromedp.KeyEvent(kb.End))
	b.shows(".row.current .culprit", "balance")
	b.photograph("race")

	b.prefer("dark")
	b.open("", "check", "examples/locks/starving.cpp", "--ltl", "[] (waiting[0] -> <> !waiting[0])")
	b.do(chromedp.KeyEvent(kb.End), chromedp.KeyEvent(kb.ArrowRight))
	b.shows(".row.current.loop .number", "↻")
	b.shows(".band", "repeat for ever")
	b.shows(".variables", "waiting[0]true")
	b.photograph("lasso")
	b.prefer("light")

	b.open("int n, i;\npre: 0 <= n\npost: i == n + 1\ni = 0;\nwhile (i < n) invariant: i <= n {\n  i = i + 1;\n}\n", "prove", "-", "--lang", "imp")
	b.shows(".remark.verified", "invariant-step")
	b.shows(".remark.violated", "postcondition")
	b.photograph("proof")

	// The obligations stay when a failed one comes with a run.
	b.open("x := 0; while x < 2 do {x <= 2} x := x + 1 {x = 3}", "prove", "-", "--lang", "imp")
	b.shows(".remark.verified", "invariant-step")

	b.open("", "check", "internal/reference/smc/testdata/values.cpp")
	b.do(chromedp.KeyEvent(kb.End))
	b.shows(".variables", "point->y4")
	b.shows(".variables", `numbers[0]1numbers[1]7numbers[2]3names[0]"adam"`)
	b.photograph("values")

	b.open(messagePassing, "check", "-", "--lang", "cpp")
	b.shows(".cause", "misses")
	b.do(chromedp.Click(css(".graph-switch")))
	b.shows(".graph:not([hidden]) .event", "data is 0")
	b.photograph("graph")

	b.open("y := x + 1 {y = 1}", "check", "-", "--lang", "imp")
	b.shows(".headline", "but x starts at 0")

	b.open("", "derive", "examples/imp/gcd.imp")
	b.shows("details details > summary", "⇓")
	b.photograph("derivation")
	b.do(chromedp.Click(css(".derivation > details > summary")))
	b.shows(".derivation > details:not([open]) > summary", "⇓")

	b.open("int n;\nint main() {\n  cout << \"</script><img src=x>\";\n  while (n < 12000)\n    n++;\n  assert(false); // <b>bold</b>\n}", "check", "-", "--lang", "cink", "--engine", "explicit")
	b.do(chromedp.KeyEvent(kb.End))
	b.shows(".variables", "n12000")
	b.shows(".variables pre", "</script><img src=x>")
	b.shows(".line.lit", "<b>bold</b>")
	if rows := get(b, chromedp.Evaluate[int](`document.querySelectorAll(".row, img, b").length`)); rows > 40 {
		t.Errorf("%d rows and stray elements were built", rows)
	}
}

// servePlayground starts tenet serve, and returns its address.
func servePlayground(t *testing.T) string {
	server := exec.Command("tenet", "serve", "--port", "0", "--jobs", "2", "--timeout", "2m")
	out, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt)
		_ = server.Wait()
	})
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(line[strings.Index(line, "http"):])
}

// write types a text over the editor's.
func (b tab) write(text string) {
	b.Helper()
	b.do(chromedp.Focus(css("#source")), chromedp.KeyEvent("a", chromedp.KeyModifiers(kb.ModifierCtrl)))
	if _, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text}); err != nil {
		b.Fatal(err)
	}
}

func (b tab) choose(selector, value string) {
	b.Helper()
	b.do(chromedp.SetValue(css(selector), value))
}

func (b tab) submit() {
	b.Helper()
	b.do(chromedp.Click(css("#go")))
}

// offered returns the names of the options in sight.
func (b tab) offered() []string {
	return get(b, chromedp.Evaluate[[]string](
		`[...document.querySelectorAll("#options [name]")].filter((e) => e.checkVisibility()).map((e) => e.name)`))
}

func TestPlayground(t *testing.T) {
	b := newTab(t)
	b.do(chromedp.Navigate(servePlayground(t)))
	b.write("int main() {\n  return totl;\n}")
	b.shows(".tok-keyword", "return")
	b.submit()
	b.shows(".message", "line 2:10: 'totl' is not declared")
	b.shows("#editor .faulty", "return totl;")
	b.shows("#editor .blamed", "totl")
	b.photograph("error")

	b.write("int main() { return 0; }")
	b.shows(".stale", "error")
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(kb.ModifierCtrl)))
	b.shows("#view:not(.stale) .verdict", "verified")

	b.write("unsigned long n;\nint main() { while (true) n++; }")
	b.choose("[name=engine]", "explicit")
	b.submit()
	b.shows(".status", "Working: ")
	b.do(chromedp.Click(css("#cancel")))
	b.shows(".status", "Cancelled")

	b.shows("#example", "threads/deadlock.c")
	b.choose("#example", "threads/deadlock.c")
	b.submit()
	b.shows(".remark", "waits to lock savings → thread 2")
	b.do(chromedp.KeyEvent(kb.End))
	b.shows("#editor .lit", "pthread_mutex_lock(&current)")
	b.photograph("playground")

	b.choose("#example", "weak/mailbox.cpp")
	b.choose("#command", "orders")
	b.submit()
	b.shows("#editor .remark", "store: relaxed → release")
	b.shows("#view pre", "memory_order_release")
	b.photograph("playground-orders")

	b.choose("#example", "imp/gcd.imp")
	for command, want := range map[string]string{
		"run": "a = 12", "search": "exit 0", "trace": "assign", "derive": "⇓", "compile": "prc(", "paths": "true",
	} {
		b.choose("#command", command)
		b.submit()
		b.shows("#view", want)
		b.photograph("playground-" + command)
	}
	b.choose("#command", "derive")
	if got := b.offered(); !slices.Equal(got, []string{"latex", "set"}) {
		t.Errorf("derive is offered %q", got)
	}
}

func TestPlaygroundKeepsAndSharesAJob(t *testing.T) {
	const program, formula = "x := 1; x := 2 // 100% & <é>", "<> (x == 3)"
	b, url := newTab(t), servePlayground(t)
	b.do(chromedp.Navigate(url))
	b.choose("#language", "imp")
	b.write(program)
	b.choose("[name=ltl]", formula)
	b.do(chromedp.Reload())
	b.shows("#source", program)

	b.do(chromedp.Click(css("#share")))
	link := get(b, chromedp.Evaluate[string]("location.href"))
	b.write("skip // my own")

	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	b.shows("#source", program)
	b.submit()
	b.shows(".verdict", "violated")

	// To open a link is not to lose one's own text.
	b.do(chromedp.Navigate(url))
	b.shows("#source", "my own")
}

// headlines are what the playground says of each example. One that is not here must be verified.
var headlines = map[string]string{
	"bplc/scope.bplc":         "runexit 0",
	"cink/order.cink":         "search2 outcomes",
	"imp/countdown.imp":       "derive",
	"imp/crossing.imp":        "violatedltl",
	"imp/gcd.imp":             "runexit 0",
	"imp/harmonic.imp":        "runexit 0",
	"imp/squares.imp":         "runexit 0",
	"locks/mutex.bplc":        "violatedltl",
	"locks/starving.cpp":      "violatedltl",
	"policies/report.c":       "violatedpolicy",
	"proofs/alias.imp":        "violatedpostcondition",
	"proofs/distance.imp":     "done",
	"symbolic/average.c":      "violatedoverflow",
	"symbolic/triangle.cink":  "paths",
	"symbolic/uptime.c":       "violatedoverflow",
	"threads/deadlock.c":      "violateddeadlock",
	"weak/doorway.cpp":        "violatedassert",
	"weak/lost_wakeup.c":      "violatedhang",
	"weak/mailbox.cpp":        "violatedrace",
	"threads/lost_update.cpp": "violatedrace",
}

func TestPlaygroundExamples(t *testing.T) {
	b := newTab(t)
	b.do(chromedp.Navigate(servePlayground(t)))
	for _, e := range examples.All() {
		b.shows("#example", e.Name)
		b.choose("#example", e.Name)
		for name := range e.Options {
			if !slices.Contains(b.offered(), name) {
				t.Errorf("%s needs the option %s, which is hidden", e.Name, name)
			}
		}
		b.submit()
		b.do(chromedp.WaitVisible(css(".headline")))
		got := get(b, chromedp.Evaluate[string](`document.querySelector(".headline").textContent`))
		if want := cmp.Or(headlines[e.Name], "verified"); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", e.Name, got, want)
		}
		b.photograph("example-" + strings.ReplaceAll(e.Name, "/", "-"))
	}
}

func TestPlaygroundGuards(t *testing.T) {
	url, secret := servePlayground(t), filepath.Join(t.TempDir(), "secret.h")
	if err := os.WriteFile(secret, []byte("true"), 0o600); err != nil {
		t.Fatal(err)
	}
	job := func(source, options string) string {
		return `{"command": "check", "language": "c", "source": "` + source + `", "options": {` + options + `}}`
	}
	for name, c := range map[string]struct {
		host, origin, body, want string
		status                   int
	}{
		"another host":    {host: "elsewhere.example", body: job("", ""), status: http.StatusForbidden},
		"another origin":  {origin: "http://elsewhere.example", body: job("", ""), status: http.StatusForbidden},
		"too large":       {body: job(strings.Repeat("x", 300<<10), ""), status: http.StatusRequestEntityTooLarge},
		"an output file":  {body: job("", `"html": "out.html"`), status: http.StatusBadRequest},
		"an include":      {body: job(`#include \"`+secret+`\"\nint main() {}`, ""), status: http.StatusOK, want: `"line":1`},
		"a formula file":  {body: job("int main() {}", `"ltl": "`+secret+`"`), status: http.StatusOK, want: `"error"`},
		"a plain program": {body: job("int main() {}", ""), status: http.StatusOK, want: `"verified"`},
	} {
		request, _ := http.NewRequest(http.MethodPost, url+"api/jobs", strings.NewReader(c.body))
		request.Host, request.Header = c.host, http.Header{"Content-Type": {"application/json"}, "Origin": {c.origin}}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		if response.Body.Close(); response.StatusCode != c.status || !strings.Contains(string(body), c.want) {
			t.Errorf("%s: got %d %s", name, response.StatusCode, body)
		}
	}
}
