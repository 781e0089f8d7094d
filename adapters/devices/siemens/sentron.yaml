# Siemens SENTRON meters. They count each energy by tariff, and have no totals.
vendor: Siemens
kind: meter
models:
  pac2200: {title: SENTRON PAC2200}
  pac3200: {title: SENTRON PAC3200}
factory_settings: [tcp]
sources:
  - {text: "Siemens: PAC2200 manual, 05/2018, parts of the Modbus appendix", when: pac2200}
  - {text: "Siemens: PAC3200 manual, 02/2008, the table of Modbus commands", when: pac3200}
  - "SiemensIndustrialEdgeITA/node-red-contrib-siemens-sentron: measure.js"
  - "Tinkerforge/esp32-firmware: meters_modbus_tcp/siemens.py"
  - "OpenEMS/openems: MeterSiemensPac2200Impl.java"
  - {text: "JamFox/zabbix-pac3200-template: pac3200_template.yaml", when: pac3200}
notes:
  - Each total energy is the sum of the two tariffs. If the meter refuses the registers of tariff 2,
    that tariff counts as 0.
  - The power factor has no sign.
  - text: The THD is relative to the whole RMS value (THD-R), and not to the fundamental.
    when: pac3200
defaults: {table: holding, type: f32}

identify:
  - {table: holding, address: 1, type: f32, plausible: 0.000001..1000000}
  - {table: holding, address: 55, type: f32, plausible: 40..70}

headline: [active_power, voltage_l1, current_l1, power_factor, frequency, active_energy_import]
featured: [voltage_l2, voltage_l3, current_l2, current_l3, active_power_l1, active_power_l2,
           active_power_l3, reactive_power, apparent_power, active_energy_export]

groups:
  live:
    points:
      voltage_{n}: {repeat: [l1, l2, l3], address: 1, unit: V}
      voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 7, unit: V}
      current_{n}: {repeat: [l1, l2, l3], address: 13, unit: A}
      apparent_power_{n}: {repeat: [l1, l2, l3], address: 19, unit: VA}
      active_power_{n}: {repeat: [l1, l2, l3], address: 25, unit: W}
      reactive_power_{n}: {repeat: [l1, l2, l3], address: 31, unit: var}
      power_factor_{n}: {repeat: [l1, l2, l3], address: 37}
      thd_voltage_{n}: {repeat: [l1, l2, l3], address: 43, unit: "%", when: pac3200}
      thd_current_{n}: {repeat: [l1, l2, l3], address: 49, unit: "%", when: pac3200}
      frequency: {address: 55, unit: Hz}
      voltage_ln: {address: 57, unit: V}
      voltage_ll: {address: 59, unit: V}
      current: {address: 61, unit: A}
      apparent_power: {address: 63, unit: VA}
      active_power: {address: 65, unit: W}
      reactive_power: {address: 67, unit: var}
      power_factor: {address: 69}
      current_n: {address: 71, unit: A, when: pac2200}

  energy:
    defaults: {counter: true}
    points:
      active_energy_import:
        {sum_of: [active_energy_import_tariff_1, active_energy_import_tariff_2], unit: kWh}
      active_energy_export:
        {sum_of: [active_energy_export_tariff_1, active_energy_export_tariff_2], unit: kWh}
      reactive_energy_import:
        {sum_of: [reactive_energy_import_tariff_1, reactive_energy_import_tariff_2], unit: kvarh}
      reactive_energy_export:
        {sum_of: [reactive_energy_export_tariff_1, reactive_energy_export_tariff_2], unit: kvarh}
      apparent_energy: {sum_of: [apparent_energy_tariff_1, apparent_energy_tariff_2], unit: kVAh}
      tariffs:
        defaults: {type: f64, scale: 0.001, decimals: 6}
        points:
          first:
            suffix: _tariff_1
            points: &energies
              active_energy_import: {address: 801, unit: kWh}
              active_energy_export: {address: 809, unit: kWh}
              reactive_energy_import: {address: 817, unit: kvarh}
              reactive_energy_export: {address: 825, unit: kvarh}
              apparent_energy: {address: 833, unit: kVAh}
          second: {suffix: _tariff_2, shift: 4, defaults: {if_missing: 0}, points: *energies}

commands:
  reset_total_energy:
    {address: 60004, value: 0, access: erase, summary: Erase every energy counter,
     clears: "*_energy*"}
