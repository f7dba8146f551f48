/* A signature as the texts of QR codes, by the card specification: a ZIP archive in base64, cut
 * into JSON objects with signId, total, index and data. */
#pragma once

#include "ddcard-types.h"

/* The texts, with indexes from 1; none if more than MOST would be needed. TIME dates the file in
 * the archive. */
GStrv ddc_qr_pack (GBytes *signature, guint sign_id, DdcTime time, guint most, GError **error);

typedef struct
{
  char *sign_id; /* as written, be it a number or a string: not safe as a file name */
  guint total;
  guint index; /* 0 to TOTAL, as some writers count from 0 */
  char *data;
} DdcQrPart;

/* NULL unless TEXT is the text of such a code. */
DdcQrPart *ddc_qr_part_parse (const char *text, gsize size);
void ddc_qr_part_free (DdcQrPart *part);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcQrPart, ddc_qr_part_free)

/* The signature in DATA, which is that of all its parts in order; NULL if they do not make an
 * archive with one sound file, or with one named after SIGN_ID. */
GBytes *ddc_qr_unpack (const char *data, const char *sign_id);
