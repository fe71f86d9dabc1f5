// Package dimacs reads and solves problems in the CNF and WCNF formats of the SAT and MaxSAT
// competitions, and answers in their form.
package dimacs

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/textio"
)

// maxVariables bounds the memory that one number in the input can claim.
const maxVariables = 1 << 24

// Problem is a set of clauses. A literal is a variable, from 1, or its negative.
type Problem struct {
	Variables int
	Hard      [][]int32
	Soft      []softClause
	Weighted  bool // it is a MaxSAT problem, even if no clause is soft
}

// softClause costs its weight where it is false.
type softClause struct {
	Literals []int32
	Weight   num.Int
}

// Recognizes reports whether text that starts with this byte, after white space, may be DIMACS.
// No SMT-LIB script starts that way.
func Recognizes(first byte) bool { return strings.IndexByte("cph0123456789", first) >= 0 }

type field struct {
	text   string
	column int
}

type parser struct {
	Problem
	name string
	line int

	headerLine int      // 0 if there is none
	promised   int      // clauses, by the header
	top        *num.Int // the weight from which a clause is hard

	inClause bool
	hard     bool
	clause   softClause
}

// Read reads CNF, WCNF with a header, or WCNF without one, where "h" marks a hard clause. Faults in
// the text are of type [*textio.Error], and call the input by name.
func Read(name string, input io.Reader) (*Problem, error) {
	p := &parser{name: name, Problem: Problem{Weighted: true}}
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, math.MaxInt32)
	var fields []field
	for lines.Scan() {
		p.line++
		if fields = split(fields[:0], lines.Text()); len(fields) == 0 || fields[0].text[0] == 'c' {
			continue
		}
		if fields[0].text == "%" { // SATLIB's files end like this
			break
		}
		if err := p.readLine(fields); err != nil {
			return nil, err
		}
	}
	switch found := len(p.Hard) + len(p.Soft); {
	case lines.Err() != nil:
		return nil, lines.Err()
	case p.inClause:
		return nil, textio.Errorf(name, p.line, 1, "the last clause does not end with 0")
	case found < p.promised:
		return nil, textio.Errorf(name, p.headerLine, 1, "the header promises %d clauses, but there are only %d", p.promised, found)
	}
	return &p.Problem, nil
}

func split(fields []field, line string) []field {
	for start, i := 0, 0; i <= len(line); i++ {
		if i == len(line) || line[i] == ' ' || line[i] == '\t' || line[i] == '\r' {
			if start < i {
				fields = append(fields, field{line[start:i], start + 1})
			}
			start = i + 1
		}
	}
	return fields
}

func (p *parser) expected(f field, what string) error {
	return textio.Errorf(p.name, p.line, f.column, "expected %s, found %.40q", what, f.text)
}

func (p *parser) readLine(fields []field) error {
	if fields[0].text == "p" && p.headerLine == 0 && !p.inClause && len(p.Hard)+len(p.Soft) == 0 {
		return p.readHeader(fields)
	}
	for _, f := range fields {
		read := p.readLiteral
		if p.Weighted && !p.inClause {
			read = p.readWeight
		}
		if err := read(f); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readHeader(fields []field) (err error) {
	p.headerLine, p.Weighted = p.line, len(fields) > 1 && fields[1].text == "wcnf"
	n := len(fields)
	if wellFormed := n == 4 && fields[1].text == "cnf" || p.Weighted && (n == 4 || n == 5); !wellFormed {
		return textio.Errorf(p.name, p.line, 1, "expected p cnf VARIABLES CLAUSES or p wcnf VARIABLES CLAUSES [TOP]")
	}
	if p.Variables, err = strconv.Atoi(fields[2].text); err != nil || p.Variables < 0 || p.Variables > maxVariables {
		return p.expected(fields[2], fmt.Sprintf("a number of variables up to %d", maxVariables))
	}
	if p.promised, err = strconv.Atoi(fields[3].text); err != nil || p.promised < 0 {
		return p.expected(fields[3], "a number of clauses")
	}
	if len(fields) == 5 {
		top, ok := num.ParseInt(fields[4].text)
		if !ok || top.Sign() <= 0 {
			return p.expected(fields[4], "a positive weight")
		}
		p.top = &top
	}
	return nil
}

func (p *parser) readWeight(f field) error {
	weight, ok := num.ParseInt(f.text)
	if f.text != "h" && (!ok || weight.Sign() < 0) {
		return p.expected(f, "a weight or h")
	}
	p.inClause, p.clause.Weight = true, weight
	p.hard = f.text == "h" || p.top != nil && !weight.Less(*p.top)
	return nil
}

func (p *parser) readLiteral(f field) error {
	limit := maxVariables
	if p.headerLine != 0 {
		limit = p.Variables
	}
	literal, err := strconv.Atoi(f.text)
	if err != nil || literal < -limit || literal > limit {
		return p.expected(f, fmt.Sprintf("a literal from %d to %d", -limit, limit))
	}
	if p.inClause = literal != 0; p.inClause {
		p.Variables = max(p.Variables, literal, -literal)
		p.clause.Literals = append(p.clause.Literals, int32(literal))
		return nil
	}
	if p.hard || !p.Weighted {
		p.Hard = append(p.Hard, p.clause.Literals)
	} else {
		p.Soft = append(p.Soft, p.clause)
	}
	p.clause = softClause{}
	return nil
}
