//go:build linux

package main

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

// slurmConfig describes two nodes on loopback. The daemons listen there alone.
const slurmConfig = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[3]d
SlurmUser=%[2]s
SlurmdUser=%[2]s
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/%%n
SlurmctldPidFile=%[1]s/controller.pid
SlurmdPidFile=%[1]s/%%n.pid
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
MessageTimeout=60
KillWait=2
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=%[4]d CPUs=2
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=%[5]d CPUs=2
PartitionName=all Nodes=one,two Default=YES State=UP
`

type testCluster struct {
	t   *testing.T
	env []string
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func freePort() int {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func write(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// startSlurm starts a controller and two nodes, which end with the test.
func startSlurm(t *testing.T) testCluster {
	home := must(os.MkdirTemp("", "slurm")) // short, for the sake of the sockets' names
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	in := func(name string) string { return filepath.Join(home, name) }
	write(t, in("munge.key"), rand.Text()+rand.Text())
	write(t, in("slurm.conf"), fmt.Sprintf(slurmConfig, home, must(user.Current()).Username, freePort(), freePort(), freePort()))
	c := testCluster{t, append(os.Environ(), "SLURM_CONF="+in("slurm.conf"))}
	c.daemon("munged", "--foreground", "--force", "--socket="+in("munge.socket"), "--key-file="+in("munge.key"),
		"--pid-file="+in("munge.pid"), "--seed-file="+in("munge.seed"))
	c.await("munge", func() bool { return exec.Command("munge", "-n", "--socket="+in("munge.socket")).Run() == nil })
	c.daemon("slurmctld", "-D")
	for _, node := range []string{"one", "two"} {
		c.daemon("slurmd", "-D", "-N", node)
	}
	c.await("two idle nodes", func() bool { return c.ask("sinfo", "-h", "-o", "%D %t") == "2 idle" })
	t.Cleanup(func() { c.ask("scancel", "--partition=all") })
	return c
}

func (c testCluster) command(name string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(name); err != nil {
		name = filepath.Join("/usr/sbin", name)
	}
	command := exec.Command(name, args...)
	command.Env = c.env
	return command
}

func (c testCluster) daemon(name string, args ...string) {
	var log bytes.Buffer
	d := c.command(name, args...)
	d.Stdout, d.Stderr, d.WaitDelay = &log, &log, time.Second
	d.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := d.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() {
		_ = syscall.Kill(-d.Process.Pid, syscall.SIGKILL)
		if _ = d.Wait(); c.t.Failed() {
			c.t.Logf("%s:\n%s", name, &log)
		}
	})
}

func (c testCluster) ask(name string, args ...string) string {
	output, _ := c.command(name, args...).Output()
	return strings.TrimSpace(string(output))
}

func (c testCluster) await(what string, holds func() bool) {
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatal("waited in vain for ", what)
		}
	}
}

// submission is a check on the cluster, whose jobs have an account of their own by which to find them.
type submission struct {
	testCluster
	*exec.Cmd
	tag    string
	output bytes.Buffer
}

func (c testCluster) submit(t *testing.T, folder string, args ...string) *submission {
	s := &submission{testCluster: testCluster{t, c.env}, tag: strings.ToLower(rand.Text())}
	s.Cmd = c.command("tenet", append([]string{"check", "--json", "--on", "slurm", "--sbatch=--account=" + s.tag}, args...)...)
	s.Dir, s.Stdout, s.Stderr = folder, &s.output, os.Stderr
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *submission) jobs(states string) []string {
	return strings.Fields(s.ask("squeue", "-h", "-r", "-o", "%i", "--states="+states, "--account="+s.tag))
}

// finish waits for the result, and for all that the check has left on the cluster to go.
func (s *submission) finish(status int, result any) {
	if _ = s.Wait(); s.ProcessState.ExitCode() != status {
		s.t.Fatalf("exit status %d, want %d:\n%s", s.ProcessState.ExitCode(), status, &s.output)
	}
	if err := json.Unmarshal(s.output.Bytes(), result); err != nil {
		s.t.Fatal(err)
	}
	s.await("the jobs to end", func() bool { return len(s.jobs("pending,running,suspended")) == 0 })
}

const (
	endless = "int n; void f() { while (true) n++; } int main() { std::thread t(f); }"
	// Only one value of the input fails, and the others never end.
	needle = "int main() { int x; cin >> x; assume(0 <= x && x < 2); assert(x != 1); while (true) x += 2; }"
)

func TestSlurm(t *testing.T) {
	c := startSlurm(t)
	threads := filepath.Join(repository(t), "examples/threads")

	t.Run("every share is needed for a proof, so a killed job is submitted again", func(t *testing.T) {
		folder := t.TempDir()
		s := c.submit(t, folder, filepath.Join(threads, "locked_update.cpp"), "--jobs", "3", "--sbatch=--hold")
		s.await("three jobs", func() bool { return len(s.jobs("pending")) == 3 })
		first := s.jobs("pending")
		s.ask("scancel", first[1])
		s.ask("scontrol", "release", first[0]+","+first[2])
		s.await("a new job", func() bool { return len(s.jobs("pending")) == 1 && !slices.Contains(first, s.jobs("pending")[0]) })
		s.ask("scontrol", "release", s.jobs("pending")[0])
		var r tenet.CheckResult
		if s.finish(0, &r); r.Verdict != tenet.Verified || r.Share != nil {
			t.Errorf("got %s", &s.output)
		}
		if left := must(os.ReadDir(folder)); len(left) > 0 {
			t.Errorf("%s is left behind", left[0].Name())
		}
	})

	t.Run("a job that is killed as it runs is submitted again, and an interrupt cancels it", func(t *testing.T) {
		folder := t.TempDir()
		write(t, filepath.Join(folder, "endless.cink"), endless)
		s := c.submit(t, folder, "endless.cink", "--engine", "explicit", "--workers", "1")
		s.await("a job", func() bool { return len(s.jobs("running")) == 1 })
		first := s.jobs("running")[0]
		s.await("another job", func() bool {
			s.ask("scancel", "--full", "--signal=KILL", first)
			return slices.ContainsFunc(s.jobs("running"), func(job string) bool { return job != first })
		})
		_ = s.Process.Signal(os.Interrupt)
		var r tenet.CheckResult
		if s.finish(3, &r); r.Reason != "interrupted" {
			t.Errorf("got %s", &s.output)
		}
	})

	t.Run("a violation cancels the rest and replays, whatever the file is called", func(t *testing.T) {
		folder, name := t.TempDir(), "it's $(touch oops) %j;.cink"
		write(t, filepath.Join(folder, name), needle)
		s := c.submit(t, folder, name, "--jobs", "2", "--engine", "explicit", "--workers", "1")
		var r tenet.CheckResult
		s.finish(1, &r)
		again, err := tenet.Replay(t.Context(), filepath.Join(folder, "saved.json"), &s.output, tenet.Limits{})
		if err != nil || again.Verdict != tenet.Violated || len(again.Notes) != len(r.Notes) {
			t.Errorf("the replay gives %+v, %v", again, err)
		}
	})

	t.Run("a source that changes meanwhile gives no verdict", func(t *testing.T) {
		folder := t.TempDir()
		write(t, filepath.Join(folder, "p.c"), "int main(void) { assert(0); }")
		s := c.submit(t, folder, "p.c", "--sbatch=--hold")
		s.await("a job", func() bool { return len(s.jobs("pending")) == 1 })
		write(t, filepath.Join(folder, "p.c"), "int main(void) { assert(1); }")
		s.ask("scontrol", "release", s.jobs("pending")[0])
		var r tenet.CheckResult
		if s.finish(3, &r); !strings.Contains(r.Reason, "a source changed") {
			t.Errorf("got %s", &s.output)
		}
	})

	t.Run("many files each get their verdict", func(t *testing.T) {
		s := c.submit(t, threads, "lost_update.cpp", "locked_update.cpp", "deadlock.c", "--jobs", "2", "--work-dir", t.TempDir())
		var batch struct{ Results []struct{ Verdict string } }
		if s.finish(1, &batch); fmt.Sprint(batch.Results) != "[{violated} {verified} {violated}]" {
			t.Errorf("got %s", &s.output)
		}
	})

	t.Run("a swarm proves nothing", func(t *testing.T) {
		s := c.submit(t, t.TempDir(), filepath.Join(threads, "locked_update.cpp"), "--jobs", "2", "--bitstate")
		var r tenet.CheckResult
		if s.finish(3, &r); !strings.Contains(r.Reason, "bitstate") {
			t.Errorf("got %s", &s.output)
		}
	})
}
