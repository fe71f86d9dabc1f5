package lsp

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

// An editor talks to a server of its own.
type editor struct {
	protocol.UnimplementedClient
	server    protocol.Server
	published chan *protocol.PublishDiagnosticsParams
	served    chan error
}

func (e *editor) PublishDiagnostics(_ context.Context, params *protocol.PublishDiagnosticsParams) error {
	e.published <- params
	return nil
}

func newEditor(t *testing.T, locate Locator) *editor {
	ours, theirs := net.Pipe()
	e := &editor{published: make(chan *protocol.PublishDiagnosticsParams, 100), served: make(chan error, 1)}
	go func() { e.served <- Serve(t.Context(), theirs, theirs, "test", locate) }()
	conn := jsonrpc2.NewConn(jsonrpc2.NewStream(ours), jsonrpc2.WithCodec(codec{}))
	conn.Go(t.Context(), protocol.ClientHandler(e, jsonrpc2.MethodNotFoundHandler))
	t.Cleanup(func() { ours.Close() })
	e.server = protocol.ServerDispatcher(conn)
	return e
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (e *editor) open(t *testing.T, path, text string) protocol.TextDocumentIdentifier {
	_, err := e.server.Initialize(t.Context(), &protocol.InitializeParams{})
	must(t, err)
	must(t, e.server.DidOpen(t.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: protocol.TextDocumentItem{URI: uri.File(path), Text: text}}))
	return protocol.TextDocumentIdentifier{URI: uri.File(path)}
}

func TestTheOrderOfTheProtocolIsKept(t *testing.T) {
	for _, orderly := range []bool{true, false} {
		e := newEditor(t, nil)
		if _, err := e.server.Hover(t.Context(), &protocol.HoverParams{}); err == nil {
			t.Error("an answer before the initialization")
		}
		_, err := e.server.Initialize(t.Context(), &protocol.InitializeParams{})
		must(t, err)
		if orderly {
			must(t, e.server.Shutdown(t.Context()))
			must(t, e.server.DidOpen(t.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: protocol.TextDocumentItem{URI: uri.File("/a.go")}}))
		}
		must(t, e.server.Exit(t.Context()))
		if err := <-e.served; (err == nil) != orderly {
			t.Errorf("orderly %v: %v", orderly, err)
		}
	}
}

// The file is never saved, and the first analysis is held until all edits are in.
func TestAnEditAbandonsTheAnalysis(t *testing.T) {
	dir, held, release := canonical(t.TempDir()), make(chan bool, 100), make(chan bool)
	must(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module m\n\ngo 1.24\n"), 0o600))
	e := newEditor(t, func(string) (Project, error) {
		held <- true
		<-release
		return Project{Inputs: []string{"."}, Options: pincer.Options{Dir: dir}}, nil
	})
	text := func(limit int32) string {
		return fmt.Sprintf("package m\r\n\r\nfunc F(a *[9]int) {\r\n\tfor i := 0; i < %d; i++ {\r\n\t\ta[i] = 0\r\n\t}\r\n}\r\n", limit)
	}
	document := e.open(t, filepath.Join(dir, "m.go"), text(99))
	<-held
	for n := range int32(9) {
		must(t, e.server.DidChange(t.Context(), &protocol.DidChangeTextDocumentParams{
			TextDocument:   protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: document, Version: n + 1},
			ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangeWholeDocument{Text: text(n + 1)}},
		}))
	}
	_, err := e.server.Hover(t.Context(), &protocol.HoverParams{}) // comes after the edits
	must(t, err)
	close(release)
	hints, err := e.server.InlayHint(t.Context(), &protocol.InlayHintParams{TextDocument: document, Range: protocol.Range{End: protocol.Position{Line: 9}}})
	if err != nil || len(hints) != 1 || hints[0].Label != protocol.String("invariant: 0 <= i <= 9") || hints[0].Position != (protocol.Position{Line: 3, Character: 25}) {
		t.Errorf("got %+v, %v", hints, err)
	}
	if first := <-e.published; first.Version != protocol.NewOptional[int32](9) || len(first.Diagnostics) > 0 {
		t.Errorf("got %+v", first)
	}
}

func TestBadSettingsAreShown(t *testing.T) {
	e := newEditor(t, func(string) (Project, error) { return Project{}, errors.New("no such setting") })
	document := e.open(t, filepath.Join(t.TempDir(), "a.c"), "int x;")
	if got := (<-e.published).Diagnostics; len(got) != 1 || !strings.HasSuffix(fmt.Sprint(got[0].Message), "no such setting") {
		t.Errorf("got %+v", got)
	}
	must(t, e.server.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: document}))
	if got := (<-e.published).Diagnostics; len(got) > 0 {
		t.Errorf("after closing: %+v", got)
	}
}

func TestPositionsCountUTF16(t *testing.T) {
	all := linesOf("x\r\né😀z")
	for column, units := range map[int]uint32{1: 0, 3: 1, 7: 3, 8: 4} {
		if at := all.position(2, column); at != (protocol.Position{Line: 1, Character: units}) || all.offset(at) != column-1 {
			t.Errorf("column %d: %v, and back %d", column, at, all.offset(at))
		}
	}
	if at := all.position(7, 70); at != all.end(2) {
		t.Errorf("beyond the text: %v", at)
	}
}

func TestNameAt(t *testing.T) {
	for marked, want := range map[string]string{
		"a + ‸größe": "größe", "p->‸n.x": "p->n", "‸s.n": "s", "a[i].‸n": "", "0..‸n": "n", "a‸ + b": "", "a-‸b": "b",
	} {
		text := strings.Replace(marked, "‸", "", 1)
		if start, end := nameAt(text, strings.Index(marked, "‸")); text[start:end] != want {
			t.Errorf("%s: got %q", marked, text[start:end])
		}
	}
}

func TestInstancesShareWhatHoldsOfAll(t *testing.T) {
	instance := func(most string) *report.Function {
		fact := report.Fact{Text: "i <= " + most, Terms: map[string]string{"i": "1"}, Op: report.LessEqual, Const: most}
		inv := report.Invariant{Position: report.Position{Line: 1}, Types: map[string]report.Range{"i": {Min: "0", Max: "255"}}}
		inv.Kind, inv.Facts = report.Line, []report.Fact{fact}
		loop := inv
		loop.Kind, loop.Facts = report.Loop, []report.Fact{fact, {Text: "j == 0"}}
		return &report.Function{Invariants: []report.Invariant{inv, loop}}
	}
	v := &view{lines: linesOf("i"), functions: []*report.Function{instance("7"), instance("3")}}
	v.invariants = []report.Invariant{v.functions[0].Invariants[1], v.functions[1].Invariants[1]}
	if got := v.hover(protocol.Position{}).Contents.(*protocol.MarkupContent).Value; got != "before this line: 0 <= i <= 7" {
		t.Errorf("hover: %s", got)
	}
	if got := v.hints(protocol.Range{}); len(got) != 1 || got[0].Label != protocol.String("invariant: j == 0") {
		t.Errorf("hints: %+v", got)
	}
}
