// The scenario dcf-11a in ns-3: saturated 802.11a stations at one spot send
// 1500-octet packets to one receiver. It prints its goodput and its speed as JSON.
//
// A station is handed a packet only when the one before it leaves, so ns-3 spends
// no time on sources or full queues.
#include <chrono>
#include <cstdio>

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/wifi-module.h"

using namespace ns3;

namespace {

constexpr uint32_t kPayload = 1500;
constexpr uint16_t kEtherType = 0x88b5;
constexpr double kWarmupSeconds = 1;

Address receiver;
uint64_t deliveredOctets = 0;

void Offer(Ptr<NetDevice> station) { station->Send(Create<Packet>(kPayload), receiver, kEtherType); }

void OnAcked(Ptr<NetDevice> station, Ptr<const WifiMpdu>) { Simulator::ScheduleNow(&Offer, station); }

void OnDropped(Ptr<NetDevice> station, WifiMacDropReason, Ptr<const WifiMpdu>) {
  Simulator::ScheduleNow(&Offer, station);
}

bool OnReceived(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
  if (Simulator::Now() >= Seconds(kWarmupSeconds)) {
    deliveredOctets += packet->GetSize();
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  uint32_t stations = 50;
  double seconds = 4;
  CommandLine flags;
  flags.AddValue("stations", "Number of senders", stations);
  flags.AddValue("seconds", "Time that is measured, after the warm-up", seconds);
  flags.Parse(argc, argv);

  Config::SetDefault("ns3::WifiRemoteStationManager::MaxSsrc", UintegerValue(7));
  Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Hours(1)));

  NodeContainer nodes(stations + 1);
  MobilityHelper().Install(nodes);
  YansWifiPhyHelper phy;
  phy.SetChannel(YansWifiChannelHelper::Default().Create());
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211a);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("OfdmRate54Mbps"),
                               "ControlMode", StringValue("OfdmRate24Mbps"));
  NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

  receiver = devices.Get(0)->GetAddress();
  devices.Get(0)->SetReceiveCallback(MakeCallback(&OnReceived));
  for (uint32_t i = 1; i <= stations; i++) {
    Ptr<NetDevice> station = devices.Get(i);
    Ptr<WifiMac> stationMac = DynamicCast<WifiNetDevice>(station)->GetMac();
    stationMac->TraceConnectWithoutContext("AckedMpdu", MakeBoundCallback(&OnAcked, station));
    stationMac->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&OnDropped, station));
    Simulator::Schedule(MicroSeconds(i), &Offer, station);
  }

  Simulator::Stop(Seconds(kWarmupSeconds + seconds));
  auto began = std::chrono::steady_clock::now();
  Simulator::Run();
  std::chrono::duration<double> wall = std::chrono::steady_clock::now() - began;
  std::printf("{\"throughput_mbps\": %f, \"emulated_seconds\": %f, \"wall_seconds\": %f}\n",
              deliveredOctets * 8 / seconds / 1e6, kWarmupSeconds + seconds, wall.count());
  Simulator::Destroy();
}
