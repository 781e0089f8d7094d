# The values are floats, and most of them still need a scale.
model: dtsu666
vendor: Chint
title: DTSU666
kind: meter
options:
  side: [secondary, primary]
factory_settings: [9600 8N1, 9600 8N2]
factory_unit: 1
write_function: 16
defaults: {table: holding, type: f32}

sources:
  - "Chint: DTSU666 manuals of 2016, of 2019 (ZTY0.464.1002) and of 2020 (ZTY0.464.1267)"
  - "openWB/core: packages/modules/devices/chint/chint/counter.py"
  - "Developer089/ha-dtsu666-meter: custom_components/dtsu666_meter/const.py"
notes:
  - Some meters are delivered with the protocol DL/T 645. Choose Modbus in the meter's menu.
  - "Busbar multiplies the values by the transformer ratios that are set in the meter, as all three
    manuals say. Only a heading in the manual of 2020 says that the meter has already done this. If
    Busbar's currents are higher than the display by the ratio, set `side: primary` for the device.
    Without transformers, this option changes nothing."
  - If the meter refuses a ratio or gives 0, Busbar takes that ratio as 1.
  - The energies have other addresses in the manual of 2016. Busbar tries both.
  - The power factor is positive for an inductive load, and negative for a capacitive load.
  - With three wires, the phase voltages, the power factors of the phases, and the current and the
    powers of L2 are not valid.
  - The apparent powers are left out, because no manual has them. The reactive energies are left
    out, because the manual of 2020 does not have them.
  - The DTSU666-H, which is sold with Huawei's inverters, is a different meter.

identify:
  - {table: holding, address: 0x2044, type: f32, scale: 0.01, plausible: 40..70}
  - table: holding
    address: 0x2006
    type: f32
    scale: 0.1
    plausible: {side=secondary: 0.1..500, else: 0.1..500000}
  # A DDSU666 has its power factor here. A raw 1 may also be 0.1 V on a missing phase.
  - table: holding
    address: 0x200A
    type: f32
    scale: 0.1
    missing: 0x3F800000
    plausible: {side=secondary: 0.1..500, else: 0.1..500000}

headline: [active_power, voltage_l1, current_l1, power_factor, frequency, active_energy_import]
featured: [voltage_l2, voltage_l3, current_l2, current_l3, active_power_l1, active_power_l2,
           active_power_l3, reactive_power, active_energy_export]

groups:
  live:
    points:
      voltages:
        defaults: {scale: 0.1, unit: V, multiply_by: {side=secondary: vt_ratio, else: ~}}
        points:
          voltage_l{n}: {repeat: [1_l2, 2_l3, 3_l1], address: 0x2000}
          voltage_{n}: {repeat: [l1, l2, l3], address: 0x2006}
      current_{n}:
        repeat: [l1, l2, l3]
        address: 0x200C
        scale: 0.001
        unit: A
        multiply_by: {side=secondary: ct_ratio, else: ~}
      powers:
        defaults:
          scale: 0.1
          multiply_by: &both_ratios {side=secondary: [ct_ratio, vt_ratio], else: ~}
        points:
          active_power: {address: 0x2012, unit: W}
          active_power_{n}: {repeat: [l1, l2, l3], address: 0x2014, unit: W}
          reactive_power: {address: 0x201A, unit: var}
          reactive_power_{n}: {repeat: [l1, l2, l3], address: 0x201C, unit: var}
      apparent_powers: {address: 0x2022, type: empty, length: 8}
      power_factor: {address: 0x202A, scale: 0.001}
      power_factor_{n}: {repeat: [l1, l2, l3], address: 0x202C, scale: 0.001}
      frequency: {address: 0x2044, scale: 0.01, unit: Hz}

  # A meter may answer 0 or other data at the addresses of the other edition. So the addresses of
  # 2016 count only while the newer import is refused or below 2 kWh: from 2 up, bit 30 is set.
  energy:
    points:
      may_be_2016:
        {address: 0x101E, type: u32, bits: 30..30, scale: -1, offset: 1, if_missing: 1,
         hidden: true}
      editions:
        defaults: {unit: kWh, hidden: true, repeat: [import, export], stride: 10}
        points:
          nonzero_{n}: {address: 0x101E, missing: 0}
          older_{n}: {address: 0x401E, multiply_by: may_be_2016}
          newer_{n}: {address: 0x101E}
      reserved: {address: 0x4020, type: empty, length: 8}
      counters:
        defaults: {unit: kWh, counter: true}
        points:
          active_energy_import:
            {first_of: [nonzero_import, older_import, newer_import], multiply_by: *both_ratios}
          active_energy_export:
            {first_of: [nonzero_export, older_export, newer_export], multiply_by: *both_ratios}

  info:
    defaults: {type: i16, missing: 0, if_missing: 1}
    points:
      ct_ratio: {address: 6, label: Current transformer ratio}
      vt_ratio: {address: 7, scale: 0.1, label: Voltage transformer ratio}

commands:
  reset_total_energy:
    {address: 2, value: 1, access: erase, summary: Erase every energy counter, clears: "*_energy*"}
