/* A signature under construction. It is written out, parsed and completed in turns, so that each
 * digest is taken by the reader's own rules, in the very place where the signature will stand. */
#pragma once

#include "xades/edit.h"

/* How a reference gets from its URI to the octets. */
typedef enum
{
  DDC_TAKE_FILE,
  DDC_TAKE_ELEMENT,
  DDC_TAKE_BASE64,
  DDC_TAKE_ALL_BUT_SELF,
  DDC_TAKE_ALL_BUT_SIGNATURES,
  DDC_TAKE_OUTER_VALUE, /* of the countersigned signature, where that value has no Id */
} DdcTake;

/* Owns its fields. */
typedef struct
{
  char *uri; /* or NULL */
  DdcTake take;
  const char *type;       /* static, or NULL */
  char *name, *mime_type; /* or NULL */
  GBytes *embedded;       /* the bytes of its ds:Object, or NULL */
  gboolean stamped;
  GBytes *digest;
} DdcXadesItem;

typedef struct
{
  const DdcXadesRequest *request;
  const DdcXadesSources *sources;
  const DdcXml *host; /* the file that it goes into, or NULL for a new one */
  DdcXmlSpot spot;
  char *id;
  DdcTime time;
  GPtrArray *items;
  GString *tokens[2]; /* of the stamps on all objects and on individual ones */
  GBytes *manifest_digest, *properties_digest, *value;
} DdcXadesDraft;

/* REQUEST and SOURCES are borrowed. */
DdcXadesDraft *ddc_xades_draft_new (const DdcXadesRequest *request, const DdcXadesSources *sources,
                                    GError **error);
void ddc_xades_draft_free (DdcXadesDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXadesDraft, ddc_xades_draft_free)
DdcXadesItem *ddc_xades_draft_add (DdcXadesDraft *draft, const char *uri, DdcTake take);

/* render.c: the whole file, with what is known so far. */
GBytes *ddc_xades_draft_render (const DdcXadesDraft *draft, GError **error);
/* The same, parsed. */
DdcXadesEdit *ddc_xades_draft_open (const DdcXadesDraft *draft, GError **error);
/* Takes the digests and the content stamps, and has the key sign. */
GBytes *ddc_xades_draft_sign (DdcXadesDraft *draft, GError **error);
