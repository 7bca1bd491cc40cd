"""`gaithost classifier`: train, predict and evaluate."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaithost.errors import InputError, UsageError

if TYPE_CHECKING:
    from gaithost.classifier import LabelledWalk

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Learn gait types from labelled two-leg walks. The result is an aid, not a diagnosis.",
)

Index = Annotated[Path, typer.Argument(help="A CSV with the columns file, subject and label.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.command()
def train(
    index: Index, out: Annotated[Path, typer.Option(help="The model file to write.")], as_json: AsJson = False
) -> None:
    """Train a model on labelled walks, and score it on people held out."""
    from gaithost import classifier
    from gaithost.classifier.model_file import is_model_file

    if out.exists() and not is_model_file(out):
        raise UsageError(f"{out} exists and is not a model, so it is left alone; give --out a new file's name.")
    walks, failures = _labelled_walks(index)
    model = classifier.train(walks)
    classifier.save_model(model, out)
    if as_json:
        print(json.dumps({"model": str(out), **model.summary(), "failed": failures}))
    else:
        from gaithost.reports.classifier import print_model

        print_model(str(out), model.summary())
    raise typer.Exit(int(bool(failures)))


@app.command()
def predict(
    model: Annotated[Path, typer.Argument(help="A file made by `classifier train`.")],
    files: Annotated[list[Path], typer.Argument(help="Recordings of both legs.")],
    as_json: AsJson = False,
) -> None:
    """Label each stride of each walk, and give the majority."""
    from gaithost import classifier
    from gaithost.readers import read

    loaded, failed = classifier.load_model(model), False
    if not as_json:
        from gaithost.reports.classifier import print_classification, print_model_note
    for path in files:
        try:
            found = classifier.predict(loaded, read(path)).to_json()
        except InputError as error:
            failed = True
            if as_json:
                print(json.dumps({"file": str(path), "error": str(error)}))
            else:
                print(f"Error: {path}: {error}", file=sys.stderr)
            continue
        if as_json:
            print(json.dumps({"file": str(path), **found}))
        else:
            print_classification(str(path), found)
    if not as_json:
        print_model_note(loaded.summary())
    raise typer.Exit(int(failed))


@app.command()
def evaluate(
    index: Index,
    out: Annotated[Path | None, typer.Option(help="A folder for confusion.png and evaluation.json.")] = None,
    stride_split: Annotated[
        bool, typer.Option("--stride-split", help="Also give the optimistic score of a random split of strides.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Precision, recall, F1 and confusion on people that the model has not seen."""
    from gaithost import classifier

    walks, failures = _labelled_walks(index)
    evaluation = {"file": str(index), **classifier.evaluate(walks, stride_split).to_json(), "failed": failures}
    if as_json:
        print(json.dumps(evaluation))
    else:
        from gaithost.reports.classifier import print_evaluation

        print_evaluation(evaluation)
    if out:
        try:
            out.mkdir(parents=True, exist_ok=True)
            (out / "evaluation.json").write_text(json.dumps(evaluation, indent=1), encoding="utf-8")
            if evaluation["macro_f1"] is not None:
                from gaithost.reports.confusion import confusion_png

                (out / "confusion.png").write_bytes(confusion_png(evaluation))
        except OSError as error:
            raise InputError(f"Nothing can be written to {out}: {error.strerror}.") from error
        print(f"Saved in {out}", file=sys.stderr)
    raise typer.Exit(int(bool(failures)))


def _labelled_walks(index: Path) -> tuple[list["LabelledWalk"], list[dict[str, str]]]:
    """The walks that can be read, and an error for each of the others."""
    from gaithost.classifier import labelled
    from gaithost.readers import read
    from gaithost.readers.label_index import read_label_index

    walks, failures = [], []
    listed = read_label_index(index)
    for warning in listed.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    for entry in listed.entries:
        try:
            walks.append(labelled(read(entry.path), entry.subject, entry.label, entry.path.name))
        except InputError as error:
            failures.append({"file": str(entry.path), "error": str(error)})
            print(f"Error: {entry.path}: {error}", file=sys.stderr)
    return walks, failures
