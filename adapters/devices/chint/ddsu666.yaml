# The DTSU666 has other quantities and other scales at these addresses.
model: ddsu666
vendor: Chint
title: DDSU666
kind: meter
factory_settings: [9600 8N2, 9600 8N1]
write_function: 16
defaults: {table: holding, type: f32}

sources:
  - "Chint: DDSU666 manuals of 2016 (ZTY0.464.922) and of 2019 (ZTY0.464.1224)"
  - "yknext/ddsu666: esp32-c3.yaml"
notes:
  - Some meters are delivered with the protocol DL/T 645, and must be switched to Modbus. The unit
    id may be the last two digits of the meter's number.
  - By the manual of 2016, the basic model adds exported energy to its import counter. Only the
    larger models have a counter for export. Busbar gives null for it while it is 0.
  - The version for a current transformer gives the values of the secondary side.
  - The apparent power is left out, because the manual of 2019 does not have it.

identify:
  - {table: holding, address: 0x2000, type: f32, plausible: 50..320}
  - {table: holding, address: 0x200E, type: f32, plausible: 40..70}

headline: [active_power, voltage, current, power_factor, frequency, active_energy_import]
featured: [reactive_power, active_energy_export]

groups:
  live:
    points:
      voltage: {address: 0x2000, unit: V}
      current: {address: 0x2002, unit: A}
      active_power: {address: 0x2004, scale: 1000, unit: W}
      reactive_power: {address: 0x2006, scale: 1000, unit: var}
      power_factor: {address: 0x200A}
      frequency: {address: 0x200E, unit: Hz}
      reserved_{n}: {repeat: 1..2, stride: 4, address: 0x2008, type: empty, length: 2}

  energy:
    defaults: {unit: kWh, counter: true}
    points:
      active_energy_import: {address: 0x4000}
      active_energy_export: {address: 0x400A, missing: 0}

commands:
  reset_total_energy:
    {address: 2, value: 1, access: erase, summary: Erase every energy counter, clears: "*_energy*"}
