# Addresses, ranges and defaults are from table 8 of the manual.
- case: the last parameter of each menu
  models: dmg900
  steps:
    - {run: read_parameter, with: {code: P01.07}, frames: [04 50 0B 00 01],
       result: {value: l1_l2_l3_n}}
    - {run: read_parameter, with: {code: P02.09}, frames: [04 50 8F 00 01], result: {value: 0.5}}
    - {run: read_parameter, with: {code: P03.01}, frames: [04 50 FF 00 01], result: {value: "off"}}
    - {run: read_parameter, with: {code: P04.05}, frames: [04 51 87 00 01], result: {value: 1}}
    - {run: read_parameter, with: {code: P05.03}, frames: [04 52 03 00 01], result: {value: 1}}
    - {run: read_parameter, with: {code: P06.04}, frames: [04 52 85 00 01], result: {value: 0}}
    - {run: read_parameter, with: {code: P07.2.08}, frames: [04 53 8D 00 01], result: {value: 1001}}
    - {run: read_parameter, with: {code: P08.8.10}, frames: [04 57 91 00 01],
       result: {value: "off"}}
    - {run: read_parameter, with: {code: P09.8.05}, frames: [04 5B 87 00 08], result: {value: ALA8}}
    - {run: read_parameter, with: {code: P10.4.06}, frames: [04 5D 8F 00 03], result: {value: Um4}}
    - {run: read_parameter, with: {code: P11.5.03}, frames: [04 60 03 00 01], result: {value: 100}}
    - {run: read_parameter, with: {code: P12.8.11}, frames: [04 64 13 00 01], result: {value: 1}}
    - {run: read_parameter, with: {code: P13.8.04}, frames: [04 68 05 00 02, 04 50 07 00 02],
       result: {value: 0.05}}
    - {run: read_parameter, with: {code: P14.8.03}, frames: [04 6C 03 00 01],
       result: {value: "off"}}
    - {run: read_parameter, with: {code: P15.4.06}, frames: [04 6E 0F 00 01], result: {value: 0}}
    - {run: read_parameter, with: {code: P16.8.05}, frames: [04 70 47 00 01], result: {value: 1}}
    - {run: read_parameter, with: {code: P17.8.06}, frames: [04 72 49 00 01], result: {value: 1}}
    - {run: read_parameter, with: {code: P18.13}, frames: [04 6B 57 00 01], result: {value: 90}}

- case: what a DMG210 lacks
  models: dmg210
  steps:
    - {run: read_parameter, with: {code: P07.1.02}, result: {value: 9600}}
    - {run: read_parameter, with: {code: P07.2.02}, error: bad_argument, frames: []}
    - {run: read_parameter, with: {code: P04.04}, error: bad_argument, frames: []}
    - {run: read_parameter, with: {code: P08.1.01}, error: bad_argument, frames: []}
    - {run: write_parameter, with: {code: P07.1.02, value: 57600}, error: bad_argument, frames: []}

- case: writes of each type
  models: dmg800
  steps:
    - {run: write_parameter, with: {code: P01.01, value: 800}, writes: [06 4F FF 03 20]}
    - {run: write_parameter, with: {code: P01.01, value: 10001}, error: bad_argument, frames: []}
    - {run: write_parameter, with: {code: P01.03, value: auto},
       writes: [10 50 03 00 02 04 00 00 00 31]}
    - {run: write_parameter, with: {code: P08.2.03, value: -9999}, writes: [06 54 83 D8 F1]}
    - {run: write_parameter, with: {code: P08.1.05, value: 2.5}, writes: [06 54 07 00 19]}
    - {run: write_parameter, with: {code: P07.1.06, value: 192.168.0.7},
       writes: [10 53 09 00 02 04 C0 A8 00 07]}
    - {run: write_parameter, with: {code: P16.2.07, value: bar},
       writes: [10 6E D1 00 03 06 62 61 72 00 00 00]}

- case: only a saved value outlives a reboot
  models: dmg800
  steps:
    - run: write_parameter
      with: {code: P01.05, value: 20000, save: true}
      writes: [10 50 07 00 02 04 00 00 4E 20, 06 2F 02 00 01]
      lossy: true
    - {run: write_parameter, with: {code: P01.06, value: 110}}
    - {run: reboot}
    - {wait: 2s}
    - {run: read_parameter, with: {code: P01.05}, result: {value: 20000}}
    - {run: read_parameter, with: {code: P01.06}, result: {value: 100}}

- case: the VT primary shows the word order
  models: dmg800
  id: 04 B4 09 00 01
  registers: {5003: 0190 0000, 5007: 0064 0000}
  steps:
    - {run: read_parameter, with: {code: P01.03}, result: {value: 400}}
    - {run: write_parameter, with: {code: P01.03, value: 132000},
       writes: [10 50 03 00 02 04 03 A0 00 02]}
    # In range in both orders, and then in neither.
    - {poke: {5007: 0001 0002}}
    - {run: write_parameter, with: {code: P01.03, value: 400}, error: wrong_state, writes: []}
    - {poke: {5007: 0000 0000}}
    - {run: write_parameter, with: {code: P01.03, value: 400}, error: wrong_state, writes: []}
    - {run: read_parameter, with: {code: P01.03}, result: {value: 132000, words: any}}
    # No range tells an address's order, unless both orders give the same.
    - {poke: {5309: C0A8 0007}}
    - {run: read_parameter, with: {code: P07.1.06}, result: {value: ~, words: [49320, 7]}}
    - {run: read_parameter, with: {code: P07.1.07}, result: {value: 0.0.0.0}}
    - {run: backup_parameters, with: {parameters: [P07.1.06]}}
    - {run: restore_parameters, with: {backup: $result, communication: true}, writes: [],
       result: {skipped: {P07.01.06: no_value}}}
    - {run: write_parameter, with: {code: P01.01, value: 400}, writes: [06 4F FF 01 90]}

- case: passwords
  models: dmg800
  steps:
    - {run: write_parameter, with: {code: P03.02, value: 4711}, secret: true,
       writes: [06 51 01 12 67]}
    - {run: write_parameter, with: {code: P03.03, value: 4712}, secret: true,
       writes: [06 51 03 12 68]}
    - {run: read_parameter, with: {code: P03.02}, frames: [], result: {value: "****"}}
    - {run: backup_parameters, with: {parameters: [P03.02, P03.03]}, frames: [],
       result: {parameters: {P03.02: {value: "****"}, P03.03: {value: "****"}}}}
    - {run: restore_parameters, with: {backup: $result}, frames: [],
       result: {skipped: {P03.02: masked, P03.03: masked}}}
    - {run: restore_parameters, with: {backup: {parameters: {P03.02: 1234}}}, secret: true,
       writes: [06 51 01 04 D2], result: {changes: [{value: "****", was: "****"}]}}

- case: a restore writes what has changed since the backup, and saves once
  models: [dmg210, dmg900]
  simulate: low_word_first=true
  steps:
    - {run: backup_parameters, writes: []}
    - {ask: [06 4F FF 00 32 -> echo, 10 50 03 00 02 04 01 90 00 00]}
    - run: restore_parameters
      with: {backup: $result, save: true}
      writes: [06 4F FF 00 C8, 10 50 03 00 02 04 00 31 00 00, 06 2F 02 00 01]

- case: a restore skips the codes of other models, and refuses what is no code
  models: dmg210
  steps:
    - run: restore_parameters
      with: {backup: {parameters: {P09.01.05: OIL, P01.01: 800, p10.1.1: {value: 1}}}}
      writes: [06 4F FF 03 20]
      result: {skipped: {P09.01.05: unsupported, p10.1.1: unsupported}, unchanged: 0}
    - {run: restore_parameters, with: {backup: {parameters: {PO1.01: 5}}}, error: bad_argument, frames: []}
    - {run: restore_parameters, with: {backup: {parameters: {P.04: 5}}}, error: bad_argument, frames: []}

# The words are those of the DMG900's instruction manual I273, in its order.
- case: lists by their words
  models: dmg900
  steps:
    - {run: write_parameter, with: {code: P01.07, value: l1_n}, writes: [06 50 0B 00 05]}
    - {run: write_parameter, with: {code: P09.1.01, value: input}, writes: [06 57 FF 00 02]}
    - {run: write_parameter, with: {code: P09.1.04, value: high}, writes: [06 58 05 00 01]}
    - {run: write_parameter, with: {code: P10.1.01, value: limit}, writes: [06 5B FF 00 03]}
    - {run: read_parameter, with: {code: P11.1.02}, result: {value: 100}}
    - {run: write_parameter, with: {code: P11.1.02, value: 10000}, writes: [06 5E 01 00 03]}

- case: a backup and a restore survive a lost frame
  models: dmg800
  id: 04 B4 09 00 01
  registers: {4FFF: 0320, 5003: 0000 0190, 5007: 0000 0064, 5807: 4F49 4C00}
  steps:
    - run: backup_parameters
      with: {parameters: [P01.01, P01.03, P09.1.05]}
      result:
        unsupported: []
        parameters: {P01.01: {value: 800}, P01.03: {value: 400}, P09.01.05: {value: OIL}}
      lossy: true
    - poke: {4FFF: "0005", 5003: 0000 0031}
      run: restore_parameters
      with: {backup: $result, save: true}
      writes: [06 4F FF 03 20, 10 50 03 00 02 04 00 00 01 90, 06 2F 02 00 01]
      result: {unchanged: 1, saved: true}
      lossy: true
    - {run: read_parameter, with: {code: P01.03}, result: {value: 400}}

- case: a bus that stays down gives no backup, and no save
  models: dmg210
  steps:
    - {run: backup_parameters, lose: {reply: 5, count: 3}, error: no_answer}
    - run: restore_parameters
      with: {backup: {parameters: {P01.01: 800, P01.06: 110}}, save: true}
      lose: {reply: 5, count: 99}
      error: outcome_unknown
      message: 1 of 2
      writes: [06 4F FF 03 20, 06 50 09 00 6E]

# The multipliers' positions end at 6, and the fourth of them is 10.
- case: a position beyond a list is no value, and a restore leaves it alone
  models: dmg800
  id: 04 B4 09 00 01
  registers: {5405: 000A, 5009: 01F5}
  steps:
    - {run: read_parameter, with: {code: P08.1.04}, result: {value: ~, out_of_range: true, raw: 10}}
    - {run: read_parameter, with: {code: P01.06}, result: {value: 501, out_of_range: true}}
    - {run: backup_parameters, with: {parameters: [P08.1.04, P01.06]}}
    - {run: restore_parameters, with: {backup: $result}, writes: [],
       result: {skipped: {P08.01.04: out_of_range, P01.06: out_of_range}}}
