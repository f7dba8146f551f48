/* XAdES (STB 34.101.80, section 10) and plain XML signatures: reading, signing and extending. A
 * file is the bytes of an XML document in any encoding. Every change gives the bytes of a new one,
 * which differs only by what was inserted, and is refused if it would break a signature there.
 * Nothing is ever fetched. Signatures are counted in document order, without countersignatures. */
#pragma once

#include "crypto/signer.h"
#include "validate/claims.h"
#include "validate/gather.h"

#define DDC_XADES_SIZE_LIMIT ((guint64)128 << 20)

/* A new reference to the file NAME beside the signature, or NULL. NAME is UTF-8 and relative, and
 * never leads upwards. */
typedef DdcContent *(*DdcXadesFindFunc) (const char *name, gpointer user_data);

/* Where signed files outside the XML come from. All is borrowed; any field, or the whole, may be
 * NULL. */
typedef struct
{
  DdcContent *document; /* the one that the user named: a signature must cover it */
  const char *document_name;
  DdcXadesFindFunc find;
  gpointer find_data;
} DdcXadesSources;

/* Whether FILE starts as XML does; its first kilobyte is enough. */
gboolean ddc_xades_looks_like_xml (GBytes *file);
/* Whether FILE is XML that holds a signature, or is meant to be but cannot be read. */
gboolean ddc_xades_detect (GBytes *file);

/* A DdcSignature for each ds:Signature; there may be none. XML that is malformed or beyond a limit
 * is DDC_ERROR_INPUT. */
GPtrArray *ddc_xades_read (GBytes *file, const DdcXadesSources *sources, GError **error);

/* For XML inside a PDF (11.4), such as an XFA form or an attachment, which NAME describes to the
 * user. Gives an empty array for whatever holds no XML signature. To each signature the caller adds
 * the DSS as evidence and the document time stamps over the XML's revision, covering
 * basic->value, and then calls ddc_xades_update_level. */
GPtrArray *ddc_xades_read_embedded (GBytes *file, const char *name, const DdcXadesSources *sources,
                                    GError **error);
void ddc_xades_update_level (DdcSignature *signature);

typedef enum
{
  DDC_XADES_ENVELOPED,  /* inside the XML document that it signs */
  DDC_XADES_ENVELOPING, /* holds the documents */
  DDC_XADES_DETACHED,   /* names them */
} DdcXadesPackaging;

/* Something signed, or to be signed. */
typedef struct
{
  char *name; /* of its file; may be NULL in what is read */
  DdcContent *content;
  char *mime_type;             /* or NULL for that of the claims, or else a general one */
  gboolean stamped;            /* to be covered by an IndividualDataObjectsTimeStamp */
  DdcXadesPackaging packaging; /* in what is read */
} DdcXadesObject;

/* A new DdcXadesObject for each thing that the first signature covers: FILE itself if that is
 * enveloped, and no content if it is detached and SOURCES lack it. A file's name is as
 * DdcXadesFindFunc takes it. Nothing is verified. */
GPtrArray *ddc_xades_objects (GBytes *file, const DdcXadesSources *sources,
                              DdcXadesPackaging *packaging, GError **error);
/* The index of the last intact signature by CERTIFICATE (DER), or -1. */
int ddc_xades_find_signer (GBytes *file, const DdcXadesSources *sources, GBytes *certificate);
/* The index of the signature by CERTIFICATE that FILE has gained over EARLIER; -1 unless that is
 * intact, and all that has changed. */
int ddc_xades_find_cosigner (GBytes *file, GBytes *earlier, const DdcXadesSources *sources,
                             GBytes *certificate);

/* All is borrowed. */
typedef struct
{
  DdcSigner *signer;
  const GPtrArray *chain; /* of DdcCertificate to include besides the signer's, or NULL */
  DdcLevel level;         /* the level aimed at, which decides the signed properties */
  DdcClaims claims;
  DdcXadesPackaging packaging;
  gboolean manifest;             /* list the objects in a ds:Manifest */
  DdcTime time;                  /* the claimed time; 0 for the present */
  const DdcExtension *extension; /* needed for stamps alone */
  /* Do all but ask the key and the services, so as to refuse before the PIN what would be refused
   * after it. The result has an empty signature value. */
  gboolean rehearsal;
} DdcXadesRequest;

/* What can be refused before the PIN: the claims, and a level that they do not allow. */
gboolean ddc_xades_check_request (const DdcClaims *claims, DdcLevel level, GError **error);
/* Likewise: an object that is too large, or not XML that a signature can be put into. */
gboolean ddc_xades_check_object (const DdcXadesObject *object, DdcXadesPackaging packaging,
                                 GError **error);

/* A bare signature over COUNT objects. An enveloped one goes into the first, and names the others.
 * In these three calls nothing can fail once the key has signed. */
GBytes *ddc_xades_sign (const DdcXadesRequest *request, const DdcXadesObject *objects, guint count,
                        GError **error);
/* FILE with one more bare signature over what its first one covers. INDEX receives its place. */
GBytes *ddc_xades_cosign (const DdcXadesRequest *request, GBytes *file,
                          const DdcXadesSources *sources, guint *index, GError **error);
/* FILE with a countersignature on the signature at INDEX. At a level with a time stamp it gets one
 * if the service answers; otherwise a warning says so. */
GBytes *ddc_xades_countersign (const DdcXadesRequest *request, GBytes *file, guint index,
                               const DdcXadesSources *sources, GError **error);

/* Raises the signature at INDEX, or each one if that is negative, to LEVEL, with the checks of
 * validate/gather.h before and after. What is there already is not added again, except that an
 * archive level always adds a new archive stamp. A basic level changes nothing. Among several, a
 * signature that has no place for additions is passed over with a warning. */
GBytes *ddc_xades_extend (GBytes *file, int index, const DdcXadesSources *sources, DdcLevel level,
                          const DdcExtension *extension, GError **error);
