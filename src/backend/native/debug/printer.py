"""Has gdb print esoc's dynamic values. An executable that is compiled with `-g -O0` carries this.

It only reads memory, so it is safe wherever the program has stopped, and works on a core dump. The
layouts are those of `runtime/src/abi` and `runtime/src/value`, and the forms those of `display.rs`.
"""

import decimal
import itertools
import struct
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

import gdb

LIST, TUPLE, STRING, DICTIONARY, BITSET, OBJECT, INTEGER, NUMBER = range(8)
LONGER_INTEGER, FLOAT, SINGLE_FLOAT, DOUBLE_FLOAT, LONG_DOUBLE_FLOAT, COMPLEX = range(4, 10)
BRACKETS = {LIST: ("[", "]"), TUPLE: ("(", ")"), DICTIONARY: ("{", "}")}
NIL, UNSET, FALSE, TRUE = 0x07, 0x0F, 0x17, 0x117
COUNTED_MASK, SHORT_STRING, PACKED_KEY = 0xC7, 0x87, 0xC7
FLOAT_BIAS = (128 << 52) + (1 << 60)
WIDE_TEXT = 1 << 8
DESCRIPTION_WORDS, CLASS_BYTES = 8, 3
DEEPEST, LONGEST_KEY = 50, 100
SIGTRAP, SI_USER = 5, 0
# For each of the program's classes. esoc adds them after this script.
ATTRIBUTE_NAMES: list[list[str]] = []


def signed(word: int, bits: int = 64) -> int:
    return word - (word >> (bits - 1) << bits)


def float_of(word: int) -> float:
    return float(struct.unpack("d", struct.pack("Q", word % 2**64))[0])


def quoted(text: str, quote: str, escaped_quote: str) -> str:
    escapes = {"\n": "\\n", "\t": "\\t", "\\": "\\\\", quote: escaped_quote}
    # Other control characters would act on the terminal.
    safe = (escapes.get(it, it if it >= " " and not "\x7f" <= it <= "\x9f" else f"\\x{ord(it):02x}") for it in text)
    return quote + "".join(safe) + quote


def decimal_text(number: decimal.Decimal) -> str:
    """Lays out the digits as Python does those of a float."""
    number = number.normalize(decimal.Context(50, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX))
    if -4 <= number.adjusted() < 16:
        plain = f"{number:f}"
        return plain if "." in plain else plain + ".0"
    return f"{f'{number:e}'.partition('e')[0]}e{number.adjusted():+03}"


def huge_float_text(significand: int, exponent: int) -> str:
    """The fewest digits that are nearer to this float than to its neighbours."""
    with decimal.localcontext(decimal.Context(50, Emax=decimal.MAX_EMAX)):
        gap = decimal.Decimal(2) ** exponent
        exact = abs(significand) * gap
        lowest = exact - gap / (4 if abs(significand) == 2**52 else 2)
        rounded = (decimal.Context(digits, Emax=decimal.MAX_EMAX).plus(exact) for digits in range(1, 18))
        shortest = next(it for it in rounded if lowest < it < exact + gap / 2)
        return decimal_text(shortest.copy_sign(significand))


def complex_text(real: float, imaginary: float) -> str:
    size = "" if abs(imaginary) == 1 else repr(abs(imaginary)).removesuffix(".0")
    return f"{repr(real).removesuffix('.0')}{'-' if imaginary < 0 else '+'}{size}j"


class Printer:
    """Prints one value, up to gdb's limit `print elements`."""

    def __init__(self, value: gdb.Value) -> None:
        self.word = int(value)
        self.is_raw_text = value.type.name == "esoc_raw_text"
        self.order = ">" if "big" in gdb.execute("show endian", to_string=True) else "<"
        self.room = 0

    def to_string(self) -> str:
        limit = gdb.parameter("print elements")
        self.room = limit if isinstance(limit, int) and limit > 0 else 2**63
        try:
            return self.literal(self.word, ()) + self.attributes_text()
        except (gdb.MemoryError, ValueError, OverflowError, IndexError):
            # A frame holds no values until its function's prologue has run.
            return "<not readable>"

    def attributes_text(self) -> str:
        attributes = self.attributes()
        parts = (f"{name} = {self.literal(word, ())}" for name, word in attributes)
        return " {" + ", ".join(self.while_there_is_room(parts, len(attributes))) + "}" if attributes else ""

    def attributes(self) -> list[tuple[str, int]]:
        header = self.header()
        if header is None or header & 0xFF != OBJECT or header >> 16 >= len(ATTRIBUTE_NAMES):
            return []
        names = ATTRIBUTE_NAMES[header >> 16]
        return list(zip(names, self.words(self.word - 3 + 8, len(names))))

    def header(self) -> int | None:
        return self.words(self.word - 3, 1)[0] if self.word & 7 == 3 else None

    def items_of(self, cell: int, kind: int) -> int:
        """The address of a container's first element or entry, or the distance to a string's characters."""
        return cell + 16 if kind == TUPLE else self.words(cell + (24 if kind == DICTIONARY else 16), 1)[0]

    def read(self, address: int, size: int) -> bytes:
        return bytes(gdb.selected_inferior().read_memory(address, size)) if size else b""

    def words(self, address: int, count: int) -> tuple[int, ...]:
        return struct.unpack(f"{self.order}{count}Q", self.read(address, 8 * count))

    def take(self, wanted: int) -> tuple[int, str]:
        """How many of some elements there is room for, and what to write after them."""
        count = min(wanted, self.room)
        self.room -= count
        return count, "..." if count < wanted else ""

    def literal(self, word: int, around: tuple[int, ...]) -> str:
        if word & 1 == 0:
            return str(signed(word) >> 1)
        if word & 3 == 1:
            return repr(float_of((word >> 4 | word << 60) - FLOAT_BIAS))
        if word & 7 == 3:
            return self.cell(word - 3, around)
        count = word >> 3 & 7
        if word & COUNTED_MASK == SHORT_STRING:
            count, rest = self.take(count)
            return quoted(word.to_bytes(8, "big")[:count].decode(), '"', "\\Q") + rest
        if word & COUNTED_MASK == PACKED_KEY:
            bits = 56 // count
            biased = ((word >> (8 + later * bits)) % 2**bits for later in reversed(range(count)))
            return repr(tuple(item - 2 ** (bits - 1) for item in biased))
        names = {NIL: "NIL", UNSET: "<not set>", FALSE: "FALSE", TRUE: "TRUE"}
        if word in names:
            return names[word]
        code = word >> 8
        return quoted(chr(code), '"', "\\Q") if code > 0xFFFF or self.is_raw_text else quoted(chr(code), "'", "\\q")

    def cell(self, cell: int, around: tuple[int, ...]) -> str:
        [header] = self.words(cell, 1)
        kind = header & 0xFF
        if kind == OBJECT:
            return self.class_name(header >> 16)
        if kind == INTEGER:
            return self.integer(cell)
        if kind == NUMBER:
            return self.number(cell, header >> 16 & 0xFF)
        length = self.words(cell + 8, 1)[0] >> 1
        if kind == BITSET:
            count, rest = self.take(length)
            bits = range(length - 1, length - 1 - count, -1)
            return "".join(str(self.read(cell + 16 + bit // 8, 1)[0] >> bit % 8 & 1) for bit in bits) + rest
        items = self.items_of(cell, kind)
        if kind == STRING:
            return self.text((cell + items) % 2**64, length, header & WIDE_TEXT != 0)
        opening, closing = BRACKETS.get(kind, ("<", ">"))
        if cell in around or len(around) == DEEPEST or kind > NUMBER:
            return f"{opening}...{closing}"
        inside = (*around, cell)
        if kind == DICTIONARY:
            parts = (f"{self.literal(key, inside)}: {self.literal(it, inside)}" for key, it in self.entries(items))
        else:
            parts = (self.literal(self.words(items + 8 * index, 1)[0], inside) for index in range(length))
        comma = "," if kind == TUPLE and length == 1 else ""
        return opening + ", ".join(self.while_there_is_room(parts, length)) + comma + closing

    def while_there_is_room(self, parts: Iterator[str], count: int) -> Iterable[str]:
        for _ in range(count):
            if self.take(1)[0] == 0:
                yield "..."
                return
            yield next(parts)

    def entries(self, first: int) -> Iterator[tuple[int, ...]]:
        """A dictionary's keys and values, without the gaps that removal leaves."""
        entries = (self.words(address, 2) for address in itertools.count(first, 16))
        return (entry for entry in entries if entry[0] != UNSET)

    def text(self, address: int, length: int, is_wide: bool) -> str:
        count, rest = self.take(length)
        if is_wide:
            text = self.read(address, 4 * count).decode("utf-32-be" if self.order == ">" else "utf-32-le")
        else:
            text = self.read(address, count).decode("utf-8" if self.is_raw_text else "latin-1", "replace")
        return quoted(text, '"', "\\Q") + rest

    def class_name(self, index: int) -> str:
        description = int(gdb.parse_and_eval("(unsigned long) &esoc_program"))
        size = self.words(description, DESCRIPTION_WORDS)[CLASS_BYTES]
        return self.read(description + 8 * DESCRIPTION_WORDS, size).split(b"\0")[index].decode()

    def integer(self, cell: int) -> str:
        """dashu holds two words or else their address and count, and then a capacity with the sign."""
        first, second, capacity = self.words(cell + 8, 3)
        words = (first, second) if abs(signed(capacity)) <= 2 else self.words(first, second)
        magnitude = int.from_bytes(struct.pack(f"<{len(words)}Q", *words), "little")
        # `str` refuses more than a few thousand digits.
        return f"{decimal.Decimal(-magnitude if signed(capacity) < 0 else magnitude):f}"

    def number(self, cell: int, kind: int) -> str:
        first, second = self.words(cell + 8, 2)
        if kind == LONGER_INTEGER:
            return str(signed(second << 64 | first, 128))
        if kind == FLOAT:
            return huge_float_text(signed(first), second) if second else repr(float_of(first))
        if kind == SINGLE_FLOAT:
            [single] = struct.unpack(f"{self.order}f", self.read(cell + 8, 4))
            return repr(float(f"{single:.6e}"))
        if kind == DOUBLE_FLOAT:
            return repr(float(f"{float_of(first):.13e}"))
        if kind == LONG_DOUBLE_FLOAT:
            [scale] = self.words(cell + 24, 1)
            return decimal_text(decimal.Decimal(f"{'-' * (scale & 1)}{second << 64 | first}e{signed(scale) >> 1}"))
        if kind == COMPLEX:
            return complex_text(float_of(first), float_of(second))
        return str(signed(first))


class Container(Printer):
    """A value that a front end can open.

    `print` would write the children after the text that has them already. It is told apart by asking for
    the hint before the text, which a front end's variable objects do not.
    """

    def __init__(self, value: gdb.Value) -> None:
        super().__init__(value)
        self.type = value.type
        self.is_for_print: bool | None = None

    def display_hint(self) -> None:
        if self.is_for_print is None:
            self.is_for_print = True

    def to_string(self) -> str:
        if self.is_for_print is None:
            self.is_for_print = False
        return super().to_string()

    def children(self) -> Iterator[tuple[str, gdb.Value]]:
        parts = [] if self.is_for_print else self.parts()
        return ((name, gdb.Value(struct.pack(f"{self.order}Q", word), self.type)) for name, word in parts)

    def parts(self) -> Iterable[tuple[str, int]]:
        cell = self.word - 3
        header, length = self.words(cell, 2)
        kind, length = header & 0xFF, length >> 1
        if kind == OBJECT:
            return self.attributes()
        items = self.items_of(cell, kind)
        if kind == DICTIONARY:
            return ((f"[{self.key_text(key)}]", it) for key, it in itertools.islice(self.entries(items), length))
        return ((f"[{index}]", self.words(items + 8 * index, 1)[0]) for index in range(length))

    def key_text(self, key: int) -> str:
        self.room = LONGEST_KEY
        return self.literal(key, ())


def printer_for(value: gdb.Value) -> Printer | None:
    if value.type.name not in ("esoc_value", "esoc_raw_text"):
        return None
    printer = Printer(value)
    try:
        header = printer.header()
        can_open = header is not None and (header & 0xFF in BRACKETS or bool(printer.attributes()))
    except gdb.MemoryError:
        can_open = False
    return Container(value) if can_open else printer


def is_the_programs(frame: gdb.Frame) -> bool:
    return frame.find_sal().symtab is not None


def is_at_run_time_error() -> bool:
    """The runtime sends itself the signal that gdb's own steps and breakpoints get from the kernel."""
    try:
        sent = gdb.parse_and_eval("$_siginfo")
        return (int(sent["si_signo"]), int(sent["si_code"])) == (SIGTRAP, SI_USER)
    except gdb.error:
        return False


def select_the_programs_frame(_: gdb.StopEvent) -> None:
    """A run-time error stops inside the runtime, where no variable is known."""
    if is_at_run_time_error():
        frame: gdb.Frame | None = gdb.newest_frame()
        while frame is not None and not is_the_programs(frame):
            frame = frame.older()
        if frame is not None:
            frame.select()
            gdb.execute("frame")


class FrameDecorator(Protocol):
    def inferior_frame(self) -> gdb.Frame: ...


Decorated = TypeVar("Decorated", bound=FrameDecorator)


class WithoutBuiltIns:
    """Leaves out of a backtrace the runtime and the functions that esoc wrote, which have no lines."""

    name, priority, enabled = "esoc", 100, True

    def filter(self, iterator: Iterator[Decorated]) -> Iterator[Decorated]:
        return (it for it in iterator if is_the_programs(it.inferior_frame()))


gdb.events.stop.connect(select_the_programs_frame)
(gdb.current_objfile() or gdb).pretty_printers.append(printer_for)
(gdb.current_objfile() or gdb).frame_filters["esoc"] = WithoutBuiltIns()
