#include "cli/json.h"
#include "cli/keys.h"
#include "cli/print.h"

static json_t *
json_token (const DdcKeyToken *token)
{
  static const char *const pin_names[] = { "count-low",     "final-try", "locked",
                                           "to-be-changed", "on-pad",    "not-needed" };

  if (token == NULL)
    return json_null ();

  json_t *pin = json_array ();
  for (guint bit = 0; bit < G_N_ELEMENTS (pin_names); bit++)
    if (token->pin & (1U << bit))
      json_array_append_new (pin, json_string (pin_names[bit]));
  return json_pack ("{s:o, s:o, s:o, s:o, s:o, s:o}", "label", json_text (token->label),
                    "manufacturer", json_text (token->manufacturer), "model",
                    json_text (token->model), "serial", json_text (token->serial), "module",
                    json_text (token->module), "pin", pin);
}

static void
print_json (const DdcKeyList *list)
{
  json_t *tokens = json_array ();
  json_t *keys = json_array ();

  for (guint i = 0; i < list->tokens->len; i++)
    json_array_append_new (tokens, json_token (list->tokens->pdata[i]));
  for (guint i = 0; i < list->keys->len; i++)
    {
      const DdcKey *key = list->keys->pdata[i];
      json_array_append_new (keys, json_pack ("{s:o, s:b, s:o, s:o}", "uri",
                                              json_text (ddc_key_address (key)), "for_signing",
                                              ddc_key_is_for_signing (key), "certificate",
                                              json_certificate (ddc_key_certificate (key)), "token",
                                              json_token (ddc_key_token (key))));
    }
  json_print (json_pack ("{s:o, s:o, s:o, s:o}", "tokens", tokens, "keys", keys, "warnings",
                         json_texts (list->warnings), "advice", json_text (list->advice)));
}

static gboolean
is_same_token (const DdcKeyToken *a, const DdcKeyToken *b)
{
  return a == NULL || b == NULL ? a == b : ddc_key_token_equal (a, b);
}

/* The keys on TOKEN; for NULL, those of a file. */
static void
print_keys (const DdcKeyList *list, const DdcKeyToken *token, int depth)
{
  for (guint i = 0; i < list->keys->len; i++)
    {
      const DdcKey *key = list->keys->pdata[i];
      if (!is_same_token (ddc_key_token (key), token))
        continue;

      g_autofree char *holder = format_holder (ddc_key_certificate (key));
      print_line (depth, "%s: %s",
                  ddc_key_is_for_signing (key) ? _ ("Signing key") : _ ("Key that cannot sign"),
                  holder);
      keys_print_details (print_line, depth + 1, key);
      print_line (depth + 1, "--key '%s'", ddc_key_address (key));
    }
}

static void
print_text (const DdcKeyList *list)
{
  for (guint i = 0; i < list->tokens->len; i++)
    {
      const DdcKeyToken *token = list->tokens->pdata[i];
      const char *warning = ddc_key_pin_warning (token->pin);

      print_line (0, "%s: %s (%s, %s, %s)", _ ("Token"), token->label, token->manufacturer,
                  token->model, token->serial);
      if (warning != NULL)
        print_line (1, _ ("Warning: %s"), warning);
      print_keys (list, token, 1);
    }
  print_keys (list, NULL, 0);
  if (list->keys->len == 0)
    print_line (0, "%s", list->advice);
  else
    print_warnings (list->warnings);
}

static int
run (Invocation *invocation, GError **error)
{
  g_autoptr (DdcKeyList) list = keys_list (invocation, "key", "pin-file", error);

  if (list != NULL)
    (invocation->json ? print_json : print_text) (list);
  return 0;
}

const Command tokens_command = {
  .name = "tokens",
  .operands = "",
  .groups = GROUP_KEY | GROUP_PIN,
  .summary = N_ ("List the tokens and their keys"),
  .description = N_ ("Lists the tokens that are plugged in and the keys on them, with no PIN. With "
                     "--key, lists only the keys that match a URI, or those in a key file."),
  .run = run,
};
