// Package lessons embeds the lessons of `axlab demo`. Every YAML file in this
// folder is one, named after the file.
package lessons

import "embed"

// Files holds the lessons.
//
//go:embed *.yaml
var Files embed.FS
