/* What the reader's files share while one ds:Signature becomes a DdcSignature. */
#pragma once

#include "xades/coverage.h"

/* For the whole file. */
typedef struct
{
  DdcScope *scope;
  DdcXmlCoverage *coverage;
  guint signature_count;
  /* The file or object that the first signature covers first, if it is at hand; and its element. */
  DdcContent *main_content;
  const xmlNode *main_element;
  const xmlNode *first_value; /* which another signature may countersign (10.5.7.1) */
} DdcXadesReader;

typedef struct
{
  DdcXadesReader *reader;
  const DdcXmlSignature *parts;
  DdcSignature *signature;
  guint depth; /* of countersigning */
  /* Element -> a DdcStamp that serves only to list what a stamp over the element would cover. */
  GHashTable *holdings;
  GPtrArray *stamp_elements; /* the element of each of the signature's stamps */
} DdcXadesReading;

/* read.c. PARENT is the reading of the countersigned signature, or NULL. */
DdcSignature *ddc_xades_read_signature (DdcXadesReader *reader, xmlNode *element,
                                        const DdcXadesReading *parent);
/* Every signature of a scope, which can be read only once. */
GPtrArray *ddc_xades_read_scope (DdcScope *scope, GError **error);
DdcStamp *ddc_xades_holdings (DdcXadesReading *reading, const xmlNode *element);

/* properties.c */
void ddc_xades_read_properties (DdcXadesReading *reading);

/* Each of these reads one property and tells whether it is well formed. VALUE receives its short
 * text form. */

/* signed.c */
gboolean ddc_xades_read_time (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_certificate (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_commitment (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_format (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_place (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_role (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_policy (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_policy_store (DdcXadesReading *reading, xmlNode *element, GString *value);

/* unsigned.c */
gboolean ddc_xades_read_counter (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_references (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_values (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_renewed (DdcXadesReading *reading, xmlNode *element, GString *value);
gboolean ddc_xades_read_stamp (DdcXadesReading *reading, xmlNode *element, DdcStampKind kind,
                               GString *value);
/* Once every property is read: gives each stamp its messages and what it covers. */
void ddc_xades_bind_stamps (DdcXadesReading *reading);

/* key-info.c: the algorithm, the value and the certificates. */
void ddc_xades_read_key (DdcXadesReading *reading);
/* level.c */
DdcLevel ddc_xades_level (const DdcXmlSignature *parts, const DdcSignature *signature);
