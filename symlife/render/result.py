"""What every result can be shown as."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from symlife.render.markup import latex, markdown
from symlife.render.page import Page
from symlife.render.terminal import text


class Result(ABC):
    @abstractmethod
    def _page(self) -> Page: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The result as plain data that `json.dumps` accepts."""

    def latex(
        self,
        standalone: bool = False,
        *,
        preamble: str = "",
        template: str | None = None,
        actuarialsymbol: bool = False,
    ) -> str:
        """LaTeX to paste into a document, or with `standalone=True` a whole document.

        `preamble` is added to that of the document. A `template` is a document of your own that holds
        `<<body>>`. With `actuarialsymbol` the symbols are written in the macros of that package.
        """
        whole = standalone or bool(preamble) or template is not None
        return latex(
            self._page(), whole, preamble=preamble, template=template, actuarialsymbol=actuarialsymbol
        )

    def markdown(self) -> str:
        return markdown(self._page())

    def __str__(self) -> str:
        return text(self._page())

    def _repr_markdown_(self) -> str:
        """For Jupyter, which has no use for the comments that `check` reads."""
        return markdown(self._page(), directives=False)
