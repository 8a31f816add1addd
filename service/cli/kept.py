"""The commands for kept designs."""

from itertools import islice
from typing import Annotated

import typer

from service.cli.terminal import AsJson, out, print_json, tell

app = typer.Typer(help="Set designs aside, with a name and a note.", no_args_is_help=True)

KeptId = Annotated[str, typer.Argument(metavar="KEPT")]
Text = Annotated[str | None, typer.Option()]


@app.command()
def add(design: Annotated[str, typer.Argument(metavar="DESIGN")], name: Text = None, note: Text = None) -> None:
    """Keep a stored design."""
    from service.cli.connection import connect

    with connect() as client:
        tell(f"Kept as {client.keep(design, name=name, note=note).id}")


@app.command("list")
def list_kept(
    name: Annotated[str | None, typer.Option(help="Text in its name or its note.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9)] = 20,
    as_json: AsJson = False,
) -> None:
    """List them, newest first. --json has each design whole, with its problem."""
    from service.cli.connection import connect
    from service.cli.tables import table

    with connect() as client:
        found = list(islice(client.kept(name=name), limit))
    if as_json:
        print_json(found)
        return
    rows = [
        (
            it.id,
            it.name,
            it.note,
            it.design.mechanism,
            f"{100 * it.design.error.relative_rms:.3g} %",
            str(len(it.faults)),
        )
        for it in found
    ]
    made = table(["Kept", "Name", "Note", "Mechanism", "RMS over size", "Faults"], rows, texts=4)
    made.columns[0].no_wrap = True
    out.print(made if found else "No kept design matches." if name else "Nothing is kept.")


@app.command()
def label(kept: KeptId, name: Text = None, note: Text = None) -> None:
    """Change a name or a note."""
    from service.cli.connection import connect

    with connect() as client:
        client.relabel_kept(kept, name=name, note=note)


@app.command()
def delete(kept: KeptId) -> None:
    """Remove one. The design that it came from stays in the archive."""
    from service.cli.connection import connect

    with connect() as client:
        client.delete_kept(kept)
    tell(f"Removed {kept}")
