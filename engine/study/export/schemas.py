"""The JSON Schemas of the two file formats. Run as a module, it writes them to the assets."""

import json

from ...records import Record
from ..assets import ASSETS
from ..document import StudyDocument
from .priors_model import PriorsDocument

FOLDER = ASSETS / "schemas"
_DOCUMENTS: dict[str, type[Record]] = {"priors.schema.json": PriorsDocument, "study.schema.json": StudyDocument}


def schema_texts() -> dict[str, str]:
    """Each schema's file name and content."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        name: json.dumps(dialect | document.model_json_schema(), indent=1, ensure_ascii=False) + "\n"
        for name, document in _DOCUMENTS.items()
    }


if __name__ == "__main__":
    for file_name, content in schema_texts().items():
        (FOLDER / file_name).write_text(content, encoding="utf-8")
