package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// signs says whether each integer is better read as signed or as unsigned. LLVM's integers have no
// sign, and either reading is sound, but each change of reading costs the analysis a case split.
// So each use of a value votes, and the source's type outvotes them all.
type signs struct {
	votes   []int32 // by ID; positive for signed
	slots   []int32
	regions []int32
	result  bool
	used    []bool // by ID
	travels []bool // by ID: used outside its block
}

const sourceVotes = 1 << 12

func vote(signed bool) int8 {
	if signed {
		return 1
	}
	return -1
}

func (s *signs) signed(v *ir.Value, otherwise bool) bool {
	if v.IsConstant() || s.votes[v.ID] == 0 {
		return otherwise
	}
	return s.votes[v.ID] > 0
}

func (s *signs) cast(votes int32, values ...*ir.Value) {
	for _, v := range values {
		if !v.IsConstant() {
			s.votes[v.ID] += votes
		}
	}
}

func lean(votes int32) int32 { return max(-1, min(1, votes)) }

func (f *function) findSigns() {
	s := &f.signs
	s.votes, s.slots = make([]int32, f.NumValues), make([]int32, len(f.Slots))
	s.regions = make([]int32, len(f.Regions))
	s.used, s.travels = make([]bool, f.NumValues), make([]bool, f.NumValues)
	for i, sign := range f.names.signs {
		s.slots[i] = sourceVotes * int32(sign)
	}
	_, signed, known := f.info.Result(f.Global.Debug).Integer()
	s.result = signed || !known && !f.Result.Has(ir.ZeroExt)
	for _, v := range f.Params {
		if v.Attrs.Args[0].Has(ir.ZeroExt | ir.SignExt) {
			s.cast(int32(vote(v.Attrs.Args[0].Has(ir.SignExt))), v)
		}
	}
	for v := range f.Instrs {
		f.voteOnOperands(v)
		for i, arg := range v.Args {
			if !arg.IsConstant() && v.Op != ir.OpBind && v.Op != ir.OpDeclare && v.Op != ir.OpRead && (v.Op != ir.OpAssign || i == 0) {
				s.used[arg.ID], s.travels[arg.ID] = true, s.travels[arg.ID] || arg.Block != v.Block
			}
		}
	}
	// Operations that do not care pass the wishes of their users on, twice to get round loops.
	for range 2 {
		for _, b := range slices.Backward(f.Blocks[:f.Reachable]) {
			for _, v := range slices.Backward(b.Instrs) {
				f.passVotes(v)
			}
		}
	}
}

func (f *function) voteOnOperands(v *ir.Value) {
	s := &f.signs
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpShl:
		switch {
		case v.Flags&ir.NSW != 0:
			s.cast(2, v.Args...)
			s.cast(1, v)
		case v.Flags&ir.NUW != 0:
			s.cast(-2, v.Args...)
		case f.Attrs.Has(ir.OptNone) && v.Op != ir.OpShl:
			s.cast(-1, v) // C's signed arithmetic would carry nsw
		}
	case ir.OpSDiv, ir.OpSRem, ir.OpSExt, ir.OpAShr:
		s.cast(2, v.Args...)
	case ir.OpUDiv, ir.OpURem, ir.OpZExt, ir.OpLShr, ir.OpIntToPtr:
		s.cast(-2, v.Args...)
	case ir.OpICmp:
		if v.Pred > ir.NE {
			s.cast(2*int32(vote(v.Pred >= ir.SLT)), v.Args...)
		}
	case ir.OpGEP:
		s.cast(1, v.Args[1:]...)
	case ir.OpRet:
		s.cast(int32(vote(s.result)), v.Args...)
	case ir.OpAssign, ir.OpBind:
		if x, value := f.assignment(v); x != nil && x.out != nil && value != nil && s.isUnclaimed(value) {
			s.cast(sourceVotes*int32(vote(x.out.Type.Signed)), value)
		}
	case ir.OpCall:
		f.voteOnArguments(v)
	}
}

// isUnclaimed reports whether no variable of the source has given v its type yet.
func (s *signs) isUnclaimed(v *ir.Value) bool {
	return !v.IsConstant() && max(s.votes[v.ID], -s.votes[v.ID]) < sourceVotes/2
}

func (f *function) voteOnArguments(v *ir.Value) {
	call := f.Call(v)
	switch {
	case call.Kind == library.Compute && (call.Name[0] == 's' || call.Name == "abs"):
		f.signs.cast(2, v.CallArgs()...)
	case call.Kind == library.Compute || call.Kind == library.Allocate || call.Kind == library.Copy:
		f.signs.cast(-1, v.CallArgs()...)
	case call.Callee != nil && call.Callee != f.Function:
		if callee := f.program.functions[call.Callee]; callee.signs.votes != nil {
			for i, param := range callee.Params {
				f.signs.cast(lean(callee.signs.votes[param.ID]), v.Args[i])
			}
		}
	}
}

func (f *function) passVotes(v *ir.Value) {
	s := &f.signs
	wish := lean(s.votes[v.ID])
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpPhi, ir.OpSelect, ir.OpFreeze:
		if v.Flags&(ir.NSW|ir.NUW) == 0 {
			s.cast(wish, v.Args...)
		}
	case ir.OpAssign:
		if !f.names.debug && !v.Args[0].IsConstant() {
			s.cast(lean(s.votes[v.Args[0].ID]), v.Args[1])
		}
	case ir.OpLoad, ir.OpStore:
		value := v
		if v.Op == ir.OpStore {
			value = v.Args[0]
		}
		if value.Type.Kind != ir.Int || value.IsConstant() || len(f.Slots)+len(f.Regions) == 0 {
			return
		}
		a := f.Access(v)
		first, count := a.Places()
		if r := f.Region(a.Root, first, a.Stride, value.Type.Bits); r != nil {
			s.regions[r.Index] += lean(s.votes[value.ID])
		}
		for i := range min(count, memory.MaxElements) {
			if slot := f.Slot(a.Root, first+i*a.Stride, value.Type.Bits); slot != nil {
				s.slots[slot.Index] += lean(s.votes[value.ID])
				s.cast(lean(s.slots[slot.Index]), value)
			}
		}
	}
}
