"""Signed PDFs with one thing done to each, and the verdict that it calls for."""
import zlib

from pdfs import *

PASSED, FAILED, DOUBTED = 'PASSED', 'FAILED', 'INDETERMINATE'
PAGE_CHANGED, CHANGED = 'Page 1 was changed', 'The document was changed'
UNEXPLAINED, FORBIDDEN = 'cannot be shown to be harmless', 'does not allow that'
ON_TEXT, ON_SOMETHING = 'lies over text on page 1', 'over text or a picture on page 1'
NOT_SIGNED, NO_REVISION = 'not what was signed', 'not a whole revision'

blank = Pdf().update(contract())
signed = blank.sign()
new = signed.free()
forged = {TEXT: drawing('Pay 900')}
store = {new: stream('evidence')} | signed.add(CATALOG, f'/DSS<</Certs[{new} 0 R]>>')
filled = blank.edit(AMOUNT, '(100)', '(900)')
reworded = blank.edit(NOTE, 'Agreed', 'Refused')
miscounted = signed.update({}, trailer=lambda text: text.replace(f'/Size {new}', '/Size 1'))
VISIBLE, HUGE = '/Rect[300 50 500 100]', '/Rect[0 0 595 842]'


def certified(permit):
    return blank.sign(f'/Reference[<</TransformMethod/DocMDP/TransformParams<</P {permit}>>>>]')


def locking(action, *names):
    return blank.sign('/Reference[<</TransformMethod/DocMDP>>' + ''.join(
        f'<</TransformMethod/FieldMDP/TransformParams<</Action/{action}/Fields[({name})]>>>>'
        for name in names) + ']')


def showing(content, font=None, more=None):
    """The signed contract with other content. Object 13 is the form /X."""
    return Pdf().update(
        contract() | {TEXT: stream(content)} | ({FONT: font} if font else {}) | (more or {})
        | blank.edit(PAGE, '/Resources<<', '/Resources<</XObject<</X 13 0 R>>')).sign()


def composite(text):
    """From x = 300 on, with code 1 a wide letter, 2 a space and 3 an underscore."""
    return showing(
        f'BT /F1 10 Tf 300 70 Td {text} TJ ET',
        '<</Subtype/Type0/Encoding/Identity-H/DescendantFonts[<</W[1[2000]2 3 500]>>]'
        '/ToUnicode 14 0 R>>',
        {14: stream('1 beginbfchar<0002><0020>endbfchar 1 beginbfrange<0003><0004><005F>endbfrange')})


def two_pages():
    """Each page gains a mark on blank paper."""
    first = Pdf().update(contract() | blank.edit(PAGES, f'1/Kids[{PAGE} 0 R', f'2/Kids[{PAGE} 0 R 13 0 R')
                         | {13: f'<</Type/Page/Parent {PAGES} 0 R>>'}).sign().sign(field=VISIBLE)
    first.page = 13
    return first.sign(field=VISIBLE)


def endless_pages(count):
    """One mark is on so many pages, none of which can be read to its end."""
    kids = ' '.join(f'{100 + i} 0 R' for i in range(count))
    page = f'<</Type/Page/Parent {PAGES} 0 R/Contents 13 0 R/Annots 14 0 R>>'
    first = Pdf().update(
        contract() | blank.edit(PAGES, '1/Kids[', f'{count + 1}/Kids[{kids} ')
        | {13: stream('q ' * 2000), 14: '[]'} | {100 + i: page for i in range(count)}).sign()
    return first.sign(field=VISIBLE, more={14: f'[{first.free()} 0 R]'})


def doubling(place, entries, field):
    """The signed contract, in which object 13 is a field and also what ENTRIES, put into the
    catalog after PLACE, make of it."""
    root = blank.edit(CATALOG, place, place + entries)[CATALOG].replace('/Fields[', '/Fields[13 0 R ')
    return Pdf().update(contract() | {CATALOG: root, 13: field}).sign()


def grafted(entries, key):
    """A tree of names or numbers that is also a field gains a leaf."""
    first = doubling('<<', entries, '<</T(Tree)/Kids[]>>')
    return first.update(first.edit(13, '[]', '[30 0 R]') | {30: f'<</T(Leaf){key}[]>>'})


def redrawn(first, entries):
    return first.update(first.add(13, entries))


def linearized(length):
    """It claims a length, at which some viewers take the table after its first object."""
    head = f'%PDF-1.7\n13 0 obj\n<</Linearized 1/L {length:06}>>\nendobj\n'
    return Pdf(head.encode()).update(contract()).sign().update(store)


def harmless():
    yield 'mark-beside-text', signed.sign(field='/Rect[180 690 380 740]'), 'drawn on page 1.'
    yield 'marks-on-two-pages', two_pages(), 'drawn on page 1–2.'
    yield 'mark-above-text', signed.sign(field='/Rect[100 730 200 770]'), 'drawn on page 1.'
    yield 'mark-on-line', showing('BT /F1 12 Tf 300 70 Td ( ____) Tj ET').sign(field=VISIBLE), 'drawn on'
    yield 'mark-on-coded-line', composite('[<0001000200030003>]').sign(
        field='/Rect[321 50 500 100]'), 'drawn on'
    yield 'mark-on-scan', showing('595 0 0 842 0 0 cm BI/W 1/H 1/BPC 8/CS/G ID ( EI').sign(
        field=VISIBLE), ON_SOMETHING
    yield 'mark-on-outlines', showing('310 60 m 320 90 330 90 340 60 c f').sign(
        field=VISIBLE), ON_SOMETHING
    yield 'mark-on-endless-form', showing('/X Do', more={13: stream('/X Do', '/Subtype/Form')}).sign(
        field=VISIBLE), ON_SOMETHING
    yield 'few-endless-pages', endless_pages(2), ON_SOMETHING
    yield 'mark-on-nested-coding', showing('/X Do /X Do', more={13: stream(
        zlib.compress(zlib.compress(b' ')).decode('latin1'),
        '/Subtype/Form/Filter[/FlateDecode/FlateDecode]')}).sign(field=VISIBLE), ON_SOMETHING
    labelled = showing('BT /F1 12 Tf 80 520 Td (Sign here) Tj ET')
    yield 'prepared-over-text', labelled.sign(into=BLANK, more={
        30: stream('0 0 9 9 re f', '/BBox[0 0 9 9]')} | labelled.add(
            BLANK, f'/V {labelled.free() + 1} 0 R/AP<</N 30 0 R>>')), ON_SOMETHING
    yield 'stale-linearization', linearized(999999), 'only signatures'
    yield 'number-reused', signed.update({}, rows={new: '0000000000 00001 f'}).update(
        {new: stream('evidence')}, generation=1), 'only signatures'
    yield 'untouched', signed, 'the whole file'
    yield 'pkcs7', blank.sign(kind='adbe.pkcs7.detached'), 'revision 2 of 2'
    yield 'line-end', signed.plus(b'\r\n'), 'the whole file'
    yield 'store', signed.update(store), 'revision 2 of 3'
    yield 'packed-store', signed.pack(list(signed.add(CATALOG, '/DSS<<>>').items())), 'only sig'
    yield 'second', signed.sign(make=signer('head')), 'revision 3 of 3'
    yield 'second-visible', signed.sign(field=VISIBLE), 'mark is drawn on page 1'
    yield 'prepared-field', signed.sign(into=BLANK), 'only signatures'
    yield 'same-objects', signed.update({n: signed.objects[n] for n in (PAGE, TEXT)}), 'only sig'
    yield 'inherited-box', signed.update(signed.add(PAGE, '/MediaBox[0 0 595.0 842]')), 'only sig'
    yield 'count-restored', miscounted.update(
        {}, trailer=lambda text: text.replace('/Size 20', f'/Size {new}')), 'only signatures'
    yield 'date', signed.update(signed.add(INFO, '/ModDate(D:2026)')), 'only signatures'
    yield 'title', signed.update(signed.edit(INFO, 'Contract', 'Draft')), 'title or other'
    yield 'tagged', signed.sign(more=signed.edit(TAGS, '>>]', '>><</S/Form>>]')), 'only sig'
    yield 'signer-font', signed.sign(more=signed.edit(
        CATALOG, '/DA', f'/DR<</Font<</Helv {FONT} 0 R>>>>/DA')), 'only signatures'
    yield 'store-after-p1', certified(1).update(store), 'only signatures'
    yield 'filled-p2', certified(2).sign(more=filled), 'The signer allowed that'
    yield 'comment-p3', certified(3).update(reworded).sign(), 'The signer allowed that'
    yield 'other-field-locked', locking('Include', 'Name').sign(more=filled), 'signer allowed'
    yield 'free-field-signed', locking('Exclude', 'Blank').sign(into=BLANK), 'only signatures'
    yield 'cleared-and-signed', signed.update(
        {n: blank.objects[n] for n in (CATALOG, PAGE)}).sign(make=signer('head')), 'was removed'


def content():
    yield 'text', signed.update(forged), PAGE_CHANGED
    yield 'page', signed.update({new: signed.edit(PAGE, f'[{TEXT} 0 R', f'[{new + 1} 0 R')[PAGE],
                                 new + 1: drawing('Pay 900')}
                                | signed.edit(PAGES, f'[{PAGE} ', f'[{new} ')), CHANGED
    yield 'text-then-signed', signed.update(forged).sign(make=signer('head')), PAGE_CHANGED
    yield 'text-while-signing', signed.sign(more=forged), PAGE_CHANGED
    yield 'text-and-back', signed.update(forged).update({TEXT: drawing('Pay 100')}), PAGE_CHANGED
    yield 'text-as-metadata', signed.update(
        forged | signed.add(CATALOG, f'/Metadata {TEXT} 0 R')), PAGE_CHANGED
    yield 'text-p3', certified(3).sign(more=forged), PAGE_CHANGED
    yield 'font', signed.update(signed.edit(FONT, 'Helvetica', 'Symbol')), PAGE_CHANGED
    yield 'packed-font', signed.pack(
        list(signed.edit(FONT, 'Helvetica', 'Symbol').items())), PAGE_CHANGED
    yield 'crop', signed.update(signed.add(PAGES, '/CropBox[0 0 595 650]')), PAGE_CHANGED
    yield 'dangling-reference', signed.update({SPARE: drawing('and 900')}), PAGE_CHANGED
    yield 'freed', signed.update({}, rows={TEXT: '0000000000 00001 f'}), PAGE_CHANGED
    yield 'generation', signed.update(forged, generation=1), PAGE_CHANGED
    yield 'layer-on', signed.update(signed.edit(CATALOG, '/OFF', '/ON')), CHANGED
    yield 'layer-twin', signed.update({new: signed.objects[LAYER]} | signed.edit(
        PAGE, f'/L {LAYER} ', f'/L {new} ')), PAGE_CHANGED
    yield 'script', signed.update(signed.add(CATALOG, '/OpenAction<</S/JavaScript/JS()>>')), CHANGED
    yield 'link', signed.update(signed.edit(
        PAGE, '/Annots[', '/Annots[<</Subtype/Link/Rect[0 0 9 9]>>')), PAGE_CHANGED
    yield 'text-field', signed.update(signed.with_field(f'/FT/Tx/T(New)/V(9){VISIBLE}')), CHANGED
    yield 'namesake-field', signed.update(signed.with_field('/FT/Sig/T(Amount)' + VISIBLE)), CHANGED
    yield 'namesake-inside', signed.update(signed.edit(CATALOG, '/Fields[', f'/Fields[{new} 0 R ') | {
        new: '<</Kids[<</FT/Tx/T(Amount)/V(900)>>]>>'}), CHANGED
    yield 'inherited-script', signed.sign(field='/Rect[0 0 0 0]/Parent<</AA<<>>>>'), CHANGED
    yield 'colour-profile', signed.sign(more=signed.add(CATALOG, '/OutputIntents[<<>>]')), CHANGED
    yield 'named-drawing', signed.sign(more=signed.add(CATALOG, '/Names<</AP<<>>>>')), CHANGED
    yield 'named-script', signed.update(signed.add(CATALOG, '/Names<</JavaScript<<>>>>')), CHANGED
    yield 'attachment-as-field', grafted('/Names<</EmbeddedFiles 13 0 R>>', '/Names'), CHANGED
    yield 'script-as-field', grafted('/Names<</JavaScript 13 0 R>>', '/Names'), CHANGED
    yield 'page-label-as-field', grafted('/PageLabels 13 0 R', '/Nums'), CHANGED
    empty = '<</FT/Sig/T(Empty)/Rect[0 0 0 0]>>'
    yield 'file-as-field', redrawn(doubling(
        '<<', '/AF[<</EF 13 0 R>>]', empty), f'/F {TEXT} 0 R'), CHANGED
    yield 'file-name-as-field', redrawn(doubling(
        '<<', '/Names<</EmbeddedFiles<</Names[(a)13 0 R]>>>>', empty), '/F(b)'), CHANGED
    shown = Pdf().update(contract() | {13: empty} | blank.add(AMOUNT, '/OC 13 0 R')
                         | blank.edit(CATALOG, '/Fields[', '/Fields[13 0 R ')).sign()
    yield 'visibility-as-field', redrawn(shown, '/P/AllOff'), CHANGED
    yield 'layers-as-field', redrawn(doubling(
        '/OCProperties<<', '/Configs[13 0 R]', empty), '/AS[<</Event/View>>]'), CHANGED
    yield 'scripted-signature', signed.sign(field='/Rect[0 0 0 0]/AA<<>>'), CHANGED
    yield 'field-moved', signed.update(signed.edit(AMOUNT, '[72 ', '[92 ')), CHANGED
    yield 'field-hidden', signed.update(signed.add(AMOUNT, '/F 2')), CHANGED
    yield 'reason', signed.update({new - 1: signed.data[signed.data.rindex(b'<</Type/Sig'):].split(
        b'\nendobj')[0].decode().replace('/Name', '/Reason')}), CHANGED
    yield 'removed', signed.update({n: blank.objects[n] for n in (CATALOG, PAGE)}), 'Page 1'
    yield 'signed-after-p1', certified(1).sign(), FORBIDDEN
    yield 'signed-after-lock', blank.sign(field='/Rect[0 0 0 0]/Lock<</P 1>>').sign(), FORBIDDEN
    yield 'comment-p2', certified(2).sign(more=reworded), FORBIDDEN
    yield 'field-included', locking('Include', 'Amount').sign(more=filled), CHANGED
    yield 'field-in-second-lock', locking('Include', 'Name', 'Amount').sign(more=filled), CHANGED
    yield 'locked-field-signed', locking('Include', 'Blank').sign(into=BLANK), CHANGED
    yield 'second-permit', blank.sign('/Reference[' + ''.join(
        f'<</TransformMethod/DocMDP/TransformParams<</P {p}>>>>' for p in (3, 1)) + ']').sign(), FORBIDDEN
    yield 'field-not-excluded', locking('Exclude', 'Name').sign(more=filled), CHANGED


def ranges():
    yield 'edited', Pdf(signed.data.replace(b'Pay 100', b'Pay 900')), 'changed'
    yield 'wide-hole', blank.sign(span=lambda a, b, c: (a, b + len('/Name(Test)'), c)), NO_REVISION
    yield 'early-hole', blank.sign(span=lambda a, b, c: (a - 9, b, c)), NO_REVISION
    yield 'long-range', blank.sign(span=lambda a, b, c: (a, b, c + 9)), NO_REVISION
    yield 'in-padding', Pdf(signed.data.replace(b'0000>/Name', b'4142>/Name')), ''
    yield 'attached', blank.sign(make=signer('person', '-nodetach')), 'must be a detached'
    yield 'no-range', blank.update(blank.add(BLANK, '/V<</SubFilter/ETSI.CAdES.detached>>')), ''


def doubtful():
    yield 'appended', signed.plus(b'Pay 900\n'), UNEXPLAINED
    yield 'appended-comment', signed.plus(b'% Pay 900\n'), UNEXPLAINED
    yield 'appended-page', signed.plus(b'<html>' + b' ' * 3000 + b'</html>'), UNEXPLAINED
    yield 'before-update', signed.plus(b'Pay 900\n').update(store), UNEXPLAINED
    yield 'no-table', Pdf(signed.body(forged)[0]), UNEXPLAINED
    yield 'unlisted', signed.update(forged, rows={TEXT: None}), UNEXPLAINED
    yield 'inside-stream', signed.update(
        store | {new: stream(f'\n{TEXT} 0 obj\n{forged[TEXT]}\nendobj')}), UNEXPLAINED
    yield 'wrong-offset', signed.update(store, rows={new + 1: '0000000020 00000 n'}), UNEXPLAINED
    yield 'key-twice', signed.update(signed.edit(FONT, '/Base', '/BaseFont/Symbol/Base')), UNEXPLAINED
    yield 'packed-twice', signed.pack([*signed.edit(FONT, 'Helvetica', 'Symbol').items(),
                                       (FONT, signed.objects[FONT])], listed={FONT: 0}), UNEXPLAINED
    yield 'small-count', miscounted, UNEXPLAINED
    yield 'short-range', blank.sign(span=lambda a, b, c: (a, b, c - 6)), UNEXPLAINED
    yield 'tags', signed.update(signed.edit(TAGS, '/S/P', '/S/P/ActualText(Pay 900)')), UNEXPLAINED
    yield 'filled', signed.update(filled), NOT_SIGNED
    yield 'filled-then-signed', signed.sign(more=filled), NOT_SIGNED
    yield 'filled-p2-last', certified(2).update(filled), NOT_SIGNED
    fixed = Pdf().update(contract() | blank.add(AMOUNT, '/Ff 1')).sign(
        '/Reference[<</TransformMethod/DocMDP/TransformParams<</P 2>>>>]')
    yield 'read-only-filled-p2', fixed.sign(more=fixed.edit(AMOUNT, '(100)', '(900)')), UNEXPLAINED
    yield 'field-font', signed.update(signed.edit(
        CATALOG, '/DA', f'/DR<</Font<</Cour {FONT} 0 R>>>>/DA')), NOT_SIGNED
    yield 'comment', signed.update(signed.edit(
        PAGE, '/Annots[', f'/Annots[<</Subtype/FreeText/Contents(900){VISIBLE}>>')), NOT_SIGNED
    yield 'comment-gone', signed.update(signed.edit(PAGE, f' {NOTE} 0 R', '')), NOT_SIGNED
    yield 'comment-p3-last', certified(3).update(reworded), NOT_SIGNED
    yield 'unsigned-mark', signed.update(signed.with_field('/FT/Sig/T(New)' + VISIBLE)), NOT_SIGNED
    yield 'blank-field-drawn', signed.update(
        {new: drawing('900')} | signed.add(BLANK, f'/AP<</N {new} 0 R>>')), NOT_SIGNED
    yield 'mark-on-text', signed.sign(field='/Rect[118 695 132 722]'), ON_TEXT
    yield 'mark-on-value', signed.sign(field='/Rect[72 600 110 620]'), ON_TEXT
    yield 'mark-on-coded-text', composite('[<0002>-9000<0001>]').sign(
        field='/Rect[405 50 410 100]'), ON_TEXT
    yield 'mark-on-form', showing('q 2 0 0 2 0 0 cm /X Do Q', more={13: stream(
        "BT /F1 6 Tf 99 TL 0 99 Td (100)' ET", '/Subtype/Form/Matrix[1 0 0 1 200 30]')}).sign(
            field=VISIBLE), ON_TEXT
    yield 'mark-swung', Pdf().update(contract() | blank.add(PAGE, '/Rotate 90')).sign().sign(
        field='/Rect[100 630 200 660]/F 16'), ON_TEXT
    yield 'mark-unzoomed', signed.sign(field='/Rect[100 730 200 770]/F 8'), ON_TEXT
    yield 'mark-without-box', signed.sign(
        field='/Rect[0 0 0 0]/AP<</N 30 0 R>>', more={30: drawing('Pay 900')}), UNEXPLAINED
    yield 'many-endless-pages', endless_pages(9), UNEXPLAINED
    yield 'dangling-generation', signed.update({SPARE: drawing('and 900')}, generation=1), UNEXPLAINED
    yield 'rival-table', linearized(len(linearized(0).data)), UNEXPLAINED
    yield 'value-in-blank-field', signed.update(signed.add(BLANK, '/V(900)')), NOT_SIGNED
    crowd = {30 + i: '<</FT/Sig/T(N%d)/Rect[9 9 10 10]>>' % i for i in range(65)}
    yield 'crowd-of-fields', signed.sign(more=crowd | signed.edit(
        PAGE, '/Annots[', '/Annots[' + ''.join(f'{n} 0 R ' for n in crowd))), NOT_SIGNED
    tree = Pdf().update(contract() | blank.edit(CATALOG, '/Fields[', f'/Fields[{PAGES} 0 R ')).sign()
    yield 'page-as-field', tree.update(tree.edit(PAGES, '/Kids[', '/Kids[30 0 R ') | {
        30: tree.edit(PAGE, f'[{TEXT} 0 R {SPARE} 0 R]', ' 31 0 R/T(Page)')[PAGE],
        31: drawing('Pay 900')}), UNEXPLAINED
    yield 'huge-mark', signed.sign(field=HUGE), NOT_SIGNED
    yield 'stamp-mark', signed.sign(field=VISIBLE, kind='ETSI.RFC3161'), NOT_SIGNED
    yield 'unknown-kind', blank.sign(kind='adbe.x509.rsa_sha1'), 'not supported'


write_cases((name, pdf, verdict, words)
            for verdict, group in ((PASSED, harmless), (FAILED, content), (FAILED, ranges),
                                   (DOUBTED, doubtful))
            for name, pdf, words in group())
