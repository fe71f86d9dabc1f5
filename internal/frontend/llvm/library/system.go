package library

import "github.com/pincer/pincer/internal/frontend/llvm/ir"

func control() []entry {
	return []entry{
		{"abort exit _exit _Exit quick_exit", ir.Other, nil, Model{Kind: Exit}, details{variadic: true}},
		{"__VERIFIER_assume", ir.Other, takes(number()), Model{Kind: Assume}, details{}},
		{"__VERIFIER_assert", ir.Other, takes(number()), Model{Kind: Assert}, details{}},
		{"__errno_location __error __errno _errno", ir.Pointer, nil, pure(Result{Rule: ErrnoPlace}), details{}},
	}
}

func formatted() []entry {
	prints := details{variadic: true, signed: true, runs: allocator | conversions, format: printing}
	scans := details{variadic: true, signed: true, runs: allocator, format: scanning}
	list, listed := Param{Writes: true, Reveals: true}, details{signed: true, runs: allocator | conversions}
	toString := Model{Kind: Print, Reach: Errno, Terminate: true}
	// The arguments in a va_list are out of sight, like any that were handed out.
	fromList := Model{Reach: System, Terminate: true}
	return []entry{
		{"printf", ir.Int, takes(text()), inSystem(Result{}), prints},
		{"fprintf", ir.Int, takes(handle(), text()), inSystem(Result{}), prints},
		{"dprintf __printf_chk", ir.Int, takes(number(), text()), inSystem(Result{}), prints},
		{"__fprintf_chk", ir.Int, takes(handle(), number(), text()), inSystem(Result{}), prints},
		{"syslog", ir.Void, takes(number(), text()), inSystem(Result{}), prints},
		{"sprintf", ir.Int, takes(destination(), text()), toString, prints},
		{"__sprintf_chk", ir.Int, takes(destination(), number(), number(), text()), toString, prints},
		{"snprintf", ir.Int, takes(output(1, 1), number(), text()), toString, prints},
		{"__snprintf_chk", ir.Int, takes(output(1, 1), number(), number(), number(), text()), toString, prints},
		{"vprintf", ir.Int, takes(text(), list), inSystem(Result{}), listed},
		{"vfprintf", ir.Int, takes(handle(), text(), list), inSystem(Result{}), listed},
		{"vsprintf", ir.Int, takes(unjudged(true), text(), list), inSystem(Result{}), listed},
		{"vsnprintf", ir.Int, takes(output(1, 1), number(), text(), list), fromList, listed},
		{"scanf", ir.Int, takes(text()), inSystem(free(atLeast(-1))), scans},
		{"fscanf", ir.Int, takes(handle(), text()), inSystem(free(atLeast(-1))), scans},
		{"sscanf", ir.Int, takes(text(), text()), setsErrno(atLeast(-1)), scans},
		{"vscanf vfscanf vsscanf", ir.Int, takes(destination()), Model{Reach: System, Rest: anyUse(), Result: atLeast(-1)}, details{variadic: true}},
		{"strftime", ir.Int, takes(output(1, 1), number(), text(), Param{class: ir.Pointer, Reveals: true}), inSystem(upTo(0, 1)), details{}},
	}
}

func streams() []entry {
	plain, character, opened := details{}, within(-1, 255), inSystem(Result{Free: true})
	line := Model{Reach: System, Terminate: true, Result: Result{Rule: FirstOrNull, Free: true}}
	return []entry{
		{"puts", ir.Int, takes(text()), inSystem(atLeast(-1)), plain},
		{"perror", ir.Other, takes(text()), inSystem(Result{}), plain},
		{"fputs", ir.Int, takes(text(), handle()), inSystem(atLeast(-1)), plain},
		{"putchar", ir.Int, takes(number()), inSystem(character), plain},
		{"fputc putc ungetc", ir.Int, takes(number(), handle()), inSystem(character), plain},
		{"getchar", ir.Int, nil, inSystem(free(character)), plain},
		{"getc fgetc _IO_getc", ir.Int, takes(handle()), inSystem(free(character)), plain},
		{"fgets", ir.Pointer, takes(output(1, 1), number(), handle()), line, plain},
		{"gets", ir.Pointer, takes(unjudged(true)), inSystem(line.Result), plain},
		{"fread", ir.Int, takes(output(1, 1, 2), number(), number(), handle()), inSystem(free(upTo(0, 2))), plain},
		{"fwrite", ir.Int, takes(sent(1, 2), number(), number(), handle()), inSystem(free(upTo(0, 2))), plain},
		{"fopen fopen64", ir.Pointer, takes(text(), text()), opened, plain},
		{"fdopen", ir.Pointer, takes(number(), text()), opened, plain},
		{"tmpfile tmpfile64", ir.Pointer, nil, opened, plain},
		{"fclose fflush", ir.Int, takes(handle()), inSystem(status()), plain},
		{"fseek fseeko fseeko64", ir.Int, takes(handle(), number(), number()), inSystem(status()), plain},
		{"ftell ftello ftello64", ir.Int, takes(handle()), inSystem(free(atLeast(-1))), plain},
		{"fileno", ir.Int, takes(handle()), inSystem(atLeast(-1)), plain},
		{"feof ferror rewind clearerr", ir.Other, takes(handle()), inSystem(Result{}), plain},
	}
}

func system() []entry {
	plain, more, descriptor, moved := details{}, details{variadic: true}, inSystem(free(atLeast(-1))), inSystem(free(upTo(-1, 2)))
	return []entry{
		{"read", ir.Int, takes(number(), output(1, 2), number()), moved, plain},
		{"write", ir.Int, takes(number(), sent(2), number()), moved, plain},
		{"pread pread64", ir.Int, takes(number(), output(1, 2), number(), number()), moved, plain},
		{"recv", ir.Int, takes(number(), output(1, 2), number(), number()), moved, details{flags: 3}},
		{"recvfrom", ir.Int, takes(number(), output(1, 2), number(), number(), destination(), destination()), moved, details{flags: 3}},
		{"send pwrite pwrite64", ir.Int, takes(number(), sent(2), number(), number()), moved, plain},
		{"sendto", ir.Int, takes(number(), sent(2), number(), number(), input(1, 5), number()), moved, plain},
		{"readlink", ir.Int, takes(text(), output(1, 2), number()), moved, plain},
		{"getrandom", ir.Int, takes(output(1, 1), number(), number()), inSystem(free(upTo(-1, 1))), plain},
		{"getcwd", ir.Pointer, takes(kept(output(1, 1)), number()), inSystem(Result{}), plain},
		{"gethostname", ir.Int, takes(output(1, 1), number()), inSystem(status()), plain},
		{"open open64 creat creat64", ir.Int, takes(text(), number()), descriptor, more},
		{"dup socket", ir.Int, takes(number()), descriptor, more},
		{"dup2", ir.Int, takes(number(), number()), inSystem(atLeast(-1)), plain},
		{"lseek lseek64", ir.Int, takes(number(), number(), number()), inSystem(atLeast(-1)), plain},
		{"close fsync ftruncate ftruncate64", ir.Int, takes(number()), inSystem(status()), more},
		{"isatty", ir.Int, takes(number()), inSystem(free(within(0, 1))), plain},
		{"pipe", ir.Int, takes(output(8)), inSystem(status()), plain},
		{"remove unlink rmdir chdir", ir.Int, takes(text()), inSystem(status()), plain},
		{"access mkdir chmod", ir.Int, takes(text(), number()), inSystem(status()), plain},
		{"rename", ir.Int, takes(text(), text()), inSystem(status()), plain},
		{"stat lstat stat64 lstat64", ir.Int, takes(text(), destination()), inSystem(status()), plain},
		{"fstat fstat64 clock_gettime", ir.Int, takes(number(), destination()), inSystem(status()), plain},
		{"gettimeofday", ir.Int, takes(destination(), destination()), inSystem(within(-1, 0)), plain},
		{"time", ir.Int, takes(destination()), inSystem(atLeast(-1)), plain},
		{"clock", ir.Int, nil, inSystem(Result{}), plain},
		{"difftime", ir.Float, takes(number(), number()), Model{}, plain},
		{"sleep", ir.Int, takes(number()), Model{Reach: Callback, Result: upTo(0, 0)}, plain},
		{"getenv", ir.Pointer, takes(text()), pure(Result{Free: true, Text: true}), plain},
		{"getpid getpagesize", ir.Int, nil, pure(atLeast(1)), details{signed: true}},
		{"getppid", ir.Int, nil, pure(atLeast(0)), details{signed: true}},
		{"getuid geteuid getgid getegid", ir.Int, nil, Model{}, plain},
	}
}
