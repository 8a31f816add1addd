"""Schemathesis on the OpenAPI document: no 5xx, and no answer outside the schema.

`FUZZ_EXAMPLES` and `FUZZ_SEED` give a longer or another run.
"""

import os
from pathlib import Path

import pytest

import linkwright
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.servers import LINKWRIGHT, command, listening, worker

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,ignored_auth"
KNOWN = """
[parameters]
"path.job_id" = "{job}"
"path.design_id" = "{job}-1"
"path.campaign_id" = "{campaign}"
"""
# No worker runs meanwhile, so a wait for one of the fuzzer's own jobs would not end.
ANY = """
[parameters]
"query.wait" = 0

[[operations]]
include-operation-id = "follow_job"
enabled = false
"""


@pytest.mark.slow
def test_no_call_fails_the_server_or_leaves_the_schema(postgres, redis_url, tmp_path, eight):
    settings = {"database_url": postgres(), "redis_url": redis_url, "queue": "fuzzed", "api_keys": "key"}
    schema.migrate(Database(Settings(**settings)))
    examples, seed = os.environ.get("FUZZ_EXAMPLES", 5), os.environ.get("FUZZ_SEED", 1)
    phases = "examples,fuzzing,coverage" if "FUZZ_EXAMPLES" in os.environ else "examples,fuzzing"

    def fuzz(config, options):
        (tmp_path / "schemathesis.toml").write_text(config)
        options += f" --checks {CHECKS} --seed {seed} --suppress-health-check all --no-shrink --warnings off"
        words = ["run", f"{api.url}/openapi.json", "-H", "Authorization: Bearer key", *options.split()]
        result = command(*words, program=Path(LINKWRIGHT).with_name("schemathesis"), cwd=tmp_path)
        print(result.stdout, result.stderr)
        return result.returncode

    with listening("api", **settings) as api:
        with worker(**settings), linkwright.Client(api.url, "key") as client:
            search = {"islands": 1, "evaluations": 2000}
            job = client.solve(eight, **search)
            study = {"problems": {"a": eight}, "search": search, "grid": {"search.population": [4, 8]}, "repeats": 2}
            campaign = client.campaign(client.submit_campaign(study).id, wait_s=60)
        known = KNOWN.format(job=job.id, campaign=campaign.id)
        assert fuzz(known, "--include-path-regex _id --exclude-method DELETE --phases fuzzing -n 2") == 0
        assert fuzz(ANY, f"--phases {phases} -n {examples}") == 0
