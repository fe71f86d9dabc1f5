// Command pincer finds numeric invariants in LLVM IR and Go packages, proves
// checks with them, and solves SMT-LIB scripts. See "pincer --help".
package main

import (
	"os"

	"github.com/pincer/pincer/internal/cli"
	"github.com/pincer/pincer/vet"
)

func main() {
	if vet.Invoked(os.Args[1:]) {
		vet.Main()
	}
	os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
