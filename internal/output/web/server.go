package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tenet/tenet/examples"
)

// Config says where the playground listens and what its jobs may use.
type Config struct {
	Port      int
	Binary    string // tenet itself: each job is a process, which can be capped and killed
	Timeout   time.Duration
	MaxMemory int64
	Jobs      int // at once
}

// Serve runs the playground on the loopback address until ctx ends. It calls ready once it listens.
func Serve(ctx context.Context, config Config, ready func(url string)) error {
	if config.Timeout <= 0 || config.MaxMemory <= 0 || config.Jobs <= 0 {
		return errors.New("the playground needs a positive --timeout, --max-memory and --jobs")
	}
	page, err := document("tenet playground", asset("playground.html"), asset("viewer.css", "playground.css"), fields,
		"../codemirror/codemirror.js", "editor.js", "form.js", "playground.js")
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", config.Port))
	if err != nil {
		return fmt.Errorf("%w; pick another port with --port", err)
	}
	server := &http.Server{
		Handler: handler(config, page), ReadTimeout: 30 * time.Second, WriteTimeout: config.Timeout + time.Minute,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()
	ready("http://" + listener.Addr().String() + "/")
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
	}
	closing, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	_ = server.Shutdown(closing) // only to let the jobs be killed first
	return nil
}

func handler(config Config, page []byte) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(page)
	})
	mux.HandleFunc("GET /api/examples", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(examples.All())
	})
	mux.Handle("POST /api/jobs", &runner{Config: config, slots: make(chan struct{}, config.Jobs)})
	return localOnly(mux)
}

// localOnly refuses a request that another site's page made, directly or by pointing its own name at this machine.
func localOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = r.Host
		}
		origin := r.Header.Get("Origin")
		local := slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, strings.ToLower(host))
		if !local || origin != "" && origin != "http://"+r.Host {
			http.Error(w, "the playground answers only its own page on this machine", http.StatusForbidden)
			return
		}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("X-Frame-Options", "DENY")
		next.ServeHTTP(w, r)
	})
}
