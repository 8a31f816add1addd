"""Describes what programs can call. As a script, it prints that for the linkwright of the Python that runs it.

Each entry of a description has up to three lists: the `positional` parameters in order, the `named` parameters, flags
or fields, and those of either kind that are `required`.
"""

import contextlib
import importlib
import inspect
import io
import json
import os
import re
import runpy
import sys
from pathlib import Path

from pydantic import BaseModel

MODULES = ("linkwright", "linkwright.readers", "linkwright.drawings")
SPECIAL_METHODS = ("__init__", "__enter__", "__exit__")


def breaches(released, current):
    """Says what a program written against the `released` description would miss in the `current` one."""
    found = [f"{name} is gone" for name in released if name not in current]
    for name in released.keys() & current.keys():
        old, new = released[name], current[name]
        before, after = old.get("positional", []), new.get("positional", [])
        if after[: len(before)] != before:
            found.append(f"{name} took {before} by position, and now takes {after}")
        found += [f"{name} has lost {part}" for part in old.get("named", []) if part not in new.get("named", [])]
        found += [
            f"{name} now requires {part}" for part in new.get("required", []) if part not in old.get("required", [])
        ]
    return sorted(found)


def python_names():
    found = {}
    for home in MODULES:
        module = importlib.import_module(home)
        for name in module.__all__:
            thing, path = getattr(module, name), f"{home}.{name}"
            if inspect.isclass(thing):
                found |= _class(path, thing)
            else:
                found[path] = _signature(thing) if callable(thing) else {}
    return found


def commands(*words):
    """Reads the help of a command, and of those under it."""
    text = _help(words)
    arguments, options = _rows(text, "Arguments"), _rows(text, "Options")
    flags = {row: re.findall(r"(?:^| )(--?[a-zA-Z][\w-]*)", row.split("  ")[0]) for row in options}
    required = [f"argument {place}" for place, row in enumerate(arguments, 1) if "required]" in row]
    found = {
        " ".join(["linkwright", *words]): _entry(
            positional=[row.split()[0].strip("[]{}") for row in arguments],
            named=[flag for row in options for flag in flags[row]],
            required=required + [flags[row][0] for row in options if "required]" in row],
        )
    }
    for row in _rows(text, "Commands"):
        found |= commands(*words, row.split()[0])
    return found


def routes(openapi):
    """Lists each route's parameters, and the fields of its body and of its successful answers."""
    found = {}
    for path, operations in openapi["paths"].items():
        for verb, operation in operations.items():
            parameters = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", [])}
            named = list(parameters)
            required = [name for name, each in parameters.items() if each.get("required")]
            for body in operation.get("requestBody", {}).get("content", {}).values():
                schema = body.get("schema", {})
                named += [f"body {field}" for field in _fields(schema, openapi)]
                required += [f"body {field}" for field in _resolved(schema, openapi).get("required", [])]
            for status, answer in operation["responses"].items():
                for body in answer.get("content", {}).values() if status.startswith("2") else ():
                    named += [f"{status} {field}" for field in _fields(body.get("schema", {}), openapi)]
            found[f"{verb.upper()} {path}"] = _entry(named=named, required=required)
    return found


def variables(checkout):
    """Lists the environment variables that a checkout's manual names."""
    manual = "\n".join(page.read_text("utf-8") for page in (checkout / "docs").glob("*.md"))
    return sorted(set(re.findall(r"LINKWRIGHT_[A-Z0-9_]*[A-Z0-9]\b", manual)))


def _entry(**lists):
    return {kind: list(dict.fromkeys(parts)) for kind, parts in lists.items() if parts}


def _signature(function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return _entry(
        positional=[each.name for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD],
        named=[stars.get(each.kind, each.name) for each in parameters if each.kind != each.POSITIONAL_ONLY],
        required=[each.name for each in parameters if each.default is each.empty and each.kind not in stars],
    )


def _class(path, kind):
    """Leaves out what is inherited from other packages, which changes with their versions."""
    found, named = {}, []
    for base in reversed(kind.__mro__):
        if issubclass(base, Exception) and base is not kind and not base.__name__.startswith("_"):
            named.append(f"is a {base.__name__}")
        if base.__module__.partition(".")[0] != "linkwright":
            continue
        for name in [*inspect.get_annotations(base), *vars(base)]:
            if name in SPECIAL_METHODS or not (name.startswith("_") or name == "model_config"):
                named.append(name)
                if inspect.isroutine(member := getattr(kind, name, None)):
                    found[f"{path}.{name}"] = _signature(member)
    if issubclass(kind, BaseModel):
        for mode in ("validation", "serialization"):
            schema = kind.model_json_schema(mode=mode)
            named += _fields(schema, schema)
    return {path: _entry(named=named)} | found


def _resolved(schema, root):
    if "$ref" not in schema:
        return schema
    for step in schema["$ref"].split("/")[1:]:
        root = root[step]
    return root


def _fields(schema, root, within=()):
    """Yields the dotted path of every field in a JSON schema, so that the models' own names do not matter."""
    if not isinstance(schema, dict) or schema.get("$ref") in within:
        return
    within += (schema["$ref"],) if "$ref" in schema else ()
    schema = _resolved(schema, root)
    for name, field in schema.get("properties", {}).items():
        yield name
        yield from (f"{name}.{inner}" for inner in _fields(field, root, within))
    alternatives = [each for key in ("anyOf", "oneOf", "allOf") for each in schema.get(key, [])]
    for inner in (*alternatives, schema.get("items"), schema.get("additionalProperties")):
        yield from _fields(inner, root, within)


def _help(words):
    """Runs the command in this process, because a process for each page would take many seconds."""
    sys.argv = ["linkwright", *words, "--help"]
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        runpy.run_path(str(Path(sys.executable).parent / "linkwright"), run_name="__main__")
    assert output.getvalue().startswith("Usage:"), f"{sys.argv} printed no plain help"
    return output.getvalue()


def _rows(text, heading):
    """Returns the rows of a section of help, each with its wrapped lines joined."""
    section = text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
    return [row.strip() for row in re.sub(r"\n {3,}", "  ", section).splitlines()]


if __name__ == "__main__":
    os.environ["TYPER_USE_RICH"] = "0"
    print(json.dumps({"python": python_names(), "commands": commands()}))
