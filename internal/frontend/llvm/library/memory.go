package library

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

func allocation(t target) []entry {
	block := func(b Block) Model { return Model{Kind: Allocate, Reach: Errno, Block: b, Result: Result{Free: true}} }
	c, cxx := details{runs: allocator}, details{runs: allocator | operators | newHandler}
	return []entry{
		{"malloc valloc", ir.Pointer, takes(number()), block(Block{Size: product(1, 0)}), c},
		{"calloc", ir.Pointer, takes(number(), number()), block(Block{Size: product(1, 0, 1), Zeroed: true}), c},
		{"aligned_alloc memalign", ir.Pointer, takes(number(), number()), block(Block{Size: product(1, 1), Alignment: 1}), c},
		{"_aligned_malloc", ir.Pointer, takes(number(), number()), block(Block{Size: product(1, 0), Alignment: 2}), c},
		{"realloc reallocf", ir.Pointer, takes(pointer(), number()), block(Block{Size: product(1, 1), Resizes: true}), c},
		{"reallocarray", ir.Pointer, takes(pointer(), number(), number()), block(Block{Size: product(1, 1, 2), Resizes: true}), c},
		{"posix_memalign", ir.Int, takes(output(t.pointer), number(), number()), setsErrno(atLeast(0)), c},
		{"free _aligned_free free_sized free_aligned_sized", ir.Other, takes(pointer()), setsErrno(Result{}), details{variadic: true, runs: allocator}},
		{"strdup _strdup", ir.Pointer, takes(text()), Model{Kind: Duplicate, Reach: Errno, Result: Result{Free: true}}, c},
		{"strndup", ir.Pointer, takes(textUpTo(1), number()), Model{Kind: Duplicate, Reach: Errno, Result: Result{Free: true}}, c},

		{
			forms("_Znw _Zna", "m j y", "") + "??2@YAPEAX_K@Z ??_U@YAPEAX_K@Z ??2@YAPAXI@Z ??_U@YAPAXI@Z",
			ir.Pointer, takes(number()), block(Block{Size: product(1, 0), Certain: true}), cxx,
		},
		{forms("_Znw _Zna", "m j y", "RKSt9nothrow_t"), ir.Pointer, takes(number(), pointer()), block(Block{Size: product(1, 0)}), cxx},
		{
			forms("_Znw _Zna", "m j y", "St11align_val_t"),
			ir.Pointer, takes(number(), number()), block(Block{Size: product(1, 0), Alignment: 2, Certain: true}), cxx,
		},
		{
			forms("_Znw _Zna", "m j y", "St11align_val_tRKSt9nothrow_t"),
			ir.Pointer, takes(number(), number(), pointer()), block(Block{Size: product(1, 0), Alignment: 2}), cxx,
		},
		{
			forms("_Zdl _Zda", "Pv Pvm Pvj Pvy", "") + forms("_Zdl _Zda", "Pv Pvm Pvj Pvy", "St11align_val_t") +
				forms("_Zdl _Zda", "Pv PvSt11align_val_t", "RKSt9nothrow_t") + forms("??3@ ??_V@", "YAXPEAX YAXPEAX_K YAXPAX YAXPAXI", "@Z"),
			ir.Other, takes(pointer()), setsErrno(Result{}), details{variadic: true, runs: allocator | operators},
		},
	}
}

func memoryAndStrings(t target) []entry {
	first, end, found := Result{Rule: First}, Result{Rule: End}, Result{Rule: Found}
	writes := func(kind Kind, r Result) Model { return Model{Kind: kind, Result: r} }
	plain, signed, checked := details{}, details{signed: true}, details{variadic: true}
	return slices.Concat([]entry{
		{"memcpy memmove __memcpy_chk __memmove_chk", ir.Other, takes(output(1, 2), input(1, 2), number()), writes(Copy, first), checked},
		{"mempcpy __mempcpy_chk", ir.Pointer, takes(output(1, 2), input(1, 2), number()), writes(Copy, end), checked},
		{"memset memset_explicit __memset_chk", ir.Other, takes(output(1, 2), number(), number()), writes(Fill, first), checked},
		{"bzero explicit_bzero", ir.Other, takes(output(1, 1), number()), Model{Kind: Clear}, plain},
		{"bcopy swab", ir.Other, takes(sent(2), output(1, 2), number()), Model{}, plain},
		{"memcmp", ir.Int, takes(input(1, 2), input(1, 2), number()), pure(Result{Rule: ByteOrder}), signed},
		{"bcmp", ir.Int, takes(input(1, 2), input(1, 2), number()), Model{}, signed},
		{"memchr memrchr", ir.Pointer, takes(lenient(input(1, 2)), number(), number()), pure(found), plain},

		{"strlen", ir.Int, takes(text()), pure(Result{Rule: Length}), plain},
		{"strnlen", ir.Int, takes(textUpTo(1), number()), pure(Result{Rule: Length, Bound: 1}), plain},
		{"strcmp", ir.Int, takes(text(), text()), pure(Result{Rule: TextOrder}), signed},
		{"strncmp", ir.Int, takes(textUpTo(2), textUpTo(2), number()), pure(Result{Rule: TextOrder}), signed},
		{"strcasecmp _stricmp", ir.Int, takes(text(), text()), Model{}, signed},
		{"strncasecmp _strnicmp", ir.Int, takes(textUpTo(2), textUpTo(2), number()), Model{}, signed},
		{"strcoll", ir.Int, takes(text(), text()), setsErrno(Result{}), details{signed: true, runs: allocator}},
		{"strspn strcspn", ir.Int, takes(text(), text()), pure(Result{Rule: Prefix}), plain},
		{"strchr index", ir.Pointer, takes(text(), number()), pure(Result{Rule: FoundFirst}), plain},
		{"strrchr rindex", ir.Pointer, takes(text(), number()), pure(found), plain},
		{"strstr strcasestr strpbrk", ir.Pointer, takes(text(), text()), pure(found), plain},
		{"strcpy __strcpy_chk", ir.Pointer, takes(destination(), text()), writes(CopyString, first), checked},
		{"stpcpy __stpcpy_chk", ir.Pointer, takes(destination(), text()), writes(CopyString, end), checked},
		{"strncpy __strncpy_chk", ir.Pointer, takes(output(1, 2), textUpTo(2), number()), writes(PadString, first), checked},
		{"stpncpy", ir.Pointer, takes(output(1, 2), textUpTo(2), number()), writes(PadString, end), plain},
		{"strcat __strcat_chk", ir.Pointer, takes(destination(), text()), writes(AppendString, first), checked},
		{"strncat __strncat_chk", ir.Pointer, takes(destination(), textUpTo(2), number()), writes(AppendString, first), checked},
		{"strlcpy", ir.Int, takes(output(1, 2), text(), number()), Model{Terminate: true}, plain},
		{"strlcat", ir.Int, takes(output(1, 2), text(), number()), Model{}, plain},
		{"strxfrm", ir.Int, takes(output(1, 2), text(), number()), setsErrno(Result{}), details{runs: allocator}},
		{"strerror", ir.Pointer, takes(number()), inSystem(Result{Rule: NotNull, Text: true}), plain},
		{"strerror_r", ir.Other, takes(number(), kept(output(1, 2)), number()), inSystem(Result{}), plain},

		{
			"qsort", ir.Other, takes(output(1, 1, 2), number(), number(), pointer()),
			Model{Kind: Sort, Reach: Errno}, details{runs: allocator},
		},
		{
			"bsearch", ir.Pointer, takes(pointer(), input(1, 2, 3), number(), number(), pointer()),
			Model{Kind: Search}, plain,
		},
	}, wideStrings(t.wide))
}

func wideStrings(size int64) []entry {
	first := pure(Result{Rule: First})
	return []entry{
		{"wmemcpy wmemmove", ir.Pointer, takes(output(size, 2), revealed(input(size, 2)), number()), first, details{}},
		{"wmemset", ir.Pointer, takes(output(size, 2), number(), number()), first, details{}},
		{"wmemcmp", ir.Int, takes(input(size, 2), input(size, 2), number()), Model{}, details{}},
		{"wcslen", ir.Int, takes(unjudged(false)), pure(atLeast(0)), details{}},
		{"wcscmp wcsncmp", ir.Int, takes(unjudged(false), unjudged(false)), Model{}, details{variadic: true}},
		{"wcschr wcsrchr", ir.Pointer, takes(kept(unjudged(false)), number()), Model{}, details{}},
		{"wcscpy wcscat wcsncat", ir.Pointer, takes(unjudged(true), unjudged(false)), first, details{variadic: true}},
		{"wcsncpy", ir.Pointer, takes(output(size, 2), unjudged(false), number()), first, details{}},
	}
}
