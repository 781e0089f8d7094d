- case: the register image
  models: 8bga
  image: conformance/8bga.json
  steps:
    - identify: {model: 8bga, firmware: "4"}
    - recognise: {model: 8bga}
    - read: all
      conforms: true
      values: {clock: "2026-03-14T15:09:26", program_checksum_flag: false}
      absent: [voltage_l1, cos_phi_l1, load_l1, active_power_l1]

- case: the register image in ASCII
  models: 8bga
  image: conformance/8bga.json
  ascii: true
  steps:
    - {read: all, conforms: true}
    - read: status
      frames: [04 13 FF 00 02, 04 21 0F 00 08, 04 21 17 00 08, 04 21 1F 00 08, 04 21 27 00 08]

- case: the manual's cos phi is read alone, across the end of the addresses
  models: 8bga
  options: {phases: 1}
  registers: {FFFF: 0000 03B4 FFFF FEC2 FFFF FEB0, 2029: 0145 01F4, 2111: 0001 0002}
  steps:
    - read: live
      frames: [04 00 01 00 12, 04 14 FF 00 0A, 04 1F FF 00 01, 04 20 29 00 01, 04 FF FF 00 02]
      values: {cos_phi: 0.948, sin_phi: -0.318, tan_phi: -0.336, temperature: 32.5}
    - {read: max, values: {temperature_max: 50}}
    - {read: status, values: {step_3_state: on, step_4_state: unused}}

- case: three current inputs
  models: 8bga
  registers:
    FFFF: 0000 03B4
    0005: 0000 0FA0 0001 86A0 0000 0000 0000 03E8 FFFF F830 0000 0BB8 FFFF FE0C
    003F: 0000 08FD 0000 08FE 0000 08FF 0001 86A1 0001 86A2 0001 86A3 0000 0FA1 0000 0FA2 0000 0FA3
    0051: 0000 0385 0000 0386 FFFF FC79 0000 0191 0000 0192 FFFF FE6D 0000 01F5 0000 01F6 FFFF FE09
    1501: 0001 0001 0001 0002 0001 0003 0000 0000 0002 0001 0002 0002 0002 0003
    2000: 0001 0000 0001
  steps:
    - read: live
      values:
        {cos_phi: 0.948, voltage: 400, current: 100, reactive_power_l1: 1000,
         reactive_power_l2: -2000, reactive_power_l3: 3000, delta_reactive_power: -500,
         voltage_l1: 230.1, voltage_l2: 230.2, voltage_l3: 230.3, current_l1: 100.001,
         current_l2: 100.002, current_l3: 100.003, voltage_l1_l2: 400.1, voltage_l2_l3: 400.2,
         voltage_l3_l1: 400.3, cos_phi_l1: 0.901, cos_phi_l2: 0.902, cos_phi_l3: -0.903,
         sin_phi_l1: 0.401, sin_phi_l2: 0.402, sin_phi_l3: -0.403, tan_phi_l1: 0.501,
         tan_phi_l2: 0.502, tan_phi_l3: -0.503, active_power_l1: 65537, active_power_l2: 65538,
         active_power_l3: 65539, apparent_power_l1: 131073, apparent_power_l2: 131074,
         apparent_power_l3: 131075, load_l1: inductive, load_l2: capacitive, load_l3: inductive}
      absent: [sin_phi, tan_phi, reactive_power, active_power, apparent_power, load]

- case: the rows that depend on the wiring are null until the controller measures something
  models: 8bga
  registers: {2029: "0145"}
  steps:
    - read: live
      values: {voltage: 0, temperature: 32.5, active_power: ~, reactive_power: ~, load: ~, tan_phi: ~}
      units: {temperature: ""}
    - poke: {0005: 0000 0FA0, 003F: 0000 08FD 0000 08FE 0000 08FF}
      read: live
      values: {voltage_l2: 230.2, active_power_l1: 0}
      absent: [active_power, load]

- case: a marker in the rows of three inputs is no measure
  models: 8bga
  registers:
    {0005: 0000 0FA0 0001 86A0, 0045: FFFF FFFF 7FFF FFFF 8000 0000, 14FF: 0000 9C40, 1507: 0000 9C40}
  steps:
    - {read: live, values: {active_power: 40000}, absent: [current_l1]}

- case: a controller that is set up for other inputs while it is online
  models: 8bga
  registers: {0005: 0000 0FA0 0001 86A0, 1507: 0000 9C40}
  steps:
    - {read: live, values: {apparent_power: 40000}}
    - poke: {1507: 0000 0000, 0045: 0001 86A1 0001 86A2 0001 86A3}
      read: live
      values: {current_l3: 100.003}
      absent: [apparent_power]
    - poke: {1507: 0000 9C40, 0045: 0000 0000 0000 0000 0000 0000}
      read: live
      values: {apparent_power: 40000}
      absent: [current_l3]

- case: the config's number of inputs is not questioned
  models: 8bga
  options: {phases: 3}
  registers: {0005: 0000 0FA0 0001 86A0}
  steps:
    - {read: live, values: {current_l1: 0}, absent: [apparent_power]}

- case: every alarm has its bit
  models: 8bga
  registers: {13FF: 0015 5555}
  steps:
    - {read: status, values: {alarms: [A01, A03, A05, A07, A09, A11, A13, A15, A17, A19, UA2]}}
    - poke: {13FF: 000A AAAA}
    - {read: status, values: {alarms: [A02, A04, A06, A08, A10, A12, A14, A16, A18, UA1]}}

- case: a bit that the manual does not list is an alarm too
  models: 8bga
  registers: {13FF: 8020 0000}
  steps:
    - {read: status, values: {alarm: true, alarms: [bit_21, bit_31]}}

- case: a panel set to Fahrenheit
  models: 8bga
  options: {temperature_unit: fahrenheit}
  registers: {2029: 0302 04C4}
  steps:
    - {read: [live, max], values: {temperature: 25, temperature_max: 50}, units: {temperature: °C}}

- case: the simulated steps follow the load
  models: 8bga
  steps:
    - wait: 150s
    - read: all
      values:
        {cos_phi: 0.9..1, voltage: 380..420, tan_phi: -0.5..0.5, load: any, step_1_power: 12500,
         step_1_operations: 1..100000, step_9_state: unused, temperature_max: 20..70}

- case: the simulated device serves three phases too
  models: 8bga
  simulate: alarm=UA2,phases=3
  steps:
    - read: all
      values: {voltage_l2: 215..245, cos_phi_l3: 0.8..1, active_power_l1: 1000..200000, alarms: [UA2]}

- case: modes, and the command menu
  models: 8bga
  steps:
    - {run: set_mode, with: {mode: manual}, frames: [06 2E FF 00 01]}
    - {run: set_mode, with: {mode: auto}, frames: [06 2E FF 00 02], lossy: true}
    - {run: set_mode, with: {mode: off}, error: bad_argument, frames: []}
    - {run: reset_partial_energy, frames: [06 2F EF 00 01]}
    - {run: reset_counters, frames: [06 2F EF 00 02]}
    - {run: reset_limits, frames: [06 2F EF 00 03]}
    - {run: reset_max_temperature, frames: [06 2F EF 00 04]}
    - {run: reset_max_overload, frames: [06 2F EF 00 05]}
    - {run: reset_step_times, frames: [06 2F EF 00 06]}
    - {run: reset_step_operations, frames: [06 2F EF 00 07]}
    - {run: reset_step_powers, frames: [06 2F EF 00 08]}
    - {run: reset_total_energy, frames: [06 2F EF 00 09]}
    - {run: restore_test_mode, frames: [06 2F EF 00 0A]}
    - {run: reset_event_log, frames: [06 2F EF 00 0B]}
    - {run: factory_defaults, frames: [06 2F EF 00 0C]}
    - {run: store_backup_in_unit, frames: [06 2F EF 00 0D]}
    - {run: load_backup_from_unit, frames: [06 2F EF 00 0E]}
    - {run: reset_weekly_power_factor, frames: [06 2F EF 00 0F]}
    - {run: reset_maintenance_1, frames: [06 2F EF 00 10]}
    - {run: reset_maintenance_2, frames: [06 2F EF 00 11]}
    - {run: reset_maintenance_3, frames: [06 2F EF 00 12]}

- case: saves and restarts get no reply
  models: 8bga
  steps:
    - {run: save_parameters, writes: [06 2F 02 00 01]}
    - {run: save_fram, writes: [06 2F 02 00 02]}
    - {run: save_all, writes: [06 2F 02 00 08]}
    - {run: save_and_reboot, writes: [06 2F 02 00 01, 06 2F 02 00 04]}
    - {run: reboot, writes: [06 2F 06 00 00]}
    - {run: save_fram_and_reboot, writes: [06 2F 06 00 01]}
    - {read: status, values: {alarm: false}}

- case: a restart that was lost is neither done nor resent
  models: 8bga
  steps:
    - {run: reboot, lose: {request: 1}, writes: [06 2F 06 00 00], error: outcome_unknown}
    - run: write_parameter
      with: {code: P02.01, type: int16, value: 200, save: true}
      lose: {request: 9}
      error: outcome_unknown
      message: may have been lost

- case: the clock
  models: 8bga
  steps:
    - run: set_clock
      with: {time: "2031-07-04T10:15:09"}
      writes:
        [06 28 EF 07 EF, 06 28 F0 00 07, 06 28 F1 00 04, 06 28 F2 00 0A, 06 28 F3 00 0F,
         06 28 F4 00 09, 06 28 F9 00 01]
      result: {time: "2031-07-04T10:15:09"}

- case: the manual's worked write, read back before and after the save
  models: 8bga
  steps:
    - run: write_parameter
      with: {code: P02.01, type: int16, value: 200, save: true}
      writes:
        [06 4F FF 00 02, 06 50 01 00 01, 10 50 03 00 01 02 00 C8, 06 4F FF 00 02, 06 50 01 00 01,
         06 2F 02 00 01, 06 2F 02 00 04, 06 4F FF 00 02, 06 50 01 00 01]
      result: {value: 200, saved: true}

- case: a write with a frame lost at every step
  models: 8bga
  steps:
    - {run: write_parameter, with: {code: P02.01, type: int16, value: 200, save: true}, lossy: true}
    - {run: read_parameter, with: {code: P02.01, type: int16}, result: {value: 200}, lossy: true}
    - {run: read_parameter, with: {code: P02.02, type: int16}, result: {value: 0}}

- case: a backup and a restore with a frame lost at every step
  models: 8bga
  steps:
    - run: restore_parameters
      with:
        backup: {parameters: {P02.01: {type: int16, value: 200}, P02.03: {type: int16, value: 3}}}
        save: true
      result: {changes: [code: P02.01, code: P02.03], saved: true}
      lossy: true
    - run: backup_parameters
      with: {parameters: ["P02.01:int16", "P02.02:int16", "P02.03:int16"]}
      result: {parameters: {P02.01: {value: 200}, P02.02: {value: 0}, P02.03: {value: 3}}}
      lossy: true

- case: a save that was lost is found out after the restart
  models: 8bga
  steps:
    - run: write_parameter
      with: {code: P02.01, type: int16, value: 200, save: true}
      lose: {request: 6}
      error: outcome_unknown
      message: lacks the new value of P02.01
    - run: write_parameter
      with: {code: P02.01, type: int16, value: 200, save: true}
      lose: {reply: 7}
      result: {saved: true}

- case: two words are neither decoded nor written until their order is given
  models: 8bga
  steps:
    - {run: read_parameter, with: {code: P02.07, type: int32}, result: {value: ~, words: [0, 1250]}}
    - run: write_parameter
      with: {code: P02.07, type: int32, value: 2500}
      error: bad_argument
      message: word_order
      frames: []
    - {run: backup_parameters, with: {parameters: ["P02.07:int32", "P16.01.01:int16"]}}
    - run: restore_parameters
      with: {backup: $result}
      result: {skipped: {P02.07: no_value, P16.01.01: communication}}
      frames: []

- case: two words, once their order is given
  models: 8bga
  options: {word_order: high_first}
  steps:
    - {run: read_parameter, with: {code: P02.07, type: int32}, result: {value: 1250}}
    - run: write_parameter
      with: {code: P02.07, type: int32, value: 70000}
      result: {words: [1, 4464]}
