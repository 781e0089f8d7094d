# What a datalogger can record, by index: tables 10 and 11 of Lovato's document I317.
# A name with braces stands for several, at consecutive indexes; the last braces change fastest.
# The measures up to `statistics_to` can also be logged as their average, maximum or minimum.
dmg300:
  statistics_to: 41
  indexes: &dmg300
    <<: &phases
      1: voltage_{l1,l2,l3}
      4: current_{l1,l2,l3}
      7: voltage_{l1_l2,l2_l3,l3_l1}
      10: "{active,reactive,apparent}_power_{l1,l2,l3}"
      19: power_factor_{l1,l2,l3}
    22: frequency
    23: voltage_{ln,ll}
    25: "{active,reactive,apparent}_power"
    28: power_factor
    29: asymmetry_{voltage_ln,voltage_ll,current}
    32: current_n
    33: thd_{voltage,current}_{l1,l2,l3}
    39: thd_voltage_{l1_l2,l2_l3,l3_l1}
    42: "{active,reactive}_energy_{import,export}"
    46: apparent_energy
    47: "{active,reactive}_energy_{import,export}_partial"
    51: apparent_energy_partial
    52: hour_meter_partial
    53: counter_{1..4}

dmg800:
  statistics_to: 41
  indexes:
    <<: *dmg300
    57: analog_input_{1..8}

dmg900:
  statistics_to: 47
  indexes:
    <<: *phases
    22: cos_phi_{l1,l2,l3}
    25: frequency
    26: voltage_{ln,ll}
    28: "{active,reactive,apparent}_power"
    31: power_factor
    32: asymmetry_{voltage_ln,voltage_ll,current}
    35: current_n
    36: thd_{voltage,current}_{l1,l2,l3}
    42: thd_voltage_{l1_l2,l2_l3,l3_l1}
    45: voltage_n
    46: current_n_measured
    47: thd_current_n
    48: "{active,reactive}_energy_{import,export}"
    52: apparent_energy
    53: "{active,reactive}_energy_{import,export}_partial"
    57: apparent_energy_partial
    58: hour_meter_partial
    59: counter_{1..4}
    63: analog_input_{1..8}

dmed310t2:
  statistics_to: 32
  indexes:
    <<: *phases
    22: frequency
    23: voltage_{ln,ll}
    25: "{active,reactive,apparent}_power"
    28: power_factor
    29: asymmetry_{voltage_ll,voltage_ln,current}
    32: current_n
    33: "{active,reactive}_energy_{import,export}"
    37: apparent_energy
    38: "{active,reactive}_energy_{import,export}_partial"
    42: apparent_energy_partial
    43: "{active,reactive}_energy_{import,export}_l1"
    47: apparent_energy_l1
    48: "{active,reactive}_energy_{import,export}_l1_partial"
    52: apparent_energy_l1_partial
    53: "{active,reactive}_energy_{import,export}_l2"
    57: apparent_energy_l2
    58: "{active,reactive}_energy_{import,export}_l2_partial"
    62: apparent_energy_l2_partial
    63: "{active,reactive}_energy_{import,export}_l3"
    67: apparent_energy_l3
    68: "{active,reactive}_energy_{import,export}_l3_partial"
    72: apparent_energy_l3_partial
    73: hour_meter_partial
    74: counter_{1..4}

dmecd:
  statistics_to: 0
  indexes:
    1: counter_{1..16}_with_decimals
    17: counter_{1..16}_partial_with_decimals
    33: derivative_{1..16}
    49: counter_{1..16}_tariff_{1..4}_with_decimals
    113: math_{1..16}_with_decimals
    129: hour_meter_partial
    130: counter_{1..16}
    146: counter_{1..16}_partial
    162: counter_{1..16}_tariff_{1..4}
    226: math_{1..16}
