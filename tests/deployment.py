"""Reads the deployment files, and runs their containers as processes."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from linkwright.search.kernels.compiler import cache

ROOT = Path(__file__).parent.parent
DOCKERFILE, COMPOSE, KUBERNETES = ROOT / "deploy/Dockerfile", ROOT / "docker-compose.yml", ROOT / "deploy/kubernetes"
PROGRAMS = Path(sys.executable).parent
PROBES = ("startupProbe", "readinessProbe", "livenessProbe")
VARIABLE = re.compile(r"\$\{(\w+)(?::([-?])([^}]*))?\}")


def instructions(*names):
    """The Dockerfile's instructions of these names, each as its name and the rest."""
    text = re.sub(r"(?m)^\s*#.*\n", "", DOCKERFILE.read_text()).replace("\\\n", " ")
    found = (line.split(maxsplit=1) for line in text.splitlines() if line.strip())
    return [(name, rest) for name, rest in found if name in names]


def last_instruction(name):
    return instructions(name)[-1][1]


def copies():
    """Each source of a COPY from the repository, with its destination."""
    lines = (rest.split() for _, rest in instructions("COPY") if not rest.startswith("--from"))
    return [(source, words[-1]) for words in lines for source in words[:-1]]


def image_variables():
    return dict(word.split("=", 1) for _, rest in instructions("ENV") for word in shlex.split(rest))


def compose(**variables):
    """With its variables filled in, as from `.env`."""

    def value(match):
        name, operator, text = match.groups()
        if operator == "?":
            return variables[name]
        return variables.get(name, text or "")

    def filled(node):
        if isinstance(node, dict):
            return {key: filled(child) for key, child in node.items()}
        if isinstance(node, list):
            return [filled(child) for child in node]
        return VARIABLE.sub(value, node) if isinstance(node, str) else node

    return filled(yaml.safe_load(COMPOSE.read_text()))


def kustomization():
    return yaml.safe_load((KUBERNETES / "kustomization.yaml").read_text())


def manifests(*kinds):
    texts = ((KUBERNETES / name).read_text() for name in kustomization()["resources"])
    return [document for text in texts for document in yaml.safe_load_all(text) if document["kind"] in kinds]


def pods():
    return [owner["spec"]["template"] for owner in manifests("Job", "Deployment")]


def port_number(container, port):
    return {each[key]: each["containerPort"] for each in container["ports"] for key in ("name", "containerPort")}[port]


@dataclass(frozen=True)
class Container:
    arguments: list[str]
    variables: dict[str, str]
    checks: list[list[str] | str] = field(compare=False)
    """Each a command, or a URL to get."""


def health_command(service):
    form, *words = service["healthcheck"]["test"]
    return {"CMD": words, "CMD-SHELL": ["sh", "-c", *words]}[form]


def compose_containers(**variables):
    return {
        name: Container(
            service["command"], service["environment"], [health_command(service)] if "healthcheck" in service else []
        )
        for name, service in compose(**variables)["services"].items()
        if "build" in service
    }


def kubernetes_containers(secret):
    def check(container, probe):
        if "exec" in probe:
            return probe["exec"]["command"]
        return f"http://127.0.0.1:{port_number(container, probe['httpGet']['port'])}{probe['httpGet']['path']}"

    return {
        container["name"]: Container(
            container["args"],
            {each["name"]: secret[each["valueFrom"]["secretKeyRef"]["key"]] for each in container["env"]},
            [check(container, container[name]) for name in PROBES if name in container],
        )
        for pod in pods()
        for container in pod["spec"]["containers"]
    }


class Sandbox:
    """Stands in for a container. It has a /tmp of its own, and `addresses` replace those in the files."""

    def __init__(self, container, folder, addresses):
        self.container, self.tmp, self.compiled = container, folder / "tmp", folder / "compiled"
        self.tmp.mkdir(parents=True)
        for group in (cache.AUTO, cache.PAPERS):
            shutil.copytree(cache.folder(group), self.compiled / cache.folder(group).name)
        image = image_variables()
        self._replacements = addresses | {
            "0.0.0.0": "127.0.0.1",
            "/tmp": str(self.tmp),
            image["COMPILED_KERNELS"]: str(self.compiled),
            **{target: str(ROOT / source) for source, target in copies() if target.startswith("/")},
        }
        # Our kernels were compiled for this machine, and not for the image's target.
        variables = {name: value for name, value in image.items() if not name.startswith("NUMBA_CPU_")}
        variables = {name: self.local(value) for name, value in (variables | container.variables).items()}
        variables["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"
        self.options = {"env": variables, "cwd": self.local(last_instruction("WORKDIR"))}
        self.command = [self.local(word) for word in json.loads(last_instruction("ENTRYPOINT")) + container.arguments]

    def local(self, text):
        return re.sub("|".join(map(re.escape, self._replacements)), lambda match: self._replacements[match[0]], text)

    def run(self, words):
        return subprocess.run(words, capture_output=True, text=True, timeout=60, **self.options)

    def verdicts(self, http):
        """Whether each of its health checks passes."""
        return [
            http.get(self.local(check)).is_success
            if isinstance(check, str)
            else self.run([self.local(word) for word in check]).returncode == 0
            for check in self.container.checks
        ]
