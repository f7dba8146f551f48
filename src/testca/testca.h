/* A certification authority in memory: certificates, time stamps, OCSP answers and CRLs with any
 * contents, right or wrong. Nothing here reads the clock, a file or the network, and nothing
 * shares code with the readers in pki/ and cades/.
 *
 * Each call takes a description in which a zero or NULL field means the ordinary value:
 *
 *   g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("gost512");
 *   g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (ca->issuing, .not_after = noon);
 *   g_autoptr (GBytes) token = DDC_TEST_STAMP (ca->tsa, .data = value, .time = noon);
 *   g_autoptr (GBytes) proof = DDC_TEST_OCSP (ca->responder, user, .this_update = noon);
 *
 * A description that cannot be encoded, such as an unknown family, gives NULL. */
#pragma once

#include "crypto/signer.h"

/* What certificates name as their CA's address. Nothing can listen on port 0, so the address
 * leads somewhere only while a configuration maps it to a running server. */
#define DDC_TEST_ADDRESS "http://127.0.0.1:0/"
/* The certificate policy with which every CA here says that it has no legal force. For a CA
 * without it, give .extensions = "certificatePolicies=". */
#define DDC_TEST_MARK "2.999.398.1"
/* The time-stamp policy of a TSA whose family NCA does not use. */
#define DDC_TEST_TSA_POLICY "2.999.398.2"
/* The ordinary validity period: 2020-01-01 to 2049-01-01. */
#define DDC_TEST_NOT_BEFORE ((DdcTime)1577836800 * G_USEC_PER_SEC)
#define DDC_TEST_NOT_AFTER ((DdcTime)2493072000 * G_USEC_PER_SEC)

/* Certificates */

typedef enum
{
  DDC_TEST_PERSON,         /* an individual's signing key */
  DDC_TEST_HEAD,           /* the head of an organization */
  DDC_TEST_EMPLOYEE,       /* an employee of an organization */
  DDC_TEST_SYSTEM,         /* an organization's information system: no person, no IIN */
  DDC_TEST_AUTHENTICATION, /* an individual's key for logging in, not for signing */
  DDC_TEST_CA,             /* a root if it has no issuer */
  DDC_TEST_TSA,
  DDC_TEST_RESPONDER,
} DdcTestRole;

typedef struct
{
  DdcTestRole role;
  const char *family; /* a family of the algorithm table; the issuer's by default */
  EVP_PKEY *key;      /* an existing key of that family, in place of a new one */
  const char *digest; /* OID of the hash with which the issuer signs */
  const char *serial; /* hexadecimal; 20 random bytes by default */
  DdcTime not_before, not_after;

  /* Parts of an NCA-shaped subject. In every text field from here on, "" leaves the part out. */
  const char *name; /* "SURNAME FIRSTNAME", or the name of a CA or a service */
  const char *patronymic, *iin, *organization, *bin;
  /* The whole subject instead, one attribute per line: "CN=Some One\nC=KZ". */
  const char *subject;

  /* In the syntax of x509v3_config(5): "critical,digitalSignature", "timeStamping,1.2.3". */
  const char *key_usage, *extended_key_usage;
  /* Lines of the same syntax that add or replace extensions; an empty value removes one:
   * "basicConstraints=critical,CA:TRUE,pathlen:0\nfreshestCRL=\n1.2.3=critical,DER:0500". */
  const char *extensions;
  /* What precedes "ocsp", "issuing.crl", "issuing-delta.crl", "issuing.cer", "root.crl" and
   * "root.cer" in the certificate's addresses; DDC_TEST_ADDRESS by default. */
  const char *address;
} DdcTestCertificate;

/* The holder of a key and a certificate. The fields are for reading. */
typedef struct DdcTestParty DdcTestParty;
struct DdcTestParty
{
  DdcTestParty *issuer; /* NULL for a root */
  char *family;
  EVP_PKEY *key;
  X509 *x509;
  GBytes *der;     /* the certificate */
  GBytes *serial;  /* big-endian magnitude */
  GArray *revoked; /* DdcTestRevocation: what this party has revoked as an issuer */
};

/* A party certified by ISSUER, or by itself if that is NULL. */
DdcTestParty *ddc_test_issue (DdcTestParty *issuer, const DdcTestCertificate *certificate);
#define DDC_TEST_ISSUE(issuer, ...) ddc_test_issue (issuer, &(DdcTestCertificate){ __VA_ARGS__ })
DdcTestParty *ddc_test_party_ref (DdcTestParty *party);
void ddc_test_party_unref (DdcTestParty *party);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestParty, ddc_test_party_unref)

/* A new signer with the party's key and certificate. */
DdcSigner *ddc_test_party_signer (const DdcTestParty *party);
/* The certificate as PEM. */
GBytes *ddc_test_party_pem (const DdcTestParty *party);

/* The usual hierarchy: the root certifies the issuing CA, which certifies the other three. */
typedef struct
{
  DdcTestParty *root, *issuing, *tsa, *responder, *user;
} DdcTestCa;

/* Every root has a name of its own. "ecdsa" is the quickest family, "rsa" by far the slowest. */
DdcTestCa *ddc_test_ca_new (const char *family);
void ddc_test_ca_free (DdcTestCa *ca);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestCa, ddc_test_ca_free)

/* Revocation */

typedef struct
{
  GBytes *serial;
  DdcTime time;
  int reason; /* CRL_REASON_* of OpenSSL; CRL_REASON_NONE leaves it out */
} DdcTestRevocation;

/* Records with PARTY's issuer that it is revoked from TIME on. A later record supersedes an
 * earlier one, so CRL_REASON_REMOVE_FROM_CRL lifts a hold. OCSP answers and CRLs show the records
 * up to their thisUpdate. Not to be called while another thread uses the issuer. */
void ddc_test_revoke (const DdcTestParty *party, DdcTime time, int reason);

/* Time stamps (RFC 3161) */

typedef enum
{
  DDC_TEST_ESS_V2, /* signing-certificate-v2 with SHA-256 */
  DDC_TEST_ESS_V1, /* signing-certificate with SHA-1, as NCA writes it */
  DDC_TEST_ESS_NONE,
} DdcTestEss;

typedef struct
{
  DdcTime time;       /* genTime, required; a fraction of a second is kept */
  GBytes *data;       /* what to stamp, or else... */
  GBytes *imprint;    /* ...its hash */
  const char *digest; /* OID of the imprint's hash; that of the TSA's family by default */
  const char *policy; /* NCA's policy for the TSA's family by default */
  GBytes *serial;     /* big-endian magnitudes; 20 random bytes, and no nonce, by default */
  GBytes *nonce;
  DdcTime accuracy; /* in microseconds */
  gboolean ordering;
  const DdcTestParty *tsa_name; /* whose subject goes in the tsa field */
  DdcTestEss ess;
  const DdcTestParty *ess_party; /* whom that attribute names; the TSA by default */
  const char *signature_digest;  /* OID of the hash with which the TSA signs */
  gboolean no_certificates;      /* leave out the TSA's certificate */
  gboolean with_chain;           /* add its issuers, up to the root */
  GBytes *algorithm;             /* the imprint's whole AlgorithmIdentifier, in place of digest */
  GBytes *encoded_nonce;         /* a whole INTEGER, in place of nonce */
} DdcTestStamp;

/* A TimeStampToken signed by TSA, which may be any party. */
GBytes *ddc_test_stamp (const DdcTestParty *tsa, const DdcTestStamp *stamp);
#define DDC_TEST_STAMP(tsa, ...) ddc_test_stamp (tsa, &(DdcTestStamp){ __VA_ARGS__ })
/* A TimeStampResp that grants TOKEN. */
GBytes *ddc_test_stamp_granted (GBytes *token);
/* One with any TS_STATUS_*, and a TS_INFO_* or -1. TEXT and TOKEN may be NULL. */
GBytes *ddc_test_stamp_response (int status, int failure, const char *text, GBytes *token);

/* OCSP (RFC 6960) */

typedef enum
{
  DDC_TEST_AS_RECORDED, /* revoked if ddc_test_revoke says so at thisUpdate, else good */
  DDC_TEST_GOOD,
  DDC_TEST_REVOKED,
  DDC_TEST_UNKNOWN,
} DdcTestStatus;

typedef struct
{
  DdcTime this_update; /* required */
  DdcTime next_update; /* absent by default, as with NCA */
  DdcTime produced_at; /* thisUpdate by default */
  DdcTestStatus status;
  DdcTime revoked_at;       /* for DDC_TEST_REVOKED; zero is 1970, "never issued" */
  int reason;               /* for DDC_TEST_REVOKED */
  GBytes *nonce;            /* wrapped in an inner OCTET STRING */
  const char *digest;       /* OID of the CertID's hash; SHA-256 by default */
  gboolean by_key;          /* name the responder by its key's hash */
  gboolean no_certificates; /* leave out the responder's certificate */
  const char *extensions;   /* response extensions, written as for a certificate */
} DdcTestOcsp;

/* A BasicOCSPResponse about SUBJECT, signed by RESPONDER, which may be any party. */
GBytes *ddc_test_ocsp (const DdcTestParty *responder, const DdcTestParty *subject,
                       const DdcTestOcsp *ocsp);
#define DDC_TEST_OCSP(responder, subject, ...)                                                     \
  ddc_test_ocsp (responder, subject, &(DdcTestOcsp){ __VA_ARGS__ })
/* An OCSPResponse with an OCSP_RESPONSE_STATUS_* (0 is success) around BASIC, which may be NULL. */
GBytes *ddc_test_ocsp_response (int status, GBytes *basic);

/* CRLs (RFC 5280) */

typedef struct
{
  DdcTime this_update; /* required */
  DdcTime next_update; /* a day later by default; DDC_TIME_NONE leaves it out */
  guint64 number;      /* 1 by default */
  /* Makes a delta for the base with this number. NCA numbers its deltas apart from their bases,
   * such as .number = 10, .delta_of = 14. */
  guint64 delta_of;
  DdcTime since;                    /* for a delta: list only what was recorded after this */
  gboolean no_records;              /* do not list what ddc_test_revoke recorded */
  const DdcTestRevocation *entries; /* further entries */
  gsize n_entries;
  guint filler;               /* this many entries for serials that nobody has */
  const char *extensions;     /* written as for a certificate */
  const DdcTestParty *signer; /* whose key signs; the issuer's by default */
} DdcTestCrl;

GBytes *ddc_test_crl (const DdcTestParty *issuer, const DdcTestCrl *crl);
#define DDC_TEST_CRL(issuer, ...) ddc_test_crl (issuer, &(DdcTestCrl){ __VA_ARGS__ })
