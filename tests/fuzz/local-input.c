/* What comes from this machine: the configuration, policies, key files and the token helper. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"
#include "crypto/key-file.h"
#include "pkcs11/snapshot.h"
#include "pkcs11/uri.h"

static gboolean
run_settings (GBytes *input)
{
  g_autoptr (DdcPolicy) policy = ddc_policy_parse (input, "/policy", NULL);
  if (policy != NULL)
    ddc_policy_trusts_until (policy, "rsa", 1024);

  g_autoptr (DdcConfig) config = ddc_config_load (fuzz_file (input), NULL);
  if (config == NULL)
    return policy != NULL;
  g_auto (GStrv) modules = ddc_config_groups (config, "module");
  for (gsize i = 0; modules[i] != NULL; i++)
    g_assert_nonnull (ddc_config_list (config, modules[i], "mechanisms"));
  g_assert_cmpuint (ddc_config_number (config, "services", "tries", 1), >, 0);
  return TRUE;
}

static void
sample_settings (GPtrArray *samples)
{
  g_autoptr (TestFixture) fixture = test_fixture_new ("ecdsa", TEST_FIXTURE_SERVICES);
  g_ptr_array_add (samples, test_read (fixture->config_path));

  g_autofree char *folder = g_build_filename (g_getenv ("DDC_TEST_SOURCE"), "data/policies", NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  for (const char *name = g_dir_read_name (dir); name != NULL; name = g_dir_read_name (dir))
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_ptr_array_add (samples, test_read (path));
    }
}

const FuzzTarget fuzz_settings = { "settings", run_settings, sample_settings };

/* Whatever a token calls itself, the URI that we print for it can be given back to us. */
static void
check_names (const DdcP11Reply *reply)
{
  for (guint i = 0; i < reply->slots->len; i++)
    {
      DdcUriParts parts = { .module_name = "module",
                            .token = &g_array_index (reply->slots, DdcP11Slot, i).token,
                            .object = reply->objects->len > 0 ? reply->objects->pdata[0] : NULL };
      g_autofree char *text =
        parts.object != NULL ? ddc_p11_uri_for_key (&parts) : ddc_p11_uri_for_token (parts.token);
      g_autoptr (P11KitUri) uri = ddc_p11_uri_parse (text, NULL);
      g_assert_nonnull (uri);
    }
}

static gboolean
run_helper (GBytes *input)
{
  g_autofree char *text = g_strndup (g_bytes_get_data (input, NULL), g_bytes_get_size (input));
  g_autoptr (P11KitUri) uri = text != NULL ? ddc_p11_uri_parse (text, NULL) : NULL;
  g_autoptr (DdcP11Request) request = ddc_p11_request_parse (input);
  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_parse (input);
  if (reply != NULL)
    check_names (reply);
  return uri != NULL || request != NULL || reply != NULL;
}

static void
sample_helper (GPtrArray *samples)
{
  g_autoptr (GBytes) data = test_bytes ("data");
  DdcP11Request request = { .kind = DDC_REQUEST_SIGN, .key = 7, .data = data, .parameter = data };
  g_ptr_array_add (samples, ddc_p11_request_write (&request));

  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_new ();
  DdcP11Object *object = g_new (DdcP11Object, 1);
  *object = (DdcP11Object){ .id = test_bytes ("id"),
                            .label = test_bytes ("label"),
                            .value = test_bytes ("value") };
  g_ptr_array_add (reply->objects, object);
  g_array_append_vals (reply->slots, &(DdcP11Slot){ .token.label = "Token" }, 1);
  g_array_append_vals (reply->mechanisms, &(guint64){ CKM_ECDSA }, 1);
  g_ptr_array_add (samples, ddc_p11_reply_write (reply));

  g_ptr_array_add (samples, test_bytes ("pkcs11:token=Token;id=%01;object=key?module-name=m"));
}

const FuzzTarget fuzz_helper = { "helper", run_helper, sample_helper };

static gboolean
run_key_file (GBytes *input)
{
  const char *path = fuzz_file (input);
  gboolean needs_password = FALSE;
  if (!ddc_key_file_probe (path, &needs_password, NULL))
    return FALSE;
  g_autoptr (DdcSecret) password = ddc_secret_new ("1", 1);
  g_autoptr (GPtrArray) signers = ddc_key_file_open (path, NULL, password, NULL);
  return signers != NULL;
}

static void
sample_key_file (GPtrArray *samples)
{
  static const char *const families[] = { "gost512", "ecdsa" };
  g_autoptr (DdcSecret) password = ddc_secret_new ("1", 1);
  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    {
      g_autoptr (DdcTestParty) party = DDC_TEST_ISSUE (NULL, .family = families[i]);
      g_autoptr (GPtrArray) certificates = ddc_bytes_array_new ();
      g_ptr_array_add (certificates, g_bytes_ref (party->der));
      g_ptr_array_add (samples, ddc_key_file_write_pkcs12 (party->key, certificates, password));
      g_ptr_array_add (samples, ddc_key_file_write_pkcs8 (party->key, certificates, NULL));
    }
}

const FuzzTarget fuzz_key_file = { "key-file", run_key_file, sample_key_file };
