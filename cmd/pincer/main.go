// Command pincer finds numeric invariants in LLVM IR and Go packages, proves
// checks with them, and solves SMT-LIB scripts. See "pincer --help".
package main

import (
	"os"

	"github.com/pincer/pincer/internal/cli"
	"github.com/pincer/pincer/vet"
)

func main() {
	args := cli.Arguments(os.Args)
	if vet.Invoked(args) {
		vet.Main()
	}
	os.Exit(cli.Run(args, os.Stdin, os.Stdout, os.Stderr))
}
