package compile

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/internal/textio"
)

func TestWords(t *testing.T) {
	for command, want := range map[string]string{
		`cc "-DA=\"a b\"" -DH=\<a.h\> '-DB=\n' -DC="\(" -Ic:\inc ""`: `cc|-DA="a b"|-DH=<a.h>|-DB=\n|-DC=\(|-Ic:\inc|`,
		"cc -DA \\\n -DB\r\n": "cc|-DA|-DB",
		`"C:\Program Files\cl.exe" /I\\host\inc "/Ia b\\" /DC='x' /DS=\"s\"`: `C:\Program Files\cl.exe|/I\\host\inc|/Ia b\|/DC='x'|/DS="s"`,
	} {
		words, err := entry{Command: command}.words("")
		if got := strings.Join(words, "|"); got != want || err != nil {
			t.Errorf("%s: got %s, %v, want %s", command, got, err, want)
		}
	}
}

func translated(command string) (flags string, t *translation) {
	t = translate(posix.split(command), nil, func(word string) bool { return word == "x.c" })
	words := t.implied("")
	for _, a := range t.arguments {
		words = append(words, a.words...)
	}
	return strings.Join(words, " "), t
}

func TestFlagsThatAreKept(t *testing.T) {
	for command, want := range map[string]string{
		"cc -fno-strict-overflow -funsigned-char -flto -mms-bitfields -g3 -Wall -o x.o -c x.c": "-fno-strict-overflow -funsigned-char -mms-bitfields",
		"cc -Wp,-DA=1,-MD,x.d,-U,B -DC":                         "-DC -Xpreprocessor -DA=1 -Xpreprocessor -U -Xpreprocessor B",
		"cc --std=c99 --std c11 --define-macro A --include=a.h": "-std=c99 -std=c11 -D A -include a.h",
		"cc -O2 -Os":                       "-D__OPTIMIZE__ -U__NO_INLINE__ -D__OPTIMIZE_SIZE__",
		"cc -O2 -O0":                       "",
		"cc -Ofast -fno-inline":            "-D__OPTIMIZE__ -ffast-math -fno-inline",
		"gcc -fsanitize=undefined,address": "-Xclang -disable-llvm-passes -fsanitize=address -D__SANITIZE_ADDRESS__",
		"cc -ffile-prefix-map=/a=. -I/opt/ssl@3 -DM=a@b":               "-fmacro-prefix-map=/a=. -I/opt/ssl@3 -DM=a@b",
		"cc -Xclang -include-pch -Xclang p -Xclang -include -Xclang h": "-Xclang -include -Xclang h",
		"cc -DA -c x.c && cc -DB":                                      "-DA",
		"ccache /opt/arm-none-eabi-gcc-12.2 -mthumb -I inc":            "--target=arm-none-eabi -fshort-enums -mthumb -I inc",
		"env -i A=1 distcc x86_64-w64-mingw32-g++-posix":               "--driver-mode=g++ --target=x86_64-w64-mingw32",
		"./wrap aarch64-linux-android21-clang":                         "--target=aarch64-linux-android21",
		"msp430-gcc":                                                   "--target=msp430",
		"musl-gcc":                                                     "",
		"distcc -DA":                                                   "-DA",
		"sdcc -target avr":                                             "--target=avr",
		"clang-cl-19 /J -DA /Zp1 /MDd /Fox.obj /FI a.h -m32 /clang:-fwrapv /link /DEBUG": "--driver-mode=cl -J -DA -Zp1 -MDd -FI a.h -m32 -clang:-fwrapv",
		"bin/Hostx64/x86/CL.EXE /nologo /O2 /std:c11":                                    "--driver-mode=cl --target=i686-pc-windows-msvc -std:c11",
	} {
		if got, tr := translated(command); got != want || !tr.known || tr.warnings != nil {
			t.Errorf("%s: got %q, known %v, warnings %q; want %q", command, got, tr.known, tr.warnings, want)
		}
	}
}

func TestFlagsThatWriteOrRun(t *testing.T) {
	const silent, warned = false, true
	for flags, wantWarning := range map[string]bool{
		"-MD -MF x.d -MJ x.json -MTx -Wp,-MMD,x.d --write-dependencies -save-temps=obj --output=x -ftime-trace=x -ftest-coverage --coverage":   silent,
		"-gsplit-dwarf -fstack-usage -serialize-diagnostics x -fproc-stat-report=x -fmodules-cache-path=x -mllvm -load=x -Xclang -o -Xclang x": silent,
		"-fplugin=p.so": warned, "-fpass-plugin=p.so": warned, "-Xclang -load -Xclang -Ip.so": warned, "-Xclang=-load -Xclang=p.so": warned,
		"-Wp,-load,p.so": warned, "-Xpreprocessor -load -Xpreprocessor p.so": warned, "-Xarch_host -fplugin=p.so": warned,
		"-B bin": warned, "--prefix=bin": warned, "-wrapper gdb": warned, "--config x.cfg": warned, "--config=x.cfg": warned, "-specs=x": warned,
		"-Xclang -I -Xclang -load": warned, "\u2013DA `pkg-config`": warned, "-Wall\u00a0-DA": warned,
		"-fmodules": warned, "-fnew-output=/tmp/x": warned, "-ccc-install-dir x": warned,
		"-I@flags": warned, "-D@flags": warned, "-Wp,@flags": warned, "-Wp,-I,@flags": warned, "--target=@flags": warned, "-ftrap-function=@flags": warned,
		"--driver-mode=cl /clang:-fplugin=p.so": warned, "--driver-mode=cl /Yca.h /Fpa.pch /P /FAs /sourceDependencies x.json": silent,
	} {
		got, tr := translated("cc " + flags)
		if got = strings.TrimPrefix(got, "--driver-mode=cl"); got != "" || (tr.warnings != nil) != wantWarning {
			t.Errorf("%s: passed on %q, with the warnings %q", flags, got, tr.warnings)
		}
	}
}

func databaseOf(t *testing.T, dir string, commands ...string) string {
	t.Helper()
	var entries []entry
	for _, command := range commands {
		entries = append(entries, entry{Directory: dir, File: command[strings.LastIndexByte(command, ' ')+1:], Command: command})
	}
	text, err := json.Marshal(entries)
	if err != nil {
		t.Fatal(err)
	}
	return write(t, dir, "compile_commands.JSON", string(text))
}

// Each command compiles only if clang sees the program that the build does.
func TestClangSeesTheSameProgram(t *testing.T) {
	testenv.Tool(t, "clang", "clang-19")
	dir := t.TempDir()
	write(t, dir, "outer.rsp", "@inner.rsp")
	write(t, dir, "inner.rsp", "-DN=3\r\n")
	var commands []string
	for command, holds := range map[string]string{
		"cc @outer.rsp -Wp,-DM=4 -c":                            "N + M == 7",
		"gcc -Os --std=c17 -funsigned-char -fshort-enums -c":    "__OPTIMIZE__ && __OPTIMIZE_SIZE__ && __STRICT_ANSI__ && (char)-1 > 0 && sizeof(enum e) == 1",
		"gcc --target=x86_64-linux -fno-such -mms-bitfields -c": "sizeof(struct s) == 8",
		"clang -fsanitize=address -c":                           "__has_feature(address_sanitizer)",
		"avr-gcc -c":                                            "sizeof(int) == 2",
		"clang -arch armv7 -c":                                  "sizeof(long) == 4",
		"cl.exe /nologo /J /MDd /DN=2 /c":                       "(char)-1 > 0 && _DEBUG && sizeof(long) == 4 && N == 2",
		"cc -x c++ -c":                                          "sizeof('a') == 1",
	} {
		name := fmt.Sprint(len(commands), ".c")
		write(t, dir, name, `enum e { A }; struct s { char a:1; int b:1; }; _Static_assert(`+holds+`, "`+command+`");`)
		commands = append(commands, command+" "+name)
	}
	input, err := Settings{}.Load(t.Context(), databaseOf(t, dir, commands...))
	if err != nil || len(input.Modules) != len(commands) {
		t.Fatalf("%d modules, %v", len(input.Modules), err)
	}
	if !slices.ContainsFunc(input.Warnings, func(w *textio.Error) bool { return strings.Contains(w.Error(), "-fno-such is left out") }) {
		t.Errorf("warnings: %v", input.Warnings)
	}
	if files, _ := os.ReadDir(dir); len(files) != len(commands)+3 {
		t.Errorf("compiling wrote files: %v", files)
	}
}

func TestCommandsThatCannotBeFollowed(t *testing.T) {
	testenv.Tool(t, "clang", "clang-19")
	dir := t.TempDir()
	write(t, dir, "a.c", "")
	write(t, dir, "loop.rsp", "@loop.rsp")
	wantError(t, databaseOf(t, dir, "ccache sdcc -I gcc -c a.c"), "the target of the compiler \"sdcc\" is not known")
	wantError(t, databaseOf(t, dir, "cc --target=/tmp/x -c a.c"), "is not the name of a target")
	wantError(t, databaseOf(t, dir, "xc16-gcc -c a.c"), "clang cannot compile for the target of a.c")
	wantError(t, databaseOf(t, dir, "cc @loop.rsp a.c"), "response files include each other")
	write(t, dir, "@a.c", "")
	wantError(t, databaseOf(t, dir, "cc -c ./@a.c"), "for the response file")
}

func TestPrograms(t *testing.T) {
	module := func(name, layout string, flags ...string) Module {
		text := fmt.Sprintf("%s%s\ntarget datalayout = %s\n", name, strings.Join(flags, ""), layout)
		return Module{llvm.Source{Name: name, Text: []byte(text)}, unit{flags: flags}, true}
	}
	for want, modules := range map[string][]Module{
		"a b":                     {module("a", "64"), module("b", "64"), module("a", "64")},
		"a1 b|a2 b":               {module("a", "64", "1"), module("b", "64"), module("a", "64", "2")},
		"a b|a":                   {module("a", "64"), module("b", "64"), module("a", "32")},
		"a1 b1|a2 b1|a1 b2|a2 b2": {module("a", "", "1"), module("a", "", "2"), module("b", "", "1"), module("b", "", "2")},
		"a1 b1 c1|a2 b2 c2, with a warning": {
			module("a", "", "1"), module("a", "", "2"), module("b", "", "2"), module("b", "", "1"), module("c", "", "1"), module("c", "", "2"),
		},
	} {
		input := Input{Modules: modules}
		var programs []string
		for _, program := range input.Programs() {
			var names []string
			for _, source := range program {
				names = append(names, strings.Fields(string(source.Text))[0])
			}
			programs = append(programs, strings.Join(names, " "))
		}
		if got := strings.Join(programs, "|") + strings.Repeat(", with a warning", len(input.Warnings)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestDigestFollowsTheCodeAndNotItsPlace(t *testing.T) {
	testenv.Tool(t, "clang", "clang-19")
	digest := func(folder, flags string) string {
		dir := filepath.Join(t.TempDir(), folder)
		file := write(t, dir, "a.c", "const char *name = __FILE__; char buffer[N];")
		input, err := Settings{}.Load(t.Context(), databaseOf(t, dir, "cc -I"+dir+" "+flags+" -c "+file))
		if err != nil {
			t.Fatal(err)
		}
		return string(input.Digest(t.Context(), dir))
	}
	if first := digest("a", "-DN=1"); first != digest("elsewhere", "-DN=1") || first == digest("a", "-DN=2") {
		t.Error("the digest must change with the code, and only with that")
	}
}
