// The built-in scenario dcf-11a, for ns-3. It prints the payload throughput in Mb/s.
// docs/dcf.md says how to build and run it.
#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/wifi-module.h"

#include <cstdio>

using namespace ns3;

static const uint32_t payload = 1500;
static const double warmupSeconds = 1, measuredSeconds = 4;
static uint64_t delivered = 0;

static void Count(Ptr<const Packet> packet, const Address&)
{
    if (Simulator::Now() >= Seconds(warmupSeconds))
    {
        delivered += packet->GetSize();
    }
}

int main(int argc, char* argv[])
{
    uint32_t stations = 10;
    CommandLine flags;
    flags.AddValue("stations", "Saturated senders", stations);
    flags.Parse(argc, argv);

    // Node 0 receives. The senders share one spot, a metre away.
    NodeContainer nodes(stations + 1);
    MobilityHelper().Install(nodes);
    nodes.Get(0)->GetObject<MobilityModel>()->SetPosition(Vector(1, 0, 0));

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode", StringValue("OfdmRate54Mbps"),
                                 "ControlMode", StringValue("OfdmRate24Mbps"),
                                 "MaxSsrc", UintegerValue(7));
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    // Packets must not expire in a long queue.
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(100)));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    PacketSocketHelper().Install(nodes);

    PacketSocketAddress to;
    to.SetSingleDevice(0);
    to.SetPhysicalAddress(devices.Get(0)->GetAddress());
    to.SetProtocol(1);
    auto server = CreateObject<PacketSocketServer>();
    server->SetLocal(to);
    server->TraceConnectWithoutContext("Rx", MakeCallback(&Count));
    nodes.Get(0)->AddApplication(server);
    for (uint32_t i = 1; i <= stations; i++)
    {
        auto client = CreateObject<PacketSocketClient>();
        client->SetRemote(to);
        client->SetAttribute("PacketSize", UintegerValue(payload));
        client->SetAttribute("MaxPackets", UintegerValue(0));
        // Together they offer four times what the channel carries.
        client->SetAttribute("Interval", TimeValue(MicroSeconds(100 * stations)));
        nodes.Get(i)->AddApplication(client);
    }

    Simulator::Stop(Seconds(warmupSeconds + measuredSeconds));
    Simulator::Run();
    Simulator::Destroy();
    std::printf("%.2f\n", delivered * 8 / measuredSeconds / 1e6);
}
