// Package lsp is the language server. When a file is opened or saved, it has a child process check or prove the
// file as it is on the disk, and shows the result as diagnostics. The next edit cancels the child.
//
// The server knows no language and keeps no text. It reads the child's JSON, as any other tool could.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

// Config says how files are checked.
type Config struct {
	Binary    string // tenet itself
	Version   string
	Reads     func(path string) bool // whether a file is a program, and not a header or some other text
	Timeout   time.Duration
	MaxMemory int64
	Jobs      int      // at once
	Flags     []string // for every job
}

// codeNotInitialized is the protocol's error for a request that comes before initialize.
const codeNotInitialized = -32002

// server is the state of one session.
type server struct {
	Config
	slots    chan struct{}
	children sync.WaitGroup

	mu          sync.Mutex // guards what follows, and orders the publishing of diagnostics
	documents   map[protocol.DocumentUri]*document
	initialized bool
	shutDown    bool
}

// document is an open program.
type document struct {
	uri    protocol.DocumentUri
	path   string
	cancel context.CancelFunc // of the job under way, if there is one
	edited bool               // the editor's text is not the one on the disk
	reads  []string           // the files that the last job read
	shown  []protocol.Diagnostic
}

// Serve talks to an editor until it exits, or ctx ends. It fails if the editor did not ask it to shut down first.
func Serve(ctx context.Context, config Config, in io.Reader, out io.Writer) error {
	if config.Timeout <= 0 || config.MaxMemory <= 0 || config.Jobs <= 0 {
		return errors.New("the language server needs a positive --timeout, --max-memory and --jobs")
	}
	s := &server{
		Config:    config,
		slots:     make(chan struct{}, config.Jobs),
		documents: map[protocol.DocumentUri]*document{},
	}
	stream := jsonrpc2.NewBufferedStream(pipes{in, out}, jsonrpc2.VSCodeObjectCodec{})
	conn := jsonrpc2.NewConn(ctx, stream, jsonrpc2.HandlerWithError(s.handle))
	select {
	case <-conn.DisconnectNotify():
	case <-ctx.Done():
	}
	s.mu.Lock()
	orderly := s.shutDown || ctx.Err() != nil
	s.stopAll()
	s.mu.Unlock()
	s.children.Wait()
	if !orderly {
		return errors.New("the editor left without a shutdown request")
	}
	return nil
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

func (s *server) stopAll() {
	s.shutDown = true
	for _, d := range s.documents {
		d.stop()
	}
}

func (d *document) stop() {
	if d.cancel != nil {
		d.cancel()
		d.cancel = nil
	}
}

// handle is called for one message at a time.
func (s *server) handle(ctx context.Context, conn *jsonrpc2.Conn, request *jsonrpc2.Request) (any, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case request.Method == protocol.MethodExit:
		return nil, conn.Close()
	case request.Notif:
		if s.initialized && !s.shutDown {
			s.notified(ctx, editor{conn}, request)
		}
		return nil, nil
	case s.shutDown:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the server has shut down"}
	case request.Method == protocol.MethodInitialize:
		s.initialized = true
		return s.introduction(), nil
	case !s.initialized:
		return nil, &jsonrpc2.Error{Code: codeNotInitialized, Message: "initialize comes first"}
	case request.Method == protocol.MethodShutdown:
		s.stopAll()
		return nil, nil
	}
	return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "tenet does not answer " + request.Method}
}

func (s *server) introduction() protocol.InitializeResult {
	// Only the fact of a change matters, and the incremental kind is the cheapest way to hear of it.
	changes := protocol.TextDocumentSyncOptions{
		OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: protocol.SaveOptions{},
	}
	return protocol.InitializeResult{
		Capabilities: protocol.ServerCapabilities{TextDocumentSync: changes},
		ServerInfo:   &protocol.InitializeResultServerInfo{Name: "tenet", Version: &s.Version},
	}
}

// notified follows what happens to a document. As the protocol asks, it ignores what it does not understand.
func (s *server) notified(ctx context.Context, e editor, request *jsonrpc2.Request) {
	var params struct {
		TextDocument struct {
			URI  protocol.DocumentUri
			Text string // when it is opened
		}
	}
	if request.Params == nil || json.Unmarshal(*request.Params, &params) != nil {
		return
	}
	uri := params.TextDocument.URI
	path, isFile := pathOf(uri)
	d := s.documents[uri]
	switch method := request.Method; {
	case !isFile:
	case method == protocol.MethodTextDocumentDidOpen && d == nil && s.Reads(path):
		d = &document{uri: uri, path: path, edited: !isOnDisk(path, params.TextDocument.Text)}
		s.documents[uri] = d
		s.start(ctx, e, d)
	case method == protocol.MethodTextDocumentDidSave:
		if d != nil {
			d.edited = false
		}
		for _, affected := range s.affectedBy(path) {
			s.start(ctx, e, affected)
		}
	case method == protocol.MethodTextDocumentDidChange:
		if d != nil {
			d.edited = true
		}
		for _, affected := range s.affectedBy(path) {
			affected.stop()
			e.retractProofs(ctx, affected)
		}
	case method == protocol.MethodTextDocumentDidClose && d != nil:
		d.stop()
		delete(s.documents, uri)
		e.publish(ctx, d, nil)
	}
}

// affectedBy returns the open programs that are a file or include it.
func (s *server) affectedBy(path string) (affected []*document) {
	for _, d := range s.documents {
		if d.path == path || slices.Contains(d.reads, path) {
			affected = append(affected, d)
		}
	}
	return affected
}

// start begins a job on d, in place of any that is under way.
func (s *server) start(session context.Context, e editor, d *document) {
	if d.stop(); d.edited {
		return
	}
	ctx, cancel := context.WithCancel(session)
	d.cancel = cancel
	s.children.Go(func() {
		defer cancel()
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
		case <-ctx.Done():
			return
		}
		answer := s.run(ctx, d.path, func(command string) { e.log(session, "%s %s: started", command, d.path) })

		s.mu.Lock()
		defer s.mu.Unlock()
		if ctx.Err() != nil {
			e.log(session, "%s: cancelled", d.path)
			return
		}
		d.reads = answer.filesRead(d.path, d.reads)
		e.publish(session, d, diagnose(d.path, answer))
	})
}

// editor is the other end of the session. A failure to reach it ends the session, so none is reported here.
type editor struct{ conn *jsonrpc2.Conn }

func (e editor) publish(ctx context.Context, d *document, diagnostics []protocol.Diagnostic) {
	d.shown = append([]protocol.Diagnostic{}, diagnostics...)
	params := protocol.PublishDiagnosticsParams{URI: d.uri, Diagnostics: d.shown}
	_ = e.conn.Notify(ctx, protocol.ServerTextDocumentPublishDiagnostics, params)
}

// retractProofs takes back what was said in favour of a text that has changed. Faults stay, to be mended by.
func (e editor) retractProofs(ctx context.Context, d *document) {
	favourable := func(shown protocol.Diagnostic) bool { return *shown.Severity > doubtful }
	if slices.ContainsFunc(d.shown, favourable) {
		e.publish(ctx, d, slices.DeleteFunc(d.shown, favourable))
	}
}

func (e editor) log(ctx context.Context, format string, args ...any) {
	params := protocol.LogMessageParams{Type: protocol.MessageTypeLog, Message: fmt.Sprintf(format, args...)}
	_ = e.conn.Notify(ctx, protocol.ServerWindowLogMessage, params)
}
