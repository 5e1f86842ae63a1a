"""The best sets as a flat table, for spreadsheets."""

import csv
import io

from app.core.csv_cells import csv_cell
from daybefore._for_service.sites import SetResult, SiteResults


def results_csv(results: SiteResults) -> str:
    """A row for each reported set, with its sites in one cell."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(SetResult.model_fields))
    writer.writeheader()
    for result in results.sets:
        writer.writerow(dict(result) | {"sites": csv_cell(" + ".join(result.sites))})
    return text.getvalue()
