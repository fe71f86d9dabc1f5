// Package reportfile reads saved JSON reports back, and merges the reports of shards.
package reportfile

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// Parse reads a report of this or any earlier schema. Keys that it does not
// know are ignored, since later releases add keys within a schema.
func Parse(name string, text []byte) (*report.Report, error) {
	var head struct {
		Schema   int             `json:"schema"`
		Findings json.RawMessage `json:"findings"`
	}
	if err := textio.UnmarshalJSON(name, text, &head); err != nil {
		return nil, err
	}
	switch {
	case head.Schema < 1:
		return nil, textio.Errorf(name, 1, 1, `not a report of pincer analyze --format json: it has no "schema"`)
	case head.Schema > report.Schema:
		return nil, textio.ErrorNear(name, text, "schema",
			fmt.Errorf("the report has schema %d, but this release reads up to %d: upgrade pincer", head.Schema, report.Schema))
	case head.Findings != nil:
		return nil, textio.Errorf(name, 1, 1, "pincer check leaves out what is proved: write the report with pincer analyze")
	}
	r := new(report.Report)
	if err := textio.UnmarshalJSON(name, text, r); err != nil {
		return nil, err
	}
	if r.Functions == nil {
		return nil, textio.Errorf(name, 1, 1, `the report has no "functions"`)
	}
	if s := r.Shard; s != nil && (s.Index < 1 || s.Index > s.Count) {
		return nil, textio.ErrorNear(name, text, "shard", fmt.Errorf("there is no shard %d/%d", s.Index, s.Count))
	}
	for _, fn := range r.Functions {
		if err := validate(fn); err != nil {
			return nil, textio.ErrorNear(name, text, fn.Name, fmt.Errorf("function %s: %w", fn.Name, err))
		}
	}
	r.Normalize()
	return r, nil
}

func validate(fn report.Function) error {
	if fn.Status != report.Complete && fn.Status != report.Budget && fn.Status != report.Skipped {
		return fmt.Errorf("%q is not a status", fn.Status)
	}
	for _, call := range fn.ForeignCalls {
		if err := ValidateInvariant(report.Invariant{Kind: report.Exit, Facts: call.Requires}); err != nil {
			return err
		}
	}
	for _, check := range fn.Checks {
		if err := ValidateCheck(check.Kind, check.Verdict); err != nil {
			return err
		}
		conditions := check.Requires
		for _, call := range check.Calls {
			conditions = slices.Concat(conditions, call.Requires)
		}
		if err := ValidateInvariant(report.Invariant{Kind: report.Exit, Facts: conditions}); err != nil {
			return err
		}
		for _, kind := range check.Assumes {
			if err := ValidateCheck(kind, check.Verdict); err != nil {
				return err
			}
		}
	}
	for _, inv := range fn.Invariants {
		if err := ValidateInvariant(inv); err != nil {
			return err
		}
	}
	if fn.Graph == nil {
		return nil
	}
	for _, block := range fn.Graph.Blocks {
		if slices.ContainsFunc(block.Successors, func(i int) bool { return i < 0 || i >= len(fn.Graph.Blocks) }) {
			return fmt.Errorf("block %s has a successor that does not exist", block.Label)
		}
	}
	return nil
}

// ValidateCheck returns an error unless a stored check has a known kind and verdict.
func ValidateCheck(kind report.Kind, verdict report.Verdict) error {
	if !slices.Contains(report.Kinds(), kind) {
		return fmt.Errorf("%q is not a kind of check", kind)
	}
	if verdict != report.Proved && verdict != report.Unknown && verdict != report.Violated {
		return fmt.Errorf("%q is not a verdict", verdict)
	}
	return nil
}

// ValidateInvariant returns an error unless all of a stored invariant has a meaning.
func ValidateInvariant(inv report.Invariant) error {
	if !slices.Contains([]report.InvariantKind{report.Loop, report.Exit, report.Branch, report.Type}, inv.Kind) {
		return fmt.Errorf("%q is not a kind of invariant", inv.Kind)
	}
	facts := slices.Concat(inv.Facts, inv.Nonlinear)
	for _, d := range inv.Disjunctions {
		facts = append(facts, slices.Concat(d.Cases...)...)
	}
	for _, fact := range facts {
		if fact.Text == "" || !wellFormed(fact) {
			return fmt.Errorf("the fact %q is malformed", fact.Text)
		}
	}
	for name, r := range inv.Types {
		if r.Min != "" && !isInteger(r.Min) || r.Max != "" && !isInteger(r.Max) {
			return fmt.Errorf("the type of %s is malformed", name)
		}
	}
	return nil
}

func wellFormed(f report.Fact) bool {
	for _, coefficient := range f.Terms {
		if !isInteger(coefficient) {
			return false
		}
	}
	if f.Modulus != "" {
		modulus, ok := new(big.Int).SetString(f.Modulus, 10)
		return ok && modulus.Sign() > 0 && f.Op == report.Equal && isInteger(f.Const)
	}
	return isInteger(f.Const) && (f.Op == report.Equal || f.Op == report.LessEqual)
}

func isInteger(s string) bool {
	_, ok := new(big.Int).SetString(s, 10)
	return ok
}
