"""A sheet as LaTeX, Markdown or text; its formulas as JSON; and stand-alone code."""
