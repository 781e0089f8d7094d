# Carlo Gavazzi EM24-DIN with RS-485. From 002EH on, its map differs from the Ethernet model's.
model: em24
vendor: Carlo Gavazzi
title: EM24-DIN (RS-485)
kind: meter
factory_settings: [9600 8N1]
factory_unit: 1
sources:
  - "Carlo Gavazzi: EM24-DIN communication protocol for PFA, PFB and X models, version 4, revision 0"
  - "victronenergy/dbus-cgwacs: software/src/ac_sensor_updater.cpp"
notes:
  - Choose application H on the meter to get a negative power on export. PFA models do not have it.
  - The power factor is negative for a capacitive load, and positive for an inductive load.
  - The EM24 with Ethernet is the model em24_e1.
max_registers: 11
# The manual gives only the high word of an overflow: 7FFFH.
defaults: {table: input, type: i32, order: cdab, missing: 0x7FFF0000..0x7FFFFFFF}

identify:
  # The code is in the middle of a voltage, and shows only in a read of this one register.
  # A gateway that answers from a longer read gives 0, which proves nothing.
  - {table: input, address: 0x000B, type: u16, missing: 0, equals: 71..73}
  - {table: input, address: 0x0000, type: i32, scale: 0.1, plausible: 0..500000}
  - {table: input, address: 0x0037, type: i16, missing: 0x7FFF, scale: 0.1, plausible: 40..70}

headline: [active_power, voltage_l1, current_l1, power_factor, frequency, active_energy_import]
featured: [voltage_l2, voltage_l3, current_l2, current_l3, active_power_l1, active_power_l2,
           active_power_l3, reactive_power, apparent_power, active_energy_export]

groups:
  live:
    points:
      voltage_{n}: {repeat: [l1, l2, l3], address: 0x0000, scale: 0.1, unit: V}
      voltage_l{n}: {repeat: [1_l2, 2_l3], address: 0x0006, scale: 0.1, unit: V}
      # A gateway that caches registers may give the identification code as the high word.
      voltage_l3_l1: {address: 0x000A, missing: 0x00470000..0x7FFFFFFF, scale: 0.1, unit: V}
      current_{n}: {repeat: [l1, l2, l3], address: 0x000C, scale: 0.001, unit: A}
      active_power_{n}: {repeat: [l1, l2, l3], address: 0x0012, scale: 0.1, unit: W}
      apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x0018, scale: 0.1, unit: VA}
      reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x001E, scale: 0.1, unit: var}
      voltage_ln: {address: 0x0024, scale: 0.1, unit: V}
      voltage_ll: {address: 0x0026, scale: 0.1, unit: V}
      active_power: {address: 0x0028, scale: 0.1, unit: W}
      apparent_power: {address: 0x002A, scale: 0.1, unit: VA}
      reactive_power: {address: 0x002C, scale: 0.1, unit: var}
      short_values:
        defaults: {type: i16, missing: 0x7FFF}
        points:
          power_factor_{n}: {repeat: [l1, l2, l3], address: 0x0032, scale: 0.001}
          power_factor: {address: 0x0035, scale: 0.001}
          phase_sequence: {address: 0x0036, type: empty}
          frequency: {address: 0x0037, scale: 0.1, unit: Hz}

  energy:
    defaults: {scale: 0.1, counter: true}
    points:
      active_energy_import: {address: 0x003E, unit: kWh}
      reactive_energy_import: {address: 0x0040, unit: kvarh}
      active_energy_import_partial: {address: 0x0042, unit: kWh}
      reactive_energy_import_partial: {address: 0x0044, unit: kvarh}
      active_energy_import_{n}: {repeat: [l1, l2, l3], address: 0x0046, unit: kWh}
      active_energy_import_tariff_{n}: {repeat: 1..4, address: 0x004C, unit: kWh}
      reactive_energy_import_tariff_{n}: {repeat: 1..4, address: 0x0054, unit: kvarh}
      active_energy_export: {address: 0x005C, unit: kWh}
      reactive_energy_export: {address: 0x005E, unit: kvarh}
      hour_meter: {address: 0x0060, scale: 36, unit: s}

  demand:
    points:
      active_power_demand: {address: 0x002E, scale: 0.1, unit: W}
      apparent_power_demand: {address: 0x0030, scale: 0.1, unit: VA}
      active_power_max_demand: {address: 0x0038, scale: 0.1, unit: W}
      apparent_power_max_demand: {address: 0x003A, scale: 0.1, unit: VA}
      current_max_demand: {address: 0x003C, scale: 0.001, unit: A}

  info:
    points:
      serial_number: {address: 0x1300, type: text, length: 7, order: ~, missing: ~}

commands:
  resets:
    defaults: {value: 1}
    commands:
      reset_total_energy:
        {address: 0x3001, access: erase, summary: "Erase the total, phase and tariff energies",
         clears: ["*_import", "*_export", "*_energy_*_l?", "*_tariff_*"]}
      reset_partial_energy:
        {address: 0x3002, summary: Reset the partial energies, clears: "*_partial"}
      reset_total_hours:
        {address: 0x3003, access: erase, summary: Erase the hour meter, clears: hour_meter}
      reset_max_demand:
        {address: 0x3005, summary: Reset the maximum demands, clears: "*_max_demand"}
