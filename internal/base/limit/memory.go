package limit

import (
	"fmt"
	"os"
)

// DefaultMemory returns three quarters of the memory of the machine or of
// this container, or 8 GiB where that is not known.
func DefaultMemory() int64 {
	var least int64
	for path, form := range map[string]struct {
		format string
		unit   int64
	}{
		"/proc/meminfo":                               {"MemTotal: %d", 1 << 10},
		"/sys/fs/cgroup/memory.max":                   {"%d", 1},
		"/sys/fs/cgroup/memory/memory.limit_in_bytes": {"%d", 1},
	} {
		var n int64
		text, _ := os.ReadFile(path)
		if _, err := fmt.Sscanf(string(text), form.format, &n); err == nil && (least == 0 || n*form.unit < least) {
			least = n * form.unit
		}
	}
	if least <= 0 {
		return 8 << 30
	}
	return least / 4 * 3
}
