# Carlo Gavazzi's single-phase meters.
vendor: Carlo Gavazzi
kind: meter
models:
  em111: {title: EM111}
  em112: {title: EM112}
  et112: {title: ET112}
factory_settings: [9600 8N1]
factory_unit: 1
sources:
  - "Carlo Gavazzi: EM100 and ET100 communication protocol, versions 2.6 and 4.0"
  - "victronenergy/dbus-cgwacs: software/src/ac_sensor_updater.cpp"
notes:
  - In measurement mode A, and on PFA models, the power is never negative and exported energy counts
    as imported. Choose mode B on the meter to measure export. The current then has the sign of the
    active power.
  - text: By version 4.0 of the protocol, the power factor is never negative, even on export. By
      version 2.6, it has the sign of the active power.
    unless: em111
  - Engineering samples (codes 111 and 112) have another word order. Busbar refuses them.
max_registers: 50
defaults: {table: input, type: i32, order: cdab, missing: 0x7FFFFFFF}

identify:
  # The code is in the middle of a demand, and shows only in a read of this one register.
  # A gateway that answers from a longer read gives 0, which proves nothing.
  # The ET112 does not accept an EM, which gives 0 for the hour meter.
  - {when: em111, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [101, 103, 114], accepts: [100, 102, 104, 110, 120, 121]}
  - {when: em112, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [102, 104], accepts: [100, 101, 103, 110, 114, 120, 121]}
  - {when: et112, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [120, 121]}
  - {table: input, address: 0x0000, type: i32, scale: 0.1, plausible: 50..300}
  - {table: input, address: 0x000F, type: i16, missing: 0x7FFF, scale: 0.1, plausible: 40..70}

headline: [active_power, voltage, current, power_factor, frequency, active_energy_import]
featured: [reactive_power, apparent_power, active_energy_export]

groups:
  live:
    points:
      voltage: {address: 0x0000, scale: 0.1, unit: V}
      current: {address: 0x0002, scale: 0.001, unit: A}
      active_power: {address: 0x0004, scale: 0.1, unit: W}
      apparent_power: {address: 0x0006, scale: 0.1, unit: VA}
      reactive_power: {address: 0x0008, scale: 0.1, unit: var}
      demands: {address: 0x000A, type: empty, length: 4}
      power_factor: {address: 0x000E, type: i16, missing: 0x7FFF, scale: 0.001}
      frequency: {address: 0x000F, type: i16, missing: 0x7FFF, scale: 0.1, unit: Hz}

  energy:
    defaults: {scale: 0.1, counter: true}
    points:
      active_energy_import: {address: 0x0010, unit: kWh}
      reactive_energy_import: {address: 0x0012, unit: kvarh}
      active_energy_import_partial: {address: 0x0014, unit: kWh}
      reactive_energy_import_partial: {address: 0x0016, unit: kvarh}
      active_energy_import_tariff_{n}: {repeat: 1..2, address: 0x0018, unit: kWh}
      unused_tariffs: {address: 0x001C, type: empty, length: 4}
      # Some real meters count the export below 0. The sign bit gives a factor of 1 or -1.
      export_sign: &sign
        {address: 0x0020, type: u32, bits: 31..31, scale: -2, offset: 1, missing: ~, counter: false,
         hidden: true}
      active_energy_export: {address: 0x0020, multiply_by: [export_sign], unit: kWh}
      reactive_export_sign: {<<: *sign, address: 0x0022}
      reactive_energy_export: {address: 0x0022, multiply_by: [reactive_export_sign], unit: kvarh}
      hours:
        when: et112
        points:
          unused_energies: {address: 0x0024, type: empty, length: 8}
          hour_meter: {address: 0x002C, scale: 36, unit: s}

  demand:
    points:
      # A gateway that caches registers may give the identification code as the high word.
      active_power_demand: {address: 0x000A, missing: 0x00640000..0x7FFFFFFF, scale: 0.1, unit: W}
      active_power_max_demand: {address: 0x000C, scale: 0.1, unit: W}

commands:
  resets:
    defaults: {value: 1, access: erase}
    commands:
      reset_partial_energy:
        {address: 0x4000, summary: "Erase the partial energies, the tariff energies and the demands",
         clears: ["*_partial", "*_tariff_*", "*_demand"]}
      reset_total_energy:
        {address: 0x4001, summary: Erase the total energies; a MID meter does not do it,
         clears: ["*_import", "*_export"]}
      reset_total_hours:
        {address: 0x4002, when: et112, summary: Erase the hour meter, clears: hour_meter}
