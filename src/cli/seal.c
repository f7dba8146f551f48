#include "cli/seal.h"

#include "cli/keys.h"

static gboolean
share_a_token (const DdcKey *first, const DdcKey *second)
{
  const DdcKeyToken *a = ddc_key_token (first), *b = ddc_key_token (second);

  return a != NULL && b != NULL && ddc_key_token_equal (a, b);
}

/* The signer's PIN must never reach another token, where it would cost one of the tries. SEAL is
 * NULL for a key file, which takes any number of them. */
static const char *
pin_option (const Invocation *invocation, const DdcKey *signer, const DdcKey *seal)
{
  const char *shared = invocation_value (invocation, "pin-file");

  if (invocation_has (invocation, "seal-pin-file") || shared == NULL)
    return "seal-pin-file";
  if (signer == NULL)
    return "pin-file";
  return !g_str_equal (shared, "-") && (seal == NULL || share_a_token (signer, seal))
           ? "pin-file"
           : "seal-pin-file";
}

gboolean
seal_choose (const Invocation *invocation, DdcKey *signer, DdcKey **seal, GError **error)
{
  const char *address = invocation_value (invocation, "seal");

  if (address == NULL)
    return !invocation_has (invocation, "seal-pin-file")
           || usage_error (error, _ ("--seal-pin-file needs --seal."));

  g_autoptr (DdcKey) key =
    signer != NULL && g_strcmp0 (address, invocation_value (invocation, "key")) == 0
      ? ddc_key_ref (signer)
      : keys_choose (invocation, "seal", pin_option (invocation, signer, NULL), error);
  if (key == NULL
      || !ddc_key_check_seal (invocation->context, key, invocation->options, NULL,
                              invocation->cancellable, error))
    return FALSE;
  *seal = ddc_key_ref (
    signer != NULL && g_str_equal (ddc_key_address (key), ddc_key_address (signer)) ? signer : key);
  ddc_options_set_seal (invocation->options, *seal);
  return TRUE;
}

gboolean
seal_login (const Invocation *invocation, const DdcKey *signer, DdcKey *seal, GError **error)
{
  if (seal == NULL)
    return TRUE;
  return keys_login (invocation, seal,
                     seal == signer ? "pin-file" : pin_option (invocation, signer, seal), error);
}

gboolean
seal_prepare (const Invocation *invocation, GError **error)
{
  g_autoptr (DdcKey) seal = NULL;

  return seal_choose (invocation, NULL, &seal, error) && seal_login (invocation, NULL, seal, error);
}
