package golang

import (
	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
)

// patterns finds the regular expressions that were compiled from a constant, and that nothing can change.
type patterns struct {
	*lowerer
	// users has the instructions that mention each package-level variable, once that is asked for.
	users map[*ssa.Global][]ssa.Instruction
}

// narrow gives a call of a method of a regular expression the contract for its pattern.
func (p *patterns) narrow(c *callee) {
	path, name := libraryName(c.function)
	if !contract.KeepsPattern(path, name) {
		return
	}
	source := c.arguments[0]
	if load, ok := source.(*ssa.UnOp); ok {
		source = p.onlyValue(load.X)
	} else if !code.AllUsers(source, p.keeps) {
		return
	}
	if first, ok := source.(*ssa.Extract); ok {
		source = first.Tuple
	}
	call, ok := source.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil || len(call.Call.Args) != 1 {
		return
	}
	path, compiler := libraryName(call.Call.StaticCallee())
	if text, constant := code.Text(call.Call.Args[0]); constant && path == "regexp" {
		pattern, _ := contract.Compile(compiler, text)
		c.contract = pattern.Lookup(name)
	}
}

// keeps reports whether user neither changes a regular expression nor hands it on.
func (p *patterns) keeps(user ssa.Instruction, _ ssa.Value) bool {
	call, ok := user.(*ssa.Call)
	if !ok {
		_, compares := user.(*ssa.BinOp)
		return compares
	}
	f := call.Call.StaticCallee()
	return f != nil && contract.KeepsPattern(libraryName(f))
}

// onlyValue returns all that a package-level variable ever holds but nil, if it keeps that to itself. Otherwise it returns nil.
func (p *patterns) onlyValue(address ssa.Value) (value ssa.Value) {
	variable, ok := address.(*ssa.Global)
	if !ok || p.isPublicVariable(variable) {
		return nil
	}
	for _, user := range p.usersOf(variable) {
		store, isStore := user.(*ssa.Store)
		load, isLoad := user.(*ssa.UnOp)
		isStored := func(user ssa.Instruction, v ssa.Value) bool { return user == store || p.keeps(user, v) }
		switch {
		case isStore && store.Addr == address && value == nil && code.AllUsers(store.Val, isStored):
			value = store.Val
		case !isLoad || !code.AllUsers(load, p.keeps):
			return nil
		}
	}
	return value
}

func (p *patterns) usersOf(variable *ssa.Global) []ssa.Instruction {
	if p.users == nil {
		p.users = map[*ssa.Global][]ssa.Instruction{}
		for _, f := range p.program.all {
			for user, v := range mentions(f) {
				if global, ok := v.(*ssa.Global); ok {
					p.users[global] = append(p.users[global], user)
				}
			}
		}
	}
	return p.users[variable]
}
