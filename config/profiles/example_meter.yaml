# yaml-language-server: $schema=../profile.schema.json
#
# This meter does not exist. Its profile shows the common kinds of points and commands.
# To try it without a device, run these commands in two terminals:
#   busbar simulate tcp://127.0.0.1:1502 example_meter --profiles config/profiles
#   busbar read tcp://127.0.0.1:1502 --model example_meter --profiles config/profiles
model: example_meter
vendor: Example
title: Example meter
kind: meter
address_base: 1 # Address 1 in the manual of this meter is address 0 in a Modbus request.
max_registers: 60
defaults: {table: input}
headline: [active_power, voltage_l1, active_energy_import]
alarm_names: {A1: Overvoltage, A2: Overcurrent, A3: Phase missing}

groups:
  live:
    every: 1s
    defaults: {type: f32}
    points:
      voltage_{n}: {repeat: [l1, l2, l3], address: 1, unit: V}
      current_{n}: {repeat: [l1, l2, l3], address: 7, unit: A}
      # Busbar may include these unused registers in a read, so one request reads the whole group.
      reserved: {address: 13, type: empty, length: 2}
      active_power: {address: 15, type: i32, order: cdab, unit: W}
      temperature: {address: 17, type: i16, scale: 0.1, unit: °C, missing: 0x8000}

  status:
    points:
      alarms: {address: 101, flags: A1..A3}
      input_{n}: {repeat: 1..2, address: 102, bit: 0}
      tariff: {address: 102, bits: 8..9, enum: {0: day, 1: night}}
      relay: {table: coil, address: 1, write: operate}
      current_limit:
        {table: holding, address: 1, scale: 0.1, unit: A, write: configure, min: 1, max: 63}

  energy:
    every: 10s
    defaults: {type: u64, scale: 0.001, unit: kWh, counter: true}
    points:
      active_energy_import: {address: 201}
      active_energy_export: {address: 205}

  # This group has no `every`, so Busbar reads it only on request.
  nameplate:
    points:
      serial_number: {table: holding, address: 301, type: text, length: 6}

commands:
  reset_alarms: {address: 401, value: 1, idempotent: true}
  reset_total_energy: {address: 402, value: 0xA5A5, access: erase}
