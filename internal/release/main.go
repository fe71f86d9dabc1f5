// Command release builds the archives of a release, for Linux, macOS and Windows.
// Run it from the top of the repository:
//
//	go run ./internal/release -version v1.0.0
//
// The same commit, version and Go toolchain give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/atomicfile"
)

const (
	mainPackage     = "./cmd/pincer"
	versionVariable = "github.com/pincer/pincer/internal/cli.releaseVersion"
	allTargets      = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

func main() {
	version := flag.String("version", "dev", "the `name` of the release")
	out := flag.String("out", "dist", "the `directory` to write to")
	targets := flag.String("targets", allTargets, "comma-separated GOOS/GOARCH `pairs`")
	flag.Parse()
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, out string, targets []string) error {
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(version) {
		return fmt.Errorf("the version %q cannot be part of a file name", version)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, name := range targets {
		goos, goarch, ok := strings.Cut(name, "/")
		if !ok {
			return fmt.Errorf("the target %q is not GOOS/GOARCH", name)
		}
		file, archive, err := target{goos, goarch}.archive(version)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := atomicfile.Write(filepath.Join(out, file), archive); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, file))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), file)
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()))
}

type target struct{ goos, goarch string }

func (t target) archive(version string) (name string, data []byte, err error) {
	program, extension, pack := "pincer", ".tar.gz", packTar
	if t.goos == "windows" {
		program, extension, pack = "pincer.exe", ".zip", packZip
	}
	binary, buildErr := t.build(version)
	notices, noticesErr := t.notices()
	manual, manualErr := readAll("README.md", "LICENSE*", "docs/*.*")
	if err := errors.Join(buildErr, noticesErr, manualErr); err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("pincer-%s-%s-%s", version, t.goos, t.goarch)
	data, err = pack(folder, append([]member{{program, 0o755, binary}, {"THIRD_PARTY_NOTICES", 0o644, notices}}, manual...))
	return folder + extension, data, err
}

func (t target) goCommand(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+t.goos, "GOARCH="+t.goarch, "CGO_ENABLED=0")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

func (t target) build(version string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "pincer-release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "pincer")
	if _, err := t.goCommand("build", "-trimpath", "-ldflags=-s -w -X "+versionVariable+"="+version, "-o", path, mainPackage); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// notices returns the licenses of Go and of the modules that are linked in, which ask to be passed on.
func (t target) notices() ([]byte, error) {
	const format = "{{if .Standard}}Go\t{{.Root}}{{else if not .Module.Main}}{{.Module.Path}}\t{{.Module.Dir}}{{end}}"
	list, err := t.goCommand("list", "-deps", "-f", format, mainPackage)
	if err != nil {
		return nil, err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(list, "\n"))) {
		module, dir, _ := strings.Cut(line, "\t")
		files, err := readAll(filepath.Join(dir, "LICENSE*"), filepath.Join(dir, "NOTICE*"))
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			text = fmt.Appendf(text, "==== %s ====\n\n%s\n", module, file.data)
		}
	}
	return text, nil
}

func readAll(patterns ...string) ([]member, error) {
	var members []member
	for _, pattern := range patterns {
		paths, err := filepath.Glob(pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			members = append(members, member{filepath.ToSlash(path), 0o644, data})
		}
	}
	return members, nil
}
