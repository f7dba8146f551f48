/* The pages and form fields of one revision of a PDF, and what its signature dictionaries state. */
#pragma once

#include "pdf/file.h"

#define DDC_SUB_FILTER_CADES "ETSI.CAdES.detached"
#define DDC_SUB_FILTER_STAMP "ETSI.RFC3161"

typedef struct
{
  qpdf_oh object;
  char *name; /* in full */
  gboolean is_signature;
  qpdf_oh value;   /* of a signature field that is signed; else 0 */
  GArray *widgets; /* of qpdf_oh; one may be the field itself */
} DdcField;

typedef struct
{
  DdcPdf *pdf;       /* owned */
  GArray *pages;     /* of qpdf_oh; NULL if they are damaged */
  GPtrArray *fields; /* of DdcField, with signature fields that only a page lists */
} DdcForm;

/* Takes PDF over. */
DdcForm *ddc_form_new (DdcPdf *pdf);
DdcForm *ddc_form_open (DdcContent *file, GError **error);
void ddc_form_free (DdcForm *form);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcForm, ddc_form_free)

/* A ByteRange of two parts, the first of which starts the file. */
typedef struct
{
  gsize hole, after, end;
} DdcRange;

gboolean ddc_field_range (DdcPdf *pdf, const DdcField *field, DdcRange *range);
/* Where the bytes end that the signature of usage rights covers, or 0. That one unlocks features of
 * a viewer, and says nothing of the document (ISO 32000-1, 12.8.2.3). */
gsize ddc_form_rights_end (const DdcForm *form);
gboolean ddc_field_is_stamp (DdcPdf *pdf, const DdcField *field);

/* What a signer lets others do afterwards (ISO 32000-2, 12.8.2.2). Lower is stricter. */
typedef enum
{
  DDC_PERMIT_UNSTATED,
  DDC_PERMIT_NOTHING,
  DDC_PERMIT_FORMS,
  DDC_PERMIT_COMMENTS,
} DdcPermit;

/* The strictest that the signed fields state. */
DdcPermit ddc_form_permit (const DdcForm *form);
/* Whether a signature forbids changes to the field NAME (ISO 32000-2, 12.8.2.4). */
gboolean ddc_form_locks (const DdcForm *form, const char *name);
