#include "crypto/algorithm.h"

#include "crypto/der-writer.h"
#include "crypto/hash-ops.h"
#include "crypto/scheme.h"

#define PKCS1 "1.2.840.113549.1.1."
#define X9_62 "1.2.840.10045."
#define NIST_HASH "2.16.840.1.101.3.4.2."
#define NIST_SIGN "2.16.840.1.101.3.4.3."
#define BSI_PLAIN "0.4.0.127.0.7.1.1.4.1."
#define KZ "1.2.398.3.10.1."
#define TUMAR "1.3.6.1.4.1.6801.1."
#define TC26 "1.2.643.7.1."
#define CRYPTOPRO "1.2.643.2.2."
#define UA "1.2.804.2.1.1.1.1."
#define BY "1.2.112.0.2.0.34.101."

#define DSIG "http://www.w3.org/2000/09/xmldsig#"
#define DSIG11 "http://www.w3.org/2009/xmldsig11#"
#define XMLENC "http://www.w3.org/2001/04/xmlenc#"
#define MORE "http://www.w3.org/2001/04/xmldsig-more#"
#define MORE07 "http://www.w3.org/2007/05/xmldsig-more#"
#define MORE21 "http://www.w3.org/2021/04/xmldsig-more#"
#define KZ_URN "urn:ietf:params:xml:ns:pkigovkz:xmlsec:algorithms:"
#define RU_URN "urn:ietf:params:xml:ns:cpxmlsec:algorithms:"
#define OID_URN "urn:oid:"

/* clang-format off */

/* Where OpenSSL has the algorithm, it knows it by our name. */
static const DdcDigest digests[] = {
  { "sha256", "SHA-256", 32, NIST_HASH "1", NULL, XMLENC "sha256", NULL, FALSE, 0x250, 2 },
  { "sha384", "SHA-384", 48, NIST_HASH "2", NULL, MORE "sha384", XMLENC "sha384", FALSE, 0x260, 3 },
  { "sha512", "SHA-512", 64, NIST_HASH "3", NULL, XMLENC "sha512", NULL, FALSE, 0x270, 4 },
  { "sha224", "SHA-224", 28, NIST_HASH "4", NULL, MORE "sha224", NULL, FALSE, 0x255, 5 },
  { "sha512-224", "SHA-512/224", 28, NIST_HASH "5", NULL, OID_URN NIST_HASH "5" },
  { "sha512-256", "SHA-512/256", 32, NIST_HASH "6", NULL, OID_URN NIST_HASH "6" },
  { "sha3-224", "SHA3-224", 28, NIST_HASH "7", NULL, MORE07 "sha3-224", NULL, FALSE, 0x2b5, 6 },
  { "sha3-256", "SHA3-256", 32, NIST_HASH "8", NULL, MORE07 "sha3-256", NULL, FALSE, 0x2b0, 7 },
  { "sha3-384", "SHA3-384", 48, NIST_HASH "9", NULL, MORE07 "sha3-384", NULL, FALSE, 0x2c0, 8 },
  { "sha3-512", "SHA3-512", 64, NIST_HASH "10", NULL, MORE07 "sha3-512", NULL, FALSE, 0x2d0, 9 },
  { "sha1", "SHA-1", 20, "1.3.14.3.2.26", NULL, DSIG "sha1", NULL, FALSE, 0x220, 1 },
  { "ripemd160", "RIPEMD-160", 20, "1.3.36.3.2.1", NULL, XMLENC "ripemd160", NULL, TRUE },
  { "md5", "MD5", 16, "1.2.840.113549.2.5", NULL, MORE "md5", NULL, TRUE },

  { "gost2015-512", "ST RK GOST R 34.11-2015 (512)", 64, KZ "3.3", NULL,
    KZ_URN "gostr34112015-512", NULL, TRUE, .ops = &ddc_hash_streebog },
  { "gost2015-256", "ST RK GOST R 34.11-2015 (256)", 32, KZ "3.2", NULL,
    KZ_URN "gostr34112015-256", NULL, TRUE, .ops = &ddc_hash_streebog },
  /* The NCA hashes with the standard's test table. TumarCSP names the hash by that table's OID. */
  { "gost34311-kz", "GOST 34.311-95", 32, KZ "3.1", KZ "3.1.1.0",
    MORE "gost34311", NULL, TRUE, .ops = &ddc_hash_gost94_test },

  { "streebog256", "GOST R 34.11-2012 (256)", 32, TC26 "1.2.2", NULL,
    RU_URN "gostr34112012-256", .ops = &ddc_hash_streebog },
  { "streebog512", "GOST R 34.11-2012 (512)", 64, TC26 "1.2.3", NULL,
    RU_URN "gostr34112012-512", .ops = &ddc_hash_streebog },
  { "gost94", "GOST R 34.11-94", 32, CRYPTOPRO "9", NULL,
    RU_URN "gostr3411", MORE "gostr3411", .ops = &ddc_hash_gost94_cryptopro },

  { "gost34311", "GOST 34.311-95", 32, UA "2.1", NULL,
    XMLENC "gost34311", .ops = &ddc_hash_gost34311 },
  { "kupyna256", "Kupyna-256", 32, UA "2.2.1", NULL,
    XMLENC "dstu7564-256", .ops = &ddc_hash_kupyna_short },
  { "kupyna384", "Kupyna-384", 48, UA "2.2.2", NULL,
    OID_URN UA "2.2.2", .ops = &ddc_hash_kupyna_long },
  { "kupyna512", "Kupyna-512", 64, UA "2.2.3", NULL,
    OID_URN UA "2.2.3", .ops = &ddc_hash_kupyna_long },

  { "belt-hash", "belt-hash", 32, BY "31.81", NULL,
    OID_URN BY "31.81", NULL, TRUE, .ops = &ddc_hash_belt },
  { "bash256", "bash256", 32, BY "77.11", NULL,
    OID_URN BY "77.11", NULL, TRUE, .ops = &ddc_hash_bash256 },
  { "bash384", "bash384", 48, BY "77.12", NULL,
    OID_URN BY "77.12", NULL, TRUE, .ops = &ddc_hash_bash384 },
  { "bash512", "bash512", 64, BY "77.13", NULL,
    OID_URN BY "77.13", NULL, TRUE, .ops = &ddc_hash_bash512 },
};

static const DdcKeyFamily families[] = {
  { "rsa", "RSA", NULL, DDC_KEY_RSA, { PKCS1 "1", PKCS1 "10" }, "sha256", NULL, 0x0, 0x1 },
  { "dsa", "DSA", NULL, DDC_KEY_DSA, { "1.2.840.10040.4.1" }, "sha256", NULL, 0x1, 0x11 },
  { "ecdsa", "ECDSA", NULL, DDC_KEY_ECDSA, { X9_62 "2.1" }, "sha256", X9_62 "3.1.7", 0x3, 0x1041 },
  { "eddsa", "Ed25519", NULL, DDC_KEY_EDDSA, { "1.3.101.112" }, NULL, NULL, 0x40, 0x1057 },

  { "gost512", "ST RK GOST R 34.10-2015", "KZ", DDC_KEY_GOST, { KZ "1.2.2" },
    "gost2015-512", KZ "1.2.2.1", 0xd4321003, 0xd4321006, KZ "3.3", &ddc_scheme_gost_kz2015 },
  { "gost256", "ST RK GOST R 34.10-2015", "KZ", DDC_KEY_GOST, { KZ "1.2.1" },
    "gost2015-256", KZ "1.2.1.1", 0x30, 0x1201, KZ "3.2", &ddc_scheme_gost_kz2015 },
  { "gost2004", "GOST 34.310-2004", "KZ", DDC_KEY_GOST, { KZ "1.1.1", TUMAR "5.8" },
    "gost34311-kz", KZ "1.1.1.1", 0x30, 0x1201, KZ "3.1.1.0", &ddc_scheme_gost_kz2004 },

  { "gost2012", "GOST R 34.10-2012", "RU", DDC_KEY_GOST, { TC26 "1.1.1" },
    "streebog256", CRYPTOPRO "35.1", 0x30, 0x1201, TC26 "1.2.2", &ddc_scheme_gost_ru },
  { "gost2012-512", "GOST R 34.10-2012", "RU", DDC_KEY_GOST, { TC26 "1.1.2" },
    "streebog512", TC26 "2.1.2.1", 0xd4321003, 0xd4321006, TC26 "1.2.3", &ddc_scheme_gost_ru },
  { "gost2001", "GOST R 34.10-2001", "RU", DDC_KEY_GOST, { CRYPTOPRO "19" },
    "gost94", CRYPTOPRO "35.1", 0x30, 0x1201, CRYPTOPRO "30.1", &ddc_scheme_gost_ru },

  { "dstu4145", "DSTU 4145", "UA", DDC_KEY_DSTU, { UA "3.1.1", UA "3.1.1.1.1" },
    "gost34311", UA "3.1.1.2.6", 0x80420131, 0x80420031, NULL, &ddc_scheme_dstu },

  { "bign", "bign", "BY", DDC_KEY_BIGN, { BY "45.2.1" },
    "belt-hash", BY "45.3.1", 0x3, 0x8001, NULL, &ddc_scheme_bign },
};

#define RSA(oid, digest, uri) { oid, "rsa", digest, uri, DDC_LAYOUT_PLAIN, TRUE }
#define PSS(digest, uri) { PKCS1 "10", "rsa", digest, uri, DDC_LAYOUT_PLAIN, FALSE, TRUE }
#define DSA(oid, digest, uri) { oid, "dsa", digest, uri, DDC_LAYOUT_DER }
#define ECDSA(oid, digest, uri) { oid, "ecdsa", digest, uri, DDC_LAYOUT_DER }
#define NCA(oid, family, digest, uri) { oid, family, digest, uri, DDC_LAYOUT_REVERSED, TRUE }
#define DSTU(oid, digest) { oid, "dstu4145", digest, OID_URN oid }
#define BIGN(oid, digest) { oid, "bign", digest, OID_URN oid, DDC_LAYOUT_PLAIN, TRUE }

/* A key's OID has a row wherever signers put it in place of a signature's. */
static const DdcSignatureAlgorithm signatures[] = {
  RSA (PKCS1 "11", "sha256", MORE "rsa-sha256"),
  RSA (PKCS1 "12", "sha384", MORE "rsa-sha384"),
  RSA (PKCS1 "13", "sha512", MORE "rsa-sha512"),
  RSA (PKCS1 "14", "sha224", MORE "rsa-sha224"),
  RSA (PKCS1 "15", "sha512-224", NULL),
  RSA (PKCS1 "16", "sha512-256", NULL),
  RSA (NIST_SIGN "13", "sha3-224", NULL),
  RSA (NIST_SIGN "14", "sha3-256", NULL),
  RSA (NIST_SIGN "15", "sha3-384", NULL),
  RSA (NIST_SIGN "16", "sha3-512", NULL),
  RSA (PKCS1 "5", "sha1", DSIG "rsa-sha1"),
  RSA ("1.3.14.3.2.29", "sha1", NULL),
  RSA ("1.3.36.3.3.1.2", "ripemd160", MORE "rsa-ripemd160"),
  RSA (PKCS1 "4", "md5", MORE "rsa-md5"),
  RSA (PKCS1 "1", NULL, NULL),

  PSS (NULL, MORE07 "rsa-pss"),
  PSS ("sha256", MORE07 "sha256-rsa-MGF1"),
  PSS ("sha384", MORE07 "sha384-rsa-MGF1"),
  PSS ("sha512", MORE07 "sha512-rsa-MGF1"),
  PSS ("sha224", MORE07 "sha224-rsa-MGF1"),
  PSS ("sha3-224", MORE07 "sha3-224-rsa-MGF1"),
  PSS ("sha3-256", MORE07 "sha3-256-rsa-MGF1"),
  PSS ("sha3-384", MORE07 "sha3-384-rsa-MGF1"),
  PSS ("sha3-512", MORE07 "sha3-512-rsa-MGF1"),
  PSS ("sha1", MORE07 "sha1-rsa-MGF1"),

  DSA (NIST_SIGN "2", "sha256", DSIG11 "dsa-sha256"),
  DSA (NIST_SIGN "1", "sha224", NULL),
  DSA (NIST_SIGN "3", "sha384", NULL),
  DSA (NIST_SIGN "4", "sha512", NULL),
  DSA ("1.2.840.10040.4.3", "sha1", DSIG "dsa-sha1"),
  DSA ("1.2.840.10040.4.1", NULL, NULL),

  ECDSA (X9_62 "4.3.2", "sha256", MORE "ecdsa-sha256"),
  ECDSA (X9_62 "4.3.3", "sha384", MORE "ecdsa-sha384"),
  ECDSA (X9_62 "4.3.4", "sha512", MORE "ecdsa-sha512"),
  ECDSA (X9_62 "4.3.1", "sha224", MORE "ecdsa-sha224"),
  ECDSA (NIST_SIGN "9", "sha3-224", MORE21 "ecdsa-sha3-224"),
  ECDSA (NIST_SIGN "10", "sha3-256", MORE21 "ecdsa-sha3-256"),
  ECDSA (NIST_SIGN "11", "sha3-384", MORE21 "ecdsa-sha3-384"),
  ECDSA (NIST_SIGN "12", "sha3-512", MORE21 "ecdsa-sha3-512"),
  ECDSA (X9_62 "4.1", "sha1", MORE "ecdsa-sha1"),
  ECDSA (X9_62 "2.1", NULL, NULL),
  { BSI_PLAIN "2", "ecdsa", "sha224" },
  { BSI_PLAIN "3", "ecdsa", "sha256" },
  { BSI_PLAIN "4", "ecdsa", "sha384" },
  { BSI_PLAIN "5", "ecdsa", "sha512" },

  { "1.3.101.112", "eddsa", "sha512", MORE21 "eddsa-ed25519" },

  NCA (KZ "1.2.3.2", "gost512", "gost2015-512", KZ_URN "gostr34102015-gostr34112015-512"),
  NCA (KZ "1.2.2", "gost512", "gost2015-512", NULL),
  NCA (KZ "1.2.3.1", "gost256", "gost2015-256", KZ_URN "gostr34102015-gostr34112015-256"),
  NCA (KZ "1.2.1", "gost256", "gost2015-256", NULL),
  NCA (KZ "1.1.2", "gost2004", "gost34311-kz", MORE "gost34310-gost34311"),
  NCA (KZ "1.1.1", "gost2004", "gost34311-kz", NULL),
  NCA (TUMAR "2.2", "gost2004", "gost34311-kz", NULL),
  NCA (TUMAR "5.8", "gost2004", "gost34311-kz", NULL),

  { TC26 "1.3.2", "gost2012", "streebog256", RU_URN "gostr34102012-gostr34112012-256" },
  { TC26 "1.1.1", "gost2012", "streebog256" },
  { TC26 "1.3.3", "gost2012-512", "streebog512", RU_URN "gostr34102012-gostr34112012-512" },
  { TC26 "1.1.2", "gost2012-512", "streebog512" },
  { CRYPTOPRO "3", "gost2001", "gost94", RU_URN "gostr34102001-gostr3411",
    .uri_alias = MORE "gostr34102001-gostr3411" },
  { CRYPTOPRO "19", "gost2001", "gost94" },

  { UA "3.1.1", "dstu4145", "gost34311", MORE "dstu4145-gost34311" },
  { UA "3.1.1.1.1", "dstu4145", "gost34311", NULL, DDC_LAYOUT_REVERSED },
  { UA "3.6.1.1", "dstu4145", "kupyna256", MORE "dstu4145-dstu7564-256" },
  DSTU (UA "3.6.1", "kupyna256"),
  DSTU (UA "3.6.2.1", "kupyna384"),
  DSTU (UA "3.6.3.1", "kupyna512"),

  BIGN (BY "45.12", "belt-hash"),
  BIGN (BY "45.13", "bash256"),
  BIGN (BY "45.14", "bash384"),
  BIGN (BY "45.15", "bash512"),
  BIGN (BY "45.11", NULL),
  BIGN (BY "45.2.1", NULL),
};

/* Algorithms that a standard allows and that no sample lets us implement. An entry covers the
 * OIDs below it. */
static const struct
{
  const char *arc, *title;
} unsupported[] = {
  { UA "3.1.2", "DSTU 4145, optimal normal basis" },
  { UA "3.2", "GOST 34.310-95" },
  { CRYPTOPRO "20", "GOST R 34.10-94" },
  { CRYPTOPRO "4", "GOST R 34.10-94" },
};

/* clang-format on */

static gboolean
is_one_of (const char *wanted, const char *first, const char *second)
{
  return wanted != NULL && (g_strcmp0 (wanted, first) == 0 || g_strcmp0 (wanted, second) == 0);
}

static const char *
oid_in_uri (const char *uri)
{
  return uri != NULL && g_str_has_prefix (uri, OID_URN) ? uri + strlen (OID_URN) : NULL;
}

const DdcDigest *
ddc_digest_by_name (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (digests); i++)
    if (g_strcmp0 (name, digests[i].name) == 0)
      return &digests[i];
  return NULL;
}

const DdcDigest *
ddc_digest_by_oid (const char *oid)
{
  for (gsize i = 0; i < G_N_ELEMENTS (digests); i++)
    if (is_one_of (oid, digests[i].oid, digests[i].oid_alias))
      return &digests[i];
  return NULL;
}

const DdcDigest *
ddc_digest_by_uri (const char *uri)
{
  for (gsize i = 0; i < G_N_ELEMENTS (digests); i++)
    if (is_one_of (uri, digests[i].uri, digests[i].uri_alias))
      return &digests[i];
  return ddc_digest_by_oid (oid_in_uri (uri));
}

const DdcDigest *
ddc_digest_at (guint index)
{
  return index < G_N_ELEMENTS (digests) ? &digests[index] : NULL;
}

const DdcKeyFamily *
ddc_key_family_by_name (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    if (g_strcmp0 (name, families[i].name) == 0)
      return &families[i];
  return NULL;
}

const DdcKeyFamily *
ddc_key_family_by_oid (const char *key_oid)
{
  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    if (is_one_of (key_oid, families[i].key_oids[0], families[i].key_oids[1]))
      return &families[i];
  return NULL;
}

const DdcKeyFamily *
ddc_key_family_at (guint index)
{
  return index < G_N_ELEMENTS (families) ? &families[index] : NULL;
}

const DdcSignatureAlgorithm *
ddc_signature_algorithm_by_oid (const char *oid)
{
  for (gsize i = 0; i < G_N_ELEMENTS (signatures); i++)
    if (g_strcmp0 (oid, signatures[i].oid) == 0)
      return &signatures[i];
  return NULL;
}

const DdcSignatureAlgorithm *
ddc_signature_algorithm_by_uri (const char *uri)
{
  for (gsize i = 0; i < G_N_ELEMENTS (signatures); i++)
    if (is_one_of (uri, signatures[i].uri, signatures[i].uri_alias))
      return &signatures[i];
  return ddc_signature_algorithm_by_oid (oid_in_uri (uri));
}

const DdcSignatureAlgorithm *
ddc_signature_algorithm_for (const DdcKeyFamily *family, const DdcDigest *digest, gboolean pss)
{
  for (gsize i = 0; family != NULL && digest != NULL && i < G_N_ELEMENTS (signatures); i++)
    if (g_str_equal (family->name, signatures[i].family)
        && g_strcmp0 (digest->name, signatures[i].digest) == 0 && !pss == !signatures[i].pss)
      return &signatures[i];
  return NULL;
}

const DdcSignatureAlgorithm *
ddc_signature_algorithm_at (guint index)
{
  return index < G_N_ELEMENTS (signatures) ? &signatures[index] : NULL;
}

char *
ddc_algorithm_title (const char *oid)
{
  const DdcSignatureAlgorithm *signature = ddc_signature_algorithm_by_oid (oid);
  const DdcDigest *digest = ddc_digest_by_oid (oid);

  if (digest != NULL)
    return g_strdup (digest->title);
  if (signature != NULL)
    return g_strdup (signature->pss ? "RSA-PSS"
                                    : ddc_key_family_by_name (signature->family)->title);

  for (gsize i = 0; oid != NULL && i < G_N_ELEMENTS (unsupported); i++)
    {
      const gsize length = strlen (unsupported[i].arc);
      if (g_str_has_prefix (oid, unsupported[i].arc) && (oid[length] == '\0' || oid[length] == '.'))
        return g_strdup_printf ("%s (%s)", unsupported[i].title, oid);
    }
  return g_strdup (oid);
}

GBytes *
ddc_algorithm_identifier (const char *oid, gboolean null_parameters)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, oid);
  if (null_parameters)
    ddc_der_put_null (writer);
  return ddc_der_finish (writer);
}
