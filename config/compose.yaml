# deploy/compose.yaml gives this config to the Busbar container.
name: plant
http:
  listen: 0.0.0.0:8080
  tokens:
    admin: {secret: "${BUSBAR_TOKEN}", access: operate}
mqtt:
  url: mqtt://mosquitto:1883
buses:
  plant:
    url: tcp://plant:1502
devices:
  meter: {bus: plant, unit: 1, model: dmg800}
  genset: {bus: plant, unit: 2, model: rgk800, access: operate,
           temperature_unit: celsius, fuel_unit: litre}
