#include "pkcs11/tokens.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/key.h"
#include "pkcs11/channel.h"
#include "pkcs11/codes.h"
#include "pkcs11/mechanism.h"
#include "pkcs11/pairing.h"
#include "pkcs11/snapshot.h"
#include "pkcs11/uri.h"

/* One module's share of a listing, done on a thread of its own. */
typedef struct
{
  DdcModuleSpec *spec;
  P11KitUri *filter;
  GCancellable *cancellable;
  DdcChannel *channel;
  DdcTokenList *found;
} Survey;

static DdcTokenList *
token_list_new (void)
{
  DdcTokenList *list = g_new0 (DdcTokenList, 1);
  list->modules = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_module_unref);
  list->tokens = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_token_unref);
  list->keys = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_token_key_unref);
  return list;
}

void
ddc_token_list_free (DdcTokenList *list)
{
  g_ptr_array_unref (list->modules);
  g_ptr_array_unref (list->tokens);
  g_ptr_array_unref (list->keys);
  g_free (list);
}

static gboolean
check_algorithm (const DdcToken *token, const DdcTokenCertificate *certificate, GError **error)
{
  CK_MECHANISM_TYPE mechanism;
  if (certificate->family != NULL)
    return ddc_mechanism_choose (ddc_module_spec (token->module), token->mechanisms,
                                 certificate->family, FALSE, &mechanism, error);

  g_autofree char *algorithm = ddc_key_describe (X509_get_X509_PUBKEY (certificate->x509));
  return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                   _ ("ddcard cannot sign with %s keys on a token. Choose another key."),
                   algorithm);
}

static gboolean
has_namesake (const GPtrArray *objects, const DdcP11Object *object)
{
  for (guint i = 0; i < objects->len; i++)
    {
      const DdcP11Object *other = objects->pdata[i];
      if (other->kind == CKO_CERTIFICATE && g_bytes_equal (other->id, object->id)
          && g_bytes_equal (other->label, object->label)
          && !g_bytes_equal (other->value, object->value))
        return TRUE;
    }
  return FALSE;
}

static gboolean
is_listed (const Survey *survey, const DdcToken *token, GBytes *certificate)
{
  for (guint i = 0; i < survey->found->keys->len; i++)
    {
      const DdcTokenKey *key = survey->found->keys->pdata[i];
      if (key->token == token && g_bytes_equal (key->certificate, certificate))
        return TRUE;
    }
  return FALSE;
}

static void
add_certificate (Survey *survey, DdcToken *token, const DdcP11Slot *slot, const GPtrArray *objects,
                 const DdcP11Object *object)
{
  g_autoptr (DdcTokenCertificate) certificate = ddc_token_certificate_parse (object->value);
  if (certificate == NULL || is_listed (survey, token, certificate->der))
    return;

  const DdcP11Object *public_key = ddc_pair_key (objects, certificate, CKO_PUBLIC_KEY);
  const DdcP11Object *private_key = ddc_pair_key (objects, certificate, CKO_PRIVATE_KEY);
  if (public_key == NULL && private_key == NULL
      && (X509_get_extension_flags (certificate->x509) & EXFLAG_CA))
    {
      g_ptr_array_add (token->ca_certificates, g_bytes_ref (certificate->der));
      return;
    }

  P11KitUri *filter = survey->filter;
  if (!ddc_p11_uri_matches_certificate (filter, certificate->der)
      || !(ddc_p11_uri_matches_object (filter, object)
           || ddc_p11_uri_matches_object (filter, public_key)
           || ddc_p11_uri_matches_object (filter, private_key)))
    return;

  const char *path = filter != NULL ? p11_kit_uri_get_module_path (filter) : NULL;
  DdcUriParts parts = { .module_name = path == NULL ? survey->spec->name : NULL,
                        .module_path = path,
                        .token = &slot->token,
                        .object = object,
                        .certificate = has_namesake (objects, object) ? certificate->der : NULL };
  DdcTokenKey *key =
    ddc_token_key_new (token, object, certificate->der, ddc_p11_uri_for_key (&parts));
  check_algorithm (token, certificate, &key->problem);
  g_ptr_array_add (survey->found->keys, key);
}

static gboolean
read_token (Survey *survey, DdcToken *token, const DdcP11Slot *slot, GError **error)
{
  if (!ddc_p11_code_check (token->module->name, "C_GetTokenInfo", slot->rv, error))
    return FALSE;
  if (survey->channel == NULL)
    survey->channel = ddc_channel_open (survey->spec, NULL, survey->cancellable, error);
  if (survey->channel == NULL)
    return FALSE;

  g_autoptr (DdcP11Reply) opened =
    ddc_channel_require (survey->channel, DDC_REQUEST_OPEN, slot->id, survey->cancellable, error);
  if (opened == NULL)
    return FALSE;
  g_array_append_vals (token->mechanisms, opened->mechanisms->data, opened->mechanisms->len);

  g_autoptr (DdcP11Reply) contents = ddc_channel_require (survey->channel, DDC_REQUEST_OBJECTS,
                                                          slot->id, survey->cancellable, error);
  if (contents == NULL)
    return FALSE;
  for (guint i = 0; i < contents->objects->len; i++)
    {
      const DdcP11Object *object = contents->objects->pdata[i];
      guint64 key_type = object->key_type;
      if (object->kind != CKO_CERTIFICATE)
        {
          g_array_append_val (token->key_types, key_type);
          continue;
        }
      token->certificate_count++;
      add_certificate (survey, token, slot, contents->objects, object);
    }
  return TRUE;
}

static void
read_module (Survey *survey, DdcModule *module, const CK_INFO *info)
{
  g_autoptr (DdcP11Reply) reply = ddc_channel_require (survey->channel, DDC_REQUEST_SLOTS, 0,
                                                       survey->cancellable, &module->problem);
  for (guint i = 0; reply != NULL && i < reply->slots->len; i++)
    {
      const DdcP11Slot *slot = &g_array_index (reply->slots, DdcP11Slot, i);
      if (!ddc_p11_slot_has_token (slot) || !ddc_p11_uri_matches_slot (survey->filter, info, slot))
        continue;

      DdcToken *token = ddc_token_new (module, slot);
      g_ptr_array_add (survey->found->tokens, token);
      /* A token that brought the helper down must not hide the next one. */
      if (!read_token (survey, token, slot, &token->problem))
        g_clear_pointer (&survey->channel, ddc_channel_free);
    }
}

static gpointer
run_survey (gpointer data)
{
  Survey *survey = data;
  CK_INFO info = { 0 };
  GError *problem = NULL;
  survey->channel = ddc_channel_open (survey->spec, &info, survey->cancellable, &problem);

  DdcModule *module = ddc_module_new (survey->spec, &info);
  module->problem = problem;
  g_ptr_array_add (survey->found->modules, module);
  if (survey->channel != NULL)
    read_module (survey, module, &info);
  g_clear_pointer (&survey->channel, ddc_channel_free);
  return survey;
}

static void
move_all (GPtrArray *to, GPtrArray *from)
{
  g_ptr_array_extend_and_steal (to, g_ptr_array_ref (from));
}

DdcTokenList *
ddc_tokens_list (DdcConfig *config, const char *uri, GCancellable *cancellable, GError **error)
{
  g_autoptr (P11KitUri) filter = uri != NULL ? ddc_p11_uri_parse (uri, error) : NULL;
  if (uri != NULL && filter == NULL)
    return NULL;

  g_autoptr (GPtrArray) specs =
    ddc_module_specs (config, filter != NULL ? p11_kit_uri_get_module_path (filter) : NULL);
  g_autoptr (GPtrArray) threads = g_ptr_array_new ();
  for (guint i = 0; i < specs->len; i++)
    {
      DdcModuleSpec *spec = specs->pdata[i];
      if (!ddc_p11_uri_matches_name (filter, spec->name))
        continue;
      Survey *survey = g_new (Survey, 1);
      *survey = (Survey){ spec, filter, cancellable, NULL, token_list_new () };
      g_ptr_array_add (threads, g_thread_new ("token module", run_survey, survey));
    }

  g_autoptr (DdcTokenList) list = token_list_new ();
  list->narrowed = filter != NULL;
  for (guint i = 0; i < threads->len; i++)
    {
      g_autofree Survey *survey = g_thread_join (threads->pdata[i]);
      g_autoptr (DdcTokenList) found = survey->found;
      move_all (list->modules, found->modules);
      move_all (list->tokens, found->tokens);
      move_all (list->keys, found->keys);
    }
  return ddc_check_not_cancelled (cancellable, error) ? g_steal_pointer (&list) : NULL;
}

static const char *
why_empty (const DdcTokenList *list)
{
  if (list->narrowed)
    return _ ("No key on any token matches the URI. Plug the token in, and see which keys are in "
              "reach with: ddcard tokens");
  if (list->modules->len == 0)
    return _ ("No token module is installed. Install the driver from the token's vendor and name "
              "its module in the configuration, or use a key file.");
  if (list->tokens->len == 0)
    return _ ("No token was found. Plug it in; if it is plugged in, install the module of its "
              "vendor, or use a key file.");
  return _ ("The token shows no certificate to sign with. Its module may be unable to see keys "
            "that NCALayer wrote. Try the module of the token's vendor, or use a key file.");
}

static void
append_problem (GString *text, const GError *problem)
{
  if (problem != NULL)
    g_string_append_printf (text, "\n%s", problem->message);
}

gboolean
ddc_token_list_explain_empty (const DdcTokenList *list, GError **error)
{
  g_autoptr (GString) text = g_string_new (why_empty (list));
  for (guint i = 0; i < list->modules->len; i++)
    append_problem (text, ((const DdcModule *)list->modules->pdata[i])->problem);
  for (guint i = 0; i < list->tokens->len; i++)
    append_problem (text, ((const DdcToken *)list->tokens->pdata[i])->problem);
  return ddc_fail (error, DDC_ERROR_TOKEN, "%s", text->str);
}
