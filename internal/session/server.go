package session

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/internal/control"
)

const (
	// DefaultListen is where the HTTP server answers unless told otherwise.
	DefaultListen = "127.0.0.1:9811"
	// ListenOff is the address that turns it off.
	ListenOff = "off"
)

type server struct {
	listener net.Listener
	http     http.Server
	log      zerolog.Logger
	// served is closed when serving has ended. It is nil before that begins.
	served chan struct{}
}

// listen returns nil for ListenOff.
func listen(addr string, logger zerolog.Logger) (*server, error) {
	if addr == ListenOff {
		return nil, nil
	}
	listener, err := net.Listen("tcp", cmp.Or(addr, DefaultListen))
	if err != nil && addr == "" {
		logger.Info().Msgf("%s is taken, so this run uses a free port", DefaultListen)
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot serve HTTP: %w; give --listen another address, or off", err)
	}
	return &server{listener: listener, log: logger}, nil
}

// serve returns the server's URL.
func (s *server) serve(handler http.Handler) string {
	addr := *s.listener.Addr().(*net.TCPAddr)
	token := control.Token(&addr)
	if token != "" && os.Getenv(control.TokenVariable) == "" {
		s.log.Warn().Msgf("%v is not loopback, so every request needs this token: %s=%s", &addr, control.TokenVariable, token)
	}
	s.http.Handler, s.http.ReadHeaderTimeout, s.http.MaxHeaderBytes = control.Guard(handler, token), 10*time.Second, 64<<10
	s.http.ErrorLog = log.New(s.log, "", 0)
	s.served = make(chan struct{})
	go func() {
		defer close(s.served)
		if err := s.http.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error().Err(err).Msg("the HTTP server has failed; the run goes on without it")
		}
	}()
	if addr.IP.IsUnspecified() {
		addr.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + addr.String()
}

// close cuts open connections too, as an event stream never ends by itself.
func (s *server) close() {
	if s.served == nil {
		s.listener.Close()
		return
	}
	s.http.Close()
	<-s.served
}
