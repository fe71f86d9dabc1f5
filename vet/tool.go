package vet

import (
	"encoding/json"
	"os"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"
)

// Invoked reports whether the arguments of a program, without its name, are those
// that "go vet -vettool" passes.
func Invoked(args []string) bool {
	if len(args) == 0 {
		return false
	}
	first, last := args[0], args[len(args)-1]
	return len(args) == 1 && (first == "-V=full" || first == "-flags") ||
		strings.HasSuffix(last, ".cfg") && (len(args) == 1 || strings.HasPrefix(first, "-"))
}

// Main answers go vet, and exits.
func Main() {
	// The driver reads the same file, and says what is wrong with it.
	var config unitchecker.Config
	if text, err := os.ReadFile(os.Args[len(os.Args)-1]); err == nil {
		_ = json.Unmarshal(text, &config)
	}
	unitchecker.Main(newAnalyzer(func(*analysis.Pass) bool { return config.VetxOnly }))
}
