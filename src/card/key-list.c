#include "card/key.h"

#include "base/i18n.h"
#include "card/context.h"
#include "crypto/key-file.h"
#include "crypto/provider.h"

struct DdcKeyWatch
{
  DdcTokenWatch *tokens;
};

static void
token_free (DdcKeyToken *token)
{
  ddc_key_token_clear (token);
  g_free (token);
}

static DdcKeyList *
key_list_new (void)
{
  DdcKeyList *list = g_new0 (DdcKeyList, 1);
  list->tokens = g_ptr_array_new_with_free_func ((GDestroyNotify)token_free);
  list->keys = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_key_unref);
  list->warnings = g_ptr_array_new_with_free_func (g_free);
  return list;
}

void
ddc_key_list_free (DdcKeyList *list)
{
  if (list == NULL)
    return;
  g_ptr_array_unref (list->tokens);
  g_ptr_array_unref (list->keys);
  g_ptr_array_unref (list->warnings);
  g_free (list->advice);
  g_free (list);
}

static void
note_problem (DdcKeyList *list, const GError *problem)
{
  if (problem != NULL)
    g_ptr_array_add (list->warnings, g_strdup (problem->message));
}

DdcKeyList *
ddc_key_list (DdcContext *context, const char *uri, GCancellable *cancellable, GError **error)
{
  ddc_crypto_init ();
  g_autoptr (DdcTokenList) found =
    ddc_tokens_list (ddc_context_config (context), uri, cancellable, error);
  if (found == NULL)
    return NULL;

  DdcKeyList *list = key_list_new ();
  for (guint i = 0; i < found->modules->len; i++)
    note_problem (list, ((const DdcModule *)found->modules->pdata[i])->problem);
  for (guint i = 0; i < found->tokens->len; i++)
    {
      const DdcToken *token = found->tokens->pdata[i];
      DdcKeyToken *described = g_new0 (DdcKeyToken, 1);
      ddc_key_token_fill (described, token);
      g_ptr_array_add (list->tokens, described);
      note_problem (list, token->problem);
    }
  for (guint i = 0; i < found->keys->len; i++)
    {
      DdcTokenKey *on_token = found->keys->pdata[i];
      g_autoptr (GError) unreadable = NULL;
      DdcKey *key = ddc_key_new_on_token (context, on_token, &unreadable);
      if (key != NULL)
        g_ptr_array_add (list->keys, key);
      note_problem (list, key != NULL ? on_token->problem : unreadable);
    }

  g_autoptr (GError) why = NULL;
  if (list->keys->len == 0)
    ddc_token_list_explain_empty (found, &why);
  list->advice = g_strdup (why != NULL ? why->message : "");
  return list;
}

gboolean
ddc_key_probe_file (const char *path, gboolean *needs_password, GError **error)
{
  ddc_crypto_init ();
  return ddc_key_file_probe (path, needs_password, error);
}

DdcKeyList *
ddc_key_list_file (const char *path, const DdcSecret *password, GError **error)
{
  ddc_crypto_init ();
  g_autoptr (GPtrArray) signers = ddc_key_file_open (path, NULL, password, error);
  if (signers == NULL)
    return NULL;

  g_autoptr (DdcKeyList) list = key_list_new ();
  list->advice = g_strdup ("");
  for (guint i = 0; i < signers->len; i++)
    {
      DdcKey *key = ddc_key_new_in_file (signers->pdata[i], path, error);
      if (key == NULL)
        return NULL;
      g_ptr_array_add (list->keys, key);
    }
  return g_steal_pointer (&list);
}

DdcKeyWatch *
ddc_key_watch_new (DdcContext *context)
{
  DdcKeyWatch *watch = g_new0 (DdcKeyWatch, 1);
  watch->tokens = ddc_token_watch_new (ddc_context_config (context));
  return watch;
}

void
ddc_key_watch_free (DdcKeyWatch *watch)
{
  if (watch != NULL)
    ddc_token_watch_free (watch->tokens);
  g_free (watch);
}

gboolean
ddc_key_watch_wait (DdcKeyWatch *watch, GCancellable *cancellable, GError **error)
{
  return ddc_token_watch_wait (watch->tokens, cancellable, error);
}

gboolean
ddc_key_watch_has (const DdcKeyWatch *watch, const DdcKey *key)
{
  const DdcToken *token = ddc_key_device (key);
  return token == NULL || ddc_token_watch_has (watch->tokens, token);
}
