// Command release builds the archives of a release, and their checksums. From the repository's root:
//
//	go run ./internal/release -version v1.0.0
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	version := flag.String("version", "dev", "the version to stamp")
	out := flag.String("out", "dist", "the folder for the archives")
	platforms := flag.String(
		"platforms",
		"linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64",
		"what to build for",
	)
	flag.Parse()
	if err := release(*version, *out, strings.Split(*platforms, ",")); err != nil {
		log.Fatal(err)
	}
}

func release(version, out string, platforms []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		name, data, err := archive(version, platform)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), data, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

func archive(version, platform string) (name string, data []byte, err error) {
	system, arch, _ := strings.Cut(platform, "/")
	name = fmt.Sprintf("tenet-%s-%s-%s", version, system, arch)
	stage, err := os.MkdirTemp("", "tenet-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	if err := assemble(filepath.Join(stage, name), version, system, arch); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	if system == "windows" {
		name, err = name+".zip", pack(zip.NewWriter(&packed), stage)
	} else {
		zipped := gzip.NewWriter(&packed)
		name, err = name+".tar.gz", cmp.Or(pack(tar.NewWriter(zipped), stage), zipped.Close())
	}
	return name, packed.Bytes(), err
}

// assemble fills a folder with the binary, the manual and the examples.
func assemble(folder, version, system, arch string) error {
	for _, tree := range []string{"docs", "examples"} {
		if err := os.CopyFS(filepath.Join(folder, tree), os.DirFS(tree)); err != nil {
			return err
		}
	}
	for name, file := range map[string]string{
		"README.md":          "README.md",
		"LICENSE":            "LICENSE",
		"LICENSE.codemirror": "internal/output/web/codemirror/LICENSE",
	} {
		text, err := os.ReadFile(file)
		if err := cmp.Or(err, os.WriteFile(filepath.Join(folder, name), text, 0o666)); err != nil {
			return err
		}
	}
	stamp := "-s -w -X github.com/tenet/tenet/internal/cli.version=" + version
	build := exec.Command("go", "build", "-ldflags", stamp, "-trimpath", "-o", folder, "./cmd/tenet")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
	return build.Run()
}

func pack(w interface {
	AddFS(fs.FS) error
	io.Closer
}, folder string,
) error {
	return cmp.Or(w.AddFS(os.DirFS(folder)), w.Close())
}
