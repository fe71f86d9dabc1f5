package shape

import (
	"go/token"
	"go/types"
	"sort"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
)

// A View names what lies in memory, as Go expressions.
type View struct {
	*Layout
	// Free is set if code in any package can set what is being named.
	Free bool
	// Capacities and Elements are set if those get names. Reports would be full of them.
	Capacities, Elements bool
}

// Variable names the parts of a variable of type t, given the variable's own name.
func (v View) Variable(t types.Type) cfg.Members {
	return func(name string, offset, size int64) cfg.Member { return v.member(name, t, offset, size) }
}

// Behind names what a leaf points to, given the name of the value that has it. It may be nil.
func (v View) Behind(leaf Leaf) cfg.Members {
	if leaf.Part == Snapshot {
		return v.Variable(leaf.Of)
	}
	switch t := Core(leaf.Of).(type) {
	case *types.Pointer:
		return func(name string, offset, size int64) cfg.Member {
			return v.member(join("*", name, ""), t.Elem(), offset, size)
		}
	case *types.Slice:
		if leaf.Part == Data {
			return func(name string, offset, size int64) cfg.Member { return v.element(name, t.Elem(), offset, size) }
		}
	case *types.Map:
		return func(name string, offset, _ int64) cfg.Member {
			if offset != 0 {
				return cfg.Member{}
			}
			return cfg.Member{Name: join("len(", name, ")"), Type: v.Count()}
		}
	}
	return nil
}

func (v View) member(name string, t types.Type, offset, size int64) cfg.Member {
	holder := strings.TrimPrefix(name, "*") // Go follows a pointer to a field or an element by itself
	switch core := Core(t).(type) {
	case *types.Struct:
		fields := v.Fields(core)
		i := sort.Search(len(fields), func(i int) bool { return fields[i].Offset > offset }) - 1
		if i < 0 || fields[i].Name == "_" {
			return cfg.Member{}
		}
		v.Free = v.Free && token.IsExported(fields[i].Name)
		return v.member(join("", holder, "."+fields[i].Name), core.Field(i).Type(), offset-fields[i].Offset, size)
	case *types.Array:
		return v.element(holder, core.Elem(), offset, size)
	}
	for _, leaf := range v.Leaves(t) {
		if leaf.Offset == offset && leaf.Size == size {
			return v.leaf(name, leaf)
		}
	}
	return cfg.Member{}
}

func (v View) element(name string, t types.Type, offset, size int64) cfg.Member {
	stride := v.Size(t)
	if !v.Elements || stride == 0 || offset < 0 {
		return cfg.Member{}
	}
	v.Free = false
	return v.member(join("", name, "["+strconv.FormatInt(offset/stride, 10)+"]"), t, offset%stride, size)
}

func (v View) leaf(name string, leaf Leaf) cfg.Member {
	m := cfg.Member{Type: leaf.Type, Free: v.Free && leaf.Part != Data}
	if strings.HasPrefix(name, "*") && leaf.Type.Pointer {
		name = "(" + name + ")"
	}
	if leaf.Type.Pointer {
		m.Behind = v.Behind(leaf)
	}
	if name != "" && (leaf.Part != Capacity || v.Capacities) {
		m.Name = leaf.Part.Of(name)
	}
	return m
}

// join returns nothing if there is no name.
func join(before, name, after string) string {
	if name == "" {
		return ""
	}
	return before + name + after
}
