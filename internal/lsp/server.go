// Package lsp is the language server: findings as diagnostics, invariants as inlay hints, ranges on hover, and
// actions that insert a contract or a waiver.
//
// Messages are handled in their order. One worker analyzes the projects of the open documents, and
// starts over when one changes. An answer comes only from the analysis of the very text that it is about.
package lsp

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/pincer/pincer"
)

// A Project says how to analyze a file. Without inputs, the file is left alone.
type Project struct {
	Inputs []string
	// The Dir of the options is absolute.
	Options pincer.Options
	// Timeout bounds each analysis, unless it is zero.
	Timeout time.Duration
}

// A Locator returns the project of the file with an absolute path. It is asked anew before each analysis.
type Locator func(path string) (Project, error)

type server struct {
	protocol.UnimplementedServer
	client  protocol.Client
	locate  Locator
	version string
	// scratch is the folder for unsaved texts.
	scratch string
	// wake tells the worker of a change, and exited is closed at the client's word.
	wake, exited chan struct{}

	mutex     sync.Mutex
	documents map[uri.URI]*document
	// abandon stops the analysis in progress, and settled is closed when the next one is over.
	abandon                      func()
	settled                      chan struct{}
	started, stopped, refreshing bool
}

// Serve answers one client until that leaves. It is an error if the client does not ask for a shutdown first.
func Serve(ctx context.Context, in io.Reader, out io.Writer, version string, locate Locator) error {
	scratch, err := os.MkdirTemp("", "pincer-lsp-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	// The library's own set-up would handle notifications at once, and so out of order.
	conn := jsonrpc2.NewConn(jsonrpc2.NewStream(pipes{in, out}), jsonrpc2.WithCodec(codec{}))
	s := &server{
		client: protocol.ClientDispatcher(conn), locate: locate, version: version, scratch: scratch,
		wake: make(chan struct{}, 1), exited: make(chan struct{}), settled: make(chan struct{}),
		documents: map[uri.URI]*document{}, abandon: func() {},
	}
	ctx, stop := context.WithCancel(ctx)
	conn.Go(ctx, s.inTurn(protocol.CancelHandler(protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler))))
	var worker sync.WaitGroup
	worker.Go(func() { s.work(ctx) })
	select {
	case <-conn.Done():
	case <-s.exited:
	case <-ctx.Done():
	}
	stop()
	worker.Wait()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.stopped {
		return errors.Join(errors.New("the editor left without a shutdown"), conn.Err())
	}
	return nil
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

// codec knows the protocol's unions.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

// inTurn refuses what comes before the initialization or after the shutdown. A notification has nobody to tell of an error.
func (s *server) inTurn(handle jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		s.mutex.Lock()
		started, stopped := s.started, s.stopped
		s.mutex.Unlock()
		isCall := request.IsCall()
		switch method := request.Method(); {
		case !started && method != protocol.MethodInitialize && method != protocol.MethodExit:
			err = jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "initialize comes first")
		case stopped && method != protocol.MethodExit:
			err = jsonrpc2.ErrInvalidRequest
		default:
			// The library reuses a request's context, while one that is derived from it may still watch it.
			result, err = handle(context.WithoutCancel(ctx), request)
		}
		if !isCall {
			return nil, nil
		}
		return result, err
	}
}

func (s *server) Initialize(_ context.Context, params *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if w := params.Capabilities.Workspace; w != nil && w.InlayHint != nil && w.InlayHint.RefreshSupport != nil {
		s.refreshing = *w.InlayHint.RefreshSupport
	}
	s.started = true
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "pincer", Version: protocol.NewOptional(s.version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: protocol.Boolean(true),
			},
			HoverProvider: protocol.Boolean(true), InlayHintProvider: protocol.Boolean(true), CodeActionProvider: protocol.Boolean(true),
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.change(func() { s.stopped, s.documents = true, nil })
	return nil
}

func (s *server) Exit(context.Context) error {
	select {
	case <-s.exited:
	default:
		close(s.exited)
	}
	return nil
}

// change makes an edit to the documents, which outdates the analysis in progress.
func (s *server) change(edit func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	edit()
	s.abandon()
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *server) DidOpen(_ context.Context, params *protocol.DidOpenTextDocumentParams) error {
	if item := params.TextDocument; item.URI.IsFile() {
		s.change(func() { s.documents[item.URI] = &document{version: newVersion(item), needs: proofs} })
	}
	return nil
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	s.change(func() {
		d := s.documents[params.TextDocument.URI]
		for _, event := range params.ContentChanges {
			if whole, ok := event.(*protocol.TextDocumentContentChangeWholeDocument); ok && d != nil {
				d.text, d.number = whole.Text, params.TextDocument.Version
				if !d.isRust() {
					d.needs = proofs
				}
			}
		}
	})
	return nil
}

// DidSave has all documents analyzed, since any may depend on the saved one.
func (s *server) DidSave(context.Context, *protocol.DidSaveTextDocumentParams) error {
	s.change(func() {
		for _, d := range s.documents {
			d.needs = proofs
		}
	})
	return nil
}

func (s *server) DidClose(ctx context.Context, params *protocol.DidCloseTextDocumentParams) error {
	s.change(func() { delete(s.documents, params.TextDocument.URI) })
	if err := s.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: params.TextDocument.URI, Diagnostics: []protocol.Diagnostic{}}); err != nil {
		return err
	}
	return s.DidSave(ctx, nil) // its unsaved text is gone
}

// current returns what is known of a document's present text, or nil. If an analysis of that is due, pending is closed after the next.
func (s *server) current(name uri.URI) (v *view, pending <-chan struct{}) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	d := s.documents[name]
	if d != nil && d.needs == proofs {
		pending = s.settled
	}
	if d != nil && d.view != nil && d.view.text == d.text {
		v = d.view
	}
	return v, pending
}

// InlayHint waits for the analysis, since editors ask just after each edit and not all can be told to ask again.
func (s *server) InlayHint(ctx context.Context, params *protocol.InlayHintParams) ([]protocol.InlayHint, error) {
	jsonrpc2.Async(ctx)
	v, pending := s.current(params.TextDocument.URI)
	for ; pending != nil; v, pending = s.current(params.TextDocument.URI) {
		select {
		case <-pending:
		case <-ctx.Done():
			return nil, protocol.ErrRequestCancelled
		}
	}
	if v == nil {
		return nil, nil
	}
	return v.hints(params.Range), nil
}

func (s *server) Hover(_ context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	if v, _ := s.current(params.TextDocument.URI); v != nil {
		return v.hover(params.Position), nil
	}
	return nil, nil
}

func (s *server) CodeAction(_ context.Context, params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	if v, _ := s.current(params.TextDocument.URI); v != nil {
		return v.actions(params.Range), nil
	}
	return nil, nil
}
