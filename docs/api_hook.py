"""A MkDocs hook that ends the API page with the docstring of every public name."""

import re

from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor

import extremal
import extremal.plot


class PlainDocstrings(Extension, Preprocessor):
    """Docstrings are written for `help`: their examples have no fences, and A[i][j] is no link."""

    def extendMarkdown(self, md):
        md.preprocessors.register(self, "plain_docstrings", 10)  # After the fences are set aside.

    def run(self, lines):
        text = re.sub(r"(?m)^>>> .*(?:\n.+)*", _as_code, "\n".join(lines))
        return re.sub(r"(?m)(^    .*|`[^`]*`)|\]\[", lambda m: m[1] or r"]\[", text).split("\n")


def _as_code(example):
    return re.sub(r"(?m)^", "    ", example[0])


def on_config(config):
    config.markdown_extensions.append(PlainDocstrings())


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri != "api.md":
        return markdown
    for module in (extremal, extremal.plot):
        markdown += f"\n## `{module.__name__}`\n"
        # Functions come before the types of their results.
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            value = getattr(module, name)
            markdown += f"\n::: {value.__module__}.{value.__name__}\n"
    return markdown
