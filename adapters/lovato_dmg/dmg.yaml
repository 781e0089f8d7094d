# The measures and commands of the DMG series: tables 2, 3 and 7 of Lovato's document I317.
vendor: Lovato
kind: meter
models:
  dmg210: {title: DMG210, type_code: 0x79}
  dmg300: {title: DMG300, type_code: 0x82}
  dmg700: {title: DMG700, type_code: 0xAA}
  dmg800: {title: DMG800, type_code: 0xB4}
  dmg900: {title: DMG900, type_code: 0xBE}
  dmed310t2: {title: DMED310T2}
  dmecd: {title: DMECD}
sets:
  meter: [dmg210, dmg300, dmg700, dmg800, dmg900]
  expandable: [dmg300, dmg700, dmg800, dmg900]
  datalogger_only: [dmed310t2, dmecd]
  datalogger: [dmg300, dmg800, dmg900, dmed310t2, dmecd]
  long_energies: [dmg210>=7, dmg300>=7, dmg700>=8, dmg800>=9, dmg900>=6]
  two_power_scales: [dmg700>=8, dmg800>=9, dmg900>=6]
  event_log: [dmg900>=1]
  power_quality: [dmg900>=3]
address_base: 1
max_registers: {dmg210: 64, dmg300<5: 64, else: 80}
defaults: {table: input, type: u32}

headline: [active_power, voltage_ll, current, power_factor, frequency, active_energy_import,
           datalog_records]
featured: [voltage_l1, voltage_l2, voltage_l3, current_l1, current_l2, current_l3,
           active_power_l1, active_power_l2, active_power_l3, reactive_power, apparent_power,
           active_energy_export, reactive_energy_import, alarm]

groups:
  live:
    every: {datalogger_only: 10s, else: 1s}
    points:
      measures:
        when: meter
        points: &measures
          voltage_{n}: {repeat: [l1, l2, l3], address: 0x0002, scale: 0.01, unit: V}
          current_{n}: {repeat: [l1, l2, l3], address: 0x0008, scale: 0.0001, unit: A}
          voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 0x000E, scale: 0.01, unit: V}
          phase_powers:
            defaults: {scale: 0.01, tag: power}
            points:
              active_power_{n}: {repeat: [l1, l2, l3], address: 0x0014, type: i32, unit: W}
              reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x001A, type: i32, unit: var}
              apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x0020, unit: VA}
          power_factor_{n}: {repeat: [l1, l2, l3], address: 0x0026, type: i32, scale: 0.0001}
          cos_phi_{n}:
            {repeat: [l1, l2, l3], address: 0x002C, type: i32, scale: 0.0001, when: dmg900}
          frequency: {address: 0x0032, scale: {dmg210: 0.01, else: 0.001}, unit: Hz}
          voltage_ln: {address: 0x0034, scale: 0.01, unit: V}
          voltage_ll: {address: 0x0036, scale: 0.01, unit: V}
          current: {address: 0x0038, scale: 0.0001, unit: A}
          total_powers:
            defaults: {scale: 0.01, tag: power}
            points:
              active_power: {address: 0x003A, type: i32, unit: W}
              reactive_power: {address: 0x003C, type: i32, unit: var}
              apparent_power: {address: 0x003E, unit: VA}
          power_factor: {address: 0x0040, type: i32, scale: 0.0001}
          asymmetry_voltage_ll: {address: 0x0042, scale: 0.01, unit: "%"}
          asymmetry_voltage_ln: {address: 0x0044, scale: 0.01, unit: "%"}
          asymmetry_current: {address: 0x0046, scale: 0.01, unit: "%"}
          current_n: {address: 0x0048, scale: 0.0001, unit: A}
          thd_voltage_{n}: {repeat: [l1, l2, l3], address: 0x0054, scale: 0.01, unit: "%"}
          thd_current_{n}: {repeat: [l1, l2, l3], address: 0x005A, scale: 0.01, unit: "%"}
          thd_voltage_l1_l2: {address: 0x0060, scale: 0.01, unit: "%"}
          thd_voltage_l2_l3: {address: 0x0062, scale: 0.01, unit: "%"}
      thd_voltage_l3_l1: {address: 0x0064, scale: 0.01, unit: "%", when: meter}
      neutral_to_earth:
        when: dmg900
        points:
          thd_voltage_n: {address: 0x0066, scale: 0.01, unit: "%"}
          thd_current_n: {address: 0x0068, scale: 0.01, unit: "%"}
          voltage_n: {address: 0x006A, scale: 0.01, unit: V, label: Voltage neutral to earth}
      datalog_records: {address: 0x1C00, when: datalogger_only}

  status:
    when: expandable
    points:
      # A latched alarm counts: it shows an alarm that began and ended between two polls.
      alarms: {address: 0x2121, type: u16, bits: 0..1, flags: [A01..A08]}
      alarms_active: {address: 0x2121, type: u16, bit: 1, flags: [A01..A08]}
      alarms_latched: {address: 0x2121, type: u16, bit: 0, flags: [A01..A08]}
      alarm_summary: {address: 0x2120, type: empty, when: dmg800>=6}

  energy:
    when: meter
    defaults: {counter: true}
    points:
      long:
        when: long_energies
        defaults: {type: u64, scale: 0.01}
        points:
          total:
            points: &long_energies
              active_energy_import: {address: 0x1B20, unit: kWh}
              active_energy_export: {address: 0x1B24, unit: kWh}
              reactive_energy_import: {address: 0x1B28, unit: kvarh}
              reactive_energy_export: {address: 0x1B2C, unit: kvarh}
              apparent_energy: {address: 0x1B30, unit: kVAh}
          partial: {points: *long_energies, shift: 0x14, suffix: _partial}
          # The manual swaps some labels of tariffs 7 and 8: all have the order of tariff 1.
          tariffs:
            when: expandable
            repeat: {dmg900: 1..8, else: 1..4}
            stride: 0x14
            shift: 0x28
            suffix: _tariff_{n}
            points: *long_energies
      short:
        unless: long_energies
        defaults: {scale: 0.01}
        points:
          total:
            points: &short_energies
              active_energy_import: {address: 0x1A20, unit: kWh}
              active_energy_export: {address: 0x1A22, unit: kWh}
              reactive_energy_import: {address: 0x1A24, unit: kvarh}
              reactive_energy_export: {address: 0x1A26, unit: kvarh}
              apparent_energy: {address: 0x1A28, unit: kVAh}
          partial: {points: *short_energies, shift: 0x0A, suffix: _partial}
      counter_{n}: {repeat: 1..4, address: 0x1D00, when: expandable}
      hour_meter: {address: 0x1E00, unit: s}
      hour_meter_partial: {address: 0x1E02, unit: s}

  max:
    when: meter
    shift: 0x03FE
    suffix: _max
    points: &statistics
      measures: {points: *measures}
      thd_voltage_l3_l1: {address: 0x0064, scale: 0.01, unit: "%", unless: dmg210}
  min: {when: meter, shift: 0x05FE, suffix: _min, points: *statistics}
  average: {when: meter, shift: 0x07FE, suffix: _average, points: *statistics}
  max_demand: {when: meter, shift: 0x09FE, suffix: _max_demand, points: *statistics}

  # The last address of most rows is misprinted: each row starts at order 2 and has no gap.
  harmonics:
    defaults: {unit: "%"}
    points:
      to_31st:
        when: [dmg300, dmg800]
        repeat: [voltage_l1, voltage_l2, voltage_l3, current_l1, current_l2, current_l3,
                 voltage_l1_l2, voltage_l2_l3, voltage_l3_l1]
        as: signal
        stride: 0x40
        points:
          harmonic_{signal}_{n}: {repeat: 2..31, address: 0x0C00}
      to_63rd:
        when: dmg900
        repeat: [voltage_l1, voltage_l2, voltage_l3, current_l1, current_l2, current_l3,
                 voltage_l1_l2, voltage_l2_l3, voltage_l3_l1, voltage_n, current_n]
        as: signal
        stride: 0x40
        points:
          harmonic_{signal}_{n}: {repeat: 2..63, address: 0x3100, type: u16}

  # The manual does not list alarms, booleans and limits for the DMG900, or analog I/O for the
  # DMG800, but their menus have them. The points are offered, and the meter may refuse them.
  io:
    when: expandable
    defaults: {type: bool}
    points:
      input_{n}: {repeat: 1..8, address: 0x2101}
      output_{n}: {repeat: 1..8, address: 0x2111}
      boolean_{n}: {repeat: 1..8, address: 0x2131}
      limit_{n}: {repeat: 1..8, address: 0x2141}
      remote_{n}: {repeat: 1..8, address: 0x4F00}
      any_input: {address: 0x2100, when: dmg800}
      any_output: {address: 0x2110, when: dmg800>=6}
      any_boolean: {address: 0x2130, when: dmg800>=6}
      any_limit: {address: 0x2140, when: dmg800>=6}

  analog:
    when: [dmg800, dmg900]
    points:
      # Printed as unsigned, but a scale may start below 0, and so may a PT100's temperature.
      analog_input_{n}:
        {repeat: 1..8, address: 0x0F50, type: i32, scale: 0.01, note: in the unit set on the meter}
      analog_output_{n}: {repeat: 1..8, address: 0x0F60, scale: 0.001}

  quality:
    when: power_quality
    defaults: {counter: true}
    points:
      "{n}_count":
        address: 0x1800
        repeat: [dip, swell, interruption, long_interruption,
                 voltage_very_high, voltage_high, voltage_very_low, voltage_low, thd, asymmetry,
                 frequency_very_high, frequency_high, frequency_very_low, frequency_low]

  # The datalogger module adds a clock to the models that have none of their own.
  clock:
    when: datalogger
    points:
      clock: {address: 0x28F0, type: clock}

  diagnostics:
    when: meter
    points:
      program_checksum_flag:
        computed: boolean
        note: Bit 0 of function 07. The manual does not say which state is the good one.

  scale:
    when: two_power_scales
    points:
      coarse_powers: {address: 0x2F70, type: bool, hidden: true}

# None of the resets is sent twice: the meter goes on counting between the two.
commands:
  resets:
    when: meter
    defaults: {address: 0x2FF0}
    commands:
      reset_min_max:
        {value: 0, summary: Reset the highest and lowest values, clears: ["*_max", "*_min"]}
      reset_max_demand: {value: 1, summary: Reset the maximum demands, clears: "*_max_demand"}
      reset_partial_energy:
        {value: 2, summary: Reset the partial energies, clears: "*_energy*_partial"}
      reset_partial_hours:
        {value: 3, summary: Reset the partial hour meter, clears: hour_meter_partial}
      reset_counters:
        {value: 4, access: erase, when: expandable, summary: Erase the four pulse counters,
         clears: "counter_*"}
      reset_tariff_energy:
        {value: 5, access: erase, when: expandable, summary: Erase the energies of every tariff,
         clears: "*_energy*_tariff_*"}
      reset_alarms: {value: 6, when: expandable, summary: Reset the latched alarms}
      reset_limits: {value: 7, when: expandable, summary: Reset the latched limits}
      reset_total_energy:
        {value: 11, access: erase, summary: Erase every energy counter, clears: "*_energy*"}
      reset_total_hours:
        {value: 12, access: erase, summary: Erase both hour meters, clears: "hour_meter*"}
      factory_defaults:
        {value: 13, access: erase,
         summary: Set every parameter to its default; then reboot the meter}
      store_backup_in_unit:
        {value: 14, access: erase, summary: Overwrite the meter's own copy of its parameters}
      load_backup_from_unit:
        {value: 15, access: erase, summary: Load the meter's own copy; then reboot the meter}
      reset_event_log: {value: 18, access: erase, when: event_log, summary: Erase the event log}
      reset_quality_counters:
        {value: 19, access: erase, when: power_quality, summary: Erase the EN 50160 counters,
         clears: "*_count"}
      reset_quality_results:
        {value: 20, access: erase, when: power_quality, summary: Erase the EN 50160 figures}
      reset_max: {value: 100, summary: Reset the highest values, clears: "*_max"}
      reset_min: {value: 200, summary: Reset the lowest values, clears: "*_min"}
  set_tariff:
    when: [dmg300>=4, dmg700>=3, dmg800>=3, dmg900>=1]
    address: 0x4200
    argument: tariff
    min: 1
    max: 4
    idempotent: true
    summary: Choose the tariff, unless an input selects the tariff
  save_parameters:
    when: meter
    address: 0x2F03
    value: 1
    access: configure
    idempotent: true
    summary: Make the written parameters permanent
  reboot:
    {address: 0x2F01, value: 1, access: configure, dangerous: true, summary: Restart the meter}
