#include "pki/path-rules.h"

#include "base/i18n.h"

static const struct
{
  int code;
  const char *words;
} rules[] = {
  { X509_V_ERR_INVALID_CA, N_ ("it is not allowed to issue certificates") },
  { X509_V_ERR_KEYUSAGE_NO_CERTSIGN, N_ ("it is not allowed to issue certificates") },
  { X509_V_ERR_PATH_LENGTH_EXCEEDED, N_ ("the chain below it is longer than it allows") },
  { X509_V_ERR_PERMITTED_VIOLATION, N_ ("it has a name that its CA may not certify") },
  { X509_V_ERR_EXCLUDED_VIOLATION, N_ ("it has a name that its CA may not certify") },
  { X509_V_ERR_NO_EXPLICIT_POLICY, N_ ("it lacks a certificate policy that the chain requires") },
  { X509_V_ERR_INVALID_POLICY_EXTENSION, N_ ("its policy extensions are malformed") },
  { X509_V_ERR_UNHANDLED_CRITICAL_EXTENSION, N_ ("it has an unknown critical extension") },
  { X509_V_ERR_INVALID_EXTENSION, N_ ("it is malformed") },
};

static char *
describe_rule (int code)
{
  for (gsize i = 0; i < G_N_ELEMENTS (rules); i++)
    if (rules[i].code == code)
      return g_strdup (_ (rules[i].words));
  return g_strdup (X509_verify_cert_error_string (code));
}

/* Qualified certificates, Ukraine's among them, mark their statements critical. They restrict
 * nothing that path validation decides. */
static gboolean
has_only_harmless_extensions (const X509 *x509)
{
  for (int i = 0; i < X509_get_ext_count (x509); i++)
    {
      X509_EXTENSION *extension = X509_get_ext (x509, i);
      int nid = OBJ_obj2nid (X509_EXTENSION_get_object (extension));
      if (X509_EXTENSION_get_critical (extension) && !X509_supported_extension (extension)
          && nid != NID_qcStatements && nid != NID_freshest_crl)
        return FALSE;
    }
  return TRUE;
}

/* RFC 5280 asks nothing of an anchor but a name and a key, and some roots, such as that of the
 * official Russian examples, say nothing of being a CA. One that denies it is still refused. */
static gboolean
is_silent_root (X509_STORE_CTX *context)
{
  guint32 flags = X509_get_extension_flags (X509_STORE_CTX_get_current_cert (context));
  return X509_STORE_CTX_get_error_depth (context)
           == sk_X509_num (X509_STORE_CTX_get0_untrusted (context)) - 1
         && (flags & (EXFLAG_SI | EXFLAG_BCONS | EXFLAG_KUSAGE)) == EXFLAG_SI;
}

static int
judge_fault (int ok, X509_STORE_CTX *context)
{
  int code = X509_STORE_CTX_get_error (context);
  return ok || (code == X509_V_ERR_INVALID_CA && is_silent_root (context))
         || (code == X509_V_ERR_UNHANDLED_CRITICAL_EXTENSION
             && has_only_harmless_extensions (X509_STORE_CTX_get_current_cert (context)));
}

/* Keeps OpenSSL on our chain where several certificates share a name. */
static int
is_next_in_chain (X509_STORE_CTX *context, X509 *subject, X509 *issuer)
{
  STACK_OF (X509) *chain = X509_STORE_CTX_get0_untrusted (context);
  for (int i = 1; i < sk_X509_num (chain); i++)
    if (sk_X509_value (chain, i - 1) == subject && sk_X509_value (chain, i) == issuer)
      return 1;
  return 0;
}

static int
verify_chain (STACK_OF (X509) *chain, STACK_OF (X509) *anchors, guint *culprit)
{
  g_autoptr (X509_STORE) store = X509_STORE_new ();
  g_autoptr (X509_STORE_CTX) context = X509_STORE_CTX_new ();
  if (store == NULL || context == NULL)
    return X509_V_ERR_OUT_OF_MEM;
  X509_STORE_set_check_issued (store, is_next_in_chain);
  X509_STORE_set_verify_cb (store, judge_fault);
  if (!X509_STORE_CTX_init (context, store, sk_X509_value (chain, 0), chain))
    return X509_V_ERR_OUT_OF_MEM;
  X509_STORE_CTX_set0_trusted_stack (context, anchors);

  X509_VERIFY_PARAM *parameters = X509_STORE_CTX_get0_param (context);
  X509_VERIFY_PARAM_set_flags (parameters, X509_V_FLAG_NO_CHECK_TIME | X509_V_FLAG_PARTIAL_CHAIN
                                             | X509_V_FLAG_POLICY_CHECK);
  X509_VERIFY_PARAM_add0_policy (parameters, OBJ_nid2obj (NID_any_policy));

  if (X509_verify_cert (context) > 0)
    return sk_X509_num (X509_STORE_CTX_get0_chain (context)) == sk_X509_num (chain)
             ? X509_V_OK
             : X509_V_ERR_UNSPECIFIED;
  *culprit = (guint)CLAMP (X509_STORE_CTX_get_error_depth (context), 0, sk_X509_num (chain) - 1);
  int code = X509_STORE_CTX_get_error (context);
  return code != X509_V_OK ? code : X509_V_ERR_UNSPECIFIED;
}

char *
ddc_path_find_broken_rule (const GPtrArray *chain, guint *culprit)
{
  for (*culprit = 0; *culprit < chain->len; ++*culprit)
    {
      X509 *x509 = ddc_certificate_x509 (chain->pdata[*culprit]);
      if (x509 == NULL || (X509_get_extension_flags (x509) & EXFLAG_INVALID) != 0)
        return describe_rule (X509_V_ERR_INVALID_EXTENSION);
    }
  *culprit = 0;

  STACK_OF (X509) *members = sk_X509_new_null ();
  STACK_OF (X509) *anchors = sk_X509_new_null ();
  for (guint i = 0; i < chain->len; i++)
    sk_X509_push (members, ddc_certificate_x509 (chain->pdata[i]));
  sk_X509_push (anchors, ddc_certificate_x509 (chain->pdata[chain->len - 1]));
  int code = verify_chain (members, anchors, culprit);
  sk_X509_free (members);
  sk_X509_free (anchors);
  ERR_clear_error ();
  return code != X509_V_OK ? describe_rule (code) : NULL;
}
