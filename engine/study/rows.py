"""A table as the pages and the report take it: each row maps its headings to values, not yet rounded."""

Row = dict[str, object]
Rows = list[Row]
