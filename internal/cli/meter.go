package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/output/report"
)

// meter shows progress on one line of standard error, if that is a terminal.
type meter struct {
	mu     sync.Mutex
	device io.Writer
	lines  bool // write JSON Lines instead, terminal or not; the playground reads them
	shown  time.Time
	over   bool
}

func (m *meter) show(p tenet.Progress) {
	if p.Elapsed < time.Second {
		return
	}
	parts := []string{fmt.Sprintf("%s %.0f s", p.Engine, p.Elapsed.Seconds())}
	if p.States > 0 {
		parts = append(parts, report.Count(p.States, "state"), fmt.Sprint("depth ", p.Depth))
	}
	if p.Detail != "" {
		parts = append(parts, p.Detail)
	}
	m.say(strings.Join(parts, ", "))
}

func (m *meter) bar(done, total int) {
	const width = 30
	filled := width * done / total
	m.say(fmt.Sprintf("[%s%s] %d/%d", strings.Repeat("=", filled), strings.Repeat(" ", width-filled), done, total))
}

func (m *meter) say(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.over || time.Since(m.shown) < 100*time.Millisecond {
		return
	}
	if m.lines {
		m.shown = time.Now()
		_ = json.NewEncoder(m.device).Encode(map[string]string{"progress": text})
	} else if file, ok := m.device.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		m.shown = time.Now()
		fmt.Fprintf(m.device, "\r\x1b[K%.79s", text)
	}
}

// clear removes the line for good.
func (m *meter) clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.over && !m.lines && !m.shown.IsZero() {
		fmt.Fprint(m.device, "\r\x1b[K")
	}
	m.over = true
}
