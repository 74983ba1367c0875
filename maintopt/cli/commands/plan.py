"""`maintopt plan`."""

from pathlib import Path
from typing import Annotated, Any

from maintopt.cli import options
from maintopt.cli.common import ONE_SCREEN, say, study
from maintopt.errors import InputError, Place
from maintopt.study.result import Result


@study(ONE_SCREEN, **options.PLAN)
def command(
    case: options.CasePath,
    write_model: Annotated[
        Path | None, options.text_option("FILE", "Write the integer program as an .lp or .mps file.")
    ] = None,
    previous: options.PreviousDir = None,
    replan: options.Replan = False,
    **settings: Any,
) -> Result:
    """Choose each asset's strategy and interval within the budget."""
    from maintopt.report.saving import save
    from maintopt.study.plan.model_file import model_file
    from maintopt.study.plan.run import plan

    if write_model and write_model.suffix.lower() not in (".lp", ".mps"):
        raise InputError("The name must end in .lp or .mps.", Place.of_flag("write_model"))
    result = plan(case, previous=previous, replan=replan, **settings)
    if write_model and (text := model_file(result.parts, write_model.suffix.lower())):
        save(write_model.parent, {write_model.name: text}, inputs=result.inputs)
        say(f"The integer program is written to {write_model}.", error=True)
    elif write_model:
        say(f"{write_model} is not written: an asset has no option, so there is no program.", error=True)
    return result
