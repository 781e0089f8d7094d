- case: the register image
  models: rgk800
  image: conformance/rgk800.json
  steps:
    - identify: {model: rgk800, firmware: "9"}
    - {read: all, conforms: true, values: {clock: "2026-03-14T15:09:26", alarm: true}}
    - {read: diagnostics, values: {fault: true, engine_requested: true}}

- case: the manual's reading
  models: rgk800
  registers: {0023: 0001 8DC0}
  steps:
    - {read: live, values: {mains_active_power_l2: 1018.24}}

- {case: A4H, models: rgk610, id: 08 A4 04 00 01 00 00 00 00, steps: [recognise: {model: rgk610}]}
- {case: AAH, models: rgk700, id: 08 AA 04 00 01 00 00 00 00, steps: [recognise: {model: rgk700}]}
- {case: ABH, models: rgk700, id: 08 AB 04 00 01 00 00 00 00, steps: [recognise: {model: rgk700sa}]}
- {case: C9H, models: rgk750, id: 08 C9 04 00 01 00 00 00 00, steps: [recognise: {model: rgk750}]}
- {case: B4H, models: rgk800, id: 08 B4 04 00 01 00 00 01 01, steps: [recognise: {model: rgk800}]}
- {case: B5H, models: rgk800, id: 08 B5 04 00 01 00 00 00 00, steps: [recognise: {model: rgk800sa}]}
- {case: BEH, models: rgk900, id: 08 BE 04 00 01 00 00 00 00, steps: [recognise: {model: rgk900}]}
- {case: BFH, models: rgk900, id: 08 BF 04 00 01 00 00 00 00, steps: [recognise: {model: rgk900sa}]}
- {case: C0H, models: rgk900, id: 08 C0 04 00 01 00 00 00 00, steps: [recognise: {model: rgk900mc}]}

- case: another device is not taken for the model
  models: rgk800
  steps:
    - {identify: {}, script: [11 -> 11 04 B4 09 00 01], error: wrong_model, message: dmg800}
    - identify: {}
      script: [11 -> 11 08 B5 09 00 01 00 00 00 00]
      error: wrong_model
      message: rgk800sa
    - {identify: {}, script: [11 -> 11 08 B4 09 00 01 01 00 00 00], error: wrong_model}
    - {identify: {}, script: [11 -> 11 0A B4 FF 4C 4D 42 33 2E 31 2E 36], error: wrong_model}
    - {identify: {}, script: [11 -> 91 01], error: wrong_model, message: function 17}

- case: the statistics start two addresses lower
  models: [rgk610, rgk700, rgk750, rgk800, rgk900, rgk900mc]
  registers:
    {01FF: 0000 59D8, 0221: FFFF FF9C, 02AF: 0000 3A98, 0401: 0000 5A3C, 0459: 0000 C35A,
     04AF: 0000 3AA2, 05FF: 0000 5208, 068B: 0000 0064, 06AD: 0000 2710}
  steps:
    - read: instantaneous
      values:
        {mains_voltage_l1_instantaneous: 230, mains_active_power_l2_instantaneous: -1,
         engine_speed_pickup_instantaneous: 1500}
    - read: max
      values:
        {mains_voltage_l2_max: 231, generator_frequency_max: 50.01, engine_speed_pickup_max: 1501}
    - read: min
      values: {mains_voltage_l1_min: 210, engine_speed_min: 10, current_n_displayed_min: 1}

- case: a stand-alone model keeps no statistics of the mains voltage
  models: [rgk700sa, rgk800sa, rgk900sa]
  registers: {0405: 0000 5A3C}
  steps:
    - read: max
      values: {generator_voltage_l1_max: 231}
      absent: [mains_voltage_l1_max, mains_voltage_l2_min, mains_voltage_l1_instantaneous]

- case: the highest demands
  models: [rgk700, rgk750, rgk800, rgk900, rgk900sa, rgk900mc]
  registers: {09FF: 0001 86A0 0003 0D40, 0A33: FFFF D8F0, 0A41: 0000 2710}
  steps:
    - read: max_demand
      values:
        {current_l1_max_demand: 10, current_l2_max_demand: 20,
         generator_active_power_max_demand: -100, current_n_displayed_max_demand: 1}

- case: the highest demands without the phase currents
  models: [rgk700sa, rgk800sa]
  registers: {0A41: 0000 2710}
  steps:
    - read: max_demand
      values: {current_n_displayed_max_demand: 1}
      absent: [current_l1_max_demand, current_l2_max_demand]

- case: what the 610 lacks
  models: rgk610
  steps:
    - read: status
      absent: [current_n_displayed_max_demand, current_l1_max_demand, mains_contactor_closed]

- case: the status word
  models: [rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  registers: {220F: 5552, 0F97: 0001 0002}
  steps:
    - read: status
      values:
        {mode: manual, mains_voltage_ok: true, generator_voltage_ok: false, engine_running: true,
         generator_ready: false, global_alarm: true, mechanical_fault: false,
         electrical_fault: true, alarms_enabled: false, automatic_test_running: true,
         automatic_test_enabled: false, mains_contactor_closed: true,
         generator_contactor_closed: false}
    - poke: {220F: CC98}
    - read: status
      values:
        {mode: test, mains_voltage_ok: true, generator_voltage_ok: false, engine_running: false,
         generator_ready: true, global_alarm: false, mechanical_fault: false,
         electrical_fault: true, alarms_enabled: true, automatic_test_running: false,
         automatic_test_enabled: false, mains_contactor_closed: true,
         generator_contactor_closed: true}
    - poke: {220F: 0001}
    - {read: status, values: {mode: off}}
    - poke: {220F: 0006}
    - {read: status, values: {mode: ~}}
    - {read: diagnostics, values: {status_replica: 65538}}

- case: the status of the 610, in either word
  models: rgk610
  registers: {0F97: 0000 0024, 220F: 0001}
  steps:
    - {read: status, values: {mode: auto, engine_running: true, fault: false, global_alarm: false}}
    - poke: {0F97: 0092 0000}
    - {read: status, values: {mode: manual, engine_running: false, fault: true, global_alarm: true}}
    - poke: {0F97: 0000 0000}
    - {read: status, values: {mode: ~}}

- case: 60 alarms and 7 of the user's
  models: [rgk610, rgk700, rgk700sa, rgk750, rgk800, rgk800sa]
  registers: {21FF: 8001 0001 8000 9800 0005}
  steps:
    - {read: status, values: {alarms: [A01, A16, A17, A48, A60, UA1, UA4, UA5, UA7], alarm: true}}
    - poke: {21FF: 0000 0000 0000 0000 0000}
    - {read: status, values: {alarms: [], alarm: false}}

- case: 70 alarms and 16 of the user's
  models: [rgk900, rgk900sa]
  registers: {21FF: 0001 0000 0000 9000 8061 0021}
  steps:
    - {read: status, values: {alarms: [A01, A61, A64, A65, A70, UA1, UA10, UA11, UA16]}}

- case: 33 alarms and 16 of the user's
  models: rgk900mc
  registers: {21FF: 0001 8000 8003 0001 FFFF}
  steps:
    - {read: status, values: {alarms: [A01, A32, A33, UA1, UA15, UA16]}}

- case: inputs, outputs, remotes and limits
  models: [rgk610, rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  registers:
    {20FF: 8005 0001 0000 0001, 210F: 0001, 213F: 8002 0000 0001, 214F: 0001, 217F: 8001 0001,
     218F: 0001, 21BF: 8001 0001, 21CF: 0001}
  steps:
    - read: io
      values:
        {input_bits_1_to_16: 32773, input_1: true, input_2: false, input_3: true, input_16: true,
         output_bits_1_to_16: 32770, output_1: false, output_2: true, output_16: true,
         remote_bits: 32769, limit_bits: 32769, limit_1: true, limit_2: false, limit_16: true}
    - {read: status, values: {remote_1: true, remote_2: false, remote_16: true}}

- case: a second bank of inputs and outputs
  models: [rgk900, rgk900sa, rgk900mc]
  registers: {211F: 8001 0001, 212F: 0001, 215F: 8002 0000 0001, 216F: 0001}
  steps:
    - read: io
      values:
        {input_bits_17_to_32: 32769, input_17: true, input_18: false, input_32: true,
         output_bits_17_to_32: 32770, output_17: false, output_18: true, output_32: true}

- case: no second bank
  models: [rgk610, rgk700, rgk700sa, rgk750, rgk800, rgk800sa]
  steps:
    - {read: io, absent: [input_17, input_32, output_17, output_32]}

- case: GPS
  models: [rgk800, rgk800sa]
  registers:
    {11FF: 0001 E27F 0000 0041 0000 12C7 0000 0026 0000 004E 0000 046B 0000 0007 0000 0045,
     120F: 0000 0016 0000 0004 0000 0054 0000 0005 0003 83FA 0000 0003 0000 0001 0000 0057,
     1229: 0007 5795 FFFE 3E21, 233F: 2447 5052 4D43 2C31}
  steps:
    - read: gps
      values:
        {gps_time: 123519, gps_status: 65, gps_latitude_whole: 4807, gps_latitude_fraction: 38,
         gps_latitude_side: 78, gps_longitude_whole: 1131, gps_longitude_fraction: 7,
         gps_longitude_side: 69, gps_speed_whole: 22, gps_speed_fraction: 4, gps_course_whole: 84,
         gps_course_fraction: 5, gps_date: 230394, gps_variation_whole: 3,
         gps_variation_fraction: 1, gps_variation_side: 87, gps_latitude: 48.1173,
         gps_longitude: -11.5167, gps_sentence: "$GPRMC,1"}

- case: no GPS
  models: [rgk610, rgk700, rgk700sa, rgk750, rgk900, rgk900sa, rgk900mc]
  steps:
    - {read: clock, absent: [gps_time, gps_latitude, gps_sentence]}

- case: a panel set to Fahrenheit and gallons
  models: rgk800
  options: {temperature_unit: fahrenheit, fuel_unit: us_gallon}
  registers: {0F9F: 0000 00D4, 0FAD: 0000 0064}
  steps:
    - {read: live, values: {engine_temperature: 100, fuel_rate: 37.9}}
    - poke: {0F9F: FFFF FFD8}
    - {read: live, values: {engine_temperature: -40}}

- case: the simulated set at rest
  models: [rgk610, rgk700, rgk750, rgk800, rgk900, rgk900mc]
  steps:
    - read: all
      values:
        {mode: auto, engine_running: false, mains_voltage_l1: 215..245, mains_frequency: 49..51,
         generator_voltage_l1: 0, current_l1: 10..250, mains_active_power: 5000..150000,
         engine_speed: 0, engine_hours: 1892, battery_voltage: 24..27, alarms: [], clock: any}

- case: the simulated set carries the load through an outage
  models: [rgk610, rgk700, rgk700sa, rgk750, rgk800, rgk800sa, rgk900, rgk900sa, rgk900mc]
  simulate: outage_every=400,alarm_every=400
  steps:
    - wait: 310s
    - {read: status, values: {engine_running: true, alarms: [A12]}}
    - wait: 10s
    - read: all
      values:
        {generator_voltage_l1: 215..245, current_l1: 10..250,
         generator_active_power: 5000..150000, engine_speed: 1470..1530, oil_pressure: 3..6,
         starts: 413}
    - wait: 100s
    - {read: status, values: {engine_running: false, alarms: []}}

- case: a bit that the manual does not list is an alarm too
  models: [rgk610, rgk800]
  registers: {2203: "8008"}
  steps:
    - {read: status, values: {alarm: true, alarms: [bit_67, bit_79]}}

- case: a number claims no unit until the config says which one the panel has
  models: rgk800
  registers: {0F9F: 0000 00D4, 0FAD: 0000 0064}
  steps:
    - read: live
      values: {engine_temperature: 212, fuel_rate: 10}
      units: {engine_temperature: "", fuel_rate: ""}

- case: a panel in metric units
  models: rgk800
  options: {temperature_unit: celsius, fuel_unit: litre}
  registers: {0F9F: 0000 0050, 0FAD: 0000 0064}
  steps:
    - read: live
      values: {engine_temperature: 80, fuel_rate: 10}
      units: {engine_temperature: °C, fuel_rate: L/h}

- case: a stand-alone controller's zeros do not say that the mains has failed
  models: [rgk700sa, rgk800sa, rgk900sa]
  registers: {220F: "0002"}
  steps:
    - read: [live, status, energy, max]
      values:
        {mains_voltage_l1: ~, mains_voltage_ll: ~, mains_frequency: ~, mains_active_power_l1: ~,
         mains_voltage_ok: ~, mains_active_energy_import: ~, mains_frequency_max: ~,
         generator_voltage_l1: 0}
    - {poke: {0001: 0000 59D8}, read: live, values: {mains_voltage_l1: 230}}

- case: a controller that measures the mains shows its failure
  models: [rgk800, rgk900mc]
  registers: {220F: "0002"}
  steps:
    - {read: [live, status], values: {mains_voltage_l1: 0, mains_voltage_ok: false}}
