"""The manual's two reference pages, made from the schema and the docstrings. `validation.tables` writes them."""

import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import simulator as ts

_WIDTH = 120
_SENSOR_KEY = "fixed_error"
_UNITS = {"degC": "°C", "ohm": "Ω", "^2": "²", "^3": "³", "*": " ", "delta_°C": "K"}
_FIRST = ("load_case", "simulate", "measure", "reduce", "read_log")


def case_keys() -> str:
    """Return the keys of a case, and then those that a goals file has besides."""
    case, goals = ts.list_keys("case"), ts.list_keys("goals")
    sensors = [name.rpartition(".")[0] for name in case if name.endswith(_SENSOR_KEY)]
    shared = [name for name in goals if "." not in name and _within(goals, name) == _within(case, name) != []]
    plain = [
        key for name, key in case.items() if not _is_under(name, sensors) and not name.startswith("annulus.fluid.")
    ]
    own = [key for name, key in goals.items() if not _is_under(name, shared)]
    parts = ["## Case", *_sections(plain), "## Sensors", *_sensors(case, sensors), "## Goals"]
    parts.append(_wrapped(f"A goals file takes {_listed(f'[{name}]' for name in shared)} as a case does."))
    return "\n\n".join([*parts, *_sections(own)]) + "\n"


def _is_under(name: str, tables: list[str]) -> bool:
    return any(f"{name}.".startswith(f"{table}.") for table in tables)


def _within(keys: dict[str, ts.Key], table: str) -> list[str]:
    return [name for name in keys if name.startswith(f"{table}.")]


def _sections(keys: list[ts.Key]) -> Iterator[str]:
    """Yield a heading and a list for each top-level table. The keys of the tables within it are indented."""
    yield "\n".join(_item(key, key.name, "") for key in keys if "." not in key.name and key.kind != "table")
    for table in (key for key in keys if "." not in key.name and key.kind == "table"):
        yield f"### `[{table.name}]`"
        yield _wrapped(table.help + " This table is required." * table.is_required)
        inner = (key for key in keys if key.name.startswith(f"{table.name}."))
        yield "\n".join(_item(key, key.name.split(".")[-1], "    " * (key.name.count(".") - 1)) for key in inner)


def _item(key: ts.Key, name: str, indent: str) -> str:
    facts = [_unit(key.unit)] if key.unit else []
    if key.is_required:
        facts.append("required")
    elif key.default not in (None, ""):
        facts.append(f"default {_shown(key.default)}")
    words = [f"`{name}`" + (f" ({', '.join(facts)})" if facts else "") + ":", key.help]
    if key.choices and not all(re.search(rf"\b{choice}\b", key.help) for choice in key.choices):
        words.append(f"Choose {_listed(key.choices, 'or')}.")
    return _wrapped(" ".join(words), f"{indent}- ")


def _sensors(keys: dict[str, ts.Key], sensors: list[str]) -> Iterator[str]:
    yield "Each sensor is a table under `[instruments]`, with these keys:"
    fields = _within(keys, sensors[0])
    yield "\n".join(f"- `{name.split('.')[-1]}`: {keys[name].help}" for name in fields)
    rows = ["| Sensor | Default `fixed_error` | Default `noise` |", "|---|---|---|"]
    for sensor in sensors:
        errors = (keys[f"{sensor}.{field}"] for field in (_SENSOR_KEY, "noise"))
        sizes = (
            key.default if isinstance(key.default, str) else f"{key.default:g} {_unit(key.unit)}" for key in errors
        )
        rows.append(f"| `{sensor.split('.')[-1]}` | {' | '.join(sizes)} |")
    yield "\n".join(rows)


def _unit(unit: str) -> str:
    if unit in ("deg", "degree"):
        return "degrees"
    for spelling, symbol in _UNITS.items():
        unit = unit.replace(spelling, symbol)
    return unit


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return _shown(value[0]) if len(value) == 1 else f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, bool | str):
        return f"`{str(value).lower()}`"
    return f"{value:g}"


def _listed(names: Iterable[str], last: str = "and") -> str:
    *others, final = (f"`{name}`" for name in names)
    return f"{', '.join(others)} {last} {final}" if others else final


def _wrapped(text: str, bullet: str = "") -> str:
    hanging = " " * len(bullet)
    # textwrap does not break at a no-break space, so each span of code stays on one line.
    bound = re.sub(r"`[^`]*`", lambda code: code[0].replace(" ", "\xa0"), text)
    filled = textwrap.fill(
        bound, _WIDTH, initial_indent=bullet, subsequent_indent=hanging, break_on_hyphens=False, break_long_words=False
    )
    return filled.replace("\xa0", " ")


def python_names() -> str:
    """Return each public function with its signature, summary and result, and each class with its methods."""
    public = {name: getattr(ts, name) for name in dict.fromkeys([*_FIRST, *dir(ts)]) if not name.startswith("_")}
    parts = ["## Functions"]
    for name, function in public.items():
        if not inspect.isclass(function):
            call = textwrap.fill(_signature(f"ts.{name}", function), 80, subsequent_indent="    ")
            parts += [f"### `{name}`", f"```text\n{call}\n```"]
            parts.append(_wrapped(_summary(function)))
            parts.append("\n".join(_parameters(function)))
            parts.append(_wrapped(_returned(function)))
    parts.append("## Classes")
    for name, kind in public.items():
        if inspect.isclass(kind):
            parts += [f"### `{name}`", _wrapped(_summary(kind)), "\n".join(_methods(kind))]
    return "\n\n".join(filter(None, parts)) + "\n"


def _signature(name: str, function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name not in ("self", "cls")]
    return f"{name}{inspect.Signature(bare)}"


def _summary(thing: Any) -> str:
    return " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())


def _entries(function: Any, section: str) -> list[tuple[str, str]]:
    """Return the name and the description of each entry in a section of a NumPy-style docstring."""
    found = re.search(rf"^{section}\n-+\n((?:.+\n?)+)", inspect.getdoc(function) or "", re.M)
    entries = re.findall(r"^(\S.*)\n((?: +.+\n?)+)", found[1] if found else "", re.M)
    return [(head.partition(" : ")[0], " ".join(text.split())) for head, text in entries]


def _parameters(function: Any) -> Iterator[str]:
    return (_wrapped(f"`{name}`: {text}", "- ") for name, text in _entries(function, "Parameters"))


def _returned(function: Any) -> str:
    return " ".join(f"**Returns** `{kind}`. {text}" for kind, text in _entries(function, "Returns"))


def _methods(kind: type) -> Iterator[str]:
    """A method is public if it is documented as the functions are, with an example."""
    for name, method in inspect.getmembers(kind, inspect.isroutine):
        is_ours = getattr(method, "__module__", "") and method.__module__.startswith("simulator")
        if is_ours and not name.startswith("_") and ">>>" in (method.__doc__ or ""):
            yield _wrapped(f"`{_signature(f'.{name}', method)}`: {_summary(method)}", "- ")
