"""Seeded faults, one after another, among jobs and a campaign. Every job is then compared with an undisturbed run.

./run python -m benchmarks.soak team|embedded [JOBS] [FAULTS] [SEED]
"""

import json
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import linkwright
from benchmarks.common import PAPERS
from linkwright.models.job import OPEN_STATES
from tests.clusters import FAULTS, TEAM_FAULTS, cluster, stored, undisturbed

LEASE_S = 2
PATIENCE_S = 120
PROBLEMS = {name: PAPERS[name]["problem"] for name in ("eight-20", "loop-18-timed", "corner-slider")}
SEARCHES = [
    {"islands": 3, "population": 4, "evaluations": 20_000, "migration": {"every": 3}},
    {"islands": 2, "population": 4, "evaluations": 30_000, "migration": {"every": 4, "topology": "full"}},
    {"islands": 1, "evaluations": 30_000},
]


def insisting(call, *arguments, **keywords):
    """As a script would that expects outages."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            return call(*arguments, **keywords)
        except linkwright.ServiceError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def submit_all(client, requests, first):
    return [
        insisting(client.submit, request, idempotency_key=str(number)).id
        for number, request in enumerate(requests, first)
    ]


def main(kind="team", jobs=1000, faults=99, seed=1):
    """Each fault comes amid new jobs, and a new campaign of as many runs."""
    chance, rounds = random.Random(int(seed)), int(faults)
    each = -(-int(jobs) // (2 * rounds))
    kinds = FAULTS + TEAM_FAULTS if kind == "team" else FAULTS
    order = [fault for _ in range(rounds) for fault in chance.sample(kinds, len(kinds))][:rounds]
    accepted, campaigns, waits, amid = [], [], [], 0
    with (
        tempfile.TemporaryDirectory() as folder,
        Path(folder, "log").open("wb") as log,
        cluster(kind, folder, LEASE_S, log) as service,
        ThreadPoolExecutor() as pool,
    ):
        client = service.client
        for number, fault in enumerate(order):
            requests = [
                {
                    "problem": PROBLEMS[chance.choice(list(PROBLEMS))],
                    "search": chance.choice(SEARCHES) | {"seed": chance.randrange(8)},
                }
                for _ in range(each)
            ]
            study = {"problems": {"a": requests[0]["problem"]}, "search": requests[0]["search"], "repeats": each}
            campaigns.append(insisting(client.submit_campaign, study, idempotency_key=str(number)).id)
            submitting = pool.submit(submit_all, client, requests, number * each)
            time.sleep(chance.uniform(0.02, 0.4))
            amid += insisting(client.campaign, campaigns[-1]).state in OPEN_STATES
            began = time.monotonic()
            getattr(service, fault)()
            accepted += submitting.result()
            for job_id in accepted[-each:]:
                insisting(client.wait, job_id, timeout_s=PATIENCE_S)
            insisting(client.campaign, campaigns[-1], wait_s=PATIENCE_S)
            waits.append((time.monotonic() - began, fault))
        report(client, accepted, len(campaigns) * each)
        events = Counter(map(first_words, Path(folder, "log").read_text().splitlines()))
    print(f"{rounds} faults, {amid} of them amid open work.")
    print("The longest from a fault until all its work had ended: {:.1f} s, after {}.".format(*max(waits)))
    print("In the log:", json.dumps(dict(events.most_common(20)), indent=1))


def first_words(line):
    return " ".join((json.loads(line)["message"] if line.startswith("{") else line).split()[:5])


def report(client, accepted, runs):
    found, known, changed = list(client.jobs()), {}, 0
    for job in found:
        if (key := json.dumps(job.request)) not in known:
            known[key] = undisturbed(job.request)
        changed += stored(client, job) != known[key]
    singles = {job.id for job in found if job.campaign_id is None}
    distinct_runs = {(job.campaign_id, job.request["search"]["seed"]) for job in found if job.campaign_id}
    lost = len(set(accepted) - singles) + runs - len(distinct_runs)
    doubled, stuck = len(found) + lost - len(accepted) - runs, sum(job.state in OPEN_STATES for job in found)
    print(f"{len(found):,} jobs: {lost} lost, {stuck} stuck, {doubled} doubled, {changed} changed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
