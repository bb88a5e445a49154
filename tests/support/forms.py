"""Fills in any kind's form, as an editor on a page would send it."""

import json
import re

from grader.notation.document import Lines, Table


def _blank(section):
    if section.shape == "text":
        return ""
    blanks = [""] * (len(section.header) - 1)
    return [list(section.header), *([row, *blanks] for row in section.rows)]


def empty_form(form):
    return json.dumps({"form": {section.name: _blank(section) for section in form.sections}})


def _from_tables(section, tables):
    """The table that has the section's columns, with step numbers where it has none."""
    wanted = [title.lower() for title in section.header[1:]]
    for table in tables:
        titles = [title.lower() for title in table.header]
        if titles[1:] == wanted:
            return [list(section.header), *map(list, table.rows)]
        if titles == wanted:
            return [list(section.header), *([str(n), *r] for n, r in enumerate(table.rows, 1))]
    return None


def _captioned(lines, captions):
    """`Production: A -> b` goes in the field Production, and `First tree:` opens a section."""
    found, current = {}, ""
    for line in lines:
        caption = re.match(r"(\w+)[\w ]*:(?: |$)", line)
        if caption and caption[1].lower() in captions:
            current, line = caption[1].lower(), line[caption.end() :]
            found[current] = line
            current = "" if line else current
        else:
            found[current] = f"{found.get(current, '')}\n{line}"
    return {caption: text.strip("\n") for caption, text in found.items()}


def solved_form(part):
    """The part's solution, typed into its form."""
    sections, document = part.form().sections, part.reference.document
    tables = [block for block in document if isinstance(block, Table)]
    lines = [line for block in document if isinstance(block, Lines) for line in block.lines]
    texts = _captioned(lines, {title.lower() for s in sections for title in (s.name, *s.header)})

    def value(section):
        if section.shape == "text":
            return texts.get(section.name, texts.get("", ""))
        if rows := _from_tables(section, tables):
            return rows
        if section.shape == "fields":
            cells = [texts.get(title.lower(), "") for title in section.header[1:]]
            return [list(section.header), [section.rows[0], *cells]]
        # A list with nothing in it, which the solution says in words.
        return [list(section.header), ["1", *[""] * (len(section.header) - 2), "none"]]

    return json.dumps({"form": {section.name: value(section) for section in sections}})
