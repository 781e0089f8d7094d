"""`busbar import`, on register lists as people keep them."""

import json

import pytest

from peers.process import run_busbar
from peers.unit import Unit
from register_lists import ORDERED, PLAIN, column, points, table

VENDOR_SHEET = """Wärmepumpe, Modbus-Liste;;;;;;
;;;;;;
Function Code ; Modbus address ; Object designation ; Data type ; Factor ; UNIT ; R/W
0x04 ; 1 ; "Außentemperatur; Nord" ; S16 ; 0,1 ; °C ; r
0x04 ; 2 ; Außentemperatur Nord ; Signed int16 ; 1/10 ; degC ; r

Zähler;;;;;;
0x04 ; 3 ; Energie ; Unsigned long ; ; kwh/100 ; r
0x04 ; 5 ; Reserved ; U16 ; ; ; r
0x04 ; 6 ; Status ; struct ; ; ; r
0x03 ; 11 ; "Soll
wert" ; U16 ; *10 ; Watts ; r/w
0x03 ; 12 ; Reset ; U16 ; ; ; w
"""


@pytest.mark.parametrize("encoding, separator", [("cp1252", ";"), ("utf-16", "\t"),
                                                 ("utf-8-sig", "|")])
def test_a_vendors_sheet_becomes_a_profile_that_reads_right(encoding, separator, run, serve,
                                                            tmp_path):
    text = VENDOR_SHEET.replace(";", separator).replace("\n", "\r\n")
    done = run(text.encode(encoding), "--address-base", 1, "--order", "abcd")
    for skipped in [":7: skipped 'Zähler': it has no address", ":9: skipped 'Reserved'",
                    ":10: skipped 'Status': the type 'struct'", ":13: skipped 'Reset'"]:
        assert skipped in done.stderr
    assert column(done, "table", "unit", "counter", "write") == [
        ("input", "°C", None, None), ("input", "°C", None, None), ("holding", "W", None, None),
        ("input", "kWh", True, None)]

    (tmp_path / "box.yaml").write_text(done.stdout)
    url = serve({1: Unit({0: 0xFFF1, 1: 215, 2: 0x0001, 3: 0xE240, 10: 35})}).url
    state = run_busbar("read", url, "--unit", 1, "--model", "box", "--profiles", tmp_path,
                       "--timeout", "20s", "--json").stdout
    assert json.loads(state)["values"] == {"aussentemperatur_nord": -1.5, "soll_wert": 350,
                                           "aussentemperatur_nord_2": 21.5, "energie": 1234.56}


@pytest.mark.parametrize("name", ["Temp.", "Zähler 1.", "Größe", "Température", "Überlast"])
def test_a_short_windows_1252_list_keeps_its_characters(name, run):
    for unit in ["°C", "m³", "µF", "W/m²"]:
        done = run(f"address;name;type;unit\n0;{name};u16;{unit}\n".encode("cp1252"), *PLAIN)
        assert column(done, "label", "unit") == [(name, unit)]
        assert "read as WINDOWS-1252" in done.stderr


@pytest.mark.parametrize("encoding, names", [
    ("gbk", ["电压", "电流", "有功功率", "温度"]),
    ("cp1251", ["Напряжение", "Ток фазы", "Температура"]),
    ("cp932", ["電圧", "でんりゅう", "有効電力"])])
def test_a_list_in_another_script_keeps_its_names(encoding, names, run):
    rows = "".join(f"{2 * n}~{2 * n + 1};{name};u32\n" for n, name in enumerate(names))
    done = run(f"address;name;type\n{rows}".encode(encoding), *ORDERED)
    assert column(done, "label") == [(name,) for name in names]
    assert "the file is not UTF-8" in done.stderr


@pytest.mark.parametrize("content", [
    "- name: Heat\n  unit_of_measurement: °C\n  address: 3\n".encode("cp1252"),
    "address;name;type\n0;Tür;u16\n".encode("cp850"),
    b"\xef\xbb\xbfaddress;name;type\n0;\xb0;u16\n",
], ids=["home assistant", "not in the charset", "damaged utf-8"])
def test_text_that_cannot_be_decoded_is_refused(content, run):
    assert "list.txt:2: this line is not UTF-8" in run(content, *PLAIN, status=2).stderr


@pytest.mark.parametrize("header, rows, options, expected", [
    ("address", ["12", "0x0D", "000EH", "15.0", "16-16", "1,024"], PLAIN,
     [("input", n) for n in (12, 13, 14, 15, 16, 1024)]),
    ("address", ["30013", "40001", "4x0003", "400005"], (),
     [("input", 12), ("holding", 0), ("holding", 2), ("holding", 4)]),
    ("address;offset", ["3.0013E+04;0", "３００１４;0"], (), [("input", 12), ("input", 13)]),
    ("address", ["30013"], PLAIN, [("input", 30013)]),
    ("address", ["40000", "40002"], ("--address-base", 40000, "--table", "holding"),
     [("holding", 0), ("holding", 2)]),
    ("address;table", ["0;Holding Register", "1;3x"], (), [("holding", 0), ("input", 1)]),
    ("address;FC", ["0;03/06/16", "1;FC4"], (), [("holding", 0), ("input", 1)]),
    ("address (hex)", ["0010"], PLAIN, [("input", 16)]),
    ("address", ["000C", "0010"], PLAIN, [("input", 12), ("input", 16)]),
    ("address", ["0010"], (*PLAIN, "--radix", 10), [("input", 10)]),
    ("hex;register", ["000C;30013"], (), [("input", 12)]),
    ("slave id;address", ["1;5", "2;6"], (*PLAIN, "--unit", 2), [("input", 6)]),
])
def test_addresses_and_tables(header, rows, options, expected, run):
    done = run(table(header, *rows), "--type", "u16", *options)
    assert column(done, "table", "address") == expected


def test_titles_say_which_table_follows(run):
    done = run("Input registers\naddress,name,type\n0,a,u16\n\nHolding registers (FC 03)\n"
               "name,type,address\nb,u16,7\n")
    assert column(done, "table", "address") == [("input", 0), ("holding", 7)]


def test_a_stray_quote_stays_in_its_own_row(run):
    done = run('address,name,type\n0,"Big" pump.,u16\n1,2" pipe,i16\n2, "a ""b""" ,u32', *ORDERED)
    assert column(done, "address", "type", "label") == [
        (0, "u16", "Big pump."), (1, "i16", '2" pipe'), (2, "u32", 'a "b"')]


def test_several_blanks_are_one_separator(run):
    done = run('address  name   type\n  0      "a b"  u16\n\n  1 c i16 \n', *PLAIN)
    assert column(done, "address", "type") == [(0, "u16"), (1, "i16")]


def test_types(run):
    types = {"U16;": ("u16", None), "INT32U;": ("u32", None), "floatbe;2": ("f32", None),
             "floatsw;2": ("f32", "cdab"), "uint32le;2": ("u32", "dcba"), "Double;": ("f64", None),
             "Unsigned long;": ("u32", None), "Unsigned long;4": ("u64", None),
             "Unsigned int;1": ("u16", None), "32-bit signed integer;": ("i32", None),
             "IEEE 754;": ("f32", None), "uint16_t;": ("u16", None), "2;": ("i16", None),
             "BCD;2": ("bcd32", None), "uint48;": ("u48", None), "u8;": ("u16", None)}
    rows = [f"{4 * n};{cells}" for n, cells in enumerate(types)]
    done = run(table("address;format;words", *rows), *ORDERED, "--type", "2=i16*0.1")
    assert column(done, "type", "order") == list(types.values())
    assert points(done)["p13"]["scale"] == 0.1


def test_a_size_may_count_bytes(run):
    done = run(table("address;type;size", "0;Unsigned long;4", "2;int;2", "3;ASCII;12"), *ORDERED)
    assert column(done, "type", "length") == [("u32", None), ("i16", None), ("text", 6)]


def test_a_column_that_only_sounds_like_a_length_is_left_out(run):
    done = run(table("address;type;Step size;Max count", "0;u16;5;9"), *PLAIN)
    assert column(done, "type") == [("u16",)]


def test_scales_and_units(run):
    cells = {"0,1;Volts": (0.1, "V"), "1/10;Amps": (0.1, "A"), "*10;KW": (10000, "W"),
             ";V/100": (0.01, "V"), "V/100;": (0.01, "V"), "x0.01;hertz": (0.01, "Hz"),
             "10^-3;MW": (1000, "W"), "1E2;mW": (0.1, "W"), ";0,1 °C": (0.1, "°C"),
             "0,1;V/10": (0.1, "V"), "1;l/min": (None, "l/min"), "-;1/min": (None, "1/min"),
             "1.000;-": (1000, None), ";/10000": (0.0001, None)}
    rows = [f"{n};u16;{cell}" for n, cell in enumerate(cells)]
    done = run(table("address;type;scale;unit", *rows), *PLAIN)
    assert column(done, "scale", "unit") == list(cells.values())
    done = run(table("address;type;gain;unit", "0;u16;10;V", "1;u16;;A*100"), *PLAIN,
               "--gain", "divides")
    assert column(done, "scale", "unit") == [(0.1, "V"), (0.01, "A")]


@pytest.mark.parametrize("header, cells, options, scales", [
    ("Scalefactor", ["10", "100", "0.1"], ("--gain", "divides"), [0.1, 0.01, 10]),
    ("Scalefactor", ["10", "100", "0.1"], ("--gain", "multiplies"), [10, 100, 0.1]),
    ("Scale", ["0.1", "10"], (), [0.1, 10]),
    ("Multiplier", ["10", "100"], ("--gain", "divides"), [10, 100]),
    ("Moltiplicatore", ["0,1"], (), [0.1]),
    ("Échelle", ["0,1"], (), [0.1]),
    ("Делитель", ["10"], (), [0.1]),
])
def test_the_heading_and_the_whole_column_say_how_a_scale_works(header, cells, options, scales,
                                                                run):
    rows = [f"{n};u16;{cell}" for n, cell in enumerate(cells)]
    done = run(table(f"address;type;{header}", *rows), *PLAIN, *options)
    assert column(done, "scale") == [(scale,) for scale in scales]


@pytest.mark.parametrize("cells, offsets", [
    (["0", "1", "16"], [None] * 3), (["0000", "0001", "0010"], [None] * 3),
    (["100", "102", "132"], [None] * 3), (["0", "-40", "1"], [None, -40, 1]),
    (["4", "4", "4"], [4] * 3)])
def test_an_offset_that_is_the_address_again_is_not_added_to_values(cells, offsets, run):
    rows = [f"{address};u16;{cell}" for address, cell in zip([40001, 40002, 40017], cells)]
    done = run(table("register;type;offset", *rows))
    assert column(done, "address", "offset") == list(zip([0, 1, 16], offsets))


def test_a_column_may_say_which_values_have_a_sign(run):
    done = run(table("address;type;signed", "0;WORD;Yes", "1;int32;N", "3;float;Y"), *ORDERED)
    assert column(done, "type") == [("i16",), ("u32",), ("f32",)]


def test_names_are_unique_and_their_text_stays_text(run):
    names = ["Tension é", "Tension e\u0301", "tension_e_2", "ActivePower kWh", "电压", "true",
             "a: {b} #c"]
    text = "address\tname\n" + "".join(f"{n}\t{name}\n" for n, name in enumerate(names))
    found = points(run(text, *PLAIN, "--type", "u16"))
    assert list(found) == ["tension_e", "tension_e_3", "tension_e_2", "active_power_kwh",
                           "register_4", "true", "a_b_c"]
    assert (found["register_4"]["label"], found["a_b_c"]["label"]) == ("电压", "a: {b} #c")


@pytest.mark.parametrize("content, options, advice", [
    (table("address;type", "1;u16"), (), ["--address-base", "--table"]),
    (table("address;type", "40000;u16"), ("--table", "input"), ["--address-base"]),
    (table("address;type;function", "30013;u16;3"), (), ["--address-base"]),
    (table("address;type", "0000;u16", "0010;u16"), PLAIN, ["--radix"]),
    (table("address;data type", "0;2", "1;6"), PLAIN, ["the types 2, 6", "--type '2="]),
    (table("address;type", "0;int"), PLAIN, ["--type 'int="]),
    (table("address;type", "0;浮点"), (*PLAIN, "--type", "u16"), ["--type '浮点="]),
    (table("address;type;offset", "?;u16;0"), PLAIN, ["'?' is no register's address"]),
    (table("address", "0"), PLAIN, ["--type u16"]),
    (table("address;type;gain", "0;u16;10"), PLAIN, ["--gain divides"]),
    (table("address;type;scale", "0;u16;10", "1;u16;1"), PLAIN, ["--gain divides"]),
    (table("address;type;scale", "0;u16;-2", "1;u16;2"), PLAIN, ["10^-2"]),
    (table("address;type;Accuracy", "0;u16;0.1", "1;u16;1"), PLAIN, ["'Accuracy=ignore'"]),
    (table("address;type;DP", "0;u16;2", "1;u16;1"), PLAIN, ["--column 'DP="]),
    (table("address;type;Precision", "0;u16;1"), PLAIN, ["--column 'Precision="]),
    (table("address;type;Extra", "0;u16;ok", "1;u16;in 0.1 V"), PLAIN, ["--column 'Extra="]),
    (table("address;type;scale;K", "0;u16;0.1;-40"), PLAIN, ["--column 'K="]),
    (table("address;type;factor;unit", "0;u16;10;°C"), PLAIN, ["--gain divides"]),
    (table("address;type;unit", "0;u16;10V", "1;u16;0.1W"), PLAIN, ["--gain divides"]),
    (table("address;type;scale;unit", "0;u16;1/10;°C", "1;u16;*10;°C"), PLAIN, ["--gain"]),
    (table("address;type;notes", "0;u16;Value weight: Volt*10"), PLAIN, ["--gain divides"]),
    (table("address;type", "0;float"), PLAIN, ["--order abcd", "--order cdab"]),
    (table("address;type;word order", "0;u32;little endian"), PLAIN, ["--order cdab"]),
    (table("address;type", "33000;u16", "33073;u16"), (), ["--address-base 0"]),
    ("address,name,type\n1,Flow H,u16\n2,Flow L,u16\n", PLAIN, ["--pairs join"]),
    ("address,name,type,function\n", PLAIN, ["a header, but no rows"]),
    (table("address;type", "0;u16"), (*PLAIN, "--column", "typ=type"), ["no column 'typ'"]),
    (table("address;type", "0;u16"), (*PLAIN, "--column", "type=kind"), ["multiplier, divisor"]),
    (table("address;type;deviceId", "0;u16;1", "0;u16;2"), PLAIN, ["--unit"]),
    (table("address;type", "0;u16", '1;"u16', "2;u16"), PLAIN, [":3: a quote"]),
    (table("address;type", "0;u16", '1;"u16', '2;"u16"'), PLAIN, [":3: a quote"]),
    (table("address;type", "0;u16"), ("--table", "inptu"), ["input, holding"]),
    ("1,Voltage,u16\n", PLAIN, ["header row"]),
    ("", PLAIN, ["is empty"]),
    ("- {name: a, address: 1, slave: 1}\n- {name: b, address: 1, slave: 2}\n", (),
     [":2: ", "--unit 1 or --unit 2"]),
    ("modbus: !include gone.yaml\n", (), ["gone.yaml"]),
])
def test_what_is_ambiguous_is_asked(content, options, advice, run):
    done = run(content, *options, status=2)
    assert [words for words in advice if words not in done.stderr] == []
    assert done.stdout == ""


def test_a_row_that_could_be_misread_is_skipped_with_its_reason(run):
    rows = {"1,b,u16,1,0,1,V": "line up", "2,c,u32,1,1,V": "does not fit",
            '3,d,u16,1,"1,000",V': "decimals or thousands", "4,e,u16,1,A_SX,A": "no scale",
            "5,f,u16,1,-2,A": "no scale", "6,g,u16,1,1/10,V/100": "two scales",
            "65535,h,u32,2,1,V": "outside", "0,a,u16,1,1,V": "repeats", "7.3,i,u16,1,1,": "'7.3'",
            "8,j,u16,1,1:10,W": "no scale", "9,k,u16,1,NaN,V": "'NaN'", "10,l,u16,1,n/a,A": "'n/a'",
            "11-12,m,u16,,1,W": "does not fit", "13,n,u32,2,1,W": "overlaps 'o 0.1'",
            "14,o 0.1,u16,1,,W": "seems to name", "15,Power high word,u16,1,1,W": "one word"}
    done = run("\n".join(["address,name,type,words,scale,unit", "0,a,u16,1,1,V", *rows]), *ORDERED)
    assert list(points(done)) == ["a"]
    remarks = done.stderr.splitlines()
    for line, reason in enumerate(rows.values(), 3):
        assert f":{line}: skipped" in remarks[line - 3] and reason in remarks[line - 3]


@pytest.mark.parametrize("content, advice", [
    (b"PK\x03\x04\x14\x00xl/workbook.xml", ["Excel workbook (.xlsx)", "Save As > CSV"]),
    (b"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument.spreadsheet", [".ods", "CSV"]),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ["Excel workbook (.xls)", "Save As > CSV"]),
    (b"%PDF-1.7\n", ["a PDF", "copy its register table"]),
    ('[[inputs.modbus]]\n  name = "meter"\n', ["Telegraf", "CSV"]),
    ("device,meter,1,,\npoll,input_register,0,2,BE_BE\nref,volts,0,float32,r\n", ["modpoll"]),
], ids=["xlsx", "ods", "xls", "pdf", "telegraf", "modpoll"])
def test_another_format_is_refused_by_name(content, advice, run):
    done = run(content, status=2)
    assert [words for words in advice if words not in done.stderr] == []
