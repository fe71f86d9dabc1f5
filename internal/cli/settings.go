package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pincer/pincer/internal/frontend/project"
	"github.com/pincer/pincer/internal/product/config"
	"github.com/pincer/pincer/internal/textio"
)

// configKeys returns the inputs' key and the flags that a configuration file may set: what a project
// settles once, and nothing that has a checked-out file name a place to write reports to.
func configKeys() []string {
	return []string{
		"baseline", "cflags", "checks", "define", "domain", "effort", "entry", "fail-on", "features", "gate", "include", "inputs",
		"jobs", "k", "libraries", "method", "no-cache", "std", "tags", "target", "template", "tests", "timeout",
	}
}

// applyConfig gives the flags that are not on the command line their values from
// the file of --config, or else from the nearest one at or above dir.
func (a *analysis) applyConfig(cmd *cobra.Command, dir string) error {
	path := a.configPath
	if path == "" {
		path = relativeTo(dir, config.Find(dir))
	}
	if path == "" || path == "none" {
		return nil
	}
	name, settings, err := readConfig(cmd, path)
	if err != nil {
		return err
	}
	for _, setting := range settings {
		switch {
		case setting.Key == "inputs":
			for _, input := range setting.Values {
				a.inputs = append(a.inputs, project.Rebase(filepath.Dir(path), input))
			}
		case setting.Key == "cflags" && !cmd.Flags().Changed("cflags"):
			a.compiler.linesFrom = filepath.Dir(path)
		}
		if err := applySetting(cmd.Flags(), setting, filepath.Dir(path)); err != nil {
			return textio.Errorf(name, setting.Line, 1, "%s: %w", setting.Key, err)
		}
	}
	return nil
}

func readConfig(cmd *cobra.Command, path string) (name string, settings []config.Setting, err error) {
	if path == "-" {
		settings, err = config.Read(textio.StdinName, cmd.InOrStdin())
		return textio.StdinName, settings, err
	}
	file, err := textio.Open(path)
	if err != nil {
		return path, nil, err
	}
	defer file.Close()
	settings, err = config.Read(path, file)
	return path, settings, err
}

func applySetting(flags *pflag.FlagSet, setting config.Setting, configDir string) error {
	if !slices.Contains(configKeys(), setting.Key) {
		return fmt.Errorf("not a setting; the settings are %s", strings.Join(configKeys(), ", "))
	}
	flag := flags.Lookup(setting.Key)
	if flag == nil || flag.Changed { // another command's, or overridden
		return nil
	}
	if _, repeatable := flag.Value.(pflag.SliceValue); setting.IsList && !repeatable && flag.Value.Type() != "LIST" {
		return errors.New("takes one value, not a list")
	}
	for _, value := range setting.Values {
		if (setting.Key == "baseline" || setting.Key == "include") && value != "" && !filepath.IsAbs(value) {
			value = filepath.Join(configDir, value)
		}
		if err := flag.Value.Set(value); err != nil {
			return fmt.Errorf("invalid value %q: %w", value, err)
		}
		flag.Changed = true
	}
	return nil
}

func relativeTo(dir, path string) string {
	if rel, err := filepath.Rel(dir, path); err == nil {
		return rel
	}
	return path
}
