"""Writes PDFs and incremental updates byte by byte, and signs them with openssl."""
import io
import os
import re
import struct
import subprocess

CATALOG, PAGES, PAGE, TEXT, FONT, INFO, AMOUNT, BLANK, NOTE, LAYER, TAGS, SPARE = range(1, 13)
ROOM = 12000


def stream(data, entries=''):
    return f'<<{entries}/Length {len(data)}>>\nstream\n{data}\nendstream'


def drawing(text):
    return stream(f'BT /F1 24 Tf 72 700 Td ({text}) Tj ET')


def contract():
    """One page with a text field, an empty signature field, a comment, a layer and tags."""
    return {
        CATALOG: f'<</Type/Catalog/Pages {PAGES} 0 R/StructTreeRoot {TAGS} 0 R'
                 f'/OCProperties<</OCGs[{LAYER} 0 R]/D<</OFF[{LAYER} 0 R]>>>>'
                 f'/AcroForm<</Fields[{AMOUNT} 0 R {BLANK} 0 R]/DA(/Cour 12 Tf)>>>>',
        PAGES: f'<</Type/Pages/Count 1/Kids[{PAGE} 0 R]/MediaBox[0 0 595 842]>>',
        PAGE: f'<</Type/Page/Parent {PAGES} 0 R/Contents[{TEXT} 0 R {SPARE} 0 R]'
              f'/Resources<</Font<</F1 {FONT} 0 R>>/Properties<</L {LAYER} 0 R>>>>'
              f'/Annots[{AMOUNT} 0 R {BLANK} 0 R {NOTE} 0 R]>>',
        TEXT: drawing('Pay 100'),
        FONT: '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
        INFO: '<</Title(Contract)>>',
        AMOUNT: '<</Subtype/Widget/FT/Tx/T(Amount)/V(100)/Rect[72 600 200 620]>>',
        BLANK: '<</Subtype/Widget/FT/Sig/T(Blank)/Rect[72 500 272 550]>>',
        NOTE: '<</Subtype/Text/Contents(Agreed)/Rect[300 600 320 620]>>',
        LAYER: '<</Type/OCG/Name(Hidden)>>',
        TAGS: f'<</Type/StructTreeRoot/K[<</S/P/Pg {PAGE} 0 R>>]>>',
    }


def signer(user='person', *options):
    def make(covered):
        keys = os.path.join(os.environ['CA'], 'keys', user)
        return subprocess.run(
            ['openssl', 'cms', '-sign', '-cades', '-binary', '-outform', 'DER', *options,
             '-signer', keys + '.pem', '-inkey', keys + '.key',
             '-passin', 'file:' + os.path.join(os.environ['CA'], 'pin'),
             '-certfile', os.path.join(os.environ['CA'], 'issuing.pem')],
            input=covered, check=True, capture_output=True).stdout
    return make


def stamp(covered):
    """A time-stamp token from the practice service, which must be up."""
    with open('covered', 'wb') as file:
        file.write(covered)
    subprocess.run(['ddcard', 'timestamp', '--force', 'covered'], check=True)
    with open('covered.tst', 'rb') as file:
        return file.read()


class Pdf:
    """A file and the text of its objects. Every change gives a new one."""

    def __init__(self, data=b'%PDF-1.7\n', objects=None):
        self.data, self.objects = data, dict(objects or {})

    @classmethod
    def read(cls, path):
        import pikepdf  # slow to load, and most scripts do without it
        with open(path, 'rb') as file:
            data = file.read()
        with pikepdf.open(io.BytesIO(data), inherit_page_attributes=False) as pdf:
            found = cls(data, {o.objgen[0]: o.unparse(resolved=True).decode('latin1')
                               for o in pdf.objects if isinstance(o, pikepdf.Dictionary)})
            found.root, found.page = pdf.Root.objgen[0], pdf.pages[0].objgen[0]
        return found

    def last(self, pattern):
        return (re.findall(pattern, self.data) or [b''])[-1].decode()

    def free(self):
        return max(int(self.last(rb'/Size (\d+)') or 0), 20)

    def edit(self, number, old, new):
        assert old in self.objects[number], (old, self.objects[number])
        return {number: self.objects[number].replace(old, new, 1)}

    def add(self, number, entries):
        return {number: self.objects[number][:-2] + entries + '>>'}

    def plus(self, data):
        return Pdf(self.data + data, self.objects)

    def trailer(self, size):
        root = self.last(rb'/Root (\d+) 0 R') or CATALOG
        info = self.last(rb'/Info (\d+) 0 R') or INFO
        previous = self.last(rb'startxref\s+(\d+)')
        return f'/Size {size}/Root {root} 0 R/Info {info} 0 R' + (previous and f'/Prev {previous}')

    def body(self, objects, generation=0):
        data, offsets = self.data, {}
        for number, text in objects.items():
            offsets[number] = len(data)
            data += f'{number} {generation} obj\n{text}\nendobj\n'.encode('latin1')
        return data, offsets

    def update(self, objects, rows=None, generation=0, trailer=lambda text: text):
        """ROWS replaces rows of the table; None there leaves an object unlisted."""
        data, offsets = self.body(objects, generation)
        table = {0: '0000000000 65535 f'}
        table |= {n: f'{at:010} {generation:05} n' for n, at in offsets.items()} | (rows or {})
        size = max(self.free(), max(table) + 1)
        text = 'xref\n' + ''.join(f'{n} 1\n{row} \n' for n, row in sorted(table.items()) if row)
        text += f'trailer\n<<{trailer(self.trailer(size))}>>\nstartxref\n{len(data)}\n%%EOF\n'
        return Pdf(data + text.encode(), self.objects | objects)

    def pack(self, members, container=None, listed=None):
        """An update with an object stream of (number, text), of which LISTED get their index."""
        container, own = container or self.free(), self.free() + 1
        head = text = ''
        for number, member in members:
            head += f'{number} {len(text)} '
            text += member + ' '
        data, offsets = self.body(
            {container: stream(head + text, f'/Type/ObjStm/N {len(members)}/First {len(head)}')})
        if listed is None:
            listed = {number: index for index, (number, _) in enumerate(members)}
        rows = {n: (2, container, index) for n, index in listed.items()}
        rows |= {container: (1, offsets[container], 0), own: (1, len(data), 0)}
        table = b''.join(struct.pack('>BIH', *row) for _, row in sorted(rows.items())).decode('latin1')
        index = ' '.join(f'{n} 1' for n in sorted(rows))
        entries = f'/Type/XRef/W[1 4 2]/Index[{index}]{self.trailer(own + 1)}'
        tail = f'{own} 0 obj\n{stream(table, entries)}\nendobj\nstartxref\n{len(data)}\n%%EOF\n'
        return Pdf(data + tail.encode('latin1'), self.objects | dict(members))

    def with_field(self, entries, more=None):
        """The objects that put a new field, the first free number, on the page and in the form."""
        number, root, page = self.free(), getattr(self, 'root', CATALOG), getattr(self, 'page', PAGE)
        objects = dict(more or {})
        for owner, key in (root, '/Fields'), (page, '/Annots'):
            text = objects.get(owner, self.objects[owner])
            objects[owner] = (re.sub(key + r' ?\[[^]]*', rf'\g<0> {number} 0 R', text)
                              if key in text else f'{text[:-2]}{key}[{number} 0 R]>>')
        return objects | {number: f'<</Subtype/Widget{entries}>>'}

    def sign(self, entries='', field='/Rect[0 0 0 0]', more=None, into=None, make=signer(),
             kind='ETSI.CAdES.detached', span=lambda a, b, c: (a, b, c)):
        """ENTRIES go into the signature dictionary. SPAN may bend the ByteRange."""
        value = self.free() + 1
        objects = (self.add(into, f'/V {value} 0 R') | (more or {}) if into else
                   self.with_field(f'/FT/Sig/T(S{value})/V {value} 0 R{field}', more))
        objects[value] = (f'<</Type/Sig/Filter/Adobe.PPKLite/SubFilter/{kind}/M(D:20260101000000Z)'
                          f'{entries}/ByteRange[{"":40}]/Contents<{"0" * ROOM}>/Name(Test)>>')
        result = self.update(objects)
        hole = result.data.rindex(b'<' + b'0' * ROOM)
        start, after, end = span(hole, hole + ROOM + 2, len(result.data))
        data = result.data.replace(b'[' + b' ' * 40 + b']',
                                   f'[{f"0 {start} {after} {end - after}":40}]'.encode())
        cms = make(data[:start] + data[after:end])
        result.data = data[:hole + 1] + cms.hex().ljust(ROOM, '0').encode() + data[hole + ROOM + 1:]
        return result

    def save(self, path):
        with open(path, 'wb') as file:
            file.write(self.data)


def write_cases(cases):
    """Saves each (name, file, verdict, words) and lists what is expected of it."""
    with open('expected.tsv', 'w', encoding='utf-8') as expected:
        for name, pdf, verdict, words in cases:
            pdf.save(f'case-{name}.pdf')
            print(f'case-{name}.pdf', verdict, words, sep='\t', file=expected)
