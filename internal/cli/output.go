package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/pincer/pincer/internal/product/atomicfile"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/report"
)

// outputFlags say where a report goes, and in which formats.
type outputFlags struct {
	format, path, color string
	also                []string
	all, brief          bool
}

func (o *outputFlags) define(cmd *cobra.Command, defaultFormat string) {
	o.format = defaultFormat
	choiceFlag(cmd, &o.format, "format", "the format of the report", format.Names()...)
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the report to `FILE` instead of standard output")
	cmd.Flags().StringArrayVar(&o.also, "also", nil, "also write the report as `FORMAT=FILE`; may be repeated")
	cmd.Flags().BoolVar(&o.all, "all", false, "write the whole text report to a terminal too")
	cmd.Flags().BoolVar(&o.brief, "brief", false, "write only faults, the first open checks and counts as text, as to a terminal")
	cmd.MarkFlagsMutuallyExclusive("all", "brief")
	o.defineColor(cmd)
}

func (o *outputFlags) defineColor(cmd *cobra.Command) {
	o.color = "auto"
	choiceFlag(cmd, &o.color, "color", "when to color text", "auto", "always", "never")
}

// A destination is a format and a file, which is empty for standard output.
type destination struct{ format, path string }

func (d destination) isStdout() bool { return d.path == "" }

type destinations []destination

// destinations refuses, before any work is done, a file that cannot be written or that is among the inputs.
func (o *outputFlags) destinations(inputs ...string) (destinations, error) {
	list := destinations{{o.format, o.path}}
	if o.path == "-" {
		list[0].path = ""
	}
	for _, also := range o.also {
		name, path, _ := strings.Cut(also, "=")
		if path == "" || !slices.Contains(format.Names(), name) {
			return nil, fmt.Errorf("--also %s: write FORMAT=FILE, with a FORMAT from %s", also, strings.Join(format.Names(), ", "))
		}
		if path == "-" {
			if path = ""; slices.ContainsFunc(list, destination.isStdout) {
				return nil, fmt.Errorf("--also %s: only one report can go to standard output", also)
			}
		}
		list = append(list, destination{name, path})
	}
	for _, d := range list {
		if d.isStdout() {
			continue
		}
		if err := checkWritable(d.path); err != nil {
			return nil, err
		}
		if err := d.spares(inputs); err != nil {
			return nil, err
		}
		inputs = append(slices.Clip(inputs), d.path)
	}
	return list, nil
}

// spares returns an error if d is one of the files.
func (d destination) spares(files []string) error {
	if !d.isStdout() && slices.ContainsFunc(files, func(file string) bool { return sameFile(file, d.path) }) {
		return fmt.Errorf("cannot write %s: this run needs that file for something else", d.path)
	}
	return nil
}

func checkWritable(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Dir(path))
	}
	return nil
}

func sameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	if aErr != nil || bErr != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	return aInfo.Mode().IsRegular() && os.SameFile(aInfo, bInfo)
}

func (list destinations) include(name string) bool {
	return slices.ContainsFunc(list, func(d destination) bool { return d.format == name })
}

// write writes run to each destination, and its load errors to standard error.
func (o *outputFlags) write(cmd *cobra.Command, list destinations, run format.Run) error {
	run.Version = version()
	var sources []string // which a pattern or debug information hid until now
	for _, fn := range run.Report.Functions {
		sources = append(sources, fn.File)
	}
	sources = slices.Compact(sources)
	for _, d := range list {
		if err := d.spares(sources); err != nil {
			return err
		}
		run := run
		run.Color = o.colors(cmd, d)
		if o.brief {
			run.Length = format.Brief
		} else if !o.all && d.isStdout() && terminalWidth(cmd.OutOrStdout()) > 0 {
			run.Length = format.Fitting
		}
		if d.format == format.JSON && run.Report.Shard == nil {
			run.Report = withoutGraphs(run.Report)
		}
		if err := d.write(cmd.OutOrStdout(), run); err != nil {
			return err
		}
	}
	for _, e := range run.Report.Errors {
		printLines(cmd.ErrOrStderr(), format.LoadErrorText(e))
	}
	if len(run.Report.Errors) > 0 {
		return exitBadInput
	}
	return nil
}

func (o *outputFlags) colors(cmd *cobra.Command, d destination) bool {
	return o.color == "always" || o.color == "auto" && d.isStdout() && wantsColor(cmd.OutOrStdout())
}

func (d destination) write(stdout io.Writer, run format.Run) error {
	if d.isStdout() {
		return format.Write(stdout, d.format, run)
	}
	var out bytes.Buffer
	if err := format.Write(&out, d.format, run); err != nil {
		return err
	}
	return atomicfile.Write(d.path, out.Bytes())
}

// withoutGraphs leaves out what only the HTML page needs. A shard keeps it, for the page that merge may write.
func withoutGraphs(r *report.Report) *report.Report {
	plain := *r
	plain.Functions = slices.Clone(r.Functions)
	for i := range plain.Functions {
		plain.Functions[i].Graph = nil
	}
	return &plain
}

// terminalWidth returns the number of columns of w, or 0 unless it is a terminal that understands escapes.
func terminalWidth(w io.Writer) int {
	f, ok := unguarded(w).(*os.File)
	if !ok || !understandsEscapes() || !term.IsTerminal(int(f.Fd())) {
		return 0
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

func understandsEscapes() bool {
	if runtime.GOOS == "windows" && os.Getenv("TERM") == "" {
		// The old console prints them as text. Newer terminals make themselves known.
		return os.Getenv("WT_SESSION")+os.Getenv("TERM_PROGRAM") != ""
	}
	return os.Getenv("TERM") != "dumb"
}

func wantsColor(w io.Writer) bool { return os.Getenv("NO_COLOR") == "" && terminalWidth(w) > 0 }
