#include "cli/keys.h"

#include "cli/ask.h"
#include "cli/print.h"

static DdcKeyList *
list_file (const Invocation *invocation, const char *path, const char *pin_option, GError **error)
{
  gboolean needs_password = FALSE;
  g_autoptr (DdcSecret) password = NULL;

  if (!ddc_key_probe_file (path, &needs_password, error))
    return NULL;
  if (needs_password)
    {
      g_autofree char *question = g_strdup_printf (_ ("Password of %s:"), path);
      password = ask_secret (invocation, pin_option, question, error);
      if (password == NULL)
        return NULL;
    }
  return ddc_key_list_file (path, password, error);
}

DdcKeyList *
keys_list (const Invocation *invocation, const char *option, const char *pin_option, GError **error)
{
  const char *key = invocation_value (invocation, option);

  if (key != NULL && g_strcmp0 (g_uri_peek_scheme (key), "pkcs11") != 0)
    return list_file (invocation, key, pin_option, error);
  return ddc_key_list (invocation->context, key, invocation->cancellable, error);
}

void
keys_print_details (LinePrinter print, int depth, const DdcKey *key)
{
  const DdcCertificateInfo *certificate = ddc_key_certificate (key);
  g_autofree char *roles = format_roles (certificate);
  g_autofree char *until = ddc_time_describe (certificate->not_after);

  if (*roles != '\0')
    print (depth, "%s: %s", _ ("Role"), roles);
  print (depth, "%s: %s", _ ("Certificate valid until"), until);
  print (depth, "%s: %s", _ ("Algorithm"), certificate->algorithm);
}

static gboolean
is_current (const DdcKey *key)
{
  const DdcCertificateInfo *certificate = ddc_key_certificate (key);
  DdcTime now = g_get_real_time ();

  return certificate->not_before <= now && now <= certificate->not_after;
}

/* Keeps the keys that pass TEST, unless none does: checking one of those then says what is wrong.
 */
static void
prefer (GPtrArray *keys, gboolean (*test) (const DdcKey *key))
{
  guint passing = 0;

  for (guint i = 0; i < keys->len; i++)
    passing += test (keys->pdata[i]) ? 1 : 0;
  for (guint i = keys->len; i > 0 && passing > 0; i--)
    if (!test (keys->pdata[i - 1]))
      g_ptr_array_remove_index (keys, i - 1);
}

static DdcKey *
pick (const Invocation *invocation, const char *option, const GPtrArray *keys, GError **error)
{
  print_aside (0, _ ("Several keys can sign:"));
  for (guint i = 0; i < keys->len; i++)
    {
      g_autofree char *holder = format_holder (ddc_key_certificate (keys->pdata[i]));

      print_aside (1, "%u. %s", i + 1, holder);
      keys_print_details (print_aside, 3, keys->pdata[i]);
      print_aside (3, "--%s '%s'", option, ddc_key_address (keys->pdata[i]));
    }
  if (!ask_is_possible ())
    {
      usage_error (error, _ ("Choose one of the keys with --%s."), option);
      return NULL;
    }
  guint number = ask_choice (invocation, _ ("Number of the key to sign with:"), keys->len, error);
  return number > 0 ? ddc_key_ref (keys->pdata[number - 1]) : NULL;
}

DdcKey *
keys_choose (const Invocation *invocation, const char *option, const char *pin_option,
             GError **error)
{
  g_autoptr (DdcKeyList) list = keys_list (invocation, option, pin_option, error);

  if (list == NULL)
    return NULL;
  if (list->keys->len == 0)
    {
      g_set_error_literal (error, DDC_ERROR, DDC_ERROR_TOKEN, list->advice);
      return NULL;
    }
  prefer (list->keys, ddc_key_is_for_signing);
  prefer (list->keys, is_current);
  if (list->keys->len == 1 || !ddc_key_is_for_signing (list->keys->pdata[0]))
    return ddc_key_ref (list->keys->pdata[0]);
  return pick (invocation, option, list->keys, error);
}

gboolean
keys_login (const Invocation *invocation, DdcKey *key, const char *pin_option, GError **error)
{
  g_autoptr (DdcSecret) pin = NULL;
  DdcKeyPin state = 0;

  if (!ddc_key_pin_state (key, &state, invocation->cancellable, error))
    return FALSE;

  const char *warning = ddc_key_pin_warning (state);
  if (state & DDC_KEY_PIN_LOCKED)
    {
      g_set_error_literal (error, DDC_ERROR, DDC_ERROR_PIN_LOCKED, warning);
      return FALSE;
    }
  if (warning != NULL)
    print_warning (warning);

  if (state & DDC_KEY_PIN_ON_PAD)
    print_aside (0, _ ("Type the PIN on the reader's own keypad."));
  else if (!(state & DDC_KEY_PIN_NOT_NEEDED))
    {
      g_autofree char *question = g_strdup_printf (_ ("PIN of %s:"), ddc_key_token (key)->label);
      pin = ask_secret (invocation, pin_option, question, error);
      if (pin == NULL)
        return FALSE;
    }
  return ddc_key_login (key, pin, invocation->cancellable, error);
}
