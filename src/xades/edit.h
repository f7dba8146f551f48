/* A file in which one signature is being added to. Each insertion gives new bytes, which are then
 * parsed afresh, so what is stamped and checked is always what will be saved. */
#pragma once

#include "xades/parts.h"

/* Where markup goes, and what must be put around it there. */
typedef struct
{
  const xmlNode *element;
  DdcXmlPlace place;
  const char *before, *after; /* or NULL */
} DdcXmlSpot;

GBytes *ddc_xml_spot_insert (const DdcXml *xml, const DdcXmlSpot *spot, const char *markup,
                             GError **error);

/* The fields are for reading. An insertion replaces all that they point to. */
typedef struct
{
  GBytes *file;
  const DdcXadesSources *sources; /* borrowed */
  guint index;
  char *id;
  DdcScope *scope;
  DdcXmlSignature *parts;
  GPtrArray *signatures; /* see ddc_xades_edit_signatures */
} DdcXadesEdit;

/* For the signature with ID, which may be a countersignature, or if that is NULL at INDEX. */
DdcXadesEdit *ddc_xades_edit_new (GBytes *file, const DdcXadesSources *sources, guint index,
                                  const char *id, GError **error);
void ddc_xades_edit_free (DdcXadesEdit *edit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXadesEdit, ddc_xades_edit_free)

/* All the file's signatures as the validator sees them, and the one at the index. Borrowed. */
const GPtrArray *ddc_xades_edit_signatures (DdcXadesEdit *edit, GError **error);
const DdcSignature *ddc_xades_edit_model (DdcXadesEdit *edit, GError **error);

/* The place for one more unsigned property. */
gboolean ddc_xades_edit_end (const DdcXadesEdit *edit, DdcXmlSpot *spot, GError **error);
gboolean ddc_xades_edit_insert (DdcXadesEdit *edit, const DdcXmlSpot *spot, const char *markup,
                                GError **error);
gboolean ddc_xades_edit_append (DdcXadesEdit *edit, const char *markup, GError **error);
/* Appends a stamp of KIND, which is not one on content, with a token from each TSA. */
gboolean ddc_xades_edit_stamp (DdcXadesEdit *edit, DdcStampKind kind, const DdcExtension *extension,
                               DdcCertificate *signer, GError **error);

/* Whether all that the signatures BEFORE and their stamps cover is still covered AFTER. */
gboolean ddc_xades_check_unbroken (const GPtrArray *before, const GPtrArray *after, GError **error);
