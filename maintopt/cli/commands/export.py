"""`maintopt export`."""

from pathlib import Path
from typing import Annotated, Any

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN)
def command(
    case: options.CasePath,
    to: Annotated[
        str,
        options.text_option("SYSTEM", "atlas, erpnext, odoo, maximo or sap; or a layout file of your own."),
    ],
    review: Annotated[
        Path | None, options.text_option("FILE", "The plan's pm-review.xlsx, with rejected changes marked.")
    ] = None,
    previous: options.PreviousDir = None,
    replan: options.Replan = False,
    **settings: Any,
) -> Result:
    """Write the approved PM list and its jobs for your maintenance system."""
    from maintopt.study.export.run import export

    return export(case, to, review=review, previous=previous, replan=replan, **settings)
