package radio

// These commands carry the live keys that are outside the access section. Nodes
// of the first release do not know them.
const (
	// SetLive replaces those keys with the JSON in Command.Settings.
	SetLive CommandKind = 16 + iota
	// StationPower tells an AP the new power of Command.Station, as a JSON number in Command.Settings.
	StationPower
	// StartSensing is for a station that has had nothing to sense the carrier for.
	StartSensing
)
