# Tables 4 to 7 of the manual. Its own time stamp, 287889D8H, is 2011-07-08T15:50:48.
- case: events of both layouts, by time
  models: dmg900
  id: 04 BE 06 00 01
  registers:
    21CF: 0005 0006
    37FF: 0028 0078 0089 00D8 0000 0003 0000 0004 0000 0000 0000 0000 0000 0000 0000 0000
          0000 0000 2878 89D9 0000 0001 0001 001C 00FF 00FF 00CF 00C7 0000 0000 0000 0000
          0000 0000 2878 89DA 0000 0001 0000 0003 0000 0000 0001 E240 0000 0000 0000 0000
          0028 0078 0089 00DA 0000 000C 001B 0000 0000 0000 0000 0000 0000 0000 0000 0000
          0028 0078 0089 00DB 0000 000D 0002 0000 0000 0000 0000 0000 0000 0000 0000 0000
          0028 0078 0089 00D7 0000 0008 000E 0000 0000 0000 0000 0000 0000 0000 0000 0000
          0028 0078 0089 00FF 0000 0000 0000 0000 0000 0000 0000 0000 0000 0000 0000 0000
  steps:
    - run: read_log
      writes: []
      lossy: true
      result:
        entries:
          - {device_time: "2011-07-08T15:50:51", code: class_13_type_2}
          - {device_time: "2011-07-08T15:50:50", code: frequency_very_low_end}
          - {code: measure_high, text: "Highest current_l1: 12.3456 A", value: 12.3456, unit: A}
          - {code: measure_low, measure: active_power, value: -123.45, unit: W}
          - {device_time: "2011-07-08T15:50:48", code: limit_on, text: Limit 4 on}
          - {device_time: "2011-07-08T15:50:47", code: test_wiring}
    # The event is from before the power scale changes.
    - {poke: {2F6F: "0001"}}
    - {run: read_log, with: {limit: 4}, result: {entries: [{}, {}, {}, {value: -123.45}]}}

- case: a power in an event is in tenths, or null while the scale changed unseen
  models: dmg900
  id: 04 BE 06 00 01
  registers:
    2F6F: "0001"
    21CF: 0001 0001
    37FF: 0000 0000 2878 89D9 0000 0001 0001 001C 00FF 00FF 00CF 00C7 0000 0000 0000 0000
  steps:
    - {run: read_log, result: {entries: [{measure: active_power, value: -1234.5}]}}
    - poke: {2F6F: "0000", 28EF: 07DB 0007 0008 0010 0000 0000}
      wait: 1h
      run: read_log
      result: {entries: [{text: Lowest active_power, value: ~}]}

- case: a value whose words could be bytes has the layout of its event's time
  models: dmg900
  id: 04 BE 06 00 01
  registers:
    21CF: 0002 0002
    37FF: 0000 0000 2878 89D9 0000 0001 0000 0003 0000 0000 0001 00C8 0000 0000 0000 0000
          0028 0078 0089 00DA 0000 0001 0000 0003 0000 0000 0001 00C8 0000 0000 0000 0000
  steps:
    - {run: read_log, result: {entries: [{value: 0.0456}, {value: 6.5736}]}}

- case: following gives each event once, whatever the clock and the head do
  models: dmg900
  id: 04 BE 06 00 01
  registers: {21CF: 0001 0001, 37FF: 0028 0078 0089 00D8 0000 0000 0000}
  steps:
    - {follow: {entries: []}}
    - {follow: {entries: []}, frames: [04 2F 6F 00 01, 04 21 CF 00 02, 04 37 FF 00 10]}
    # Two alike, stamped before the one that was seen.
    - {poke: {21CF: 0003 0003, 380F: 0028 0000 0000 0000 0000 0002 0000 0001,
              381F: 0028 0000 0000 0000 0000 0002 0000 0001}}
    - {follow: {entries: [{text: Alarm 1 began}, {text: Alarm 1 began}], overrun: false},
       lossy: true}
    - {follow: {entries: []}}
    # A reset that leaves the old slots, and another that leaves the head as it was.
    - {poke: {21CF: 0001 0001, 37FF: 0029 0000 0000 0000 0000 0008 0010}}
    - {follow: {entries: [{code: reset_event_log}], overrun: false}}
    - {poke: {37FF: 0029 0000 0000 0009}}
    - {follow: {entries: [{code: reset_event_log}], overrun: false}}

- case: following round the ring, and being lapped
  models: dmg900
  steps:
    - {follow: {entries: []}}
    # The simulated supply dips every five minutes, which makes two events.
    - {wait: 236m}
    - {follow: {overrun: false}}
    - {wait: 10m}
    - follow:
        overrun: false
        entries: [{code: dip_begin}, {code: dip_end}, {code: dip_begin}, {code: dip_end}]
    - {wait: 250m}
    - {follow: {overrun: false}}
    - {wait: 255m}
    - {follow: {overrun: true}}
    - {follow: {entries: [], overrun: false}}

- case: the report on a noisy bus, and the counters and waveforms
  models: dmg900
  steps:
    - run: read_quality_report
      lossy: true
      result: {note: any, unverified: any}
      frames: [04 33 DF 00 07, 04 37 5F 00 07, 04 37 6F 00 07, 04 33 FF 00 50, 04 34 4F 00 50,
               04 34 9F 00 50, 04 34 EF 00 50, 04 35 3F 00 04]
    - {run: read_waveforms, lossy: true, writes: [06 20 F0 00 01], result: {waveforms: 1}}
    - run: read_quality_counters
      lossy: true
      result: {counters: [{counter: dip_count, count: 1}, {counter: swell_count, count: 0},
                          {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}]}

- case: waveforms beyond the last address
  models: dmg900
  id: 04 BE 06 00 01
  registers: {208F: 3F00}
  steps:
    - {run: read_waveforms, error: bad_reply}

- case: a log that reads empty for a moment is not given again
  models: dmg900
  id: 04 BE 06 00 01
  registers: {21CF: 0001 0001, 37FF: 0028 0078 0089 00D8 0000 0003 0000 0004}
  steps:
    - {follow: {entries: []}}
    - {script: [04 2F 6F 00 01 -> 04 02 00 00, 04 21 CF 00 02 -> 04 04 00 00 00 00],
       follow: {entries: []}}
    - {poke: {21CF: 0002 0002, 380F: 0028 0078 0089 00D9 0000 0000 0000}}
    - {follow: {entries: [{code: power_on}]}}

- case: the hundredth slot is read, though the counter stops at 99
  models: dmg900
  steps:
    - {follow: {entries: []}}
    - {wait: 300m}
    - {script: [04 2F 6F 00 01 -> 04 02 00 00, 04 21 CF 00 02 -> 04 04 00 14 00 63],
       follow: {count: 100}}
