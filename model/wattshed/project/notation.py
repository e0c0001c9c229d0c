"""Numbers in sentences, with the decimal and thousands marks that the user reads."""

import os

# In the environment, so that the processes which solve a batch write numbers as the window does.
_MARKS = "WATTSHED_NUMBER_MARKS"


def use_marks(decimal: str, thousands: str) -> None:
    os.environ[_MARKS] = decimal + thousands


def written(value: float, form: str = ".10g") -> str:
    marks = os.environ.get(_MARKS) or ".,"
    return format(value, form).translate({ord("."): marks[0], ord(","): marks[1:]})


def counted(count: int) -> str:
    return written(count, ",")
