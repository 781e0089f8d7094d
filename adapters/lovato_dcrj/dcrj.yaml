# Lovato DCRJ power factor controllers. Addresses are the manual's, one above those on the wire.
vendor: Lovato
kind: capacitor_bank
models:
  dcrj8: {title: DCRJ8, type_code: 0x88}
  dcrj12: {title: DCRJ12, type_code: 0x8C}
address_base: 1
max_registers: 20
defaults: {table: input, type: u32}

headline: [cos_phi, active_power, reactive_power, delta_reactive_power, temperature, mode]
featured: [load, voltage, current, apparent_power, power_factor, power_factor_weekly,
           capacitor_overload, thd_current, thd_voltage_l1_l2, cos_phi_setpoint, alarm, alarms]

alarm_names:
  A01: Under-compensation
  A02: Over-compensation
  A03: Current too low
  A04: Current too high
  A05: Voltage too low
  A06: Voltage too high
  A07: Capacitor overload
  A08: Temperature too high
  A09: No-voltage release
  A10: Step failure
  A11: Harmonic event

groups:
  live:
    points:
      # The manual gives no scale for cos phi and the power factors. The setpoint's scale is used.
      cos_phi: {address: 0x02, type: sm32, bits: 0..29, scale: 0.01}
      load: {address: 0x02, bits: 30..30, enum: {0: inductive, 1: capacitive}}
      voltage: {address: 0x04, unit: V}
      current: {address: 0x06, scale: 0.01, unit: A}
      delta_reactive_power: {address: 0x08, type: sm32, scale: 1000, unit: var}
      power_factor_weekly: {address: 0x0A, scale: 0.01, label: Weekly average power factor}
      capacitor_overload: {address: 0x0C, unit: "%"}
      temperature: {address: 0x0E, type: sm32, unit: °C, tag: temperature}
      phase_angle: {address: 0x12, scale: 0.25, unit: °}
      power_factor: {address: 0x14, scale: 0.01}
      voltage_{n}: {repeat: &lines [l1_l2, l2_l3, l3_l1], address: 0x20, unit: V}
      capacitor_overload_{n}: {repeat: *lines, address: 0x26, unit: "%"}
      correction_reactive_power: {address: 0x30, type: sm32, unit: var}
      reactive_power: {address: 0x32, type: sm32, unit: var}
      active_power: {address: 0x34, type: sm32, unit: W}
      apparent_power: {address: 0x36, unit: VA}
      temperature_internal: {address: 0x38, type: sm32, unit: °C, tag: temperature}
      temperature_external: {address: 0x3A, type: sm32, unit: °C, tag: temperature}
      thd_current: {address: 0x1C1E, type: u16, unit: "%"}
      thd_voltage_{n}: {repeat: *lines, address: 0x1C3E, stride: 0x20, type: u16, unit: "%"}

  status:
    points:
      # From function 07.
      mode: {computed: choice, choices: [manual, auto]}
      alarm: {computed: boolean}
      setup_manual: {computed: boolean, label: Set up by hand}
      setup_automatic: {computed: boolean, label: Set up automatically}
      step_trimming: {computed: boolean}
      capacitor_test: {computed: boolean, label: Capacitor test running}
      three_phase_voltage: {computed: boolean, label: Measures three voltages}

      alarms: {address: 0x16, flags: [A01..A11]}
      step_{n}_state:
        repeat: &steps {dcrj8: 1..8, dcrj12: 1..12}
        computed: choice
        choices: [off, on, unused]
      output_{n}: {repeat: *steps, address: 0x10, bit: 0}
      cos_phi_setpoint: {computed: number, decimals: 2}
      cos_phi_setpoint_load: {computed: choice, choices: [inductive, capacitive]}
      setpoint_code: {address: 0x200D, type: u16, hidden: true}

  max:
    points:
      voltage_max: {address: 0x18, unit: V}
      current_max: {address: 0x1A, scale: 0.01, unit: A}
      capacitor_overload_max: {address: 0x1C, unit: "%"}
      temperature_max: {address: 0x1E, type: sm32, unit: °C, tag: temperature}

  steps:
    points:
      step_{n}_operations: {repeat: *steps, address: 0x100, counter: true}
      step_{n}_time: {repeat: *steps, address: 0x200, scale: 60, unit: s, counter: true}
      step_{n}_power: {repeat: *steps, address: 0x300, scale: 10, unit: var}

  harmonics:
    defaults: {type: u16, unit: "%"}
    points:
      harmonic_current_{n}: {repeat: 2..31, address: 0x1C00}
      rhd_current: {address: 0x1C1F, label: RHD current}
      voltages:
        repeat: *lines
        as: line
        stride: 0x20
        points:
          harmonic_voltage_{line}_{n}: {repeat: 2..31, address: 0x1C20}
          rhd_voltage_{line}: {address: 0x1C3F}

  clock:
    points:
      clock: {address: 0x1400, type: clock, fields: [second, minute, hour, day, month, _, short_year]}

commands:
  # The value 0 would toggle the mode, and is never sent.
  set_mode:
    summary: Switch between manual and automatic regulation
    address: 0x3000
    argument: mode
    choices: {manual: 1, auto: 2}
    idempotent: true
    read_back: mode
  set_key_lock:
    summary: Lock or unlock the front keys
    address: 0x3007
    argument: on
    choices: {true: 1, false: 0}
    access: configure
    idempotent: true
  reboot: {summary: Restart the controller, address: 0x3001, value: 1, access: configure, dangerous: true}
  factory_defaults: {summary: Give every parameter its factory value, address: 0x3002, value: 1, access: erase}
  save_parameters: {summary: Make the written parameters permanent, address: 0x3004, value: 0, access: configure}
  save_parameters_and_reset_step_powers:
    summary: Make the written parameters permanent, and clear the trimmed step powers
    clears: "step_*_power"
    address: 0x3004
    value: 1
    access: erase

  clearing_bits:
    defaults: {address: 0x300A}
    commands:
      reset_min_max:
        {value: 0x002B, summary: "Clear the highest voltage, current, overload and temperature",
         clears: "*_max"}
      reset_max_voltage: {value: 0x0001, summary: Clear the highest voltage, clears: voltage_max}
      reset_max_current: {value: 0x0002, summary: Clear the highest current, clears: current_max}
      reset_weekly_power_factor:
        {value: 0x0004, summary: Clear the weekly average power factor, clears: power_factor_weekly}
      reset_max_overload:
        {value: 0x0008, summary: Clear the highest capacitor overload,
         clears: capacitor_overload_max}
      reset_overload_counter: {value: 0x0010, summary: Clear the count of capacitor overloads}
      reset_max_temperature:
        {value: 0x0020, summary: Clear the highest temperature, clears: temperature_max}
      reset_step_operations:
        {value: 0x0040, access: erase, summary: Clear every step's count of operations,
         clears: "step_*_operations"}
      reset_step_times:
        {value: 0x0080, access: erase, summary: Clear every step's working time,
         clears: "step_*_time"}
      reset_event_log: {value: 0x0100, access: erase, summary: Erase the event log}
      reset_harmonic_events: {value: 0x0200, access: erase, summary: Erase the harmonic events}
      reset_step_powers:
        {value: 0x0400, access: erase, summary: Clear the trimmed step powers,
         clears: "step_*_power"}

  # The writes used by switch_step and set_cos_phi_setpoint.
  parts:
    defaults: {hidden: true}
    commands:
      connect_step: {address: 0x3005, argument: step, min: 1, max: {dcrj8: 8, dcrj12: 12}, read_back: "step_{step}_state", expect: on}
      disconnect_step: {address: 0x3006, argument: step, min: 1, max: {dcrj8: 8, dcrj12: 12}, read_back: "step_{step}_state", expect: off}
      write_setpoint_code: {address: 0x200D, argument: code, idempotent: true, read_back: setpoint_code}
