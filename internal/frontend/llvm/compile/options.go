package compile

import (
	"slices"
	"strings"
)

// An option is a flag with its operand, if it has one.
type option struct {
	// name is the whole word, unless the flag is known to take an operand.
	name, value string
	// apart is set if the value is a word of its own.
	apart bool
}

func (o option) words() []string {
	if o.apart {
		return []string{o.name, o.value}
	}
	return []string{o.name + o.value}
}

func (o option) String() string { return strings.Join(o.words(), " ") }

// A fate is what becomes of an option.
type fate uint8

const (
	refused  fate = iota // dropped with a warning: it may change the meaning, but is not known, or not safe to pass on
	dropped              // it does not change what the source means
	passed               // every clang takes it
	probed               // passed on if the clang at hand takes it
	replaced             // [translation.replace] knows what stands for it
)

// A rule gives the fate of the options that match one of its patterns, in which * stands for any text.
type rule struct {
	fate     fate
	patterns string
}

// A dialect is the flags of one family of compilers.
type dialect struct {
	// The operand of a joinable flag follows it at once or as the next word; that of a separate one only so.
	// Of two joinable flags that start alike, the longer comes first.
	joinable, separate string
	// The first rule that matches counts.
	rules []rule
}

const (
	includeFlags = "-isystem-after -isystem -iquote -idirafter -iframeworkwithsysroot -iframework -imacros -include -iprefix " +
		"-iwithprefixbefore -iwithprefix -iwithsysroot -isysroot -imultilib -ivfsoverlay -cxx-isystem -stdlib++-isystem -I -F"
	handOverFlags = "-Xclang -Xpreprocessor -Xassembler -Xlinker -Xanalyzer -Xclangas -Xarch_* -Xcuda-* -Xopenmp-target* -Xoffload-linker* -mllvm -mmlir"
)

var gnu = dialect{
	joinable: includeFlags + " -D -U -x -MF -MT -MQ -MJ -B -L",
	separate: handOverFlags + " -o -l -T -u -e -z -A -G -b -arch -target -meabi -mthread-model -framework -rpath -wrapper -specs -aux-info " +
		"-include-pch -dumpdir -dumpbase* -dependency-* -serialize-diagnostics -module-dependency-dir -gen-cdb-fragment-path " +
		"-index-store-path -index-unit-output-path -fmodules-user-build-path -fdebug-compilation-dir -ffile-compilation-dir " +
		"-fexperimental-openacc-macro-override -resource-dir -working-directory -vfsoverlay -ccc-* -gcc-toolchain " +
		"-darwin-target-variant* -multiply_defined* --param --config --serialize-diagnostics",
	rules: []rule{
		{probed, "-ObjC -ObjC++"},
		{replaced, "-O* -x* -arch -target --target=* --driver-mode=* -Wp,* -Xpreprocessor -Xclang -Xclang=* -fsanitize=* -fno-sanitize=* -ffile-prefix-map=*"},
		// These would load or run a program, or fill a cache. The program may be another without them.
		{refused, "-f*plugin* -fmodules -fcxx-modules -fmodules-ts -fmodule-file=* -fmodule-header* -fprebuilt-* -fopenmp-targets=* -f*offload* -fsycl* -include-pch"},
		{passed, includeFlags + " -D -U -Wno-* --sysroot=* --embed-dir=* -vfsoverlay -fmacro-prefix-map=* -nostdinc -nostdinc++ -nostdlibinc -nobuiltininc -ibuiltininc"},
		// Outputs, diagnostics, debug information and linking.
		{dropped, "-c -S -E -o* -M* -d* -save-temps* --save-temps* -save-stats* -aux-info -index-* -emit-llvm -fsyntax-only -pipe -v -H -time " +
			"-W* -w -R* -Q* -*pedantic* --analyze* -Xanalyzer -*serialize-diagnostics -f*diagnostic* -fmessage-length=* -fmax-errors=* -ferror-limit=* " +
			"-f*-backtrace-limit=* -f*ansi-escape-codes -f*show-* -f*analyzer* -fopt-info* -fdump-* -fdeps-* -f*-report* -f*time-trace* -f*optimization-record* " +
			"-fstack-usage -fcallgraph-info* -f*record-*-switches -f*record-command-line -f*temp-file -f*integrated-* -*integrated-as -*canonical-* -f*canonical-* " +
			"-g -g0 -g1 -g2 -g3 -ggdb* -glldb -gdwarf* -gsplit-dwarf* -gline-* -gcodeview* -gz* -gno-* -g*-info -g*-switches -g*pubnames -gstrict-dwarf -gfull -gmodules " +
			"-gsimple-* -gen-cdb-fragment-path -f*debug* -f*dwarf-directory-asm -f*dwarf2-* -f*split-dwarf* -f*dwarf-frame -ffile-compilation-dir* -f*var-tracking* -f*pch-* -f*module* -module-* -fbuild-session-* " +
			"-l* -L -T* -u -e -z -s -r -Xlinker -Xassembler -Xclangas -framework -rpath -rdynamic -shared* -static* -pie -no-pie -nostdlib* -nostartfiles -nodefaultlibs " +
			"-*rtlib=* -*unwindlib=* -fuse-ld=* -fuse-linker-* --ld-path=* --*-no-unused-arguments -multiply_defined*"},
		// Instrumentation, and passes of the optimizer, most of them GCC's.
		{dropped, "-p -pg -*coverage* -f*profil* -f*xray* -f*sanitize* -f*lto* -fthin* -fembed-bitcode* -fcodegen-data-* -f*whole-program-vtables -f*virtual-function-elimination " +
			"-mllvm --param* -f*tree-* -f*ipa-* -f*sched* -f*gcse* -f*graphite* -f*loop-* -f*unroll* -f*peel-loops -f*vectorize -f*vect-cost-model* -falign-* -f*reorder-* " +
			"-f*inline-functions* -f*inline-small-functions -finline-limit* -f*partial-inlining -f*devirtualize* -f*conserve-stack -f*allow-store-data-races " +
			"-f*aggressive-loop-optimizations -f*expensive-optimizations -f*stack-check* -f*stack-clash-protection -f*strict-volatile-bitfields -f*lifetime-dse* " +
			"-f*jump-tables -f*gnu-unique -frandom-seed=* -fmin-function-alignment=* -fzero-call-used-regs=* -mtune=* -m*indirect-branch* -mfunction-return=* " +
			"-m*record-mcount -m*fentry -m*thumb-interwork -mpreferred-stack-boundary=* -m*accumulate-outgoing-args"},
		{probed, "-frandomize-layout-seed-file=* --gcc-toolchain=* --gcc-install-dir=* --gcc-triple=*"},
		// A flag of a later clang that names a path may well write there.
		{refused, `-f*/* -f*\* -m*/* -m*\* -mmlir -multi* -migrate* -mcpu=help -mcpu=? -march=help -fdriver-only`},
		{probed, "-f* -m* -std=* -stdlib=* -ansi -trigraphs -undef -pthread -pthreads -no-pthread -traditional-cpp -G* -EB -EL -regcall4"},
	},
}

// microsoft is the flags of cl, with "-" for "/". Those that clang-cl shares with clang are left to [gnu].
var microsoft = dialect{
	joinable: "-external:I -imsvc -winsysroot -winsdkdir -winsdkversion -vctoolsdir -vctoolsversion -FI -I -D -U -Tc -Tp",
	separate: handOverFlags + " -o -target -sourceDependencies* -scanDependencies -ifcOutput -Fo: -Fd: -Fe: -Fp: -Fa: -Fi: --config",
	rules: []rule{
		{replaced, "-O* -TC -TP -Tc -Tp -clang:*"},
		{passed, "-external:I -imsvc -winsysroot -winsdk* -vctools* -FI -I -D -U -X"},
		{probed, "-J -u -Zp* -Za -Ze -std:* -EH* -GR -GR- -GX* -Gd -Gr -Gv -Gz -Gregcall* -MD -MDd -MT -MTd -LD -LDd -arch:* -arm64EC -fp:* -vm* -vd* " +
			"-volatile:* -permissive* -openmp* -kernel -*-charset:* -external:env:* -Zc:wchar_t* -Zc:char8_t* -Zc:alignedNew* -Zc:sizedDealloc* " +
			"-Zc:strictStrings* -Zc:threadSafeInit* -Zc:trigraphs* -Zc:twoPhase* -Zc:__STDC__ -Zc:dllexportInlines* -Zc:tlsGuards*"},
		{dropped, "-c -o* -F* -Y* -W* -w* -Z7 -Zi -ZI -Zl -Zs -Zf -Zo* -Zm* -ZH:* -Zc:inline* -Zc:forScope -Zc:__cplusplus -Zc:preprocessor -Zc:rvalueCast -Zc:throwingNew " +
			"-E -EP -P -C -nologo -utf-8 -validate-charset* -bigobj -showIncludes* -showFilenames* -*Dependencies* -ifcOutput -diagnostics:* -errorReport:* " +
			"-external:* -analyze* -doc* -MP* -GA -GF* -GL* -GS* -Gs* -Gm* -Gw* -Gy* -RTC* -sdl* -guard:* -JMC* -Q* -Brepro* -hotpatch -favor:* -tune:*"},
	},
}

// longNames are the other spellings of flags, which take their operand after "=" or as the next word.
var longNames = map[string]string{
	"--define-macro": "-D", "--undefine-macro": "-U", "--include-directory": "-I", "--include-directory-after": "-idirafter",
	"--include": "-include", "--imacros": "-imacros", "--include-prefix": "-iprefix", "--include-with-prefix": "-iwithprefix",
	"--include-with-prefix-after": "-iwithprefix", "--include-with-prefix-before": "-iwithprefixbefore", "--vfsoverlay": "-vfsoverlay",
	"--language": "-x", "--output": "-o", "--prefix": "-B", "--specs": "-specs", "--std": "-std=", "--stdlib": "-stdlib=", "--sysroot": "--sysroot=",
	"--target": "--target=", "--mhwdiv": "-mhwdiv=", "--machine": "-m",
}

// longSwitches are the other spellings of flags without an operand.
var longSwitches = map[string]string{
	"--ansi": "-ansi", "--trigraphs": "-trigraphs", "--traditional-cpp": "-traditional-cpp", "--no-standard-includes": "-nostdinc",
	"--signed-char": "-fsigned-char", "--unsigned-char": "-funsigned-char", "--optimize": "-O", "--compile": "-c", "--pipe": "-pipe",
	"--debug": "-g", "--all-warnings": "-Wall", "--extra-warnings": "-Wextra", "--no-warnings": "-w", "--verbose": "-v",
	"--write-dependencies": "-MD", "--write-user-dependencies": "-MMD", "--static": "-static", "--shared": "-shared",
}

// next reads the option that words start with, and returns the rest.
func (d *dialect) next(words []string) (o option, rest []string) {
	word, rest := words[0], words[1:]
	operand := func(name string) (option, []string) {
		if len(rest) == 0 {
			return option{name: "the last " + word + ", which has no operand,"}, nil
		}
		if strings.HasSuffix(name, "=") || name == "-m" {
			return option{name: name + rest[0]}, rest[1:]
		}
		return option{name, rest[0], true}, rest[1:]
	}
	long, value, hasValue := strings.Cut(word, "=")
	switch name := longNames[long]; {
	case name != "" && hasValue:
		rest = slices.Insert(slices.Clone(rest), 0, value)
		fallthrough
	case name != "":
		return operand(name)
	case longSwitches[long] != "":
		return option{name: longSwitches[long] + value}, rest
	case matchesAny(d.separate, word):
		return operand(word)
	}
	for name := range strings.FieldsSeq(d.joinable) {
		if word == name {
			return operand(name)
		} else if strings.HasPrefix(word, name) {
			return option{name: name, value: word[len(name):]}, rest
		}
	}
	return option{name: word}, rest
}

// fateOf returns what the first rule that matches says, if there is one.
func (d *dialect) fateOf(o option) (f fate, found bool) {
	for _, r := range d.rules {
		if matchesAny(r.patterns, o.name) {
			return r.fate, true
		}
	}
	return refused, false
}

func matchesAny(patterns, word string) bool {
	for pattern := range strings.FieldsSeq(patterns) {
		if matches(pattern, word) {
			return true
		}
	}
	return false
}

func matches(pattern, word string) bool {
	head, tail, wild := strings.Cut(pattern, "*")
	rest, ok := strings.CutPrefix(word, head)
	if !wild || !ok {
		return ok && rest == ""
	}
	for i := len(rest); i >= 0; i-- {
		if matches(tail, rest[i:]) {
			return true
		}
	}
	return false
}
