- case: the manual's worked write
  models: [rgk610, rgk800, rgk900sa]
  steps:
    - run: write_parameter
      with: {code: P04.02.01, type: int32, value: 230, save: true}
      writes:
        [06 4F FF 00 04, 06 50 00 00 02, 06 50 01 00 01,
         06 4F FF 00 04, 06 50 00 00 02, 06 50 01 00 01, 10 50 03 00 02 04 00 E6 00 00,
         06 4F FF 00 04, 06 50 00 00 02, 06 50 01 00 01, 06 2F 02 00 04]
      result: {code: P04.02.01, value: 230, words: [230, 0], saved: true}
      secret: true
    - {run: read_parameter, with: {code: m4.2.1, type: int32}, result: {code: P04.02.01, value: 230}}

- case: a write with a frame lost at every step reaches its own parameter only
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P04.02.01, type: int32, value: 230, save: true}
      result: {value: 230}
      lossy: true
    - {run: read_parameter, with: {code: P04.02.01, type: int32}, result: {value: 230}}
    - {run: read_parameter, with: {code: P04.02.02, type: int32}, result: {value: 0}}

- case: a read with a frame lost at every step
  models: rgk800
  steps:
    - {run: read_parameter, with: {code: P02.08, type: int32}, result: {value: 100000}, lossy: true}
    - run: read_parameter
      with: {code: P01.07, type: int16}
      lose: {reply: 2}
      frames:
        [06 4F FF 00 01, 06 50 01 00 07, 04 50 03 00 01, 06 4F FF 00 01, 06 50 01 00 07,
         04 50 03 00 01]
      result: {value: 1}

- case: nothing is saved unless asked
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P01.07, type: int16, value: -2}
      writes:
        [06 4F FF 00 01, 06 50 01 00 07, 10 50 03 00 01 02 FF FE, 06 4F FF 00 01, 06 50 01 00 07]
      result: {value: -2, saved: false}
    - run: reboot
    - {run: read_parameter, with: {code: P01.07, type: int16}, result: {value: 1}}

- case: nothing is written if the save would restart a running set
  models: rgk800
  registers: {220F: 0044}
  steps:
    - run: write_parameter
      with: {code: P01.07, type: int16, value: 2, save: true}
      error: wrong_state
      writes: []

- case: the word order of the 2013 edition
  models: rgk800
  options: {word_order: high_first}
  steps:
    - run: write_parameter
      with: {code: P02.08, type: int32, value: 100000}
      script:
        [06 4F FF 00 02 -> echo, 06 50 01 00 08 -> echo,
         10 50 03 00 02 04 00 01 86 A0 -> 10 50 03 00 02, 06 4F FF 00 02 -> echo,
         06 50 01 00 08 -> echo, 04 50 03 00 02 -> 04 04 00 01 86 A0]
      result: {value: 100000, words: [1, 34464]}

- case: words that fit only the other order are neither decoded nor overwritten
  models: rgk800
  registers: {5003: 0000 0190}
  steps:
    - {run: read_parameter, with: {code: P04.02.01, type: int32}, result: {value: ~, words: [0, 400]}}
    - &refused
      run: write_parameter
      with: {code: P04.02.01, type: int32, value: 230}
      error: bad_argument
      message: word_order
      writes: [06 4F FF 00 04, 06 50 00 00 02, 06 50 01 00 01]
    - run: restore_parameters
      with: {backup: {parameters: {P04.02.01: {type: int32, value: 230}}}}
      error: bad_argument
      message: word_order
    - {<<: *refused, poke: {5003: 0001 86A0}}
    - {<<: *refused, poke: {5003: FFFF FF9C}}

- case: the manual's example parameter shows the order for a 0 and for an address
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P02.09, type: int32, value: 5}
      script:
        [06 4F FF 00 02 -> echo, 06 50 01 00 09 -> echo, 04 50 03 00 02 -> 04 04 00 00 00 00,
         06 4F FF 00 04 -> echo, 06 50 00 00 02 -> echo, 06 50 01 00 01 -> echo,
         04 50 03 00 02 -> 04 04 00 00 01 90]
      error: bad_argument
      message: word_order
    - run: read_parameter
      with: {code: P20.01.06, type: ip}
      script:
        [06 4F FF 00 14 -> echo, 06 50 00 00 01 -> echo, 06 50 01 00 06 -> echo,
         04 50 03 00 02 -> 04 04 C0 A8 01 0A,
         06 4F FF 00 04 -> echo, 06 50 00 00 02 -> echo, 06 50 01 00 01 -> echo,
         04 50 03 00 02 -> 04 04 00 00 01 90]
      result: {value: ~, words: [49320, 266]}

- case: a value that looks like the other order can be written
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P02.08, type: int32, value: 65536}
      result: {value: 65536, words: [0, 1]}

- case: text and addresses
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P25.01.06, type: text6, value: "m³/h"}
      writes:
        [06 4F FF 00 19, 06 50 00 00 01, 06 50 01 00 06, 10 50 03 00 03 06 6D B3 2F 68 00 00,
         06 4F FF 00 19, 06 50 00 00 01, 06 50 01 00 06]
      result: {value: "m³/h"}
    - run: write_parameter
      with: {code: P25.01.05, type: text16, value: Sixteen letters!}
      result: {value: Sixteen letters!}
    - {run: read_parameter, with: {code: P01.10, type: text20}, result: {value: GENSET 1}}
    - run: write_parameter
      with: {code: P20.01.06, type: ip, value: 192.168.1.10}
      result: {value: 192.168.1.10, words: [266, 49320]}

- case: bad arguments cause no traffic
  models: rgk800
  steps:
    - &bad {run: write_parameter, error: bad_argument, frames: [], with: {code: P01.07, value: 1}}
    - {<<: *bad, with: {code: P01.07, type: int16, value: 32768}, message: -32768 to 32767}
    - {<<: *bad, with: {code: P01.07, type: int16, value: 1.5}}
    - {<<: *bad, with: {code: P01.07, type: int16, value: 12abc}}
    - {<<: *bad, with: {code: P01.07, type: int32, value: 2147483648}}
    - {<<: *bad, with: {code: P01.07, type: text6, value: seven c}}
    - {<<: *bad, with: {code: P01.07, type: text6, value: "5 €"}}
    - {<<: *bad, with: {code: P01.07, type: ip, value: 192.168.1.256}}
    - {<<: *bad, with: {code: P01.07, type: ip, value: 192.168.1}}
    - {<<: *bad, with: {code: P01, type: int16, value: 1}, message: no parameter code}
    - {<<: *bad, with: {code: P01.02.03.04, type: int16, value: 1}}
    - {<<: *bad, with: {code: P01.65543, type: int16, value: 1}}
    - {<<: *bad, with: {code: P01., type: int16, value: 1}}
    - {<<: *bad, run: backup_parameters, with: {parameters: [P01.07]}, message: needs a type}
    - {<<: *bad, run: backup_parameters, with: {parameters: []}}
    - {<<: *bad, run: restore_parameters, with: {backup: {}}}
    - <<: *bad
      run: restore_parameters
      with: {backup: {model: rgk900, parameters: {}}}
      message: rgk900
    - <<: *bad
      run: restore_parameters
      with: {backup: {parameters: {P01.07: &one {type: int16, value: 1}, P1.7: *one}}}
      message: twice

- case: a value that the device does not keep
  models: rgk800
  steps:
    - run: write_parameter
      with: {code: P01.07, type: int16, value: 2}
      script:
        [06 4F FF 00 01 -> echo, 06 50 01 00 07 -> echo, 10 50 03 00 01 02 00 02 -> 10 50 03 00 01]
      error: outcome_unknown
      message: reads back as another value

- case: a backup
  models: rgk800
  steps:
    - run: backup_parameters
      with: {parameters: ["P01.07:int16", {code: P01.10, type: text20}]}
      result:
        model: rgk800
        parameters: {P01.07: {type: int16, value: 1}, P01.10: {type: text20, value: GENSET 1}}
      lossy: true
    - {run: restore_parameters, with: {backup: $result}, result: {changes: [], unchanged: 2}}

- case: a restore
  models: rgk800
  steps:
    - run: restore_parameters
      with:
        backup: &backup
          parameters:
            P20.01.01: {type: int16, value: 7}
            P01.07: {type: int16, value: 1}
            P02.08: {type: int32, value: 70000}
            P04.01.01: {type: int32, value: 380}
        dry_run: true
        save: true
      result:
        changes: [{code: P02.08, was: 100000, value: 70000}, {code: P04.01.01, was: 400, value: 380}]
        unchanged: 1
        skipped: {P20.01.01: communication}
        saved: false
    - {run: read_parameter, with: {code: P02.08, type: int32}, result: {value: 100000}}
    - run: restore_parameters
      with: {backup: *backup, save: true}
      result: {changes: [code: P02.08, code: P04.01.01], saved: true}
      lossy: true
    - {run: read_parameter, with: {code: P04.01.01, type: int32}, result: {value: 380}}
    - {run: read_parameter, with: {code: P20.01.01, type: int16}, result: {value: 1}}

- case: communication settings are restored last, and one save follows
  models: rgk800
  steps:
    - run: restore_parameters
      with: {backup: *backup, communication: true, save: true}
      result: {changes: [code: P02.08, code: P04.01.01, code: P20.01.01]}
    - {run: read_log, with: {limit: 2}, result: {entries: [text: REBOOT, text: POWER ON]}}

- case: a cancelled restore says how far it got
  models: rgk800
  steps:
    - run: restore_parameters
      with: {backup: *backup, save: true}
      cancel_at: 4
      error: cancelled
      message: 1 of 2
    - {run: read_parameter, with: {code: P02.08, type: int32}, result: {value: 70000}}
    - {run: read_parameter, with: {code: P04.01.01, type: int32}, result: {value: 400}}
