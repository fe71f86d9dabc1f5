package contract

const (
	text  = "strings bytes"
	paths = "path path/filepath"
	rands = "math/rand math/rand/v2"

	position = "-1 <= i && i < len(s)"
	// An empty separator is found at the very end, too.
	substring = "i == -1 || 0 <= i && i + len(sep) <= len(s)"
	shorter   = "len(r) <= len(s)"
	eachWord  = "each w: 1 <= len(w) && len(w) <= len(s)"
	count     = "0 <= n && n <= len(s)"
	insertion = "0 <= i && i <= len(s)"
	found     = insertion + " && (!ok || i < len(s))"
	decoded   = "0 <= r && r <= 0x10FFFF && 0 <= n && n <= 4 && n <= len(s) && (n >= 1 || len(s) == 0) &&" +
		"(r >= 0x80 || n == 1) && (r < 0x80 || n >= 2 || r == 0xFFFD)"
	replaced = "(len(new) < len(old) || len(r) >= len(s)) && (len(new) > len(old) || len(r) <= len(s))"
	// The length formulas overflow for lengths that no buffer has.
	unreal = "n < 0 || n >= 1<<57 || n >= 1<<27 && maxInt < 1<<32 ||"
)

// table is sorted by topic. The names maxInt and intBits describe the target's int.
var table = [...]row{
	{text, "IndexByte", "s c -> i", Total, position, ""},
	{text, "LastIndexByte", "s c -> i", Total, position, ""},
	{text, "IndexRune IndexAny LastIndexAny", "s c -> i", Total, position, ""},
	{text, "IndexFunc LastIndexFunc", "s f -> i", CallsBack, position, "r: 0 <= r && r <= 0x10FFFF"},
	{text, "Index", "s sep -> i", Total, substring, ""},
	{text, "LastIndex", "s sep -> i", Total, substring, ""},
	{text, "Count", "s sep -> n", Total, "0 <= n && n <= len(s) + 1 && (len(sep) == 0 || n <= len(s))", ""},
	{text, "Compare", "a b -> r", Total, "-1 <= r && r <= 1 && (r != 0 || len(a) == len(b))", ""},
	{"bytes", "Equal", "a b -> ok", Total, "!ok || len(a) == len(b)", ""},
	{text, "HasPrefix HasSuffix", "s part -> ok", Total, "!ok || len(part) <= len(s)", ""},
	{text, "Contains", "s part -> ok", Total, "!ok || len(part) <= len(s)", ""},
	{text, "ContainsAny ContainsRune", "s c -> ok", Total, "!ok || len(s) >= 1", ""},
	{text, "TrimPrefix TrimSuffix", "s part -> r", Total, "len(r) == len(s) || len(r) == len(s) - len(part)", ""},
	{text, "CutPrefix CutSuffix", "s part -> r ok", Total, "ok && len(r) == len(s) - len(part) || !ok && len(r) == len(s)", ""},
	{text, "Cut", "s sep -> before after ok", Total,
		"ok && len(before) + len(sep) + len(after) == len(s) || !ok && len(before) == len(s) && len(after) == 0", ""},
	{text, "TrimSpace", "s -> r", Total, shorter, ""},
	{text, "Trim TrimLeft TrimRight", "s set -> r", Total, shorter, ""},
	{text, "TrimFunc TrimLeftFunc TrimRightFunc", "s f -> r", Unknown, shorter, ""},
	{text, "Fields", "s -> r", Total, shorter, eachWord},
	{text, "FieldsFunc", "s f -> r", CallsBack, shorter, "c: 0 <= c && c <= 0x10FFFF"},
	{text, "Split SplitAfter", "s sep -> r", Total, "len(r) <= len(s) + 1 && (len(r) >= 1 || len(sep) == 0 && len(s) == 0)", ""},
	{text, "SplitN SplitAfterN", "s sep n -> r", Total,
		"(n < 0 || len(r) <= n) && (len(r) >= 1 || n == 0 || len(sep) == 0 && len(s) == 0)", ""},
	{text, "ToLower ToUpper ToTitle", "s -> r", Total, "(len(r) == 0) == (len(s) == 0)", ""},
	{text, "EqualFold", "a b -> ok", Total, "!ok || (len(a) == 0) == (len(b) == 0)", ""},
	{text, "ReplaceAll", "s old new -> r", Pure, replaced, ""},
	{text, "Replace", "s old new n -> r", Pure, replaced, ""},
	{text, "Join", "parts sep -> r", Pure, "(len(parts) > 0 || len(r) == 0) && (len(parts) < 2 || len(r) >= len(sep))", ""},
	{"bytes", "Runes", "s -> r", Total, shorter + " && len(s) <= 4*len(r)", ""},
	{text + " slices", "Clone", "s -> r", Total, "len(r) == len(s)", ""},
	{text + " slices", "Repeat", "s n -> r", Pure, "n >= 0 && len(r) == n*len(s)", ""},

	{paths, "Ext", "s -> r", Total, shorter, ""},
	{paths, "Base Clean Dir", "s -> r", Total, "len(r) >= 1", ""},
	{paths, "Split", "s -> dir file", Total, "len(dir) + len(file) == len(s)", ""},

	// The bodies of these do not show what they write, since they use package unsafe or recover.
	{"strings", "Builder.Write Builder.WriteString", "b s -> n err", Buffers, "n == len(s) && err == nil", ""},
	{"strings", "Builder.WriteRune", "b r -> n err", Buffers, "1 <= n && n <= 4 && err == nil", ""},
	{"strings", "Builder.WriteByte", "b c -> err", Buffers, "err == nil", ""},
	{"strings", "Builder.Grow", "b n ->", Buffers, "n >= 0", ""},
	{"bytes", "Buffer.Write Buffer.WriteString", "b s -> n err", Buffers, "n == len(s) && err == nil", ""},
	{"bytes", "Buffer.WriteRune", "b r -> n err", Buffers, "1 <= n && n <= 4 && err == nil", ""},
	{"bytes", "Buffer.WriteByte", "b c -> err", Buffers, "err == nil", ""},
	{"bytes", "Buffer.Grow", "b n ->", Buffers, "n >= 0", ""},

	// These hold whatever counts the reader or writer underneath returns.
	{"bufio", "Reader.Peek", "b n -> r err", Unknown, "len(r) <= max(n, 0) && (err != nil || len(r) == n)", ""},
	{"bufio", "Reader.Read Writer.Write Writer.WriteString", "b s -> n err", Unknown, count, ""},
	{"bufio", "Reader.ReadSlice Reader.ReadBytes Reader.ReadString", "b c -> r err", Unknown, "err != nil || len(r) >= 1", ""},
	{"bufio", "Reader.ReadRune", "b -> r n err", Unknown, "0 <= r && r <= 0x10FFFF && 0 <= n && n <= 4 && (err != nil || n >= 1)", ""},
	{"io", "ReadFull", "r s -> n err", Unknown, "(err == nil) == (n >= len(s)) && ifTruthful(r, " + count + ")", ""},
	{"io", "ReadAtLeast", "r s least -> n err", Unknown, "(err != nil || n >= least && least <= len(s)) && ifTruthful(r, " + count + ")", ""},

	{"slices", "All Backward", "s -> seq", Iterates, "seq != nil", "i x: 0 <= i && i < len(s)"},
	{"slices", "Values", "s -> seq", Iterates, "seq != nil", "x: true"},
	{"slices", "Chunk", "s n -> seq", Iterates, "seq != nil && n >= 1", "r: 1 <= len(r) && len(r) <= n && " + shorter},
	{"maps", "All", "m -> seq", Iterates, "seq != nil", "k x: true"},
	{"maps", "Keys Values", "m -> seq", Iterates, "seq != nil", "x: true"},
	{text, "SplitSeq SplitAfterSeq", "s sep -> seq", Iterates, "seq != nil", "r: " + shorter},
	{text, "Lines FieldsSeq", "s -> seq", Iterates, "seq != nil", "r: 1 <= len(r) && " + shorter},

	{"sort", "Search", "n f -> i", CallsBack, "0 <= i && i <= max(n, 0)", "k: 0 <= k && k < n"},
	{"sort", "Find", "n f -> i ok", CallsBack, "0 <= i && i <= max(n, 0) && (!ok || i < n)", "k: 0 <= k && k < n"},
	{"sort", "SearchInts SearchStrings SearchFloat64s", "s x -> i", Total, insertion, ""},
	{"sort", "Slice SliceStable", "s less ->", Permutes, "true", "j k: 0 <= j && j < len(s) && 0 <= k && k < len(s)"},
	{"sort", "SliceIsSorted", "s less -> ok", CallsBack, "true", "j k: 0 <= j && j < len(s) && 0 <= k && k < len(s)"},
	{"slices", "Index", "s x -> i", Pure, position, ""},
	{"slices", "IndexFunc", "s f -> i", Unknown, position, ""},
	{"slices", "Contains", "s x -> ok", Pure, "!ok || len(s) >= 1", ""},
	{"slices", "ContainsFunc", "s f -> ok", Unknown, "!ok || len(s) >= 1", ""},
	{"slices", "Equal", "a b -> ok", Pure, "!ok || len(a) == len(b)", ""},
	{"slices", "BinarySearch", "s x -> i ok", Total, found, ""},
	{"slices", "BinarySearchFunc", "s x f -> i ok", Unknown, found, ""},
	{"slices", "Grow", "s n -> r", Pure, "n >= 0 && len(r) == len(s) && cap(r) >= len(s) + n", ""},
	{"slices", "Insert", "s i more -> r", Unknown, insertion + " && len(r) == len(s) + len(more)", ""},
	{"slices", "Delete", "s i j -> r", Unknown, "0 <= i && i <= j && j <= len(s) && len(r) == len(s) - (j - i)", ""},
	{"slices", "DeleteFunc", "s f -> r", Unknown, shorter, ""},
	{"slices", "Compact", "s -> r", Unknown, shorter + " && (len(r) >= 1 || len(s) == 0)", ""},

	{"unicode/utf16", "Encode", "s -> r", Total, "len(s) <= len(r) && len(r) <= 2*len(s)", ""},
	{"unicode/utf16", "Decode", "s -> r", Total, shorter + " && len(s) <= 2*len(r)", ""},
	{"unicode/utf8", "DecodeRune DecodeRuneInString DecodeLastRune DecodeLastRuneInString", "s -> r n", Total, decoded, ""},
	{"unicode/utf8", "RuneLen", "r -> n", Total, "n == -1 && (r < 0 || r >= 0xD800) || 1 <= n && n <= 4", ""},
	{"unicode/utf8", "RuneCount RuneCountInString", "s -> n", Total, "n <= len(s) && len(s) <= 4*n", ""},
	{"unicode/utf8", "FullRune FullRuneInString", "s -> ok", Total, "ok && len(s) >= 1 || !ok && len(s) <= 3", ""},
	{"unicode/utf8", "EncodeRune", "dst r -> n", FillsBuffer, "1 <= n && n <= 4 && n <= len(dst)", ""},
	{"unicode/utf8", "AppendRune", "dst r -> s", FillsBuffer, "len(dst) + 1 <= len(s) && len(s) <= len(dst) + 4", ""},

	{"math/bits", "Len8", "x -> n", Total, "n <= 8 && " + bitLength, ""},
	{"math/bits", "Len16", "x -> n", Total, "n <= 16 && " + bitLength, ""},
	{"math/bits", "Len32", "x -> n", Total, "n <= 32 && " + bitLength, ""},
	{"math/bits", "Len64", "x -> n", Total, "n <= 64 && " + bitLength, ""},
	{"math/bits", "Len", "x -> n", Total, "n <= intBits && " + bitLength, ""},
	{"math/bits", "LeadingZeros8 TrailingZeros8", "x -> n", Total, "x == 0 && n == 8 || x > 0 && 0 <= n && n < 8", ""},
	{"math/bits", "LeadingZeros16 TrailingZeros16", "x -> n", Total, "x == 0 && n == 16 || x > 0 && 0 <= n && n < 16", ""},
	{"math/bits", "LeadingZeros32 TrailingZeros32", "x -> n", Total, "x == 0 && n == 32 || x > 0 && 0 <= n && n < 32", ""},
	{"math/bits", "LeadingZeros64 TrailingZeros64", "x -> n", Total, "x == 0 && n == 64 || x > 0 && 0 <= n && n < 64", ""},
	{"math/bits", "LeadingZeros TrailingZeros", "x -> n", Total, "x == 0 && n == intBits || x > 0 && 0 <= n && n < intBits", ""},
	{"math/bits", "OnesCount8", "x -> n", Total, "n <= 8 && " + bitLength, ""},
	{"math/bits", "OnesCount16", "x -> n", Total, "n <= 16 && " + bitLength, ""},
	{"math/bits", "OnesCount32", "x -> n", Total, "n <= 32 && " + bitLength, ""},
	{"math/bits", "OnesCount64", "x -> n", Total, "n <= 64 && " + bitLength, ""},
	{"math/bits", "OnesCount", "x -> n", Total, "n <= intBits && " + bitLength, ""},
	{"math/bits", "Add Add32 Add64 Sub Sub32 Sub64", "x y in -> r out", Total, "in > 1 || out <= 1", ""},

	{"strconv", "ParseInt", "s base bits -> n err", Total, "(bits != 8 || -1<<7 <= n && n < 1<<7) &&" +
		"(bits != 16 || -1<<15 <= n && n < 1<<15) && (bits != 32 || -1<<31 <= n && n < 1<<31) &&" +
		"(bits != 0 || -maxInt - 1 <= n && n <= maxInt) && (err != nil || len(s) >= 1)", ""},
	{"strconv", "ParseUint", "s base bits -> n err", Total,
		"(bits < 1 || bits > 64 || n < 1<<bits) && (bits != 0 || n <= 2*maxInt + 1) && (err != nil || len(s) >= 1)", ""},
	{"strconv", "Atoi ParseBool", "s -> n err", Total, "err != nil || len(s) >= 1", ""},
	{"strconv", "ParseFloat", "s bits -> x err", Total, "err != nil || len(s) >= 1", ""},
	{"strconv", "Unquote", "s -> r err", Total, "err != nil || len(s) >= 2", ""},
	{"strconv", "UnquoteChar", "s quote -> c wide rest err", Total, "err != nil || len(rest) < len(s)", ""},
	{"strconv", "Itoa", "n -> s", Total, "1 <= len(s) && len(s) <= 20", ""},
	{"strconv", "FormatInt FormatUint", "n base -> s", Pure, "1 <= len(s) && len(s) <= 65", ""},
	{"strconv", "AppendInt AppendUint", "dst n base -> s", FillsBuffer, "len(dst) + 1 <= len(s) && len(s) <= len(dst) + 65", ""},
	{"strconv", "Quote QuoteToASCII", "s -> r", Total, "len(r) >= len(s) + 2", ""},

	{"math/rand", "Intn Int31n Int63n", "n -> r", Unknown, "0 <= r && r < n", ""},
	{"math/rand/v2", "IntN Int32N Int64N UintN Uint32N Uint64N N", "n -> r", Unknown, "0 <= r && r < n", ""},
	{"math/rand/v2", "Rand.IntN Rand.Int32N Rand.Int64N Rand.UintN Rand.Uint32N Rand.Uint64N", "g n -> r", Unknown, "0 <= r && r < n", ""},
	// The first version passes on what its Source returns, and that may be negative.
	{"math/rand", "Rand.Intn Rand.Int31n Rand.Int63n", "g n -> r", Unknown, "-n < r && r < n", ""},
	{"math/rand", "Int Int31 Int63", "-> r", Unknown, "r >= 0", ""},
	{"math/rand/v2", "Int Int32 Int64", "-> r", Unknown, "r >= 0", ""},
	{rands, "Perm", "n -> r", Unknown, "len(r) == n", ""},
	{rands, "Shuffle", "n swap ->", Unknown, "n >= 0", "j k: 0 <= j && j < n && 0 <= k && k < n"},

	{"encoding/hex", "EncodedLen", "n -> r", Total, unreal + "r == 2*n", ""},
	{"encoding/hex", "DecodedLen", "n -> r", Total, "n < 0 || 2*r <= n && n <= 2*r + 1", ""},
	{"encoding/hex", "Encode", "dst src -> n", FillsBuffer, "n == 2*len(src) && n <= len(dst)", ""},
	{"encoding/hex", "Decode", "dst src -> n err", FillsBuffer, "0 <= n && 2*n <= len(src) && n <= len(dst)", ""},
	{"encoding/hex", "EncodeToString", "src -> s", Total, "len(s) == 2*len(src)", ""},
	{"encoding/hex", "DecodeString", "s -> r err", Total, "2*len(r) <= len(s) && (err != nil || 2*len(r) == len(s))", ""},
	{"encoding/base64", "Encoding.EncodedLen", "e n -> r", Pure, unreal + "4*n <= 3*r && 3*r <= 4*n + 8", ""},
	{"encoding/base64", "Encoding.DecodedLen", "e n -> r", Pure, "n < 0 || 0 <= r && 3*n - 9 <= 4*r && 4*r <= 3*n", ""},
	{"encoding/base64", "Encoding.EncodeToString", "e src -> s", Pure, "4*len(src) <= 3*len(s) && 3*len(s) <= 4*len(src) + 8", ""},
	{"encoding/base64", "Encoding.DecodeString", "e s -> r err", Pure, "4*len(r) <= 3*len(s)", ""},
	{"encoding/base64", "Encoding.Decode", "e dst src -> n err", FillsBuffer, "0 <= n && n <= len(dst) && 4*n <= 3*len(src)", ""},
	{"encoding/binary", "Uvarint Varint", "s -> x n", Total, "-11 <= n && n <= 10 && n <= len(s)", ""},
	{"encoding/binary", "PutUvarint PutVarint", "dst x -> n", FillsBuffer, "1 <= n && n <= 10 && n <= len(dst)", ""},
	{"encoding/binary", "AppendUvarint AppendVarint", "dst x -> s", FillsBuffer, "len(dst) + 1 <= len(s) && len(s) <= len(dst) + 10", ""},

	{"net", "ParseIP", "s -> ip", Total, "ip == nil && len(ip) == 0 || len(ip) == 16", ""},
	{"net", "IP.To4", "ip -> r", Total, "r == nil && len(r) == 0 && len(ip) != 4 || len(r) == 4", ""},
	{"net", "IP.To16", "ip -> r", Total, "r == nil && len(r) == 0 && len(ip) != 4 && len(ip) != 16 || len(r) == 16", ""},
	{"os", "File.Read File.Write File.WriteString", "f s -> n err", Unknown, count, ""},
	{"os", "File.ReadAt", "f s offset -> n err", Unknown, count, ""},
	{"reflect", "Value.Len Value.Cap", "v -> n", Pure, "n >= 0", ""},
	{"runtime", "NumCPU", "-> n", Total, "n >= 1", ""},
	{"runtime", "GOMAXPROCS", "wanted -> n", Unknown, "n >= 1", ""},
	{"runtime", "Callers", "skip s -> n", Unknown, count, ""},
	{"runtime", "Stack", "s all -> n", Unknown, count, ""},
	{"time", "Time.Month", "t -> n", Unknown, "1 <= n && n <= 12", ""},
	{"time", "Time.Day", "t -> n", Unknown, "1 <= n && n <= 31", ""},
	{"time", "Time.Weekday", "t -> n", Unknown, "0 <= n && n <= 6", ""},
	{"time", "Time.YearDay", "t -> n", Unknown, "1 <= n && n <= 366", ""},
	{"time", "Time.Date", "t -> year month day", Unknown, "1 <= month && month <= 12 && 1 <= day && day <= 31", ""},
	{"time", "Time.Clock", "t -> h m s", Unknown, "0 <= h && h <= 23 && 0 <= m && m <= 59 && 0 <= s && s <= 59", ""},
	{"time", "Time.Hour", "t -> n", Unknown, "0 <= n && n <= 23", ""},
	{"time", "Time.Minute Time.Second", "t -> n", Unknown, "0 <= n && n <= 59", ""},

	{"errors", "New", "s -> err", Total, "err != nil", ""},
	{"fmt", "Errorf", "format values -> err", Unknown, "err != nil", ""},

	{"os", "Exit", "code ->", Unknown, "false", ""},
	{"runtime", "Goexit", "->", Unknown, "false", ""},
	{"log", "Fatal Fatalln Panic Panicln", "values ->", Unknown, "false", ""},
	{"log", "Fatalf Panicf", "format values ->", Unknown, "false", ""},
	{"log", "Logger.Fatal Logger.Fatalln Logger.Panic Logger.Panicln", "l values ->", Unknown, "false", ""},
	{"log", "Logger.Fatalf Logger.Panicf", "l format values ->", Unknown, "false", ""},
}

const bitLength = "n <= x && (n >= 1 || x == 0) && n >= 0"
