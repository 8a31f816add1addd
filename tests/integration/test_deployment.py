"""The deployment files, as far as they can be checked without a container engine."""

import os
import re
import secrets
import shutil
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

import linkwright
from service.quotas import Quotas
from service.settings import PREFIX, Settings
from tests import deployment
from tests.deployment import COMPOSE, DOCKERFILE, KUBERNETES, PROGRAMS, ROOT, Sandbox, manifests, pods
from tests.servers import eventually, free_port, running

KEY, PASSWORD = "a-key", "p@ss/w:rd%41#"
DOT_ENV = {"POSTGRES_PASSWORD": PASSWORD, "LINKWRIGHT_API_KEYS": KEY}
COMPOSED = deployment.compose(**DOT_ENV)
SERVICES = COMPOSED["services"]
DATABASE_URL, REDIS_URL = (SERVICES["api"]["environment"][f"{PREFIX}{name}_URL"] for name in ("DATABASE", "REDIS"))
SECRET = {"database-url": DATABASE_URL, "database-password": PASSWORD, "redis-url": REDIS_URL, "api-keys": KEY}
PLATFORMS = {
    "compose": deployment.compose_containers(**DOT_ENV),
    "kubernetes": deployment.kubernetes_containers(SECRET),
}
MANIFESTS = sorted(path for path in KUBERNETES.glob("*.yaml") if path.name != "kustomization.yaml")
MANUAL = ROOT / "docs/deploying.md"


def option(words, name):
    return words[words.index(name) + 1]


@pytest.mark.parametrize(
    "words",
    [
        pytest.param(
            ["hadolint", DOCKERFILE],
            marks=pytest.mark.skipif(sys.platform != "linux", reason="installed on Linux only"),
        ),
        ["check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE],
        ["kubernetes-validate", "--strict", *MANIFESTS],
    ],
    ids=lambda words: words[0],
)
def test_the_files_pass_their_validator(words):
    done = subprocess.run([PROGRAMS / words[0], *words[1:]], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "WARN" not in done.stdout  # as for a kind of resource that has no schema


def test_the_builder_gets_all_that_the_image_is_made_of_and_nothing_else():
    sources = {source for source, _ in deployment.copies()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    rules = [line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    assert [source for source in sources if not (ROOT / source).exists()] == []
    assert sources >= {*packages, project["project"]["readme"], "pyproject.toml", "requirements.txt"}
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == sources


def test_the_dockerfile_names_only_stages_that_it_has():
    stages = set()
    for name, rest in deployment.instructions("FROM", "COPY"):
        words = rest.split()
        if name == "FROM":
            assert words[0] in stages or ":" in words[0]
            stages.update(words[2:])
        elif words[0].startswith("--from="):
            assert words[0].removeprefix("--from=") in stages


def test_every_variable_is_one_that_linkwright_reads():
    files = [DOCKERFILE, ROOT / "deploy/entrypoint.sh", COMPOSE, ROOT / ".env.example", MANUAL, *MANIFESTS]
    used = {name for file in files for name in re.findall(rf"{PREFIX}\w+", file.read_text())}
    read_by_the_library = {"LINKWRIGHT_CACHE", "LINKWRIGHT_API_KEY"}
    assert used - {PREFIX + name.upper() for name in Settings.model_fields | Quotas.model_fields} <= read_by_the_library


def test_compose_names_only_what_it_defines():
    build_arguments = set(deployment.instructions("ARG"))
    for service in SERVICES.values():
        assert set(service["networks"]) <= set(COMPOSED["networks"])
        assert {volume.partition(":")[0] for volume in service.get("volumes", [])} <= set(COMPOSED["volumes"])
        for name, dependency in service.get("depends_on", {}).items():
            assert name in SERVICES
            assert dependency["condition"] != "service_healthy" or "healthcheck" in SERVICES[name]
        if build := service.get("build"):
            assert ROOT / build["context"] / build["dockerfile"] == DOCKERFILE
            assert {("ARG", f"{name}={value}") for name, value in build["args"].items()} <= build_arguments
            for url in (DATABASE_URL, REDIS_URL):
                assert set(SERVICES[urlsplit(url).hostname]["networks"]) & set(service["networks"])


def test_compose_connects_to_the_database_that_it_creates():
    url = urlsplit(DATABASE_URL)
    created = SERVICES[url.hostname]["environment"]
    assert (url.username, url.password, url.path) == (created["POSTGRES_USER"], None, f"/{created['POSTGRES_DB']}")
    assert {each.variables["PGPASSWORD"] for each in PLATFORMS["compose"].values()} == {created["POSTGRES_PASSWORD"]}


def test_compose_overrules_no_setting_that_is_given_in_dot_env():
    names = {name for each in PLATFORMS["compose"].values() for name in each.variables if name.startswith(PREFIX)}
    given = {name: f"the {name} in .env" for name in names}
    for container in deployment.compose_containers(**DOT_ENV | given).values():
        assert {name: value for name, value in container.variables.items() if name in names}.items() <= given.items()
    assert "LINKWRIGHT_REDIS_URL" in names
    assert deployment.compose(**DOT_ENV, ISOLATED="false")["networks"]["private"] == {"internal": "false"}


def test_compose_publishes_only_the_api_and_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"api": [f"127.0.0.1:8000:{option(SERVICES['api']['command'], '--port')}"]}


def test_the_example_lists_every_variable_and_gives_no_secret_a_value():
    example = set(re.findall(r"(?m)^#?\w+=.*", (ROOT / ".env.example").read_text()))
    variables = deployment.VARIABLE.findall(COMPOSE.read_text())
    assert {name for name, operator, _ in variables if operator == "?"} == set(DOT_ENV)
    assert example == {f"{name}=" if operator == "?" else f"#{name}={text}" for name, operator, text in variables}


def test_the_kustomization_has_every_manifest_and_this_release():
    kustomization = deployment.kustomization()
    (image,) = kustomization["images"]
    assert sorted(KUBERNETES / name for name in kustomization["resources"]) == MANIFESTS
    assert {container["image"] for pod in pods() for container in pod["spec"]["containers"]} == {image["name"]}
    assert image["newTag"] == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def test_each_selector_finds_the_pods_that_it_is_meant_for():
    for resource in manifests("Deployment", "Service", "PodDisruptionBudget"):
        selector = resource["spec"]["selector"]
        wanted = selector.get("matchLabels", selector).items()
        (pod,) = (pod for pod in pods() if wanted <= pod["metadata"]["labels"].items())
        assert pod["metadata"]["labels"] == resource["metadata"]["labels"]


def test_the_service_and_the_scraper_are_sent_to_the_port_of_the_api():
    (service,) = manifests("Service")
    (pod,) = (pod for pod in pods() if pod["metadata"]["labels"] == service["spec"]["selector"])
    (container,) = pod["spec"]["containers"]
    ports = {deployment.port_number(container, port["targetPort"]) for port in service["spec"]["ports"]}
    assert ports == {int(pod["metadata"]["annotations"]["prometheus.io/port"])}
    assert ports == {int(option(container["args"], "--port"))}


def test_pods_run_as_the_images_user_and_can_write_only_to_tmp():
    for pod in pods():
        spec = pod["spec"]
        (container,), (volume,) = spec["containers"], spec["volumes"]
        assert "{runAsUser}:{runAsGroup}".format(**spec["securityContext"]) == deployment.last_instruction("USER")
        assert spec["securityContext"]["runAsUser"] != 0
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert container["volumeMounts"] == [{"name": volume["name"], "mountPath": "/tmp"}]


def test_the_manual_creates_the_secret_that_the_pods_refer_to():
    variables = [each for pod in pods() for container in pod["spec"]["containers"] for each in container["env"]]
    references = {tuple(each["valueFrom"]["secretKeyRef"][part] for part in ("name", "key")) for each in variables}
    (name,) = re.findall(r"create secret generic (\S+)", MANUAL.read_text())
    assert references == {(name, key) for key in re.findall(r"--from-literal=([\w-]+)=", MANUAL.read_text())}
    assert manifests("Secret") == []


def test_the_autoscaler_asks_for_one_process_for_each_unit_of_backlog():
    (autoscaler,) = manifests("HorizontalPodAutoscaler")
    target, (metric,) = autoscaler["spec"]["scaleTargetRef"], autoscaler["spec"]["metrics"]
    (workers,) = (each["spec"] for each in manifests(target["kind"]) if each["metadata"]["name"] == target["name"])
    (container,) = workers["template"]["spec"]["containers"]
    assert metric["external"]["target"]["averageValue"] == option(container["args"], "--concurrency")
    assert "replicas" not in workers  # or each `kubectl apply` would overrule the autoscaler


@pytest.mark.parametrize("name", ["postgres", "redis"])
def test_the_health_check_of_a_server_tells_whether_it_answers(name, postgres, redis_url):
    program, *words = deployment.health_command(SERVICES[name])
    folders = [os.environ["PATH"], *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    if not (found := shutil.which(program, path=os.pathsep.join(folders))):
        pytest.skip(f"{program} is not installed")
    stated, ours = (DATABASE_URL, postgres()) if name == "postgres" else (REDIS_URL, redis_url)

    def passes(port):
        local = [str(port) if word == str(urlsplit(stated).port) else word for word in words]
        assert local != words
        return subprocess.run([found, *local], capture_output=True).returncode == 0

    assert passes(urlsplit(ours).port)
    assert not passes(free_port())


def machine_code(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.nbc")}


@pytest.mark.skipif(sys.platform != "linux", reason="the commands are those of a Linux container")
@pytest.mark.slow
def test_the_containers_solve_a_job_without_compiling_and_stop_when_asked(postgres, redis_url, tmp_path, eight):
    assert PLATFORMS["compose"] == PLATFORMS["kubernetes"]  # so one run, with the checks of both, stands for both
    containers = {
        name: replace(container, checks=container.checks + PLATFORMS["kubernetes"][name].checks)
        for name, container in PLATFORMS["compose"].items()
    }
    port = free_port()
    addresses = {DATABASE_URL: postgres(), REDIS_URL: redis_url, "8000": str(port)}
    migrate, api, worker = (
        Sandbox(containers[name], tmp_path / name, addresses) for name in ("migrate", "api", "worker")
    )
    migrated = migrate.run(migrate.command)
    assert migrated.returncode == 0, migrated.stderr

    with ExitStack() as exits:
        url, queue, processes = f"http://127.0.0.1:{port}", secrets.token_hex(4), []
        http = exits.enter_context(httpx.Client(base_url=url, trust_env=False))
        assert not any(worker.verdicts(http))
        for sandbox in (api, worker):
            sandbox.options["env"]["LINKWRIGHT_QUEUE"] = queue  # other tests share this Redis
            processes.append(exits.enter_context(running(sandbox.command, **sandbox.options)))

        def healthy():
            assert [process.poll() for process in processes] == [None, None]
            return all(worker.verdicts(http)) and all(api.verdicts(http))

        eventually(healthy, ignoring=[httpx.TransportError])
        with linkwright.Client(url, api_key=KEY) as client:
            job = client.solve(eight, seed=1)
        assert job.state == "succeeded" and job.designs
        assert http.get("/v1/jobs").status_code == 401

        (autoscaler,) = manifests("HorizontalPodAutoscaler")
        (scraped,) = (pod["metadata"]["annotations"] for pod in pods() if "annotations" in pod["metadata"])
        served = text_string_to_metric_families(http.get(scraped["prometheus.io/path"]).text)
        gauges = {family.name for family in served if family.type == "gauge"}
        assert autoscaler["spec"]["metrics"][0]["external"]["metric"]["name"] in gauges

        for process in processes:
            process.terminate()
        assert [process.wait(15) for process in processes] == [0, 0]

    assert machine_code(Path(worker.options["env"]["LINKWRIGHT_CACHE"])) == machine_code(worker.compiled) != set()
    os.utime(worker.local(option(worker.container.arguments, "--heartbeat")), (0, 0))
    assert not any(worker.verdicts(http))
