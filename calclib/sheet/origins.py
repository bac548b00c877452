"""What a line takes from earlier ones, so that a reader can go back to each."""

import re
from collections.abc import Iterator
from functools import lru_cache

from calclib.formula.printer import survey
from calclib.formula.steps import Assignment
from calclib.formula.symbols import symbol_latex
from calclib.formula.tree import Node, Operand, ancestry, is_thing, name_of, walk
from calclib.sheet.content import LineParts

# What `sheet.analysis` leaves on a solved frame: the key of its line, and its title.
SHOWN_AS = "shown_as"


def of_line(*nodes: Node) -> LineParts:
    """The symbols that it `uses`; and what it was `chosen_by`, which its formula does not show."""
    surveys = list(map(survey, nodes))
    parts = [each for found in surveys for each in found.parts]
    names = dict.fromkeys([n.name for n in parts if n.kind == "variable" and n.name])
    found: LineParts = {"uses": [list(_symbols_in(name)) for name in names]}
    if any(n.has_thing for n in surveys) or any(n.sources and not _is_plain(n) for n in parts):
        keys = (n for each in parts if isinstance(each, Operand) for n in _keys(each))
        words = {n.name: is_thing(n) for n in keys if n.name not in names}
        chosen = [(symbol_latex(name), is_words) for name, is_words in words.items()]
        chosen += [(key, True) for key, _ in analyses_behind(*nodes)]
        found |= {"chosen_by": chosen} if chosen else {}
    return found


@lru_cache(maxsize=4096)
def _symbols_in(name: str) -> tuple[str, ...]:
    """Its symbol, and then that of the list or the result that it is part of."""
    wholes = name, name.partition("[")[0], re.split(r"[.\[]", name)[0]
    return tuple(map(symbol_latex, dict.fromkeys(wholes)))


def _is_plain(node: Node) -> bool:
    return name_of(node).isidentifier()


def _keys(node: Node) -> Iterator[Node]:
    """The names by which it was looked up."""
    if _is_plain(node):
        return
    for place, source in enumerate(node.sources):
        if isinstance(source, Operand) or source.function:
            keys, owners = [source] * (place > 0 and name_of(node).endswith("]")), []
        else:
            is_entry = source.name in ("entry", "entries of")
            keys, owners = list(source.operands[1:]) * is_entry, list(source.operands[:1])
            keys += owners * (is_entry and not name_of(node))  # a row that its line does not name
        for each in (part for key in keys for part in walk(key)):
            yield from [each] if _is_plain(each) else _keys(each)
        for each in owners:
            yield from _keys(each)


def analyses_behind(*nodes: Node) -> list[tuple[str, str]]:
    """Those on the sheet from which these were read."""
    things = (each.value for each in ancestry(nodes, _is_plain) if is_thing(each))
    titles = (getattr(each, "__dict__", {}).get(SHOWN_AS) for each in things)
    return list(dict.fromkeys(filter(None, titles)))


def margin(step: Assignment) -> str:
    """For a row, which has no links: its clause, or else the analysis that it was read from."""
    behind = "; ".join(f"from the {title}" for _, title in analyses_behind(step.node))
    return step.comment.clause or behind
