package scenario

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
	"github.com/axlab/axlab/medium/radio"
)

// shortestBeaconInterval is hostapd's.
const shortestBeaconInterval = 15 * 1024 * time.Microsecond

// linuxStack checks the nodes that a testbed would put on the Linux stack.
func (c *checker) linuxStack() *Error {
	for i, o := range c.Nodes {
		if o.Stack == "linux" && slices.Index(c.NodeNames(), o.Name) >= c.APs.Count+c.Stations.Count {
			return c.refuse(input.Join("nodes", i, "stack"), "%s is in a group, and so has no namespace", o.Name)
		}
	}
	onLinux := c.OnLinux()
	if len(onLinux) == 0 {
		return nil
	}
	switch {
	case c.PHY.Profile != "he":
		return c.blame([]string{"stack", "phy.profile"}, "the Linux stack needs phy.profile he")
	case c.APs.BeaconInterval < shortestBeaconInterval:
		return c.blame([]string{"stack", "aps.beacon_interval"},
			"the Linux stack needs an aps.beacon_interval of %v or more", shortestBeaconInterval)
	}
	for id, name := range c.NodeNames()[:c.APs.Count] {
		if err := c.apStack(radio.NodeID(id), name, onLinux); err != nil {
			return err
		}
	}
	for _, station := range c.AllStations()[:c.Stations.Count] {
		if err := c.stationStack(station, onLinux); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) apStack(id radio.NodeID, name string, onLinux []radio.NodeID) *Error {
	if !slices.Contains(onLinux, id) || c.DaemonOf(name) != config.AutoDaemon {
		return nil
	}
	channel := c.ChannelOf(id)
	switch {
	case channel.Band() == frames.Band6GHz && c.Security.Mode != "wpa3":
		return c.blame([]string{"security.mode", "stack"}, "%s is at 6 GHz, where security.mode must be wpa3", name)
	case !isLinuxChannel(channel):
		return c.blame([]string{"stack", "aps.channels"}, notLinuxChannel, name, channel.Number())
	}
	return nil
}

const notLinuxChannel = "%s cannot be on channel %d: " +
	"below 6 GHz, an AP on the Linux stack has 1 to 11, 36 to 48 and 149 to 165"

func isLinuxChannel(channel frames.Channel) bool {
	return channel.Band() == frames.Band6GHz || slices.Contains(config.LinuxChannels, channel)
}

func (c *checker) stationStack(station config.Station, onLinux []radio.NodeID) *Error {
	name, client, keys := station.Name, station.Client, []string{"stack", "nodes"}
	isOnLinux, own, linuxAPs := slices.Contains(onLinux, station.ID), c.OwnKeys(name), len(c.LinuxAPs())
	switch {
	case isOnLinux && slices.ContainsFunc(station.Flows, hasPackets):
		return c.blame([]string{"stack", "traffic.kind", "nodes"}, "%s is on the Linux stack, which sends no "+
			"built-in traffic; set traffic.kind to none, and leave such traffic to groups", name)
	case isOnLinux && client.Profile != "he":
		return c.blame([]string{"stack", "stations.profile", "nodes"},
			"%s is on the Linux stack, which needs the profile he", name)
	case isOnLinux && client.PowerSave != "off":
		return c.blame([]string{"stack", "stations.power_save", "nodes"}, "%s is on the Linux stack, whose power "+
			"save is the kernel's; set power_save to off, and run 'iw wlan0 set power_save on'", name)
	case isOnLinux && linuxAPs == 0, !isOnLinux && linuxAPs == c.APs.Count:
		return c.blame(keys, "%s needs an AP with the same stack as its own", name)
	case own.AP != "" && isOnLinux != (cmp.Or(c.OwnKeys(own.AP).Stack, c.Stack) == "linux"):
		return c.blame(keys, "%s keeps to %s, and so needs the same stack", name, own.AP)
	}
	return nil
}

// CheckDaemons refuses a scenario that lacks what it takes to start its daemons. That
// is no rule of every scenario, as a printed one has no password.
func CheckDaemons(s *config.Scenario) error {
	names := s.NodeNames()
	for _, id := range s.OnLinux() {
		switch file := s.DaemonOf(names[id]); {
		case file == config.AutoDaemon && s.Security.Mode != "open" && s.Security.Password == "":
			return &Error{File: s.Name, Key: passwordKey, Problem: "is needed for " + s.Security.Mode}
		case file != config.AutoDaemon && file != config.NoDaemon:
			if _, err := input.ReadFile(file); err != nil {
				return &Error{File: s.Name, Problem: "the daemon of " + names[id] + ": " + whyUnread(file, err)}
			}
		}
	}
	return nil
}

// placeDaemonFiles makes their paths absolute, so that the scenario finds them wherever it is saved.
func (src Source) placeDaemonFiles(root *input.Value) {
	for _, v := range find(root, "nodes.*.daemon") {
		if v.Shape != input.Scalar || v.IsBlank() || src.Files == nil || !src.Files.onHost {
			continue
		}
		if word := strings.ToLower(v.Text); word == config.AutoDaemon || word == config.NoDaemon {
			v.Text = word
			continue
		}
		places := src.places(v.Text, v.Origin)
		exists := func(path string) bool { _, err := os.Stat(path); return err == nil }
		if absolute, err := filepath.Abs(places[max(0, slices.IndexFunc(places, exists))]); err == nil {
			v.Text = absolute
		}
	}
}
