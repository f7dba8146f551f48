/* The bytes of an XML file as UTF-8 and back, so that an edit keeps the file's own encoding. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  GBytes *lead;   /* a byte-order mark and blank lines before the first "<", as stored */
  char *encoding; /* NULL for UTF-8 */
  GBytes *text;   /* all that follows the lead, in UTF-8 */
} DdcXmlText;

gboolean ddc_xml_text_starts_with_markup (GBytes *file);
/* TEXT must be zeroed before, and cleared afterwards even on failure. */
gboolean ddc_xml_text_decode (DdcXmlText *text, GBytes *file, GError **error);
void ddc_xml_text_clear (DdcXmlText *text);
/* The file with REMOVED bytes of the text at OFFSET replaced by INSERTED. */
GBytes *ddc_xml_text_splice (const DdcXmlText *text, gsize offset, gsize removed,
                             const char *inserted, GError **error);
