# Lovato DCRG8 power factor controller. Addresses are the manual's.
model: dcrg8
vendor: Lovato
title: DCRG8
kind: capacitor_bank
type_code: 0x48
factory_settings: [9600 8N1]
factory_unit: 1
sources:
  - "Lovato: DCRG8 Modbus communication protocol, document I432IGB05_20"
notes:
  - The DCRG8 reports the same type code as the ICAR 8BGA, but some registers differ. A scan cannot
    tell them apart, so name the model in the config.
  - Set the key phases to 1 or 3, the number of current inputs that are wired. Until then, a
    power is null while its register holds 0.
  - Set the key temperature_unit to celsius or fahrenheit, as on the panel. Busbar then publishes °C.
  - The imported reactive energy is the inductive energy, and the exported reactive energy is the
    capacitive energy.
  - The event log, the parameters, the outputs and the switching of single steps are left out.
    Busbar can set the operating mode, but does not read it.
options:
  phases: [unknown, 1, 3]
  temperature_unit: [unknown, celsius, fahrenheit]
warnings:
  - when: phases=unknown
    text: >-
      the controller does not report how many current inputs are wired, so Busbar reads the values
      for one input. Set phases to 1 or 3
  - when: temperature_unit=unknown
    text: >-
      the temperatures have no unit, because the controller does not report it.
      Set temperature_unit to celsius or fahrenheit, as on the panel
address_base: 1
max_registers: 80
defaults: {table: input, type: i32}

identify:
  - {table: input, address: 0x0006, type: i32, scale: 0.1, plausible: 0..100000}
  - {table: input, address: 0x2110, type: u16, plausible: 0..3}

headline: [cos_phi, load, voltage, current, delta_reactive_power, temperature]
featured:
  [alarm, alarms, active_energy_import, active_power,
   reactive_power, apparent_power, cos_phi_l1, cos_phi_l2, cos_phi_l3,
   reactive_power_l1, reactive_power_l2, reactive_power_l3, step_1_state, step_2_state,
   step_3_state, step_4_state, step_5_state, step_6_state, step_7_state, step_8_state]

alarm_names:
  A01: Undercompensation
  A02: Overcompensation
  A03: Current too low
  A04: Current too high
  A05: Voltage too low
  A06: Voltage too high
  A07: Temperature too high
  A08: Capacitor overload
  A09: Voltage interruption
  A10: Faulty step
  A11: "Harmonic event: current too high"
  A12: "Harmonic event: THD too high"
  A13: "Harmonic event: 5th harmonic"
  A14: "Harmonic event: 7th harmonic"
  A15: "Harmonic event: 11th harmonic"
  A16: "Harmonic event: 13th harmonic"
  A17: "Protection 1: high temperature"
  A18: "Protection 2: high temperature"
  A19: Link error
  UA1: User alarm 1
  UA2: User alarm 2
  UA3: User alarm 3
  UA4: User alarm 4
  UA5: User alarm 5
  UA6: User alarm 6
  UA7: User alarm 7
  UA8: User alarm 8
  M01: Maintenance 1 is due
  M02: Maintenance 2 is due
  M03: Maintenance 3 is due

groups:
  live:
    points:
      # On the wire this is FFFFH and 0000H.
      cos_phi: {address: 0x0000, scale: 0.001, alone: true}
      voltage: {address: 0x0006, scale: 0.1, unit: V}
      current: {address: 0x0008, scale: 0.001, unit: A}
      delta_reactive_power: {address: 0x0012, unit: var}
      one_phase:
        unless: phases=3
        # With three inputs these registers are unused, so 0 is no value until the wiring is known.
        defaults: {missing: {phases=unknown: 0, else: ~}}
        points:
          sin_phi: {address: 0x0002, scale: 0.001}
          tan_phi: {address: 0x0004, scale: 0.001}
          reactive_power: {address: 0x000A, unit: var}
          reactive_powers_by_phase: {address: 0x000C, type: empty, length: 6}
          active_power: {address: 0x1500, type: u32, unit: W}
          active_powers_by_phase: {address: 0x1502, type: empty, length: 6}
          apparent_power: {address: 0x1508, type: u32, unit: VA}
      load:
        - {when: phases=1, address: 0x2001, type: u16, enum: &loads {0: capacitive, 1: inductive}}
        # All four flags. The first is unused with three inputs, so its 0 counts only if all are 0.
        - when: phases=unknown
          address: 0x2001
          type: u64
          enum: {0: capacitive,
                 0x0001000000000000: inductive, 0x0001000000000001: inductive,
                 0x0001000000010000: inductive, 0x0001000000010001: inductive,
                 0x0001000100000000: inductive, 0x0001000100000001: inductive,
                 0x0001000100010000: inductive, 0x0001000100010001: inductive}
      three_phases:
        when: phases=3
        points:
          single_reactive_power: {address: 0x000A, type: empty, length: 2}
          reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x000C, unit: var}
          voltage_{n}: {repeat: [l1, l2, l3], address: 0x0040, scale: 0.1, unit: V}
          current_{n}: {repeat: [l1, l2, l3], address: 0x0046, scale: 0.001, unit: A}
          voltage_{pair}:
            {repeat: [l1_l2, l2_l3, l3_l1], as: pair, address: 0x004C, scale: 0.1, unit: V}
          cos_phi_{n}: {repeat: [l1, l2, l3], address: 0x0052, scale: 0.001}
          sin_phi_{n}: {repeat: [l1, l2, l3], address: 0x0058, scale: 0.001}
          tan_phi_{n}: {repeat: [l1, l2, l3], address: 0x005E, scale: 0.001}
          active_power_{n}: {repeat: [l1, l2, l3], address: 0x1502, type: u32, unit: W}
          single_apparent_power: {address: 0x1508, type: empty, length: 2}
          apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x150A, type: u32, unit: VA}
          load_{n}: {repeat: [l1, l2, l3], address: 0x2002, type: u16, enum: *loads}
      temperature:
        - &fahrenheit
          {when: temperature_unit=fahrenheit, address: 0x202A, type: i16, divisor: 18,
           offset: -17.7778, decimals: 1, unit: °C}
        - &as_sent
          address: 0x202A
          type: i16
          scale: 0.1
          unit: {temperature_unit=unknown: ~, else: °C}
          note: {temperature_unit=unknown: In the panel's unit. Set temperature_unit to get °C., else: ~}

  status:
    points:
      # The manual gives the three maintenance alarms the codes A01 to A03 a second time.
      alarms: {address: 0x1400, type: u32, flags: [A01..A19, UA1..UA8, M01..M03]}
      step_{n}_state:
        {repeat: 1..32, address: 0x2110, type: u16, enum: {0: off, 1: on, 2: unused, 3: moving}}

  energy:
    defaults: {type: u32, scale: 0.1, counter: true}
    points:
      active_energy_import: {address: 0x0016, unit: kWh}
      reactive_energy_import: {address: 0x0018, unit: kvarh}
      apparent_energy: {address: 0x001A, unit: kVAh}
      active_energy_export: {address: 0x001C, unit: kWh}
      reactive_energy_export: {address: 0x001E, unit: kvarh}

  steps:
    defaults: {type: u32}
    points:
      step_{n}_operations: {repeat: 1..32, address: 0x1100, counter: true}
      step_{n}_time: {repeat: 1..32, address: 0x1200, unit: s, counter: true}
      step_{n}_power: {repeat: 1..32, address: 0x1300, scale: 10, unit: var}

  max:
    points:
      temperature_max: [{<<: *fahrenheit, address: 0x202B}, {<<: *as_sent, address: 0x202B}]

  average:
    points:
      weekly_power_factor: {address: 0x2005, type: u16, scale: 0.001}

  harmonics:
    repeat: [voltage_l1, voltage_l2, voltage_l3, current_l1, current_l2, current_l3,
             voltage_l1_l2, voltage_l2_l3, voltage_l3_l1]
    as: signal
    stride: 0x30
    defaults: {type: u16, scale: 0.1, unit: "%"}
    points:
      harmonic_{signal}_{n}: {repeat: 2..31, address: 0x2C00}
      thd_{signal}: {address: 0x2C20}

  io:
    points:
      counter_{n}: {repeat: 1..8, address: 0x1A80, type: u32, counter: true}
      limit_{n}: {repeat: 1..16, address: 0x2DC0, type: bool}
      input_{n}: {repeat: 1..8, address: 0x2DE0, type: bool}

  clock:
    points:
      clock: {address: 0x28F0, type: clock}

commands:
  set_mode:
    summary: Change the operating mode
    address: 0x2F00
    argument: mode
    choices: {manual: 1, auto: 2}
    idempotent: true
    dangerous: true

  saves:
    defaults: {address: 0x2F03, access: configure, unanswered: true}
    commands:
      save_parameters: {value: 1, summary: Save the EEPROM}
      save_fram: {value: 2, summary: Save the FRAM}
      save_all: {value: 8, summary: Save the EEPROM and the FRAM}
  restarts:
    defaults: {access: configure, unanswered: true, dangerous: true}
    commands:
      reboot: {address: 0x2F07, value: 0, summary: Restart without saving}
      save_fram_and_reboot: {address: 0x2F07, value: 1, summary: Save the FRAM and restart}

  command_menu:
    defaults: {address: 0x2FF0}
    commands:
      reset_partial_energy: {value: 1, summary: Clear the partial energies}
      reset_counters: {value: 2, access: erase, summary: Clear the external counters}
      reset_limits: {value: 3, summary: Release the latched limits}
      reset_max_temperature:
        {value: 4, summary: Clear the highest temperature, clears: temperature_max}
      reset_max_overload: {value: 5, summary: Clear the capacitor overload record}
      reset_step_times:
        {value: 6, access: erase, summary: Clear the steps' connection times, clears: "step_*_time"}
      reset_step_operations:
        {value: 7, access: erase, summary: Clear the steps' operation counts,
         clears: "step_*_operations"}
      reset_step_powers:
        {value: 8, access: erase, summary: Clear the measured powers of the steps,
         clears: "step_*_power"}
      reset_total_energy:
        {value: 9, access: erase, summary: Clear the total energies, clears: "*_energy*"}
      restore_test_mode:
        {value: 10, access: configure, dangerous: true, summary: Allow the test mode again}
      reset_event_log: {value: 11, access: erase, summary: Empty the event log}
      factory_defaults:
        {value: 12, access: erase,
         summary: Return every parameter to its default; reboot the device afterwards}
      store_backup_in_unit:
        {value: 13, access: erase, summary: Overwrite the backup memory with the parameters}
      load_backup_from_unit:
        {value: 14, access: erase,
         summary: Load the parameters from the backup memory; reboot the device afterwards}
      reset_weekly_power_factor:
        {value: 15, summary: Clear the weekly power factor, clears: weekly_power_factor}
      reset_maintenance_1: {value: 16, summary: Restart maintenance interval 1}
      reset_maintenance_2: {value: 17, summary: Restart maintenance interval 2}
      reset_maintenance_3: {value: 18, summary: Restart maintenance interval 3}
