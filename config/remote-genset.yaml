# yaml-language-server: $schema=busbar.schema.json
# This example is a genset with a mobile router. It is reached only over MQTT, through either of
# two brokers, and it sends little data.
name: site-12
mqtt:
  url: [mqtts://broker-a.example.com, mqtts://broker-b.example.com]
  username: site-12
  password: "${MQTT_PASSWORD}"
  home_assistant: false
  keep_alive: 1m
  on_change:
    heartbeat: 5m
    deadbands: {V: 2, Hz: 0.1, default: 5%}
buses:
  panel:
    url: rtu:///dev/ttyUSB0
devices:
  genset:
    bus: panel
    unit: 1
    model: rgk800
    access: operate
    temperature_unit: celsius # As set on the panel
    fuel_unit: litre
    time_zone: Europe/Rome
    poll: {live: 10s, energy: 5m}
    alarms: {UA1: Door open}
