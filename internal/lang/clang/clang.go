// Package clang runs Clang, to turn C and C++ into the IR that package llvm reads.
//
// The IR is for x86-64 Linux, with debug information and with markers of lifetimes, and no optimiser has seen it.
// Clang adds the checks that the IR's own instructions cannot express, such as the bounds of a member array.
package clang

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// The versions whose IR is tested.
const (
	oldest = 14
	newest = 19
)

// Variable names the environment variable that chooses the compiler.
const Variable = "TENET_CLANG"

// ErrMissing says that there is no Clang, and how to get it.
var ErrMissing = errors.New("Clang is not installed; install version 14 to 19 " + //nolint:staticcheck // a proper name
	"(on Debian or Ubuntu, 'apt install clang'), or name it in " + Variable)

// locate returns the path of the compiler: the one that the environment names, or else the newest that is tested.
func locate() (string, error) {
	if name := os.Getenv(Variable); name != "" {
		path, err := exec.LookPath(name)
		if err != nil {
			return "", fmt.Errorf("%s names '%s', which cannot be run; %w", Variable, name, ErrMissing)
		}
		return path, nil
	}
	for version := newest; version >= oldest; version-- {
		if path, err := exec.LookPath(fmt.Sprint("clang-", version)); err == nil {
			return path, nil
		}
	}
	if path, err := exec.LookPath("clang"); err == nil {
		return path, nil
	}
	return "", ErrMissing
}

// Find returns the compiler that would be used, and its major version.
func Find() (path string, version int, err error) {
	if path, err = locate(); err != nil {
		return "", 0, err
	}
	out, err := exec.Command(path, "-dumpversion").Output()
	if err != nil {
		return path, 0, fmt.Errorf("%s does not run: %w", path, err)
	}
	major, _, _ := strings.Cut(strings.TrimSpace(string(out)), ".")
	if version, _ = strconv.Atoi(major); version < oldest {
		return path, version, fmt.Errorf("%s is version %d, and the oldest that will do is %d", path, version, oldest)
	}
	return path, version, nil
}

// Options say how to compile.
type Options struct {
	Std      string // by default gnu17 for C, and for C++ gnu++20 and then gnu++17
	Mixed    bool   // the program has both languages, so Std is only for the files of its own
	ILP32    bool
	Defines  []string
	Includes []string
	Database *Database // may be nil
}

// Compiler compiles the files of one program. Close it afterwards.
type Compiler struct {
	Options
	ctx    context.Context
	path   string
	folder string // holds our headers, and what Clang writes
}

//go:embed include
var include embed.FS

// New finds Clang. The error wraps ErrMissing if there is none.
func New(ctx context.Context, options Options) (*Compiler, error) {
	path, err := locate()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "tenet-clang-")
	if err != nil {
		return nil, err
	}
	c := &Compiler{Options: options, ctx: cmp.Or(ctx, context.Background()), path: path, folder: folder}
	if err := c.writeHeaders(); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Compiler) writeHeaders() error {
	if err := os.CopyFS(c.folder, fs.FS(include)); err != nil {
		return err
	}
	for _, name := range headers.Harnesses() {
		header, _ := headers.Lookup(name, false)
		path := filepath.Join(c.folder, "harness", name)
		if err := cmp.Or(
			os.MkdirAll(filepath.Dir(path), 0o700),
			os.WriteFile(path, []byte(header.Text), 0o600),
		); err != nil {
			return err
		}
	}
	return nil
}

// Close removes what the compiler has put on the disk.
func (c *Compiler) Close() { _ = os.RemoveAll(c.folder) }

// Own returns a lasting name for one of our headers, and false for any other file.
func (c *Compiler) Own(file string) (string, bool) {
	rest, ok := strings.CutPrefix(file, c.folder)
	return "<tenet" + filepath.ToSlash(rest) + ">", ok
}

// Output is what came of one file.
type Output struct {
	IR      string
	Headers []string // those that it includes, but for the system's
	// Unsequenced are the places of the side effects that Clang has seen to be unsequenced. The IR does not show them.
	Unsequenced []core.Pos
	// NoAsserts tells that its recorded flags define NDEBUG, which a user may well not have in mind.
	NoAsserts bool
}

// Compile turns one file into IR. If Clang refuses it, the error is a *source.Error with Clang's own words.
func (c *Compiler) Compile(file *source.File, cplusplus bool) (*Output, error) {
	flags, err := c.flags(file, cplusplus)
	if err != nil {
		return nil, err
	}
	standards := []string{"gnu17"}
	if cplusplus {
		standards = []string{"gnu++20", "gnu++17"}
	}
	var first error
	for _, std := range standards {
		out, err := c.run(file, slices.Concat([]string{"-std=" + std}, flags, noPasses))
		if err == nil && strings.Contains(out.IR, "@llvm.coro.") {
			out, err = c.run(file, slices.Concat([]string{"-std=" + std}, flags, onlyCoroutines))
		}
		chosen := slices.ContainsFunc(flags, func(flag string) bool { return strings.HasPrefix(flag, "-std=") })
		if first = cmp.Or(first, err); err == nil {
			out.NoAsserts = c.Database != nil && slices.Contains(flags, "-DNDEBUG")
			return out, nil
		} else if chosen || c.ctx.Err() != nil {
			break
		}
	}
	return nil, first
}

var (
	// Only a build that will be optimised has markers of lifetimes and the library's inline functions.
	noPasses = []string{
		"-O1", "-Xclang", "-disable-llvm-passes", "-U__OPTIMIZE__", "-D__NO_INLINE__", "-fno-strict-aliasing",
	}
	// It takes a pass to split a coroutine, and at this level no other changes what a program does.
	onlyCoroutines = []string{"-O0"}

	fixedFlags = []string{
		"-S",
		"-emit-llvm",
		"-o",
		"-",
		"-g",
		"-fstandalone-debug",
		"-fdebug-compilation-dir=.",
		"-fno-discard-value-names",
		"-Xclang",
		"-fwhole-program-vtables",
		"-Xclang",
		"-flto-unit", // which say the classes of virtual calls and tables
		"-fsanitize=array-bounds,shift,signed-integer-overflow,integer-divide-by-zero,return,vla-bound",
		"-fsanitize-trap=all",
		"-fno-builtin-memcpy", // so that a call comes to the model, which looks for an overlap
		"-fno-stack-protector",
		"-U_FORTIFY_SOURCE",
		"-ffp-contract=off",
		"-pthread",
		"-fno-color-diagnostics",
		"-Wno-everything",
		"-Wunsequenced",
		"-D__TENET__",
		"-D_GLIBCXX_ASSERTIONS",
		"-D_GLIBCXX_USE_POSIX_SEMAPHORE",
	}
	// What newer versions of Clang refuse, and older C is full of.
	lenientC = []string{
		"-Wno-implicit-function-declaration", "-Wno-implicit-int", "-Wno-int-conversion",
		"-Wno-incompatible-function-pointer-types", "-Wno-return-type", "-Wno-return-mismatch",
	}
)

func (c *Compiler) flags(file *source.File, cplusplus bool) ([]string, error) {
	target := "--target=x86_64-linux-gnu"
	if c.ILP32 {
		target = "--target=i386-linux-gnu"
	}
	flags := append(slices.Clone(fixedFlags), target)
	if cplusplus {
		flags = append(flags, "-x", "c++", "-stdlib=libstdc++", "-fsized-deallocation")
	} else {
		flags = append(append(flags, "-x", "c"), lenientC...)
	}
	flags = append(
		flags,
		"-isystem",
		filepath.Join(c.folder, "include"),
		"-idirafter",
		filepath.Join(c.folder, "harness"),
	)
	for _, folder := range c.Includes {
		flags = append(flags, "-I", folder)
	}
	if c.Database != nil {
		recorded, err := c.Database.Flags(file.Name)
		if err != nil {
			return nil, err
		}
		flags = append(flags, recorded...)
	}
	for _, macro := range c.Defines {
		flags = append(flags, "-D"+macro)
	}
	if c.Std != "" {
		flags = append(flags, "-std="+c.Std)
		if strings.Contains(c.Std, "++") != cplusplus && c.Mixed {
			flags = flags[:len(flags)-1]
		}
	}
	return flags, nil
}

// run compiles the file from the disk if that holds just its text, and otherwise the text as it was read.
func (c *Compiler) run(file *source.File, flags []string) (*Output, error) {
	list, err := os.CreateTemp(c.folder, "headers")
	if err != nil {
		return nil, err
	}
	_ = list.Close()
	command := exec.CommandContext(c.ctx, c.path, append(flags, "-MMD", "-MT", "ir", "-MF", list.Name())...)
	if isOnDisk(file) {
		command.Args = append(command.Args, file.Name)
	} else {
		command.Args = append(command.Args, "-iquote", filepath.Dir(file.Name), "-")
		command.Stdin = strings.NewReader(fmt.Sprintf("#line 1 \"%s\"\n%s", escaper.Replace(file.Name), file.Text))
	}
	var out, complaints bytes.Buffer
	command.Stdout, command.Stderr = &out, &complaints
	if err := command.Run(); err != nil {
		if c.ctx.Err() != nil {
			return nil, &source.Error{Message: "interrupted while reading the program"}
		}
		return nil, refusal(file, cmp.Or(complaints.String(), c.path+": "+err.Error()))
	}
	rule, err := os.ReadFile(list.Name())
	return &Output{IR: out.String(), Headers: prerequisites(string(rule)), Unsequenced: unsequenced(&complaints)}, err
}

func unsequenced(complaints *bytes.Buffer) (places []core.Pos) {
	warning := regexp.MustCompile(`(?m)^(.+?):(\d+):(\d+): warning: .*\[-Wunsequenced\]$`)
	for _, match := range warning.FindAllStringSubmatch(complaints.String(), -1) {
		at := core.Pos{File: match[1]}
		at.Line, _ = strconv.Atoi(match[2])
		at.Column, _ = strconv.Atoi(match[3])
		places = append(places, at)
	}
	return places
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// isOnDisk reports whether Clang would read the same text under the file's name. It takes some names for flags.
func isOnDisk(file *source.File) bool {
	info, err := os.Stat(file.Name)
	looksLikeFlag := strings.IndexAny(file.Name, "-@") == 0
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(file.Text)) || looksLikeFlag {
		return false
	}
	data, err := os.ReadFile(file.Name)
	return err == nil && string(data) == file.Text
}

// prerequisites returns the files that a rule for make lists.
func prerequisites(rule string) (files []string) {
	_, rule, _ = strings.Cut(rule, ":")
	rule = strings.NewReplacer("\\\n", " ", `\ `, "\x00", `\#`, "#", "$$", "$").Replace(rule)
	for name := range strings.FieldsSeq(rule) {
		files = append(files, filepath.Clean(strings.ReplaceAll(name, "\x00", " ")))
	}
	return files
}

// maxComplaint bounds the lines of Clang's that are passed on.
const maxComplaint = 60

// refusal gives the place and the words of Clang's first error, and then whatever else it wrote.
func refusal(file *source.File, complaints string) error {
	lines := strings.Split(strings.TrimSpace(complaints), "\n")
	heading := regexp.MustCompile(`^(.+?):(\d+):(\d+): (?:fatal )?error: (.*)$`)
	first := slices.IndexFunc(lines, heading.MatchString)
	if first < 0 {
		return &source.Error{File: file.Name, Message: strings.Join(lines[:min(len(lines), maxComplaint)], "\n")}
	}
	match := heading.FindStringSubmatch(lines[first])
	e := &source.Error{File: filepath.Clean(match[1]), Message: match[4]}
	if e.File == filepath.Clean(file.Name) {
		e.File = file.Name
	}
	e.Line, _ = strconv.Atoi(match[2])
	e.Column, _ = strconv.Atoi(match[3])
	remark := regexp.MustCompile(`^In file included from |^.+?:\d+:\d+: (note|error|fatal error): `)
	for i, line := range lines[:min(len(lines), first+maxComplaint)] {
		if i != first && remark.MatchString(line) {
			e.Message += "\n" + line
		}
	}
	return e
}
