# Raw words and values worked out from the manual. Its addresses are one above these.
- case: the conformance image
  models: dcrj12
  image: conformance/dcrj12.json
  steps:
    - {read: all, conforms: true}
    - {read: clock, values: {clock: 2026-03-14T15:09:26}}
    - {read: status, values: {cos_phi_setpoint: 0.95, cos_phi_setpoint_load: inductive, alarm: true}}

- case: the manual's frames
  models: [dcrj8, dcrj12]
  registers: {0003: 0000 01A0 0000 CC60}
  steps:
    - ask: [manual current = 523.2, manual voltage = 416]
    - {read: live, values: {current: 523.2, voltage: 416}}

- case: every measure
  models: [dcrj8, dcrj12]
  status: "00"
  registers:
    0001: 8000 0060 0000 0190 0000 2711 0000 000C 0000 005D 0000 006B 0000 001F
    0011: 0000 0041 0000 005E
    0017: 0000 01A4 0001 E240 0000 0083 8000 0002 0000 0191 0000 0192 0000 0193
    0025: 0000 0065 0000 0066 0000 0067
    002F: 8000 2EE0 0000 3039 0001 86A0 0001 ADB0 0000 0021 8000 0005
    1BFF: 0001 0002
    1C1C: 0003 0004 0005 0006
    1C3C: 0007 0008 0009 000A
    1C5C: 000B 000C 000D 000E
    1C7C: 00FA 0010 0011
  steps:
    - read: all
      values: {
        cos_phi: -0.96, load: inductive, voltage: 400, current: 100.01,
        delta_reactive_power: 12000, power_factor_weekly: 0.93, capacitor_overload: 107,
        temperature: 31, phase_angle: 16.25, power_factor: 0.94,
        voltage_max: 420, current_max: 1234.56, capacitor_overload_max: 131, temperature_max: -2,
        voltage_l1_l2: 401, voltage_l2_l3: 402, voltage_l3_l1: 403,
        capacitor_overload_l1_l2: 101, capacitor_overload_l2_l3: 102, capacitor_overload_l3_l1: 103,
        correction_reactive_power: -12000, reactive_power: 12345, active_power: 100000,
        apparent_power: 110000, temperature_internal: 33, temperature_external: -5,
        harmonic_current_2: 1, harmonic_current_3: 2, harmonic_current_31: 3,
        thd_current: 4, rhd_current: 5,
        harmonic_voltage_l1_l2_2: 6, harmonic_voltage_l1_l2_31: 7, thd_voltage_l1_l2: 8, rhd_voltage_l1_l2: 9,
        harmonic_voltage_l2_l3_2: 10, harmonic_voltage_l2_l3_31: 11, thd_voltage_l2_l3: 12, rhd_voltage_l2_l3: 13,
        harmonic_voltage_l3_l1_2: 14, harmonic_voltage_l3_l1_31: 250, thd_voltage_l3_l1: 16, rhd_voltage_l3_l1: 17}

- case: a negative zero is 0
  models: dcrj12
  registers: {0007: 8000 0000}
  steps:
    - {read: live, values: {delta_reactive_power: 0}}

- case: Fahrenheit is converted, from the moment that the panel says so
  models: dcrj12
  status: "04"
  registers: {000D: 0000 0068, 001D: 0000 00D4, 0037: 0000 0020 8000 0004}
  steps:
    - {read: [live, max], values: {temperature: 40, temperature_max: 100, temperature_internal: 0, temperature_external: -20}}
    - {poke: {status: "00"}, read: live, values: {temperature: 104}, units: {temperature: °C}}

- case: the bits of function 07
  models: dcrj12
  status: "00"
  steps:
    - read: status
      values: {mode: auto, alarm: false, alarms: [], setup_manual: false, setup_automatic: false,
               step_trimming: false, capacitor_test: false, three_phase_voltage: false}
    - {poke: {status: "01"}, read: status, values: {mode: manual}}
    - {poke: {status: "02"}, read: status, values: {alarm: true, alarms: []}}
    - {poke: {status: "08"}, read: status, values: {setup_manual: true}}
    - {poke: {status: "10"}, read: status, values: {setup_automatic: true}}
    - {poke: {status: "20"}, read: status, values: {step_trimming: true}}
    - {poke: {status: "40"}, read: status, values: {capacitor_test: true}}
    - {poke: {status: "80"}, read: status, values: {three_phase_voltage: true}}
    - poke: {0015: 0000 0FFF}
      read: status
      values: {alarm: true, alarms: [A01, A02, A03, A04, A05, A06, A07, A08, A09, A10, A11, bit_11]}

- case: the setpoint's three ranges, and codes outside them
  models: dcrj12
  registers: {200C: 0050}
  steps:
    - {read: status, values: {cos_phi_setpoint: 0.8, cos_phi_setpoint_load: inductive}}
    - {poke: {200C: 0064}, read: status, values: {cos_phi_setpoint: 1}}
    - {poke: {200C: 0065}, read: status, values: {cos_phi_setpoint: 0.99, cos_phi_setpoint_load: capacitive}}
    - {poke: {200C: 0078}, read: status, values: {cos_phi_setpoint: 0.8, cos_phi_setpoint_load: capacitive}}
    - {poke: {200C: 0079}, read: status, values: {cos_phi_setpoint: ~, cos_phi_setpoint_load: ~}}
    - {poke: {200C: 004F}, read: status, values: {cos_phi_setpoint: ~}}

- case: the DCRJ8 has eight steps, and its relays are outputs 7 and 8
  models: dcrj8
  id: 88 02 00 00
  registers: {000F: 0000 0FC1, 010D: 0001 0000, 020D: 0000 0002, 030D: 0000 04E2}
  steps:
    - identify: {model: dcrj8, firmware: 2}
    - read: [status, steps]
      values: {step_1_state: on, step_6_state: off, step_7_state: on, step_8_state: on,
               step_8_operations: 65536, step_8_time: 120, step_8_power: 12500}
      absent: [step_9_state, output_9, step_9_operations, step_9_time, step_9_power]
    - poke: {id: 88 02 01 00}
      wait: 1m
      read: status
      values: {step_7_state: unused, step_8_state: on, output_7: true}

- case: the DCRJ12's relays are outputs 11 and 12
  models: dcrj12
  id: 8C 00 00 03
  registers: {000F: 0000 0CC0}
  steps:
    - read: status
      values: {step_7_state: on, step_8_state: on, step_11_state: on, step_12_state: unused, output_12: true}

- case: function 17 with and without a byte count
  models: dcrj12
  id: 8C 07 00 00
  steps:
    - {identify: {model: dcrj12, firmware: 7}, frames: ["11"]}
    - recognise: {model: dcrj12, firmware: 7}
    - {poke: {id: 04 8C 09 00 00}, identify: {model: dcrj12, firmware: 9}}
    - {poke: {id: 04 88 01 00 00}, recognise: {model: dcrj8}}
    - {identify: {}, error: wrong_model, message: dcrj8}
    - {poke: {id: 04 B4 09 00 01}, identify: {}, error: wrong_model, message: dmg800}
    - {poke: {id: 05 8C 09 00 00 00}, identify: {}, error: wrong_model}
    - {script: [11 -> 91 01], identify: {}, error: wrong_model}
    - {script: [11 -> 91 04], identify: {}, error: refused}

- case: a ratio that cannot be in hundredths is not published
  models: dcrj8
  registers: {0001: 0000 03B6, 0009: 0000 0064, 0013: 0000 03B6}
  steps:
    - {read: live, values: {cos_phi: ~, power_factor: ~, power_factor_weekly: 1}}
