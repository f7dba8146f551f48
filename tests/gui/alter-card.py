"""alter-card.py CARD OUTPUT pages|original: forges a card's visible pages, or its attachment."""
import sys

import pikepdf

card, output, part = sys.argv[1:]
with pikepdf.open(card) as pdf:
    if part == "pages":
        font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1,
                                  BaseFont=pikepdf.Name.Helvetica)
        for page in pdf.pages:
            page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
            page.Contents = pdf.make_stream(b"BT /F 14 Tf 72 700 Td (The tenant pays double.) Tj ET")
    else:
        for attachment in pdf.attachments.values():
            stream = attachment.obj.EF.F
            stream.write(stream.read_bytes().replace(b"first day", b"final day"))
    pdf.save(output)
