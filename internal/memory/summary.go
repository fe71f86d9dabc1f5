package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/flatten"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// A Summary is what the callers of a function in another program know of its dealings with memory.
// It can be stored as JSON. The zero Summary is that of a function which only reads.
type Summary struct {
	// Reach is that of the outside code which it runs, and Anywhere holds the tags with which it
	// writes escaped objects. The rest is in the interface.
	Reach    cfg.Reach `json:",omitempty"`
	Anywhere []cfg.Tag `json:",omitempty"`
	cells.Interface
	// Signature is that of its integer form. Without one, only the source's integers are passed.
	Signature *flatten.Signature `json:",omitempty"`
}

func pointers(f *cfg.Function) (list []int) {
	for i, p := range f.Params {
		if p.Type.Pointer {
			list = append(list, i)
		}
	}
	return list
}

func integers(f *cfg.Function) flatten.Signature {
	slots := func(params []cfg.Param) (list []flatten.Slot) {
		for i, p := range params {
			if !p.Type.Pointer {
				list = append(list, flatten.Slot{Index: i})
			}
		}
		return list
	}
	return flatten.Signature{Params: slots(f.Params), Results: slots(f.Results)}
}

// imported returns the summary of a function without a body.
func (r *Result) imported(f *cfg.Function) *Summary {
	s, known := r.summaries[f]
	if !known && r.options.Imported != nil && f.Skipped == "" {
		s = r.options.Imported(f)
	}
	if s == nil {
		s = &Summary{Reach: cfg.Callbacks, Interface: cells.Interface{Kept: pointers(f)}}
		if f.Skipped != "" {
			s.Anywhere = []cfg.Tag{{}}
		}
	}
	r.summaries[f] = s
	return s
}

// declaration returns all that a call of f writes.
func (s *Summary) declaration(f *cfg.Function, points *pointsto.Result) effects.Declaration {
	d := s.elsewhere()
	add := func(base cells.Base, at span.Span, size int64, tag cfg.Tag) {
		// What is behind a port has escaped.
		targets := pointsto.Unknown()
		if 0 <= base.Param && base.Param < len(f.Params) {
			targets = points.Param(f, base.Param).Shift(at)
		}
		d.Places = append(d.Places, effects.Place{Targets: targets, Size: size, Tag: tag})
	}
	for _, port := range s.Outputs {
		if port.IsGhost() {
			continue
		}
		add(port.Base, span.At(port.Offset), port.Size, port.Tag)
	}
	for _, w := range s.Writes {
		if w.Anywhere {
			add(w.Base, span.All(), 1, w.Tag)
		} else {
			add(w.Base, span.At(w.Offset), w.Size, w.Tag)
		}
	}
	return d
}

// elsewhere returns the writes that are not in the interface.
func (s *Summary) elsewhere() effects.Declaration {
	d := effects.Declaration{Reach: s.Reach}
	for _, tag := range s.Anywhere {
		d.Places = append(d.Places, effects.Place{Targets: pointsto.Unknown(), Size: 1, Tag: tag})
	}
	return d
}

// declare stands in for the lowering of a function without a body.
func (r *Result) declare(u *flatten.Unit, s *Summary) {
	f, d := withoutBody(u.Source), s.elsewhere()
	f.Params, f.Results = slices.Clip(f.Params), slices.Clip(f.Results)
	for _, port := range s.Inputs {
		f.Params = append(f.Params, cfg.Param{Type: port.Type})
	}
	for _, port := range s.Outputs {
		f.Results = append(f.Results, cfg.Param{Type: port.Type})
	}
	for _, place := range d.Places {
		r.cells.Effects.Add(&u.Others, place)
	}
	u.Body, u.Interface, u.Done, u.Others.Reach, u.Signature = f, s.Interface, true, d.Reach, integers(u.Source)
	if s.Signature != nil {
		u.Signature = *s.Signature
	}
}

// Effects returns a summary of a function of the program that has only what it may write and keep.
func (r *Result) Effects(f *cfg.Function) *Summary {
	writes := r.cells.Effects.Of(f).Returning
	return &Summary{Reach: writes.Reach, Anywhere: r.cells.Effects.Tags(writes), Interface: cells.Interface{Kept: pointers(f)}}
}

// Summary returns the summary of a function of the program. It has ports and a signature only if the function was lowered.
func (r *Result) Summary(f *cfg.Function) *Summary {
	u := r.units[f]
	if u == nil || !u.Done || u.Failure != "" || !f.HasBody() {
		return r.Effects(f)
	}
	signature := u.Signature
	s := &Summary{Reach: u.Others.Reach, Anywhere: r.cells.Effects.Tags(u.Others), Signature: &signature, Interface: cells.Interface{
		Inputs: slices.Clone(u.Inputs), Outputs: slices.Clone(u.Outputs), Writes: slices.Clone(u.Writes), Kept: u.Kept,
	}}
	// Importers cannot name the globals, and to them any call may run the code that writes a sealed place.
	for i := range s.Inputs {
		s.Inputs[i].Global, s.Inputs[i].Tag.Sealed = nil, false
	}
	for i := range s.Outputs {
		port := &s.Outputs[i]
		if port.Tag.Sealed = false; port.Global != nil && !port.IsGhost() && r.cells.Points.Reach(r.cells.Points.ID(port.Global)) != 0 {
			s.Anywhere = append(s.Anywhere, port.Tag)
		}
		port.Global = nil
	}
	for i := range s.Writes {
		s.Writes[i].Tag.Sealed = false
	}
	return s
}
