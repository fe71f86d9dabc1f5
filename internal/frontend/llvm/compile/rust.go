package compile

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

// rustFlags make one unoptimized module, whatever the profile says, which also has the inline functions that nothing calls.
var rustFlags = []string{"-Copt-level=0", "-Cdebuginfo=2", "-Ccodegen-units=1", "-Clink-dead-code", "--cap-lints=allow"}

var rustMain = regexp.MustCompile(`(?m)^(pub )?fn main\(`)

// loadRustFile compiles a file that is a crate of its own.
func loadRustFile(ctx context.Context, path string, s Settings) (Module, error) {
	text, err := textio.ReadFile(path)
	if err != nil {
		return Module{}, err
	}
	kind := "lib"
	if rustMain.Match(text) {
		kind = "bin"
	}
	name := regexp.MustCompile(`\W`).ReplaceAllString(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "_")
	args := slices.Concat([]string{operand(path), "--edition=2021", "--crate-type=" + kind, "--crate-name=" + name, "--error-format=json"}, s.rustTarget(), rustFlags)
	for _, feature := range s.Features {
		args = append(args, `--cfg=feature="`+feature+`"`)
	}
	return emitIR(path, func(emit, dir string) error {
		_, err := runRust(ctx, path, "", "rustc", append(args, emit, "--out-dir="+dir)...)
		return err
	})
}

func (s Settings) rustTarget() []string {
	if s.Target == "" {
		return nil
	}
	return []string{"--target=" + s.Target}
}

// emitIR gives run the flag that has rustc write the IR and a scratch folder, and returns the IR as the module of a crate's root file.
func emitIR(root string, run func(emit, dir string) error) (Module, error) {
	dir, err := os.MkdirTemp("", "pincer")
	if err != nil {
		return Module{}, textio.Errorf(root, 1, 1, "%w", err)
	}
	defer os.RemoveAll(dir)
	out := filepath.Join(dir, "crate.ll")
	if err := run("--emit=llvm-ir="+out, dir); err != nil {
		return Module{}, err
	}
	text, err := textio.ReadFile(out)
	return Module{Source: llvm.Source{Name: root, Text: text}}, err
}

// A workspace is the part of the output of cargo metadata that says what there is to compile.
type workspace struct {
	Root     string `json:"workspace_root"`
	Output   string `json:"target_directory"`
	Packages []struct {
		Name     string
		Manifest string `json:"manifest_path"`
		Features map[string][]string
		Targets  []crate
	}
}

type crate struct {
	Name     string
	Kind     []string
	Root     string   `json:"src_path"`
	Requires []string `json:"required-features"`
}

// selector returns the flag of cargo that picks a library, or a program that the features allow, and else "".
func (c crate) selector(features []string) string {
	switch {
	case slices.ContainsFunc(c.Kind, func(kind string) bool { return strings.HasSuffix(kind, "lib") || kind == "proc-macro" }):
		return "--lib"
	case slices.Contains(c.Kind, "bin") && !slices.ContainsFunc(c.Requires, func(f string) bool { return !slices.Contains(features, f) }):
		return "--bin=" + c.Name
	}
	return ""
}

// loadCargo compiles the libraries and programs of the packages at and below a manifest.
func loadCargo(ctx context.Context, manifest string, s Settings) (in Input, err error) {
	if _, err := textio.ReadFile(manifest); err != nil {
		return in, err
	}
	folder, err := filepath.Abs(filepath.Dir(manifest))
	if err != nil {
		return in, err
	}
	var w workspace
	text, err := runRust(ctx, manifest, folder, "cargo", "metadata", "--no-deps", "--format-version=1")
	if err == nil {
		err = textio.UnmarshalJSON(manifest, text, &w)
	}
	if err != nil {
		return in, err
	}
	folder, _ = filepath.EvalSymlinks(folder) // as cargo has it
	unused := slices.Clone(s.Features)
	for _, p := range w.Packages {
		if below, err := filepath.Rel(folder, p.Manifest); err != nil || !filepath.IsLocal(below) {
			continue
		}
		features := slices.DeleteFunc(slices.Clone(s.Features), func(f string) bool { return p.Features[f] == nil })
		unused = slices.DeleteFunc(unused, func(f string) bool { return p.Features[f] != nil })
		// A folder of its own leaves the user's builds fresh.
		where := slices.Concat([]string{"--quiet", "--manifest-path=" + p.Manifest, "--target-dir=" + filepath.Join(w.Output, "pincer")}, s.rustTarget())
		if _, err := runRust(ctx, p.Manifest, w.Root, "cargo", slices.Concat([]string{"clean", "--package=" + p.Name}, where)...); err != nil {
			return Input{}, err
		}
		for _, c := range p.Targets {
			if c.selector(features) == "" {
				continue
			}
			args := slices.Concat([]string{"rustc", c.selector(features), "--message-format=json", "--features=" + strings.Join(features, ",")}, where, []string{"--"}, rustFlags)
			in.add(emitIR(c.Root, func(emit, _ string) error {
				_, err := runRust(ctx, p.Manifest, w.Root, "cargo", append(args, emit)...)
				return err
			}))
		}
	}
	switch {
	case len(unused) > 0:
		return Input{}, textio.Errorf(manifest, 1, 1, "no package here has the feature %q", unused[0])
	case len(in.Modules)+len(in.Errors) == 0:
		return Input{}, textio.Errorf(manifest, 1, 1, "there is no library or program to compile")
	}
	return in, nil
}

// runRust runs rustc or cargo in dir. A failure is the compiler's first error, or else is placed in the input.
func runRust(ctx context.Context, input, dir, tool string, args ...string) ([]byte, error) {
	if _, err := exec.LookPath(tool); err != nil {
		return nil, textio.Errorf(input, 1, 1, "%s is not on PATH; install it, or run `rustc -g --emit=llvm-ir` elsewhere and analyze the .ll file", tool)
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), "CARGO_INCREMENTAL=0", "CARGO_TERM_COLOR=never")
	// An unoptimized dependency would lend the crate its instances of generic functions, which the IR then lacks.
	cmd.Env = append(cmd.Env, "CARGO_PROFILE_DEV_OPT_LEVEL=2")
	err := cmd.Run()
	if err == nil || ctx.Err() != nil {
		return stdout.Bytes(), ctx.Err()
	}
	for line := range bytes.Lines(slices.Concat(stdout.Bytes(), stderr.Bytes())) {
		if failure := rustError(line, input, dir); failure != nil {
			return nil, failure
		}
	}
	_, cause, _ := strings.Cut(stderr.String(), "error: ")
	return nil, textio.Errorf(input, 1, 1, "%s failed: %s", tool, cmp.Or(strings.Join(strings.Fields(cause), " "), err.Error()))
}

// rustError returns the error that a line of JSON from rustc or cargo holds, or nil.
func rustError(line []byte, input, dir string) error {
	var wrapped struct {
		Reason  string
		Message json.RawMessage
	}
	if json.Unmarshal(line, &wrapped) == nil && wrapped.Reason == "compiler-message" {
		line = wrapped.Message
	}
	var diagnostic struct {
		Message, Level string
		Spans          []struct {
			File    string `json:"file_name"`
			Line    int    `json:"line_start"`
			Column  int    `json:"column_start"`
			Primary bool   `json:"is_primary"`
		}
	}
	if json.Unmarshal(line, &diagnostic) != nil || diagnostic.Level != "error" {
		return nil
	}
	for _, span := range diagnostic.Spans {
		if span.Primary {
			return textio.Errorf(resolve(dir, span.File), span.Line, span.Column, "%s", diagnostic.Message)
		}
	}
	return textio.Errorf(input, 1, 1, "%s", diagnostic.Message)
}
