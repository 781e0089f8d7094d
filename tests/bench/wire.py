"""The time that work takes on a 9600 baud line, worked out without Busbar."""

BAUD = 9600
CHARACTER = 10 / BAUD  # 8N1
SILENCE_CHARACTER = 11 / BAUD  # As the specification counts a character.
SILENCE = 3.5 * SILENCE_CHARACTER
TURNAROUND = 0.005

READ_REQUEST = 8  # Unit, function, address, count, CRC.
READ_REPLY = 5  # Unit, function, byte count, CRC.


def exchange_time(request_bytes, reply_bytes):
    return (request_bytes + reply_bytes) * CHARACTER + 2 * SILENCE + TURNAROUND


def read_time(registers):
    return exchange_time(READ_REQUEST, READ_REPLY + 2 * registers)


def least_time(addresses, unit):
    """Of all ways to read the two-register values at `addresses` that `unit` would answer."""
    best = [0]  # For the first n values.
    for last, address in enumerate(addresses):
        spans = ((first, range(addresses[first], address + 2)) for first in range(last + 1))
        best.append(min(best[first] + read_time(len(span)) for first, span in spans
                        if len(span) <= unit.max_registers
                        and all(register in unit.registers for register in span)))
    return best[-1]
