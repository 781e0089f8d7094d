# The manual's worked examples for the EXM1030 and EXP1030.
- case: the 13 steps of the setup
  models: dmg900
  steps:
    - run: setup_datalog
      with:
        measures: [voltage_ll, active_power, power_factor, active_energy_import]
        every: 15m
        time: "2011-07-04T10:15:00"
        daylight_saving: true
        synchronise: true
        when_full: stop
        start: limit
        channel: 2
      writes:
        - 06 21 F2 00 01
        - 06 21 F3 00 01
        - 10 28 EF 00 06 0C 07 DB 00 07 00 04 00 0A 00 0F 00 00
        - 06 21 EF 00 01
        - 10 22 01 00 03 06 00 00 00 0F 00 00
        - 10 21 61 00 20 40 00 1B 00 1C 00 1F 00 30
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 10 21 A1 00 20 40 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 10 22 04 00 02 04 00 00 00 01
        - 06 22 05 00 01
        - 06 21 FF 00 02
        - 06 22 00 00 02
        - 06 2F 02 00 01
        - 06 21 F2 00 00
        - 06 2F 00 00 01
      lossy: true
    - {run: read_datalog_status, result: {state: waiting, records: 0}, lossy: true}

- case: a setup that turns the synchronisation off sends the manual's "No"
  models: dmg800
  steps:
    - run: setup_datalog
      with: {measures: [frequency], every: 15m, synchronise: false}
      writes:
        - 06 21 F2 00 01
        - 06 21 F3 00 01
        - 10 22 01 00 03 06 00 00 00 0F 00 00
        - 10 21 61 00 20 40 00 16 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 10 21 A1 00 20 40 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 10 22 04 00 02 04 00 01 00 00
        - 06 22 05 00 00
        - 06 21 FF 00 01
        - 06 22 00 00 01
        - 06 2F 02 00 01
        - 06 21 F2 00 00
        - 06 2F 00 00 01

- case: a plain setup, and its records
  models: [dmg300, dmg800]
  simulate: shows_measures=false
  steps:
    - run: setup_datalog
      with: {measures: [frequency_min, active_power_average, current_l1_max, counter_4],
             every: 3723s}
      writes:
        - 06 21 F2 00 01
        - 06 21 F3 00 01
        - 10 22 01 00 03 06 00 01 00 02 00 03
        - 10 21 61 00 20 40 00 16 00 19 00 04 00 38
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 10 21 A1 00 20 40 00 03 00 01 00 02 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 06 22 05 00 00
        - 06 21 FF 00 01
        - 06 22 00 00 01
        - 06 2F 02 00 01
        - 06 21 F2 00 00
        - 06 2F 00 00 01
    - {wait: 63m}
    - run: read_datalog
      lossy: true
      result:
        units: {frequency_min: Hz, active_power_average: W}
        records:
          - {values: {frequency_min: 49..51, active_power_average: 10000..150000}}
          - {values: {current_l1_max: 10..250, counter_4: any}}
    - {run: read_datalog, with: {measures: [frequency]}, error: bad_argument,
       message: frequency_min}
    - run: read_datalog
      with: {measures: [voltage_l1, voltage_l2, voltage_l3, counter_1], set_up_elsewhere: true}
      result: {records: [{values: {counter_1: any}}, {}]}
    - {run: read_datalog, with: {set_up_elsewhere: true}, error: bad_argument,
       message: "'measures' is needed"}

- case: no setup makes records that the meter's read limit of 64 could not carry
  models: dmg300
  id: 04 82 04 00 01
  registers: {}
  steps:
    - run: setup_datalog
      with:
        every: 1m
        measures: [
          voltage_l1, voltage_l1_min, voltage_l1_max, voltage_l1_average,
          voltage_l2, voltage_l2_min, voltage_l2_max, voltage_l2_average,
          voltage_l3, voltage_l3_min, voltage_l3_max, voltage_l3_average,
          current_l1, current_l1_min, current_l1_max, current_l1_average,
          current_l2, current_l2_min, current_l2_max, current_l2_average,
          current_l3, current_l3_min, current_l3_max, current_l3_average,
          frequency, frequency_min, frequency_max, frequency_average,
          active_power, active_power_min, active_power_max, active_power_average]
      error: bad_argument
      message: 31 measures
      frames: []

- case: a setup that is cut short says what it left
  models: dmg800
  simulate: shows_measures=false
  steps:
    - {run: setup_datalog, with: &setup {measures: [frequency], every: 1s}, cancel_at: 1,
       error: cancelled, message: records untouched, writes: [06 21 F2 00 01]}
    - {run: setup_datalog, with: *setup, lose: {request: 2}, error: outcome_unknown,
       message: may be erased, writes: [06 21 F2 00 01, 06 21 F3 00 01]}
    - {run: setup_datalog, with: *setup}
    - {run: read_datalog_status, result: {state: recording, measures: [frequency]}}
    - {run: setup_datalog, with: *setup, lose: {reply: 5, count: 3}, error: outcome_unknown,
       message: "5 of 13 steps were done, and the flash is already erased and the logger stopped"}
    - {run: read_datalog_status, result: {state: stopped, records: 0, measures: ~}}

- case: bad arguments erase nothing
  models: dmg800
  steps:
    - {run: setup_datalog, with: {measures: [], every: 1s}, error: bad_argument, frames: []}
    - {run: setup_datalog, with: {measures: [cos_phi_l1], every: 1s}, error: bad_argument,
       frames: []}
    - {run: setup_datalog, with: {measures: [current_n, current_n], every: 1s}, error: bad_argument,
       frames: []}
    - {run: setup_datalog, with: {measures: [counter_1_max], every: 1s}, error: bad_argument,
       frames: []}
    - {run: setup_datalog, with: {measures: [frequency], every: 1500ms}, error: bad_argument,
       frames: []}
    - {run: setup_datalog, with: {measures: [frequency], every: 25h}, error: bad_argument,
       frames: []}
    - {run: setup_datalog, with: {measures: [frequency], every: 1s, time: "1999-01-01T00:00:00"},
       error: bad_argument, frames: []}
    - {run: read_datalog, with: {from: "2026-02-01T00:00:00", to: "2026-01-01T00:00:00"},
       error: bad_argument, frames: []}
    - {run: read_datalog, with: {measures: [7]}, error: bad_argument, frames: []}

- case: a setup by another tool is noticed
  models: dmg800
  id: 04 B4 09 00 01
  registers: {0F7D: 2878 89D8 0000 5A7B}
  steps:
    - {run: setup_datalog, with: *setup}
    - poke: {1BFF: 0000 0001, 2161: "0001"}
      run: read_datalog
      error: bad_argument
      message: the meter shows voltage_l1
    - {run: read_datalog_status, result: {measures: [voltage_l1]}}

- case: no module
  models: dmg800
  simulate: datalogger=false
  steps:
    - {run: setup_datalog, with: *setup, error: wrong_state, message: EXP1030, writes: []}
    - {run: read_datalog, error: wrong_state, message: EXP1030}

- case: the measures are needed when nobody knows them
  models: dmg800
  simulate: records=2,measures=1,shows_measures=false
  steps:
    - {run: read_datalog, error: bad_argument, message: "'measures' is needed", writes: []}
    - {run: read_datalog, with: {measures: [voltage_ll]},
       result: {records: [{values: {voltage_ll: 370..430}}, {}]}}

- case: the status
  models: dmg900
  id: 04 BE 05 00 01
  registers: {2161: 001B 0030, 21A1: "0002"}
  steps:
    - run: read_datalog_status
      script: ["manual datalogger: 24 records", 04 21 F2 00 01 -> 04 02 00 01,
               04 21 F3 00 01 -> 04 02 00 00]
      result: {state: waiting, records: 24, flash_bytes: 8388608,
               measures: [voltage_ll_max, active_energy_import]}

- case: a record is scaled as the live points are, and a blank record is counted
  models: dmg900
  id: 04 BE 06 00 01
  registers: {0001: "0000"}
  steps:
    - run: read_datalog
      with: {measures: [voltage_ll, active_power, power_factor, active_energy_import]}
      script:
        - 04 2F 6F 00 01 -> 04 02 00 00
        - 04 28 EF 00 06 -> 04 0C 07 DB 00 07 00 09 00 0A 00 0F 00 00
        - 04 1B FF 00 06 -> 04 0C 00 00 00 02 00 80 00 00 00 00 00 00
        - 06 30 41 00 01 -> echo
        - 17 0F 7D 00 0A 30 3F 00 02 04 00 00 00 01 ->
          17 14 FF FF FF FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        - 17 0F 7D 00 0A 30 3F 00 02 04 00 00 00 02 ->
          17 14 28 78 88 AB 00 00 5A 7B FF FF CF C7 FF FF DC D8 00 00 3F 72
      result:
        blank_records: 1
        gaps: []
        records:
          - device_time: "2011-07-08T15:45:47"
            values: {voltage_ll: 231.63, active_power: -123.45, power_factor: -0.9,
                     active_energy_import: 162.42}

- case: windows
  models: dmg800
  steps:
    - {run: setup_datalog, with: {measures: [frequency], every: 1h, time: "2026-01-01T00:00:00"}}
    - {wait: 10h}
    - {run: read_datalog, with: {from: "2026-01-01T02:30:00", to: "2026-01-01T04:30:00"},
       result: {records: [{}, {}]}, lossy: true}
    - {run: read_datalog, with: {from: "2026-01-01T09:30:00"}, result: {records: [{}]}}
    - {run: read_datalog, with: {from: "1970-01-01T00:00:00", to: "2026-01-01T00:30:00"},
       result: {records: [{}]}}
    - {run: read_datalog, with: {to: "2025-01-01T00:00:00"}, result: {records: []}}
    - {run: read_datalog, with: {from: "2200-01-01T00:00:00"}, result: {records: []}}
    - {run: read_datalog, cancel_at: 3, error: cancelled, message: "up to 2026-01-01T02:00"}
    - {run: read_datalog, lose: {reply: 9, count: 3}, error: no_answer,
       message: "up to 2026-01-01T01:00"}

# Tables 10 and 11: where each run of a model's indexes begins or ends.
- case: indexes
  models: dmg300
  id: 04 82 07 00 01
  registers:
    2161: 0001 0009 000D 0015 0016 0018 001B 001C 001D 001E 0020 0024 0029 002B 002C 002E 0033
          0034 0038
  steps:
    - run: read_datalog_status
      result:
        measures: [voltage_l1, voltage_l3_l1, reactive_power_l1, power_factor_l3, frequency,
                   voltage_ll, apparent_power, power_factor, asymmetry_voltage_ln,
                   asymmetry_voltage_ll, current_n, thd_current_l1, thd_voltage_l3_l1,
                   active_energy_export, reactive_energy_import, apparent_energy,
                   apparent_energy_partial, hour_meter_partial, counter_4]

- case: indexes
  models: dmg800
  id: 04 B4 09 00 01
  registers:
    2161: 0019 002F 0039 0040
  steps:
    - run: read_datalog_status
      result:
        measures: [active_power, active_energy_import_partial, analog_input_1, analog_input_8]

- case: indexes
  models: dmg900
  id: 04 BE 06 00 01
  registers:
    2161: 0016 0019 001A 0020 0022 0023 0024 002C 002D 002E 002F 0034 0039 003A 003B 0046
  steps:
    - run: read_datalog_status
      result:
        measures: [cos_phi_l1, frequency, voltage_ln, asymmetry_voltage_ln, asymmetry_current,
                   current_n, thd_voltage_l1, thd_voltage_l3_l1, voltage_n, current_n_measured,
                   thd_current_n, apparent_energy, apparent_energy_partial, hour_meter_partial,
                   counter_1, analog_input_8]

- case: indexes
  models: dmed310t2
  id: 04 01 00 00 01
  registers:
    2161: 001D 001E 0021 002A 002B 0034 0036 003C 0043 0048 0049 004D
  steps:
    - run: read_datalog_status
      result:
        measures: [asymmetry_voltage_ll, asymmetry_voltage_ln, active_energy_import,
                   apparent_energy_partial, active_energy_import_l1, apparent_energy_l1_partial,
                   active_energy_export_l2, reactive_energy_import_l2_partial, apparent_energy_l3,
                   apparent_energy_l3_partial, hour_meter_partial, counter_4]

- case: indexes
  models: dmecd
  id: 04 01 00 00 01
  registers:
    2161: 0001 0020 0030 0036 0070 0080 0081 0082 00A1 00A6 00F1
  steps:
    - run: read_datalog_status
      result:
        measures: [counter_1_with_decimals, counter_16_partial_with_decimals, derivative_16,
                   counter_2_tariff_2_with_decimals, counter_16_tariff_4_with_decimals,
                   math_16_with_decimals, hour_meter_partial, counter_1, counter_16_partial,
                   counter_2_tariff_1, math_16]

- case: a DMED310T2's values are raw
  models: dmed310t2
  id: 04 01 00 00 01
  registers: {1BFF: 0000 0001, 2161: 0019 0021, 0F7D: 2878 89D8 FFFF CFC7 0000 3F72}
  steps:
    - {read: live, values: {datalog_records: 1}}
    - {run: read_datalog,
       result: {records: [{values: {active_power: -12345, active_energy_import: 16242}}]}}
    - {identify: {}, script: [11 -> 11 04 B4 09 00 01], error: wrong_model}

- case: the simulated dataloggers
  models: [dmed310t2, dmecd]
  simulate: records=2
  steps:
    - {run: read_datalog, result: {records: [{}, {}]}, lossy: true}
    - {run: setup_datalog, with: {measures: [counter_1], every: 1m}, lossy: true}
    - {run: read_datalog, result: {records: [{values: {counter_1: any}}]}}
    - {run: reset_min_max, error: not_found}
