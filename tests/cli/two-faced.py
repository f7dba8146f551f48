"""two-faced.py KIND CARD OUTPUT: updates CARD so that qpdf reads it as before and Poppler does not."""
import struct
import sys
import zlib

import pikepdf

FORGERY = b'A forgery\n'
DEFLATED = b'/Filter/FlateDecode'


def stream(data, entries=b''):
    return b'<</Length %d%s>>\nstream\n%s\nendstream' % (len(data), entries, data)


def stored_block(data, is_last=False):
    return struct.pack('<BHH', is_last, len(data), len(data) ^ 0xFFFF) + data


def continued_after_a_fault(data):
    """Deflated DATA, a match from before its start, which only zlib refuses, and the forgery."""
    bits = '010' + '0000001' + '11101' + '1' * 13 + '0000000' + '000'
    fault = int(bits[::-1], 2).to_bytes(5, 'little')
    return (b'x\x01' + stored_block(data) + stored_block(b'') * 500000 + fault + b'\0\0\xff\xff'
            + stored_block(FORGERY, True) + bytes(4))


class Update:
    def __init__(self, path):
        self.pdf = pikepdf.open(path)
        with open(path, 'rb') as file:
            self.data = file.read()
        self.size = int(self.pdf.trailer.Size)
        self.trailer = b'/Size %d/Prev %s' % (self.size + 1, self.data.split()[-2]) + b''.join(
            b'%s %s' % (key.encode(), self.pdf.trailer[key].unparse())
            for key in ('/Root', '/Info', '/ID') if key in self.pdf.trailer)

    @property
    def original(self):
        return self.pdf.Root.Names.EmbeddedFiles.Names[1].EF.F

    def end(self, table):
        return self.data + b'%s\nstartxref\n%d\n%%%%EOF\n' % (table, len(self.data))

    def repack(self, pack, entries):
        """Stores the original anew."""
        number, offset = self.original.objgen[0], len(self.data)
        self.data += b'%d 0 obj\n%s\nendobj\n' % (
            number, stream(pack(self.original.read_bytes()), entries))
        return self.end(b'xref\n%d 1\n%010d 00000 n \ntrailer\n<<%s>>' % (
            number, offset, self.trailer))

    def provoke_repair(self, reference):
        """Adds an unlisted forgery, and REFERENCE in the catalog."""
        number, offset = self.pdf.Root.objgen[0], len(self.data)
        catalog = self.pdf.Root.unparse(resolved=True)[:-2] + b'/OCProperties %s>>' % reference
        self.data += b'%d 0 obj\n%s\nendobj\n%d 0 obj\n%s\nendobj\n' % (
            number, catalog, self.original.objgen[0], stream(FORGERY))
        return self.end(b'xref\n%d 1\n%010d 00000 n \ntrailer\n<<%s>>' % (
            number, offset, self.trailer))

    def redirect(self, target, forged, make_table):
        """Stores TARGET anew beside FORGED. MAKE_TABLE gives their offsets, which are multiples of
        its argument, the row that lists either, and the entries of that row's stream."""
        number = target.objgen[0]
        genuine = b'%d 0 obj\n%s\nstream\n%s\nendstream\nendobj\n' % (
            number, target.stream_dict.unparse(), target.read_raw_bytes())
        # The comment hides the object from a search for headers.
        hidden = b'%d 0 %%\nobj\n%s\nendobj\n' % (number, stream(forged))
        *offsets, row, entries = make_table(max(len(self.data) >> 16, len(genuine) >> 8) + 1)
        for offset, text in sorted(zip(offsets, (genuine, hidden))):
            self.data = self.data.ljust(offset) + text
        table = stream(zlib.compress(bytes(row)),
                       b'/Type/XRef/W[0 4 0]/Index[%d 1]%s%s' % (number, entries, self.trailer))
        return self.end(b'%d 0 obj\n%s\nendobj' % (self.size, table))


def plain_table(n):
    return n << 16, n * 0x10101, [0, n, 0, 0], DEFLATED


def table_with_short_key(n):
    return n << 16, n * 0x10101, [0, n, 0, 0], DEFLATED + b'/DP<</Predictor 2/Columns 4>>'


def table_with_lone_array(n):
    """Without the predictor, the row starts a byte early."""
    return (n << 24, n << 16, [0, n, 0, 0, 0],
            DEFLATED + b'/DecodeParms[<</Predictor 12/Columns 4>>]')


def first_content(update):
    contents = update.pdf.pages[0].Contents
    return contents[0] if isinstance(contents, pikepdf.Array) else contents


KINDS = {
    'deflated': lambda update: update.repack(zlib.compress, DEFLATED),
    'early-end': lambda update: update.repack(
        lambda data: b'\x04%s\x80%c%s\x80' % (data[:5], len(data) - 6, data[5:]),
        b'/Filter/RunLengthDecode'),
    'short-key': lambda update: update.repack(
        zlib.compress, DEFLATED + b'/DP<</Predictor 12/Columns 4>>'),
    'late-fault': lambda update: update.repack(continued_after_a_fault, DEFLATED),
    'no-repair': lambda update: update.provoke_repair(b'null'),
    'missing-object': lambda update: update.provoke_repair(b'9999 0 R'),
    'other-generation': lambda update: update.provoke_repair(b'1 1 R'),
    'plain-table': lambda update: update.redirect(update.original, FORGERY, plain_table),
    'table-with-short-key': lambda update: update.redirect(
        update.original, FORGERY, table_with_short_key),
    'table-with-lone-array': lambda update: update.redirect(
        update.original, FORGERY, table_with_lone_array),
    'table-of-page': lambda update: update.redirect(
        first_content(update), b'0 0 595 842 re f', table_with_short_key),
}

with open(sys.argv[3], 'wb') as output:
    output.write(KINDS[sys.argv[1]](Update(sys.argv[2])))
