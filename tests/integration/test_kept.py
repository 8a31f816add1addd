"""Kept designs, through the client, the command and the export."""

import json

import pytest

import linkwright
from service.archive.importing import import_archive
from service.archive.kept import list_kept
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.servers import command


def test_a_kept_design_and_an_edit_of_it_outlive_their_job(client, eight):
    job = client.wait(client.submit({"name": "Eight", "problem": eight, "search": {"evaluations": 20_000}}).id)
    design = job.designs[0]
    plain = client.keep(design.id)
    edit = client.check(eight, design, set={"arm": 20 * design.lengths["arm"]})
    edited = client.keep(design.id, design=edit, name="<b>Long arm</b>", note="Für die STRASSE")
    assert (plain.name, plain.design, plain.faults, plain.problem) == ("Eight", design, [], job.request["problem"])
    assert (edited.design.metric, edited.faults) == (pytest.approx(edit.metric), edit.faults)
    assert edited.faults
    assert client.keep(design.id, design=edit) == edited
    client.delete_job(job.id)
    assert list(client.kept())[:2] == [edited, plain]
    assert list(client.kept(name=" die straße")) == [edited]
    assert client.relabel_kept(edited.id, note="") == edited.model_copy(update={"note": ""})
    client.delete_kept(edited.id)
    assert edited.id not in [each.id for each in client.kept()]
    with pytest.raises(linkwright.NotFoundError, match="no kept design"):
        client.delete_kept(edited.id)
    with pytest.raises(linkwright.NotFoundError, match="no design"):
        client.keep(design.id)
    with pytest.raises(linkwright.InputError, match="source_id: is required"):
        client.keep(design=design)
    with pytest.raises(linkwright.InputError, match="note"):
        client.relabel_kept(plain.id, note="x" * 10_001)


def test_the_command_keeps_and_the_export_carries_it(embedded_url, eight, tmp_path):
    client, target = linkwright.Client(embedded_url), Database(Settings(home=tmp_path))
    design = client.solve(eight, evaluations=20_000).designs[0]
    assert command("kept", "add", design.id, "--note", "[red]for Åsa", url=embedded_url).returncode == 0
    assert "[red]for Åsa" in command("kept", "list", "--name", "åsa", url=embedded_url).stdout
    client.export_archive(tmp_path / "all")
    assert json.loads((tmp_path / "all").read_text("utf-8").partition("\n")[0])["version"] == 2
    schema.migrate(target)
    with (tmp_path / "all").open("rb") as file:
        first, second = import_archive(target, file), import_archive(target, file)
    with target.reading() as connection:
        imported = list_kept(connection, "ÅSA", None, 10, None).items
    assert (imported, second.kept) == (list(client.kept(name="åsa")), 0)
    assert first.kept >= len(imported) == 1
    assert command("kept", "delete", imported[0].id, url=embedded_url).returncode == 0
