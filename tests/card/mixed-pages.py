"""mixed-pages.py make FILE | check CARD: a document of awkward pages, and how its card frames them."""
import io
import subprocess
import sys

import pikepdf
from PIL import Image

# The visible box, /Rotate, and what the content leaves behind.
PAGES = [
    ([0, 0, 595, 842], 0, b''),
    ([0, 0, 1191, 842], 0, b''),
    ([0, 0, 595, 842], 90, b''),
    ([0, 0, 842, 595], 270, b''),
    ([200, 300, 300, 700], 180, b''),
    ([0, 0, 595, 842], 0, b' 1 0 0 -1 0 842 cm q 0 0 1 1 re W n 3 Tr'),
]
BODY = {False: (30, 20, 200, 277), True: (30, 20, 287, 190)}  # millimetres, by "is landscape"


def make(path):
    """Each page is red all over its visible box."""
    pdf = pikepdf.new()
    for box, rotate, litter in PAGES:
        page = pdf.add_blank_page(page_size=(1200, 900))
        page.CropBox, page.Rotate = box, rotate
        page.Contents = pdf.make_stream(b'1 0 0 rg 0 0 1200 900 re f' + litter)
    pdf.save(path)


def render(path, number):
    """Two pixels to the millimetre."""
    command = ['pdftoppm', '-r', '50.8', '-f', str(number), '-l', str(number), path]
    return Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))


def check(path):
    for number, (box, rotate, _) in enumerate(PAGES, 2):
        width, height = box[2] - box[0], box[3] - box[1]
        if rotate % 180:
            width, height = height, width
        sheet = render(path, number)
        assert (sheet.width > sheet.height) == (width > height), f'page {number} lies wrongly'

        left, top, right, bottom = BODY[width > height]
        scale = min((right - left) / width, (bottom - top) / height)
        spare_x, spare_y = right - left - width * scale, bottom - top - height * scale
        expected = (left + spare_x / 2, top + spare_y / 2, right - spare_x / 2, bottom - spare_y / 2)
        red = sheet.getchannel('G').point(lambda green: 255 * (green < 10)).getbbox()
        assert all(abs(got / 2 - want) < 1.5 for got, want in zip(red, expected)), (number, red)

    assert render(path, 2).crop((0, 0, 420, 560)).tobytes() == \
        render(path, len(PAGES) + 1).crop((0, 0, 420, 560)).tobytes(), 'the litter moved the watermark'


{'make': make, 'check': check}[sys.argv[1]](sys.argv[2])
