# Eastron's single-phase meters. A read of floats must have an even start and an even count.
vendor: Eastron
kind: meter
models:
  sdm120: {title: SDM120, factory_settings: [2400 8N1, 9600 8N1]}
  sdm220: {title: SDM220, factory_settings: [9600 8N1]}
  sdm230: {title: SDM230, factory_settings: [2400 8N1, 9600 8N1]}
factory_unit: 1
gap: 60ms
max_registers: 80
write_function: 16
defaults: {table: input, type: f32}

sources:
  - {when: sdm120, text: "Eastron: SDM120M Modbus protocol, version 2.5"}
  - {when: sdm220, text: "Eastron: SDM220 Modbus protocol, version 1.1"}
  - {when: sdm230, text: "Eastron: SDM230 Modbus protocol, version 1.4"}
  - {when: sdm120, text: "modbus2mqtt/modbus2mqtt.config: specifications/sdm120-m.yaml"}
  - {when: sdm230, text: "nielsbasjes/modbus-devices: modbus-device-sdm230/SDM230.yaml"}
  - {unless: sdm220, text: "Telekatz/venus.dbus-modbus-eastron: Eastron.py"}
  - "esphome/esphome: esphome/components/sdm_meter"
notes:
  - The total energy on the display is left out, because a setting decides whether it adds,
    subtracts or ignores the export. Use the counters for import and export.
  - {when: sdm220, text: "No source gives the meter code of the SDM220, so a scan lists it only as
      a candidate."}
  - {when: sdm230, text: "The meter code of the SDM230, 43, has only one source."}

identify:
  - {when: sdm120, table: holding, address: 0xFC02, type: u16, equals: 0x20, missing: 0}
  - {when: sdm230, table: holding, address: 0xFC02, type: u16, equals: 0x2B, missing: 0}
  - {table: input, address: 0x00, type: f32, plausible: 50..320}
  - {table: input, address: 0x46, type: f32, plausible: 40..70}
  # A three-phase meter has the voltage of L2 here.
  - {unless: sdm120, table: input, address: 0x02, type: f32, plausible: 0..1}

headline: [active_power, voltage, current, power_factor, frequency, active_energy_import]
featured: [reactive_power, apparent_power, active_energy_export, reactive_energy_import]

groups:
  live:
    points:
      voltage: {address: 0x00, unit: V}
      current: {address: 0x06, unit: A}
      active_power: {address: 0x0C, unit: W}
      apparent_power: {address: 0x12, unit: VA}
      reactive_power: {address: 0x18, unit: var}
      power_factor: {address: 0x1E}
      frequency: {address: 0x46, unit: Hz}
      other_phases_{n}: {repeat: 1..5, stride: 6, address: 0x02, type: empty, length: 4}
      three_phase_totals: {address: 0x20, type: empty, length: 38}

  energy:
    defaults: {counter: true}
    points:
      active_energy_{n}: {repeat: [import, export], address: 0x48, unit: kWh}
      reactive_energy_{n}: {repeat: [import, export], address: 0x4C, unit: kvarh}

  demand:
    unless: sdm220
    points:
      active_power_{n}:
        repeat: [demand, max_demand, import_demand, import_max_demand, export_demand,
                 export_max_demand]
        address: 0x54
        unit: W
      current_demand: {address: 0x102, unit: A}
      current_max_demand: {address: 0x108, unit: A}

  info:
    unless: sdm220
    points:
      serial_number: {table: holding, address: 0xFC00, type: u32}

commands:
  reset_max_demand:
    {when: sdm230, address: 0xF010, value: 0, summary: Reset the maximum demands,
     clears: "*_max_demand"}
