/* The algorithm tables. An algorithm is a row; rows are constant, live for ever and may be
 * compared by address. Every search gives NULL for NULL and for what it does not know.
 * A search by URI also takes "urn:oid:" and an OID (RFC 3061). */
#pragma once

#include "crypto/openssl.h"

#define DDC_DIGEST_MAX_SIZE 64
#define DDC_DKE_SIZE 64

typedef struct DdcHashOps DdcHashOps;
typedef struct DdcScheme DdcScheme;

/* Names: md5 sha1 ripemd160 sha224 sha256 sha384 sha512 sha512-224 sha512-256
 *        sha3-224 sha3-256 sha3-384 sha3-512
 *   KZ   gost2015-256 gost2015-512 gost34311-kz
 *   RU   streebog256 streebog512 gost94
 *   UA   gost34311 kupyna256 kupyna384 kupyna512
 *   BY   belt-hash bash256 bash384 bash512 */
typedef struct
{
  const char *name;  /* stable: policies, options and JSON use it */
  const char *title; /* for people: "SHA-256" */
  gsize size;
  const char *oid, *oid_alias; /* the first is written, both are read */
  const char *uri, *uri_alias; /* XMLDSig; NULL if there is none */
  gboolean null_parameters;    /* its AlgorithmIdentifier is written with NULL */
  gulong pkcs11_mechanism;     /* CKM_SHA256 and CKG_MGF1_SHA256, for RSA-PSS; or 0 */
  gulong pkcs11_mgf;
  const DdcHashOps *ops; /* NULL where OpenSSL has the algorithm */
  gboolean has_dke;      /* set only by ddc_digest_for_key */
  guint8 dke[DDC_DKE_SIZE];
} DdcDigest;

const DdcDigest *ddc_digest_by_name (const char *name);
const DdcDigest *ddc_digest_by_oid (const char *oid);
const DdcDigest *ddc_digest_by_uri (const char *uri);
/* The row at INDEX, or NULL past the last. */
const DdcDigest *ddc_digest_at (guint index);

typedef enum
{
  DDC_KEY_RSA,
  DDC_KEY_DSA,
  DDC_KEY_ECDSA,
  DDC_KEY_EDDSA,
  DDC_KEY_GOST,
  DDC_KEY_DSTU,
  DDC_KEY_BIGN,
} DdcKeyKind;

/* How a signature value relates to its plain form, which is what PKCS#11 prescribes: r, s for DSA
 * and ECDSA; s, r big-endian for GOST; r, s little-endian for DSTU 4145. */
typedef enum
{
  DDC_LAYOUT_PLAIN,
  DDC_LAYOUT_REVERSED,        /* all bytes backwards */
  DDC_LAYOUT_HALVES_SWAPPED,  /* the second half first */
  DDC_LAYOUT_HALVES_REVERSED, /* each half backwards */
  DDC_LAYOUT_DER,             /* SEQUENCE { r, s } */
} DdcLayout;

/* Names: rsa dsa ecdsa eddsa
 *   KZ   gost512 gost256 gost2004
 *   RU   gost2012 (256 bits) gost2012-512 gost2001
 *   UA   dstu4145
 *   BY   bign */
typedef struct
{
  const char *name;    /* stable: policies, options and JSON use it */
  const char *title;   /* for people: "RSA" */
  const char *country; /* "KZ", "RU", "UA", "BY", or NULL */
  DdcKeyKind kind;
  const char *key_oids[3];     /* NULL-terminated; new keys get the first */
  const char *digest;          /* the usual digest; ddc_key_default_digest knows about key sizes */
  const char *curve;           /* the OID of the curve for new keys */
  gulong pkcs11_key_type;      /* CKK_... */
  gulong pkcs11_mechanism;     /* CKM_... that signs a ready digest */
  const char *hash_parameters; /* GOST: the OID that follows the curve in a key, or NULL */
  const DdcScheme *scheme;     /* NULL where OpenSSL has the algorithm */
} DdcKeyFamily;

const DdcKeyFamily *ddc_key_family_by_name (const char *name);
const DdcKeyFamily *ddc_key_family_by_oid (const char *key_oid);
const DdcKeyFamily *ddc_key_family_at (guint index);

/* A signature algorithm. Of several rows for one family and digest, the first is written. */
typedef struct
{
  const char *oid;
  const char *family;
  const char *digest; /* NULL: the parameters or the CMS digestAlgorithm name it */
  const char *uri;    /* XMLDSig, or NULL */
  DdcLayout layout;
  gboolean null_parameters;
  gboolean pss;
  const char *uri_alias;
} DdcSignatureAlgorithm;

const DdcSignatureAlgorithm *ddc_signature_algorithm_by_oid (const char *oid);
const DdcSignatureAlgorithm *ddc_signature_algorithm_by_uri (const char *uri);
/* NULL if keys of FAMILY do not sign with DIGEST. */
const DdcSignatureAlgorithm *ddc_signature_algorithm_for (const DdcKeyFamily *family,
                                                          const DdcDigest *digest, gboolean pss);
const DdcSignatureAlgorithm *ddc_signature_algorithm_at (guint index);

/* Any algorithm's OID for people: its title if it has one, supported or not, else the OID. */
char *ddc_algorithm_title (const char *oid);
/* A DER AlgorithmIdentifier whose parameters are NULL or absent. */
GBytes *ddc_algorithm_identifier (const char *oid, gboolean null_parameters);
