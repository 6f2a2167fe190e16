package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const module = "github.com/tenet/tenet"

func run(t *testing.T, folder string, env []string, args ...string) string {
	t.Helper()
	c := exec.Command(args[0], args[1:]...)
	c.Dir, c.Env = folder, append(os.Environ(), env...)
	out, err := c.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// checksAnExample runs an installed binary in an empty folder.
func checksAnExample(t *testing.T, binary, example string) {
	t.Helper()
	if out := run(t, t.TempDir(), nil, binary, "check", example); !strings.HasPrefix(out, "verified") {
		t.Error(out)
	}
}

func TestInstallFromAnArchive(t *testing.T) {
	t.Chdir("../..")
	out := t.TempDir()
	if err := release("v9.9.9", out, []string{runtime.GOOS + "/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	name := "tenet-v9.9.9-" + runtime.GOOS + "-" + runtime.GOARCH
	run(t, out, nil, "tar", "-xf", name+".tar.gz")
	binary := filepath.Join(out, name, "tenet")
	if got := run(t, out, nil, binary, "--version"); got != "tenet version v9.9.9" {
		t.Error(got)
	}
	checksAnExample(t, binary, filepath.Join(out, name, "examples/threads/locked_update.cpp"))
}

// The module's URL is pointed at a local repository that holds a copy of this tree, and its dependencies come from the module cache.
func TestInstallFromAGitURL(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	repository, home := t.TempDir(), t.TempDir()
	git := []string{"git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "--git-dir", repository, "--work-tree", root}
	run(t, repository, nil, "git", "init", "-q", "--bare")
	run(t, root, nil, append(git, "add", "-A")...)
	run(t, root, nil, append(git, "commit", "-qm", "A copy")...)
	run(t, root, nil, append(git, "tag", "v0.0.1")...)
	run(t, root, nil, "go", "mod", "download")
	cache := filepath.ToSlash(run(t, root, nil, "go", "env", "GOMODCACHE"))
	run(t, home, []string{
		"GIT_CONFIG_COUNT=2", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GIT_CONFIG_KEY_1=protocol.file.allow", "GIT_CONFIG_VALUE_1=always", "GIT_ALLOW_PROTOCOL=file",
		"GOPROXY=file://" + cache + "/cache/download", "GONOPROXY=" + module, "GOSUMDB=off",
		"GOMODCACHE=" + filepath.Join(home, "modules"), "GOFLAGS=-modcacherw -trimpath", "GOBIN=" + home, "CGO_ENABLED=0",
	}, "go", "install", module+"/cmd/tenet@v0.0.1")
	checksAnExample(t, filepath.Join(home, "tenet"), filepath.Join(root, "examples/threads/locked_update.cpp"))
}
