// Axlab is an emulated 802.11ax lab. Run `axlab help` for its commands.
package main

import "github.com/axlab/axlab/cmd/cli"

func main() { cli.Main() }
