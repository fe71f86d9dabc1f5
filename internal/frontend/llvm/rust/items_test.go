package rust

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

func indexOf(files map[string]string) *index {
	x := newIndex(source.NewSources(func(path string) []byte {
		if text, ok := files[path]; ok {
			return []byte(text)
		}
		return nil
	}))
	x.read(debuginfo.File{Path: "src/lib.rs"}, true)
	return x
}

func TestItems(t *testing.T) {
	x := indexOf(map[string]string{"src/lib.rs": `#![allow(unused)]
pub fn open<'a>(s: &'a str) -> impl Fn() { let _ = "} fn no() {"; || () }
pub(crate) fn close(a: [u8; 2]) { fn inner() { unsafe {} } }
impl<T: Into<Vec<u8>>> fmt::Display for &Ring<T> where T: Copy {
    #[inline] fn fmt(&self) { peek!() }
}
impl Ring<u8> { fn at(&self) {} }
macro_rules! peek { () => { unsafe { 0 } } }
#[cfg(test)] mod tests { fn helper() {} }
trait Step { fn declared(); fn given() {} }`})
	for line, want := range map[int32]string{
		2:  "open  public=true opaque=true inline=false safe=true",
		3:  "inner  public=false opaque=false inline=false safe=false",
		5:  "fmt <Ring as Display> public=true opaque=false inline=true safe=false",
		7:  "at Ring public=false opaque=false inline=false safe=true",
		9:  "",
		10: "given  public=true opaque=false inline=false safe=true",
	} {
		got := ""
		if it := x.at(debuginfo.Place{File: debuginfo.File{Path: "src/lib.rs"}, Line: line}, ""); it != nil {
			got = fmt.Sprintf("%s %s public=%t opaque=%t inline=%t safe=%t", it.name, it.owner, it.public, it.opaque, it.inline, x.isSafe(it))
		}
		if got != want {
			t.Errorf("line %d: got %q, want %q", line, got, want)
		}
	}
}

func TestUsersInModules(t *testing.T) {
	x := indexOf(map[string]string{
		"src/lib.rs":     "mod a; pub mod b; fn helper() {}",
		"src/a.rs":       "mod c; fn in_a() { helper() }",
		"src/a/c.rs":     "fn in_c() { crate::helper() }",
		"src/b/mod.rs":   "use crate::helper as other;",
		"src/unnamed.rs": "fn stray() { helper() }",
	})
	var names []string
	for _, user := range x.users["helper"] {
		names = append(names, user.name)
	}
	if want := []string{"in_a", "in_c", ""}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}

func FuzzItems(f *testing.F) {
	for _, seed := range []string{"#", "#!", "#[", "pub fn", "fn f( {", "impl<", "} ) ;", "macro_rules! {}", "#![a] #[b fn x() {}", "mod lib;"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, it := range indexOf(map[string]string{"src/lib.rs": text}).files["src/lib.rs"] {
			if it.first > it.last {
				t.Errorf("%s ends before it starts", it.name)
			}
		}
	})
}
