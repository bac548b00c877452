"""The sheets of a case that has only its record, as after a batch for results alone."""

from collections.abc import Iterable
from pathlib import Path

from calclib.account import Audit, Place
from calclib.errors import CalcError, InputError
from calclib.export.case_files import CaseFiles
from calclib.export.formats import FORMATS, read_formats
from calclib.output_folder import OutputFolder, Owner, is_edited
from calclib.review.package_cases import agree
from calclib.review.records import record_in
from calclib.review.rerun import case_of
from calclib.runs.folder_lock import require_unclaimed
from calclib.runs.single import outcome_of
from calclib.runs.templates import load_template
from calclib.sheet.blocks import Json
from calclib.shipped import shipped

_AGAIN = "Run that case, or its batch, again."


def export_record(
    record: str | Path, template: str | Path | None = None, formats: str | Iterable[str] = FORMATS
) -> Json:
    """Runs a record's inputs again, and if they give that record, writes its sheets beside it.

    A record never chooses code to run, so a notebook of the user's is named by `template`.
    """
    path, wanted = Path(record), ("ipynb", *read_formats(formats))
    old, place = record_in(path), Place.of(path.parent)
    if old.get("message"):
        raise InputError(f"{path} records a run that did not finish, so it has no sheet. {_AGAIN}")
    is_own = any(each["as"] == "template" for each in old.get("read", ()))
    if template is None and (is_own or old["template"] not in shipped()):
        raise InputError(f"{path} was made by {old['template']}.ipynb. Name it with --template.")
    if faults := [each.text for each in Audit().faults(old, place)] or is_edited(path) * ["edited"]:
        raise CalcError(f"{path} is out of date: {'; '.join(faults)}. {_AGAIN}")
    loaded = load_template(template or old["template"])
    case = case_of(old, loaded, path.parent)
    outcome = outcome_of(loaded, case, wanted, folder=path.parent, read=old.get("read", ()))
    if not agree(old, outcome.record):
        cause = outcome.record["message"] or "The template or calclib has changed since."
        raise CalcError(f"The inputs of {path} no longer give its results. {cause} {_AGAIN}")
    with OutputFolder(path.parent) as folder:
        line = folder.line(path.stem)
        files = CaseFiles(folder, path.stem, folder.owner_of(path.stem) or Owner.of(old))
        require_unclaimed(path.parent, path.stem)
        files.clear_for(loaded.path, wanted)
        kept = {key: line[key] for key in ("fingerprint", "given", "status") if key in line}
        files.store(outcome.record, outcome.files, loaded.home, **kept)
    return outcome.record
