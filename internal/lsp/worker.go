package lsp

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// work analyzes what needs it, whenever the documents have rested for a while.
func (s *server) work(ctx context.Context) {
	var rested <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.wake:
			rested = time.After(tuning.TypingPause)
		case <-rested:
			for s.step(ctx) {
			}
		}
	}
}

// step analyzes the project of the document that needs it most, and reports whether to go on.
func (s *server) step(ctx context.Context) bool {
	run, abandon := context.WithCancel(ctx)
	defer abandon()
	open, needs := s.survey(abandon)
	var views []*view
	if needs != nothing {
		views = s.analyze(run, open, needs)
	}
	// The lock keeps a change from coming between the look at the context and the diagnostics.
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if run.Err() != nil {
		return false
	}
	for _, v := range views {
		d := s.documents[v.uri]
		if d.view, d.needs = v, needs-1; v.functions == nil {
			d.needs = nothing
		}
		if v.text == d.text {
			// A client that has left ends the server anyway.
			_ = s.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: d.uri, Version: protocol.NewOptional(d.number), Diagnostics: v.diagnostics()})
		}
	}
	if s.refreshing && needs == proofs {
		go s.client.InlayHintRefresh(ctx) //nolint:errcheck // hints stay as they are
	}
	close(s.settled)
	s.settled = make(chan struct{})
	return needs != nothing
}

// survey returns the open documents, the neediest first, and what that needs. The next change calls abandon.
func (s *server) survey(abandon func()) (open []version, needs stage) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.abandon = abandon
	for _, d := range s.documents {
		open, needs = append(open, d.version), max(needs, d.needs)
	}
	slices.SortFunc(open, func(a, b version) int {
		return cmp.Or(cmp.Compare(s.documents[b.uri].needs, s.documents[a.uri].needs), cmp.Compare(a.uri, b.uri))
	})
	return open, needs
}

// analyze returns a view of the first document, and of each other that has the same project.
func (s *server) analyze(ctx context.Context, open []version, needs stage) (views []*view) {
	project, err := s.locate(open[0].path)
	for i, v := range open {
		if other, _ := s.locate(v.path); i == 0 || err == nil && reflect.DeepEqual(other, project) {
			views = append(views, newView(v))
		}
	}
	options, r := project.Options, &report.Report{}
	if err == nil && len(project.Inputs) > 0 {
		options.Overlay, err = s.overlay(open)
	}
	if err == nil && len(project.Inputs) > 0 {
		for _, v := range views {
			options.Ranges = append(options.Ranges, spelling(options.Dir, v.path), spelling(options.Dir, v.uri.FsPath()))
		}
		slices.Sort(options.Ranges)
		options.SkipSearch = needs == proofs
		r, err = analyzeWithin(ctx, project.Timeout, project.Inputs, options)
	}
	if err != nil {
		r = &report.Report{}
		for _, e := range textio.Errors(err) {
			r.Errors = append(r.Errors, report.LoadError{Position: report.Position{File: e.File, Line: e.Line, Column: e.Column}, Message: e.Err.Error()})
		}
	}
	sources := source.NewSet(options.Dir)
	sources.Overlay = options.Overlay
	found := newFindings(options.Dir, r, sources)
	for _, v := range views {
		v.fill(found)
	}
	return views
}

// analyzeWithin turns an internal error into one that the editor shows.
func analyzeWithin(ctx context.Context, timeout time.Duration, inputs []string, options pincer.Options) (r *report.Report, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	if timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	return pincer.Analyze(ctx, inputs, options)
}

// overlay puts each unsaved text into a file. Its name stays the same, since clang records that in the IR.
func (s *server) overlay(open []version) (map[string]string, error) {
	overlay := map[string]string{}
	for _, v := range open {
		if saved, err := os.ReadFile(v.path); v.isRust() || err == nil && string(saved) == v.text {
			continue
		}
		name := filepath.Join(s.scratch, fmt.Sprintf("%x", sha256.Sum256([]byte(v.path))))
		if err := os.WriteFile(name, []byte(v.text), 0o600); err != nil {
			return nil, err
		}
		overlay[v.path], overlay[v.uri.FsPath()] = name, name
	}
	return overlay, nil
}

// spelling returns a path as a report has it.
func spelling(dir, path string) string {
	if relative, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(relative) {
		path = relative
	}
	return filepath.ToSlash(path)
}
