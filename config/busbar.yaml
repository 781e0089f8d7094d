# This is Busbar's config. `busbar scan rtu:///dev/ttyUSB0` finds your devices, and prints the
# sections `buses` and `devices` for them.
# After a change, run `busbar check -c FILE`, and then `systemctl reload busbar`.
# The page configuration.md of the manual lists every key. Save this file as UTF-8.

name: plant                 # Part of the MQTT topics and of ids. Give each bridge a different name.
data_dir: /var/lib/busbar   # The folder for events, the audit trail and unsent values.

http:
  listen: 127.0.0.1:8080    # The address of the dashboard and the REST API.
  # To listen on an address that other computers can reach, you must also set a token:
  # tokens:
  #   scada: {secret: "${SCADA_TOKEN}", access: operate}

# mqtt:                     # The devices also appear in Home Assistant, if it uses this broker.
#   url: mqtt://localhost:1883
#   username: busbar
#   password: "${MQTT_PASSWORD}"

# buses:
#   panel:
#     url: rtu:///dev/ttyUSB0   # A path under /dev/serial/by-id/ is better: it never changes.
#     baud: 9600
#     format: 8N1

# devices:
#   main_meter:
#     bus: panel
#     unit: 1               # The Modbus unit id (slave address).
#     model: dmg800         # Without this key, Busbar identifies the model itself.
#     access: read          # To allow commands that change the device: operate, configure or erase.
