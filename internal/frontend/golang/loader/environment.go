package loader

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// An environment is what the go command takes from variables and from the file that "go env -w" writes.
type environment struct {
	GOFLAGS, GOEXPERIMENT, GOOS, GOARCH string

	overlay Overlay
}

func readEnvironment(ctx context.Context, dir string) (*environment, error) {
	var said bytes.Buffer
	command := exec.CommandContext(ctx, "go", "env", "-json", "GOFLAGS", "GOEXPERIMENT", "GOOS", "GOARCH")
	command.Dir, command.Stderr = dir, &said
	out, err := command.Output()
	if err != nil {
		return nil, commandError(fmt.Errorf("go env: %w: stderr: %s", err, &said))
	}
	e := &environment{}
	if err := json.Unmarshal(out, e); err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	overlay := ""
	for _, flag := range splitFlags(e.GOFLAGS) {
		switch name, value, _ := strings.Cut(strings.TrimLeft(flag, "-"), "="); name {
		case "overlay":
			overlay = value
		case "gcflags":
			if regexp.MustCompile(`-lang\b|\bloopvar`).MatchString(value) {
				return nil, fmt.Errorf("GOFLAGS has %s, which changes the language; use go.mod or GOEXPERIMENT for that", flag)
			}
		}
	}
	if overlay != "" {
		e.overlay, err = parseOverlay(dir, overlay)
	}
	return e, err
}

// splitFlags splits at spaces. A word that starts with a quote goes on to the next such quote.
func splitFlags(text string) (words []string) {
	for _, m := range regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`).FindAllStringSubmatch(text, -1) {
		words = append(words, m[1]+m[2]+m[3])
	}
	return words
}

// An Overlay maps the paths of files to those that the go command reads instead, or to nothing
// if it takes them as deleted. It may be nil.
type Overlay map[string]string

// addOverlay returns the texts of all that is then replaced, as the go command takes only one overlay.
func (e *environment) addOverlay(more Overlay) (texts map[string][]byte, err error) {
	all, texts := Overlay{}, map[string][]byte{}
	maps.Copy(all, e.overlay)
	maps.Copy(all, more)
	for path := range all {
		if texts[path], err = all.ReadFile(path); err != nil {
			return nil, err
		}
	}
	e.overlay = all
	return texts, nil
}

// ReadOverlay returns the overlay that GOFLAGS names for a go command in dir.
func ReadOverlay(ctx context.Context, dir string) (Overlay, error) {
	e, err := readEnvironment(ctx, dir)
	if err != nil {
		return nil, err
	}
	return e.overlay, nil
}

func parseOverlay(dir, name string) (Overlay, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	absolute := func(path string) string {
		if path == "" {
			return ""
		}
		if !filepath.IsAbs(path) {
			return filepath.Join(dir, path)
		}
		return filepath.Clean(path)
	}
	text, err := os.ReadFile(absolute(name))
	if err != nil {
		return nil, fmt.Errorf("the overlay in GOFLAGS: %w", err)
	}
	var file struct{ Replace map[string]string }
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("%s: not an overlay: %w", name, err)
	}
	overlay := Overlay{}
	for from, to := range file.Replace {
		overlay[absolute(from)] = absolute(to)
	}
	return overlay, nil
}

// ReadFile returns what the go command takes to be in the file with the given absolute path.
func (o Overlay) ReadFile(name string) ([]byte, error) {
	switch replacement, replaced := o[filepath.Clean(name)]; {
	case !replaced:
		return os.ReadFile(name)
	case replacement == "":
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	default:
		return os.ReadFile(replacement)
	}
}

// HasExperiment reports whether GOEXPERIMENT turns on an experiment that is off by default.
func (s *Source) HasExperiment(name string) (on bool) {
	for setting := range strings.SplitSeq(s.Experiments, ",") {
		switch setting {
		case name:
			on = true
		case "no" + name, "none":
			on = false
		}
	}
	return on
}
