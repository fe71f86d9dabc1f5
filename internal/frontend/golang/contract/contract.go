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
	// Ensures is built from names, integer literals, nil, len, cap, max, + - * << and
	// Boolean operators. The right operand of << is within [0, 64] wherever it matters.
	Ensures ast.Expr
	Behavior
	// Callback is set if the function's last argument is a function that it calls
	// only before it returns, or else for what an iterator yields.
	Callback *Callback
}

// A Behavior says what a function does besides computing its results.
type Behavior int

// The behaviors.
const (
	Unknown     Behavior = iota // whatever its body does
	Pure                        // writes no memory that the caller can see
	Total                       // pure, and returns for all arguments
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
	// callback is "parameters: condition".
	callback string
}

// Lookup returns the contract of a function, or nil. A method's name is "Type.Method".
func Lookup(packagePath, name string) *Contract {
	packagePath, name = public(packagePath, name)
	for i := range table {
		if r := &table[i]; hasWord(r.packages, packagePath) && hasWord(r.names, name) {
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

// OnlyBuffers reports whether a method writes only the fields of its receiver and the elements of
// byte slices, although its body does not show that, since it uses package unsafe or recover.
func OnlyBuffers(packagePath, name string) bool {
	receiver, method, _ := strings.Cut(name, ".")
	return hasWord("strings.Builder bytes.Buffer", packagePath+"."+receiver) && hasWord("Write WriteByte WriteRune WriteString Grow", method)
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
	if parameters, requires, ok := strings.Cut(r.callback, ":"); ok {
		c.Callback = &Callback{strings.Fields(parameters), mustParse(requires)}
	}
	return c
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
