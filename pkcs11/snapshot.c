#include "pkcs11/snapshot.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "pkcs11/uri.h"

typedef struct
{
  DdcModule public;
  DdcModuleSpec *spec;
} Module;

static char *
printable (const guint8 *data, gsize size)
{
  g_autofree char *text = g_strndup (size > 0 ? (const char *)data : "", size);
  return ddc_text_printable (g_strchomp (text));
}

#define FIELD(array) printable (array, sizeof (array))

DdcModule *
ddc_module_new (DdcModuleSpec *spec, const CK_INFO *info)
{
  Module *module = g_atomic_rc_box_new0 (Module);
  CK_VERSION version = info->libraryVersion;
  module->spec = ddc_module_spec_ref (spec);
  module->public = (DdcModule){
    .name = ddc_text_printable (spec->name),
    .path = ddc_text_printable (spec->path),
    .manufacturer = FIELD (info->manufacturerID),
    .description = FIELD (info->libraryDescription),
    .version = info->cryptokiVersion.major != 0
                 ? g_strdup_printf ("%u.%u", version.major, version.minor)
                 : g_strdup (""),
  };
  return &module->public;
}

const DdcModuleSpec *
ddc_module_spec (const DdcModule *module)
{
  return ((const Module *)module)->spec;
}

static void
module_clear (Module *module)
{
  g_free (module->public.name);
  g_free (module->public.path);
  g_free (module->public.manufacturer);
  g_free (module->public.description);
  g_free (module->public.version);
  g_clear_error (&module->public.problem);
  ddc_module_spec_unref (module->spec);
}

DdcModule *
ddc_module_ref (DdcModule *module)
{
  return g_atomic_rc_box_acquire (module);
}

void
ddc_module_unref (DdcModule *module)
{
  g_atomic_rc_box_release_full (module, (GDestroyNotify)module_clear);
}

gboolean
ddc_p11_slot_has_token (const DdcP11Slot *slot)
{
  if (slot->rv != CKR_OK)
    return slot->rv != CKR_TOKEN_NOT_PRESENT && slot->rv != CKR_DEVICE_REMOVED;
  return (slot->token.flags & (CKF_TOKEN_INITIALIZED | CKF_USER_PIN_INITIALIZED)) != 0;
}

/* The gravest first. */
static const struct
{
  CK_FLAGS cryptoki;
  DdcTokenFlags flag;
  const char *warning;
} token_flags[] = {
  { CKF_USER_PIN_LOCKED, DDC_TOKEN_PIN_LOCKED,
    N_ ("The token's PIN is locked after too many wrong attempts. Ask whoever issued the token to "
        "unlock it.") },
  { CKF_USER_PIN_FINAL_TRY, DDC_TOKEN_PIN_FINAL_TRY,
    N_ ("Only one attempt is left: another wrong PIN will lock the token.") },
  { CKF_USER_PIN_COUNT_LOW, DDC_TOKEN_PIN_COUNT_LOW,
    N_ ("This token has been given a wrong PIN. A few more wrong attempts may lock it.") },
  { CKF_USER_PIN_TO_BE_CHANGED, DDC_TOKEN_PIN_TO_BE_CHANGED,
    N_ ("The token wants its PIN changed, and may refuse to sign until then. Change it with the "
        "vendor's program.") },
  { CKF_LOGIN_REQUIRED, DDC_TOKEN_NEEDS_PIN },
  { CKF_PROTECTED_AUTHENTICATION_PATH, DDC_TOKEN_PIN_PAD },
};

DdcTokenFlags
ddc_token_flags (const CK_TOKEN_INFO *info)
{
  DdcTokenFlags flags = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (token_flags); i++)
    if (info->flags & token_flags[i].cryptoki)
      flags |= token_flags[i].flag;
  return flags;
}

const char *
ddc_token_pin_warning (DdcTokenFlags flags)
{
  for (gsize i = 0; i < G_N_ELEMENTS (token_flags); i++)
    if ((flags & token_flags[i].flag) && token_flags[i].warning != NULL)
      return _ (token_flags[i].warning);
  return NULL;
}

DdcToken *
ddc_token_new (DdcModule *module, const DdcP11Slot *slot)
{
  const CK_TOKEN_INFO *info = &slot->token;
  CK_ULONG min = info->ulMinPinLen, max = info->ulMaxPinLen;
  gboolean sane = min <= DDC_FRAME_MAX_PIN && (max == 0 || min <= max);

  DdcToken *token = g_atomic_rc_box_new (DdcToken);
  *token = (DdcToken){
    .module = ddc_module_ref (module),
    .slot = slot->id,
    .reader = FIELD (slot->info.slotDescription),
    .label = FIELD (info->label),
    .manufacturer = FIELD (info->manufacturerID),
    .model = FIELD (info->model),
    .serial = FIELD (info->serialNumber),
    .uri = ddc_p11_uri_for_token (info),
    .flags = ddc_token_flags (info),
    .min_pin_size = sane ? (guint)min : 0,
    .max_pin_size = sane && max <= DDC_FRAME_MAX_PIN ? (guint)max : 0,
    .mechanisms = g_array_new (FALSE, FALSE, sizeof (guint64)),
    .key_types = g_array_new (FALSE, FALSE, sizeof (guint64)),
    .ca_certificates = ddc_bytes_array_new (),
  };
  return token;
}

static void
token_clear (DdcToken *token)
{
  ddc_module_unref (token->module);
  g_free (token->reader);
  g_free (token->label);
  g_free (token->manufacturer);
  g_free (token->model);
  g_free (token->serial);
  g_free (token->uri);
  g_array_unref (token->mechanisms);
  g_array_unref (token->key_types);
  g_ptr_array_unref (token->ca_certificates);
  g_clear_error (&token->problem);
}

DdcToken *
ddc_token_ref (DdcToken *token)
{
  return g_atomic_rc_box_acquire (token);
}

void
ddc_token_unref (DdcToken *token)
{
  g_atomic_rc_box_release_full (token, (GDestroyNotify)token_clear);
}

DdcTokenKey *
ddc_token_key_new (DdcToken *token, const DdcP11Object *object, GBytes *certificate, char *uri)
{
  DdcTokenKey *key = g_atomic_rc_box_new0 (DdcTokenKey);
  key->token = ddc_token_ref (token);
  key->certificate = g_bytes_ref (certificate);
  key->id = g_bytes_ref (object->id);
  key->label = printable (ddc_bytes_data (object->label), g_bytes_get_size (object->label));
  key->uri = uri;
  return key;
}

static void
key_clear (DdcTokenKey *key)
{
  ddc_token_unref (key->token);
  g_bytes_unref (key->certificate);
  g_bytes_unref (key->id);
  g_free (key->label);
  g_free (key->uri);
  g_clear_error (&key->problem);
}

DdcTokenKey *
ddc_token_key_ref (DdcTokenKey *key)
{
  return g_atomic_rc_box_acquire (key);
}

void
ddc_token_key_unref (DdcTokenKey *key)
{
  g_atomic_rc_box_release_full (key, (GDestroyNotify)key_clear);
}
