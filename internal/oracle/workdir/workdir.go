// Package workdir writes the oracles' programs to a folder, and runs tools there.
package workdir

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A Dir is the path of a folder.
type Dir string

// Path returns the path of a file in d.
func (d Dir) Path(name string) string { return filepath.Join(string(d), name) }

// Write makes files, given by name, and the folders that they need.
func (d Dir) Write(files map[string]string) error {
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(d.Path(name)), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(d.Path(name), []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// Run runs a program in d, which it makes if need be, and returns all that it printed, also if it fails.
func (d Dir) Run(ctx context.Context, program string, args ...string) (string, error) {
	if err := os.MkdirAll(string(d), 0o777); err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = string(d)
	out, err := cmd.CombinedOutput()
	if err != nil {
		const shown = 4000
		err = fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, out[:min(len(out), shown)])
	}
	return string(out), err
}

// Read returns the text of a file in d.
func (d Dir) Read(name string) (string, error) {
	text, err := os.ReadFile(d.Path(name))
	return string(text), err
}
