"""Signed PDFs with one thing done to each, and the verdict that it calls for."""
from pdfs import *

PASSED, FAILED, DOUBTED = 'PASSED', 'FAILED', 'INDETERMINATE'
PAGE_CHANGED, CHANGED = 'Page 1 was changed', 'The document was changed'
UNEXPLAINED, FORBIDDEN = 'cannot be shown to be harmless', 'does not allow that'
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


def locking(action, name):
    return blank.sign('/Reference[<</TransformMethod/DocMDP>><</TransformMethod/FieldMDP'
                      f'/TransformParams<</Action/{action}/Fields[({name})]>>>>]')


def harmless():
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
    yield 'field-font', signed.update(signed.edit(
        CATALOG, '/DA', f'/DR<</Font<</Cour {FONT} 0 R>>>>/DA')), NOT_SIGNED
    yield 'comment', signed.update(signed.edit(
        PAGE, '/Annots[', f'/Annots[<</Subtype/FreeText/Contents(900){VISIBLE}>>')), NOT_SIGNED
    yield 'comment-gone', signed.update(signed.edit(PAGE, f' {NOTE} 0 R', '')), NOT_SIGNED
    yield 'comment-p3-last', certified(3).update(reworded), NOT_SIGNED
    yield 'unsigned-mark', signed.update(signed.with_field('/FT/Sig/T(New)' + VISIBLE)), NOT_SIGNED
    yield 'blank-field-drawn', signed.update(
        {new: drawing('900')} | signed.add(BLANK, f'/AP<</N {new} 0 R>>')), NOT_SIGNED
    yield 'huge-mark', signed.sign(field=HUGE), NOT_SIGNED
    yield 'stamp-mark', signed.sign(field=VISIBLE, kind='ETSI.RFC3161'), NOT_SIGNED
    yield 'unknown-kind', blank.sign(kind='adbe.x509.rsa_sha1'), 'not supported'


write_cases((name, pdf, verdict, words)
            for verdict, group in ((PASSED, harmless), (FAILED, content), (FAILED, ranges),
                                   (DOUBTED, doubtful))
            for name, pdf, words in group())
