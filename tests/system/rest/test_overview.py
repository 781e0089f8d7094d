"""The routes that show the plant at a glance."""

from peers.bridge import plant
from peers.document import checked
from peers.raw_http import Stream
from peers.wait import wait_for


def test_the_overview_has_only_the_devices_that_need_attention(start_bridge, simulate):
    bus = simulate("micra_e:1", "rgk800:2,alarm=A03,outage_every=0", "rgk800:3,outage_every=0")
    bridge = checked(start_bridge(plant(
        bus.url, well={}, alarmed={}, unpolled={"poll": {"status": "off"}},
        absent={"model": "micra_e"})))

    def attention():
        return {each["device"]: ([alarm["alarm"] for alarm in each["alarms"]], each["doubt"])
                for each in bridge.get("overview")["attention"]}
    wait_for(lambda: attention() == {"alarmed": (["A03"], None), "absent": ([], "offline"),
                                     "unpolled": ([], "alarms_not_polled")}, attention)

    alarmed, absent = bridge.get("headlines", devices="alarmed,absent")["devices"]
    assert alarmed["values"]["mode"] == "auto" and alarmed["points"]["fuel_level"]["unit"] == "%"
    assert set(absent["values"].values()) == {None}
    assert bridge.request("GET", "headlines?devices=" + "well," * 101).status_code == 400


def test_a_stream_can_leave_out_the_states(start_bridge, simulate, keep):
    bridge = start_bridge(plant(simulate("micra_e:1").url, panel={"access": "operate"}))
    bridge.wait_for_status("panel")
    whole, lean = keep(Stream(bridge)), keep(Stream(bridge, query="?states=false"))
    lean.wait_for("device", id="panel")
    wait_for(lambda: len(whole.data("state")) > 3, "states")
    bridge.run("panel", "reset_peak")
    lean.wait_for("job", status="done")
    assert not lean.data("state")
