"""Reading and writing greenroute's JSON, for instances and results. Its keys are the classes' fields."""

import json
import math
import re
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

import attrs
import numpy as np

from greenroute.instances.errors import Field, InputError, one_of
from greenroute.instances.formats.text import error_at

FORMAT = 1
T = TypeVar("T")

_WIDTH = 120
_SEPARATORS = re.compile(r"[\s,:]*")


def dumps(item: Any) -> str:
    """JSON that keeps every digit. Fields at their default are left out, and a closed leg is null."""
    return _layout({"format": FORMAT, **_encode(item)}, "") + "\n"


def loads(
    kind: type[T],
    path: Path,
    text: str,
    *,
    only_known_keys: bool = True,
    subclasses: dict[str, type] | None = None,
) -> T:
    """With `only_known_keys`, a misspelt key is an error: ignoring it would drop a constraint.

    `subclasses` maps a key to the class to build if the document has that key.
    """
    try:
        document = json.loads(text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        raise error_at(path, error.lineno, error.colno, f"this is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise error_at(path, 1, 1, "the JSON is nested too deeply, or a number is too long") from None
    try:
        _check_format(document, required=only_known_keys)
        kind = next((subclass for key, subclass in (subclasses or {}).items() if key in document), kind)
        item: T = _decode(kind, document, (), only_known_keys)
    except InputError as error:
        offset = _locate(text, error._field)
        line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
        raise error_at(path, line, column, str(error)) from None
    return item


class _Object(dict[str, Any]):
    """A JSON object that remembers a repeated key, of which `json` keeps the last value only."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.repeated: str | None = None
        for key, value in pairs:
            if key in self:
                self.repeated = key
            self[key] = value


def is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def _check_format(document: Any, *, required: bool) -> None:
    if not isinstance(document, dict):
        raise InputError("expected a JSON object")
    if required and "format" not in document:
        raise InputError(f'"format": {FORMAT} is missing')
    version = document.pop("format", FORMAT)
    if type(version) is int and version > FORMAT:
        raise InputError(f"version {version} needs a newer greenroute: this one reads {FORMAT}", ("format",))
    if type(version) is not int or version < 1:
        raise InputError(f"expected {FORMAT}, found {version!r:.40}", ("format",))


def saved_fields(kind: type) -> dict[str, Any]:
    return {field.name: field for field in attrs.fields(kind) if field.init}


def fields_of(item: Any) -> dict[str, Any]:
    """The fields that are not at their default, as plain values or arrays."""
    held = ((field, getattr(item, field.name)) for field in saved_fields(type(item)).values())
    return {
        field.name: value if isinstance(value, np.ndarray) else _encode(value)
        for field, value in held
        if not _is_default(value, field.default)
    }


def _encode(value: Any) -> Any:
    if attrs.has(type(value)):
        tag = {"model": value._tag} if hasattr(value, "_tag") else {}
        return tag | {name: _encode(item) for name, item in fields_of(value).items()}
    if isinstance(value, np.ndarray):
        return (np.where(np.isinf(value), None, value) if np.isinf(value).any() else value).tolist()  # type: ignore[call-overload]
    return [_encode(item) for item in value] if isinstance(value, tuple) else value


def _is_default(value: Any, default: Any) -> bool:
    return not isinstance(value, np.ndarray) and bool(value == default)


def _layout(value: Any, indent: str) -> str:
    """One line for what fits on one, and for any row of numbers."""
    line = json.dumps(value, ensure_ascii=True, allow_nan=False)
    inner = indent + " "
    if len(line) > _WIDTH and isinstance(value, dict):
        items = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if len(line) > _WIDTH and isinstance(value, list) and not isinstance(value[0], float | None):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return line


def _decode(kind: Any, value: Any, where: Field, only_known_keys: bool) -> Any:
    """Build the nested objects. Each of them validates its own plain values."""
    if get_origin(kind) is tuple and isinstance(value, list):
        inner = get_args(kind)[0]
        return [_decode(inner, item, (*where, at), only_known_keys) for at, item in enumerate(value)]
    tagged = {choice._tag: choice for choice in get_args(kind) if hasattr(choice, "_tag")}
    if not tagged and value is not None and get_origin(kind) is UnionType:
        kind = next(filter(attrs.has, get_args(kind)), kind)
    if not (tagged and value is not None) and not (isinstance(kind, type) and attrs.has(kind)):
        return value
    if not isinstance(value, _Object):
        raise InputError(f"expected an object, found {value!r:.40}", where)
    if value.repeated is not None:
        raise InputError("this key is given twice", (*where, value.repeated))
    if tagged:
        tag = value.pop("model", None)
        if not isinstance(tag, str) or tag not in tagged:
            raise InputError(one_of(tag, tagged), (*where, "model"))
        kind = tagged[tag]
    fields = saved_fields(kind)
    for key in value:
        if key not in fields and only_known_keys:
            raise InputError(f"the key {one_of(key, fields)}", (*where, key))
    arguments = {}
    for name, field in fields.items():
        if name in value and not (value[name] is None and field.default in (math.inf, (math.inf,))):
            arguments[name] = _decode(field.type, value[name], (*where, name), only_known_keys)
        elif field.default is attrs.NOTHING:
            raise InputError(f"the key {name!r} is missing", where)
    try:
        return kind(**arguments)
    except InputError as error:
        raise InputError(error._cause, where + error._field) from None


def _locate(text: str, field: Field) -> int:
    """The offset of a field's value in valid JSON, or else that of the nearest value around it."""
    read = json.JSONDecoder().raw_decode

    def skip(offset: int) -> int:
        gap = _SEPARATORS.match(text, offset)
        return gap.end() if gap else offset

    start = skip(0)
    for part in field:
        if text[start] not in "{[":
            break
        offset, position = skip(start + 1), 0
        while text[offset] not in "}]":
            key = position
            if text[start] == "{":
                key, end = read(text, offset)
                offset = skip(end)
            if key == part:
                break
            offset, position = skip(read(text, offset)[1]), position + 1
        else:
            break
        start = offset
    return start
