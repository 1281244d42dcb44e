package scenario

import (
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
	"github.com/axlab/axlab/medium/radio"
)

func (c *checker) walls() *Error {
	for i, w := range c.Walls {
		if w.From == w.To {
			return c.refuse(input.Join("walls", i, "to"), "is where the wall begins, so it has no length")
		}
	}
	return nil
}

// heights keeps nodes in the rooms that they were placed in.
func (c *checker) heights() *Error {
	check := func(section, placement string, height config.Metres) *Error {
		if c.Building.Floors == 1 || !config.PlacesInRooms(placement) || height < c.Building.RoomHeight {
			return nil
		}
		key := input.Join(section, "height")
		return c.blame([]string{key, "building.room_height", "building.floors"},
			"%s (%v m) reaches the floor above; it must be less than building.room_height (%v m)",
			key, height, c.Building.RoomHeight)
	}
	for i, g := range c.AllGroups() {
		if err := check(groupKey(i), g.Placement, g.Height); err != nil {
			return err
		}
	}
	return check("aps", c.APs.Placement, c.APs.Height)
}

// measuredLosses checks the rows of channel.losses against the scenario's nodes, and against each other.
func (c *checker) measuredLosses() *Error {
	if len(c.MeasuredLosses) == 0 {
		return nil
	}
	idOf, earlier := c.NodeFinder(), map[[2]radio.NodeID]*config.MeasuredLoss{}
	for i := range c.MeasuredLosses {
		row := &c.MeasuredLosses[i]
		at := input.Origin{File: c.Channel.Losses, Line: row.Line}
		from, fromExists := idOf(row.From)
		to, toExists := idOf(row.To)
		switch same := earlier[[2]radio.NodeID{from, to}]; {
		case !fromExists:
			return c.noSuchNode(at.Refuse("from", ""), row.From)
		case !toExists:
			return c.noSuchNode(at.Refuse("to", ""), row.To)
		case from == to && row.DB != 0: // A matrix that is written out row by row has 0 here.
			return at.Refuse("to", "%s is at both ends", row.To)
		case same != nil && same.DB != row.DB:
			return at.Refuse("db", "line %d has another loss from %s to %s; keep one, or their mean",
				same.Line, row.From, row.To)
		}
		earlier[[2]radio.NodeID{from, to}] = row
	}
	return nil
}
