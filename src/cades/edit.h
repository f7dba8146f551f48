/* Changing a CMS. Every byte that was there stays, but for the lengths around each change.
 * A change that would pass a limit is left out, and ddc_cades_edit_check then fails. */
#pragma once

#include "cades/attributes.h"

typedef struct
{
  DdcCms *cms; /* as it is now: each change ends the life of all that was borrowed from it */
  guint index; /* of the signer whose attributes are changed */
  GError *failure;
} DdcCadesEdit;

DdcCadesEdit *ddc_cades_edit_new (const DdcCms *cms, guint index);
void ddc_cades_edit_free (DdcCadesEdit *edit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCadesEdit, ddc_cades_edit_free)
gboolean ddc_cades_edit_check (const DdcCadesEdit *edit, GError **error);
/* The bytes as they are now, if the check holds. */
GBytes *ddc_cades_edit_finish (const DdcCadesEdit *edit, GError **error);

const DdcSignerInfo *ddc_cades_edit_signer (const DdcCadesEdit *edit);
/* Unsigned attributes. */
void ddc_cades_edit_add_attribute (DdcCadesEdit *edit, const char *oid, GBytes *value);
void ddc_cades_edit_remove_attributes (DdcCadesEdit *edit, const char *oid);
/* Puts REPLACEMENT where ELEMENT, any part of edit->cms, is; NULL just removes it. */
void ddc_cades_edit_replace (DdcCadesEdit *edit, DdcDer element, GBytes *replacement);

/* The fields of SignedData. What is there already is not added again. */
void ddc_cades_edit_add_digest (DdcCadesEdit *edit, GBytes *identifier);
void ddc_cades_edit_add_certificate (DdcCadesEdit *edit, GBytes *choice);
void ddc_cades_edit_add_proof (DdcCadesEdit *edit, GBytes *choice);
void ddc_cades_edit_add_signer (DdcCadesEdit *edit, GBytes *signer_info);
/* Raises the version to at least VERSION (RFC 5652, 5.1). */
void ddc_cades_edit_raise_version (DdcCadesEdit *edit, guint64 version);

/* Whether an archive stamp of version 2 forbids any change to "certificates" and "crls". */
gboolean ddc_cades_is_frozen (const DdcCms *cms);
