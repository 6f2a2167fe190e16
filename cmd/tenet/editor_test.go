package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// Neovim, set up by the lines in the manual, goes through editor/session.lua.
func TestNeovim(t *testing.T) {
	root, folder := repository(t), t.TempDir()
	manual, err := os.ReadFile(filepath.Join(root, "docs/editors.md"))
	if err != nil {
		t.Fatal(err)
	}
	setUp := regexp.MustCompile("(?s)```lua\n(.*?)```").FindSubmatch(manual)[1]
	if err := os.WriteFile(filepath.Join(folder, "init.lua"), setUp, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	session := filepath.Join(root, "cmd/tenet/editor/session.lua")
	editor := exec.CommandContext(ctx, "nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", session)
	editor.Dir, editor.WaitDelay = folder, 5*time.Second
	editor.Env = os.Environ()
	for _, kind := range []string{"CACHE", "CONFIG", "DATA", "STATE"} {
		editor.Env = append(editor.Env, "XDG_"+kind+"_HOME="+folder)
	}
	if output, err := editor.CombinedOutput(); err != nil || !strings.Contains(string(output), "the session went well") {
		t.Errorf("%v:\n%s", err, output)
	}
}
