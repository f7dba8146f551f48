"""inspect-layout.py CARD: judges a card's layout by what poppler and pikepdf see in it."""
import re
import subprocess
import sys
import xml.etree.ElementTree as ET

import pikepdf

MM = 72 / 25.4
path = sys.argv[1]


def xml_from(*command):
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return ET.fromstring(re.sub(rb' xmlns="[^"]*"', b'', output))


def words_of(page):
    return [(*(float(word.get(side)) for side in ('xMin', 'yMin', 'xMax', 'yMax')), word.text)
            for word in page.iter('word')]


def overlap(a, b):
    """Poppler's boxes span the font's whole height, so those of neighbouring lines touch."""
    across = min(a[2], b[2]) - max(a[0], b[0])
    down = min(a[3], b[3]) - max(a[1], b[1])
    return across > 1 and down > 0.45 * min(a[3] - a[1], b[3] - b[1])


def check_own_page(number, page):
    words = sorted(words_of(page), key=lambda word: word[1])
    for index, word in enumerate(words):
        assert 30 * MM - 1 <= word[0] and word[2] <= 200 * MM + 1, f'page {number}: {word} sticks out'
        assert not word[1] + 2 < 277 * MM < word[3] - 2 and word[3] < 290 * MM, \
            f'page {number}: {word} is in the bottom margin'
        for other in words[index + 1:]:
            if other[1] > word[3]:
                break
            assert not overlap(word, other), f'page {number}: {word} overlaps {other}'


def check_footer(number, page, total):
    foot = ' '.join(word[4] for word in words_of(page) if word[1] > float(page.get('height')) - 19 * MM)
    assert (number > 1) == bool(re.search(rf'(^| ){number} / {total}( |$)', foot)), \
        f'page {number} has the footer "{foot}"'


def check_sizes(own):
    root = xml_from('pdftohtml', '-xml', '-i', '-stdout', '-zoom', '3', path)
    sizes = {font.get('id'): float(font.get('size')) / 3 for font in root.iter('fontspec')}
    for page in root.iter('page'):
        if int(page.get('number')) in own:
            assert all(sizes[text.get('font')] >= 8 for text in page.iter('text')), 'under 8 pt'


def check_contents(pdf, pages):
    """The number at the end of each row of the contents is the page that its link opens."""
    numbers = {page.objgen: number for number, page in enumerate(pdf.pages, 1)}
    with pdf.open_outline() as outline:
        parts = [numbers[item.destination[0].objgen] for item in outline.root]
    height = float(pages[0].get('height'))
    for link, first in zip(pdf.pages[0].Annots, parts):
        _, bottom, right, top = map(float, link.Rect)
        printed = [word[4] for word in words_of(pages[0])
                   if bottom < height - (word[1] + word[3]) / 2 < top and word[2] > right - 1]
        assert printed == [str(first)] and numbers[link.Dest[0].objgen] == first, (printed, first)


def main():
    pdf = pikepdf.open(path)
    pages = list(xml_from('pdftotext', '-bbox', path, '-').iter('page'))
    own = {number for number, page in enumerate(pdf.pages, 1) if len(page.Resources.XObject) == 1}
    assert 1 in own
    for number, page in enumerate(pages, 1):
        check_footer(number, page, len(pages))
        if number in own:
            check_own_page(number, page)
    check_sizes(own)
    check_contents(pdf, pages)


main()
