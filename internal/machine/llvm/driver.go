package llvm

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
)

// reproduce adds a driver to a story, if a native run can show the failure and the source can spell the calls.
func (r *run) reproduce(s *search.Story) {
	last, at := r.calls[len(r.calls)-1], r.site.Pos
	words := regexp.MustCompile(`[^A-Za-z0-9]+`).ReplaceAllString(fmt.Sprint(path.Base(at.File), " ", at.Line, " ", at.Column, " ", r.site.Kind), "_")
	program := filepath.ToSlash(filepath.Join(r.dir, "fails_"+words))
	if !filepath.IsAbs(program) {
		program = "./" + program
	}
	heading := fmt.Sprintf("// Fails the %s check at %s:%d:%d.\n", r.site.Kind, strings.Trim(quote([]byte(path.Base(at.File))), `"`), at.Line, at.Column)
	var file search.File
	var command []string
	switch {
	case r.site.Kind == checkkind.Contract || last.Unit.Main == "" || strings.ContainsAny(last.Unit.Main, "\"\n"):
	case last.Unit.IsRust():
		file, command = r.rustDriver(last, program)
	default:
		file, command = (&driver{run: r, unit: last.Unit, names: map[*object]string{}}).write(program)
	}
	if file.Text != "" {
		file.Text = heading + file.Text
		s.Files, s.Command = []search.File{file}, strings.Join(command, " && ")
	}
}

// shell joins words into a command, with quotes where they need them.
func shell(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !regexp.MustCompile(`^[\w@%+=:,./-]+$`).MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// rustDriver calls the crate as a library. The compiler's own checks make it fail.
func (r *run) rustDriver(c *call, program string) (search.File, []string) {
	crate, _, _ := strings.Cut(c.Name, "::")
	if strings.ContainsAny(c.Name, "<{") || len(r.answers) > 0 {
		return search.File{}, nil
	}
	var arguments []string
	for i, g := range c.given {
		if g.Unknown {
			arguments = append(arguments, "Default::default()")
		} else {
			arguments = append(arguments, rustLiteral(c.Arguments[i], g))
		}
	}
	text := "#[allow(unused_unsafe)]\nfn main() {\n    let _ = unsafe { " + c.spell(arguments) + " };\n}\n"
	library := path.Join(path.Dir(program), "lib"+path.Base(program)+".rlib")
	return search.File{Name: path.Base(program) + ".rs", Text: text}, []string{
		shell("rustc", "--edition=2021", "-Awarnings", "--crate-type=lib", "--crate-name="+crate, c.Unit.Main, "-o", library),
		shell("rustc", "--edition=2021", "--extern", crate+"="+library, program+".rs", "-o", program), shell(program),
	}
}

// A driver is a program of C or C++ in the making. It includes the file that it calls into, and so has that file's types.
type driver struct {
	*run
	unit  debuginfo.Unit
	names map[*object]string
	body  strings.Builder
	// unspellable is set if a call needs a type that has no name.
	unspellable bool
}

// unshielded turns the attributes that hide a function from the sanitizers into a harmless one.
const unshielded = `#define no_sanitize(...) unused
#define __no_sanitize__(...) unused
#define no_sanitize_address unused
#define __no_sanitize_address__ unused
`

const helpers = `
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Returns size bytes that start with the given ones, and end where the sanitizer notices.
static void *pincer_buffer(size_t size, const char *start, size_t length) {
  char *p = size ? (char *)calloc(size, 1) : (char *)malloc(16) + 16;
  return length ? memcpy(p, start, length) : p;
}
`

const feeder = `
#include <unistd.h>

static void pincer_feed(const char *text, size_t length) {
  FILE *f = tmpfile();
  fwrite(text, 1, length, f);
  rewind(f);
  dup2(fileno(f), 0);
}
`

// opener takes the place of fopen, by a flag of the linker.
const opener = `
FILE *pincer_open(void) __asm__("__wrap_fopen");
FILE *pincer_open(void) { return stdin; }
FILE *pincer_open64(void) __asm__("__wrap_fopen64");
FILE *pincer_open64(void) { return stdin; }
`

func (d *driver) write(program string) (search.File, []string) {
	compiler, extension := "${CXX:-c++}", ".cc"
	if d.unit.IsC() {
		extension = ".c"
	}
	if !slices.ContainsFunc(d.Units, func(u debuginfo.Unit) bool { return u.Main != "" && !u.IsC() && !u.IsRust() }) {
		compiler = "${CC:-cc}"
	}
	text := unshielded + "#include \"" + d.unit.Main + "\"\n#undef main\n" + helpers
	if d.stream != nil && d.stream.isRead {
		text += feeder
		d.line("pincer_feed(%s, %d);", quote(d.stream.text), len(d.stream.text))
	}
	words := []string{"-g", "-w", "-Dmain=pincer_main", "-fno-sanitize-recover=all", "-fsanitize=" + sanitizers(d.site.Kind)}
	if d.site.Since == checkkind.Libraries { // a container may have room beyond its size
		words = append(words, "-D_GLIBCXX_ASSERTIONS", "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST")
	}
	if d.stream != nil && d.stream.isOpened {
		text, words = text+opener, append(words, "-Wl,--wrap=fopen,--wrap=fopen64")
	}
	for _, c := range d.calls {
		d.call(c)
	}
	if d.unspellable {
		return search.File{}, nil
	}
	text += d.stubs() + "\nint main(void) {\n" + d.body.String() + "  return 0;\n}\n"
	for _, option := range d.unit.Options("-I", "-iquote", "-isystem", "-D", "-std=") {
		words = append(words, option[0]+option[1])
	}
	if d.Program.PointerBits == 32 {
		words = append(words, "-m32")
	}
	language := func(u debuginfo.Unit) string { return []string{"-xc++", "-xc"}[btoi(u.IsC())] }
	words = append(words, language(d.unit), program+extension)
	for _, other := range d.Units {
		if other.Main != d.unit.Main && other.Main != "" && !other.IsRust() {
			words = append(words, language(other), other.Main)
		}
	}
	// What the run does not call need not be there.
	words = append(words, "-lm", "-no-pie", "-fno-pie", "-Wl,--unresolved-symbols=ignore-all", "-o", program)
	return search.File{Name: path.Base(program) + extension, Text: text}, []string{compiler + " " + shell(words...), "ASAN_OPTIONS=detect_leaks=0 " + shell(program)}
}

// sanitizers returns those that show a failure of one kind. Others might end the run before it gets there.
func sanitizers(kind checkkind.Kind) string {
	switch kind {
	case checkkind.Overflow:
		return "signed-integer-overflow,shift-base"
	case checkkind.Shift:
		return "shift-exponent"
	case checkkind.Division:
		return "integer-divide-by-zero"
	}
	return "address,bounds"
}

func (d *driver) line(format string, args ...any) { fmt.Fprintf(&d.body, "  "+format+"\n", args...) }

// variable returns a new one for an object.
func (d *driver) variable(o *object) string {
	d.names[o] = label(o) + "_" + strconv.Itoa(len(d.names)+1)
	return d.names[o]
}

func (d *driver) call(c *call) {
	arguments := make([]string, len(c.given))
	for i, g := range c.given {
		if i > 0 || !c.IsConstructor {
			arguments[i] = d.argument(c.Arguments[i], g, i == 0 && c.IsMethod)
		}
	}
	text := c.spell(arguments)
	switch {
	case c.Symbol == "main":
		d.line("pincer_%s;", text)
	case c.made != nil && d.names[c.made] == "":
		d.line("__typeof__(%s) %s = %[1]s;", text, d.variable(c.made))
	default:
		d.line("%s;", text)
	}
}

func (d *driver) argument(a debuginfo.Argument, g given, isThis bool) string {
	text := "0"
	switch {
	case g.object != nil && d.names[g.object] != "":
		text = d.names[g.object]
	case g.object != nil:
		text = d.declare(g.object, cmp.Or(a.Pointee, "void")+" *")
	case g.Into != nil:
		text = "stdin"
	case a.Type.IsReference() || a.Type.IsRecord() || isThis:
		spelling := cmp.Or(a.Pointee, a.Spelling)
		text, d.unspellable = "("+spelling+" *)pincer_buffer(sizeof("+spelling+"), 0, 0)", d.unspellable || spelling == ""
	case !g.Unknown:
		text = numeral(a.Type, g.N, d.unit)
	}
	switch {
	case isThis:
		return "(" + text + ")"
	case a.Type.IsRecord():
		return "*" + text
	case a.Type.IsReference():
		return "(" + a.Spelling + ")*" + text
	case d.unit.IsC() || a.Spelling == "":
		return text
	}
	return "(" + a.Spelling + ")" + text // which picks the overload
}

// declare writes a variable of some pointer type for an object, with all that the run has read of it.
func (d *driver) declare(o *object, typ string) string {
	name := d.variable(o)
	d.line("%s%s = (%s)pincer_buffer(%d, %s, %d);", typ, name, strings.TrimSpace(typ), o.pointer.Into.Size(), quote(o.text), len(o.text))
	for _, f := range o.fields {
		place := fmt.Sprintf("%s[%d]%s", name, f.offset/o.unit(), f.path)
		if o.element == nil {
			place = fmt.Sprintf("%s[%d]", name, f.offset/int64(d.Program.PointerBits/8))
		}
		switch {
		case f.Unknown || f.object == nil && f.N.IsZero():
		case f.object != nil && f.isText:
			d.line("*(void **)&%s = %s;", place, d.declare(f.object, "void *"))
		case f.object != nil:
			d.line("*(void **)&%s = (void *)%s;", place, d.declare(f.object, "__typeof__(&*"+place+") "))
		default: // the member may be const, or an enumeration
			d.line("*(%s *)&%s = %s;", map[int64]string{1: "char", 2: "short", 4: "int", 8: "long long"}[f.typ.Size()], place, numeral(f.typ, f.N, d.unit))
		}
	}
	return name
}

// stubs defines the functions without a body that the run has called, under their symbols so that their types do not matter.
func (d *driver) stubs() string {
	var text strings.Builder
	var callees []*cfg.Function
	results := map[string][]string{}
	for _, a := range d.answers {
		if results[a.callee.Symbol] == nil {
			callees = append(callees, a.callee)
		}
		results[a.callee.Symbol] = append(results[a.callee.Symbol], numeral(nil, a.n, d.unit))
	}
	for i, callee := range callees {
		list := results[callee.Symbol]
		fmt.Fprintf(&text, "\nlong long pincer_stub%d(void) __asm__(%s);\nlong long pincer_stub%[1]d(void) {\n", i, quote([]byte(callee.Symbol)))
		fmt.Fprintf(&text, "  static const long long results[] = {(long long)%s};\n  static int next;\n  return next < %d ? results[next++] : 0;\n}\n",
			strings.Join(list, ", (long long)"), len(list))
	}
	return text.String()
}
