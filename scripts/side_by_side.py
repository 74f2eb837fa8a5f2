"""side_by_side.py BEFORE AFTER PICTURE: enlarges two 8-bit images, and brightens their shadows, where noise hides."""

import sys

from PIL import Image

*sources, destination = sys.argv[1:]
views = [Image.open(source).convert("L").point(lambda value: round(255 * (value / 255) ** 0.5)) for source in sources]
width, height = (3 * length for length in views[0].size)
picture = Image.new("L", (len(views) * width, height))
for place, view in enumerate(views):
    picture.paste(view.resize((width, height), Image.Resampling.NEAREST), (place * width, 0))
picture.save(destination)
