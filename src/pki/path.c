#include "pki/path.h"

#include "base/i18n.h"
#include "pki/name.h"
#include "pki/path-rules.h"
#include "pki/pins.h"
#include "pki/signed.h"

/* Far beyond real hierarchies; they end the search among certificates made to prolong it. */
#define LENGTH_LIMIT 12
#define STEP_LIMIT 200

typedef struct
{
  DdcTrust *trust;
  const DdcEvidence *pool;
  GPtrArray *chain; /* the part walked so far, borrowed */
  GPtrArray *paths;
  guint steps;
} Search;

static void
free_path (gpointer data)
{
  DdcPath *path = data;
  g_ptr_array_unref (path->certificates);
  g_free (path->algorithm);
  g_free (path->reason);
  g_free (path->advice);
  g_free (path);
}

GPtrArray *
ddc_certificates_named (DdcTrust *trust, const DdcEvidence *pool, GBytes *subject)
{
  GPtrArray *found = ddc_trust_certificates (trust, subject);
  const GPtrArray *others = pool != NULL ? ddc_evidence_certificates (pool) : NULL;
  for (guint i = 0; others != NULL && i < others->len; i++)
    {
      g_autoptr (DdcCertificate) shared = ddc_trust_intern (trust, others->pdata[i]);
      if (g_bytes_equal (ddc_certificate_subject_key (shared), subject))
        ddc_certificate_array_add (found, shared);
    }
  return found;
}

static DdcCertificate *
last_of (const GPtrArray *chain)
{
  return chain->pdata[chain->len - 1];
}

/* Takes REASON. The culprit is the last certificate unless the caller changes it. */
static DdcPath *
record (Search *search, DdcPathStatus status, char *reason, const char *advice)
{
  DdcPath *path = g_new0 (DdcPath, 1);
  path->status = status;
  path->certificates = ddc_certificate_array_new ();
  for (guint i = 0; i < search->chain->len; i++)
    g_ptr_array_add (path->certificates, ddc_certificate_ref (search->chain->pdata[i]));
  path->culprit = status != DDC_PATH_OK ? last_of (search->chain) : NULL;
  path->reason = reason;
  path->advice = g_strdup (advice);
  g_ptr_array_add (search->paths, path);
  return path;
}

static char *
find_broken_rule (Search *search, guint *culprit)
{
  if (search->chain->len == 1)
    return NULL;
  g_autoptr (GString) key = g_string_new (NULL);
  for (guint i = 0; i < search->chain->len; i++)
    g_string_append (key, ddc_certificate_sha256 (search->chain->pdata[i]));
  if (ddc_trust_recalls_chain (search->trust, key->str))
    return NULL;

  char *rule = ddc_path_find_broken_rule (search->chain, culprit);
  if (rule == NULL)
    ddc_trust_remember_chain (search->trust, key->str);
  return rule;
}

static gboolean
has_foreign_key (const DdcCertificate *certificate)
{
  const DdcKeyFamily *family = ddc_key_family_by_oid (ddc_certificate_key_oid (certificate));
  return family != NULL && family->country != NULL && !g_str_equal (family->country, "KZ");
}

/* Accredited means in Kazakhstan, which a chain with another country's algorithm cannot be. */
static void
record_anchored (Search *search, DdcAnchorKind kind)
{
  for (guint i = 0; i < search->chain->len; i++)
    if (ddc_certificate_is_test_ca (search->chain->pdata[i]))
      kind = DDC_ANCHOR_TEST;
    else if (kind == DDC_ANCHOR_ACCREDITED && has_foreign_key (search->chain->pdata[i]))
      kind = DDC_ANCHOR_OTHER;

  guint culprit = 0;
  g_autofree char *rule = find_broken_rule (search, &culprit);
  if (rule == NULL)
    {
      record (search, DDC_PATH_OK, g_strdup (""), "")->anchor_kind = kind;
      return;
    }
  g_autofree char *label = ddc_certificate_label (search->chain->pdata[culprit]);
  DdcPath *path = record (
    search, DDC_PATH_CONSTRAINT,
    g_strdup_printf (_ ("The certificate \"%s\" cannot be accepted: %s."), label, rule), "");
  path->anchor_kind = kind;
  path->culprit = search->chain->pdata[culprit];
}

static const char *
nca_test_advice (void)
{
  return _ ("It belongs to the NCA's test hierarchy, which has no legal force. For testing, add "
            "the test CA's certificates with: ddcard trust add FILE");
}

static void
record_unknown_root (Search *search)
{
  DdcCertificate *root = last_of (search->chain);
  const char *advice = _ ("If you trust this authority, get its certificate from a source you "
                          "trust, compare the fingerprint and run: ddcard trust add FILE");
  if (ddc_certificate_is_practice (root))
    advice = _ ("It is a practice CA, which has no legal force. To accept it for one command, "
                "give its root.pem with --trust.");
  else if (ddc_certificate_is_test_ca (root))
    advice = nca_test_advice ();

  g_autofree char *label = ddc_certificate_label (root);
  record (search, DDC_PATH_UNKNOWN_ROOT,
          g_strdup_printf (_ ("The root certificate \"%s\" (SHA-256 %s) is not trusted."), label,
                           ddc_certificate_sha256 (root)),
          advice);
}

static void
record_no_issuer (Search *search)
{
  DdcCertificate *last = last_of (search->chain);
  const DdcPin *pin = ddc_pin_guess_issuer (last);
  const char *advice = _ ("Supply it with --evidence or let --online fetch it. If you trust that "
                          "authority, add its certificates with: ddcard trust add FILE");
  if (pin != NULL)
    advice = pin->is_test ? nca_test_advice ()
                          : _ ("Download the NCA's certificates with: ddcard trust update");

  g_autofree char *label = ddc_certificate_label (last);
  g_autofree char *issuer = ddc_name_label (ddc_certificate_issuer (last));
  record (search, DDC_PATH_NO_ISSUER,
          g_strdup_printf (_ ("The certificate of \"%s\", which issued \"%s\", was not found."),
                           issuer, label),
          advice);
}

static void
record_bad_link (Search *search, DdcCertificate *issuer, const GError *cause)
{
  DdcCertificate *last = last_of (search->chain);
  gboolean unsupported = cause->code == DDC_ERROR_UNSUPPORTED;
  g_autofree char *label = ddc_certificate_label (last);
  g_autofree char *issuer_label = ddc_certificate_label (issuer);
  DdcPath *path =
    record (search, unsupported ? DDC_PATH_UNSUPPORTED : DDC_PATH_BAD_SIGNATURE,
            g_strdup_printf (_ ("The certificate \"%s\" cannot be traced to \"%s\". %s"), label,
                             issuer_label, cause->message),
            "");
  if (unsupported)
    path->algorithm =
      ddc_signed_unsupported_oid (ddc_certificate_signature_algorithm (last), issuer);
}

/* Whether the identifiers already tell that ISSUER holds another key of the same CA. */
static gboolean
is_other_key (const DdcCertificate *certificate, const DdcCertificate *issuer)
{
  GBytes *wanted = ddc_certificate_authority_key_id (certificate);
  GBytes *held = ddc_certificate_key_id (issuer);
  return wanted != NULL && held != NULL && !g_bytes_equal (wanted, held);
}

/* RFC 4158, 2.4.2: a name and key may not come twice. */
static gboolean
closes_loop (const GPtrArray *chain, const DdcCertificate *candidate)
{
  for (guint i = 0; i < chain->len; i++)
    if (ddc_der_equal (ddc_certificate_spki (chain->pdata[i]), ddc_certificate_spki (candidate))
        && g_bytes_equal (ddc_certificate_subject_key (chain->pdata[i]),
                          ddc_certificate_subject_key (candidate)))
      return TRUE;
  return FALSE;
}

static void walk (Search *search, DdcCertificate *certificate);

/* Records at least one path. */
static void
try_issuers (Search *search, DdcCertificate *certificate)
{
  g_autoptr (GPtrArray) candidates =
    ddc_certificates_named (search->trust, search->pool, ddc_certificate_issuer_key (certificate));
  guint recorded = search->paths->len;
  for (guint i = 0; i < candidates->len && search->chain->len < LENGTH_LIMIT; i++)
    {
      DdcCertificate *issuer = candidates->pdata[i];
      if (closes_loop (search->chain, issuer) || ++search->steps > STEP_LIMIT)
        continue;
      g_autoptr (GError) cause = NULL;
      if (ddc_certificate_check_issuer (certificate, issuer, &cause))
        walk (search, issuer);
      else if (!is_other_key (certificate, issuer))
        record_bad_link (search, issuer, cause);
    }

  if (ddc_certificate_is_root (certificate))
    record_unknown_root (search);
  else if (search->paths->len == recorded)
    record_no_issuer (search);
}

static void
walk (Search *search, DdcCertificate *certificate)
{
  g_ptr_array_add (search->chain, certificate);
  DdcAnchorKind kind = ddc_trust_anchor_kind (search->trust, certificate);
  if (kind != DDC_ANCHOR_NONE)
    record_anchored (search, kind);
  else
    try_issuers (search, certificate);
  g_ptr_array_remove_index (search->chain, search->chain->len - 1);
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  const DdcPath *left = *(DdcPath *const *)a;
  const DdcPath *right = *(DdcPath *const *)b;
  if (left->status != right->status)
    return (int)left->status - (int)right->status;
  if (left->anchor_kind != right->anchor_kind)
    return (int)left->anchor_kind - (int)right->anchor_kind;
  return (int)left->certificates->len - (int)right->certificates->len;
}

GPtrArray *
ddc_paths_build (DdcTrust *trust, const DdcEvidence *pool, DdcCertificate *target)
{
  g_autoptr (DdcCertificate) shared = ddc_trust_intern (trust, target);
  g_autoptr (GPtrArray) chain = g_ptr_array_new ();
  Search search = { trust, pool, chain, g_ptr_array_new_with_free_func (free_path) };
  walk (&search, shared);
  g_ptr_array_sort (search.paths, compare_paths);
  return search.paths;
}
