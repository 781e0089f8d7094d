# The setup parameters of the DMG series: table 8 of Lovato's document I317.
# That table gives most lists as bare ranges. A list has words here only where their order is known:
# from Lovato's instruction manual I273 or, for the wiring, from code for a compatible meter.
address_base: 1
parameters:
  # M01 General
  - {code: P01.01, name: CT primary, address: 0x5000, min: 1, max: 10000, default: 5, unit: A}
  - {code: P01.02, name: CT secondary, address: 0x5002, choices: [1, 5], default: 1, unit: A}
  - {code: P01.03, name: Rated voltage, address: 0x5004, type: u32, min: 50, max: 500000,
     default: 49, unit: V, choices: {49: auto}}
  - {code: P01.04, name: Use VT, address: 0x5006, choices: [off, on]}
  - {code: P01.05, name: VT primary, address: 0x5008, type: u32, min: 50, max: 500000, default: 100,
     unit: V}
  - {code: P01.06, name: VT secondary, address: 0x500A, min: 50, max: 500, default: 100, unit: V}
  - {code: P01.07, name: Wiring, address: 0x500C,
     choices: [l1_l2_l3_n, l1_l2_l3, l1_l2_l3_n_balanced, l1_l2_l3_balanced, l1_n_l2, l1_n]}
  # M02 Utility. The table swaps the maximum and the default of P02.02.
  - {code: P02.01, name: Language, address: 0x5080, min: 0, max: 4}
  - {code: P02.02, name: Display contrast, address: 0x5082, min: 0, max: 100, default: 50,
     unit: "%"}
  - {code: P02.03, name: High backlight level, address: 0x5084, min: 10, max: 100, default: 100,
     unit: "%"}
  - {code: P02.04, name: Low backlight level, address: 0x5086, min: 10, max: 100, default: 30,
     unit: "%"}
  - {code: P02.05, name: Delay to low backlight, address: 0x5088, min: 5, max: 600, default: 30,
     unit: s}
  - {code: P02.06, name: Return to default page, address: 0x508A, min: 10, max: 600, default: 60,
     unit: s, choices: {9: off}}
  - {code: P02.07, name: Default page, address: 0x508C, min: 1, max: 32, default: 1}
  - {code: P02.08, name: Default sub-page, address: 0x508E, min: 0, max: 13}
  - {code: P02.09, name: Display update time, address: 0x5090, min: 1, max: 50, default: 5, unit: s,
     scale: 0.1}
  # M03 Password
  - {code: P03.01, name: Enable passwords, address: 0x5100, choices: [off, on]}
  - {code: P03.02, name: User password, address: 0x5102, min: 0, max: 9999, default: 1000,
     secret: true}
  - {code: P03.03, name: Advanced password, address: 0x5104, min: 0, max: 9999, default: 2000,
     secret: true}
  # M04 Integration
  - {code: P04.01, name: Integration mode, address: 0x5180, min: 0, max: 3, default: 1}
  - {code: P04.02, name: Power integration time, address: 0x5182, min: 1, max: 60, default: 15,
     unit: min}
  - {code: P04.03, name: Current integration time, address: 0x5184, min: 1, max: 60, default: 15,
     unit: min}
  - {code: P04.04, name: Voltage integration time, address: 0x5186, min: 1, max: 60, default: 1,
     unit: min, models: &expandable [dmg300, dmg700, dmg800, dmg900]}
  - {code: P04.05, name: Frequency integration time, address: 0x5188, min: 1, max: 60, default: 1,
     unit: min, models: *expandable}
  # M05 Hour meters
  - {code: P05.01, name: Enable hour meters, address: 0x5200, choices: [off, on], default: 1}
  - {code: P05.02, name: Partial hour meter source, address: 0x5202, min: 0, max: 4, default: 1}
  - {code: P05.03, name: Partial hour meter channel, address: 0x5204, min: 1, max: 8, default: 1,
     models: *expandable}
  # M06 Trend graph
  - {code: P06.01, name: Trend measure, address: 0x5280, min: 0, max: 3, default: 1}
  - {code: P06.02, name: Trend autorange, address: 0x5282, choices: [off, on], default: 1}
  - {code: P06.03, name: Trend full scale, address: 0x5284, min: 0, max: 1000, default: 1000}
  - {code: P06.04, name: Trend full scale multiplier, address: 0x5286, min: 0, max: 2}
  # M07 Communication. The DMG210 has one port. The faster rates and TCP are from the manual's
  # first page, which is newer than table 8.
  - repeat: 1
    stride: 0x80
    models: [dmg210]
    communication: true
    parameters: &port
      - {code: "P07.{n}.01", name: "Port {n} address", address: 0x5300, min: 1, max: 255,
         default: 1}
      - {code: "P07.{n}.02", name: "Port {n} speed", address: 0x5302,
         choices: [1200, 2400, 4800, 9600, 19200, 38400], default: 3, unit: baud,
         models: [dmg210, dmg300]}
      - {code: "P07.{n}.02", name: "Port {n} speed", address: 0x5302,
         choices: [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200], default: 3, unit: baud,
         models: [dmg700, dmg800, dmg900]}
      - {code: "P07.{n}.03", name: "Port {n} data format", address: 0x5304,
         choices: [8N, 8O, 8E, 7O, 7E]}
      - {code: "P07.{n}.04", name: "Port {n} stop bits", address: 0x5306, choices: [1, 2]}
      - {code: "P07.{n}.05", name: "Port {n} protocol", address: 0x5308, choices: [rtu, ascii],
         models: [dmg210]}
      - {code: "P07.{n}.05", name: "Port {n} protocol", address: 0x5308, choices: [rtu, ascii, tcp],
         models: *expandable}
      - {code: "P07.{n}.06", name: "Port {n} IP address", address: 0x530A, type: ip}
      - {code: "P07.{n}.07", name: "Port {n} subnet mask", address: 0x530C, type: ip}
      - {code: "P07.{n}.08", name: "Port {n} TCP port", address: 0x530E, min: 0, max: 9999,
         default: 1001}
  - {repeat: 2, stride: 0x80, models: *expandable, communication: true, parameters: *port}
  # M08 Limits
  - repeat: 8
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P08.{n}.01", name: "Limit {n} measure", address: 0x5400, min: 0, max: 41}
      - {code: "P08.{n}.02", name: "Limit {n} function", address: 0x5402,
         choices: [max, min, min_max]}
      - {code: "P08.{n}.03", name: "Limit {n} upper threshold", address: 0x5404, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P08.{n}.04", name: "Limit {n} upper multiplier", address: 0x5406,
         choices: &multipliers [0.01, 0.1, 1, 10, 100, 1000, 10000], default: 2}
      - {code: "P08.{n}.05", name: "Limit {n} upper delay", address: 0x5408, min: 0, max: 6000,
         unit: s, scale: 0.1}
      - {code: "P08.{n}.06", name: "Limit {n} lower threshold", address: 0x540A, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P08.{n}.07", name: "Limit {n} lower multiplier", address: 0x540C,
         choices: *multipliers, default: 2}
      - {code: "P08.{n}.08", name: "Limit {n} lower delay", address: 0x540E, min: 0, max: 6000,
         unit: s, scale: 0.1}
      - {code: "P08.{n}.09", name: "Limit {n} idle state", address: 0x5410, choices: [off, on]}
      - {code: "P08.{n}.10", name: "Limit {n} latch", address: 0x5412, choices: [off, on]}
  # M09 Alarms
  - repeat: 8
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P09.{n}.01", name: "Alarm {n} source", address: 0x5800,
         choices: [off, limit, input, boolean]}
      - {code: "P09.{n}.02", name: "Alarm {n} channel", address: 0x5802, min: 1, max: 8, default: 1}
      - {code: "P09.{n}.03", name: "Alarm {n} latch", address: 0x5804, choices: [off, on]}
      - {code: "P09.{n}.04", name: "Alarm {n} priority", address: 0x5806, choices: [low, high]}
      - {code: "P09.{n}.05", name: "Alarm {n} text", address: 0x5808, type: text, words: 8,
         default: "ALA{n}"}
  # M10 Counters
  - repeat: 4
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P10.{n}.01", name: "Counter {n} source", address: 0x5C00,
         choices: [off, on, input, limit, boolean]}
      - {code: "P10.{n}.02", name: "Counter {n} channel", address: 0x5C02, min: 1, max: 8,
         default: 1}
      - {code: "P10.{n}.03", name: "Counter {n} multiplier", address: 0x5C04, min: 1, max: 1000,
         default: 1}
      - {code: "P10.{n}.04", name: "Counter {n} divider", address: 0x5C06, min: 1, max: 1000,
         default: 1}
      - {code: "P10.{n}.05", name: "Counter {n} description", address: 0x5C08, type: text, words: 8,
         default: "CNT{n}"}
      - {code: "P10.{n}.06", name: "Counter {n} unit", address: 0x5C10, type: text, words: 3,
         default: "Um{n}"}
  # M11 Energy pulses
  - repeat: 5
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P11.{n}.01", name: "Pulse {n} source", address: 0x5E00, min: 0, max: 5}
      - {code: "P11.{n}.02", name: "Pulse {n} count unit", address: 0x5E02,
         choices: [10, 100, 1000, 10000], default: 1}
      - {code: "P11.{n}.03", name: "Pulse {n} duration", address: 0x5E04, min: 10, max: 1000,
         default: 100, unit: ms}
  # M12 Boolean logic
  - repeat: 8
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P12.{n}.01", name: "Boolean {n} operand 1", address: 0x6080, min: 0, max: 5}
      - {code: "P12.{n}.02", name: "Boolean {n} channel 1", address: 0x6082, min: 1, max: 8,
         default: 1}
      - {code: "P12.{n}.03", name: "Boolean {n} operator 1", address: 0x6084, min: 0, max: 6}
      - {code: "P12.{n}.04", name: "Boolean {n} operand 2", address: 0x6086, min: 0, max: 5}
      - {code: "P12.{n}.05", name: "Boolean {n} channel 2", address: 0x6088, min: 1, max: 8,
         default: 1}
      - {code: "P12.{n}.06", name: "Boolean {n} operator 2", address: 0x608A, min: 0, max: 6}
      - {code: "P12.{n}.07", name: "Boolean {n} operand 3", address: 0x608C, min: 0, max: 5}
      - {code: "P12.{n}.08", name: "Boolean {n} channel 3", address: 0x608E, min: 1, max: 8,
         default: 1}
      - {code: "P12.{n}.09", name: "Boolean {n} operator 3", address: 0x6090, min: 0, max: 6}
      - {code: "P12.{n}.10", name: "Boolean {n} operand 4", address: 0x6092, min: 0, max: 5}
      - {code: "P12.{n}.11", name: "Boolean {n} channel 4", address: 0x6094, min: 1, max: 8,
         default: 1}
  # M13 Inputs
  - repeat: 8
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P13.{n}.01", name: "Input {n} function", address: 0x6480, min: 0, max: 5}
      - {code: "P13.{n}.02", name: "Input {n} idle state", address: 0x6482, choices: [off, on]}
      - {code: "P13.{n}.03", name: "Input {n} on delay", address: 0x6484, type: u32, min: 0,
         max: 60000, default: 5, unit: s, scale: 0.01}
      - {code: "P13.{n}.04", name: "Input {n} off delay", address: 0x6486, type: u32, min: 0,
         max: 60000, default: 5, unit: s, scale: 0.01}
  # M14 Outputs
  - repeat: 8
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P14.{n}.01", name: "Output {n} function", address: 0x6880, min: 0, max: 7}
      - {code: "P14.{n}.02", name: "Output {n} channel", address: 0x6882, min: 1, max: 8,
         default: 1}
      - {code: "P14.{n}.03", name: "Output {n} idle state", address: 0x6884, choices: [off, on]}
  # M15 User pages
  - repeat: 4
    stride: 0x80
    models: *expandable
    parameters:
      - {code: "P15.{n}.01", name: "Enable page {n}", address: 0x6C80, choices: [off, on]}
      - {code: "P15.{n}.02", name: "Page {n} title", address: 0x6C82, type: text, words: 8,
         default: "PAG{n}", models: [dmg300, dmg700, dmg800]}
      - {code: "P15.{n}.03", name: "Page {n} measure 1", address: 0x6C8A, min: 0, max: 47}
      - {code: "P15.{n}.04", name: "Page {n} measure 2", address: 0x6C8C, min: 0, max: 47}
      - {code: "P15.{n}.05", name: "Page {n} measure 3", address: 0x6C8E, min: 0, max: 47}
      - {code: "P15.{n}.06", name: "Page {n} measure 4", address: 0x6C90, min: 0, max: 47}
  # M16 Analog inputs
  - repeat: 8
    stride: 0x40
    models: [dmg800, dmg900]
    parameters:
      - {code: "P16.{n}.01", name: "Analog input {n} type", address: 0x6E80, min: 0, max: 5}
      - {code: "P16.{n}.02", name: "Analog input {n} start of scale", address: 0x6E82, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P16.{n}.03", name: "Analog input {n} start multiplier", address: 0x6E84,
         choices: *multipliers, default: 2}
      - {code: "P16.{n}.04", name: "Analog input {n} full scale", address: 0x6E86, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P16.{n}.05", name: "Analog input {n} full scale multiplier", address: 0x6E88,
         choices: *multipliers, default: 2}
      - {code: "P16.{n}.06", name: "Analog input {n} description", address: 0x6E8A, type: text,
         words: 8, default: "AIN{n}", models: [dmg800]}
      - {code: "P16.{n}.07", name: "Analog input {n} unit", address: 0x6E92, type: text, words: 3,
         default: "UM{n}", models: [dmg800]}
  # M17 Analog outputs
  - repeat: 8
    stride: 0x40
    models: [dmg800, dmg900]
    parameters:
      - {code: "P17.{n}.01", name: "Analog output {n} type", address: 0x7080, min: 0, max: 4}
      - {code: "P17.{n}.02", name: "Analog output {n} measure", address: 0x7082, min: 0, max: 47}
      - {code: "P17.{n}.03", name: "Analog output {n} start of scale", address: 0x7084, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P17.{n}.04", name: "Analog output {n} start multiplier", address: 0x7086,
         choices: *multipliers, default: 2}
      - {code: "P17.{n}.05", name: "Analog output {n} full scale", address: 0x7088, type: i16,
         min: -9999, max: 9999, default: 0}
      - {code: "P17.{n}.06", name: "Analog output {n} full scale multiplier", address: 0x708A,
         choices: *multipliers, default: 2}
  # M18 Power quality. It has no submenus. P18.09 is printed without its maximum.
  - models: {dmg900: 3}
    parameters:
      - {code: P18.01, name: Enable power quality, address: 0x6B40, choices: [off, on]}
      - {code: P18.02, name: Very low voltage threshold, address: 0x6B42, min: 49, max: 100,
         default: 85, unit: "%"}
      - {code: P18.03, name: Low voltage threshold, address: 0x6B44, min: 49, max: 100, default: 90,
         unit: "%"}
      - {code: P18.04, name: High voltage threshold, address: 0x6B46, min: 99, max: 150,
         default: 110, unit: "%"}
      - {code: P18.05, name: Very high voltage threshold, address: 0x6B48, min: 99, max: 150,
         default: 115, unit: "%"}
      - {code: P18.06, name: Harmonic control mode, address: 0x6B4A, min: 0, max: 2, default: 2}
      - {code: P18.07, name: THD threshold, address: 0x6B4C, min: 1, max: 50, default: 8, unit: "%"}
      - {code: P18.08, name: Asymmetry threshold, address: 0x6B4E, min: 0, max: 50, default: 2,
         unit: "%"}
      - {code: P18.09, name: Very low frequency threshold, address: 0x6B50, min: 79, max: 100,
         default: 94, unit: "%"}
      - {code: P18.10, name: Low frequency threshold, address: 0x6B52, min: 79, max: 100,
         default: 99, unit: "%"}
      - {code: P18.11, name: High frequency threshold, address: 0x6B54, min: 99, max: 120,
         default: 101, unit: "%"}
      - {code: P18.12, name: Very high frequency threshold, address: 0x6B56, min: 99, max: 120,
         default: 104, unit: "%"}
      - {code: P18.13, name: Dip threshold, address: 0x6B58, min: 4, max: 100, default: 90,
         unit: "%"}
