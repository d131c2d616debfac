"""Typesets the blocks of a sheet for a screen or a page, at any width.

``pieces`` splits LaTeX into symbols. ``stamps`` lays out each symbol once, which is slow and needs no
Qt, so the background process does it. The rest is quick: ``lines`` and ``blocks`` put the symbols in
``boxes`` and break the lines, and ``painter`` paints them, with the present numbers.
"""
