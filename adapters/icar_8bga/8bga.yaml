# ICAR 8BGA power factor controller. Addresses are the manual's.
model: 8bga
vendor: ICAR
title: 8BGA
kind: capacitor_bank
type_code: 0x48
options:
  phases: [auto, 1, 3]
  temperature_unit: [unknown, celsius, fahrenheit]
  word_order: [unknown, low_first, high_first]
warnings:
  - when: temperature_unit=unknown
    text: >-
      the temperatures have no unit, because the controller does not report it.
      Set temperature_unit to celsius or fahrenheit, as on the panel
address_base: 1
max_registers: 80
max_registers_ascii: 8
defaults: {table: input, type: i32}

headline: [cos_phi, load, voltage, current, delta_reactive_power, temperature]
featured:
  [alarm, alarms, active_power, reactive_power, apparent_power, cos_phi_l1, cos_phi_l2, cos_phi_l3,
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
        defaults: {tag: one_input}
        points:
          sin_phi: {address: 0x0002, scale: 0.001}
          tan_phi: {address: 0x0004, scale: 0.001}
          reactive_power: {address: 0x000A, unit: var}
          reactive_powers_by_phase: {address: 0x000C, type: empty, length: 6}
          active_power: {address: 0x1500, type: u32, unit: W}
          active_powers_by_phase: {address: 0x1502, type: empty, length: 6}
          apparent_power: {address: 0x1508, type: u32, unit: VA}
          load: {address: 0x2000, type: u16, enum: &loads {0: capacitive, 1: inductive}}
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
          load_{n}: {repeat: [l1, l2, l3], address: 0x2001, type: u16, enum: *loads}
      temperature: &temperature
        address: 0x202A
        type: i16
        scale: 0.1
        unit: {temperature_unit=unknown: ~, else: °C}
        note: {temperature_unit=unknown: In the panel's unit. Set temperature_unit to get °C., else: ~}
        tag: temperature

  status:
    points:
      alarms: {address: 0x1400, type: u32, flags: [A01..A19, UA1..UA2]}
      step_{n}_state:
        {repeat: 1..32, address: 0x2110, type: u16, enum: {0: off, 1: on, 2: unused, 3: moving}}

  steps:
    defaults: {type: u32}
    points:
      step_{n}_operations: {repeat: 1..32, address: 0x1100, counter: true}
      step_{n}_time: {repeat: 1..32, address: 0x1200, unit: s, counter: true}
      step_{n}_power: {repeat: 1..32, address: 0x1300, scale: 10, unit: var}

  max:
    points:
      temperature_max: {<<: *temperature, address: 0x202B}

  clock:
    points:
      clock: {address: 0x28F0, type: clock}

  diagnostics:
    points:
      program_checksum_flag:
        computed: boolean
        note: Bit 0 of function 07. The manual does not say which state is the good one.

commands:
  set_mode:
    summary: Change the operating mode; the device does not report its mode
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
      save_and_reboot: {address: 0x2F03, value: 4, summary: Save the EEPROM and FRAM and restart}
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
      reset_total_energy: {value: 9, access: erase, summary: Clear the total energies}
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
      reset_weekly_power_factor: {value: 15, summary: Clear the weekly power factor}
      reset_maintenance_1: {value: 16, summary: Restart maintenance interval 1}
      reset_maintenance_2: {value: 17, summary: Restart maintenance interval 2}
      reset_maintenance_3: {value: 18, summary: Restart maintenance interval 3}
