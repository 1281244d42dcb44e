//go:build linux

package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
)

// wifi6Cases are points of compare/ns3.json, all made as long as each other.
var wifi6Cases = []struct{ name, args string }{
	{"10 stations at MCS 0", "--mcs=0 --ring=10 --warmup=1"},
	{"10 stations at MCS 11", "--mcs=11 --ring=10 --warmup=1"},
	{"10 stations, 80 MHz, MCS 7", "--mcs=7 --width=80 --ring=10"},
	{"downlink OFDMA to 9 stations", "--mcs=7 --ring=9 --direction=down --ofdma=dl"},
	{"uplink OFDMA from 9 stations", "--mcs=7 --ring=9 --ofdma=ul"},
	{"saturated voice beside 5 stations", "--mcs=7 --ring=5 --stas=0,0,1,VO"},
	{"1 Mb/s of voice beside 5 stations", "--mcs=7 --ring=5 --stas=0,0,1,VO,,1"},
	{"a cell of 20 MHz on the secondary of one of 40",
		"--mcs=7 --aps=0,0,38,40/10,0,40,20 --stas=0,0,2/1,10,2 --direction=down"},
	{"5 stations with 4 Mb/s each", "--mcs=7 --ring=5 --load=4"},
	{"two cells with OBSS-PD", "--mcs=7 --aps=0,0/50,0 --stas=0,-3,0/1,53,0 --direction=down --obssPd=-72"},
	{"two hidden stations with RTS", "--mcs=3 --stas=0,-50,0/0,50,0 --rts=1"},
	{"one station, 80 MHz, MCS 7", "--mcs=7 --width=80 --ring=1"},
}

func (b *bench) wifi6AgainstNS3() (figures []figure, err error) {
	for _, c := range wifi6Cases {
		args := strings.Fields("--standard=11ax --seconds=20 " + c.args)
		inAxlab := func() (*outcome, error) { return b.runLike(args) }
		ns3, o, err := b.around(longRun{b.ns3Wifi, args, waitForWifi}, inAxlab)
		if err != nil {
			return nil, err
		}
		if err := o.agreesWith(ns3, c.name+", in ns-3"); err != nil {
			return nil, err
		}
		gap := o.ThroughputMbps/ns3.ThroughputMbps - 1
		figures = append(figures,
			figure{name: "`wifi6`, " + c.name, unit: "x ns-3", value: ns3.cpu / o.cpu, atLeast: 50},
			figure{name: "its goodput against ns-3's", unit: "%", value: 100 * gap})
	}
	return figures, nil
}

// waitForWifi is for the program that was built from ns3/wifi.cc.
func waitForWifi(p *process) (*outcome, error) {
	o, err := p.waitUnread()
	if err != nil {
		return nil, err
	}
	var result struct{ Stations []struct{ Mbps float64 } }
	err = json.Unmarshal(p.stdout.Bytes(), &result)
	for _, station := range result.Stations {
		o.ThroughputMbps += station.Mbps
	}
	return o, err
}

// runLike runs axlab on the scenario that stands for the arguments of wifi.cc.
func (b *bench) runLike(args []string) (*outcome, error) {
	file, err := os.CreateTemp("", "axlab-bench-*.yaml")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	describe := exec.CommandContext(b.ctx, b.compare, append([]string{"scenario"}, args...)...)
	describe.Stdout, describe.Stderr = file, os.Stderr
	if err := describe.Run(); err != nil {
		return nil, err
	}
	return b.finish(b.axlab, inOneProcess("", file.Name()).args...)
}
