package library

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// hooks is a set of the ways in which a library runs functions that it was not just handed.
type hooks uint8

const (
	allocator   hooks = 1 << iota // malloc and its kin, and where they get their memory
	operators                     // operator new and delete
	newHandler                    // what operator new runs when memory is short
	streamHooks                   // reading and writing
	conversions                   // of printf
	mathErrors
)

// IsHook reports whether the libraries may call the program's function g by its name.
func IsHook(g *ir.Global) bool { return replaces(g) != 0 }

func replaces(g *ir.Global) hooks {
	if !g.Defined() || g.Linkage == ir.Internal || g.Func == nil && !g.Alias {
		return 0
	}
	name := strings.TrimPrefix(symbol(g.Name), "__wrap_")
	if isOperator(name) {
		return operators
	}
	switch strings.TrimLeft(strings.TrimSuffix(name, "_r"), "_") {
	case "malloc", "calloc", "realloc", "reallocarray", "free", "free_sized", "free_aligned_sized", "cfree", "aligned_alloc",
		"memalign", "posix_memalign", "valloc", "pvalloc", "malloc_usable_size", "sbrk", "brk", "malloc_lock", "malloc_unlock":
		return allocator
	case "matherr":
		return mathErrors
	}
	switch strings.TrimSuffix(name, "_r") {
	case "_write", "_read", "_open", "_close", "_lseek", "_fstat", "_stat", "_isatty", "_unlink", "_link", "_gettimeofday", "_times",
		"_getpid", "_sys_write", "_sys_read", "__io_putchar", "__io_getchar", "_putchar", "fputc", "fgetc":
		return streamHooks
	}
	return 0
}

// isOperator reports whether name is a replaceable operator new or delete. The placement forms are not.
func isOperator(name string) bool {
	for _, prefix := range [...]string{"_Znw", "_Zna", "_Zdl", "_Zda"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			rest = strings.TrimLeft(strings.TrimPrefix(rest, "Pv"), "mjy")
			return strings.TrimSuffix(strings.TrimPrefix(rest, "St11align_val_t"), "RKSt9nothrow_t") == ""
		}
	}
	placement := strings.HasSuffix(name, "_KPEAX@Z") || strings.HasSuffix(name, "IPAX@Z") || strings.HasSuffix(name, "X0@Z")
	return !placement && slices.ContainsFunc([]string{"??2@", "??3@", "??_U@", "??_V@"}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// hooksOf returns the hooks that a program has if it defines or mentions g.
func hooksOf(g *ir.Global) hooks {
	switch symbol(g.Name) {
	case "fopencookie", "funopen", "funopen2", "fdevopen", "__iob":
		return streamHooks
	case "register_printf_function", "register_printf_specifier", "register_printf_modifier", "register_printf_type":
		return conversions
	case "__malloc_hook", "__realloc_hook", "__memalign_hook", "__free_hook", "__after_morecore_hook", "__morecore", "mcheck", "malloc_zone_register":
		return allocator
	case "__setusermatherr":
		return mathErrors
	}
	if strings.Contains(g.Name, "set_new_handler") && !g.Defined() {
		return newHandler
	}
	return replaces(g)
}

// IsStream reports whether a variable is one of the standard streams.
func IsStream(name string) bool {
	return slices.Contains([]string{"stdin", "stdout", "stderr", "__stdinp", "__stdoutp", "__stderrp"}, name)
}
