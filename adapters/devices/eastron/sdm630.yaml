# Eastron's three-phase meters. A read of floats must have an even start and an even count.
vendor: Eastron
kind: meter
models:
  sdm630: {title: SDM630, max_registers: 80}
  sdm630mct: {title: SDM630MCT}
  sdm72: {title: SDM72D-M version 2}
  sdm72_v1: {title: SDM72D-M version 1}
sets:
  analyser: [sdm630, sdm630mct]
factory_settings: [9600 8N1]
factory_unit: 1
gap: 60ms
max_registers: 60
write_function: 16
defaults: {table: input, type: f32}

sources:
  - {when: sdm630, text: "Eastron: SDM630 Modbus protocol, versions 1.8 and 2.0"}
  - {when: sdm630mct, text: "Eastron: SDM630MCT Modbus protocol, version 1.7"}
  - {when: sdm72, text: "Eastron: SDM72D-M user manual for version 2 of the meter, edition 1.1"}
  - {when: sdm72_v1, text: "Eastron: SDM72D-M user manual, edition 1.5"}
  - {when: sdm630, text: "nielsbasjes/modbus-devices: modbus-device-sdm630/SDM630.yaml"}
  - {unless: sdm630mct, text: "nmakel/sdm_modbus: src/sdm_modbus/sdm.py"}
  - "Tinkerforge/bricklib2: warp/meter_eastron.c"
  - "Telekatz/venus.dbus-modbus-eastron: Eastron.py"
notes:
  - The total energy on the display is the import plus the export. Busbar gives the two counters.
  - {when: analyser, text: "If the meter is set to three wires or to one phase, it gives 0 for the
      values that this wiring does not have."}
  - {when: [sdm630mct, sdm72], text: The power factor is negative during export.}
  - {when: sdm630, text: "The power factor is negative during export. Only version 2.0 of the
      protocol says instead that it is negative for an inductive load."}
  - {when: sdm630, text: "Some meters can be set to count in MWh. Busbar reads this setting and
      always gives kWh. The manual gives the energies of each phase only in kWh."}
  - {when: sdm630, text: "Early meters have no meter code. A scan lists them as candidates."}
  - {when: sdm630mct, text: "The meter code of the version for 40 mA transformers, 136, has only
      one source."}
  - {when: sdm72_v1, text: Version 1 gives only the total active power and the active energies.}

identify:
  - table: holding
    address: 0xFC02
    type: u16
    equals: {sdm630: 0x70, sdm630mct: [0x79, 0x88], sdm72: 0x89, sdm72_v1: 0x84}
    missing: 0
  # The SDM630MCT applies the ratio of a voltage transformer.
  - {when: sdm630mct, table: input, address: 0x00, type: f32, plausible: 0.000001..600000}
  - {when: [sdm630, sdm72], table: input, address: 0x00, type: f32, plausible: 0.000001..500}
  - {unless: sdm72_v1, table: input, address: 0x46, type: f32, plausible: 40..70}
  - {when: sdm72_v1, table: input, address: 0x34, type: f32, plausible: -100000..100000}
  - {when: sdm72_v1, table: input, address: 0x48, type: f32, plausible: 0.0001..10000000}

headline: [active_power, voltage_ll, current, power_factor, frequency, active_energy_import]
featured: [voltage_l1, voltage_l2, voltage_l3, current_l1, current_l2, current_l3,
           active_power_l1, active_power_l2, active_power_l3, reactive_power, apparent_power,
           active_energy_export, reactive_energy_import]

groups:
  live:
    points:
      active_power: {address: 0x34, unit: W}
      measures:
        unless: sdm72_v1
        points:
          voltage_{n}: {repeat: [l1, l2, l3], address: 0x00, unit: V}
          current_{n}: {repeat: [l1, l2, l3], address: 0x06, unit: A}
          active_power_{n}: {repeat: [l1, l2, l3], address: 0x0C, unit: W}
          apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x12, unit: VA}
          reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x18, unit: var}
          power_factor_{n}: {repeat: [l1, l2, l3], address: 0x1E}
          voltage_ln: {address: 0x2A, unit: V}
          current: {address: 0x2E, unit: A}
          apparent_power: {address: 0x38, unit: VA}
          reactive_power: {address: 0x3C, unit: var}
          power_factor: {address: 0x3E}
          frequency: {address: 0x46, unit: Hz}
          between_the_totals: {address: 0x24, type: empty, length: 34}
          voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 0xC8, unit: V}
          voltage_ll: {address: 0xCE, unit: V}
          current_n: {address: 0xE0, unit: A}
          around_current_n: {when: sdm630, address: 0xD0, type: empty, length: 26}
      distortion:
        when: analyser
        defaults: {unit: "%"}
        points:
          thd_voltage_{n}: {repeat: [l1, l2, l3], address: 0xEA}
          thd_current_{n}: {repeat: [l1, l2, l3], address: 0xF0}

  energy:
    points:
      # 0 is kWh, and 1 is MWh. Only version 2.0 of the SDM630's protocol has this setting, so any
      # other number counts as kWh.
      energy_exponent:
        {when: sdm630, table: holding, address: 0x1E, scale: 3, hidden: true,
         missing: [0x00000001..0x3F7FFFFF, 0x3F800001..0xFFFFFFFF], if_missing: 0}
      totals:
        defaults: {counter: true, exponent_from: {sdm630: energy_exponent, else: ~}}
        points:
          active_energy_{n}: {repeat: [import, export], address: 0x48, unit: kWh}
          reactive_energy_{n}:
            {when: analyser, repeat: [import, export], address: 0x4C, unit: kvarh}
          apparent_energy: {when: analyser, address: 0x50, unit: kVAh}
      phases:
        when: analyser
        defaults: {counter: true}
        points:
          active_energy_import_{n}: {repeat: [l1, l2, l3], address: 0x15A, unit: kWh}
          active_energy_export_{n}: {repeat: [l1, l2, l3], address: 0x160, unit: kWh}
          sums_of_both_directions: {address: 0x166, type: empty, length: 6}
          reactive_energy_import_{n}: {repeat: [l1, l2, l3], address: 0x16C, unit: kvarh}
          reactive_energy_export_{n}: {repeat: [l1, l2, l3], address: 0x172, unit: kvarh}
      partial:
        unless: sdm630
        suffix: _partial
        defaults: {counter: true}
        points:
          active_energy_{n}: {repeat: [import, export], address: 0x184, unit: kWh}
          reactive_energy_{n}:
            {when: sdm630mct, repeat: [import, export], address: 0x188, unit: kvarh}

  demand:
    when: analyser
    points:
      active_power_{n}: {repeat: [demand, max_demand], address: 0x54, unit: W}
      apparent_power_{n}: {repeat: [demand, max_demand], address: 0x64, unit: VA}
      current_n_{n}: {repeat: [demand, max_demand], address: 0x68, unit: A}
      reactive_power_{n}: {when: sdm630mct, repeat: [demand, max_demand], address: 0x6C, unit: var}
      current_{n}_demand: {repeat: [l1, l2, l3], address: 0x102, unit: A}
      current_{n}_max_demand: {repeat: [l1, l2, l3], address: 0x108, unit: A}

  harmonics:
    when: analyser
    points:
      thd_voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 0x14E, unit: "%"}

  info:
    unless: sdm72_v1
    points:
      serial_number: {table: holding, address: 0xFC00, type: u32}

commands:
  reset_max_demand:
    {when: analyser, address: 0xF010, value: 0, summary: Reset the maximum demands,
     clears: "*_max_demand"}
  reset_partial_energy:
    unless: sdm630
    address: 0xF010
    value: 3
    # The manual of version 2 does not say that the totals are spared.
    access: {sdm72: erase, else: operate}
    summary: Reset the partial energies
    clears: "*_partial"
