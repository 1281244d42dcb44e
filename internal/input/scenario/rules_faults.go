package scenario

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
	"github.com/axlab/axlab/medium/radio"
)

// faultKinds lists the keys of each kind of fault, beside its kind and its times.
var faultKinds = map[string]struct{ needs, may []string }{
	"loss":      {may: []string{"node", "from", "to", "frame", "probability", "burst"}},
	"corrupt":   {may: []string{"node", "from", "to", "frame", "probability", "burst"}},
	"attenuate": {needs: []string{"db"}, may: []string{"node", "from", "to"}},
	"partition": {needs: []string{"nodes"}},
	"jam":       {may: []string{"rus", "channel", "power", "position"}},
	"move":      {needs: []string{"node", "position"}},
	"delay":     {needs: []string{"delay"}, may: []string{"node", "from", "to", "jitter"}},
	"rate":      {needs: []string{"rate"}, may: []string{"node", "from", "to"}},
	"kill":      {needs: []string{"node"}},
	"freeze":    {needs: []string{"node"}},
	"restart":   {needs: []string{"node"}},
	"deauth":    {needs: []string{"node"}},
	"channel":   {needs: []string{"node", "channel"}},
	"set":       {needs: []string{"set"}, may: []string{"node", "nodes"}},
}

func faultKeys(kind string) []string {
	return slices.Concat([]string{"at", "for", "every", "times", "kind"}, faultKinds[kind].needs, faultKinds[kind].may)
}

func faultTakes(kind, key string) bool { return slices.Contains(faultKeys(kind), key) }

func (c *checker) faults() *Error {
	for i, f := range c.Faults {
		if err := c.fault(input.Join("faults", i), f); err != nil {
			return err
		}
	}
	return c.setFaults()
}

func (c *checker) fault(entry string, f config.Fault) *Error {
	if err := cmp.Or(c.faultHasItsKeys(entry, f), c.faultHasNoBlanks(entry, f)); err != nil {
		return err
	}
	for _, named := range [][2]string{{"node", f.Node}, {"from", f.From}, {"to", f.To}} {
		if err := c.canHaveFault(input.Join(entry, named[0]), named[1], f); err != nil {
			return err
		}
	}
	if err := c.faultHasOneEnd(entry, f); err != nil {
		return err
	}
	for i, name := range f.Nodes {
		if err := c.exists(input.Join(entry, "nodes", i), name); err != nil {
			return err
		}
	}
	for i, ru := range f.RUs {
		if widest := widestOf(c.channels); ru >= widest.width.Units() {
			return c.refuse(input.Join(entry, "rus", i), "there is no RU %d: %s %d has 0 to %d", ru,
				widest.widthKey, widest.width, widest.width.Units()-1)
		}
	}
	_, namesNodes := c.root.Find(input.Join(entry, "nodes"))
	switch {
	case f.Every > 0 && f.For == 0 && !f.IsInstant():
		return c.refuse(input.Join(entry, "every"), "needs a length in for, as a fault must end to begin again")
	case f.Every > 0 && f.For >= f.Every:
		return c.refuse(input.Join(entry, "every"), "%s must be above for (%s)",
			input.FormatDuration(f.Every), input.FormatDuration(f.For))
	case f.Times > 0 && f.Every == 0:
		return c.refuse(input.Join(entry, "times"), "needs the time between them in every")
	case f.Node != "" && (f.From != "" || f.To != ""):
		return c.refuse(input.Join(entry, "node"), "covers both directions, so it cannot stand beside from or to")
	case f.From != "" && f.From == f.To:
		return c.refuse(input.Join(entry, "to"), "%s sends nothing to itself", f.To)
	case f.Kind == "set" && namesNodes && f.Change().Nodes == nil:
		return c.refuse(input.Join(entry, "nodes"), "is empty; name some, or leave the key out to set all")
	case f.Jitter > f.Delay:
		return c.refuse(input.Join(entry, "jitter"), "%s must not be above the delay (%s)",
			input.FormatDuration(f.Jitter), input.FormatDuration(f.Delay))
	case (f.Kind == "deauth" || f.Kind == "channel") && c.APs.BeaconInterval == 0:
		return c.refuse(input.Join(entry, "kind"), "%s needs beacons, by which stations find their AP again", f.Kind)
	case f.Kind == "channel":
		return c.canSwitch(entry, f)
	case f.Channel != 0 && !c.canBeJammed(f.Channel):
		return c.refuse(input.Join(entry, "channel"), "no AP is on channel %d", f.Channel)
	}
	return nil
}

// canSwitch keeps an AP to its band and its width.
func (c *checker) canSwitch(entry string, f config.Fault) *Error {
	ap := slices.Index(c.NodeNames()[:c.APs.Count], f.Node)
	if ap < 0 {
		return c.refuse(input.Join(entry, "node"), "%s is a station, which follows its AP; name that", f.Node)
	}
	primary, width := c.ChannelOf(radio.NodeID(ap)), *cmp.Or(c.OwnKeys(f.Node).Bandwidth, &c.PHY.Bandwidth)
	target := primary.Band().Channel(f.Channel)
	if _, exists := frames.SpectrumOf(target, width); !exists || target.Band() != primary.Band() {
		return c.refuse(input.Join(entry, "channel"),
			"%s keeps its band and its %d MHz, and no such channel has the primary %d", f.Node, width, f.Channel)
	}
	if slices.Contains(c.LinuxAPs(), radio.NodeID(ap)) && !isLinuxChannel(target) {
		return c.refuse(input.Join(entry, "channel"), notLinuxChannel, f.Node, f.Channel)
	}
	return nil
}

// implyJammerPower gives a jammer with a position a transmitter's power, as the default is a level at the receivers.
func implyJammerPower(fault *input.Value) {
	if word(fault.Child("kind")) == "jam" && fault.Child("position") != nil && fault.Child("power") == nil {
		fault.Children = append(fault.Children,
			&input.Value{Origin: fault.Origin, Shape: input.Scalar, Name: "power", Text: "20"})
	}
}

// canHaveFault checks one of the names in a fault, which may be blank.
func (c *checker) canHaveFault(key, name string, f config.Fault) *Error {
	switch isServer := slices.Contains(c.Servers, name); {
	case name == "":
		return nil
	case isServer && (f.Frame != "" || !slices.Contains([]string{"loss", "delay", "rate", "kill"}, f.Kind)):
		return c.refuse(key, "%s is a server, which can have only loss (of all frames), delay, rate and kill", name)
	case isServer:
		return nil
	}
	if err := c.exists(key, name); err != nil {
		return err
	}
	if f.Kind == "rate" {
		return c.refuse(key, "%s is no server, and only a wire has a rate; on the air, set phy.mcs", name)
	}
	return nil
}

// faultHasOneEnd is for the faults that lie at one node, and not between two.
func (c *checker) faultHasOneEnd(entry string, f config.Fault) *Error {
	onWire := slices.Contains(c.Servers, f.From) || slices.Contains(c.Servers, f.To)
	switch {
	case f.Kind != "delay" && f.Kind != "rate" && !onWire:
	case f.Subject() == "":
		return c.refuse(input.Join(entry, "node"), "is required by kind %s, or from or to for one direction", f.Kind)
	case f.From != "" && f.To != "":
		return c.refuse(input.Join(entry, "to"), "cannot stand beside from, as this fault lies at one node; give one")
	}
	return nil
}

// faultHasItsKeys counts a key at its default as left out.
func (c *checker) faultHasItsKeys(entry string, f config.Fault) *Error {
	given, blank, keys := reflect.ValueOf(f), reflect.ValueOf(config.DefaultFault()), faultKeys(f.Kind)
	for _, k := range keysOf(faultType) {
		field := given.FieldByIndex(k.Index)
		if !slices.Contains(keys, k.Name) &&
			!reflect.DeepEqual(field.Interface(), blank.FieldByIndex(k.Index).Interface()) {
			err := c.refuse(input.Join(entry, k.Name), "is not a key of kind %s", f.Kind)
			err.Allowed = strings.Join(keys, ", ")
			return err
		}
	}
	for _, k := range keysOf(faultType) {
		if slices.Contains(faultKinds[f.Kind].needs, k.Name) && given.FieldByIndex(k.Index).IsZero() {
			return c.refuse(input.Join(entry, k.Name), "is required by kind %s, and cannot be empty or 0", f.Kind)
		}
	}
	return nil
}

// faultHasNoBlanks refuses a blank key that was meant to narrow a fault, as the
// fault would hit everything instead.
func (c *checker) faultHasNoBlanks(entry string, f config.Fault) *Error {
	// A fault has node, or else from and to, so one side may be blank.
	idle := map[string]bool{"node": f.From != "" || f.To != "", "from": f.Node != "", "to": f.Node != ""}
	for _, name := range faultKinds[f.Kind].may {
		key := input.Join(entry, name)
		v, given := c.root.Find(key)
		if !given || !v.IsBlank() || idle[name] {
			continue
		}
		err := v.Refuse(key, "has no value; give one, or leave the key out if the fault is to hit all")
		if name == "frame" {
			err.Problem += `; the Null frame is "null", in quotes`
		}
		return err
	}
	return nil
}
