"""Reads a font's path, glyph ids and sizes as JSON, and prints FreeType's hinted points for each size and glyph."""

import json
import os
import sys

# The interpreter before ClearType, which moves points across as well as down.
os.environ["FREETYPE_PROPERTIES"] = "truetype:interpreter-version=35"

import freetype

FLAGS = freetype.FT_LOAD_NO_BITMAP | freetype.FT_LOAD_NO_AUTOHINT | freetype.FT_LOAD_TARGET_MONO

asked = json.load(sys.stdin)
face = freetype.Face(asked["path"])


def points_of(glyph):
    face.load_glyph(glyph, FLAGS)
    return face.glyph.outline.points


def glyphs_at(size):
    face.set_pixel_sizes(size["x"], size["y"])
    return [points_of(glyph) for glyph in asked["glyphs"]]


json.dump([glyphs_at(size) for size in asked["sizes"]], sys.stdout)
