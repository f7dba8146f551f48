"""oversized.py KIND FILE [SIGNATURE]: writes a file that is at or beyond one of the limits."""
import os
import struct
import sys
import zlib

MIB = 1 << 20
PAGE = b'<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]%s>>'


def bomb(mebibytes, start=b''):
    """Deflated data: START and then so many MiB of zeros."""
    packer = zlib.compressobj()
    head = packer.compress(start) + packer.flush(zlib.Z_FULL_FLUSH)
    block = packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + block * mebibytes


def stream(data, entries=b''):
    return b'<</Length %d%s>>\nstream\n%s\nendstream' % (len(data), entries, data)


def write_objects(out, objects):
    """Numbers them from 1 and gives their offsets. A number stands for a stream of so many zeros."""
    out.write(b'%PDF-1.7\n')
    offsets = []
    for number, value in enumerate(objects, 1):
        offsets.append(out.tell())
        out.write(b'%d 0 obj\n' % number)
        if isinstance(value, int):
            out.write(b'<</Length %d>>\nstream\n' % value)
            out.seek(value, os.SEEK_CUR)
            value = b'\nendstream'
        out.write(value + b'\nendobj\n')
    return offsets


def write_pdf(out, objects):
    offsets = write_objects(out, objects)
    start, size = out.tell(), len(offsets) + 1
    out.write(b'xref\n0 %d\n0000000000 65535 f \n' % size)
    out.writelines(b'%010d 00000 n \n' % offset for offset in offsets)
    out.write(b'trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n' % (size, start))


def write_card(out, original=stream(b'text'), signature=stream(b'0'), count=1, depth=1, tree=None):
    names = b'(000)<</UF(a.txt)/EF<</F 4 0 R>>>>' + b''.join(
        b'(%03d)<</UF(%d.cms)/EF<</F 5 0 R>>>>' % (n, n) for n in range(1, count + 1))
    tree = tree or b'<</Kids[' * (depth - 1) + b'<</Names[%s]>>' % names + b']>>' * (depth - 1)
    write_pdf(out, [b'<</Type/Catalog/Pages 2 0 R/Names<</EmbeddedFiles 6 0 R>>>>',
                    b'<</Type/Pages/Count 1/Kids[3 0 R]>>', PAGE % b'', original, signature, tree])


def write_document(out, pages, streams=()):
    """Page N draws stream N, if there is one."""
    first = 3 + len(streams)
    kids = b' '.join(b'%d 0 R' % (first + n) for n in range(pages))
    write_pdf(out, [b'<</Type/Catalog/Pages 2 0 R>>',
                    b'<</Type/Pages/Count %d/Kids[%s]>>' % (pages, kids), *streams,
                    *(PAGE % (b'/Contents %d 0 R' % (3 + n) if streams else b'')
                      for n in range(pages))])


def write_packed(out, padding_of_objects, padding_of_table):
    """The catalog is in an object stream, and a stream lists it."""
    packed = stream(bomb(padding_of_objects, b'3 0 <</Type/Catalog>>'),
                    b'/Type/ObjStm/N 1/First 4/Filter/FlateDecode')
    start = write_objects(out, [packed, b'null'])[1]
    out.seek(start)
    rows = b''.join(struct.pack('>BIB', *row) for row in [(1, 9, 0), (1, start, 0), (2, 1, 0)])
    table = stream(bomb(padding_of_table, rows),
                   b'/Type/XRef/W[1 4 1]/Index[1 3]/Size 4/Root 3 0 R/Filter/FlateDecode')
    out.write(b'2 0 obj\n%s\nendobj\nstartxref\n%d\n%%%%EOF\n' % (table, start))


def write_cms(out, change):
    from asn1crypto import cms
    with open(sys.argv[3], 'rb') as file:
        message = cms.ContentInfo.load(file.read())
    change(message['content'])
    out.write(message.dump())


def multiply_signers(data):
    data['signer_infos'] = [data['signer_infos'][0]] * 501


def nest_attribute(data):
    from asn1crypto import cms, core, parser
    value = b'\x05\x00'
    for _ in range(65):
        value = parser.emit(0, 1, 16, value)
    data['signer_infos'][0]['unsigned_attrs'] = [
        cms.CMSAttribute({'type': '2.999.1', 'values': [core.Any.load(value)]})]


def write_large_cms(out):
    """A SignedData whose one certificate is 128 MiB of zeros."""
    head, size = b'', 128 * MIB
    for tag, before, after in [(0x04, '', 0), (0xA0, '', 0),
                               (0x30, '0201013100300b06092a864886f70d010701', 2), (0xA0, '', 0),
                               (0x30, '06092a864886f70d010702', 0)]:
        size += len(before) // 2 + after
        head = struct.pack('>BBI', tag, 0x84, size) + bytes.fromhex(before) + head
        size += 6
    out.write(head)
    out.seek(128 * MIB, os.SEEK_CUR)
    out.write(b'\x31\x00')


DEFLATED = b'/Filter/FlateDecode'
KINDS = {
    'original-bomb': lambda out: write_card(out, original=stream(bomb(8192), DEFLATED)),
    'original-size': lambda out: write_card(out, original=2048 * MIB + 1),
    'signature-bomb': lambda out: write_card(out, signature=stream(bomb(8192), DEFLATED)),
    'signature-size': lambda out: write_card(out, signature=128 * MIB + 1),
    'signature-count': lambda out: write_card(out, count=501),
    'tree-depth': lambda out: write_card(out, depth=65),
    'tree-loop': lambda out: write_card(out, tree=b'<</Kids[6 0 R]>>'),
    'object-bomb': lambda out: write_packed(out, 300, 0),
    'table-bomb': lambda out: write_packed(out, 0, 300),
    'page-count': lambda out: write_document(out, 10001),
    'large-pdf': lambda out: write_document(out, 129, [128 * MIB] + [MIB] * 128),
    'cms-size': write_large_cms,
    'signer-count': lambda out: write_cms(out, multiply_signers),
    'asn1-depth': lambda out: write_cms(out, nest_attribute),
    'ber-depth': lambda out: out.write(bytes.fromhex('308006092a864886f70d010702' + 'a080' * MIB)),
    'xml-depth': lambda out: out.write(b'<a>' * 257 + b'</a>' * 257),
}

with open(sys.argv[2], 'wb') as output:
    KINDS[sys.argv[1]](output)
