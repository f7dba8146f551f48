/* One XML file at work: its tree, the files that it refers to, and the octets made from them. */
#pragma once

#include "xades/nodes.h"
#include "xades/xades.h"

typedef struct
{
  DdcXml *xml;
  DdcXadesSources sources;
  DdcBudget budget;
  GHashTable *files;     /* name -> DdcContent, or NULL where there is none */
  GHashTable *parsed;    /* DdcContent -> DdcXml */
  GHashTable *octets;    /* GBytes -> DdcContent */
  GHashTable *canonical; /* element and method -> borrowed DdcContent */
} DdcScope;

DdcScope *ddc_scope_new (GBytes *file, const DdcXadesSources *sources, GError **error);
void ddc_scope_free (DdcScope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcScope, ddc_scope_free)

/* What follows is borrowed from the scope. */

/* Takes BYTES, or passes NULL on. Equal bytes give one content, which is then hashed once. */
DdcContent *ddc_scope_keep (DdcScope *scope, GBytes *bytes);
/* The file that NAME, a decoded URI, stands for: the user's document if it has that name, else the
 * one beside the signature; or NULL. */
DdcContent *ddc_scope_file (DdcScope *scope, const char *name);
const DdcXml *ddc_scope_parse (DdcScope *scope, DdcContent *content, GError **error);
/* The element that "#id" or "file#id" points at from the document of BASE; or NULL. */
xmlNode *ddc_scope_locate (DdcScope *scope, const xmlNode *base, const char *uri);
const DdcXml *ddc_scope_xml_of (const DdcScope *scope, const xmlNode *node);
/* ELEMENT in the canonical form that METHOD, which may be NULL, names. */
DdcContent *ddc_scope_canonical (DdcScope *scope, xmlNode *element, const xmlNode *method,
                                 GError **error);

/* These are newly allocated. The file that URI names, or NULL if it stays within the document; and
 * the Id in its fragment, bare or as xpointer(id('...')), or NULL. */
char *ddc_uri_file (const char *uri);
char *ddc_uri_id (const char *uri);
/* NAME, a decoded URI, as a path below the signature's folder; or NULL. Of an address, or of a path
 * that leads out of that folder, only the last name counts. */
char *ddc_uri_local_name (const char *name);
