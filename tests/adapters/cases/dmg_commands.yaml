# Frames are worked out from table 3 of the manual.
- case: the commands of every model
  models: [dmg210, dmg300, dmg700, dmg800, dmg900]
  steps:
    - {run: reset_min_max, frames: [06 2F EF 00 00]}
    - {run: reset_max_demand, frames: [06 2F EF 00 01]}
    - {run: reset_partial_energy, frames: [06 2F EF 00 02]}
    - {run: reset_partial_hours, frames: [06 2F EF 00 03]}
    - {read: energy, values: {active_energy_import_partial: 0..1, hour_meter_partial: 0..5,
                              active_energy_import: 1000..1000000}}
    - {run: reset_total_energy, frames: [06 2F EF 00 0B]}
    - {run: reset_total_hours, frames: [06 2F EF 00 0C]}
    - {read: energy, values: {active_energy_import: 0..1, hour_meter: 0..5}}
    - {run: store_backup_in_unit, frames: [06 2F EF 00 0E]}
    - {run: factory_defaults, frames: [06 2F EF 00 0D]}
    - {run: read_parameter, with: {code: P01.01}, result: {value: 5}}
    - {run: load_backup_from_unit, frames: [06 2F EF 00 0F]}
    - {run: read_parameter, with: {code: P01.01}, result: {value: 200}}
    - {run: test_wiring, frames: [06 2F EF 00 10, 04 1F 1F 00 02], result: {ok: true, faults: []}}
    - {run: reset_max, frames: [06 2F EF 00 64]}
    - {run: reset_min, frames: [06 2F EF 00 C8]}
    - {run: save_parameters, frames: [06 2F 02 00 01]}
    - {run: reboot, frames: [06 2F 00 00 01]}
    - {ask: [11 -> silence]}

- case: the commands of the expandable models
  models: [dmg300, dmg700, dmg800, dmg900]
  simulate: alarms=5
  steps:
    - {run: reset_counters, frames: [06 2F EF 00 04]}
    - {run: reset_tariff_energy, frames: [06 2F EF 00 05]}
    - {read: status, values: {alarms: [A01, A03]}}
    - {run: reset_alarms, frames: [06 2F EF 00 06]}
    - {read: status, values: {alarms: []}}
    - {run: reset_limits, frames: [06 2F EF 00 07]}
    - {run: set_tariff, with: {tariff: 3}, frames: [06 41 FF 00 03], lossy: true}
    - {run: set_tariff, with: {tariff: 5}, error: bad_argument, frames: []}
    - {wait: 1h}
    - {read: energy, values: {active_energy_import_tariff_1: 0..1,
                              active_energy_import_tariff_3: 10..200}}

- case: the commands of the DMG900
  models: dmg900
  simulate: firmware=3
  steps:
    - {run: reset_event_log, frames: [06 2F EF 00 12]}
    - {run: reset_quality_counters, frames: [06 2F EF 00 13]}
    - {run: reset_quality_results, frames: [06 2F EF 00 14]}
    - run: read_log
      result: {entries: [{code: reset_quality_results}, {code: reset_quality_counters},
                         {code: reset_event_log}]}

- case: commands that a model or its firmware lacks
  models: dmg210
  steps:
    - {run: reset_counters, error: not_found}
    - {run: reset_alarms, error: not_found}
    - {run: set_tariff, with: {tariff: 1}, error: not_found}
    - {run: set_clock, error: not_found}
    - {run: read_datalog, error: not_found}
- {case: no tariff command, models: dmg300, simulate: firmware=3,
   steps: &no_tariff [{run: set_tariff, with: {tariff: 1}, error: not_found}]}
- {case: no tariff command, models: [dmg700, dmg800], simulate: firmware=2, steps: *no_tariff}
- {case: no tariff command, models: dmg900, simulate: firmware=0, steps: *no_tariff}
- {case: the first tariff command, models: dmg300, simulate: firmware=4,
   steps: &tariff [{run: set_tariff, with: {tariff: 4}, frames: [06 41 FF 00 04]}]}
- {case: the first tariff command, models: [dmg700, dmg800], simulate: firmware=3, steps: *tariff}
- {case: the first tariff command, models: dmg900, simulate: firmware=1, steps: *tariff}
- case: the DMG900's commands on another model
  models: [dmg210, dmg300, dmg700, dmg800]
  steps:
    - {run: reset_event_log, error: not_found}
    - {run: reset_quality_counters, error: not_found}
    - {run: reset_quality_results, error: not_found}
- case: no power quality
  models: dmg900
  simulate: firmware=2
  steps:
    - {run: reset_quality_counters, error: not_found}
    - {run: read_quality_report, error: not_found}
    - {run: read_parameter, with: {code: P18.01}, error: bad_argument}

- case: an unanswered reset is not sent again
  models: dmg800
  steps:
    - {run: reset_partial_energy, lose: {reply: 0}, error: outcome_unknown,
       frames: [06 2F EF 00 02]}
    - {run: reboot, lose: {reply: 0}, error: outcome_unknown, frames: [06 2F 00 00 01]}

- case: the reboot of a datalogger
  models: [dmed310t2, dmecd]
  steps:
    - {run: reboot, frames: [06 2F 00 00 01]}

- case: the manual's clock
  models: [dmg300, dmg800, dmg900, dmed310t2, dmecd]
  steps:
    - run: set_clock
      with: {time: "2011-07-04T10:15:00"}
      writes: [10 28 EF 00 06 0C 07 DB 00 07 00 04 00 0A 00 0F 00 00]
      lossy: true
    - {read: clock, values: {clock: any}}

- case: the 17 findings of the wiring test
  models: dmg800
  id: 04 B4 09 00 01
  registers: {1F1F: 0001 FFFF}
  steps:
    - run: test_wiring
      result:
        ok: false
        faults: [No voltage on L1, No voltage on L2, No voltage on L3, No current on L1,
                 No current on L2, No current on L3, Wrong phase sequence, Phases unbalanced,
                 CT1 inverted, CT2 inverted, CT3 inverted, CT1 on phase L2, CT1 on phase L3,
                 CT2 on phase L1, CT2 on phase L3, CT3 on phase L1, CT3 on phase L2]
    - {poke: {1F1F: 0002 0000}}
    - {run: test_wiring, result: {ok: false, faults: ["Unknown finding, bit 17"]}}

- case: a wiring test on a noisy bus
  models: dmg800
  simulate: wiring=0x10200
  steps:
    - {run: test_wiring, lossy: true, result: {ok: false, faults: [CT2 inverted, CT3 on phase L2]}}
