#!/bin/sh
# Draws the pictures of the manual. Needs the `plot` extra.
set -e
cd "$(dirname "$0")/../.."
draw() {
  name=$1 file=$2
  shift 2
  python -m extremal plot "examples/$file" "$@" -o "docs/images/$name.png"
}
draw readme truncated_octahedron.ine
draw diet diet.csv
draw decomposition diet.csv --point 2,2
draw cones three_solutions.json
draw path springs.json --direction -1,-1,-1
draw game degenerate_game.json
python examples/obstacle.py docs/images/obstacle.png
python docs/images/chart.py

# A smaller size and few colours keep the files small. Pillow comes with Matplotlib.
python - docs/images/*.png <<'END'
import sys
from PIL import Image

for path in sys.argv[1:]:
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((420, 420) if "readme" in path else (640, 520), Image.LANCZOS)
    picture.quantize(128, Image.FASTOCTREE).save(path, optimize=True)
END
