package scenario

import (
	"regexp"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

var nodeName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$`)

const nodeNameRule = "1 to 32 letters, digits, - and _, starting with a letter or a digit"

type nodeInfo struct {
	isAP bool
	// legacy marks a station whose group has a CSMA/CA scheme of its own.
	legacy bool
	// group is a station's place in AllGroups.
	group int
}

// groupKey is the key of an entry of AllGroups.
func groupKey(i int) string {
	if i == 0 {
		return "stations"
	}
	return input.Join("groups", i-1)
}

func (c *checker) size() *Error {
	stations := 0
	var counts []string
	for i, g := range c.AllGroups() {
		stations += g.Count
		counts = append(counts, input.Join(groupKey(i), "count"))
		if g.Active > g.Count {
			return c.blame([]string{input.Join(groupKey(i), "active"), counts[i]},
				"active (%d) is more than count (%d)", g.Active, g.Count)
		}
	}
	counts = append(counts, "aps.count")
	switch nodes := stations + c.APs.Count; {
	case nodes > config.MaxNodes:
		return c.blame(counts, "the scenario has %d nodes, and the limit is %d", nodes, config.MaxNodes)
	case stations > int(frames.MaxAID)*c.APs.Count:
		return c.blame(counts, "%d stations are too many for aps.count %d, as an AP has 1 to %d", stations, c.APs.Count,
			frames.MaxAID)
	case c.Processes == config.ProcessEach && nodes > config.MaxProcesses:
		return c.blame(append([]string{"processes"}, counts...),
			"processes: each would start %d processes, and the limit is %d; set processes to a number, or to none",
			nodes, config.MaxProcesses)
	}
	return nil
}

func (c *checker) indexNodes() {
	names := c.NodeNames()
	c.nodes, c.channels = make(map[string]nodeInfo, len(names)), usedChannels(c.Scenario)
	take := func(count int, info nodeInfo) {
		for _, name := range names[:count] {
			c.nodes[name] = info
		}
		names = names[count:]
	}
	take(c.APs.Count, nodeInfo{isAP: true})
	for i, g := range c.AllGroups() {
		take(g.Count, nodeInfo{legacy: g.Scheme != "", group: i})
	}
}

func (c *checker) names() *Error {
	switch {
	case c.Name == "":
		return c.refuse("name", "has no value")
	case c.APs.SSID == "" || len(c.APs.SSID) > frames.MaxSSIDOctets:
		return c.refuse("aps.ssid", "has %d octets, and an SSID has 1 to %d", len(c.APs.SSID), frames.MaxSSIDOctets)
	case len(c.APs.Channels) == 0:
		return c.refuse("aps.channels", "needs at least one channel")
	}
	for i, g := range c.Groups {
		if err := c.wellFormed(input.Join("groups", i, "name"), g.Name); err != nil {
			return err
		}
	}
	names := c.NodeNames()
	first := make(map[string]int, len(names))
	for id, name := range names {
		if !nodeName.MatchString(name) {
			return c.wellFormed(c.nameKey(id), name)
		}
		if other, taken := first[name]; taken {
			return c.blame([]string{c.nameKey(id), c.nameKey(other)}, "two nodes are called %s", name)
		}
		first[name] = id
	}
	for i, server := range c.Servers {
		key := input.Join("servers", i)
		if _, taken := first[server]; taken || slices.Contains(c.Servers[:i], server) {
			return c.refuse(key, "two nodes are called %s", server)
		}
		if err := c.wellFormed(key, server); err != nil {
			return err
		}
	}
	c.indexNodes()
	return nil
}

func (c *checker) wellFormed(key, name string) *Error {
	if nodeName.MatchString(name) {
		return nil
	}
	err := c.refuse(key, "%s cannot be a node's name", input.Quote(name))
	err.Allowed = nodeNameRule
	return err
}

// nameKey returns the key that gives a node its name.
func (c *checker) nameKey(id int) string {
	section, given, place := "aps", c.APs.Names, id
	if id >= c.APs.Count {
		station := c.AllStations()[id-c.APs.Count]
		section, given, place = groupKey(station.Set), station.Group.Names, station.Place
	}
	if place < len(given) {
		return input.Join(section, "names", place)
	}
	return input.Join(section, "name")
}

// exists refuses a key whose value is not the name of a node.
func (c *checker) exists(key, name string) *Error {
	if _, ok := c.nodes[name]; ok {
		return nil
	}
	return c.noSuchNode(c.refuse(key, ""), name)
}

// noSuchNode completes a refusal that only says where a name is.
func (c *checker) noSuchNode(err *Error, name string) *Error {
	names := c.NodeNames()
	err.Problem, err.Nearest = "there is no node called "+input.Quote(name), input.Nearest(name, names)
	if len(names) > 8 {
		names = slices.Concat(names[:4], []string{"..."}, names[len(names)-2:])
	}
	err.Allowed = input.OneOf(names)
	return err
}

func (c *checker) overrides() *Error {
	seen := map[string]bool{}
	for i, o := range c.Nodes {
		entry := input.Join("nodes", i)
		if err := c.exists(input.Join(entry, "name"), o.Name); err != nil {
			return err
		}
		if seen[o.Name] {
			return c.refuse(input.Join(entry, "name"), "%s has two entries; merge them", o.Name)
		}
		seen[o.Name] = true
		if err := c.override(entry, o); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) override(entry string, o config.Override) *Error {
	const forAPs = "is for APs, and %s is a station, which follows its AP"
	switch isAP := c.nodes[o.Name].isAP; {
	case !isAP && o.Channel != nil:
		return c.refuse(input.Join(entry, "channel"), forAPs, o.Name)
	case !isAP && o.Color != nil:
		return c.refuse(input.Join(entry, "color"), forAPs, o.Name)
	case !isAP && o.Band != 0:
		return c.refuse(input.Join(entry, "band"), forAPs, o.Name)
	case isAP && o.AP != "":
		return c.refuse(input.Join(entry, "ap"), "is for stations, and %s is an AP", o.Name)
	case isAP && o.MCS != nil:
		return c.refuse(input.Join(entry, "mcs"),
			"is for stations, and %s is an AP; a station's holds both ways", o.Name)
	case isAP && o.Traffic != nil:
		return c.refuse(input.Join(entry, "traffic"),
			"is for stations, and %s is an AP; give its stations downlink traffic", o.Name)
	}
	if o.AP != "" {
		if err := c.exists(input.Join(entry, "ap"), o.AP); err != nil {
			return err
		}
		if !c.nodes[o.AP].isAP {
			return c.refuse(input.Join(entry, "ap"), "%s is a station, not an AP", o.AP)
		}
	}
	if o.Track != "" && len(o.Waypoints) > 0 {
		return c.blame([]string{input.Join(entry, trackKey), input.Join(entry, "waypoints")},
			"%s has both a track and waypoints; give it one of them", o.Name)
	}
	for i := 1; i < len(o.Waypoints); i++ {
		if at, before := o.Waypoints[i].At, o.Waypoints[i-1].At; at <= before {
			return c.refuse(input.Join(entry, "waypoints", i, "at"),
				"%s is not later than the waypoint before it (%s)", input.FormatDuration(at),
				input.FormatDuration(before))
		}
	}
	return nil
}

func (c *checker) beacons() *Error {
	if c.APs.BeaconInterval != 0 {
		return nil
	}
	const key, off = "aps.beacon_interval", ", and aps.beacon_interval is off"
	for i, g := range c.AllGroups() {
		if !g.Associated {
			return c.blame([]string{key, input.Join(groupKey(i), "associated")},
				"stations that begin unassociated need beacons to find an AP"+off)
		}
	}
	for i, o := range c.Nodes {
		if c.APs.Count > 1 && len(o.Route()) > 0 && !c.nodes[o.Name].isAP {
			return c.blame([]string{key, input.Join("nodes", i, "waypoints"), input.Join("nodes", i, trackKey)},
				"%s moves among several APs and needs beacons to roam"+off, o.Name)
		}
	}
	return nil
}
