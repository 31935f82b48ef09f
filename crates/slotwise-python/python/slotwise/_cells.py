"""Turns one of Python's values into the text that Slotwise reads from files."""

import math
import numbers
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from slotwise import _native


def is_in_days(times: Any) -> bool:
    """Whether NumPy holds dates without a time of day. As a deadline, such a date includes its day."""
    return bool(times.dtype.kind == "M" and times.dtype.str.endswith(("[D]", "[W]", "[M]", "[Y]")))


def text(value: Any) -> str:
    """One value as a cell. A missing value is an empty cell."""
    if isinstance(value, str):
        return value
    if type(value) is date or (type(value) is datetime and value.tzinfo is None):
        return value.isoformat()
    if hasattr(value, "as_py"):
        return text(value.as_py())
    if type(value).__module__ == "numpy":
        if value.dtype.kind == "f":
            # Widening would give a float32 digits that nobody wrote.
            value = value.astype(str).astype(float)
        # Below microseconds, numpy would turn times into plain integers.
        is_time = value.dtype.kind in "mM" and not is_in_days(value)
        value = (value.astype(f"{value.dtype.kind}8[us]") if is_time else value).tolist()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, float):
        # Fifteen digits, as in a spreadsheet: the rest is noise such as that in 0.1 + 0.2.
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime):
        zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
        return value.isoformat() + (f"[{zone}]" if zone else "")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        nanoseconds = ((value.days * 86_400 + value.seconds) * 10**6 + value.microseconds) * 1000
        return f"{Decimal(nanoseconds + getattr(value, 'nanoseconds', 0)).scaleb(-9):f}s"
    if isinstance(value, list | tuple | set | frozenset):
        items = [text(item) for item in value]
        return _native.list_cell(sorted(items) if isinstance(value, set | frozenset) else items)
    return str(value)
