"""From rows of cells, in a text or a sheet, to links. `interpret` is the way in."""
