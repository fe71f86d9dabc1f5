package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/frontend/llvm/compile"
)

// compilerFlags say how C and C++ are compiled.
type compilerFlags struct {
	include, macros, standards, lines []string
	// linesFrom is the folder at which the paths in lines start.
	linesFrom string
}

func (c *compilerFlags) define(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&c.include, "include", "I", nil, "look for headers in `DIR`; may be repeated")
	flags.StringArrayVarP(&c.macros, "define", "D", nil, "define the macro `NAME[=VALUE]`; may be repeated")
	flags.StringSliceVar(&c.standards, "std", nil, "the `STANDARD` of C, that of C++, or both, as in c11,c++17")
	flags.StringArrayVar(&c.lines, "cflags", nil, "more `FLAGS` for compiling C and C++, in one argument; may be repeated")
}

func (c *compilerFlags) words() (words []string) {
	for _, dir := range c.include {
		words = append(words, "-I", dir)
	}
	for _, macro := range c.macros {
		words = append(words, "-D", macro)
	}
	for _, standard := range c.standards {
		words = append(words, "-std="+standard)
	}
	return append(words, compile.Rebase(c.linesFrom, compile.SplitFlags(strings.Join(c.lines, " ")))...)
}

// withLongStd lets -std be written with one dash, as compilers have it. It never returns nil, which cobra takes for os.Args.
func withLongStd(args []string) []string {
	args = append([]string{}, args...)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		if (arg == "-std" || strings.HasPrefix(arg, "-std=")) && (i == 0 || args[i-1] != "--cflags") {
			args[i] = "-" + arg
		}
	}
	return args
}
