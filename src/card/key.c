#include "card/key.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "card/format.h"
#include "crypto/key.h"
#include "pkcs11/session.h"

struct DdcKey
{
  DdcCertificate *holder;
  DdcCertificateInfo *info;
  char *address;
  const DdcDigest *digest; /* NULL for an unknown algorithm */
  gboolean pss;

  /* For a key on a token. */
  DdcConfig *config;
  DdcTokenKey *on_token;
  DdcKeyToken token;

  GMutex neighbours_lock;
  DdcEvidence *neighbours; /* certificates found beside it, or fetched for its chain */

  GMutex lock; /* guards the login */
  DdcTokenSession *session;
  DdcSigner *signer;
};

static const struct
{
  DdcTokenFlags flag;
  DdcKeyPin state;
} pin_flags[] = {
  { DDC_TOKEN_PIN_COUNT_LOW, DDC_KEY_PIN_COUNT_LOW },
  { DDC_TOKEN_PIN_FINAL_TRY, DDC_KEY_PIN_FINAL_TRY },
  { DDC_TOKEN_PIN_LOCKED, DDC_KEY_PIN_LOCKED },
  { DDC_TOKEN_PIN_TO_BE_CHANGED, DDC_KEY_PIN_TO_BE_CHANGED },
  { DDC_TOKEN_PIN_PAD, DDC_KEY_PIN_ON_PAD },
};

static DdcKeyPin
pin_state (DdcTokenFlags flags)
{
  DdcKeyPin state = flags & DDC_TOKEN_NEEDS_PIN ? 0 : DDC_KEY_PIN_NOT_NEEDED;
  for (gsize i = 0; i < G_N_ELEMENTS (pin_flags); i++)
    state |= flags & pin_flags[i].flag ? pin_flags[i].state : 0;
  return state;
}

const char *
ddc_key_pin_warning (DdcKeyPin state)
{
  DdcTokenFlags flags = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (pin_flags); i++)
    flags |= state & pin_flags[i].state ? pin_flags[i].flag : 0;
  return ddc_token_pin_warning (flags);
}

void
ddc_key_token_fill (DdcKeyToken *described, const DdcToken *token)
{
  *described = (DdcKeyToken){ g_strdup (token->label),
                              g_strdup (token->manufacturer),
                              g_strdup (token->model),
                              g_strdup (token->serial),
                              g_strdup (token->module->name),
                              pin_state (token->flags),
                              token->slot };
}

gboolean
ddc_key_token_equal (const DdcKeyToken *a, const DdcKeyToken *b)
{
  return a->slot == b->slot && g_str_equal (a->module, b->module)
         && g_str_equal (a->serial, b->serial) && g_str_equal (a->label, b->label);
}

void
ddc_key_token_clear (DdcKeyToken *described)
{
  g_free (described->label);
  g_free (described->manufacturer);
  g_free (described->model);
  g_free (described->serial);
  g_free (described->module);
}

static DdcKey *
key_new (GBytes *certificate, const GPtrArray *neighbours, const char *address, GError **error)
{
  DdcCertificate *holder = ddc_certificate_new (certificate, error);
  if (holder == NULL)
    return NULL;

  X509 *x509 = ddc_certificate_x509 (holder);
  DdcKey *key = g_atomic_rc_box_new0 (DdcKey);
  key->holder = holder;
  key->info = ddc_certificate_info_new (holder);
  key->address = g_strdup (address);
  key->digest = x509 != NULL ? ddc_key_default_digest (X509_get_X509_PUBKEY (x509)) : NULL;
  key->neighbours = ddc_evidence_new ();
  for (guint i = 0; neighbours != NULL && i < neighbours->len; i++)
    ddc_evidence_add_bytes (key->neighbours, neighbours->pdata[i], NULL);
  g_mutex_init (&key->neighbours_lock);
  g_mutex_init (&key->lock);
  return key;
}

DdcKey *
ddc_key_new_on_token (DdcContext *context, DdcTokenKey *on_token, GError **error)
{
  DdcKey *key =
    key_new (on_token->certificate, on_token->token->ca_certificates, on_token->uri, error);
  if (key == NULL)
    return NULL;
  key->config = ddc_config_ref (ddc_context_config (context));
  key->on_token = ddc_token_key_ref (on_token);
  ddc_key_token_fill (&key->token, on_token->token);
  return key;
}

DdcKey *
ddc_key_new_in_file (DdcSigner *signer, const char *path, GError **error)
{
  DdcKey *key =
    key_new (ddc_signer_certificate (signer), ddc_signer_other_certificates (signer), path, error);
  if (key != NULL)
    key->signer = ddc_signer_ref (signer);
  return key;
}

DdcKey *
ddc_key_ref (DdcKey *key)
{
  return g_atomic_rc_box_acquire (key);
}

static void
key_clear (DdcKey *key)
{
  ddc_key_logout (key);
  ddc_key_token_clear (&key->token);
  g_clear_pointer (&key->on_token, ddc_token_key_unref);
  ddc_config_unref (key->config);
  ddc_evidence_unref (key->neighbours);
  ddc_certificate_info_free (key->info);
  ddc_certificate_unref (key->holder);
  g_mutex_clear (&key->neighbours_lock);
  g_mutex_clear (&key->lock);
  g_free (key->address);
}

void
ddc_key_unref (DdcKey *key)
{
  if (key != NULL)
    g_atomic_rc_box_release_full (key, (GDestroyNotify)key_clear);
}

const DdcCertificateInfo *
ddc_key_certificate (const DdcKey *key)
{
  return key->info;
}

DdcCertificate *
ddc_key_holder (const DdcKey *key)
{
  return key->holder;
}

const DdcKeyToken *
ddc_key_token (const DdcKey *key)
{
  return key->on_token != NULL ? &key->token : NULL;
}

const DdcToken *
ddc_key_device (const DdcKey *key)
{
  return key->on_token != NULL ? key->on_token->token : NULL;
}

const char *
ddc_key_address (const DdcKey *key)
{
  return key->address;
}

const DdcDigest *
ddc_key_digest (const DdcKey *key)
{
  return key->digest;
}

/* The NCA marks every signing key with nonRepudiation; other CAs often do not. */
gboolean
ddc_certificate_is_for_signing (const DdcCertificate *certificate)
{
  return ddc_certificate_allows (certificate, DDC_KEY_USAGE_NON_REPUDIATION)
         || (ddc_certificate_allows (certificate, DDC_KEY_USAGE_DIGITAL_SIGNATURE)
             && !ddc_certificate_is_nca (certificate));
}

static gboolean
check_usable (const DdcKey *key, GError **error)
{
  if (key->on_token != NULL && key->on_token->problem != NULL)
    {
      g_propagate_error (error, g_error_copy (key->on_token->problem));
      return FALSE;
    }
  return key->digest != NULL
         || ddc_fail (error, DDC_ERROR_TOKEN, _ ("Keys of the algorithm %s cannot sign here."),
                      key->info->algorithm);
}

gboolean
ddc_key_is_for_signing (const DdcKey *key)
{
  return check_usable (key, NULL) && ddc_certificate_is_for_signing (key->holder);
}

gboolean
ddc_key_choose_algorithm (DdcKey *key, const char *digest, gboolean pss, GError **error)
{
  if (digest == NULL && !pss)
    return TRUE;
  if (!check_usable (key, error))
    return FALSE;

  const char *name = digest != NULL ? digest : key->digest->name;
  const DdcDigest *chosen = digest != NULL ? ddc_digest_by_name (digest) : key->digest;
  const DdcKeyFamily *family = ddc_key_family_by_oid (ddc_certificate_key_oid (key->holder));
  if (chosen == NULL || ddc_signature_algorithm_for (family, chosen, pss) == NULL)
    {
      g_autofree char *shown = ddc_text_printable (name);
      return ddc_fail (error, DDC_ERROR_USAGE,
                       _ ("A key of the algorithm %s cannot sign with %s%s."), key->info->algorithm,
                       shown, pss ? " (PSS)" : "");
    }
  key->digest = chosen;
  key->pss = pss;
  return key->signer == NULL || ddc_signer_choose (key->signer, chosen, pss, error);
}

DdcJudge *
ddc_key_judge (const DdcWork *work, const DdcKey *key, DdcLevel level, GError **error)
{
  if (level == DDC_LEVEL_CARD)
    return ddc_judge_new_for_card (work, error);
  return ddc_judge_new (work, ddc_certificate_is_nca (key->holder) ? "kz" : "stb", TRUE, error);
}

/* What is wrong with the key whatever the policy and the trust. */
static gboolean
check_certificate (const DdcKey *key, DdcTime now, GError **error)
{
  g_autofree char *who = ddc_certificate_label (key->holder);
  if (!ddc_certificate_is_for_signing (key->holder))
    return ddc_fail (error, DDC_ERROR_TOKEN,
                     _ ("The key of %s is for authentication or encryption, not for signing. Pick "
                        "the signing key instead: the name of its file usually starts with GOST or "
                        "RSA, not with AUTH."),
                     who);
  if (ddc_certificate_is_valid_at (key->holder, now))
    return TRUE;

  gboolean is_early = now < key->info->not_before;
  g_autofree char *when =
    ddc_time_format_local (is_early ? key->info->not_before : key->info->not_after);
  return ddc_fail (error, DDC_ERROR_TOKEN,
                   is_early
                     ? _ ("The certificate of %s is valid only from %s. Check this machine's "
                          "clock.")
                     : _ ("The certificate of %s expired on %s. Get a new key from its "
                          "certification authority."),
                   who, when);
}

gboolean
ddc_key_examine (const DdcWork *work, DdcKey *key, GPtrArray **chain, DdcAnchorKind *anchor,
                 GError **error)
{
  DdcLevel level = ddc_options_level (work->options);
  g_autoptr (DdcJudge) judge =
    check_usable (key, error) ? ddc_key_judge (work, key, level, error) : NULL;
  if (judge == NULL
      || !check_certificate (key, ddc_validation_time (&judge->extension.validation), error))
    return FALSE;

  /* Held throughout, so that a batch fetches a missing issuer once. */
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&key->neighbours_lock);
  gboolean is_bare = ddc_level_rank (level) == DDC_RANK_BASIC;
  DdcValidation validation = is_bare ? ddc_judge_offline (judge) : judge->extension.validation;
  g_autoptr (GPtrArray) found = NULL;
  g_autoptr (GError) cause = NULL;
  DdcAnchorKind kind = DDC_ANCHOR_NONE;
  ddc_evidence_merge (judge->evidence, key->neighbours);

  if (!ddc_validate_signer (&validation, key->holder, &found, &kind, &cause))
    {
      g_autoptr (GPtrArray) paths =
        ddc_paths_build (validation.trust, validation.evidence, key->holder);
      const DdcPath *best = paths->pdata[0];
      if (!is_bare || (best->status != DDC_PATH_UNKNOWN_ROOT && best->status != DDC_PATH_NO_ISSUER))
        {
          g_propagate_error (error, g_steal_pointer (&cause));
          return FALSE;
        }
      ddc_work_warn (work, "%s", cause->message);
      g_clear_pointer (&found, g_ptr_array_unref);
      found = g_ptr_array_ref (best->certificates);
    }

  for (guint i = 0; i < found->len; i++)
    ddc_evidence_add_certificate (key->neighbours, found->pdata[i]);
  if (anchor != NULL)
    *anchor = kind;
  if (chain != NULL)
    *chain = g_steal_pointer (&found);
  return TRUE;
}

gboolean
ddc_key_check (DdcContext *context, DdcKey *key, DdcOptions *options, DdcAnchorKind *anchor,
               GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  g_autoptr (GPtrArray) chain = NULL;
  return ddc_key_examine (&work, key, &chain, anchor, error)
         && (ddc_level_rank (ddc_options_level (work.options)) == DDC_RANK_BASIC
             || ddc_key_check_not_revoked (&work, chain, error));
}

gboolean
ddc_key_pin_state (DdcKey *key, DdcKeyPin *state, GCancellable *cancellable, GError **error)
{
  *state = DDC_KEY_PIN_NOT_NEEDED;
  if (key->on_token == NULL)
    return TRUE;

  const DdcToken *token = key->on_token->token;
  g_autoptr (DdcTokenList) list = ddc_tokens_list (key->config, key->address, cancellable, error);
  if (list == NULL)
    return FALSE;
  for (guint i = 0; i < list->keys->len; i++)
    {
      const DdcTokenKey *same = list->keys->pdata[i];
      if (g_str_equal (same->token->module->path, token->module->path))
        {
          *state = pin_state (same->token->flags);
          return TRUE;
        }
    }
  return ddc_fail (error, DDC_ERROR_TOKEN_REMOVED,
                   _ ("The token %s is gone. Plug it in and try again."), token->label);
}

gboolean
ddc_key_login (DdcKey *key, const DdcSecret *pin, GCancellable *cancellable, GError **error)
{
  if (key->on_token == NULL)
    return TRUE;

  ddc_key_logout (key);
  const DdcTokenLogin login = { .pin = pin };
  g_autoptr (DdcTokenSession) session = ddc_token_login (key->on_token, &login, cancellable, error);
  g_autoptr (DdcSigner) signer = session != NULL ? ddc_token_session_signer (session, error) : NULL;
  if (signer == NULL || !ddc_signer_choose (signer, key->digest, key->pss, error))
    return FALSE;

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&key->lock);
  key->session = g_steal_pointer (&session);
  key->signer = g_steal_pointer (&signer);
  return TRUE;
}

void
ddc_key_logout (DdcKey *key)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&key->lock);
  if (key->session != NULL)
    ddc_token_logout (key->session);
  g_clear_pointer (&key->signer, ddc_signer_unref);
  g_clear_pointer (&key->session, ddc_token_session_unref);
}

static GBytes *
refuse_locked (G_GNUC_UNUSED gpointer backend, G_GNUC_UNUSED const DdcSignRequest *request,
               GError **error)
{
  ddc_fail (error, DDC_ERROR_TOKEN, "%s",
            _ ("The key is locked. Enter its PIN or password first."));
  return NULL;
}

DdcSigner *
ddc_key_stand_in (const DdcKey *key, GError **error)
{
  g_autoptr (DdcSigner) signer =
    ddc_signer_new (ddc_certificate_der (key->holder), NULL, refuse_locked, NULL, NULL, error);
  if (signer == NULL || !ddc_signer_choose (signer, key->digest, key->pss, error))
    return NULL;
  return g_steal_pointer (&signer);
}

DdcSigner *
ddc_key_signer (DdcKey *key, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&key->lock);
  if (key->signer != NULL)
    return ddc_signer_ref (key->signer);
  refuse_locked (NULL, NULL, error);
  return NULL;
}
