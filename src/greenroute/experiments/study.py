"""Reading a study: a TOML file that describes a whole grid of instances, settings and seeds."""

import glob
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from greenroute.experiments.grid import DEFAULTS, Case, combinations, new_setting, seeds_of
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats.documents import saved_fields
from greenroute.instances.formats.text import read_text
from greenroute.instances.instance import Instance
from greenroute.instances.reading import read
from greenroute.instances.recipes import generate

SIZES = ("small", "full")
_GROUP = ("files", "service_scale", "recipe", "recipe_options")  # the keys of a group of instances
_VARIANT = ("recipe_options", "instance", "vehicles", "vehicles_like")  # keys that vary an instance
_TOP = (*_GROUP, *DEFAULTS, "instances", "methods", "settings", "seeds", "objective", *SIZES)


class Study(NamedTuple):
    cases: list[Case]
    seeds: list[int]


def read_study(path: Path, size: str, data: Path | None, overrides: dict[str, Any]) -> Study:
    """Files are looked for in `data`, by default beside the study."""
    require_one_of("size", size, SIZES)
    text = read_text(path)
    try:
        study = tomllib.loads(text)
        study = _table("the study", study, _TOP) | _table(size, study.get(size, {}), _TOP) | overrides
        return Study(list(_cases(study, data or path.parent)), seeds_of(study.get("seeds", 1)))
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{path}: {error}") from None


def _cases(study: dict[str, Any], data: Path) -> Iterator[Case]:
    shared = {name: study[name] for name in DEFAULTS if name in study}
    columns = [{"method": name} for name in _list("methods", study.get("methods", []))]
    columns += [
        _table("settings", each, (*DEFAULTS, *_VARIANT, "label", "objective"))
        for each in _list("settings", study.get("settings", []))
    ]
    if not columns:
        raise InputError("give methods, or at least one [[settings]]")
    settings = [
        new_setting(shared | {k: v for k, v in column.items() if k in DEFAULTS}, _label(column))
        for column in columns
    ]
    base = {name: study[name] for name in _GROUP if name in study}
    groups = [
        base | _table("instances", each, _GROUP) for each in _list("instances", study.get("instances", [{}]))
    ]
    for group, files in zip(groups, _files(groups, data), strict=True):
        for file in files:
            source = file and read(file, service_scale=group.get("service_scale"))
            for chosen in combinations(_table("recipe_options", group.get("recipe_options", {}))):
                row = _made(group, source, chosen, study.get("objective"))
                for column, setting in zip(columns, settings, strict=True):
                    more = _table("recipe_options", column.get("recipe_options", {}))
                    made = _made(group, source, chosen | more, row.objective) if more else row
                    yield Case(row, _variant(made, column), setting)


def _files(groups: list[dict[str, Any]], data: Path) -> list[list[Any]]:
    """Each group's files. A group whose recipe needs no file gets `[None]`."""
    patterns = [[str(pattern) for pattern in _list("files", group.get("files", []))] for group in groups]
    found = {pattern: _matching(pattern, data) for each in patterns for pattern in each}
    if missing := [pattern for pattern, files in found.items() if not files]:
        raise InputError(
            f"these files are not in {data}: {', '.join(missing)}. Say where they are with --data"
        )
    if not all(each or "recipe" in group for each, group in zip(patterns, groups, strict=True)):
        raise InputError("give files, or a recipe")
    return [[file for pattern in each for file in found[pattern]] or [None] for each in patterns]


def _matching(pattern: str, data: Path) -> list[Path]:
    """Unlike `Path.glob`, this takes absolute patterns too."""
    paths = (data / name for name in glob.glob(pattern, root_dir=data))  # noqa: PTH207
    return sorted(path for path in paths if path.is_file())


def _made(group: dict[str, Any], source: Any, chosen: dict[str, Any], objective: str | None) -> Instance:
    """A group's instance: `source` itself, or what the recipe makes of it with the `chosen` options."""
    if reserved := {"recipe", "source"} & set(chosen):
        raise InputError(f"{reserved.pop()} is not an option of a recipe", ("recipe_options",))
    instance: Instance = generate(group["recipe"], source, **chosen) if "recipe" in group else source
    name = " ".join([instance.name, *(f"{key}={value}" for key, value in chosen.items() if key != "set")])
    return instance.replace(name=name, objective=objective or instance.objective)


def _variant(instance: Instance, column: dict[str, Any]) -> Instance:
    """The instance with the changes that a setting makes to its fields, objective and vehicles."""
    changes = dict(_table("instance", column.get("instance", {}), tuple(saved_fields(Instance))))
    fleet = instance.vehicle_types
    if "vehicles_like" in column:
        model = fleet[whole("vehicles_like", column["vehicles_like"], 0, len(fleet) - 1)]
        fleet = tuple(attrs.evolve(model, count=kind.count, depot=kind.depot) for kind in fleet)
    each = _table("vehicles", column.get("vehicles", {}), tuple(attrs.fields_dict(VehicleType)))
    changes |= {"objective": column["objective"]} if "objective" in column else {}
    if each or "vehicles_like" in column:
        changes["vehicle_types"] = [attrs.evolve(kind, **each) for kind in fleet]
    return instance.replace(**changes) if changes else instance


def _label(column: dict[str, Any]) -> str | None:
    if "label" not in column and any(name in column for name in (*_VARIANT, "objective")):
        raise InputError("a setting that changes the instance needs a label", ("settings",))
    return str(column["label"]) if "label" in column else None


def _table(name: str, value: Any, keys: tuple[str, ...] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected a table, found {value!r:.40}", (name,))
    for key in value if keys else ():
        require_one_of(name, key, keys or ())
    return value


def _list(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected a list, found {value!r:.40}", (name,))
    return value
