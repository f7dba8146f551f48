#!/bin/bash
# Making and extending PAdES signatures.

# shellcheck source=tests/pades/common.sh
. "$DDC_TEST_SOURCE/tests/pades/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa

# Leaves the levels in b-b.pdf and so on.
sign_every_level() {
  local level
  make_contract
  for level in b-b b-t b-lt b-lta; do
    sign_pdf person a.pdf --level $level -o $level.pdf
    expect_prefix a.pdf $level.pdf
  done
  run serve ddcard verify --json --online b-b.pdf b-t.pdf
  expect_json '.kind, .verdict, .signatures[].level' 'pades PASSED b-b pades PASSED b-t'
  run ddcard verify --json b-lt.pdf b-lta.pdf
  expect_json '.verdict, .signatures[].level' 'PASSED b-lt PASSED b-lta'
}

expect_pdfsig_at_every_level() {
  local file
  for file in b-*.pdf; do expect_pdfsig "$file" 1; done
  run pdfsig -nocert b-t.pdf
  expect_output 'Total document signed'
  expect_output 'ETSI.CAdES.detached'
}

makes_every_level_with_ecdsa() {
  sign_every_level
  expect_pdfsig_at_every_level
}

makes_every_level_with_rsa() {
  make_ca "$PWD/ca" --algorithm rsa
  sign_every_level
  expect_pdfsig_at_every_level
}

makes_every_level_with_gost() {
  make_ca "$PWD/ca" --algorithm gost512
  sign_every_level
  need_shared
  pdfs <<'PYTHON'
from asn1crypto import cms
data = open('b-lta.pdf', 'rb').read()
_, hole, after, size = map(int, re.search(rb'/ByteRange \[([^]]*)', data)[1].split())
open('covered', 'wb').write(data[:hole] + data[after:after + size])
open('cms', 'wb').write(cms.ContentInfo.load(bytes.fromhex(data[hole + 1:after - 1].decode())).dump())
PYTHON
  "$SHARED/tools/check-kz" cms cms covered
  "$SHARED/tools/check-kz" tst cms
}

writes_what_section_11_requires() {
  make_contract
  sign_pdf person a.pdf --level b-lta --reason 'Келісемін (иә)' --location Астана --country KZ
  pdfs <<'PYTHON'
import pikepdf
import hashlib
from asn1crypto import cms, ocsp, tsp, x509
data = open('a.pdf.signed.pdf', 'rb').read()
pdf = pikepdf.open('a.pdf.signed.pdf')
signature, stamp = (field.V for field in list(pdf.Root.AcroForm.Fields)[2:])
assert (signature.Reason, signature.Location) == ('Келісемін (иә)', 'Астана, KZ')
assert '/M' in signature and '/Cert' not in signature
assert pdf.Root.Extensions.ESIC.ExtensionLevel == 2
signer = cms.ContentInfo.load(bytes(signature.Contents))['content']['signer_infos'][0]
assert {a['type'].native for a in signer['signed_attrs']} == {
    'content_type', 'message_digest', 'signing_certificate_v2'}

assert set(stamp.keys()) == {'/Type', '/Filter', '/SubFilter', '/ByteRange', '/Contents'}
assert (stamp.Type, stamp.SubFilter) == ('/DocTimeStamp', '/ETSI.RFC3161')
_, hole, after, size = map(int, stamp.ByteRange)
imprint = cms.ContentInfo.load(bytes(stamp.Contents))['content']['encap_content_info'][
    'content'].parsed['message_imprint'].native
assert imprint['hashed_message'] == hashlib.new(
    imprint['hash_algorithm']['algorithm'], data[:hole] + data[after:after + size]).digest()

store = pikepdf.open(io.BytesIO(data[:after + size])).Root.DSS
vri = store.VRI['/' + hashlib.sha1(bytes(signature.Contents)).hexdigest().upper()]
assert {s.objgen for s in vri.Cert} == {s.objgen for s in store.Certs}
assert signer['sid'].chosen['serial_number'].native in [
    x509.Certificate.load(s.read_bytes()).serial_number for s in vri.Cert]
assert ocsp.OCSPResponse.load(vri.OCSP[0].read_bytes())['response_status'].native == 'successful'
PYTHON
  run ddcard verify --json a.pdf.signed.pdf
  expect_json '.signatures[].attributes[] | select(.name == "reason").value' 'Келісемін (иә)'
}

extends_step_by_step_and_renews() {
  local level
  make_contract
  sign_pdf person a.pdf --level b-b -o b.pdf
  for level in b-t b-lt b-lta b-lta; do
    cp b.pdf before.pdf
    run serve ddcard extend --json --level $level b.pdf
    expect_status 0
    expect_output "\"level\": \"$level\""
    expect_prefix before.pdf b.pdf
  done
  expect_verdict 'PASSED OK' b.pdf --policy stb --document a.pdf
  expect_json '.signatures[].timestamps[] | .kind + ":" + .verdict' \
    'document:PASSED document:PASSED document:PASSED'
  expect_verdict 'FAILED HASH_FAILURE' b.pdf --document "$CA/root.pem"
  expect_pdfsig b.pdf 1
}

keeps_the_kind_of_cross_references_and_encryption() {
  make_contract
  mkdir in
  qpdf --no-warn --warning-exit-0 a.pdf in/table.pdf
  qpdf in/table.pdf --object-streams=generate in/stream.pdf
  qpdf in/table.pdf --linearize --object-streams=generate in/linear.pdf
  qpdf in/table.pdf --allow-weak-crypto --encrypt '' owner 40 -- in/rc4-40.pdf
  qpdf in/table.pdf --allow-weak-crypto --encrypt '' owner 128 --use-aes=n -- in/rc4-128.pdf
  qpdf in/stream.pdf --encrypt '' owner 128 --use-aes=y -- in/aes-128.pdf
  qpdf in/table.pdf --encrypt '' owner 256 --modify=none -- in/aes-256.pdf
  run sign_pdf person in --visible --reason Себеп -o out/
  expect_status 0
  expect_output 'has not permitted signing'
  sign_pdf head out --level b-lta
  run ddcard verify --json out
  expect_status 0

  local file name
  for file in in/*; do
    name=out/${file#in/}.signed.pdf
    expect_prefix "$file" "$name"
    expect_pdfsig "$name" 2
    pdftotext -q "$name" - | grep -c Себеп
  done
  pdfs out/* <<'PYTHON'
import pikepdf
for path in sys.argv[1:]:
    pdf, end = pikepdf.open(path), open(path, 'rb').read()[-900:]
    assert pdf.Root.AcroForm.Fields[2].V.Reason == 'Себеп', path
    assert pdf.is_encrypted == ('aes' in path or 'rc4' in path), path
    assert (b'/Type/XRef' in end) == any(w in path for w in ('stream', 'linear', 'aes-128')), path
    assert not pdf.get_warnings(), path
PYTHON
}

signs_what_viewers_repair() {
  make_contract
  mkdir in
  sed '/^startxref/{n;s/.*/7/}' a.pdf >in/lost-table.pdf
  { cat a.pdf && head -c 3000 /dev/zero | tr '\0' x; } >in/rubbish.pdf
  head -c -1 a.pdf >in/no-line-end.pdf
  { printf '\xef\xbb\xbf' && cat a.pdf; } >in/marked.pdf
  run sign_pdf person in -o out/
  expect_status 0
  expect_output 'signed as it was repaired'
  sign_pdf head out
  run ddcard verify --json out
  expect_status 0
  local file
  for file in in/*; do
    expect_prefix "$file" "out/${file#in/}.signed.pdf"
    expect_equal "$(rendering "out/${file#in/}.signed.pdf")" "$(rendering a.pdf)"
  done
  expect_pdfsig out/lost-table.pdf.signed.pdf 2
}

signs_a_hybrid_file_and_one_with_usage_rights() {
  mkdir in
  pdfs <<'PYTHON'
a = Pdf().update(contract())
packed = a.pack([(FONT, a.objects[FONT])])
table, stream = (pdf.last(rb'startxref\s+(\d+)') for pdf in (a, packed))
packed.update({}, trailer=lambda text: text.replace(
    f'/Prev {stream}', f'/Prev {table}/XRefStm {stream}')).save('in/hybrid.pdf')
a.sign(into=INFO, more=a.add(CATALOG, f'/Perms<</UR3 {a.free() + 1} 0 R>>'),
       kind='adbe.pkcs7.detached').save('in/rights.pdf')
PYTHON
  run ddcard verify in/rights.pdf
  expect_status 65
  sign_pdf person in -o out/
  sign_pdf head out
  local name
  for name in hybrid rights; do
    expect_verdict 'PASSED OK' out/$name.pdf.signed.pdf --document in/$name.pdf
    expect_pdfsig out/$name.pdf.signed.pdf 2
  done
}

draws_marks_upright_and_apart() {
  mkdir in
  pdfs <<'PYTHON'
for turn in 0, 90, 180, 270:
    a = Pdf().update(contract() | {TEXT: stream('BT /F1 24 Tf 280 420 Td (Pay) Tj ET')})
    a.update(a.add(PAGE, f'/Rotate {turn}/CropBox[40 60 560 800]')).save(f'in/{turn}.pdf')
PYTHON
  sign_pdf person in --visible --lang kk+ru -o out/
  sign_pdf head out --visible
  run ddcard verify --json out
  expect_status 0
  pdfs out/* <<'PYTHON'
for path in sys.argv[1:]:
    html = subprocess.run(['pdftotext', '-q', '-cropbox', '-bbox', path, '-'], check=True,
                          capture_output=True, text=True).stdout
    width, height = (740, 520) if re.search('/(90|270)', path) else (520, 740)
    boxes = [list(map(float, box)) for box in re.findall(
        r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">ИИН', html)]
    assert len(boxes) == 2 and 'ЖСН' in html, path
    for left, top, right, bottom in boxes:
        assert 0 < left < right < width and height * 0.7 < top < bottom < height, (path, boxes)
        assert right - left > bottom - top, path
    assert abs(boxes[0][0] - boxes[1][0]) > 150, path
PYTHON
}

keeps_marks_off_the_text() {
  pdfs <<'PYTHON'
for name, lines in ('half', 20), ('full', 64), ('flooded', 70):
    start = 260 if name == 'half' else 830
    text = f'BT /F1 12 Tf 12 TL 0 {start} Td' + f"({'8' * 90})'" * lines + ' ET'
    Pdf().update(contract() | {TEXT: stream(text)}).sign().save(name + '.pdf')
PYTHON
  sign_pdf head half.pdf full.pdf --visible
  run serve ddcard verify --json --online --policy basic half.pdf full.pdf
  expect_json '.verdict' 'PASSED PASSED'
  expect_no_output 'lies over'
  run sign_pdf head flooded.pdf --visible
  expect_status 65
  expect_output 'no free place'
}

finishes_from_the_kept_signature() {
  own_ca
  make_contract
  run ddcard sign --yes --pin-file "$CA/pin" --format pades a.pdf
  expect_status 69
  expect_no_file a.pdf.signed.pdf
  expect_pdfsig a.pdf.kept-*.pdf 1
  serve ddcard sign --yes --format pades a.pdf
  expect_no_file 'a.pdf.kept-*'
  expect_verdict 'PASSED OK' a.pdf.signed.pdf
}

a_batch_signs_each_file_once() {
  mkdir in
  (cd in && make_contract)
  sign_pdf person in
  cp in/a.pdf.signed.pdf first
  sign_pdf person in
  expect_equal "$(echo in/*)" 'in/a.pdf in/a.pdf.signed.pdf'
  cmp first in/a.pdf.signed.pdf
}

carries_its_policy_and_content_stamp() {
  make_contract
  echo 'The rules' >rules.txt
  sign_pdf person a.pdf --policy stb --signature-policy 2.999.1 --signature-policy-file rules.txt \
    --content-stamp --commitment approval
  expect_verdict 'PASSED OK' --policy stb a.pdf.signed.pdf
  expect_json '.signatures[] | .level, .timestamps[].kind' 'b-lt content signature'
}

# refuses STATUS WORDS ARGUMENT...: without a PIN at hand.
refuses() {
  run serve ddcard sign --yes "${@:3}"
  expect_status "$1"
  expect_output "$2"
}

refuses_before_the_pin() {
  make_contract
  echo text >a.txt
  qpdf --no-warn --warning-exit-0 a.pdf --encrypt secret owner 256 -- closed.pdf
  refuses 65 'Only a PDF' --format pades a.txt
  refuses 65 'needs a password' --format pades closed.pdf
  refuses 64 'b-b, b-t, b-lt or b-lta' --format pades --level e-a a.pdf
  refuses 64 'content hint' --format pades --content-hint x a.pdf
  refuses 64 'no countersignatures' --format pades --countersign 1 a.pdf
  refuses 64 'format pades' --visible a.pdf
  expect_no_file '*.pdf.*'
}

a_stamp_alone_is_no_signature() {
  serve_pdfs <<'PYTHON'
a = Pdf().update(contract()).sign(kind='ETSI.RFC3161', make=stamp)
a.save('a.pdf')
a.update({TEXT: drawing('Pay 900')}).save('b.pdf')
PYTHON
  run serve ddcard verify --json --online a.pdf b.pdf
  expect_json '.kind, .verdict' 'timestamp PASSED timestamp FAILED'
  expect_output 'nobody has signed it'
}

embed() {
  pdfs "$@" <<'PYTHON'
import pikepdf
source, output = sys.argv[1:]
a, xml = Pdf().update(contract()), open(source, 'rb').read()
pdf = pikepdf.open(io.BytesIO(a.data))
if output.startswith('xfa'):
    pdf.Root.AcroForm.XFA = ['first', pdf.make_stream(xml[:20]), 'rest', pdf.make_stream(xml[20:])]
else:
    pdf.attachments['invoice.xml'] = pikepdf.AttachedFileSpec(pdf, xml, filename='invoice.xml')
pdf.save(output)
PYTHON
}

reads_and_archives_signed_xml_inside() {
  echo '<invoice><sum>100</sum></invoice>' >a.xml
  sign_as person --format xades --level b-b a.xml -o signed.xml
  sed 's/>100</>900</' signed.xml >forged.xml
  embed signed.xml attached.pdf
  embed signed.xml xfa.pdf
  embed forged.xml forged.pdf
  run serve ddcard verify --json --online attached.pdf xfa.pdf forged.pdf
  expect_json '.signatures[] | .format, .verdict' 'xades PASSED xades PASSED xades FAILED'
  expect_output 'Nobody signed its pages'

  sign_pdf head attached.pdf
  serve ddcard extend --level b-lta attached.pdf xfa.pdf
  run ddcard verify --json attached.pdf xfa.pdf
  expect_status 0
  expect_json '.signatures[] | .format, .level' 'pades b-lta xades b-lta xades b-lta'
}

run_tests makes_every_level_with_ecdsa makes_every_level_with_rsa makes_every_level_with_gost \
  writes_what_section_11_requires extends_step_by_step_and_renews \
  keeps_the_kind_of_cross_references_and_encryption signs_what_viewers_repair \
  signs_a_hybrid_file_and_one_with_usage_rights \
  keeps_marks_off_the_text draws_marks_upright_and_apart finishes_from_the_kept_signature a_batch_signs_each_file_once \
  carries_its_policy_and_content_stamp refuses_before_the_pin a_stamp_alone_is_no_signature \
  reads_and_archives_signed_xml_inside
