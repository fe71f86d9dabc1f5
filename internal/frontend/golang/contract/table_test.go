package contract

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"errors"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"io"
	"log"
	"math"
	"math/rand"
	rand2 "math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A scope gives the names of a contract their values in one call.
type scope map[string]reflect.Value

func (s scope) holds(e ast.Expr) bool { return constant.BoolVal(s.evaluate(e)) }

func (s scope) evaluate(e ast.Expr) constant.Value {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		return constant.MakeFromLiteral(e.Value, e.Kind, 0)
	case *ast.Ident:
		return s.lookup(e.Name)
	case *ast.UnaryExpr:
		return constant.UnaryOp(e.Op, s.evaluate(e.X), 0)
	case *ast.CallExpr:
		if e.Fun.(*ast.Ident).Name == "max" {
			x, y := s.evaluate(e.Args[0]), s.evaluate(e.Args[1])
			if constant.Compare(x, token.LSS, y) {
				return y
			}
			return x
		}
		switch v := s.operand(e.Args[0]); e.Fun.(*ast.Ident).Name {
		case "cap":
			return constant.MakeInt64(int64(v.Cap()))
		case "ifTruthful":
			return constant.MakeBool(!CountsTruly(v.Type().String()) || s.holds(e.Args[1]))
		default:
			return constant.MakeInt64(int64(v.Len()))
		}
	case *ast.IndexExpr:
		return constant.MakeInt64(s.operand(e).Int())
	default:
		return s.binary(e.(*ast.BinaryExpr))
	}
}

func (s scope) operand(e ast.Expr) reflect.Value {
	if element, ok := e.(*ast.IndexExpr); ok {
		index, _ := constant.Int64Val(s.evaluate(element.Index))
		return s.operand(element.X).Index(int(index))
	}
	return s[e.(*ast.Ident).Name]
}

func (s scope) binary(e *ast.BinaryExpr) constant.Value {
	switch e.Op {
	case token.LAND:
		return constant.MakeBool(s.holds(e.X) && s.holds(e.Y))
	case token.LOR:
		return constant.MakeBool(s.holds(e.X) || s.holds(e.Y))
	case token.SHL:
		amount, _ := constant.Uint64Val(s.evaluate(e.Y))
		return constant.Shift(s.evaluate(e.X), e.Op, uint(amount))
	case token.ADD, token.SUB, token.MUL:
		return constant.BinaryOp(s.evaluate(e.X), e.Op, s.evaluate(e.Y))
	}
	return constant.MakeBool(constant.Compare(s.evaluate(e.X), e.Op, s.evaluate(e.Y)))
}

func (s scope) lookup(name string) constant.Value {
	switch name {
	case "true", "false", "nil":
		return constant.MakeBool(name == "true")
	case "maxInt":
		return constant.MakeInt64(math.MaxInt)
	case "intBits":
		return constant.MakeInt64(strconv.IntSize)
	}
	switch v := s[name]; {
	case v.CanInt():
		return constant.MakeInt64(v.Int())
	case v.CanUint():
		return constant.MakeUint64(v.Uint())
	case v.Kind() == reflect.Bool:
		return constant.MakeBool(v.Bool())
	default:
		return constant.MakeBool(!v.IsNil())
	}
}

// arguments makes up arguments that are often at an edge, and often related to one another.
type arguments struct {
	*rand.Rand
	file    *os.File
	pattern *regexp.Regexp
}

func (a arguments) integer(small bool) int64 {
	if small || a.Intn(2) == 0 {
		return []int64{-1, 0, 0, 1, 1, 2, 3, 4, 5, 8, 10, 10, 16, 32, 64, 'a'}[a.Intn(16)]
	}
	edges := []int64{0x80, 0x800, 0xD800, 0xFFFD, 0x10000, 0x110000, 1 << a.Intn(64), -1 << a.Intn(64), a.Int63() >> a.Intn(63)}
	return edges[a.Intn(len(edges))] + int64(a.Intn(3)-1)
}

func (a arguments) text() string {
	switch a.Intn(9) {
	case 8:
		return []string{"10.0.0.1", "::1", "four", "sixteen of bytes", `"a"`, "''", `\x41b`, "/a/b.c", "a/", "..", "t"}[a.Intn(11)]
	case 0:
		return strconv.FormatInt(a.integer(false), 10)
	case 1:
		return strings.Repeat("\x80", a.Intn(13)) + "\x01\x01"[:a.Intn(3)]
	case 2:
		return strings.Repeat("aa", a.Intn(40))
	}
	pieces := []string{"a", "a", "b", "0", " ", "\n", "=", "é", "\uFFFD", "𝄞", "\xff", "\xf0\x9d"}
	var text string
	for range a.Intn(5) {
		text += pieces[a.Intn(len(pieces))]
	}
	return text
}

// wildSource breaks the promise of a Source that its numbers are not negative.
type wildSource struct{ arguments }

func (s wildSource) Int63() int64 { return int64(s.Uint64()) }

// A wildStream breaks the promise of a Reader and a Writer that their counts lie within the buffer.
type wildStream struct{ arguments }

func (s wildStream) Read(p []byte) (int, error) {
	return s.count(copy(p, s.text()))
}

func (s wildStream) Write(p []byte) (int, error) { return s.count(len(p)) }

func (s wildStream) count(n int) (int, error) {
	if s.Intn(4) == 0 {
		n = int(s.integer(false))
	}
	return n, []error{nil, nil, io.EOF}[s.Intn(3)]
}

// stream returns a reader or a buffer of type t, or nil.
func (a arguments) stream(t reflect.Type) any {
	reader := bufio.NewReaderSize(wildStream{a}, 16)
	if t == reflect.TypeFor[io.Reader]() {
		return []any{wildStream{a}, reader, bytes.NewBufferString(a.text()), bytes.NewReader([]byte(a.text())), strings.NewReader(a.text()), a.file}[a.Intn(6)]
	}
	for _, v := range []any{reader, bufio.NewWriterSize(wildStream{a}, 4), &strings.Builder{}, &bytes.Buffer{}} {
		if reflect.TypeOf(v) == t {
			return v
		}
	}
	return nil
}

// value returns an argument. Integers are small if they may be the size of something.
func (a arguments) value(t reflect.Type, small bool) reflect.Value {
	encoding := []*base64.Encoding{base64.StdEncoding, base64.RawURLEncoding}[a.Intn(2)]
	for _, v := range []any{encoding, rand.New(wildSource{a}), rand2.New(a), log.New(io.Discard, "", 0), a.file,
		time.Unix(a.integer(false), 0), reflect.ValueOf([]byte(a.text())), map[int]int{1: 2, 3: 4}} {
		if reflect.TypeOf(v) == t {
			return reflect.ValueOf(v)
		}
	}
	switch {
	case t == reflect.TypeFor[*regexp.Regexp]():
		return reflect.ValueOf(a.pattern)
	case t.Kind() == reflect.Pointer || t == reflect.TypeFor[io.Reader]():
		return reflect.ValueOf(a.stream(t))
	case t.Kind() == reflect.String || t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return reflect.ValueOf(a.text()).Convert(t)
	case t.Kind() == reflect.Interface:
		return a.value(reflect.TypeFor[[]int](), true)
	case t.Kind() == reflect.Slice:
		slice := reflect.MakeSlice(t, 0, a.Intn(3))
		for range a.Intn(6) {
			slice = reflect.Append(slice, a.value(t.Elem(), true))
		}
		return slice
	case t.Kind() == reflect.Bool:
		return reflect.ValueOf(a.Intn(2) == 0)
	}
	return reflect.ValueOf(a.integer(small)).Convert(t)
}

// callback returns a function that gives random answers, and checks its arguments.
func (a arguments) callback(t *testing.T, typ reflect.Type, c *Callback, s scope) reflect.Value {
	return reflect.MakeFunc(typ, func(args []reflect.Value) (results []reflect.Value) {
		if c != nil {
			if len(c.Parameters) != len(args) {
				t.Errorf("the callback gets %d arguments", len(args))
			}
			for i, name := range c.Parameters {
				s[name] = args[i]
			}
			if !s.holds(c.Requires) {
				t.Errorf("the callback gets %v", s)
			}
		}
		for result := range typ.Outs() {
			results = append(results, a.value(result, true))
		}
		return results
	})
}

// call returns false if f panics or ends its goroutine.
func call(f reflect.Value, args []reflect.Value) (results []reflect.Value, returned bool) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { _ = recover() }()
		if f.Type().IsVariadic() {
			results = f.CallSlice(args)
		} else {
			results = f.Call(args)
		}
		returned = true
	}()
	<-done
	return results, returned
}

// try calls f once, and reports whether it returned.
func try(t *testing.T, a arguments, name string, f reflect.Value, c *Contract) bool {
	sizes := hasWord("Perm Shuffle Grow Repeat GOMAXPROCS", name[strings.LastIndexByte(name, '.')+1:])
	s, before := scope{}, map[string]string{}
	var args []reflect.Value
	for i, argument := range c.Arguments {
		if typ := f.Type().In(i); typ.Kind() == reflect.Func {
			s[argument] = a.callback(t, typ, c.Callback, s)
		} else if s[argument] = a.value(typ, sizes); typ == reflect.TypeFor[[]byte]() {
			before[argument] = string(s[argument].Bytes())
		}
		args = append(args, s[argument])
	}
	results, returned := call(f, args)
	if !returned {
		if c.Behavior == Total {
			t.Fatalf("panics on %v", s)
		}
		return false
	}
	if c.Behavior == Iterates {
		results[0].Call([]reflect.Value{a.callback(t, results[0].Type().In(0), c.Callback, s)})
	}
	for argument, content := range before {
		if string(s[argument].Bytes()) != content && c.Behavior != Unknown && (c.Behavior != FillsBuffer || argument != "dst") {
			t.Fatalf("writes %s", argument)
		}
	}
	for i, result := range c.Results {
		s[result] = results[i]
	}
	s.require(t, c.Ensures)
	for i := 0; c.Element != nil && i < results[0].Len(); i++ {
		s[c.Element.Parameters[0]] = results[0].Index(i)
		s.require(t, c.Element.Requires)
	}
	return true
}

func (s scope) require(t *testing.T, e ast.Expr) {
	if !s.holds(e) {
		for name, v := range s {
			t.Logf("%s = %#v", name, v)
		}
		t.Fatalf("%s does not hold", types.ExprString(e))
	}
}

func TestEachRow(t *testing.T) {
	log.SetOutput(io.Discard)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	functions := realFunctions()
	for _, r := range table {
		for path := range strings.FieldsSeq(r.packages) {
			for function := range strings.FieldsSeq(r.names) {
				name := path + "." + function
				t.Run(name, func(t *testing.T) { testFunction(t, name, functions[name], Lookup(path, function)) })
			}
		}
	}
}

func testFunction(t *testing.T, name string, f reflect.Value, c *Contract) {
	if !f.IsValid() || f.Type().NumIn() != len(c.Arguments) || f.Type().NumOut() != len(c.Results) {
		t.Fatal("there is no function with this signature")
	}
	a := arguments{Rand: rand.New(rand.NewSource(1))}
	if strings.HasPrefix(name, "os.File.") || strings.HasPrefix(name, "io.") {
		a.file = scratchFile(t)
	}
	if exits := name == "os.Exit" || strings.Contains(name, "Fatal"); exits {
		testExit(t, func() { try(t, a, name, f, c) })
		return
	}
	returns := 0
	for range 1500 {
		if try(t, a, name, f, c) {
			returns++
		}
	}
	if returns < 20 && !c.NeverReturns() {
		t.Errorf("only %d calls return", returns)
	}
}

func scratchFile(t *testing.T) *os.File {
	file, err := os.CreateTemp(t.TempDir(), "")
	if err == nil {
		t.Cleanup(func() { file.Close() })
		_, err = file.WriteAt([]byte("the end"), 5000)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// testExit runs the test again in a process of its own, where f must end that process.
func testExit(t *testing.T, f func()) {
	const variable, survived = "PINCER_TEST_EXIT", 77
	if os.Getenv(variable) != "" {
		defer os.Exit(survived)
		f()
	}
	command := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
	command.Env = append(os.Environ(), variable+"=1")
	var exit *exec.ExitError
	if out, err := command.CombinedOutput(); errors.As(err, &exit) && exit.ExitCode() == survived || strings.Contains(string(out), "PASS") {
		t.Errorf("the process goes on: %v %s", err, out)
	}
}
