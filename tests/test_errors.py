import pickle

from maintopt.errors import InputError, Place, Problem, folded


def cells(message, rows, column="shape", **more):
    return [Problem(message.format(row), Place("assets.csv", row=row, column=column), **more) for row in rows]


def test_one_kind_of_problem_is_one_message_with_its_count_and_first_rows():
    problems = cells('"x{}" is no number. Write one.', range(2, 1202))
    error = InputError(problems)
    assert str(error) == (
        'assets.csv, row 2, column "shape": "x2" is no number. Write one. '
        "There are 1,200 like this, in rows 2, 3, 4, 5, 6 and 1,195 more."
    )
    assert list(pickle.loads(pickle.dumps(error)).problems) == problems


def test_a_few_problems_and_unlike_ones_stay_apart_and_in_order():
    few = cells("{}.5 is above 1.", (2, 9, 30, 31, 40))
    others = [*cells("{} is above 1.", (3,), "detection"), *cells("This is empty.", (4,))]
    unplaced = [Problem(f'Policy "{name}" is left out.') for name in "abcdefg"]
    problems = [few[0], *others, *unplaced, *few[1:]]
    assert folded(problems) == problems


def test_a_named_kind_joins_problems_whose_words_differ():
    problems = [Problem(f"Pump {name} is retired.", kind="retired") for name in "abcdef"]
    assert list(map(str, folded(problems))) == ["Pump a is retired. There are 6 like this."]
