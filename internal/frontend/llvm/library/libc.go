package library

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

func describeFunction(name string, call *ir.Value) (Model, bool) {
	for _, describe := range [...]func(string) (Model, string){control, allocation, text, characters, system, numeric} {
		if m, shape := describe(name); shape != "" {
			if strings.HasSuffix(name, "printf") && onlyPrints(call) {
				m.Writes &= 1
				if m.Reach == System {
					m.Writes = 0
				}
			}
			if name == "recv" && fits(call, shape) && !staysInBuffer(call.Args[3]) {
				m.Result = Determined
			}
			return m, fits(call, shape) && (m.Kind != Compute || call.Type == call.Args[0].Type)
		}
	}
	return Model{}, false
}

// staysInBuffer reports whether recv, with these flags, counts only the bytes that it stores.
// With Linux's MSG_TRUNC it returns the length of the whole datagram.
func staysInBuffer(flags *ir.Value) bool {
	const truncate = 0x20
	return flags.Op == ir.OpInt && flags.Int&truncate == 0
}

// IsStream reports whether a variable is one of the standard streams.
func IsStream(name string) bool {
	return slices.Contains([]string{"stdin", "stdout", "stderr", "__stdinp", "__stdoutp", "__stderrp"}, name)
}

// IsHook reports whether the C library calls a function of this name, if the program has one, for its
// input and output. Embedded programs supply them.
func IsHook(name string) bool {
	switch strings.TrimSuffix(name, "_r") {
	case "_write", "_read", "_open", "_close", "_lseek", "_fstat", "_isatty", "_sys_write", "_sys_read",
		"__io_putchar", "__io_getchar", "_putchar", "fputc", "fgetc":
		return true
	}
	return false
}

// InstallsHooks reports whether a program that uses this name may have streams that call its functions.
func InstallsHooks(name string) bool {
	switch name {
	case "fopencookie", "funopen", "fdevopen", "__iob", "register_printf_function", "register_printf_specifier":
		return true
	}
	return false
}

// onlyPrints reports whether a call of the printf family has a constant format without %n.
func onlyPrints(call *ir.Value) bool {
	position := map[string]int{"printf": 0, "fprintf": 1, "sprintf": 1, "snprintf": 2}
	callee := call.Callee().Global
	if callee == nil || position[symbol(callee.Name)] >= len(call.CallArgs()) {
		return false
	}
	format := call.Args[position[symbol(callee.Name)]]
	if format.Op == ir.OpGEP && !slices.ContainsFunc(format.Args[1:], func(i *ir.Value) bool { return i.Op != ir.OpInt || i.Int != 0 }) {
		format = format.Args[0]
	}
	g := format.Global
	if g == nil || !g.Constant || g.Init == nil || g.Init.Op != ir.OpData {
		return false
	}
	return !slices.ContainsFunc(strings.Split(g.Init.Text, "%")[1:], func(directive string) bool {
		return strings.HasPrefix(strings.TrimLeft(directive, "0123456789$#-+ '.*hlLqjzZtI"), "n")
	})
}

// Each function below returns a model and the shape that a call must have, or no shape.

func control(name string) (Model, string) {
	switch name {
	case "abort", "exit", "_exit", "_Exit", "quick_exit":
		return Model{Kind: Exit}, "_*"
	case "__VERIFIER_assume":
		return Model{Kind: Assume}, "_i"
	case "__VERIFIER_assert":
		return Model{Kind: Assert}, "_i"
	}
	return Model{}, ""
}

func allocation(name string) (Model, string) {
	switch name {
	case "malloc", "valloc":
		return Model{Kind: Allocate, Reach: Errno, Size: 1}, "pi"
	case "calloc":
		return Model{Kind: Allocate, Reach: Errno, Size: 3, Zeroed: true}, "pii"
	case "aligned_alloc", "memalign":
		return Model{Kind: Allocate, Reach: Errno, Size: 2}, "pii"
	case "realloc":
		return Model{Kind: Allocate, Reach: Errno, Size: 2}, "ppi"
	case "reallocarray":
		return Model{Kind: Allocate, Reach: Errno, Size: 6}, "ppii"
	case "_Znwm", "_Znam", "_Znwj", "_Znaj", "_Znwy", "_Znay", "??2@YAPEAX_K@Z", "??_U@YAPEAX_K@Z":
		return Model{Kind: Allocate, Reach: Errno, Size: 1}, "pi"
	case "free", "_ZdlPv", "_ZdaPv", "_ZdlPvm", "_ZdaPvm", "_ZdlPvj", "_ZdaPvj":
		return Model{Reach: Errno}, "_p*"
	}
	return Model{}, ""
}

func text(name string) (Model, string) {
	switch name {
	case "memcpy", "memmove", "__memcpy_chk", "__memmove_chk":
		return Model{Kind: Copy, Writes: 1, Returns: 1}, "_ppi*"
	case "memset", "__memset_chk":
		return Model{Kind: Fill, Writes: 1, Returns: 1}, "_pii*"
	case "strlen":
		return Model{Result: Length}, "ip"
	case "strnlen":
		return Model{Result: Length, Bound: 1}, "ipi"
	case "strcmp", "strncmp", "strcasecmp", "strncasecmp", "memcmp", "bcmp":
		return Model{Result: Determined}, "ipp*"
	case "strspn", "strcspn":
		return Model{Result: Prefix}, "ipp"
	case "strchr", "strrchr", "memchr", "strstr", "strpbrk":
		return Model{Result: Determined, Returns: 1}, "pp_*"
	case "strcpy", "strncpy", "strcat", "strncat", "stpcpy":
		return Model{Result: Determined, Writes: 1, Returns: 1, Terminates: name != "strncpy"}, "ppp*"
	case "strdup", "strndup":
		return Model{Reach: Errno}, "pp*"
	case "atoi", "atol", "atoll":
		return Model{Reach: Errno}, "ip"
	case "strtol", "strtoul", "strtoll", "strtoull", "strtod", "strtof", "__isoc23_strtol", "__isoc23_strtoul":
		return Model{Reach: Errno, Writes: 2, Captures: 1}, "_pp*"
	case "sprintf":
		return Model{Reach: Errno, Writes: everyArg, Result: Determined, Terminates: true}, "ipp*"
	case "snprintf":
		return Model{Reach: Errno, Writes: everyArg, Result: Determined, Terminates: true, Bound: 1}, "ipip*"
	}
	return Model{}, ""
}

func characters(name string) (Model, string) {
	switch name {
	case "isdigit":
		return Model{Result: Digit}, "ii"
	case "tolower", "toupper":
		return Model{Result: Recased}, "ii"
	case "isalnum", "isalpha", "isblank", "iscntrl", "isgraph", "islower", "isprint", "ispunct", "isspace", "isupper", "isxdigit":
		return Model{Result: Determined}, "ii"
	case "__ctype_b_loc":
		return Model{Result: Classes}, "p"
	case "__ctype_tolower_loc", "__ctype_toupper_loc":
		return Model{Result: Determined}, "p"
	}
	return Model{}, ""
}

func system(name string) (Model, string) {
	switch name {
	case "printf", "fprintf", "scanf", "fscanf", "sscanf", "__isoc99_scanf", "__isoc99_fscanf", "__isoc99_sscanf",
		"__isoc23_scanf", "__isoc23_fscanf", "__isoc23_sscanf":
		return Model{Reach: System, Writes: everyArg}, "ip*"
	case "puts", "perror":
		return Model{Reach: System}, "_p"
	case "putchar":
		return Model{Reach: System}, "ii"
	case "fputs", "fputc", "putc":
		return Model{Reach: System, Writes: 2}, "i_p"
	case "getchar":
		return Model{Reach: System, Result: Character}, "i"
	case "getc", "fgetc":
		return Model{Reach: System, Writes: 1, Result: Character}, "ip"
	case "fgets":
		return Model{Reach: System, Writes: everyArg, Returns: 1, Terminates: true, Bound: 1}, "ppip"
	case "fread":
		return Model{Reach: System, Writes: everyArg, Result: Count, Bound: 2}, "ipiip"
	case "fwrite":
		return Model{Reach: System, Writes: 8, Result: Count, Bound: 2}, "ipiip"
	case "read":
		return Model{Reach: System, Writes: 2, Result: Transferred, Bound: 2}, "iipi"
	case "write":
		return Model{Reach: System, Result: Transferred, Bound: 2}, "iipi"
	case "recv", "pread", "pread64":
		return Model{Reach: System, Writes: 2, Result: Transferred, Bound: 2}, "iipii"
	case "send", "pwrite", "pwrite64":
		return Model{Reach: System, Result: Transferred, Bound: 2}, "iipii"
	case "fopen", "fopen64":
		return Model{Reach: System}, "ppp"
	case "fclose", "fflush", "feof", "ferror", "ftell", "fseek", "rewind", "time":
		return Model{Reach: System, Writes: 1}, "_p*"
	case "srand", "srandom":
		return Model{Reach: System}, "_i"
	case "rand", "random", "lrand48":
		return Model{Reach: System, Result: NonNegative}, "i"
	}
	return Model{}, ""
}

func numeric(name string) (Model, string) {
	switch name {
	case "abs", "labs", "llabs", "imaxabs":
		return Model{Kind: Compute, Name: "abs"}, "ii"
	case "__errno_location", "__error", "__errno", "_errno":
		return Model{Result: Determined}, "p"
	}
	for _, base := range [...]string{name, strings.TrimSuffix(name, "f"), strings.TrimSuffix(name, "l")} {
		switch base {
		case "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "exp2", "log", "log2",
			"log10", "pow", "sqrt", "cbrt", "hypot", "fmod", "floor", "ceil", "round", "trunc", "fabs", "ldexp", "frexp":
			return Model{Reach: Errno, Writes: everyArg}, "ff*"
		}
	}
	return Model{}, ""
}
