# Lovato RGK genset controllers. Addresses are the manual's; `when` follows its model columns.
vendor: Lovato
kind: genset
off_load_mode: test
models:
  rgk610: {title: RGK610, type_code: 0xA4}
  rgk700: {title: RGK700, type_code: 0xAA}
  rgk700sa: {title: RGK700SA, type_code: 0xAB}
  rgk750: {title: RGK750, type_code: 0xC9}
  rgk800: {title: RGK800, type_code: 0xB4}
  rgk800sa: {title: RGK800SA, type_code: 0xB5}
  rgk900: {title: RGK900, type_code: 0xBE}
  rgk900sa: {title: RGK900SA, type_code: 0xBF}
  rgk900mc: {title: RGK900MC, type_code: 0xC0}
sets:
  amf: [rgk700, rgk750, rgk800, rgk900] # Automatic mains failure, with a command menu
  stand_alone: [rgk700sa, rgk800sa, rgk900sa]
  series_700: [rgk700, rgk700sa]
  series_800: [rgk800, rgk800sa]
  series_900: [rgk900, rgk900sa, rgk900mc]
  with_neutral: [series_800, rgk900, rgk900sa]
  with_fram_save: [rgk610, rgk700>=6, rgk700sa>=6, rgk750, rgk800>=8, rgk800sa>=8, series_900]
options:
  temperature_unit: [unknown, celsius, fahrenheit]
  fuel_unit: [unknown, litre, us_gallon, imperial_gallon]
  word_order: [unknown, low_first, high_first]
warnings:
  - when: temperature_unit=unknown
    text: >-
      engine_temperature has no unit, because the controller does not report it.
      Set temperature_unit to celsius or fahrenheit, as on the panel
  - when: fuel_unit=unknown
    unless: [rgk900, rgk900sa]
    text: >-
      fuel_rate has no unit, because the controller does not report it.
      Set fuel_unit to litre, us_gallon or imperial_gallon, as on the panel
address_base: 1
max_registers: 80
defaults: {table: input, type: u32}

headline:
  [mode, engine_running, generator_active_power, generator_voltage_ll, fuel_level, battery_voltage]
featured:
  [alarm, alarms, mains_voltage_ll, mains_frequency, mains_active_power, generator_frequency,
   current_l1, current_l2, current_l3, engine_speed, engine_temperature, oil_pressure, engine_hours,
   mains_contactor_closed, generator_contactor_closed, generator_active_energy_import]

groups:
  live:
    points:
      mains_voltage_{n}: &mains_voltages
        {repeat: [l1, l2, l3], address: 0x0002, scale: 0.01, unit: V}
      measures: &measures
        points:
          generator_voltage_{n}: {repeat: [l1, l2, l3], address: 0x0008, scale: 0.01, unit: V}
          current_{n}: {repeat: [l1, l2, l3, n], address: 0x000E, scale: 0.0001, unit: A}
          both_sides:
            repeat: [mains, generator]
            as: side
            stride: 6
            defaults: {scale: 0.01}
            points:
              "{side}_voltage_{n}": {repeat: [l1_l2, l2_l3, l3_l1], address: 0x0016, unit: V}
              "{side}_active_power_{n}": {repeat: [l1, l2, l3], address: 0x0022, type: i32, unit: W}
              "{side}_reactive_power_{n}":
                {repeat: [l1, l2, l3], address: 0x002E, type: i32, unit: var}
              "{side}_apparent_power_{n}": {repeat: [l1, l2, l3], address: 0x003A, unit: VA}
              "{side}_power_factor_{n}":
                {repeat: [l1, l2, l3], address: 0x0046, type: i32, scale: 0.0001}
              "{side}_voltage_ln": {address: 0x0052, unit: V}
              "{side}_voltage_ll": {address: 0x0054, unit: V}
              "{side}_frequency": {address: 0x0056, scale: 0.001, unit: Hz}
          after_mains_power_factor: {address: 0x0060, type: empty, length: 4}
          generator_power_factor: {address: 0x0064, type: i32, scale: 0.0001}
          after_generator_power_factor: {address: 0x0066, type: empty, length: 4}
          mains_totals:
            unless: stand_alone
            points:
              mains_power_factor: {address: 0x005E, type: i32, scale: 0.0001}
              mains_active_power: {address: 0x006A, type: i32, scale: 0.01, unit: W}
              mains_reactive_power: {address: 0x006C, type: i32, scale: 0.01, unit: var}
              mains_apparent_power: {address: 0x006E, scale: 0.01, unit: VA}
          generator_active_power: {address: 0x0070, type: i32, scale: 0.01, unit: W}
          generator_reactive_power: {address: 0x0072, type: i32, scale: 0.01, unit: var}
          generator_apparent_power: {address: 0x0074, scale: 0.01, unit: VA}
          mains_percentages:
            when: [amf, rgk610]
            defaults: {scale: 0.01, unit: "%"}
            points:
              mains_{n}_power_percent: {repeat: [active, reactive], address: 0x0076, type: i32}
              mains_apparent_power_percent: {address: 0x007A}
              mains_asymmetry_{n}: {repeat: [voltage_ll, voltage_ln, current], address: 0x0082}
          generator_percentages:
            defaults: {scale: 0.01, unit: "%"}
            points:
              generator_{n}_power_percent:
                {repeat: [active, reactive], address: 0x007C, type: i32, unless: series_900}
              generator_apparent_power_percent: {address: 0x0080, unless: series_900}
              generator_asymmetry_{n}: {repeat: [voltage_ll, voltage_ln, current], address: 0x0088}
              generator_thd_voltage_{n}:
                {repeat: [l1_l2, l2_l3, l3_l1, l1, l2, l3], address: 0x0090}
              generator_thd_current_{n}: {repeat: [l1, l2, l3], address: 0x009C}
              generator_thd_current_n: {address: 0x00A2, when: with_neutral}
          engine_speed: {address: 0x008E, scale: 0.1, unit: rpm}
          generator_cos_phi_{n}:
            {repeat: [l1, l2, l3], address: 0x00A4, type: i32, scale: 0.0001, unless: rgk900mc}
          current_{n}_displayed: {repeat: [l1, l2, l3, n], address: 0x00AA, scale: 0.0001, unit: A}
      engine_speed_pickup: {address: 0x00B2, scale: 0.1, unit: rpm, unless: rgk900mc}
      frequency_difference: {address: 0x00B4, type: i32, scale: 0.001, unit: Hz, when: series_900}
      load_powers:
        when: rgk800
        defaults: {type: i32, scale: 0.01}
        points:
          load_active_power: {address: 0x00B6, unit: W}
          load_reactive_power: {address: 0x00B8, unit: var}
          load_apparent_power: {address: 0x00BA, unit: VA}
      load_power_factor: {address: 0x00BC, type: i32, scale: 0.0001, when: rgk900mc}
      after_load: {address: 0x00BE, type: empty, length: 6}
      bus_{n}:
        repeat: [rated_power, load_power, power_reserve]
        address: 0x00C4
        scale: 0.01
        when: [rgk900sa, rgk900mc]
        note: The manual gives no unit.
      engine_temperature:
        address: 0x0FA0
        type: i32
        unit: {temperature_unit=unknown: ~, else: °C}
        note: {temperature_unit=unknown: In the panel's unit. Set temperature_unit to get °C., else: ~}
        tag: temperature
      oil_pressure: {address: 0x0FA2, scale: 0.1, unit: bar}
      fuel_level: {address: 0x0FA4, unit: "%"}
      auxiliary_sensor: {address: 0x0FA6}
      battery_voltage: {address: 0x0FA8, scale: 0.01, unit: V}
      charger_d_plus_voltage: {address: 0x0FAA, scale: 0.01, unit: V, label: D+ input voltage}
      charger_ac_voltage:
        {address: 0x0FAC, scale: 0.01, unit: V, label: AC input voltage, unless: [rgk900, rgk900sa]}
      fuel_rate:
        address: 0x0FAE
        scale: {fuel_unit=us_gallon: 0.3785411784, fuel_unit=imperial_gallon: 0.454609, else: 0.1}
        decimals: 1
        unit: {fuel_unit=unknown: ~, else: L/h}
        note: {fuel_unit=unknown: In the panel's unit. Set fuel_unit to get L/h., else: ~}
        unless: [rgk900, rgk900sa]

  status:
    defaults: {type: u16}
    points:
      status_word:
        unless: rgk610
        defaults: {address: 0x2210}
        points:
          mode: {bits: 0..3, enum: {1: off, 2: manual, 4: auto, 8: test}}
          mains_voltage_ok: {bit: 4}
          generator_voltage_ok: {bit: 5}
          engine_running: {bit: 6}
          generator_ready: {bit: 7}
          global_alarm: {bit: 8}
          mechanical_fault: {bit: 9}
          electrical_fault: {bit: 10}
          alarms_enabled: {bit: 11}
          automatic_test_running: {bit: 12}
          automatic_test_enabled: {bit: 13}
          mains_contactor_closed: {bit: 14}
          generator_contactor_closed: {bit: 15}
      status_of_the_610:
        when: rgk610
        points:
          status_words: {address: 0x0F98, type: u32, hidden: true}
          mode: {computed: choice, choices: [off, manual, auto, test]}
          fault: {computed: boolean}
          engine_running: {computed: boolean}
          global_alarm: {computed: boolean}
      alarms:
        address: 0x2200
        flags:
          rgk900mc: [A01..A33, UA1..UA16]
          series_900: [A01..A70, UA1..UA16]
          else: [A01..A60, UA1..UA7]
      remote_{n}: {repeat: 1..16, address: 0x2181, type: bool}

  energy:
    points:
      energies: &energies
        repeat: [mains, generator]
        as: side
        stride: 10
        defaults: {scale: 0.1, counter: true}
        points:
          "{side}_active_energy_{n}": {repeat: [import, export], address: 0x1A20, unit: kWh}
          "{side}_reactive_energy_{n}": {repeat: [import, export], address: 0x1A24, unit: kvarh}
          "{side}_apparent_energy": {address: 0x1A28, unit: kVAh}
      partial_energies: {shift: 0x0100, suffix: _partial, points: {energies: *energies}}
      engine_hours: {address: 0x0F80, unit: h, counter: true}
      engine_time: &engine_time
        address: 0x0F82
        unit: s
        note: The manual does not say whether this is all the time or the part beyond whole hours.
      engine_hours_partial: {address: 0x0F84, unit: h, counter: true}
      engine_time_partial: {<<: *engine_time, address: 0x0F86}
      maintenance_{n}_hours: {repeat: 1..3, address: 0x0F88, unit: h}
      rental_hours: {address: 0x0F8E, unit: h}
      successful_starts: {address: 0x0F90, counter: true}
      starts: {address: 0x0F92, counter: true}
      successful_starts_percent: {address: 0x0F94, scale: 0.1, unit: "%"}
      generator_contactor_closings: {address: 0x0F96, counter: true}

  # These three blocks hold the rows up to 00B2H again, each starting two addresses lower.
  instantaneous:
    shift: 0x01FE
    suffix: _instantaneous
    points: &statistics
      mains: {unless: stand_alone, points: {"mains_voltage_{n}": *mains_voltages}}
      measures: *measures
      engine_speed_pickup: {address: 0x00B2, scale: 0.1, unit: rpm}
  max: {shift: 0x03FE, suffix: _max, points: *statistics}
  min: {shift: 0x05FE, suffix: _min, points: *statistics}

  demand:
    suffix: _demand
    points:
      current_{n}: &demand_currents {repeat: [l1, l2, l3], address: 0x0800, scale: 0.0001, unit: A}
      demands: &demands
        defaults: {scale: 0.01}
        points:
          current_n: {address: 0x0806, scale: 0.0001, unit: A, when: with_neutral}
          mains_phases:
            unless: stand_alone
            prefix: mains_
            points: &phase_powers
              active_power_{n}: {repeat: [l1, l2, l3], address: 0x0808, type: i32, unit: W}
              reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x0814, type: i32, unit: var}
              apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x0820, unit: VA}
          generator_phases: {unless: rgk900mc, prefix: generator_, shift: 6, points: *phase_powers}
          mains_totals:
            unless: [stand_alone, rgk610]
            prefix: mains_
            points: &total_powers
              active_power: {address: 0x082C, type: i32, unit: W}
              reactive_power: {address: 0x082E, type: i32, unit: var}
              apparent_power: {address: 0x0830, unit: VA}
              power_factor: {address: 0x0832, type: i32, scale: 0.0001}
          generator_totals: {unless: rgk610, prefix: generator_, shift: 8, points: *total_powers}
          current_{n}_displayed:
            {repeat: [l1, l2, l3], address: 0x083C, scale: 0.0001, unit: A, unless: rgk610}
      current_n_displayed: {address: 0x0842, scale: 0.0001, unit: A, when: with_neutral}
  max_demand:
    unless: rgk610
    shift: 0x0200
    suffix: _max_demand
    points:
      current_{n}: {<<: *demand_currents, unless: [rgk700sa, rgk800sa]}
      demands: *demands
      current_n_displayed: {address: 0x0842, scale: 0.0001, unit: A}

  counters:
    points:
      counter_{n}:
        repeat: {rgk610: 1..2, rgk750: 1..4, series_700: 1..4, else: 1..8}
        address: 0x1D00
        type: i32
        counter: true
      changeover:
        when: [series_700, rgk750, series_800]
        points:
          changeover_{n}_hours: {repeat: [1_to_2, 2_to_1], address: 0x1100, unit: h}
          changeover_{n}_minutes: {repeat: [1_to_2, 2_to_1], address: 0x1104, unit: min}

  io:
    defaults: {type: bool}
    points:
      input_bits_1_to_16: {address: 0x2100, type: u16}
      input_{n}: {repeat: 1..16, address: 0x2101}
      output_bits_1_to_16: {address: 0x2140, type: u16}
      output_{n}: {repeat: 1..16, address: 0x2141}
      second_bank:
        when: series_900
        points:
          input_bits_17_to_32: {address: 0x2120, type: u16}
          input_{n}: {repeat: 17..32, address: 0x2121}
          output_bits_17_to_32: {address: 0x2160, type: u16}
          output_{n}: {repeat: 17..32, address: 0x2161}
      remote_bits: {address: 0x2180, type: u16}
      limit_bits: {address: 0x21C0, type: u16}
      limit_{n}: {repeat: 1..16, address: 0x21C1}
      analog:
        when: [series_800, series_900]
        defaults: {type: i32, note: The unit and the scale are those set on the panel.}
        points:
          analog_input_{n}: {repeat: 1..8, address: 0x0F50}
          analog_output_{n}: {repeat: 1..8, address: 0x0F60}

  gps:
    when: series_800
    points:
      gps_{n}:
        repeat: [latitude, longitude]
        address: 0x122A
        type: i32
        scale: 0.0001
        note: The manual gives no unit.
      gps_sentence: {address: 0x2340, type: text, length: 32, label: GPS RMC sentence}
      fields:
        defaults: {note: "A field of the RMC sentence, as the device stores it."}
        points:
          gps_{n}:
            address: 0x1200
            repeat:
              [time, status, latitude_whole, latitude_fraction, latitude_side, longitude_whole,
               longitude_fraction, longitude_side, speed_whole, speed_fraction, course_whole,
               course_fraction, date, variation_whole, variation_fraction, variation_side]

  clock:
    points:
      clock: {address: 0x28F0, type: clock}

  diagnostics:
    points:
      # From function 07.
      fault: {computed: boolean, unless: rgk610}
      engine_requested: {computed: boolean}
      status_replica:
        address: 0x0F98
        unless: rgk610
        note: The manual calls it a copy of function 17, and gives no layout.

commands:
  set_mode:
    summary: Change the operating mode; auto and test may start the engine, and off stops it
    address: 0x2F00
    argument: mode
    choices: {off: {value: 0, vital: true}, manual: 1, auto: 2, test: 3}
    read_back: mode
    idempotent: true
    dangerous: true
  start_engine:
    summary: Press START, in manual mode only
    address: 0x2F0A
    value: 0x0008
    requires: {mode: manual}
    settled_by: engine_running
    expect: true
    dangerous: true
  stop_engine:
    summary: Press STOP, in manual mode only
    address: 0x2F0A
    value: 0x0080
    requires: {mode: manual}
    settled_by: engine_running
    expect: false
    dangerous: true
    vital: true
  press_key:
    summary: Press a key of the front panel
    address: 0x2F0A
    argument: key
    dangerous: true
    choices:
      start: 0x0008
      stop: {value: 0x0080, vital: true}
      off: {value: 0x0020, vital: true}
      manual: 0x0002
      auto: 0x0040
      test: 0x0010
      mains: 0x0100
      generator: 0x1000
      up: {value: 0x0001, access: configure}
      down: {value: 0x0200, access: configure}
      left: {value: 0x0800, access: configure}
      right: {value: 0x0004, access: configure}
      enter: {value: 0x0400, access: configure}
  set_remote:
    summary: Switch a remote variable; the panel's setup defines its effect
    address: 0x4F00
    index: number
    range: 1..16
    argument: on
    choices: {true: 0xAA, false: 0xBB}
    read_back: remote_{number}
    idempotent: true
    dangerous: true

  saves:
    defaults: {address: 0x2F03, access: configure}
    commands:
      save_parameters: {value: 1, summary: Save the EEPROM}
      save_fram: {value: 2, summary: Save the FRAM, when: with_fram_save}
      save_all: {value: 8, summary: Save the EEPROM and the FRAM, when: with_fram_save}
  # A command whose name ends in `reboot` is refused while the engine runs or starts.
  restarts:
    defaults: {access: configure, unanswered: true, dangerous: true}
    commands:
      save_and_reboot: {address: 0x2F03, value: 4, summary: Save the EEPROM and FRAM and restart}
      reboot: {address: 0x2F07, value: 0, summary: Restart without saving, unless: rgk610}
      save_fram_and_reboot:
        {address: 0x2F07, value: 1, summary: Save the FRAM and restart, unless: rgk610}

  # The stand-alone models lack C05 and C14, so the same value runs another command on them.
  command_menu:
    when: [amf, stand_alone]
    defaults: {address: 0x2FF0}
    commands:
      reset_maintenance_1:
        {value: 0, summary: Restart maintenance interval 1 (C01), clears: maintenance_1_hours}
      reset_maintenance_2:
        {value: 1, summary: Restart maintenance interval 2 (C02), clears: maintenance_2_hours}
      reset_maintenance_3:
        {value: 2, summary: Restart maintenance interval 3 (C03), clears: maintenance_3_hours}
      reset_partial_engine_hours:
        {value: 3, summary: Clear the partial engine hours (C04), clears: "engine_*_partial"}
      reset_mains_partial_energy:
        {when: amf, value: 4, summary: Clear the partial energies of the mains (C05),
         clears: "mains_*_partial"}
      reset_generator_partial_energy:
        {value: {amf: 5, else: 4}, summary: Clear the partial energies of the generator (C06),
         clears: "generator_*_partial"}
      reset_limits: {value: {amf: 7, else: 6}, summary: Release the latched limits (C08)}
      reset_min_max:
        {value: {amf: 8, else: 7}, summary: Clear the highest and lowest values (C09),
         clears: ["*_max", "*_min"]}
      reload_rental_hours:
        {value: {amf: 15, else: 13}, access: configure, summary: Reload the rental hours (C16),
         clears: rental_hours}
      erasing:
        defaults: {access: erase}
        commands:
          reset_counters:
            {value: {amf: 6, else: 5}, summary: Clear the general counters (C07),
             clears: "counter_*"}
          reset_engine_hours:
            {value: {amf: 9, else: 8}, summary: Clear the engine hours (C10),
             clears: [engine_hours, engine_time]}
          preset_engine_hours:
            {value: {amf: 10, else: 9}, summary: Run the command that sets the engine hours (C11),
             clears: [engine_hours, engine_time]}
          reset_starts:
            {value: {amf: 11, else: 10}, summary: Clear the start counters (C12),
             clears: "*starts*"}
          reset_closings:
            {value: {amf: 12, else: 11}, summary: Clear the contactor closing counters (C13),
             clears: "*_closings"}
          reset_mains_total_energy:
            {when: amf, value: 13, summary: Clear the total energies of the mains (C14),
             clears: ["mains_*_energy", "mains_*_import", "mains_*_export"]}
          reset_generator_total_energy:
            {value: {amf: 14, else: 12}, summary: Clear the total energies of the generator (C15),
             clears: ["generator_*_energy", "generator_*_import", "generator_*_export"]}
          reset_event_log: {value: {amf: 16, else: 14}, summary: Empty the event log (C17)}
          factory_defaults:
            {value: {amf: 17, else: 15}, summary: Return every parameter to its default (C18)}
          store_backup_in_unit:
            {value: {amf: 18, else: 16}, summary: Overwrite the backup memory with the setup (C19)}
          load_backup_from_unit:
            {value: {amf: 19, else: 17}, summary: Load the parameters from the backup memory (C20)}
          purge_valve: {value: {amf: 20, else: 18}, summary: Purge the solenoid valve (C21)}
          force_io: {value: {amf: 21, else: 19}, summary: Enter the forced I/O mode (C22)}
          adjust_sensor_offset:
            {value: {amf: 22, else: 20}, summary: Adjust the resistive sensors' offset (C23)}
          erase_plc_program: {value: {amf: 23, else: 21}, summary: Erase the PLC program (C24)}
          sleep: {value: {amf: 24, else: 22}, summary: Put the controller to sleep (C25)}
