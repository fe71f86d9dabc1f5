package contract

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"math/bits"
	"math/rand"
	rand2 "math/rand/v2"
	"net"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// realFunctions returns the functions of the table, under the names that it gives them.
func realFunctions() map[string]reflect.Value {
	all := map[string]reflect.Value{}
	for _, f := range []any{
		(*base64.Encoding).EncodedLen, (*base64.Encoding).DecodedLen, (*base64.Encoding).EncodeToString,
		(*base64.Encoding).DecodeString, (*base64.Encoding).Decode, binary.Uvarint, binary.Varint, binary.PutUvarint,
		binary.PutVarint, bits.Len8, bits.Len16, bits.Len32, bits.Len64, bits.Len, bits.LeadingZeros8,
		bits.TrailingZeros8, bits.LeadingZeros16, bits.TrailingZeros16, bits.LeadingZeros32, bits.TrailingZeros32,
		bits.LeadingZeros64, bits.TrailingZeros64, bits.LeadingZeros, bits.TrailingZeros, bits.OnesCount8,
		bits.OnesCount16, bits.OnesCount32, bits.OnesCount64, bits.OnesCount, bits.Add, bits.Add32, bits.Add64,
		bits.Sub, bits.Sub32, bits.Sub64, bytes.IndexByte, bytes.LastIndexByte, bytes.IndexRune, bytes.IndexAny,
		bytes.LastIndexAny, bytes.IndexFunc, bytes.LastIndexFunc, bytes.Index, bytes.LastIndex, bytes.Count,
		bytes.Compare, bytes.Equal, bytes.HasPrefix, bytes.HasSuffix, bytes.Contains, bytes.ContainsAny,
		bytes.ContainsRune, bytes.TrimPrefix, bytes.TrimSuffix, bytes.CutPrefix, bytes.CutSuffix, bytes.Cut,
		bytes.TrimSpace, bytes.Trim, bytes.TrimLeft, bytes.TrimRight, bytes.TrimFunc, bytes.TrimLeftFunc,
		bytes.TrimRightFunc, bytes.Fields, bytes.Split, bytes.SplitAfter, bytes.SplitN, bytes.SplitAfterN, bytes.Clone,
		errors.New, fmt.Errorf, hex.EncodedLen, hex.DecodedLen, hex.Encode, hex.Decode, hex.EncodeToString,
		hex.DecodeString, log.Fatal, log.Fatalln, log.Panic, log.Panicln, log.Fatalf, log.Panicf, (*log.Logger).Fatal,
		(*log.Logger).Fatalln, (*log.Logger).Panic, (*log.Logger).Panicln, (*log.Logger).Fatalf, (*log.Logger).Panicf,
		os.Exit, rand.Intn, rand.Int31n, rand.Int63n, (*rand.Rand).Intn, (*rand.Rand).Int31n, (*rand.Rand).Int63n,
		rand.Int, rand.Int31, rand.Int63, rand.Perm, rand.Shuffle, rand2.IntN, rand2.Int32N, rand2.Int64N, rand2.UintN,
		rand2.Uint32N, rand2.Uint64N, (*rand2.Rand).IntN, (*rand2.Rand).Int32N, (*rand2.Rand).Int64N,
		(*rand2.Rand).UintN, (*rand2.Rand).Uint32N, (*rand2.Rand).Uint64N, rand2.Int, rand2.Int32, rand2.Int64,
		rand2.Perm, rand2.Shuffle, runtime.Goexit, sort.Search, sort.Find, sort.SearchInts, sort.SearchStrings,
		sort.SearchFloat64s, sort.Slice, sort.SliceStable, sort.SliceIsSorted, strconv.ParseInt, strconv.ParseUint,
		strconv.Atoi, strconv.Itoa, strconv.FormatInt, strconv.FormatUint, strconv.AppendInt, strconv.AppendUint,
		strconv.Quote, strconv.QuoteToASCII, strings.IndexByte, strings.LastIndexByte, strings.IndexRune,
		strings.IndexAny, strings.LastIndexAny, strings.IndexFunc, strings.LastIndexFunc, strings.Index,
		strings.LastIndex, strings.Count, strings.Compare, strings.HasPrefix, strings.HasSuffix, strings.Contains,
		strings.ContainsAny, strings.ContainsRune, strings.TrimPrefix, strings.TrimSuffix, strings.CutPrefix,
		strings.CutSuffix, strings.Cut, strings.TrimSpace, strings.Trim, strings.TrimLeft, strings.TrimRight,
		strings.TrimFunc, strings.TrimLeftFunc, strings.TrimRightFunc, strings.Fields, strings.Split,
		strings.SplitAfter, strings.SplitN, strings.SplitAfterN, strings.Clone, utf8.DecodeRune,
		utf8.DecodeRuneInString, utf8.DecodeLastRune, utf8.DecodeLastRuneInString, utf8.RuneLen, utf8.RuneCount,
		utf8.RuneCountInString, utf8.FullRune, utf8.FullRuneInString, utf8.EncodeRune, utf8.AppendRune,
		(*os.File).Read, (*os.File).Write, reflect.Value.Len, reflect.Value.Cap, runtime.NumCPU,
		strings.Repeat, strings.SplitSeq, strings.SplitAfterSeq, strings.Lines, strings.FieldsSeq, (*os.File).ReadAt,
		bytes.Repeat, bytes.SplitSeq, bytes.SplitAfterSeq, bytes.Lines, bytes.FieldsSeq,
		strings.FieldsFunc, strings.ToLower, strings.ToUpper, strings.ToTitle, strings.EqualFold, strings.ReplaceAll,
		strings.Replace, strings.Join, bytes.FieldsFunc, bytes.ToLower, bytes.ToUpper, bytes.ToTitle, bytes.EqualFold,
		bytes.ReplaceAll, bytes.Replace, bytes.Join, bytes.Runes, path.Ext, path.Base, path.Clean, path.Dir, path.Split,
		filepath.Ext, filepath.Base, filepath.Clean, filepath.Dir, filepath.Split, (*strings.Builder).Write,
		(*strings.Builder).WriteString, (*strings.Builder).WriteRune, (*strings.Builder).WriteByte, (*strings.Builder).Grow,
		(*bytes.Buffer).Write, (*bytes.Buffer).WriteString, (*bytes.Buffer).WriteRune, (*bytes.Buffer).WriteByte,
		(*bytes.Buffer).Grow, (*bufio.Reader).Peek, (*bufio.Reader).Read, (*bufio.Reader).ReadSlice, (*bufio.Reader).ReadBytes,
		(*bufio.Reader).ReadString, (*bufio.Reader).ReadRune, (*bufio.Writer).Write, (*bufio.Writer).WriteString, io.ReadFull,
		io.ReadAtLeast, utf16.Encode, utf16.Decode, strconv.ParseBool, strconv.ParseFloat, strconv.Unquote, strconv.UnquoteChar,
		binary.AppendUvarint, binary.AppendVarint, net.ParseIP, net.IP.To4, net.IP.To16, (*os.File).WriteString,
		time.Time.YearDay, time.Time.Date, time.Time.Clock, runtime.GOMAXPROCS, runtime.Callers, runtime.Stack,
		time.Time.Month, time.Time.Day, time.Time.Weekday, time.Time.Hour, time.Time.Minute, time.Time.Second,
	} {
		name := runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name()
		all[strings.NewReplacer("(*", "", ")", "").Replace(name)] = reflect.ValueOf(f)
	}
	for name, f := range map[string]any{
		"slices.Clone": slices.Clone[[]int], "slices.Index": slices.Index[[]int], "slices.IndexFunc": slices.IndexFunc[[]int],
		"slices.Contains": slices.Contains[[]int], "slices.Equal": slices.Equal[[]int], "slices.Grow": slices.Grow[[]int],
		"slices.BinarySearch": slices.BinarySearch[[]int], "slices.BinarySearchFunc": slices.BinarySearchFunc[[]int, int, int],
		"slices.Insert": slices.Insert[[]int], "slices.Delete": slices.Delete[[]int], "math/rand/v2.N": rand2.N[int16],
		"slices.Repeat": slices.Repeat[[]int], "slices.All": slices.All[[]int], "slices.Backward": slices.Backward[[]int],
		"slices.Values": slices.Values[[]int], "slices.Chunk": slices.Chunk[[]int],
		"slices.ContainsFunc": slices.ContainsFunc[[]int], "slices.DeleteFunc": slices.DeleteFunc[[]int], "slices.Compact": slices.Compact[[]int],
		"maps.All": maps.All[map[int]int], "maps.Keys": maps.Keys[map[int]int], "maps.Values": maps.Values[map[int]int],
	} {
		all[name] = reflect.ValueOf(f)
	}
	return all
}
