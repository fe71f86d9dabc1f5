// Package contract holds what is known of the results of standard library functions.
//
// A contract is a Go expression over the function's arguments and results, read
// with exact arithmetic. It holds whenever the function returns. Only functions and
// methods of concrete types have one: an interface promises nothing that its type
// does not enforce.
package contract

import (
	"go/ast"
	"go/parser"
	"slices"
	"strings"
)

// A Contract describes one function.
type Contract struct {
	// Arguments names the receiver and the parameters, Results the results.
	Arguments, Results []string
	// Ensures is built from names, integer literals, nil, len, cap, max, + - * << and Boolean operators.
	// The right operand of << is within [0, 64] wherever it matters. An element r[k] has a literal index,
	// and exists unless the left operand of the outermost || around it holds. ifTruthful(r, c) says that
	// c holds if the reader r is like those of [CountsTruly].
	Ensures ast.Expr
	Behavior
	// Callback is set if the function's last argument is a function that it calls
	// only before it returns, or else for what an iterator yields.
	Callback *Callback
	// Element, if set, holds of each element of the only result, which is a slice.
	Element *Callback
	// Search and Ordering are set for the functions that they describe.
	Search   *Search
	Ordering *Ordering
}

// A Behavior says what a function does besides computing its results.
type Behavior int

// The behaviors.
const (
	Unknown     Behavior = iota // whatever its body does
	Pure                        // writes no memory that the caller can see
	Total                       // pure, and returns for all arguments
	Allocates                   // pure, and returns a slice that is nil or has a new array
	Buffers                     // writes only the fields of its receiver and the elements of byte slices
	FillsBuffer                 // writes only the elements of the byte slice named dst
	CallsBack                   // writes only what its callback writes
	Permutes                    // like CallsBack, and reorders the slice in its first argument
	Iterates                    // pure, and returns an iterator that is like CallsBack
)

// A Callback restricts the arguments that a function passes to its function argument.
type Callback struct {
	Parameters []string
	// Requires is over Parameters and the Arguments of the contract.
	Requires ast.Expr
}

// A row gives one contract to several functions.
type row struct {
	// packages and names are lists, and every combination of them is a function.
	packages, names string
	// signature is "arguments -> results".
	signature string
	behavior  Behavior
	ensures   string
	// further is "parameters: condition" for a callback, or "each name: condition" for the elements of the result.
	further string
}

// Lookup returns the contract of a function, or nil. A method's name is "Type.Method".
func Lookup(packagePath, name string) *Contract {
	switch packagePath, name = public(packagePath, name); packagePath {
	case "regexp":
		return Pattern{}.Lookup(name)
	case "sort", "container/heap":
		if c := lookupOrdering(packagePath, name); c != nil {
			return c
		}
	}
	c := lookup(table[:], packagePath, name)
	if c != nil && packagePath == "strings" {
		c.Search = searchOf(name, c)
	}
	return c
}

func lookup(rows []row, packagePath, name string) *Contract {
	for i := range rows {
		if r := &rows[i]; hasWord(r.packages, packagePath) && hasWord(r.names, name) {
			return r.contract()
		}
	}
	return nil
}

// public returns the function that does nothing but call an internal one, or the function itself.
func public(packagePath, name string) (string, string) {
	switch {
	case packagePath == "internal/stringslite":
		return "strings", name
	case packagePath != "internal/bytealg":
	case hasWord("IndexByte LastIndexByte Compare", name):
		return "bytes", name
	case hasWord("IndexByteString LastIndexByteString CompareString", name):
		return "strings", strings.TrimSuffix(name, "String")
	}
	return packagePath, name
}

// CountsTruly reports whether the method Read of a type always returns a count from zero to the length of its buffer.
func CountsTruly(typeName string) bool {
	return hasWord("*os.File *bufio.Reader *bytes.Buffer *bytes.Reader *strings.Reader", typeName)
}

func hasWord(list, word string) bool {
	return strings.Contains(list, word) && slices.Contains(strings.Fields(list), word)
}

func (r *row) contract() *Contract {
	arguments, results, _ := strings.Cut(r.signature, "->")
	c := &Contract{
		Arguments: strings.Fields(arguments),
		Results:   strings.Fields(results),
		Ensures:   mustParse(r.ensures),
		Behavior:  r.behavior,
	}
	if each, ok := strings.CutPrefix(r.further, "each "); ok {
		c.Element = parseCallback(each)
	} else if r.further != "" {
		c.Callback = parseCallback(r.further)
	}
	return c
}

func parseCallback(text string) *Callback {
	parameters, requires, _ := strings.Cut(text, ":")
	return &Callback{strings.Fields(parameters), mustParse(requires)}
}

func mustParse(text string) ast.Expr {
	e, err := parser.ParseExpr(text)
	if err != nil {
		panic("contract: " + text + ": " + err.Error())
	}
	return e
}

// OfIterator returns the contract of the iterator that the function returns, over the function's arguments.
func (c *Contract) OfIterator() *Contract {
	return &Contract{Arguments: c.Arguments, Ensures: ast.NewIdent("true"), Behavior: CallsBack, Callback: c.Callback}
}

// NeverReturns reports whether the function always exits or panics.
func (c *Contract) NeverReturns() bool {
	name, ok := c.Ensures.(*ast.Ident)
	return ok && name.Name == "false"
}
