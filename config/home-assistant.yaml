# yaml-language-server: $schema=busbar.schema.json
# This example shows two meters and a capacitor bank in Home Assistant. They share one RS-485 bus.
name: switchboard
mqtt:
  url: mqtt://homeassistant.local:1883
  username: busbar
  password: "${MQTT_PASSWORD}"
buses:
  panel:
    url: rtu:///dev/serial/by-id/usb-FTDI-port0
    baud: 19200
devices:
  main_meter: {bus: panel, unit: 1, model: dmg800, name: Main incomer, poll: {harmonics: 5m}}
  workshop_meter: {bus: panel, unit: 2, model: dmg210, name: Workshop feeder}
  capacitors: {bus: panel, unit: 3, model: dcrj12, name: Capacitor bank, access: operate}
