package session

import (
	"net/http"

	"github.com/axlab/axlab/exporter"
	"github.com/axlab/axlab/internal/control"
)

// routes returns everything that the HTTP server answers.
func (s *Session) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle(control.Prefix, control.Handler(s.Lab, s.schemes))
	mux.Handle("GET /metrics", exporter.Handler(s.Lab.Snapshot))
	return mux
}
