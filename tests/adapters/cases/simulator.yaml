- case: a DCRJ refuses what the real one does
  models: [dcrj8, dcrj12]
  steps:
    - ask:
        - 03 0001 0002 -> 83 01
        - 10 1602 0001 02 001E -> 90 01
        - 04 0001 0015 -> 84 02
        - 04 0029 0004 -> 84 02
        - 06 0003 0001 -> 86 02
        - 06 3002 0001 -> 86 02
        - 06 1602 0004 -> 86 03
        - 06 200C 0079 -> 86 03
        - 06 3004 000D -> 86 03
        - 04 0001 -> 84 03

- case: the steps follow the load and the setpoint
  models: [dcrj8, dcrj12]
  steps:
    - {read: live, values: {cos_phi: 0.92..0.98, load: inductive, voltage: 390..410, thd_current: 5..12,
                            power_factor_weekly: 0.9..0.98}}
    - {wait: 7m, read: live, values: {cos_phi: 0.92..0.98}}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 0.8}}
    - {wait: 3m, read: live, values: {cos_phi: 0.76..0.84}}
    - {run: set_cos_phi_setpoint, with: {cos_phi: 1}}
    - {wait: 3m, read: live, values: {cos_phi: 0.99..1}}
    - {run: reset_step_operations}
    - {read: steps, values: {step_1_operations: 0, step_1_power: 12500}}

- case: a parameter counts once it is saved, and is lost at a restart before that
  models: dcrj12
  steps:
    - {run: write_parameter, with: {code: P.24, value: fahrenheit}}
    - {ask: [07 -> 07 88]}
    - {run: reboot}
    - {run: read_parameter, with: {code: P.24}, result: {value: celsius}}
    - {run: write_parameter, with: {code: P.24, value: fahrenheit, save: true}}
    - {ask: [07 -> 07 8C]}
    - {read: live, values: {temperature: 26..42}}

- case: a MICRA-E refuses what the real one does
  models: micra_e
  steps:
    - ask:
        - 04 003E 0001 -> 84 01
        - 06 000C 0001 -> 86 01
        - 11 -> 91 01
        - 03 004B 0001 -> 83 01
        - 05 0070 FF00 -> 85 01
        - 10 003E 0001 02 0000 -> 90 01
        - 10 003D 0002 04 0200 0000 -> 90 02
        - 10 0036 0001 02 0000 -> 90 02
    - recognise: {model: micra_e}

- case: a MICRA-E's relays follow its setpoints, and its display the scaling
  models: micra_e
  steps:
    - {read: all, values: {display: 225..235, peak: 225..235, valley: 225..235, relay_1: false, relay_2: false}}
    - {run: set_setpoint, with: {number: 1, value: 220}}
    - {read: status, values: {setpoint_1: 220, relay_1: true}}
    - {run: write_parameter, with: {code: display_2, value: 60}}
    - {read: all, values: {display: 22..24, peak: 225..235, relay_2: true}}
    - {run: reset_peak}
    - {read: live, values: {peak: 22..24}}
    - {run: write_parameter, with: {code: input_2, value: 1}}
    - {read: all, values: {display: ~, overrange: true, overrange_sign: positive}}

- case: a DCRJ with an alarm
  models: dcrj8
  simulate: alarm=A07,log=0
  steps:
    - {read: status, values: {alarm: true, alarms: [A07]}}
    - {run: read_log, result: {entries: [{code: "47"}]}}

- case: a device that ignores long reads, and lacks a register
  models: dmg800
  simulate: max_registers=4,lacks=0x0009
  steps:
    - ask: [04 0001 0006 -> silence, 04 0007 0004 -> silence, 04 0009 0001 -> silence]
    - {ask: [06 41FF 0002 -> echo]}

- case: a device that answers an exception for the register that it lacks
  models: dcrj12
  simulate: lacks=0x0102,lacks_exception=4
  steps:
    - ask: [04 0101 0002 -> 84 04]
    - {read: live, values: {voltage: 390..410}}

- case: a device that takes only function 16
  models: dmg800
  simulate: write_function=16
  steps:
    - ask: [06 41FF 0002 -> 86 01, 10 41FF 0001 02 0002 -> 10 41FF 0001]

- case: counters that start as zeros, and then spike
  models: dmg210
  simulate: zeros_for=40s,spike_every=3
  steps:
    - {read: energy, values: {active_energy_import: 0}}
    - {wait: 40s, read: energy, values: {active_energy_import: 1..1000000}}
    - {read: energy, values: {active_energy_import: 184467440737095516}}
    - {read: energy, values: {active_energy_import: 1..1000000}}
