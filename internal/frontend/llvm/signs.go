package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// signs says whether each integer is better read as signed or as unsigned. LLVM's integers have no
// sign, and either reading is sound, but each change of reading costs the analysis a case split.
// So each use of a value votes, and the source's type outvotes them all.
type signs struct {
	votes   []int32 // by ID; positive for signed. Those of a local's address are for its content.
	result  bool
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
	s.votes, s.travels = make([]int32, f.NumValues), make([]bool, f.NumValues)
	_, signed, known := f.info.Result(f.Global.Debug).Integer()
	s.result = signed || !known && !f.Result.Has(ir.ZeroExt)
	for _, v := range f.Params {
		if v.Attrs.Args[0].Has(ir.ZeroExt | ir.SignExt) {
			s.cast(int32(vote(v.Attrs.Args[0].Has(ir.SignExt))), v)
		}
	}
	for v := range f.Instrs {
		if f.voteOnOperands(v); v.Role.Has(ir.Borrowed) && v.Type.Bits == f.program.layout.PointerBits() {
			s.cast(-1, v) // a library counts in sizes
		}
		for _, arg := range v.Args {
			if !arg.IsConstant() && !isRecord(v) && arg.Block != v.Block {
				s.travels[arg.ID] = true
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
		s.cast(int32(vote(!f.info.IsRust())), v.Args[1:]...)
	case ir.OpRet:
		s.cast(int32(vote(s.result)), v.Args...)
	case ir.OpDeclare, ir.OpBind:
		if x := f.names.of[v.ID]; x != nil && len(v.Args) == 1 && f.plain(v) && (v.Op == ir.OpBind || !x.inMemory) {
			s.claim(x.Type, v.Args[0])
		}
	case ir.OpLoad:
		s.claim(f.typeAt(v.Args[0], v.Type), v)
	case ir.OpStore:
		s.claim(f.typeAt(v.Args[1], v.Args[0].Type), v.Args[0])
	case ir.OpCall:
		f.voteOnArguments(v)
	}
}

// claim gives v the sign of t, if that is an integer type and the source has given v no other yet.
func (s *signs) claim(t *debuginfo.Type, v *ir.Value) {
	if _, signed, ok := t.Integer(); ok && !v.IsConstant() && max(s.votes[v.ID], -s.votes[v.ID]) < sourceVotes/2 {
		s.cast(sourceVotes*int32(vote(signed)), v)
	}
}

// typeAt returns the source's type of the integer that is accessed at an address, or nil.
func (f *function) typeAt(address *ir.Value, t *ir.Type) *debuginfo.Type {
	if t.Kind != ir.Int {
		return nil
	}
	found, _ := f.names.types.At(address, t.StoreSize())
	return found
}

func (f *function) voteOnArguments(v *ir.Value) {
	call := f.call(v)
	switch {
	case call.Kind == library.Compute && (call.Name[0] == 's' || call.Name == "abs"):
		f.signs.cast(2, v.CallArgs()...)
	case call.Kind == library.Compute || call.Kind == library.Allocate || call.Kind == library.Copy:
		f.signs.cast(-1, v.CallArgs()...)
	case call.Body != nil && call.Body != f.Func:
		if callee := f.program.functions[call.Body]; callee.signs.votes != nil {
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
	case ir.OpLoad, ir.OpStore:
		value, address := v, v.Args[len(v.Args)-1]
		if v.Op == ir.OpStore {
			value = v.Args[0]
		}
		if f.locals.at(address) != nil && !value.IsConstant() {
			s.cast(lean(s.votes[value.ID]), address)
			s.cast(lean(s.votes[address.ID]), value)
		}
	}
}
