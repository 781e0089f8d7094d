# Carlo Gavazzi's three-phase meters with the register map of the EM300 series.
vendor: Carlo Gavazzi
kind: meter
models:
  em24_e1: {title: EM24 E1 (Ethernet)}
  em330: {title: EM330}
  em340: {title: EM340}
  et330: {title: ET330}
  et340: {title: ET340}
  em530: {title: EM530}
  em540: {title: EM540}
sets:
  series_300: [em330, em340, et330, et340]
  transducer: [et330, et340]
  series_500: [em530, em540]
factory_settings: {em24_e1: [tcp], else: [9600 8N1]}
factory_unit: 1
sources:
  - text: "Carlo Gavazzi: EM300 and ET300 communication protocol, version 2, revision 9"
    when: series_300
  - "Tinkerforge/esp32-firmware: meters_modbus_tcp/carlo_gavazzi.py"
  - {text: "victronenergy/dbus-modbus-client: carlo_gavazzi.py", when: em24_e1}
  - {text: "volkszaehler/mbmd: meters/rs485/carlogavazzi-em24_e1.go", when: em24_e1}
  - text: "Amsler Solar: a driver that follows the EM24 Ethernet protocol, version 0, revision 1.3"
    when: em24_e1
  - text: "jobhh/carlo-gavazzi-energy-meter-modbus: its EM500 map, and the registers of a real EM540"
    when: series_500
  - {text: "victronenergy/dbus-cgwacs: software/src/ac_sensor_updater.cpp", when: series_500}
  - {text: "lerebel103/carlo-gavazzi-em540-bridge: meter_data.py", when: series_500}
  - {text: "nobrega8/energy-counters: carlo_gavazzi/em530.py", when: em530}
notes:
  - text: In measurement mode A, and on PFA models, the power is never negative and exported energy
      counts as imported. Choose mode B on the meter to measure export. The currents then have the
      sign of the active power.
    when: series_300
  - text: Meters of series 27 (codes 338 and 348) and engineering samples (codes 330 and 340) have
      other registers. Busbar refuses them.
    when: series_300
  - text: The THD is null if the meter does not calculate it. It can be turned off on the meter, and
      newer firmware may not have it.
    when: transducer
  - text: In measurement mode A, and on PFA models, the power is never negative. Choose mode B or C
      on the meter to measure export. Mode B counts the energy of each phase separately, and mode C
      counts the sum of the phases.
    when: series_500
  - text: Choose application H on the meter to get a negative power on export.
    when: em24_e1
  - text: No source says what the sign of the power factor means on this model.
    when: em24_e1
max_registers: 50
# An overflow has the high word 7FFFH.
defaults: {table: input, type: i32, order: cdab, missing: 0x7FFF0000..0x7FFFFFFF}

identify:
  # The code is in the middle of a voltage, and shows only in a read of this one register.
  # A gateway that answers from a longer read gives 0, which proves nothing.
  # An ET model does not accept an EM, which gives 0 for the values that only an ET has.
  - {when: em24_e1, table: input, address: 0x000B, type: u16, missing: 0,
     equals: 1648..1653}
  - {when: em330, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [331, 332], accepts: [335, 336, 341, 345, 346, 355]}
  - {when: em340, table: input, address: 0x000B, type: u16, missing: 0,
     equals: 341, accepts: [331, 332, 335, 336, 345, 346, 355]}
  - {when: et330, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [335, 336], accepts: 345}
  - {when: et340, table: input, address: 0x000B, type: u16, missing: 0,
     equals: 345, accepts: [335, 336]}
  - {when: em530, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [1744..1747, 1749, 1750, 1856], accepts: 1744..1766}
  - {when: em540, table: input, address: 0x000B, type: u16, missing: 0,
     equals: [1760..1763, 1765, 1766], accepts: [1744..1766, 1856]}
  - {table: input, address: 0x0000, type: i32, scale: 0.1, plausible: 0..500000}
  - {table: input, address: 0x0033, type: i16, missing: 0x7FFF, scale: 0.1, plausible: 40..70}

headline: [active_power, voltage_l1, current_l1, power_factor, frequency, active_energy_import]
featured: [voltage_l2, voltage_l3, current_l2, current_l3, active_power_l1, active_power_l2,
           active_power_l3, reactive_power, apparent_power, active_energy_export]

groups:
  live:
    points:
      voltage_{n}: {repeat: [l1, l2, l3], address: 0x0000, scale: 0.1, unit: V}
      voltage_l{n}: {repeat: [1_l2, 2_l3], address: 0x0006, scale: 0.1, unit: V}
      # A gateway that caches registers may give the identification code as the high word.
      voltage_l3_l1: {address: 0x000A, missing: 0x014B0000..0x7FFFFFFF, scale: 0.1, unit: V}
      current_{n}: {repeat: [l1, l2, l3], address: 0x000C, scale: 0.001, unit: A}
      active_power_{n}: {repeat: [l1, l2, l3], address: 0x0012, scale: 0.1, unit: W}
      apparent_power_{n}: {repeat: [l1, l2, l3], address: 0x0018, scale: 0.1, unit: VA}
      reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x001E, scale: 0.1, unit: var}
      voltage_ln: {address: 0x0024, scale: 0.1, unit: V}
      voltage_ll: {address: 0x0026, scale: 0.1, unit: V}
      active_power: {address: 0x0028, scale: 0.1, unit: W}
      apparent_power: {address: 0x002A, scale: 0.1, unit: VA}
      reactive_power: {address: 0x002C, scale: 0.1, unit: var}
      short_values:
        defaults: {type: i16, missing: 0x7FFF}
        points:
          power_factor_{n}: {repeat: [l1, l2, l3], address: 0x002E, scale: 0.001}
          power_factor: {address: 0x0031, scale: 0.001}
          phase_sequence: {address: 0x0032, type: empty}
          frequency: {address: 0x0033, scale: 0.1, unit: Hz}

  energy:
    defaults: {scale: 0.1, counter: true}
    points:
      active_energy_import: {address: 0x0034, unit: kWh}
      reactive_energy_import: {address: 0x0036, unit: kvarh}
      active_energy_import_{n}: {repeat: [l1, l2, l3], address: 0x0040, unit: kWh}
      active_energy_export: {address: 0x004E, unit: kWh}
      reactive_energy_export: {address: 0x0050, unit: kvarh}
      partial_and_tariffs:
        when: series_300
        points:
          demands: {address: 0x0038, type: empty, length: 4}
          active_energy_import_partial: {address: 0x003C, unit: kWh}
          reactive_energy_import_partial: {address: 0x003E, unit: kvarh}
          active_energy_import_tariff_{n}: {repeat: 1..2, address: 0x0046, unit: kWh}
          unused_tariffs: {address: 0x004A, type: empty, length: 4}
      apparent_energy: {address: 0x0056, unit: kVAh, when: series_500}
      hour_meter: {address: 0x005A, scale: 36, unit: s, when: transducer}
      active_energy_export_{n}: {repeat: [l1, l2, l3], address: 0x0060, unit: kWh, when: transducer}

  demand:
    when: series_300
    points:
      active_power_demand: {address: 0x0038, scale: 0.1, unit: W}
      active_power_max_demand: {address: 0x003A, scale: 0.1, unit: W}

  harmonics:
    when: [transducer, series_500]
    # An ET model that does not calculate the THD gives 0.
    defaults:
      scale: 0.01
      unit: "%"
      missing: {transducer: [0, 0x7FFF0000..0x7FFFFFFF], else: 0x7FFF0000..0x7FFFFFFF}
    points:
      thd_current_{n}: {repeat: [l1, l2, l3], address: 0x0082}
      thd_voltage_{n}: {repeat: [l1, l2, l3], address: 0x008A}
      thd_voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 0x0092, when: series_500}

commands:
  resets:
    when: series_300
    defaults: {value: 1, access: erase}
    commands:
      reset_partial_energy:
        {address: 0x4000, summary: "Erase the partial energies, the tariff energies and the demands",
         clears: ["*_partial", "*_tariff_*", "*_demand"]}
      reset_total_energy:
        {address: 0x4001, summary: Erase the total energies; a MID meter does not do it,
         clears: ["*_import", "*_export", "*_energy_*_l?"]}
      reset_total_hours:
        {address: 0x4002, when: transducer, summary: Erase the hour meter, clears: hour_meter}
