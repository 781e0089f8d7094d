- case: the conformance image
  models: micra_e
  image: conformance/micra_e.json
  steps:
    - recognise: {model: micra_e, firmware: 101}
    - {read: all, conforms: true, units: {display: V, setpoint_1: V}}
    - {read: live, frames: [03 0000 000C, 03 003E 000C]}
    - {read: status, values: {input_type: ac_voltage, decimal_point: 2, software_version: 101, overrange_sign: ~}}

- case: the manual's frames
  models: micra_e
  image: conformance/micra_e.json
  registers: {000B: 0000 0100, 003E: 03E0, 0043: 05F0 FC38}
  steps:
    - ask: ["manual AC voltmeter, 600 V range", manual display = 992 counts, "manual peak = 1520, valley = -968 counts"]
    - {read: live, values: {display: 992, peak: 1520, valley: -968}}
    - {run: reset_peak, frames: [manual reset_peak], lossy: true}
    - {run: reset_valley, frames: [manual reset_valley]}
    - {run: write_parameter, with: {code: brightness, value: high}, result: {saved: true}, writes: [10 000C 0001 02 0000]}
    - {run: write_parameter, with: {code: rounding, value: 10}, writes: ["manual high brightness, rounding to 10"]}

- case: values follow the decimal point and the input type at once
  models: micra_e
  image: conformance/micra_e.json
  registers: {003E: 4E1F, 0047: 2710 D8F0}
  steps:
    - {read: all, values: {display: 199.99, analog_output_high: 100, analog_output_low: -100}}
    - {poke: {000B: 0400}, read: live, values: {display: 1.9999}}
    - {poke: {000B: 0100, 0000: 0300}, read: status, values: {setpoint_1: 123.4}, units: {display: A}}
    - {poke: {000B: 0500}, read: live, error: bad_reply}

- case: the config replaces the unit
  models: micra_e
  image: conformance/micra_e.json
  options: {display_unit: kV}
  steps:
    - {read: live, units: {display: kV, peak: kV, setpoint_4: kV}}

- case: over range
  models: micra_e
  image: conformance/micra_e.json
  registers: {0045: 0001 0100, 0049: 0101}
  steps:
    - read: all
      values: {display: ~, peak: 0.21, overrange: true, overrange_sign: negative,
               relay_1: false, relay_2: true, relay_3: true, relay_4: false}

- case: exception 02 is taken for a damaged request once
  models: micra_e
  image: conformance/micra_e.json
  steps:
    - {script: [03 0000 000C -> 83 02], read: live, values: {display: -0.78}}
    - {script: [05 006E FF00 -> 85 02], run: reset_peak, writes: [05 006E FF00, 05 006E FF00]}

- case: a device of zeros is not a MICRA-E
  models: micra_e
  registers: {0000: 0000}
  steps:
    - recognise: {model: ""}
    - {identify: {}, error: wrong_model}

- case: a configured meter needs less evidence than an unknown device
  models: micra_e
  image: conformance/micra_e.json
  registers: {003D: 0000}
  steps:
    - recognise: {model: ""}
    - identify: {model: micra_e}

- case: a setpoint keeps the byte that shares its register
  models: micra_e
  image: conformance/micra_e.json
  steps:
    - {run: set_setpoint, with: {number: 1, value: 56.78}, writes: [10 001B 0003 06 0005 0607 080B], lossy: true}
    - {run: set_setpoint, with: {number: 2, value: -199.99}, writes: [10 001D 0003 06 080A 0909 0909]}
    - {run: set_setpoint, with: {number: 3, value: -0.01}, writes: [10 0020 0003 06 0B00 0000 010A]}
    - {run: set_setpoint, with: {number: 4, value: 100}, writes: [10 0022 0003 06 0101 0000 0000]}
    - {run: set_setpoint, with: {number: 1, value: 200}, error: bad_argument, frames: []}
    - {run: set_setpoint, with: {number: 1, value: 1.234}, error: bad_argument, frames: []}
    - {run: set_setpoint, with: {number: 5, value: 1}, error: bad_argument, frames: []}
    - {run: set_setpoint, with: {number: 1, value: 1}, lose: {reply: 1, count: 3}, error: no_answer, writes: []}
    # The decimal point has moved since the last poll.
    - {poke: {000B: 0100}, run: set_setpoint, with: {number: 1, value: 1}, writes: [10 001B 0003 06 0000 0001 000A]}

- case: every setting's place
  models: micra_e
  image: conformance/micra_e.json
  registers:
    0000: 0204 0B00 0001 0201 0203 0405 0A00 0000 0000 0908 0706 0207
    000C: 0101 0402 0103 0A10 0201 0102 2511
    0015: 0100 0001 0001 0100 0101 0000
    0025: 0000 0000 0100 0000 0002 0000 0000 0300 0000 0004
    002F: 0001 0203 0100 0000 000B 0005 0000
    003B: 0004 0407 0201
  steps:
    - run: backup_parameters
      result:
        unsupported: []
        parameters: {
          input: {value: dc_current}, range: {value: shunt_60mV},
          input_1: {value: -12}, input_2: {value: 12345}, display_1: {value: -100}, display_2: {value: 98.76},
          decimal_point: {value: 2}, filter: {value: 7}, brightness: {value: low}, rounding: {value: 5},
          eco_time: {value: 42}, eco_mode: {value: on},
          logic_function_1: {value: 3}, logic_function_2: {value: 10}, logic_function_3: {value: 16},
          logic_setpoint: {value: 3}, print_date: {value: on},
          programming_colour: {value: green}, running_colour: {value: orange},
          lock_setpoint_1: {value: on}, lock_setpoint_2: {value: off}, lock_setpoint_3: {value: on},
          lock_setpoint_4: {value: off}, lock_input: {value: off}, lock_display: {value: on},
          lock_direct_setpoints: {value: on}, lock_serial: {value: off}, lock_logic_functions: {value: off},
          lock_analog_output: {value: off}, lock_all: {value: on},
          setpoint_1_enabled: {value: on}, setpoint_2_enabled: {value: off}, setpoint_4_enabled: {value: on},
          setpoint_1_side: {value: high}, setpoint_2_side: {value: low}, setpoint_3_side: {value: low},
          setpoint_2_mode: {value: delay}, setpoint_3_mode: {value: hysteresis},
          setpoint_1: {value: 12.34}, setpoint_2: {value: -5.67}, setpoint_3: {value: 100.09}, setpoint_4: {value: -120},
          setpoint_1_margin: {value: 1}, setpoint_2_margin: {value: 2}, setpoint_3_margin: {value: 3}, setpoint_4_margin: {value: 4},
          setpoint_1_colour: {value: unchanged}, setpoint_2_colour: {value: red}, setpoint_4_colour: {value: orange},
          analog_output_high: {value: 100}, analog_output_low: {value: -5},
          baud: {value: 19200}, unit_id: {value: 47}, protocol: {value: modbus}, reply_delay: {value: 60}}
    - {run: restore_parameters, with: {backup: $result, dry_run: true}, result: {changes: [], saved: false}}
    - {run: write_parameter, with: {code: lock_input, value: on}, writes: [10 0012 0001 02 3511]}
    - {run: write_parameter, with: {code: lock_all, value: off}, writes: [10 0012 0001 02 3501]}
    - {run: write_parameter, with: {code: range, value: 600V}, error: bad_argument, writes: []}
    - {run: write_parameter, with: {code: analog_output_low, value: 0}, writes: [10 0033 0003 06 0000 0000 0000]}
    - {run: write_parameter, with: {code: lock_code, value: 1234}, writes: [10 0013 0002 04 0102 0304], secret: true}
    - {run: read_parameter, with: {code: lock_code}, frames: []}
    # Bytes that are no digits cost one value, not the backup.
    - {poke: {000D: 0A00}, run: read_parameter, with: {code: eco_time}, result: {value: ~, words: [2560]}}
    - {run: backup_parameters, result: {parameters: {eco_time: {value: ~}, eco_mode: {value: on}}}}
    - {run: restore_parameters, with: {backup: $result}, writes: [], result: {skipped: {eco_time: no_value}}}
    - {run: restore_parameters, with: {backup: {parameters: {eco_time: 0}}}, writes: [10 000D 0001 02 0000]}

- case: a restore scales by the decimal point and the input that it brings
  models: micra_e
  steps:
    - run: restore_parameters
      with:
        backup:
          model: micra_e
          parameters: {input: {value: ac_current}, range: {value: 1A}, decimal_point: {value: 3}, setpoint_1: {value: 4.5}}
      lossy: true
    - {read: status, values: {setpoint_1: 4.5, decimal_point: 3, input_type: ac_current}}
    - {run: read_parameter, with: {code: range}, result: {value: 1A}}

- case: settings beyond their range do not stop a restore
  models: micra_e
  image: conformance/micra_e.json
  # A voltmeter with an ammeter's range, and a setpoint of 20000 counts.
  registers: {0000: 0105, 001B: 0200 0000 000B}
  steps:
    - run: backup_parameters
      result: {parameters: {range: {value: ~, raw: 5}, setpoint_1: {value: 200, out_of_range: true}}}
    - run: restore_parameters
      with: {backup: $result}
      writes: []
      result: {skipped: {range: out_of_range, setpoint_1: out_of_range}}

- case: a backup and a restore survive a lost frame
  models: micra_e
  image: conformance/micra_e.json
  steps:
    - run: backup_parameters
      with: {parameters: [setpoint_1, setpoint_2]}
      result: {unsupported: [], parameters: {setpoint_1: {value: 12.34}, setpoint_2: {value: -5.67}}}
      lossy: true
    # The two share register 29, so the second write must carry what the first left there.
    - poke: {001B: 0000 0000 0000 0000 0000}
      run: restore_parameters
      with: {backup: $result}
      writes: [10 001B 0003 06 0001 0203 0400, 10 001D 0003 06 040B 0005 0607]
      lossy: true
    - {run: read_parameter, with: {code: setpoint_2}, result: {value: -5.67}, lossy: true}
    - {run: backup_parameters, lose: {reply: 5, count: 3}, error: no_answer}

- case: no result shows the lock code
  models: micra_e
  image: conformance/micra_e.json
  steps:
    - {run: write_parameter, with: {code: lock_code, value: 4711}, result: {value: "****"}, secret: true}
    - {run: backup_parameters, with: {parameters: [lock_code]}, frames: [], result: {parameters: {lock_code: {value: "****"}}}}
    - {run: restore_parameters, with: {backup: $result}, frames: [], result: {skipped: {lock_code: masked}}}
    - run: restore_parameters
      with: {backup: {parameters: {lock_code: 815}}}
      writes: [10 0013 0002 04 0008 0105]
      result: {changes: [{value: "****", was: "****"}]}
      secret: true
