- case: modes
  models: &all [rgk610, rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  steps:
    - {run: set_mode, with: {mode: off}, writes: [06 2E FF 00 00], result: {value: off}}
    - {run: set_mode, with: {mode: manual}, writes: [06 2E FF 00 01], result: {value: manual}}
    - {run: set_mode, with: {mode: auto}, writes: [06 2E FF 00 02], result: {value: auto}}
    - {run: set_mode, with: {mode: test}, writes: [06 2E FF 00 03], result: {value: test}}

- case: a mode and a remote survive a lost frame
  models: [rgk610, rgk800]
  steps:
    - {run: set_mode, with: {mode: manual}, lossy: true}
    - {run: set_remote, with: {number: 3, on: true}, lossy: true}
    - {read: status, values: {mode: manual, remote_3: true}}

- case: a mode that the panel does not take
  models: rgk800
  registers: {220F: 0004}
  steps:
    - {run: set_mode, with: {mode: manual}, script: [06 2E FF 00 01 -> echo], error: outcome_unknown}

- case: keys
  models: *all
  steps:
    - {run: press_key, with: {key: up}, writes: [06 2F 09 00 01]}
    - {run: press_key, with: {key: manual}, writes: [06 2F 09 00 02]}
    - {run: press_key, with: {key: right}, writes: [06 2F 09 00 04]}
    - {run: press_key, with: {key: start}, writes: [06 2F 09 00 08]}
    - {run: press_key, with: {key: test}, writes: [06 2F 09 00 10]}
    - {run: press_key, with: {key: off}, writes: [06 2F 09 00 20]}
    - {run: press_key, with: {key: auto}, writes: [06 2F 09 00 40]}
    - {run: press_key, with: {key: stop}, writes: [06 2F 09 00 80]}
    - {run: press_key, with: {key: mains}, writes: [06 2F 09 01 00]}
    - {run: press_key, with: {key: down}, writes: [06 2F 09 02 00]}
    - {run: press_key, with: {key: enter}, writes: [06 2F 09 04 00]}
    - {run: press_key, with: {key: left}, writes: [06 2F 09 08 00]}
    - {run: press_key, with: {key: generator}, writes: [06 2F 09 10 00]}

- case: remotes
  models: *all
  steps:
    - {run: set_remote, with: {number: 1, on: true}, writes: [06 4E FF 00 AA]}
    - {run: set_remote, with: {number: 2, on: false}, writes: [06 4F 00 00 BB]}
    - {run: set_remote, with: {number: 16, on: true}, writes: [06 4F 0E 00 AA]}
    - {read: status, values: {remote_1: true, remote_16: true, alarms: [UA1]}}
    - {run: set_remote, with: {number: 16, on: false}, writes: [06 4F 0E 00 BB]}
    - {read: status, values: {remote_1: true, remote_16: false, alarms: []}}
    - {run: set_remote, with: {number: 17, on: true}, error: bad_argument, frames: []}

- case: start and stop, in manual mode only
  models: *all
  steps:
    - {run: start_engine, error: wrong_state, message: the mode is auto, writes: []}
    - {run: stop_engine, error: wrong_state, message: the mode is auto, writes: []}
    - {run: set_mode, with: {mode: manual}}
    - {run: start_engine, writes: [06 2F 09 00 08], result: {engine_running: false}}
    - wait: 5s
    - {read: status, values: {engine_running: true}}
    - {run: stop_engine, writes: [06 2F 09 00 80]}
    - wait: 5s
    - {read: status, values: {engine_running: false}}

- case: the engine settles a key press whose reply was lost
  models: rgk800
  simulate: mode=manual
  steps:
    - run: start_engine
      lose: {request: 2}
      writes: [06 2F 09 00 08]
      error: outcome_unknown
    - run: start_engine
      lose: {reply: 2}
      writes: [06 2F 09 00 08]
      result: {engine_running: true}
    - {run: start_engine, lose: {reply: 2}, writes: [06 2F 09 00 08], error: outcome_unknown}
    - {run: stop_engine, lose: {reply: 2}, writes: [06 2F 09 00 80], result: {engine_running: false}}

- case: a start with a frame lost at every step
  models: [rgk610, rgk800]
  simulate: mode=manual
  steps:
    - {run: start_engine, lossy: true}
    - wait: 5s
    - {read: status, values: {engine_running: true}}

- case: a stop with a frame lost at every step
  models: [rgk610, rgk800]
  simulate: mode=manual
  steps:
    - run: start_engine
    - {wait: 5s, run: stop_engine, lossy: true}
    - {wait: 5s, read: status, values: {engine_running: false}}

- case: a key press is never resent
  models: rgk800
  steps:
    - run: press_key
      with: {key: generator}
      lose: {reply: 0}
      frames: [06 2F 09 10 00]
      error: outcome_unknown

- case: no key is pressed while the mode is not known
  models: rgk800
  registers: {220F: 0000}
  steps:
    - {run: start_engine, error: wrong_state, message: not known, writes: []}

- case: saves
  models: *all
  steps:
    - {run: save_parameters, writes: [06 2F 02 00 01]}
    - {run: save_fram, writes: [06 2F 02 00 02]}
    - {run: save_all, writes: [06 2F 02 00 08]}
    - {run: save_and_reboot, writes: [06 2F 02 00 04]}
    - {read: status, values: {mode: auto}}

- case: a 700 before firmware 6 cannot save its FRAM
  models: [rgk700, rgk700sa]
  simulate: firmware=5
  steps: &no_fram_save
    - {run: save_fram, error: not_found}
    - {run: save_all, error: not_found}

- case: nor can an 800 before firmware 8
  models: [rgk800, rgk800sa]
  simulate: firmware=7
  steps: *no_fram_save

- case: a 700 can from firmware 6
  models: [rgk700, rgk700sa]
  simulate: firmware=6
  steps: &fram_save
    - {run: save_fram, writes: [06 2F 02 00 02]}
    - {run: save_all, writes: [06 2F 02 00 08]}

- case: and an 800 from firmware 8
  models: [rgk800, rgk800sa]
  simulate: firmware=8
  steps: *fram_save

- case: a restart with a frame lost at every step happens once
  models: [rgk610, rgk800, 8bga]
  steps:
    - {run: save_and_reboot, lossy: true}
    - {run: read_log, with: {limit: 2}, result: {entries: [text: REBOOT, text: POWER ON]}}

- case: restarts
  models: [rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  steps:
    - {run: reboot, writes: [06 2F 06 00 00]}
    - {run: save_fram_and_reboot, writes: [06 2F 06 00 01]}
    - {run: read_log, with: {limit: 2}, result: {entries: [text: REBOOT, text: REBOOT]}}

- case: no restart while the engine runs
  models: [rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  registers: {220F: 0044}
  steps:
    - {run: reboot, error: wrong_state, message: is running, writes: []}
    - {run: save_fram_and_reboot, error: wrong_state, writes: []}
    - {run: save_and_reboot, error: wrong_state, writes: []}

- case: the 610 restarts by a save alone, and not while the engine runs
  models: rgk610
  registers: {0F97: 0000 0024}
  steps:
    - {run: save_and_reboot, error: wrong_state, writes: []}
    - {run: reboot, error: not_found}
    - {run: save_fram_and_reboot, error: not_found}

- case: a device that does not come back
  models: rgk800
  steps:
    - run: reboot
      lose: {request: 4, count: 500}
      writes: [06 2F 06 00 00]
      error: outcome_unknown
      message: has not answered

- case: a restart that was lost is neither done nor resent
  models: rgk800
  steps:
    - run: save_and_reboot
      lose: {request: 3}
      writes: [06 2F 02 00 04]
      error: outcome_unknown
      message: may have been lost

- case: a restart that is cancelled while it waits may have happened
  models: rgk800
  steps:
    - {run: reboot, cancel_at: 0, writes: [06 2F 06 00 00], error: outcome_unknown}

- case: the command menu of an AMF model
  models: [rgk700, rgk750, rgk800, rgk900]
  steps:
    - {run: reset_maintenance_1, writes: [06 2F EF 00 00]}
    - {run: reset_maintenance_2, writes: [06 2F EF 00 01]}
    - {run: reset_maintenance_3, writes: [06 2F EF 00 02]}
    - {run: reset_partial_engine_hours, writes: [06 2F EF 00 03]}
    - {run: reset_mains_partial_energy, writes: [06 2F EF 00 04]}
    - {run: reset_generator_partial_energy, writes: [06 2F EF 00 05]}
    - {run: reset_counters, writes: [06 2F EF 00 06]}
    - {run: reset_limits, writes: [06 2F EF 00 07]}
    - {run: reset_min_max, writes: [06 2F EF 00 08]}
    - {run: reset_engine_hours, writes: [06 2F EF 00 09]}
    - {run: preset_engine_hours, writes: [06 2F EF 00 0A]}
    - {run: reset_starts, writes: [06 2F EF 00 0B]}
    - {run: reset_closings, writes: [06 2F EF 00 0C]}
    - {run: reset_mains_total_energy, writes: [06 2F EF 00 0D]}
    - {run: reset_generator_total_energy, writes: [06 2F EF 00 0E]}
    - {run: reload_rental_hours, writes: [06 2F EF 00 0F]}
    - {run: reset_event_log, writes: [06 2F EF 00 10]}
    - {run: factory_defaults, writes: [06 2F EF 00 11]}
    - {run: store_backup_in_unit, writes: [06 2F EF 00 12]}
    - {run: load_backup_from_unit, writes: [06 2F EF 00 13]}
    - {run: purge_valve, writes: [06 2F EF 00 14]}
    - {run: force_io, writes: [06 2F EF 00 15]}
    - {run: adjust_sensor_offset, writes: [06 2F EF 00 16]}
    - {run: erase_plc_program, writes: [06 2F EF 00 17]}
    - {run: sleep, writes: [06 2F EF 00 18]}

- case: the command menu of a stand-alone model
  models: [rgk700sa, rgk800sa, rgk900sa]
  steps:
    - {run: reset_maintenance_1, writes: [06 2F EF 00 00]}
    - {run: reset_maintenance_2, writes: [06 2F EF 00 01]}
    - {run: reset_maintenance_3, writes: [06 2F EF 00 02]}
    - {run: reset_partial_engine_hours, writes: [06 2F EF 00 03]}
    - {run: reset_generator_partial_energy, writes: [06 2F EF 00 04]}
    - {run: reset_counters, writes: [06 2F EF 00 05]}
    - {run: reset_limits, writes: [06 2F EF 00 06]}
    - {run: reset_min_max, writes: [06 2F EF 00 07]}
    - {run: reset_engine_hours, writes: [06 2F EF 00 08]}
    - {run: preset_engine_hours, writes: [06 2F EF 00 09]}
    - {run: reset_starts, writes: [06 2F EF 00 0A]}
    - {run: reset_closings, writes: [06 2F EF 00 0B]}
    - {run: reset_generator_total_energy, writes: [06 2F EF 00 0C]}
    - {run: reload_rental_hours, writes: [06 2F EF 00 0D]}
    - {run: reset_event_log, writes: [06 2F EF 00 0E]}
    - {run: factory_defaults, writes: [06 2F EF 00 0F]}
    - {run: store_backup_in_unit, writes: [06 2F EF 00 10]}
    - {run: load_backup_from_unit, writes: [06 2F EF 00 11]}
    - {run: purge_valve, writes: [06 2F EF 00 12]}
    - {run: force_io, writes: [06 2F EF 00 13]}
    - {run: adjust_sensor_offset, writes: [06 2F EF 00 14]}
    - {run: erase_plc_program, writes: [06 2F EF 00 15]}
    - {run: sleep, writes: [06 2F EF 00 16]}
    - {run: reset_mains_partial_energy, error: not_found}
    - {run: reset_mains_total_energy, error: not_found}

- case: no command menu
  models: [rgk610, rgk900mc]
  steps:
    - {run: reset_maintenance_1, error: not_found}
    - {run: factory_defaults, error: not_found}

- case: a menu command is never resent
  models: rgk800
  steps:
    - {run: reload_rental_hours, lose: {reply: 0}, frames: [06 2F EF 00 0F], error: outcome_unknown}

- case: the simulated set obeys its menu
  models: [rgk800, rgk800sa]
  steps:
    - run: reload_rental_hours
    - run: reset_partial_engine_hours
    - run: reset_generator_total_energy
    - read: energy
      values:
        {rental_hours: 200, engine_hours_partial: 0, engine_hours: 1892,
         generator_active_energy_import: 0}

- case: the clock
  models: [rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  steps:
    - run: set_clock
      with: {time: "2031-07-04T10:15:09"}
      writes:
        [06 28 EF 07 EF, 06 28 F0 00 07, 06 28 F1 00 04, 06 28 F2 00 0A, 06 28 F3 00 0F,
         06 28 F4 00 09, 06 28 F9 00 01]
      result: {time: "2031-07-04T10:15:09"}
    - {run: set_clock, with: {time: "1999-12-31T23:59:59"}, error: bad_argument, frames: []}

- case: the clock of the 610, which has no command to save it
  models: rgk610
  steps:
    - run: set_clock
      writes:
        [06 28 EF 07 EA, 06 28 F0 00 03, 06 28 F1 00 0E, 06 28 F2 00 0F, 06 28 F3 00 09,
         06 28 F4 00 1A]
      result: {time: "2026-03-14T15:09:26"}

- case: the clock with a frame lost at every step
  models: [rgk610, rgk800, 8bga]
  steps:
    - {run: set_clock, with: {time: "2031-07-04T10:15:09"}, result: {time: any}, lossy: true}

- case: a clock that does not follow
  models: rgk800
  steps:
    - run: set_clock
      with: {time: "2099-07-04T10:15:09"}
      script:
        [06 28 EF 08 33 -> echo, 06 28 F0 00 07 -> echo, 06 28 F1 00 04 -> echo,
         06 28 F2 00 0A -> echo, 06 28 F3 00 0F -> echo, 06 28 F4 00 09 -> echo]
      error: outcome_unknown
      message: though it was set to 2099-07-04T10:15:09

- case: what the simulated device refuses
  models: rgk800sa
  steps:
    - ask:
        - 04 00 69 00 02 -> 84 02
        - 06 2E FF 00 04 -> 86 03
        - 06 2F EF 00 17 -> 86 03
        - 06 4E FF 00 01 -> 86 03
        - 06 28 F0 00 0D -> 86 03
        - 06 00 01 00 01 -> 86 02
        - 01 00 00 00 01 -> 81 01
        - 06 2F 09 00 08 -> echo
    - wait: 5s
    - {read: status, values: {engine_running: false}}

- case: no restart while the engine is requested and does not run yet
  models: rgk800
  registers: {220F: "0002"}
  status: "22"
  steps:
    - &starting {run: reboot, error: wrong_state, message: may be starting, writes: []}
    - {<<: *starting, run: save_and_reboot}
    - {<<: *starting, run: write_parameter, with: {code: P01.07, type: int16, value: 2, save: true}}

- case: behind a gateway without function 07, a restart needs the mode off
  models: rgk800
  steps:
    - run: reboot
      script: &no_status [04 22 0F 00 01 -> 04 02 00 04, 07 -> 87 01]
      error: wrong_state
      writes: []
    - {run: set_mode, with: {mode: off}}
    - {run: reboot, script: *no_status, writes: [06 2F 06 00 00]}

- case: noise that destroys a restart request and the next frame is not taken for a restart
  models: rgk800
  steps:
    - {run: reboot, lose: {request: 3, count: 2}, writes: [06 2F 06 00 00], error: outcome_unknown}
