# Ditel MICRA-E panel meter. Where two bytes share a register, the even byte is the high byte.
model: micra_e
vendor: Ditel
title: MICRA-E
kind: panel_meter
max_registers: 80
write_function: 16
# The meter answers a damaged request with exception 02.
recheck: true
defaults: {table: holding, type: i16}

headline: [display, peak, valley]
featured: [overrange, relay_1, relay_2, relay_3, relay_4,
           setpoint_1, setpoint_2, setpoint_3, setpoint_4]

# Points tagged `reading` take their decimals and unit from the meter's settings, which each group
# reads along with them.
groups:
  live:
    points:
      display: {address: 62, tag: reading}
      peak: {address: 67, tag: reading}
      valley: {address: 68, tag: reading}
      settings:
        prefix: live_
        defaults: {hidden: true}
        points: &settings
          input_type:
            address: 0
            type: u16
            bits: 8..15
            enum: {0: dc_voltage, 1: ac_voltage, 2: dc_current, 3: ac_current}
          decimal_point: {address: 11, type: u16, bits: 8..15}
          overrange: {address: 73, type: bool, bit: 0}
      scaling_digits: {address: 1, type: empty, length: 10}

  status:
    points:
      relay_1: {address: 69, type: bool, bit: 8}
      relay_2: {address: 69, type: bool, bit: 0}
      relay_3: {address: 70, type: bool, bit: 8}
      relay_4: {address: 70, type: bool, bit: 0}
      setpoint_{n}: {repeat: 1..4, address: 63, tag: reading}
      analog_output_high: {address: 71, tag: reading}
      analog_output_low: {address: 72, tag: reading}
      settings: {points: *settings}
      overrange_sign: {address: 73, type: u16, bits: 8..15, enum: {0: positive, 1: negative}}
      software_version: {address: 74, type: u16, bits: 8..15}
      lock_code: {address: 19, type: empty, length: 2, secret: true}

commands:
  reset_peak: {table: coil, address: 110, value: true, summary: Reset the peak value, clears: peak}
  reset_valley:
    {table: coil, address: 111, value: true, summary: Reset the valley value, clears: valley}
