"""Queries, the search by shape, warm starts, and keeping the archive."""

import csv
import gzip
import io
import json
from datetime import timedelta

import numpy as np
import pytest

import linkwright
from linkwright.linkages import linkage_of
from linkwright.models.archive import FIGURES, DesignFilter, JobFilter
from linkwright.models.campaign import CampaignRequest
from linkwright.models.problem import Problem
from linkwright.study import checked_study
from service.archive import deletion, queries
from service.archive.exporting import export_archive
from service.archive.filters import job_conditions_of
from service.archive.importing import import_archive
from service.archive.index import ShapeIndex
from service.archive.search import search
from service.campaigns.life_cycle import add_campaign
from service.campaigns.queries import find_campaign
from service.jobs.queries import list_jobs
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.tables import jobs
from tests.archives import START, disguised, planted_design, store
from tests.servers import command

PLANTED = [planted_design(seed) for seed in range(200)]


@pytest.fixture
def database(database_url):
    database = Database(Settings(database_url=database_url))
    schema.migrate(database)
    yield database
    database.engine.dispose()


def fill(database, count):
    with database.writing() as connection:
        return [
            store(connection, number, problem, [design], name=f"=Größe {number}%", tags=["even"] * (number % 2 == 0))
            for number, (problem, design) in enumerate(PLANTED[:count])
        ]


def listed(database, **filters):
    found, cursor = [], None
    while True:
        with database.reading() as connection:
            page = queries.list_designs(connection, DesignFilter.parse(filters), 4, cursor)
        found, cursor = found + [design.id for design in page.items], page.next
        if not cursor:
            return found


@pytest.mark.parametrize("few", [500, 2])
def test_each_filter_selects_what_it_says(database, monkeypatch, few):
    monkeypatch.setattr("service.archive.filters.FEW_JOBS", few)
    monkeypatch.setattr("service.archive.filters.FEW_DESIGNS", few)
    ids, designs = fill(database, 30), [design for _, design in PLANTED]
    crank = designs[7].lengths["crank"]
    for filters, wanted in (
        ({}, lambda n: True),
        ({"mechanism": "crank-slider"}, lambda n: n % 4 == 2),
        ({"tag": "even", "method": "auto"}, lambda n: n % 2 == 0),
        ({"method": "aut"}, lambda n: False),
        ({"job": ids[3][:16]}, lambda n: n == 3),
        ({"name": "größe 1"}, lambda n: str(n).startswith("1")),
        ({"name": "GRößE 12%"}, lambda n: n == 12),
        ({"name": 'e" OR "1'}, lambda n: False),
        ({"name": "2%"}, lambda n: n % 10 == 2),
        ({"since": "20260102"}, lambda n: False),
        ({"full_rotation": False}, lambda n: False),
        ({"min_transmission_angle_deg": 50}, lambda n: designs[n].min_transmission_angle_deg >= 50),
        ({"min_crank": crank, "max_rocker": 1e9}, lambda n: designs[n].lengths["crank"] >= crank and n % 4 < 2),
        ({"since": "2026-01-01T09:05+09:00", "until": START + timedelta(minutes=9)}, lambda n: 5 <= n <= 9),
    ):
        assert listed(database, **filters) == [ids[n] for n in reversed(range(30)) if wanted(n)], filters
    errors = {name: design.error.relative_rms for name, design in zip(ids, designs, strict=False)}
    assert listed(database, sort="relative_rms") == sorted(ids, key=errors.get)


@pytest.mark.parametrize("few", [500, 1])
def test_jobs_and_designs_are_found_by_a_name_in_any_script_and_by_figures_and_without_runs(database, monkeypatch, few):
    monkeypatch.setattr("service.archive.filters.FEW_JOBS", few)
    monkeypatch.setattr("service.archive.filters.FEW_DESIGNS", few)
    names = ["Петля  капота", "ΟΔΟΣ", "Straße Über", "\uff28inge 蝶番", "KAPI İç", "Cafe\u0301 door", "Hinge 2", None]
    with database.writing() as connection:
        ids = [
            store(connection, n, PLANTED[n][0], [PLANTED[n][1]], name=name, tags=["all"])
            for n, name in enumerate(names)
        ]
        add_campaign(connection, checked_study(CampaignRequest(problems={"a": PLANTED[0][0]})), id="c")
        connection.execute(jobs.update().where(jobs.c.number > 6).values(campaign_id="c", run=jobs.c.number))
    light = [n for n in range(8) if PLANTED[n][1].material <= PLANTED[3][1].material]
    for filters, wanted in (
        ({"name": " пЕТЛЯ КАП "}, [0]),
        ({"name": "οδος"}, [1]),
        ({"name": "STRASSE\u00a0ü"}, [2]),
        ({"name": "hinge", "tag": "all"}, [3, 6]),
        ({"name": "蝶番"}, [3]),
        ({"name": "kap\u0131 iç"}, [4]),
        ({"name": "CAFÉ"}, [5]),
        ({"name": "  ", "task": "path"}, range(8)),
        ({"task": "motion"}, []),
        ({"in_campaign": False}, range(6)),
        ({"in_campaign": True, "name": "hinge"}, [6]),
        ({"max_material": PLANTED[3][1].material, "tag": "all"}, light),
    ):
        assert listed(database, **filters) == [ids[n] for n in reversed(wanted)], filters
        with database.reading() as connection:
            found = list_jobs(connection, job_conditions_of(connection, JobFilter.parse(filters)), 10, None).items
        assert [job.id for job in found] == [ids[n][:16] for n in reversed(wanted)], filters


def fill_with_ties_and_gaps(database):
    """Five designs are each stored four times, and a third of the copies lack the optional figures."""
    figures = {}
    with database.writing() as connection:
        for number in range(20):
            problem, design = PLANTED[number % 5]
            optional = {"sensitivity": 1 + number % 4 / 3, "swept_width": 1e20 * (1 + number % 2), "swept_height": 1e-7}
            optional["peak_input_force"] = 250.0 * (number % 4)
            optional = optional if number % 3 else dict.fromkeys(optional)
            name = store(connection, number, problem, [design.model_copy(update=optional)])
            figures[name] = optional | {"size": max(design.lengths.values()), "material": design.material}
    return figures


@pytest.mark.parametrize("few", [500, 2])
def test_each_figure_filters_and_sorts_through_ties_and_gaps(database, monkeypatch, few):
    monkeypatch.setattr("service.archive.filters.FEW_DESIGNS", few)
    monkeypatch.setattr("service.archive.queries.EXPORTED_AT_ONCE", 3)
    stored = fill_with_ties_and_gaps(database)
    for figure in FIGURES:
        values = {name: figures[figure] for name, figures in stored.items() if figures[figure] is not None}
        rising, lacking = sorted(values, key=values.get), [name for name in stored if name not in values]
        middle = values[rising[len(rising) // 2]]
        assert listed(database, sort=figure) == rising + lacking
        exported = "".join(queries.designs_jsonl(database, DesignFilter(sort=figure))).splitlines()
        assert [json.loads(line)["id"] for line in exported] == rising + lacking
        assert listed(database, sort=figure, **{f"max_{figure}": middle}) == [n for n in rising if values[n] <= middle]
        assert listed(database, **{f"min_{figure}": middle}) == [n for n in reversed(values) if values[n] >= middle]


@pytest.mark.parametrize(
    ("sort", "cursor"),
    [("swept_width", "none_"), ("swept_width", "none_x"), ("size", "nan_1"), ("relative_rms", "none_1")],
)
def test_a_cursor_that_no_page_gave_is_refused(database, sort, cursor):
    with database.reading() as connection, pytest.raises(linkwright.InputError, match="cursor"):
        queries.list_designs(connection, DesignFilter(sort=sort), 4, cursor)


def test_the_client_the_command_and_the_csv_have_the_figures(embedded_url, eight):
    client = linkwright.Client(embedded_url)
    job = client.solve(eight, seed=1, evaluations=20_000, designs=5)
    *lighter, heaviest = sorted(job.designs, key=lambda design: design.material)
    most = (lighter[-1].material + heaviest.material) / 2
    assert list(client.designs(job=job.id, max_material=most, sort="material")) == lighter

    words = "designs", "list", "--job", job.id, "--figure", f"material=:{most}", "--sort", "material"
    rows = list(csv.DictReader(io.StringIO(command(*words, "--format", "csv", url=embedded_url).stdout)))
    assert [[float(row[name]) for name in ("size", "material", "sensitivity")] for row in rows] == [
        [max(design.lengths.values()), design.material, design.sensitivity] for design in lighter
    ]
    assert f"{lighter[0].material:.4g}" in command(*words, url=embedded_url).stdout
    assert "NAME=LOW:HIGH" in command("designs", "list", "--figure", "swept_width=9", url=embedded_url).stderr
    assert "min_swept_width" in command("designs", "list", "--figure", "swept_widht=9:", url=embedded_url).stderr


def test_paging_stays_right_while_designs_arrive(database):
    ids = fill(database, 6)
    with database.writing() as connection:
        first = queries.list_designs(connection, DesignFilter(), 3, None)
        store(connection, 99, PLANTED[99][0], [PLANTED[99][1]])
        second = queries.list_designs(connection, DesignFilter(), 3, first.next)
    assert [design.id for design in first.items + second.items] == ids[::-1]


def test_an_exported_query_keeps_a_name_from_being_a_formula(database):
    ids, wanted = fill(database, 3), DesignFilter()
    rows = list(csv.DictReader(io.StringIO("".join(queries.designs_csv(database, wanted)).removeprefix("\ufeff"))))
    assert (rows[0]["id"], rows[0]["name"], float(rows[0]["crank"])) == (
        ids[2],
        "'=Größe 2%",
        PLANTED[2][1].lengths["crank"],
    )
    assert [json.loads(line)["id"] for line in "".join(queries.designs_jsonl(database, wanted)).splitlines()] == ids[
        ::-1
    ]


def test_a_disguised_path_finds_its_own_design_with_its_true_error(database):
    ids, index, found = fill(database, 200), ShapeIndex(), 0
    for number in range(40):
        problem = Problem.parse(disguised(*PLANTED[number], seed=number))
        with database.reading() as connection:
            matches = search(connection, index, problem, 3)
        found += matches[0].source_id == ids[number] and matches[0].error.relative_rms < 1e-6
        tracers = linkage_of(matches[-1]).trace(np.radians(matches[-1].crank_angles_deg))[0]
        assert (np.abs(tracers - problem.targets) ** 2).sum() == pytest.approx(matches[-1].error.sum_squared)
    assert found >= 38


def test_copies_appear_once_and_the_index_follows_arrivals_and_deletions(database):
    (document, design), index = PLANTED[0], ShapeIndex()

    def sources(**limits):
        problem = disguised(document, design, 1)
        problem["constraints"] |= limits
        with database.reading() as connection:
            return [(it.source_id, it.refitted) for it in search(connection, index, Problem.parse(problem), 5)]

    assert sources() == []
    with database.writing() as connection:
        ids = [store(connection, number, document, [design] * 20) for number in range(2)]
    assert sources() == [(ids[0], False)]
    assert sources(min_transmission_angle_deg=design.min_transmission_angle_deg + 1) == [(ids[0], True)]
    deletion.delete_job(database, ids[0][:16])
    assert sources() == [(ids[1], False)]


def test_deleted_designs_do_not_crowd_out_the_others(database, monkeypatch):
    monkeypatch.setattr("service.archive.sources.LONG_LIST", 2)
    ids, index, (document, _) = fill(database, 12), ShapeIndex(), PLANTED[0]
    points = document["points"]
    nearly_repeated = [points[0], [np.nextafter(points[0][0], 0), points[0][1]], *points[1:]]
    problem = Problem.parse(
        document | {"points": nearly_repeated, "mechanism": "any", "constraints": {"defaults": "none"}}
    )
    for expected in (ids[0], *[None] * 5):
        with database.reading() as connection:
            best = search(connection, index, problem, 1)[0].source_id
        assert expected in (best, None)
        deletion.delete_job(database, best[:16])


def test_a_later_export_brings_a_retried_campaign_up_to_date(embedded_url, eight, tmp_path):
    source, target = linkwright.Client(embedded_url), Database(Settings(home=tmp_path))
    schema.migrate(target)
    campaign = source.submit_campaign({"problems": {"8": eight}, "search": {"evaluations": 200_000}, "repeats": 3})
    assert source.cancel_campaign(campaign.id).counts["cancelled"]
    for name in ("cancelled", "retried"):
        source.export_archive(tmp_path / name)
        with (tmp_path / name).open("rb") as file:
            import_archive(target, file)
        source.campaign(source.retry_campaign(campaign.id).id, wait_s=60)
    with target.reading() as connection:
        imported = find_campaign(connection, campaign.id)
    assert (imported.state, imported.counts["succeeded"]) == ("succeeded", 3)


def test_a_warm_start_begins_where_the_archive_left_off_and_can_be_repeated(client, bare, eight):
    best = client.solve(eight, seed=1, evaluations=100_000).designs[0]
    moved = {"points": [[3 * y + 7, 3 * x] for x, y in eight["points"]]}
    assert client.search_designs(moved)[0].metric == pytest.approx(9 * best.metric, rel=0.01)
    for method in ("auto", "yao-de"):
        warm = client.solve(moved, seed=1, method=method, islands=1, evaluations=200, warm_start={"archive": 2})
        assert warm.designs[0].metric <= 9.1 * best.metric
        assert len(warm.request["search"]["warm_start"]["designs"]) == 2
        assert bare(client.wait(client.submit(warm.request).id)) == bare(warm)
    with pytest.raises(linkwright.InputError, match=r"warm_start.designs\[1\]: there is no design 'x'"):
        client.solve(moved, warm_start={"designs": [best.id, "x"]})


def test_a_job_can_lose_its_history_and_then_be_deleted(client, eight):
    job = client.solve(eight, evaluations=5000)
    assert client.prune_histories("2000-01-01").jobs == 0
    assert client.prune_histories(job.finished_at + timedelta(seconds=1)).jobs > 0
    assert (client.history(job.id), client.job(job.id)) == ([], job)
    client.delete_job(job.id)
    assert list(client.designs(job=job.id)) == []
    with pytest.raises(linkwright.NotFoundError):
        client.design(job.designs[0].id)


@pytest.mark.slow
def test_an_archive_goes_whole_from_sqlite_to_postgresql(embedded_url, team_url, eight, tmp_path):
    source, target, file = linkwright.Client(embedded_url), linkwright.Client(team_url), tmp_path / "all.jsonl.gz"
    job = source.wait(source.submit({"name": "é", "tags": ["moved"], "problem": eight}).id)
    campaign = source.submit_campaign({"problems": {"8": eight}, "search": {"evaluations": 2000}, "repeats": 2})
    campaign = source.campaign(campaign.id, wait_s=60)
    assert command("designs", "export", file, url=embedded_url).returncode == 0
    assert "File exists" in command("designs", "export", file, url=embedded_url).stderr
    assert command("designs", "import", file, url=team_url).returncode == 0
    assert (list(target.jobs(tag="moved")), target.history(job.id)) == ([job], source.history(job.id))
    assert target.campaign(campaign.id) == campaign
    assert target.campaign_summary(campaign.id) == source.campaign_summary(campaign.id)
    assert target.import_archive(file).jobs == 0
    assert (
        job.designs[0].id in command("designs", "list", "--tag", "moved", "--length", "crank=1:", url=team_url).stdout
    )
    assert "seed" in command("designs", "show", job.designs[0].id, url=team_url).stdout
    assert "scaled by" in command("designs", "search", "-", stdin=json.dumps(eight), url=team_url).stdout


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda lines: b"".join(lines[:-1]), "cut short"),
        (lambda lines: b"".join(lines[:1] + lines[2:]), "lines are missing"),
        (lambda lines: gzip.compress(b"".join(lines))[:-40], "damaged or cut short"),
        (lambda lines: b"".join(lines).replace(b'"crank_pin"', b'"crank_pen"'), "line 2"),
        (lambda lines: b"".join(lines).replace(b'"version":1', b'"version":9'), "Upgrade linkwright"),
        (lambda lines: b"x,y\n1,2\n", "not an archive"),
    ],
)
def test_a_damaged_archive_is_refused_and_nothing_of_it_is_stored(tmp_path, damage, cause):
    source, target = (Database(Settings(home=tmp_path / name)) for name in "ab")
    for each in (source, target):
        schema.migrate(each)
    fill(source, 3)
    lines = "".join(export_archive(source)).encode().splitlines(keepends=True)
    with pytest.raises(linkwright.InputError, match=cause):
        import_archive(target, io.BytesIO(damage(lines)))
    assert listed(target) == []
