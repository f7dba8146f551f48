/* What differs between the national signature schemes. Private to src/crypto and its tests. */
#pragma once

#include "crypto/curve.h"
#include "crypto/der-writer.h"
#include "crypto/key-memory.h"
#include "crypto/national-key.h"

struct DdcNationalKey
{
  const DdcKeyFamily *family;
  GBytes *identifier;  /* the key's AlgorithmIdentifier */
  GBytes *public_bits; /* the value of subjectPublicKey */
  /* The key has its family's second OID: a Tumar blob, or big-endian DSTU 4145. */
  gboolean second_form;
  gboolean has_dke; /* one other than DKE No. 1 */
  guint8 dke[DDC_DKE_SIZE];
  const DdcCurve *curve; /* NULL if the key spells out its own */
  EC_GROUP *group;
  EC_POINT *point;
  BIGNUM *secret; /* NULL in a public key */
  DdcKeyMemory *memory;
};

/* How the secret is written inside PKCS#8's privateKey. */
typedef enum
{
  DDC_SECRET_BARE,         /* little-endian */
  DDC_SECRET_OCTET_STRING, /* the same, wrapped */
  DDC_SECRET_INTEGER,
} DdcSecretForm;

struct DdcScheme
{
  /* Sets the key's group. On failure, sets UNSUPPORTED to an OID unless they are malformed. */
  gboolean (*read_parameters) (DdcNationalKey *key, const DdcDer *parameters, char **unsupported);
  void (*write_parameters) (DdcDerWriter *writer, const DdcKeyFamily *family, const char *curve);
  /* Between the point and the value of subjectPublicKey. */
  EC_POINT *(*read_point) (const DdcNationalKey *key, GBytes *bits);
  GBytes *(*write_point) (const DdcNationalKey *key);
  /* NULL if this NONCE gives no signature. */
  GBytes *(*sign) (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value,
                   const BIGNUM *nonce);
  gboolean (*verify) (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value,
                      GBytes *signature);
  DdcSecretForm secret_form;
  gboolean any_digest_size; /* otherwise a digest is as long as a coordinate */
  gboolean negated_point;   /* the public key is minus the secret times the base point */
  gboolean wrapped_in_x509; /* certificates hold the signature inside an OCTET STRING */
};

extern const DdcScheme ddc_scheme_gost_kz2015, ddc_scheme_gost_kz2004, ddc_scheme_gost_ru;
extern const DdcScheme ddc_scheme_dstu, ddc_scheme_bign;

/* A public key from the two parts of a SubjectPublicKeyInfo. UNSUPPORTED is as above. */
DdcNationalKey *ddc_national_key_read (const DdcDer *identifier, GBytes *bits, char **unsupported);
/* Sets the key's group to a named curve, or UNSUPPORTED to OID. */
gboolean ddc_national_key_set_curve (DdcNationalKey *key, const char *oid, char **unsupported);
gboolean ddc_national_key_takes (const DdcNationalKey *key, const DdcDigest *digest);
/* Verifies a signature as a file stores it: in LAYOUT and, if the scheme has that habit, either
 * bare or inside an OCTET STRING. */
gboolean ddc_national_key_verify_stored (const DdcNationalKey *key, const DdcDigest *digest,
                                         GBytes *value, GBytes *stored, DdcLayout layout);
/* The key in an X.509 structure. UNSUPPORTED is as above, and may be NULL. */
DdcNationalKey *ddc_national_key_from_x509 (const X509_PUBKEY *key, char **unsupported);
