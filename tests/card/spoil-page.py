"""spoil-page.py PAGE.pgm RESULT 'DPI DEGREES': what a poor scanner makes of a page at 300 dpi."""
import random
import sys

from PIL import Image, ImageChops, ImageFilter

source, result = sys.argv[1:3]
dpi, degrees = map(float, sys.argv[3].split())
page = Image.open(source).rotate(degrees, Image.BILINEAR, fillcolor=255)
page = page.resize([round(side * dpi / 300) for side in page.size], Image.BOX)
page = page.filter(ImageFilter.GaussianBlur(0.8 * dpi / 200)).point(lambda value: 25 + value * 0.8)
noise = Image.frombytes('L', page.size, random.Random(1).randbytes(page.width * page.height))
page = ImageChops.add(page, noise.point(lambda value: value // 8), offset=-16)
page.save(result, dpi=(dpi, dpi), **({} if result.endswith('.tif') else {'quality': 60}))
