package library

import "strings"

// symbol strips the mark that exempts a name from mangling, and the prefix that goes with it.
func symbol(name string) string {
	if rest, ok := strings.CutPrefix(name, "\x01"); ok {
		name, _, _ = strings.Cut(strings.TrimPrefix(rest, "_"), "$")
	}
	return name
}

// rustPath returns a mangled Rust name from its crate's name on, or "".
func rustPath(name string) string {
	if path, ok := strings.CutPrefix(name, "_ZN"); ok {
		return path
	}
	rest, ok := strings.CutPrefix(name, "_R")
	if rest = strings.TrimLeft(rest, "INvt"); !ok || !strings.HasPrefix(rest, "C") {
		return ""
	}
	if strings.HasPrefix(rest, "Cs") {
		_, rest, _ = strings.Cut(rest, "_")
		return rest
	}
	return rest[1:]
}

// PlainName returns the standard's name for one of the variants that headers redirect calls to.
func PlainName(name string) string {
	for _, prefix := range [...]string{"__isoc99_", "__isoc23_", "__xpg_"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return strings.TrimSuffix(name, "_unlocked")
}

// isImplementation reports whether a function belongs to the compiler or to a standard library, whose
// results follow rules even where no model states them.
func (l *Library) isImplementation(name string) bool {
	switch {
	case strings.HasPrefix(name, "_Z"):
		return isStandardCxx(name[2:]) || isRust(name)
	case strings.HasPrefix(name, "?"):
		return strings.Contains(name, "@std@@") || strings.HasPrefix(name, "??")
	case strings.HasPrefix(name, "_"), strings.HasPrefix(name, "llvm."):
		return true // C reserves these names
	}
	for _, family := range [...]string{"pthread_", "posix_", "sem_", "thrd_", "mtx_", "cnd_", "tss_", "stdc_", "sched_", "mq_", "aio_", "inet_", "objc_", "omp_"} {
		if strings.HasPrefix(name, family) {
			return true
		}
	}
	for _, suffix := range [...]string{"", "_r", "_l", "_s", "64", "f", "l", "ll", "_unlocked"} {
		if base, ok := strings.CutSuffix(name, suffix); ok && (l.standard[base] || l.functions[base] != nil) {
			return true
		}
	}
	return false
}

// isStandardCxx reports whether a name, after its _Z, is in namespace std or in one of the runtime's,
// or is an operator new or delete.
func isStandardCxx(rest string) bool {
	rest = strings.TrimLeft(rest, "NKVRO")
	if len(rest) > 1 && rest[0] == 'S' && strings.ContainsRune("tabsiod", rune(rest[1])) {
		return true
	}
	return strings.HasPrefix(strings.TrimLeft(rest, "0123456789"), "__") || strings.HasPrefix(rest, "nw") || strings.HasPrefix(rest, "na")
}

// isRust reports whether a name ends in the hash of rustc's older mangling. Rust's results keep the
// invariants of their types, which the IR does not show.
func isRust(name string) bool {
	const hash = len("17h0123456789abcdefE")
	return len(name) > hash && strings.HasPrefix(name[len(name)-hash:], "17h") && strings.HasSuffix(name, "E")
}

// standardNames has the functions of C and POSIX that return something and have no entry in the
// tables, without suffixes such as _r, _l and 64.
const standardNames = `
a64l accept accept4 adjtime alarm alphasort asctime asprintf at_quick_exit atexit basename bind btowc
c16rtomb c32rtomb c8rtomb catclose catgets catopen cfgetispeed cfgetospeed cfsetispeed cfsetospeed chown
clearenv clock_getcpuclockid clock_getres clock_nanosleep clock_settime closedir confstr connect copy_file_range
crypt ctermid ctime daemon dirfd dirname div dladdr dlclose dlerror dlopen dlsym duplocale
epoll_create epoll_create1 epoll_ctl epoll_pwait epoll_wait erand48 eventfd execl execle execlp execv execve execvp
faccessat fchdir fchmod fchmodat fchown fchownat fcntl fdatasync fdopendir feclearexcept fegetenv fegetexceptflag
fegetround feholdexcept feraiseexcept fesetenv fesetexceptflag fesetround fetestexcept feupdateenv fexecve ffs fgetpos
fgetwc fgetws flock fls fmemopen fnmatch fopencookie fork fpathconf fpclassify fputwc fputws freopen fsetpos fstatat
fstatvfs ftok ftrylockfile fts_open fts_read ftw funopen futimens fwide fwprintf fwscanf gai_strerror gcvt
getaddrinfo getauxval getcontext getdate getdelim getdtablesize getentropy getgrent getgrgid getgrnam getgroups
gethostbyaddr gethostbyname gethostid getifaddrs getitimer getline getloadavg getlogin getnameinfo getopt getopt_long
getopt_long_only getpeername getpgid getpgrp getpriority getprotobyname getpwent getpwnam getpwuid getrlimit getrusage
getservbyname getservbyport getsid getsockname getsockopt getsubopt gettext gettid getw getwc getwchar glob gmtime
grantpt hcreate hsearch iconv iconv_close iconv_open if_nametoindex ilogb imaxdiv initstate ioctl isfinite isinf isnan
iswalnum iswalpha iswblank iswcntrl iswctype iswdigit iswgraph iswlower iswprint iswpunct iswspace iswupper iswxdigit
jrand48 kill killpg l64a lchown ldiv lfind link linkat listen lldiv localeconv localtime lockf lsearch madvise
malloc_usable_size mblen mbrlen mbrtoc16 mbrtoc32 mbrtoc8 mbrtowc mbsinit mbsnrtowcs mbsrtowcs mbstowcs mbtowc memccpy
memfd_create memmem mkdirat mkdtemp mkfifo mknod mkstemp mktemp mktime mlock mlockall mmap mprotect mremap msgctl msgget
msgrcv msgsnd msync munlock munmap nanosleep newlocale nftw nice nl_langinfo nrand48 open_memstream openat opendir
pathconf pause pclose poll popen ppoll prctl preadv pselect ptsname putenv putwc putwchar pwritev raise rand_r rawmemchr
readdir readlinkat readv realpath recvfrom recvmsg regcomp regerror regexec renameat sbrk scandir secure_getenv seed48
select semctl semget semop sendfile sendmsg sendto setbuf setcontext setegid setenv seteuid setgid setitimer setjmp
setlocale setpgid setpriority setregid setreuid setrlimit setsid setsockopt setstate setuid setvbuf shm_open shm_unlink
shmat shmctl shmdt shmget shutdown sigaction sigaddset sigaltstack sigdelset sigemptyset sigfillset sigismember signal
signbit sigpending sigprocmask sigqueue sigsetjmp sigsuspend sigtimedwait sigwait sigwaitinfo sockatmark socketpair
statvfs strchrnul strfmon strfromd strptime strsep strsignal strtok strverscmp swapcontext swprintf swscanf symlink
symlinkat syscall sysconf system tcdrain tcflow tcflush tcgetattr tcgetpgrp tcsendbreak tcsetattr tcsetpgrp tdelete
telldir tempnam tfind timegm timer_create timer_delete timer_gettime timer_settime times timespec_get tmpnam toascii
towctrans towlower towupper truncate tsearch ttyname ualarm umask uname ungetwc unlinkat unlockpt unsetenv uselocale usleep
utime utimensat utimes vasprintf vdprintf vfork vfwprintf vswprintf vwprintf wait wait3 wait4 waitid waitpid wcrtomb
wcscasecmp wcscoll wcscspn wcsdup wcsftime wcsncasecmp wcsnlen wcspbrk wcsrtombs wcsspn wcsstr wcstod wcstoimax wcstok
wcstol wcstombs wcstoul wcstoumax wcswidth wcsxfrm wctob wctomb wctrans wctype wcwidth wmemchr wordexp wprintf writev wscanf
`

// Defines reports whether a variable that the program only declares is one of the standard libraries'.
func (l *Library) Defines(variable string) bool {
	switch variable {
	case "errno", "environ", "optarg", "optind", "opterr", "optopt", "timezone", "daylight", "tzname", "signgam":
		return true
	}
	return IsStream(variable) || strings.HasPrefix(variable, "__") ||
		strings.HasPrefix(variable, "_Z") && isStandardCxx(strings.TrimPrefix(strings.TrimPrefix(variable[2:], "TV"), "TI"))
}
