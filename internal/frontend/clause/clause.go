// Package clause reads the contracts that comments declare, and compiles them into tests.
//
// A clause is an expression in the syntax of its source language, over mathematical integers. What
// its names mean is for the front end to say, through a [Scope]. docs/contracts.md is the reference.
package clause

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/textio"
)

// A Language is one whose expressions can be read.
type Language uint8

// The languages.
const (
	Go Language = iota
	C           // and C++
	Rust
)

// A Kind says when a clause should hold. It is spelled as in the comment.
type Kind string

// The kinds of clause.
const (
	Requires  Kind = "requires"
	Ensures   Kind = "ensures"
	Invariant Kind = "invariant"
)

// Prefix starts the word that introduces a clause.
const Prefix = "pincer:"

// A Clause is a condition as it was written.
type Clause struct {
	Kind Kind
	// Text is the expression, and Pos where that starts.
	Text string
	Pos  cfg.Pos

	language Language
	root     *node
}

// Read returns the clause on one line of a comment, or nil if it has none. The line comes without
// the comment's markers, and starts at the given position. An error is a *textio.Error.
func Read(language Language, line string, at cfg.Pos) (*Clause, error) {
	rest, marked := strings.CutPrefix(strings.TrimLeft(line, " \t"), Prefix)
	if !marked {
		return nil, nil
	}
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isLetter))]
	c := &Clause{Kind: Kind(word), Pos: at, language: language}
	switch c.Kind {
	case Requires, Ensures, Invariant:
	case "require", "ensure", "invariants":
		return nil, c.Errorf(len(line)-len(rest), "%s%s is not a directive: write requires, ensures or invariant", Prefix, word)
	default:
		return nil, nil
	}
	rest = strings.TrimLeft(rest[len(word):], " \t")
	c.Pos.Column += int32(len(line) - len(rest))
	rest, _, _ = strings.Cut(rest, "//")
	c.Text = strings.TrimSpace(rest)
	var err error
	if c.root, err = parse(c); err != nil {
		return nil, err
	}
	return c, nil
}

// Errorf returns an error at an offset into the clause's text.
func (c *Clause) Errorf(offset int, format string, args ...any) error {
	return textio.Errorf(c.Pos.File, int(c.Pos.Line), int(c.Pos.Column)+offset, format, args...)
}
