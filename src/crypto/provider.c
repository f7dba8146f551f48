/* Registration: the provider's lists of algorithms, and the entries in OpenSSL's own tables that
 * lead from a certificate's OIDs to them. Every list is built from algorithm.c. */
#include "crypto/provider.h"

#include "crypto/provider-parts.h"

#include <openssl/provider.h>

#define PROPERTIES "provider=" DDC_PROVIDER_NAME
#define MAX_ROWS 32

/* Filled once. Each list ends with a zeroed row. */
static struct
{
  OSSL_ALGORITHM key_managers[MAX_ROWS], decoders[MAX_ROWS], encoders[MAX_ROWS], digests[MAX_ROWS];
  EVP_MD *fetched[MAX_ROWS];
  OSSL_PROVIDER *builtin, *ours;
} registry;

static const OSSL_ALGORITHM signatures[] = {
  { DDC_PROVIDER_SIGNATURE, PROPERTIES, ddc_provider_signature },
  { NULL },
};

static const OSSL_ALGORITHM *
query_operation (void *provider G_GNUC_UNUSED, int operation, int *no_cache)
{
  *no_cache = 0;
  switch (operation)
    {
    case OSSL_OP_DIGEST:
      return registry.digests;
    case OSSL_OP_KEYMGMT:
      return registry.key_managers;
    case OSSL_OP_SIGNATURE:
      return signatures;
    case OSSL_OP_DECODER:
      return registry.decoders;
    case OSSL_OP_ENCODER:
      return registry.encoders;
    default:
      return NULL;
    }
}

static void
tear_down (void *provider)
{
  OSSL_LIB_CTX_free (provider);
}

/* The provider's context is a library context, which the decoder and encoder need for streams. */
static int
start_provider (const OSSL_CORE_HANDLE *handle, const OSSL_DISPATCH *core,
                const OSSL_DISPATCH **functions, void **provider)
{
  static const OSSL_DISPATCH ours[] = {
    DDC_DISPATCH (PROVIDER_QUERY_OPERATION, query_operation),
    DDC_DISPATCH (PROVIDER_TEARDOWN, tear_down),
    { 0 },
  };

  *functions = ours;
  *provider = OSSL_LIB_CTX_new_from_dispatch (handle, core);
  return *provider != NULL;
}

/* An OID that OpenSSL does not know is given itself as its name. */
static int
nid_of (const char *oid)
{
  g_autoptr (ASN1_OBJECT) object = OBJ_txt2obj (oid, 1);
  const int nid = OBJ_obj2nid (object);
  return nid != NID_undef ? nid : OBJ_create (oid, oid, oid);
}

/* OpenSSL asks for an algorithm by OID, short name or long name, depending on the caller. */
static const char *
names_of (const char *oid, const char *alias)
{
  const char *const oids[] = { oid, alias };
  g_autoptr (GString) names = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (oids) && oids[i] != NULL; i++)
    {
      const int nid = nid_of (oids[i]);
      g_string_append_printf (names, ":%s", oids[i]);
      if (!g_str_equal (OBJ_nid2sn (nid), oids[i]))
        g_string_append_printf (names, ":%s:%s", OBJ_nid2sn (nid), OBJ_nid2ln (nid));
    }
  return g_intern_string (names->str + 1);
}

static void
list_algorithms (void)
{
  const DdcKeyFamily *family;
  const DdcDigest *digest;

  for (guint i = 0, row = 0; (family = ddc_key_family_at (i)) != NULL; i++)
    if (family->scheme != NULL)
      {
        const char *names = names_of (family->key_oids[0], family->key_oids[1]);
        g_assert (row + 1 < MAX_ROWS);
        registry.key_managers[row] =
          (OSSL_ALGORITHM){ names, PROPERTIES, ddc_provider_key_manager };
        registry.decoders[row] =
          (OSSL_ALGORITHM){ names, PROPERTIES ",input=der,structure=SubjectPublicKeyInfo",
                            ddc_provider_decoder };
        registry.encoders[row++] =
          (OSSL_ALGORITHM){ names, PROPERTIES ",output=der,structure=SubjectPublicKeyInfo",
                            ddc_provider_encoder };
      }

  for (guint i = 0, row = 0; (digest = ddc_digest_at (i)) != NULL; i++)
    if (digest->ops != NULL)
      {
        const OSSL_DISPATCH *functions = ddc_provider_digest (digest);
        g_assert (row + 1 < MAX_ROWS && functions != NULL);
        registry.digests[row++] =
          (OSSL_ALGORITHM){ names_of (digest->oid, digest->oid_alias), PROPERTIES, functions };
      }
}

/* X509_verify maps a signature's OID to a digest and a key type, and looks the digest up in the
 * table of names that predates providers. */
static void
link_signature_algorithms (void)
{
  const DdcSignatureAlgorithm *algorithm;
  const DdcDigest *digest;

  for (guint i = 0, row = 0; (digest = ddc_digest_at (i)) != NULL; i++)
    if (digest->ops != NULL)
      {
        EVP_MD *md = registry.fetched[row++] = EVP_MD_fetch (NULL, digest->oid, NULL);
        OBJ_NAME_add (OBJ_nid2sn (nid_of (digest->oid)), OBJ_NAME_TYPE_MD_METH, (const char *)md);
      }

  for (guint i = 0; (algorithm = ddc_signature_algorithm_at (i)) != NULL; i++)
    {
      const DdcKeyFamily *family = ddc_key_family_by_name (algorithm->family);
      digest = ddc_digest_by_name (algorithm->digest);
      if (family->scheme == NULL || digest == NULL)
        continue;

      const int nid = nid_of (algorithm->oid);
      if (!OBJ_find_sigid_algs (nid, NULL, NULL))
        OBJ_add_sigid (nid, nid_of (digest->oid), nid_of (family->key_oids[0]));
    }
}

static void
release (void)
{
  for (gsize i = 0; i < MAX_ROWS; i++)
    EVP_MD_free (registry.fetched[i]);
  OSSL_PROVIDER_unload (registry.ours);
  OSSL_PROVIDER_unload (registry.builtin);
}

void
ddc_crypto_init (void)
{
  static gsize ready;

  if (!g_once_init_enter (&ready))
    return;

  /* A configuration could load the gost engine, which would take the Russian OIDs for itself. */
  OPENSSL_init_crypto (OPENSSL_INIT_NO_LOAD_CONFIG, NULL);
  list_algorithms ();
  OSSL_PROVIDER_add_builtin (NULL, DDC_PROVIDER_NAME, start_provider);
  registry.builtin = OSSL_PROVIDER_load (NULL, "default");
  registry.ours = OSSL_PROVIDER_load (NULL, DDC_PROVIDER_NAME);
  link_signature_algorithms ();
  OPENSSL_atexit (release);
  g_once_init_leave (&ready, 1);
}
