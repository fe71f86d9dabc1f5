package baseline

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// version is that of the file that this release writes. It reads all up to this one.
const version = 3

const formatName = "pincer-baseline"

// ErrNotBaseline is the cause of a [Parse] error when the text is JSON of some other kind.
var ErrNotBaseline = errors.New(`not a baseline: it lacks "format": "` + formatName + `"`)

type storedHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type storedFile struct {
	storedHeader
	Generation int              `json:"generation,omitempty"`
	Flags      string           `json:"flags,omitempty"`
	Inputs     []string         `json:"inputs,omitempty"`
	Functions  []storedFunction `json:"functions"`
}

type storedFunction struct {
	Name       string            `json:"name"`
	Package    string            `json:"package,omitempty"`
	File       string            `json:"file"`
	Invariants []storedInvariant `json:"invariants,omitempty"`
	Checks     []Check           `json:"checks,omitempty"`
}

type storedInvariant struct {
	Kind         report.InvariantKind `json:"kind"`
	Code         string               `json:"code,omitempty"`
	Unreachable  bool                 `json:"unreachable,omitempty"`
	Types        map[string]string    `json:"types,omitempty"`
	Facts        []report.Fact        `json:"facts,omitempty"`
	Nonlinear    []report.Fact        `json:"nonlinear,omitempty"`
	Disjunctions []report.Disjunction `json:"disjunctions,omitempty"`
}

// Marshal returns the file: JSON with one check or fact on each line, so that it reviews well.
func (b *Baseline) Marshal() ([]byte, error) {
	file := storedFile{storedHeader{formatName, version}, b.Generation, b.Flags, b.Inputs, []storedFunction{}}
	for _, fn := range b.Functions {
		stored := storedFunction{Name: fn.Name, Package: fn.Package, File: fn.Path, Checks: fn.Checks}
		for _, inv := range fn.Invariants {
			types := map[string]string{}
			for name, r := range inv.Types {
				types[name] = typeName(r)
			}
			stored.Invariants = append(stored.Invariants,
				storedInvariant{inv.Kind, inv.Code, inv.Unreachable, types, inv.Facts, inv.Nonlinear, inv.Disjunctions})
		}
		if !fn.isEmpty() {
			file.Functions = append(file.Functions, stored)
		}
	}
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(file); err != nil {
		return nil, err
	}
	return layOut(compact.Bytes()), nil
}

// layOut gives each element of a list in compact JSON a line of its own.
func layOut(compact []byte) []byte {
	var out, open []byte
	depth, inString := 0, false
	newline := func() { out = append(append(out, '\n'), strings.Repeat("  ", depth)...) }
	for i := 0; i < len(compact); i++ {
		c := compact[i]
		if !inString && c == ']' {
			depth--
			newline()
		}
		out = append(out, c)
		switch {
		case inString && c == '\\':
			i++
			out = append(out, compact[i])
		case c == '"':
			inString = !inString
		case inString:
		case c == '{':
			open = append(open, c)
		case c == '[':
			open = append(open, c)
			if depth++; compact[i+1] != ']' {
				newline()
			}
		case c == '}' || c == ']':
			open = open[:len(open)-1]
		case c == ',' && open[len(open)-1] == '[':
			newline()
		case c == ',' || c == ':':
			out = append(out, ' ')
		}
	}
	return out
}

// Parse reads a baseline. Its errors are of type [*textio.Error].
func Parse(name string, text []byte) (*Baseline, error) {
	var header storedHeader
	if err := textio.UnmarshalJSON(name, text, &header); err != nil {
		return nil, err
	}
	switch {
	case header.Format != formatName:
		return nil, textio.Errorf(name, 1, 1, "%w", ErrNotBaseline)
	case header.Version > version:
		return nil, textio.ErrorNear(name, text, "version",
			fmt.Errorf("the baseline has version %d, but this release reads up to %d: upgrade pincer", header.Version, version))
	case header.Version < 1:
		return nil, textio.Errorf(name, 1, 1, `damaged baseline: it has no "version"`)
	}
	var file storedFile
	if err := textio.UnmarshalJSON(name, text, &file); err != nil {
		return nil, err
	}
	if err := checkKeys(name, text); err != nil {
		return nil, err
	}
	if file.Functions == nil {
		return nil, textio.Errorf(name, 1, 1, `damaged baseline: it has no "functions"`)
	}
	b := &Baseline{Flags: file.Flags, Generation: file.Generation, Inputs: file.Inputs}
	for _, stored := range file.Functions {
		fn, err := stored.load()
		if err != nil {
			return nil, textio.ErrorNear(name, text, stored.Name, fmt.Errorf("damaged baseline: function %s: %w", stored.Name, err))
		}
		b.Functions = append(b.Functions, fn)
	}
	return b, nil
}

// checkKeys refuses a key that this version lacks: a damaged key would silently drop the proofs under it.
func checkKeys(name string, text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(new(storedFile))
	if err == nil {
		return nil
	}
	key := strings.TrimPrefix(err.Error(), "json: unknown field ")
	return textio.ErrorNear(name, text, strings.Trim(key, `"`), fmt.Errorf("damaged baseline: unknown key %s", key))
}

func (s storedFunction) load() (Function, error) {
	fn := Function{Package: s.Package, Name: s.Name, Path: s.File, Checks: s.Checks}
	if s.Name == "" {
		return fn, errors.New("it has no name")
	}
	for _, check := range s.Checks {
		if err := reportfile.ValidateCheck(check.Kind, check.Verdict); err != nil {
			return fn, err
		}
	}
	for _, stored := range s.Invariants {
		inv := report.Invariant{
			Kind: stored.Kind, Code: stored.Code, Unreachable: stored.Unreachable, Types: map[string]report.Range{},
			Facts: stored.Facts, Nonlinear: stored.Nonlinear, Disjunctions: stored.Disjunctions,
		}
		for name, typ := range stored.Types {
			var ok bool
			if inv.Types[name], ok = typeRange(typ); !ok {
				return fn, fmt.Errorf("%q is not a type", typ)
			}
		}
		if err := reportfile.ValidateInvariant(inv); err != nil {
			return fn, err
		}
		fn.Invariants = append(fn.Invariants, inv)
	}
	return fn, nil
}

// typeName writes a range as "i32" or "u8" if it can, and else as "min..max".
func typeName(r report.Range) string {
	if high, ok := new(big.Int).SetString(r.Max, 10); ok {
		for _, name := range []string{fmt.Sprint("u", high.BitLen()), fmt.Sprint("i", high.BitLen()+1)} {
			if named, ok := typeRange(name); ok && named == r {
				return name
			}
		}
	}
	return r.Min + ".." + r.Max
}

func typeRange(name string) (report.Range, bool) {
	if low, high, ok := strings.Cut(name, ".."); ok {
		return report.Range{Min: low, Max: high}, true
	}
	digits, signed := strings.CutPrefix(name, "i")
	digits, unsigned := strings.CutPrefix(digits, "u")
	width, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || width == 0 || signed == unsigned {
		return report.Range{}, false
	}
	one, low := big.NewInt(1), new(big.Int)
	end := new(big.Int).Lsh(one, uint(width))
	if signed {
		low.Neg(end.Rsh(end, 1))
	}
	return report.Range{Min: low.String(), Max: end.Sub(end, one).String()}, true
}
