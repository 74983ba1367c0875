"""Gathers the questions and notes of one draft, and holds each answer to what its question takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from maintopt.case.schedule.checks import horizon_of
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.errors import InputError, Place, Problems
from maintopt.importing.draft import Corrections, Question, Takes, Topic
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import split_cell
from maintopt.tabular.schema.frequencies import frequency
from maintopt.units import Ambiguous, shown


@dataclass
class Interview:
    corrections: Corrections
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def ask(
        self, key: str, topic: Topic, text: str, default: str, reason: str, takes: Takes | Sequence[str]
    ) -> str:
        """The user's answer, else the default. `takes` may list the choices."""
        kind: Takes = takes if isinstance(takes, str) else "choice"  # type: ignore[assignment]
        choices = () if isinstance(takes, str) else tuple(takes)
        answer = self.corrections.answers.get(key, default).strip()
        question = Question(key, topic, text, answer, default, reason, kind, choices)
        check_answer(question, answer)
        self.questions.append(question)
        return answer

    def why(self) -> str:
        """For the answer to the last question."""
        last = self.questions[-1]
        return last.reason if last.answer == last.default else "You said so."


def amount(answer: str) -> float:
    """Of an answer that is a number, or money for an hour."""
    return float(cell_types.money_per(1).read(answer, Style()))


def check_answer(question: Question, answer: str) -> None:
    try:
        if not answer and (question.takes in ("money", "frequency") or not question.default):
            return
        match question.takes:
            case "choice" if answer not in question.choices:
                raise ValueError(f"{shown(answer)} is not one of {', '.join(question.choices)}.")
            case "money":
                amount(answer)
            case "number":
                cell_types.non_negative(answer, Style())
            case "time" if cell_types.positive_time(answer, Style()) > (
                24 if "day" in question.key else 8784
            ):
                raise ValueError(f"{shown(answer)} is more hours than there are.")
            case "frequency":
                frequency(answer, Style())
            case "days":
                problems = Problems()
                horizon_of(
                    ScheduleSection(working_days=tuple(split_cell(answer, names=True))), True, problems
                )
                if problems.errors:
                    raise ValueError(problems.errors[0].message)
    except Ambiguous:
        message = f"{shown(answer)} can be read in two ways. Write it as 1200 or as 1.2."
        raise InputError(message, Place(key=question.key)) from None
    except ValueError as error:
        raise InputError(str(error), Place(key=question.key)) from None
