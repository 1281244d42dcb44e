// Package testbed tests `axlab testbed` through the real binary, as root on Linux.
//
// The tests run in network, mount and process namespaces of their own. What they
// call the host is that enclosure, so nothing that they send or leave behind
// reaches the real one.
package testbed
