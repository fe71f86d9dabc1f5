package cfg

import (
	"fmt"
	"strings"
)

// String returns f as text, one instruction to a line.
func (f *Function) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "func %q(%s) (%s)\n", f.Name, paramList(f.Params), paramList(f.Results))
	for _, b := range f.Blocks {
		fmt.Fprintf(&out, "b%d:", b.Index)
		if len(b.Preds) > 0 {
			out.WriteString(" from")
		}
		for _, p := range b.Preds {
			fmt.Fprintf(&out, " b%d", p.Index)
		}
		if b.IsHead() {
			fmt.Fprintf(&out, ", loop to b%d", b.Loop.Last.Index)
		}
		out.WriteByte('\n')
		for _, v := range b.Instrs {
			if f.At(v).Op != OpConst {
				fmt.Fprintf(&out, "\t%s\n", f.Describe(v))
			}
		}
		fmt.Fprintf(&out, "\t%s\n", f.describeEnd(b))
	}
	return out.String()
}

func paramList(params []Param) string {
	parts := make([]string, len(params))
	for i, p := range params {
		parts[i] = fmt.Sprintf("%q %s", p.Name, p.Type)
	}
	return strings.Join(parts, ", ")
}

// Describe returns the instruction of v as text.
func (f *Function) Describe(v Value) string {
	in := f.At(v)
	text := in.Op.String()
	if in.Type.Width > 0 {
		text = fmt.Sprintf("v%d %s = %s", v, in.Type, text)
	} else if in.Op == OpCall || in.Op == OpCallPointer {
		text = fmt.Sprintf("v%d = %s", v, text)
	}
	text += f.operandList(in.Args)
	switch in.Op {
	case OpParam, OpResult:
		text += fmt.Sprintf(" #%d", in.Index)
	case OpHavoc, OpInput, OpMayStop, OpScramble, OpInterfere:
		text += fmt.Sprintf(" %q", in.Note)
	case OpAddress, OpAlloc, OpPointsInto:
		text += fmt.Sprintf(" %q", in.Object.Name)
	case OpRead, OpWrite:
		text += fmt.Sprintf(", %d bytes", in.Access.Size)
	case OpLookup:
		text += fmt.Sprintf(" in %d entries", len(in.Table.Entries))
	case OpFits:
		text += " in " + in.Into.String()
	case OpCall:
		text += fmt.Sprintf(" of %q", in.Callee.Name)
	case OpCheck:
		text += fmt.Sprintf(" for %s at %d:%d", in.Site.Kind, in.Site.Pos.Line, in.Site.Pos.Column)
	case OpBind:
		text += fmt.Sprintf(" to %q", in.Variable.Name)
	}
	return text
}

func (f *Function) operandList(values []Value) string {
	var out strings.Builder
	for _, v := range values {
		switch in := f.At(v); {
		case v == None:
			out.WriteString(" _")
		case in.Op == OpConst:
			out.WriteString(" " + in.Const.String())
		default:
			fmt.Fprintf(&out, " v%d", v)
		}
	}
	return out.String()
}

func (f *Function) describeEnd(b *Block) string {
	switch b.End {
	case Jump:
		return fmt.Sprintf("jump b%d", b.Succs[0].Index)
	case Branch:
		return fmt.Sprintf("branch%s b%d b%d", f.operandList([]Value{b.Cond}), b.Succs[0].Index, b.Succs[1].Index)
	case Return:
		return "return" + f.operandList(b.Results)
	}
	return "stop"
}
