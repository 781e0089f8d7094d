- case: a command that shows late is done, and is sent once
  models: rgk800
  simulate: write_delay=4s
  steps:
    - {run: set_mode, with: {mode: manual}, result: {value: manual}, writes: [06 2EFF 0001]}

- case: a clock that shows late is done
  models: [dmg800, dcrj12]
  simulate: write_delay=4s
  steps:
    - {run: set_clock, with: {time: "2031-07-04T10:15:09"}}

- case: a parameter that shows late is done, and is sent once
  models: dmg800
  simulate: write_delay=4s
  steps:
    - {run: write_parameter, with: {code: P01.01, value: 800}, result: {value: 800}, writes: [06 4FFF 0320]}

- case: the read-back goes on while the device is silent
  models: rgk800
  simulate: silent_after_write=5s
  steps:
    - {run: set_mode, with: {mode: manual}, result: {value: manual}, writes: [06 2EFF 0001]}
    - {run: start_engine, result: {engine_running: any}}

- case: a parameter and a clock are read back after a silence
  models: dmg800
  simulate: silent_after_write=5s
  steps:
    - {run: write_parameter, with: {code: P01.01, value: 800}, result: {value: 800}, writes: [06 4FFF 0320]}
    - {run: set_clock, with: {time: "2031-07-04T10:15:09"}}

- case: an ignored command is never done, also after a silence
  models: rgk800
  simulate: ignore_writes=true,silent_after_write=1200ms
  steps:
    - {run: set_mode, with: {mode: manual}, error: outcome_unknown, message: was acknowledged, writes: [06 2EFF 0001]}

- case: an ignored parameter is not saved, and an ignored clock is not done
  models: dmg800
  simulate: ignore_writes=true,silent_after_write=1200ms
  steps:
    - {run: write_parameter, with: {code: P01.01, value: 800, save: true}, error: outcome_unknown, writes: [06 4FFF 0320]}
    - {run: set_clock, with: {time: "2031-07-04T10:15:09"}, error: outcome_unknown}

- case: a clock that reaches the new time by itself has not been set
  models: dmg800
  steps:
    - {run: set_clock, with: {time: "2031-07-04T10:15:09"}}
    - run: set_clock
      with: {time: "2031-07-04T10:15:15"}
      script: [10 28EF 0006 0C 07EF 0007 0004 000A 000F 000F -> 10 28EF 0006]
      error: outcome_unknown
