#include "pkcs11/session.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/secret.h"
#include "pkcs11/channel.h"
#include "pkcs11/codes.h"
#include "pkcs11/mechanism.h"
#include "pkcs11/pairing.h"
#include "pkcs11/snapshot.h"
#include "pkcs11/uri.h"

struct DdcTokenSession
{
  DdcTokenKey *key;
  DdcTokenCertificate *certificate;
  DdcTokenAskAgain ask_again;
  gpointer ask_again_data;
  GCancellable *cancellable;
  DdcChannel *channel;

  GRecMutex lock; /* held for a whole signature, and guards what follows */
  CK_OBJECT_HANDLE handle;
  gboolean always_authenticate;
  DdcSecret *accepted_pin; /* kept only without ask_again */
  GError *end;             /* why the session is over; NULL while it lasts */
};

static DdcP11Reply *
require (DdcTokenSession *session, DdcP11RequestKind kind, GError **error)
{
  return ddc_channel_require (session->channel, kind, 0, session->cancellable, error);
}

static gboolean
check (const DdcTokenSession *session, const DdcP11Reply *reply, GError **error)
{
  return ddc_p11_code_check (session->key->token->module->name, reply->call, reply->rv, error);
}

/* Slots are renumbered as tokens come and go, so the slot only tells twins apart. */
static const DdcP11Slot *
find_slot (const DdcP11Reply *reply, const DdcToken *token)
{
  const DdcP11Slot *found = NULL;
  for (guint i = 0; i < reply->slots->len; i++)
    {
      const DdcP11Slot *slot = &g_array_index (reply->slots, DdcP11Slot, i);
      g_autofree char *uri = ddc_p11_uri_for_token (&slot->token);
      if (slot->rv == CKR_OK && g_str_equal (uri, token->uri)
          && (found == NULL || slot->id == token->slot))
        found = slot;
    }
  return found;
}

static gboolean
fail_removed (const DdcToken *token, GError **error)
{
  return ddc_fail (error, DDC_ERROR_TOKEN_REMOVED,
                   _ ("The token \"%s\" was removed. Plug it in and start again."), token->label);
}

static gboolean
holds_certificate (const DdcP11Reply *contents, const DdcTokenCertificate *certificate)
{
  for (guint i = 0; i < contents->objects->len; i++)
    if (ddc_p11_object_is_certificate (contents->objects->pdata[i], certificate))
      return TRUE;
  return FALSE;
}

static gboolean
open_token (DdcTokenSession *session, GError **error)
{
  const DdcToken *token = session->key->token;
  session->channel =
    ddc_channel_open (ddc_module_spec (token->module), NULL, session->cancellable, error);
  g_autoptr (DdcP11Reply) slots =
    session->channel != NULL ? require (session, DDC_REQUEST_SLOTS, error) : NULL;
  if (slots == NULL)
    return FALSE;
  const DdcP11Slot *slot = find_slot (slots, token);
  if (slot == NULL)
    return fail_removed (token, error);
  if (token->flags & DDC_TOKEN_PIN_PAD)
    ddc_channel_allow_for_pin_pad (session->channel);

  g_autoptr (DdcP11Reply) opened =
    ddc_channel_require (session->channel, DDC_REQUEST_OPEN, slot->id, session->cancellable, error);
  g_autoptr (DdcP11Reply) contents =
    opened != NULL ? require (session, DDC_REQUEST_OBJECTS, error) : NULL;
  if (contents == NULL)
    return FALSE;

  /* Tokens without serial numbers look alike, and a PIN for one would count against the other. */
  return holds_certificate (contents, session->certificate) || fail_removed (token, error);
}

static DdcTokenFlags
flags_of (const DdcP11Reply *status)
{
  if (status == NULL || status->slots->len == 0)
    return 0;
  return ddc_token_flags (&g_array_index (status->slots, DdcP11Slot, 0).token);
}

/* Refuses here what the token could only count as a wrong attempt. */
static gboolean
may_present (DdcTokenSession *session, const DdcSecret *pin, GError **error)
{
  g_autoptr (DdcP11Reply) status = require (session, DDC_REQUEST_STATUS, error);
  if (status == NULL)
    return FALSE;
  if (flags_of (status) & DDC_TOKEN_PIN_LOCKED)
    return ddc_fail (error, DDC_ERROR_PIN_LOCKED, "%s",
                     ddc_token_pin_warning (DDC_TOKEN_PIN_LOCKED));

  const DdcToken *token = session->key->token;
  gsize size = pin != NULL ? ddc_secret_size (pin) : 0;
  guint min = MAX (token->min_pin_size, 1);
  guint max = token->max_pin_size != 0 ? token->max_pin_size : DDC_FRAME_MAX_PIN;
  if ((pin == NULL && (token->flags & DDC_TOKEN_PIN_PAD)) || (size >= min && size <= max))
    return TRUE;
  return ddc_fail (error, DDC_ERROR_PIN_INCORRECT,
                   _ ("The PIN of this token has from %u to %u characters. Check the PIN and the "
                      "keyboard layout. It was not sent, so no attempt was used."),
                   min, max);
}

/* The flags tell more than the return code: the wrong PIN may just have locked the token. */
static gboolean
fail_login (DdcTokenSession *session, const DdcP11Reply *reply, GError **error)
{
  g_autoptr (GError) cause = NULL;
  check (session, reply, &cause);
  if (cause->code != DDC_ERROR_PIN_INCORRECT)
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }

  g_autoptr (DdcP11Reply) status = require (session, DDC_REQUEST_STATUS, NULL);
  DdcTokenFlags flags = flags_of (status) & (DDC_TOKEN_PIN_LOCKED | DDC_TOKEN_PIN_FINAL_TRY);
  const char *warning =
    flags != 0 ? ddc_token_pin_warning (flags) : _ ("A few wrong attempts lock the token.");
  g_autofree char *sentence = g_strjoin (" ", _ ("The PIN is wrong."), warning, NULL);
  return ddc_p11_code_fail (
    error, flags & DDC_TOKEN_PIN_LOCKED ? DDC_ERROR_PIN_LOCKED : DDC_ERROR_PIN_INCORRECT, sentence,
    session->key->token->module->name, reply->call, reply->rv);
}

/* The only way a PIN reaches a token. Any failure here must end the session. */
static DdcP11Reply *
present_pin (DdcTokenSession *session, const DdcP11Request *request, const DdcSecret *pin,
             GError **error)
{
  if (!may_present (session, pin, error))
    return NULL;
  g_autoptr (DdcP11Reply) reply =
    ddc_channel_ask (session->channel, request, pin, session->cancellable, error);
  if (reply == NULL || (reply->rv != CKR_OK && !fail_login (session, reply, error)))
    return NULL;
  return g_steal_pointer (&reply);
}

static DdcP11Reply *
present_pin_again (DdcTokenSession *session, const DdcP11Request *request, GError **error)
{
  if (session->ask_again == NULL || (session->key->token->flags & DDC_TOKEN_PIN_PAD))
    return present_pin (session, request, session->accepted_pin, error);

  g_autoptr (DdcSecret) pin = session->ask_again (session->key, session->ask_again_data, error);
  return pin != NULL ? present_pin (session, request, pin, error) : NULL;
}

/* Handles of private objects do not outlast a login. */
static gboolean
find_private_key (DdcTokenSession *session, GError **error)
{
  g_autoptr (DdcP11Reply) contents = require (session, DDC_REQUEST_OBJECTS, error);
  if (contents == NULL)
    return FALSE;
  const DdcP11Object *key = ddc_pair_key (contents->objects, session->certificate, CKO_PRIVATE_KEY);
  if (key == NULL)
    return ddc_fail (error, DDC_ERROR_TOKEN,
                     _ ("The module %s shows this certificate on the token \"%s\", but no private "
                        "key that belongs to it. Choose another key, or try the module of the "
                        "token's vendor."),
                     session->key->token->module->name, session->key->token->label);
  session->handle = key->handle;
  session->always_authenticate |= key->always_authenticate;
  return TRUE;
}

static gboolean
log_in (DdcTokenSession *session, const DdcSecret *pin, GError **error)
{
  if (pin == NULL && !(session->key->token->flags & (DDC_TOKEN_NEEDS_PIN | DDC_TOKEN_PIN_PAD)))
    return TRUE;

  DdcP11Request request = { .kind = DDC_REQUEST_LOGIN };
  g_autoptr (DdcP11Reply) reply = present_pin (session, &request, pin, error);
  if (reply != NULL && pin != NULL && session->ask_again == NULL)
    session->accepted_pin = ddc_secret_copy (pin);
  return reply != NULL;
}

DdcTokenSession *
ddc_token_login (DdcTokenKey *key, const DdcTokenLogin *login, GCancellable *cancellable,
                 GError **error)
{
  if (key->problem != NULL)
    {
      g_propagate_error (error, g_error_copy (key->problem));
      return NULL;
    }

  g_autoptr (DdcTokenSession) session = g_atomic_rc_box_new0 (DdcTokenSession);
  g_rec_mutex_init (&session->lock);
  session->key = ddc_token_key_ref (key);
  session->certificate = ddc_token_certificate_parse (key->certificate);
  session->ask_again = login->ask_again;
  session->ask_again_data = login->ask_again_data;
  g_set_object (&session->cancellable, cancellable);
  if (!open_token (session, error) || !log_in (session, login->pin, error)
      || !find_private_key (session, error))
    return NULL;
  return g_steal_pointer (&session);
}

/* With the lock held. The first CAUSE, which is taken over, is the one that stays. */
static void
end_session (DdcTokenSession *session, GError *cause)
{
  if (session->end == NULL)
    session->end = cause;
  else
    g_error_free (cause);
  g_clear_pointer (&session->accepted_pin, ddc_secret_free);
  ddc_channel_close (session->channel);
}

static DdcP11Reply *
ask_for_signature (DdcTokenSession *session, DdcP11Request *request, GError **error)
{
  request->key = session->handle;
  request->authenticate = session->always_authenticate;
  if (request->authenticate)
    return present_pin_again (session, request, error);
  return ddc_channel_ask (session->channel, request, NULL, session->cancellable, error);
}

static gboolean
may_want_pin (CK_RV rv)
{
  return rv == CKR_USER_NOT_LOGGED_IN || rv == CKR_KEY_HANDLE_INVALID
         || rv == CKR_OBJECT_HANDLE_INVALID;
}

/* Some tokens drop the login after a while or after one signature. Others keep it, yet want the
 * PIN with each signature and do not mark the key so. */
static gboolean
regain_access (DdcTokenSession *session, CK_RV refusal, GError **error)
{
  g_autoptr (DdcP11Reply) status = require (session, DDC_REQUEST_STATUS, error);
  if (status == NULL)
    return FALSE;

  if (status->logged_in)
    session->always_authenticate |= refusal == CKR_USER_NOT_LOGGED_IN;
  else
    {
      DdcP11Request request = { .kind = DDC_REQUEST_LOGIN };
      g_autoptr (DdcP11Reply) reply = present_pin_again (session, &request, error);
      if (reply == NULL)
        return FALSE;
    }
  return find_private_key (session, error);
}

/* A pulled token often shows first as a general or device error. */
static gboolean
was_pulled (DdcTokenSession *session)
{
  g_autoptr (DdcP11Reply) slots = require (session, DDC_REQUEST_SLOTS, NULL);
  return slots != NULL && find_slot (slots, session->key->token) == NULL;
}

static GBytes *
sign_on_token (DdcTokenSession *session, DdcP11Request *request, GError **error)
{
  g_autoptr (DdcP11Reply) reply = ask_for_signature (session, request, error);
  if (reply != NULL && may_want_pin (reply->rv))
    {
      CK_RV refusal = reply->rv;
      g_clear_pointer (&reply, ddc_p11_reply_free);
      if (regain_access (session, refusal, error))
        reply = ask_for_signature (session, request, error);
    }
  if (reply == NULL || !check (session, reply, error))
    return NULL;
  return g_bytes_ref (reply->signature);
}

/* Every failure ends the session: the state of the token is unknown after one. */
static GBytes *
sign (gpointer backend, const DdcSignRequest *what, GError **error)
{
  DdcTokenSession *session = backend;
  const DdcToken *token = session->key->token;
  g_autoptr (GBytes) parameter = ddc_mechanism_parameter (what);
  DdcP11Request request = { .kind = DDC_REQUEST_SIGN, .parameter = parameter, .data = what->input };
  if (!ddc_mechanism_choose (ddc_module_spec (token->module), token->mechanisms, what->family,
                             what->pss, &request.mechanism, error))
    return NULL;

  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&session->lock);
  if (session->end == NULL)
    {
      GError *cause = NULL;
      GBytes *signature = sign_on_token (session, &request, &cause);
      if (signature != NULL)
        return signature;
      if (g_error_matches (cause, DDC_ERROR, DDC_ERROR_TOKEN) && was_pulled (session))
        {
          g_clear_error (&cause);
          fail_removed (token, &cause);
        }
      end_session (session, cause);
    }
  g_propagate_error (error, g_error_copy (session->end));
  return NULL;
}

DdcSigner *
ddc_token_session_signer (DdcTokenSession *session, GError **error)
{
  return ddc_signer_new (session->key->certificate, session->key->token->ca_certificates, sign,
                         ddc_token_session_ref (session), (GDestroyNotify)ddc_token_session_unref,
                         error);
}

void
ddc_token_logout (DdcTokenSession *session)
{
  ddc_channel_interrupt (session->channel);
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&session->lock);
  end_session (session, g_error_new_literal (DDC_ERROR, DDC_ERROR_CANCELLED,
                                             _ ("The work with the token was cancelled.")));
}

static void
session_clear (DdcTokenSession *session)
{
  g_clear_pointer (&session->channel, ddc_channel_free);
  g_clear_pointer (&session->accepted_pin, ddc_secret_free);
  g_clear_pointer (&session->certificate, ddc_token_certificate_free);
  g_clear_object (&session->cancellable);
  g_clear_error (&session->end);
  ddc_token_key_unref (session->key);
  g_rec_mutex_clear (&session->lock);
}

DdcTokenSession *
ddc_token_session_ref (DdcTokenSession *session)
{
  return g_atomic_rc_box_acquire (session);
}

void
ddc_token_session_unref (DdcTokenSession *session)
{
  g_atomic_rc_box_release_full (session, (GDestroyNotify)session_clear);
}
