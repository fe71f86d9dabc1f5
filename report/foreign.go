package report

import (
	"cmp"
	"fmt"
	"path"
)

// A ForeignCall may fail a check in another Go package. Its Callee is empty if that is the function with the check.
type ForeignCall struct {
	Call
	// Check is that one's package, file, position and kind, as in "example.com/list/list.go:8:16: index".
	Check string `json:"check"`
}

// joinForeignCalls moves each to its check, and drops it if the report has no condition for that.
func (r *Report) joinForeignCalls() {
	calls := map[string][]Call{}
	for i := range r.Functions {
		f := &r.Functions[i]
		for _, call := range f.ForeignCalls {
			calls[call.Check] = append(calls[call.Check], call.Call)
		}
		f.ForeignCalls = nil
	}
	for _, f := range r.Functions {
		for i := 0; i < len(f.Checks) && len(calls) > 0; i++ {
			c := &f.Checks[i]
			if len(c.Requires) == 0 {
				continue
			}
			for _, call := range calls[fmt.Sprintf("%s/%s:%d:%d: %s", f.Package, path.Base(c.File), c.Line, c.Column, c.Kind)] {
				call.Callee = cmp.Or(call.Callee, f.Name)
				c.Calls = append(c.Calls, call)
			}
		}
	}
}
