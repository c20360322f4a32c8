"""Signs that the words on a line are not all elements of one set, as FIMI's transactions are."""

import re
from collections.abc import Callable
from itertools import takewhile
from string import digits

from derand.errors import InputError, advice
from derand.gate.cells import NUMBER, quoted
from derand.io.detection.counts import rows_after_the_first
from derand.io.detection.evidence import ambiguous
from derand.io.dialect import Glance
from derand.io.source import LineError, Source

#: With this many lines, a first one that holds their number is no accident.
_LINES_TO_BE_SURE = 10

#: Fewer lines than this fit a pattern by chance.
_LINES_FOR_A_PATTERN = 3

_FRACTION = re.compile(r"\d*\.\d+")
_KEY_AND_VALUE = re.compile(r"[\d.]+(:[\d.]+)+")

_AS_IT_STANDS = "or take every word as an element with"

Rows = list[list[str]]


def refuse_count_line(source: Source, glance: Glance) -> None:
    """First the number of sets, perhaps with that of elements, and perhaps a line of costs."""
    first, *rows = [line.split() for line in glance.lines] or [[]]
    more = sum(1 for _ in takewhile(lambda row: len(row) == 1, rows[:2])) * (len(first) == 1)
    more *= any(len(row) > 1 for row in rows)
    first, rows = first + [row[0] for row in rows[:more]], rows[more:]
    if len(rows) < 2 or len(first) > 3 or not all(map(str.isdecimal, first)):
        return
    sizes = list(map(int, first))
    count = rows_after_the_first(source, glance, [size + more for size in sizes])
    if count and more and count != sizes[0]:
        count -= more
    elif more:
        sizes = sizes[:1]  # the other lines are sets of one
    if count and count - 1 in sizes and len(rows[0]) == count - 1 >= _LINES_FOR_A_PATTERN:
        count, rows = count - 1, rows[1:]  # a line of costs
    if count is None or count not in sizes or (len(sizes) > 2 and count < _LINES_TO_BE_SURE):
        return
    sizes.remove(count)
    every_word = {word for row in rows for word in row}
    later_words = {word for row in rows for word in row[1:]}
    numbers = [int(word) for word in every_word if word.isdecimal()] or [0]
    element_counts = {len(every_word), len(later_words), max(numbers), max(numbers) + 1}
    if not sizes or count >= _LINES_TO_BE_SURE or element_counts & set(sizes):
        cause = f"{quoted(glance.lines[0])} may count the lines that follow; delete it"
        raise LineError(glance.numbers[0], f"{cause}, {_AS_IT_STANDS} {advice(format='fimi')}")


def _in_most(rows: Rows, test: Callable[[list[str]], object]) -> bool:
    return 2 * sum(bool(test(row)) for row in rows) > len(rows)


def _in_all(rows: Rows, test: Callable[[list[str]], object]) -> bool:
    return len(rows) >= _LINES_FOR_A_PATTERN and all(map(test, rows))


def _are_numbers(words: list[str]) -> bool:
    return all(map(NUMBER.fullmatch, words))


def _start_with_names(rows: Rows) -> bool:
    """Words that never come again, and are either s1, s2, … or stand before words that do."""
    firsts, rest = [row[0] for row in rows], [word for row in rows for word in row[1:]]
    if len(set(firsts) - set(rest)) < max(len(rows), 2) or not rest:
        return False
    if any(map(NUMBER.fullmatch, firsts)):
        return False
    first_stems, other_stems = ({word.rstrip(digits) for word in part} for part in (firsts, rest))
    if len(first_stems) == 1 or _are_numbers(rest):
        return first_stems.isdisjoint(other_stems)
    are_sorted = all(row == sorted(row) for row in rows)
    return len(rows) >= _LINES_FOR_A_PATTERN and len(set(rest)) < len(rest) and not are_sorted


def _oddity(rows: Rows) -> str | None:
    if _in_most(rows, lambda row: any(map(_KEY_AND_VALUE.fullmatch, row))):
        return "values after colons"
    if _in_most(rows, lambda row: any(map(_FRACTION.fullmatch, [*row[:2], row[-1]]))):
        return "a fraction, which may be a cost"
    if _in_most(rows, _are_numbers) and not _are_numbers(rows[0]) and _are_numbers(rows[-1]):
        return "words above the numbers, which may be a header"
    if all([bool(NUMBER.fullmatch(word)) for word in row] == [False, False, True] for row in rows):
        return "two words and a number, as the rows of a table do"
    if _in_all(rows, lambda row: len(row) > 1 and row[-1] in ("0", "-1", "-2")):
        return "a last 0 or -1, which may only close the list"
    if _in_all(rows, lambda row: row[0] == str(len(row) - 1)) and len(set(map(len, rows))) > 1:
        return "their own length first"
    bits = re.compile(f"[01]{{{max(len(rows[0][0]), _LINES_FOR_A_PATTERN)}}}")
    if len(rows) > 1 and all(len(row) == 1 and bits.fullmatch(row[0]) for row in rows):
        return "rows of bits, with no spaces between"
    return None


def refuse_other_than_elements(glance: Glance) -> None:
    rows = [words for line in glance.lines if (words := line.split())]
    if _in_most(rows, lambda row: row.count("0") > 1):
        raise ambiguous("matrix", "fimi", because="most lines repeat 0")
    if rows and (oddity := _oddity(rows)):
        way_out = f"Write a table with the columns set and element, {_AS_IT_STANDS}"
        raise InputError(f"its lines have {oddity}. {way_out} {advice(format='fimi')}")
    if _start_with_names(rows):
        raise ambiguous("adjlist", "fimi", because="each line's first word may name its set")
