- case: the manual's worked event
  models: rgk800
  steps:
    - run: read_log
      with: {limit: 1}
      script:
        - manual 250 events stored, pointer 2
        - manual select event 1
        - manual event of 2012-07-18T09:34:52, code E1100, Latin-1 text
        - manual 250 events stored, pointer 2
      result:
        entries:
          - device_time: "2012-07-18T09:34:52"
            code: E1100
            text: "CAMBIO MODALITÁ IN: MODALITÁ OFF"

- case: an empty log, and a download that is cancelled
  models: [rgk610, rgk800, 8bga]
  simulate: log=0,log_every=10
  steps:
    - {run: read_log, result: {entries: []}, writes: []}
    - wait: 125s
    - run: read_log
      with: {limit: 12}
      cancel_at: 1
      error: cancelled

- case: a lost reply neither skips nor repeats an entry
  models: [rgk800, 8bga]
  simulate: log=0,log_every=100,alarm_every=0
  steps:
    - wait: 310s
    - run: read_log
      result: {entries: [text: LIMIT ON 3, text: LIMIT ON 2, text: LIMIT ON 1]}
      lossy: true

- case: an entry that is no more than text
  models: 8bga
  registers: {502F: 0101, 5031: 4C4F 5720 4355 5252 454E 5400}
  steps:
    - run: read_log
      script: [04 50 2F 00 01 -> 04 02 01 01, 06 50 2F 00 01 -> echo]
      result: {entries: [{device_time: ~, code: "", text: LOW CURRENT}]}

- case: following replays no history, and gives each entry once
  models: rgk800
  steps:
    - follow: {entries: []}
    - {follow: {entries: []}, frames: [04 50 2F 00 01]}
    - {run: set_mode, with: {mode: off}}
    - {run: set_mode, with: {mode: manual}}
    - follow:
        entries: [{code: E1100, text: "MODE CHANGED TO: OFF"}, text: "MODE CHANGED TO: MAN"]
        overrun: false
      lossy: true
    - follow: {entries: []}

- case: a first read of the log with a frame lost at every step
  models: [rgk800, 8bga]
  steps:
    - {follow: {entries: []}, lossy: true}
    - run: reset_limits
    - follow: {count: 1}

- case: twins within one second are two entries
  models: [rgk800, 8bga]
  steps:
    - run: reset_limits
    - follow: {entries: []}
    - run: reset_limits
    - run: reset_limits
    - follow: {entries: [code: any, code: any]}

- case: following across the pointer's wrap, to 0 on the one and to 1 on the other
  models: [rgk800, 8bga]
  simulate: log=248,log_every=10,alarm_every=0
  steps:
    - follow: {entries: []}
    - wait: 21s
    - follow: {entries: [text: LIMIT ON 1, text: LIMIT ON 2], overrun: false}
    - wait: 10s
    - follow: {entries: [text: LIMIT ON 3], overrun: false}
    - wait: 10s
    - follow: {entries: [text: LIMIT ON 4], overrun: false}

- case: several entries across the wrap in one read
  models: [rgk800, 8bga]
  simulate: log=249,log_every=10,alarm_every=0
  steps:
    - follow: {entries: []}
    - wait: 31s
    - follow: {entries: [text: LIMIT ON 1, text: LIMIT ON 2, text: LIMIT ON 3], overrun: false}
      lossy: true

- case: an overrun
  models: [rgk800, 8bga]
  simulate: log_every=1,alarm_every=0
  steps:
    - follow: {entries: []}
    - wait: 200s
    - follow: {overrun: false}
    - wait: 260s
    - follow: {overrun: true}

- case: a ring that was filled exactly once while the device was offline
  models: 8bga
  simulate: log=300,log_every=1,alarm_every=0
  steps:
    - follow: {entries: []}
    - wait: 250s
    - identify: {model: 8bga}
    - follow: {overrun: true}

- case: an emptied log is no overrun
  models: [rgk800, 8bga]
  simulate: log=300
  steps:
    - follow: {entries: []}
    - run: reset_event_log
    - follow: {entries: [code: any], overrun: false}
    - follow: {entries: []}

- case: entries that arrive during a download, as the pointer wraps, repeat no other
  models: [rgk800, 8bga]
  simulate: log=160,log_every=1,alarm_every=0
  steps:
    - wait: 90s
    - run: read_log
      with: {limit: 90}
      result:
        entries:
          [text: LIMIT ON 90, text: LIMIT ON 89, text: LIMIT ON 88, text: LIMIT ON 87,
           text: LIMIT ON 86, text: LIMIT ON 85, text: LIMIT ON 84, text: LIMIT ON 83,
           text: LIMIT ON 82, text: LIMIT ON 81, text: LIMIT ON 80, text: LIMIT ON 79,
           text: LIMIT ON 78, text: LIMIT ON 77, text: LIMIT ON 76, text: LIMIT ON 75,
           text: LIMIT ON 74, text: LIMIT ON 73, text: LIMIT ON 72, text: LIMIT ON 71,
           text: LIMIT ON 70, text: LIMIT ON 69, text: LIMIT ON 68, text: LIMIT ON 67,
           text: LIMIT ON 66, text: LIMIT ON 65, text: LIMIT ON 64, text: LIMIT ON 63,
           text: LIMIT ON 62, text: LIMIT ON 61, text: LIMIT ON 60, text: LIMIT ON 59,
           text: LIMIT ON 58, text: LIMIT ON 57, text: LIMIT ON 56, text: LIMIT ON 55,
           text: LIMIT ON 54, text: LIMIT ON 53, text: LIMIT ON 52, text: LIMIT ON 51,
           text: LIMIT ON 50, text: LIMIT ON 49, text: LIMIT ON 48, text: LIMIT ON 47,
           text: LIMIT ON 46, text: LIMIT ON 45, text: LIMIT ON 44, text: LIMIT ON 43,
           text: LIMIT ON 42, text: LIMIT ON 41, text: LIMIT ON 40, text: LIMIT ON 39,
           text: LIMIT ON 38, text: LIMIT ON 37, text: LIMIT ON 36, text: LIMIT ON 35,
           text: LIMIT ON 34, text: LIMIT ON 33, text: LIMIT ON 32, text: LIMIT ON 31,
           text: LIMIT ON 30, text: LIMIT ON 29, text: LIMIT ON 28, text: LIMIT ON 27,
           text: LIMIT ON 26, text: LIMIT ON 25, text: LIMIT ON 24, text: LIMIT ON 23,
           text: LIMIT ON 22, text: LIMIT ON 21, text: LIMIT ON 20, text: LIMIT ON 19,
           text: LIMIT ON 18, text: LIMIT ON 17, text: LIMIT ON 16, text: LIMIT ON 15,
           text: LIMIT ON 14, text: LIMIT ON 13, text: LIMIT ON 12, text: LIMIT ON 11,
           text: LIMIT ON 10, text: LIMIT ON 9, text: LIMIT ON 8, text: LIMIT ON 7,
           text: LIMIT ON 6, text: LIMIT ON 5, text: LIMIT ON 4, text: LIMIT ON 3,
           text: LIMIT ON 2, text: LIMIT ON 1]
