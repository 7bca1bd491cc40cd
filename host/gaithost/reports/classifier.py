"""The classifier's JSON as text in the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table

from gaithost.classifier.prediction import AID_NOTE, SIMULATED_NOTE
from gaithost.reports.console import plain_console, plain_table, print_warnings

Json = Mapping[str, Any]


def print_model(title: str, summary: Json) -> None:
    console, training = plain_console(), summary["training"]
    counts = f"{training['strides']} strides in {training['walks']} walks of {training['people']} people"
    console.print(f"{title}: trained on {counts}", style="bold", soft_wrap=True)
    rows = [[row["label"], *(str(row[key]) for key in ("people", "walks", "strides"))] for row in training["by_label"]]
    console.print(_table(["Label", "People", "Walks", "Strides"], rows))
    if summary["unseen_people"]["macro_f1"] is not None:
        _print_scores(console, summary["unseen_people"])
    print_warnings(console, summary["warnings"])


def print_evaluation(evaluation: Json) -> None:
    console = plain_console()
    if evaluation["macro_f1"] is None:
        console.print(f"No score: {evaluation['reason']}.", style="bold", soft_wrap=True)
    else:
        _print_scores(console, evaluation)
        labels, counts = evaluation["confusion"]["labels"], evaluation["confusion"]["strides"]
        numbers = [str(number + 1) for number in range(len(labels))]
        rows = [[f"{n} {label}", *map(str, row)] for n, label, row in zip(numbers, labels, counts, strict=True)]
        console.print("Confusion, in strides: the true label's row, the predicted label's column")
        console.print(_table(["", *numbers], rows))
    if split := evaluation.get("stride_split"):
        console.print(f"Random split of strides: F1 {split['macro_f1']:.2f} ({split['note']}).", soft_wrap=True)
    print_warnings(console, evaluation["warnings"])


def print_classification(title: str, found: Json) -> None:
    console = plain_console()
    verdict = f"unsure, as {found['reason']}" if found["reason"] else f"most like {found['label']}"
    console.print(f"{title}{' (simulated)' * found['simulated']}: {verdict}", style="bold", soft_wrap=True)
    if found["strides"]:
        shares = ", ".join(f"{label} {share:.0%}" for label, share in found["shares"].items())
        console.print(f"  {len(found['strides'])} strides: {shares}", soft_wrap=True)
    print_warnings(console, [warning for warning in found["warnings"] if warning != SIMULATED_NOTE])


def print_model_note(summary: Json) -> None:
    console, score = plain_console(), summary["unseen_people"]["macro_f1"]
    tested = "was not tested on unseen people" if score is None else f"scored F1 {score:.2f} on unseen ones"
    console.print(f"\n{AID_NOTE}", soft_wrap=True)
    console.print(f"The model learnt from {summary['training']['people']} people and {tested}.", soft_wrap=True)
    print_warnings(console, [SIMULATED_NOTE] * summary["simulated"])


def _print_scores(console: Console, evaluation: Json) -> None:
    people = f"{evaluation['people']} {'simulated ' * evaluation['simulated']}people, each held out once"
    score = f"F1 {evaluation['macro_f1']:.2f}, where chance is about {evaluation['chance_f1']:.2f}"
    console.print(f"On unseen people: {score} ({people})", style="bold", soft_wrap=True)
    console.print("Whole walks: {right} right, {unsure} unsure, {wrong} wrong".format(**evaluation["walks"]))
    rows = [
        [row["label"], *(_score(row[key]) for key in ("precision", "recall", "f1")), str(row["strides"])]
        for row in evaluation["by_label"]
    ]
    console.print(_table(["Label", "Precision", "Recall", "F1", "Strides"], rows))


def _score(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    table = plain_table(headings[0])
    for heading in headings[1:]:
        table.add_column(heading, justify="right")
    for row in rows:
        table.add_row(*row)
    return table
