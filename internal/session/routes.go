package session

import (
	"net/http"
)

// routes returns everything that the HTTP server answers.
func (s *Session) routes() http.Handler {
	mux := http.NewServeMux()
	return mux
}
