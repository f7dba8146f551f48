/* What the XAdES tests share: a practice CA per key family, and short ways to sign and to judge. */
#pragma once

#include "tests/support/fixture.h"
#include "tests/support/support.h"
#include "validate/report.h"
#include "xades/xades.h"

#define RIG_DSIG "http://www.w3.org/2000/09/xmldsig#"
#define RIG_ORDER                                                                                  \
  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                   \
  "<order xmlns:p=\"urn:test:pay\"><p:sum>100</p:sum><to>Қазақстан</to></order>\n"

typedef struct
{
  TestFixture *fixture;
  DdcSigner *signer, *second;
  GPtrArray *chain;
  DdcEvidence *crls; /* with the issuing CA: what a bare signature needs to pass */
  DdcPolicy *stb, *basic;
  DdcExtension extension; /* online, under stb */
} Rig;

/* Borrowed; it lasts to the end of the program, and comes with no faults and no warnings. */
Rig *rig_get (const char *family);

DdcXadesRequest rig_request (const Rig *rig, DdcLevel level, DdcXadesPackaging packaging);
/* Signs TEXT, as the object "a.xml", and raises the signature to the request's level. */
GBytes *rig_sign (const DdcXadesRequest *request, const char *text);
GBytes *rig_sign_order (const Rig *rig, DdcLevel level);
GBytes *rig_extend (const Rig *rig, GBytes *file, const DdcXadesSources *sources, DdcLevel level);
/* Sources in which FILES, NULL-terminated pairs of a name and a text, lie beside the signature. */
DdcXadesSources rig_sources (const char **files);

/* Offline, with the CRLs and under "basic". SOURCES may be NULL. */
DdcSignatureReport *rig_judge (const Rig *rig, GBytes *file, guint index,
                               const DdcXadesSources *sources);
/* Offline under "stb", with no evidence but EVIDENCE, which may be NULL. */
DdcSignatureReport *rig_judge_alone (const Rig *rig, GBytes *file, const DdcEvidence *evidence);
/* Asserts the first signature's status, and that its reason has PART. */
void rig_expect (const Rig *rig, GBytes *file, DdcStatus status, const char *part);
void rig_assert_status (const DdcSignatureReport *report, DdcStatus status);
/* The value of the first attribute of that name, or NULL. */
const char *rig_attribute (const DdcSignatureReport *report, const char *name);
gboolean rig_warns (const GPtrArray *warnings, const char *part);

/* FILE with the first FROM, which must be there, replaced. */
GBytes *rig_replace (GBytes *file, const char *from, const char *to);
/* From the first START to the end of the next END. */
char *rig_excerpt (GBytes *file, const char *start, const char *end);
gboolean rig_contains (GBytes *file, const char *part);

/* Whether xmlsec1 accepts the signature at INDEX among all, countersignatures too. */
gboolean rig_xmlsec_accepts (const Rig *rig, GBytes *file, guint index);
/* DOCUMENT signed by xmlsec1. Its first "@" becomes a ds:Signature with the Id "s", these
 * REFERENCES and these OBJECTS. METHOD is the canonicalization of SignedInfo, or NULL. */
GBytes *rig_xmlsec_sign (const Rig *rig, const char *document, const char *method,
                         const char *references, const char *objects);

#define RIG_REFERENCE(attributes, transforms)                                                      \
  "<ds:Reference " attributes ">" transforms                                                       \
  "<ds:DigestMethod Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/><ds:DigestValue/>"        \
  "</ds:Reference>"
#define RIG_TRANSFORMS(list) "<ds:Transforms>" list "</ds:Transforms>"
#define RIG_TRANSFORM(uri, inside) "<ds:Transform Algorithm='" uri "'>" inside "</ds:Transform>"
#define RIG_ENVELOPED RIG_TRANSFORM (RIG_DSIG "enveloped-signature", "")
#define RIG_WHOLE RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_ENVELOPED))

void add_corpus_tests (void);
void add_coverage_tests (void);
void add_level_tests (void);
void add_parsing_tests (void);
void add_property_tests (void);
void add_signing_tests (void);
void add_transform_tests (void);
