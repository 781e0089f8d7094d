- case: each one-write command's frame
  models: [dcrj8, dcrj12]
  steps:
    - {run: set_mode, with: {mode: manual}, writes: [06 2FFF 0001], lossy: true}
    - {read: status, values: {mode: manual}}
    - {run: set_mode, with: {mode: auto}, writes: [06 2FFF 0002]}
    - {run: set_mode, with: {mode: off}, error: bad_argument, frames: []}
    - {run: reboot, frames: [06 3000 0001], lossy: true}
    - {run: factory_defaults, frames: [06 3001 0001], lossy: true}
    - {run: save_parameters, frames: [06 3003 0000]}
    - {run: save_parameters_and_reset_step_powers, frames: [06 3003 0001]}
    - {run: set_key_lock, with: {on: true}, frames: [06 3006 0001]}
    - {run: set_key_lock, with: {on: false}, frames: [06 3006 0000]}
    - {run: reset_max_voltage, frames: [06 3009 0001]}
    - {run: reset_max_current, frames: [06 3009 0002]}
    - {run: reset_weekly_power_factor, frames: [06 3009 0004]}
    - {run: reset_max_overload, frames: [06 3009 0008]}
    - {run: reset_overload_counter, frames: [06 3009 0010]}
    - {run: reset_max_temperature, frames: [06 3009 0020]}
    - {run: reset_step_operations, frames: [06 3009 0040]}
    - {run: reset_step_times, frames: [06 3009 0080]}
    - {run: reset_event_log, frames: [06 3009 0100], lossy: true}
    - {run: reset_harmonic_events, frames: [06 3009 0200]}
    - {run: reset_step_powers, frames: [06 3009 0400]}
    - {run: reset_min_max, frames: [06 3009 002B]}
    - {run: connect_step, with: {step: 1}, error: not_found}

- case: a mode that the device acknowledges and does not take
  models: dcrj12
  status: "00"
  steps:
    - {run: set_mode, with: {mode: manual}, error: outcome_unknown, writes: [06 2FFF 0001]}

- case: a step is read back, and stays off during its reconnection time
  models: [dcrj8, dcrj12]
  steps:
    - {run: set_mode, with: {mode: manual}}
    - {run: switch_step, with: {step: 3, on: true}, writes: [06 3004 0003]}
    - {run: switch_step, with: {step: 3, on: false}, writes: [06 3005 0003], lossy: true}
    - {read: status, values: {step_3_state: off}}
    - {run: switch_step, with: {step: 3, on: true}, error: outcome_unknown, message: reconnection time, writes: [06 3004 0003]}
    - {wait: 1m, run: switch_step, with: {step: 3, on: true}, result: {step: 3, on: true}, lossy: true}
    - {read: status, values: {step_3_state: on}}
    - {run: switch_step, with: {step: 0, on: true}, error: bad_argument, frames: []}
    - {run: switch_step, with: {step: 13, on: true}, error: bad_argument, frames: []}
    - {run: switch_step, with: {step: 3, on: false}, lose: {reply: 2, count: 30}, error: outcome_unknown}

- case: the DCRJ8's last step, and a relay
  models: dcrj8
  simulate: fan=true
  steps:
    - {run: switch_step, with: {step: 9, on: true}, error: bad_argument, frames: []}
    - {run: switch_step, with: {step: 8, on: true}, error: wrong_state, writes: []}

- case: the cos phi setpoint
  models: [dcrj8, dcrj12]
  steps:
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.8, load: inductive}, writes: [06 200C 0050]}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 1, load: capacitive}, writes: [06 200C 0064]}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.97}, writes: [06 200C 0061]}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.98, load: capacitive}, writes: [06 200C 0066], lossy: true}
    - {read: status, values: {cos_phi_setpoint: 0.98, cos_phi_setpoint_load: capacitive}}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.79}, error: bad_argument, frames: []}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.955}, error: bad_argument, frames: []}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 1.01}, error: bad_argument, frames: []}

- case: the clock, on a Sunday
  models: [dcrj8, dcrj12]
  steps:
    - run: set_clock
      with: {time: 2027-01-31T23:58:07}
      writes: [06 1405 001B, 06 1404 0007, 06 1403 0001, 06 1402 001F, 06 1401 0017, 06 1400 003A,
               06 13FF 0007, 06 3007 0001]
      lossy: true
    - {run: set_clock, with: {time: 2027-01-31T23:58:07}}
    - {wait: 2m, read: clock, values: {clock: 2027-02-01T00:00:07}}
    - {run: set_clock, with: {time: 1999-12-31T00:00:00}, error: bad_argument, frames: []}
    - {run: set_clock, cancel_at: 0, error: cancelled, frames: []}

- case: parameters in engineering units
  models: dcrj12
  image: conformance/dcrj12.json
  steps:
    - {run: read_parameter, with: {code: P.01}, frames: [04 15FF 0001], result: {value: 400, unit: A}}
    - run: backup_parameters
      result:
        unsupported: []
        parameters: {
          P.02: {value: 5000, unit: var}, P.03: {value: 400}, P.04: {value: 60}, P.05: {value: 60},
          P.06.01: {value: 4}, P.06.10: {value: 4}, P.06.11: {value: 1}, P.06.12: {value: 1},
          P.11: {value: three_phase}, P.17: {value: off}, P.18: {value: off}, P.20: {value: 125},
          P.21: {value: 150}, P.22: {value: 24}, P.23: {value: 5}, P.24: {value: celsius},
          P.25: {value: 55}, P.26: {value: 50}, P.27: {value: 60}, P.44: {value: off},
          P.45: {value: off}, P.46: {value: off}, P.47: {value: off}, P.49: {value: 120},
          P.50: {value: 5}, P.51: {value: rtu}, P.52: {value: 1}, P.53: {value: 9600},
          P.55: {value: 8}, P.57: {value: 1}, P.58: {value: 9600}, P.59: {value: none}}
    - {run: write_parameter, with: {code: P.04, value: 30}, frames: [04 1625 000A, 06 1602 001E, 04 1602 0001]}
    - {run: write_parameter, with: {code: P.01, value: 10000}, writes: [06 15FF 0064]}
    - {run: write_parameter, with: {code: P.01, value: 90}, writes: [06 15FF 0011]}
    - {run: write_parameter, with: {code: P.01, value: 2100}, writes: [06 15FF 003D]}
    - {run: write_parameter, with: {code: P.01, value: off}, writes: [06 15FF 0000]}
    - {run: write_parameter, with: {code: P.01, value: 85}, error: bad_argument, frames: []}
    - {run: write_parameter, with: {code: P.03, value: 690}, writes: [06 1601 008A]}
    - {run: write_parameter, with: {code: P.06.10, value: 16}, writes: [06 160D 0010]}
    - {run: write_parameter, with: {code: P.06.11, value: 16}, writes: [06 160E 0013]}
    - {run: write_parameter, with: {code: P.06.12, value: fan}, writes: [06 160F 0000]}
    - {run: write_parameter, with: {code: P.17, value: 0.99 cap}, writes: [06 1618 0065]}
    - {run: write_parameter, with: {code: P.44, value: 0.80 ind}, writes: [06 1628 0050]}
    - {run: write_parameter, with: {code: P.60, value: 7}, writes: [06 1638 0001]}
    - {run: write_parameter, with: {code: A01.properties, value: 192}, writes: [06 16FF 00C0]}
    - {run: write_parameter, with: {code: A11.delay, value: 250}, writes: [06 1809 00FA]}
    - {run: write_parameter, with: {code: E.AL.properties, value: 128}, writes: [06 170A 0080]}
    - {run: write_parameter, with: {code: E.AL.delay, value: 9, save: true}, writes: [06 180A 0009, 06 3003 0000]}

- case: the DCRJ8's last two coefficients count from 3
  models: dcrj8
  steps:
    - {run: write_parameter, with: {code: P.06.06, value: 2}, writes: [06 1609 0002]}
    - {run: write_parameter, with: {code: P.06.07, value: 2}, writes: [06 160A 0005]}
    - run: write_parameter
      with: {code: P.06.08, value: alarm_normally_closed, save: true}
      writes: [06 160B 0002, 06 3003 0000]
      lossy: true
    - {read: status, values: {step_8_state: unused}}
    - {run: read_parameter, with: {code: P.06.09}, error: bad_argument, frames: []}

- case: no parameter is written to a device whose table is one address higher
  models: dcrj12
  image: conformance/dcrj12.json
  registers: {1625: 0000 000A 000A 0000 004F 004F 02EF 0018 0000 0078 0005}
  steps:
    - {run: write_parameter, with: {code: P.04, value: 30}, error: wrong_state, message: P.41, writes: []}

- case: backup and restore
  models: dcrj8
  steps:
    - {run: write_parameter, with: {code: P.04, value: 30}}
    - {run: write_parameter, with: {code: P.57, value: 9}}
    - {run: backup_parameters}
    - {ask: [06 3001 0001 -> echo]}
    - {run: restore_parameters, with: {backup: $result, save: true}, writes: [06 1602 001E, 06 3003 0000]}
    - {run: reboot}
    - {run: read_parameter, with: {code: P.04}, result: {value: 30}}

- case: a restore survives a lost frame
  models: dcrj8
  steps:
    - run: restore_parameters
      with: {backup: {model: dcrj8, parameters: {P.04: {value: 45}, P.05: {value: 90}}}, save: true}
      writes: [06 1602 002D, 06 1603 005A, 06 3003 0000]
      lossy: true
    - {run: read_parameter, with: {code: P.05}, result: {value: 90}, lossy: true}

- case: a backup survives a lost frame, and is never a part of one
  models: dcrj12
  image: conformance/dcrj12.json
  steps:
    - run: backup_parameters
      with: {parameters: [P.01, P.06.12, P.58]}
      frames: [04 15FF 0001, 04 160F 0001, 04 1636 0001]
      result: {unsupported: [], parameters: {P.01: {value: 400}, P.06.12: {value: 1}, P.58: {value: 9600}}}
      lossy: true
    - {run: backup_parameters, lose: {reply: 5, count: 3}, error: no_answer}

- case: a restore that is cut short saves nothing, and says how far it got
  models: dcrj12
  image: conformance/dcrj12.json
  steps:
    - run: restore_parameters
      with: {backup: {parameters: {P.04: 45, P.05: 90}}, save: true}
      lose: {reply: 6, count: 99}
      error: outcome_unknown
      message: 1 of 2
      writes: [06 1602 002D, 06 1603 005A]

- case: a code beyond the table of CTs is no current
  models: dcrj12
  image: conformance/dcrj12.json
  registers: {15FF: 006E}
  steps:
    - {run: read_parameter, with: {code: P.01}, result: {value: ~, out_of_range: true, raw: 110}}
    - {run: backup_parameters}
    - {run: restore_parameters, with: {backup: $result}, writes: [], result: {skipped: {P.01: out_of_range}}}
