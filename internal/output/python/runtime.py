# A generated program gets only those of these imports and definitions that it needs.
import re
import sys
import threading
from typing import Any, Callable


def quot(a: int, b: int) -> int:
    """Divide, truncating toward zero."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def rem(a: int, b: int) -> int:
    """The remainder, with the sign of the dividend."""
    return a - b * quot(a, b)


def wrap(n: int, bits: int, signed: bool) -> int:
    """Convert to a machine integer."""
    low = -(1 << bits - 1) if signed else 0
    return (n - low) % (1 << bits) + low


def show(b: bool) -> str:
    return "true" if b else "false"


def choose(options: int) -> int:
    """Take the first option. Any number below `options` is a legal choice."""
    return 0


class Array(list):
    """A list whose negative indices are out of bounds."""

    def check(self, i: int) -> int:
        if not 0 <= i < len(self):
            raise IndexError(f"index {i} is outside an array of {len(self)}")
        return i

    def __getitem__(self, i: Any) -> Any:
        return super().__getitem__(self.check(i))

    def __setitem__(self, i: Any, value: Any) -> None:
        super().__setitem__(self.check(i), value)


def clear(array: list) -> None:
    for i, element in enumerate(array):
        if isinstance(element, list):
            clear(element)
        else:
            array[i] = 0


class Struct:
    """An object with members. It stands for a pointer to itself too."""

    def __init__(self, /, **members: object) -> None:
        self.__dict__.update(members)


class Pointer:
    """A position in an Array."""

    def __init__(self, array: list, index: int = 0) -> None:
        self.array, self.index = array, index

    @property
    def value(self) -> object:
        return self.array[self.index]

    @value.setter
    def value(self, value: object) -> None:
        self.array[self.index] = value

    def __add__(self, n: int) -> "Pointer":
        return Pointer(self.array, self.index + n)

    def __sub__(self, n: int) -> "Pointer":
        return self + -n

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pointer) and self.array is other.array and self.index == other.index


def cell(value: object) -> Pointer:
    """A variable whose address is taken."""
    return Pointer(Array([value]))


class Input:
    """Standard input, read a line at a time."""

    rest = ""

    @classmethod
    def peek(cls) -> int:
        cls.rest = cls.rest or sys.stdin.buffer.readline().decode("latin-1")
        return ord(cls.rest[0]) if cls.rest else -1

    @classmethod
    def byte(cls) -> int:
        first, cls.rest = cls.peek(), cls.rest[1:]
        return first

    @classmethod
    def ready(cls) -> "re.Match | None":
        while cls.peek() in (9, 10, 11, 12, 13, 32):
            cls.byte()
        return re.match(r"[-+]?[0-9]+", cls.rest)

    @classmethod
    def number(cls) -> int:
        found = cls.ready()
        if not found:
            return 0
        cls.rest = cls.rest[found.end():]
        return int(found.group())


def run(*functions: Callable) -> int:
    """Call the functions in turn, and return the exit status."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        results = [function() for function in functions]
        return (results[-1] or 0) % 256
    except SystemExit as stop:
        return int(stop.code or 0) % 256
    except (ArithmeticError, AssertionError, AttributeError, IndexError, TypeError) as fault:
        print(f"fault: {type(fault).__name__}: {fault}", file=sys.stderr)
        return 134
    except RecursionError:
        print("the calls nest too deeply", file=sys.stderr)
        return 3


def run_deep(*functions: Callable) -> int:
    """As run, on a stack with room for deep recursion."""
    sys.setrecursionlimit(1_000_100)
    threading.stack_size(255 << 20)
    status = []
    thread = threading.Thread(target=lambda: status.append(run(*functions)), daemon=True)
    thread.start()
    thread.join()
    return status[0]
