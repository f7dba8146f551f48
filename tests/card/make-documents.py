"""Writes sample originals into the working directory: images, or with an argument office files.

Each image is white, 96 by 48 pixels when upright, with its top left corner red.
The argument is the path of a text file that the office files and the page try to pull in.
"""
import sys
import zipfile

from PIL import Image

TURN = Image.Transpose
STORED = {2: TURN.FLIP_LEFT_RIGHT, 3: TURN.ROTATE_180, 4: TURN.FLIP_TOP_BOTTOM, 5: TURN.TRANSPOSE,
          6: TURN.ROTATE_90, 7: TURN.TRANSVERSE, 8: TURN.ROTATE_270}
OOXML = 'http://schemas.openxmlformats.org/'


def images():
    upright = Image.new('RGB', (96, 48), 'white')
    upright.paste('red', (0, 0, 24, 24))
    for orientation in range(1, 9):
        stored = upright.transpose(STORED[orientation]) if orientation in STORED else upright
        exif = Image.Exif()
        exif[0x112] = orientation
        stored.save(f'{orientation}.jpg', exif=exif)
        stored.save(f'{orientation}.tif', compression='tiff_lzw', tiffinfo={0x112: orientation})
    upright.convert('CMYK').save('inks.jpg')
    clear = Image.new('RGBA', upright.size)
    clear.paste('red', (0, 0, 24, 24))
    clear.save('clear.png')
    pages = [Image.new('1', (200, 100), colour) for colour in (1, 0, 1)]
    pages[0].save('fax.tif', save_all=True, append_images=pages[1:], compression='group4',
                  dpi=(200, 100))
    Image.new('1', (40000, 1)).save('wide.png')


def relation(kind, target):
    return (f'<Relationships xmlns="{OOXML}package/2006/relationships"><Relationship Id="r" '
            f'Type="{OOXML}officeDocument/2006/relationships/{kind}" Target="{target}"/>'
            '</Relationships>')


def archive(name, members):
    with zipfile.ZipFile(name, 'w') as file:
        for member, text in members.items():
            file.writestr(member, text)


def office(secret):
    archive('a.docx', {
        '[Content_Types].xml':
            f'<Types xmlns="{OOXML}package/2006/content-types"><Override ContentType="application/'
            'vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml" '
            'PartName="/word/document.xml"/></Types>',
        '_rels/.rels': relation('officeDocument', 'word/document.xml'),
        'word/document.xml':
            f'<w:document xmlns:w="{OOXML}wordprocessingml/2006/main"><w:body><w:p><w:r>'
            '<w:t>Қазақстан</w:t></w:r></w:p></w:body></w:document>'})
    rows = ''.join(f'<row r="{n}"><c r="A{n}" t="inlineStr"><is><t>{text}</t></is></c></row>'
                   for n, text in enumerate(['Қазақстан', 'unprinted'], 1))
    archive('area.xlsx', {
        '[Content_Types].xml':
            f'<Types xmlns="{OOXML}package/2006/content-types"><Override ContentType="application/'
            'vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml" '
            'PartName="/xl/workbook.xml"/></Types>',
        '_rels/.rels': relation('officeDocument', 'xl/workbook.xml'),
        'xl/_rels/workbook.xml.rels': relation('worksheet', 'sheet.xml'),
        'xl/workbook.xml':
            f'<workbook xmlns="{OOXML}spreadsheetml/2006/main" xmlns:r="{OOXML}officeDocument/2006/'
            'relationships"><sheets><sheet name="S" sheetId="1" r:id="r"/></sheets><definedNames>'
            '<definedName name="_xlnm.Print_Area" localSheetId="0">S!$A$1:$A$1</definedName>'
            '</definedNames></workbook>',
        'xl/sheet.xml':
            f'<worksheet xmlns="{OOXML}spreadsheetml/2006/main"><sheetData>{rows}</sheetData>'
            '</worksheet>'})
    odf = 'urn:oasis:names:tc:opendocument:xmlns:'
    archive('link.odt', {
        'mimetype': 'application/vnd.oasis.opendocument.text',
        'META-INF/manifest.xml':
            f'<m:manifest xmlns:m="{odf}manifest:1.0"><m:file-entry m:full-path="/" '
            'm:media-type="application/vnd.oasis.opendocument.text"/><m:file-entry '
            'm:full-path="content.xml" m:media-type="text/xml"/></m:manifest>',
        'content.xml':
            f'<o:document-content xmlns:o="{odf}office:1.0" xmlns:t="{odf}text:1.0" '
            'xmlns:x="http://www.w3.org/1999/xlink"><o:body><o:text><t:section t:name="s">'
            f'<t:section-source x:href="file://{secret}" t:filter-name="Text"/>'
            '<t:p>Қазақстан</t:p></t:section></o:text></o:body></o:document-content>'})
    with open('link.html', 'w', encoding='kz1048') as file:
        file.write('<!DOCTYPE html><meta charset=windows-1251>'
                   f'<meta http-equiv=refresh content="0;url=file://{secret}">'
                   '<style>@media print{p{display:none}}</style><p>Қазақстан</p>'
                   '<pre>@media print {}</pre><details>folded</details>'
                   '<div style="height:1em;overflow:auto">1<br>2<br>3<br>scrolled</div>'
                   '<table><td><div style="width:3000px"></div><td>rightmost</table>'
                   f'<iframe src="file://{secret}"></iframe>'
                   '<script>document.write("script" + "ed")</script>')


if len(sys.argv) > 1:
    office(sys.argv[1])
else:
    images()
