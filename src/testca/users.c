#include "testca/users.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "base/secret.h"
#include "base/time.h"
#include "crypto/key-file.h"
#include "crypto/key.h"
#include "testca/run-config.h"

static DdcSecret *
read_pin (const DdcTestFolder *folder, GError **error)
{
  g_autofree char *path = ddc_test_folder_path (folder, "pin");

  return ddc_secret_new_from_file (path, error);
}

static gboolean
check_name (const char *name, GError **error)
{
  if (name[0] != '\0' && name[0] != '.' && strchr (name, '/') == NULL)
    return TRUE;

  g_autofree char *shown = ddc_text_printable (name);
  return ddc_fail (error, DDC_ERROR_USAGE,
                   _ ("\"%s\" cannot name a user's files. Choose a word such as \"clerk\"."),
                   shown);
}

static gboolean
write_key_files (const DdcTestFolder *folder, const DdcTestParty *user, const char *name,
                 GError **error)
{
  g_autoptr (DdcSecret) pin = read_pin (folder, error);
  if (pin == NULL || !check_name (name, error))
    return FALSE;

  /* Like NCA's files, it holds no CA certificate. */
  g_autoptr (GPtrArray) certificates = ddc_bytes_array_new ();
  g_ptr_array_add (certificates, g_bytes_ref (user->der));
  g_autoptr (GBytes) pkcs12 = ddc_key_file_write_pkcs12 (user->key, certificates, pin);
  g_autofree char *stem = ddc_test_folder_path (folder, "keys/%s", name);
  g_autofree char *path = g_strconcat (stem, ".p12", NULL);
  return ddc_file_write (path, pkcs12, DDC_WRITE_PRIVATE, error)
         && ddc_test_party_save (user, stem, pin, error);
}

static DdcTestParty *
issue_unregistered (const DdcTestFolder *folder, const char *name,
                    const DdcTestCertificate *certificate, GError **error)
{
  DdcTestCertificate dated = *certificate;
  DdcTime now = ddc_time_now ();

  if (dated.family != NULL && !ddc_test_check_family (dated.family, error))
    return NULL;
  if (dated.not_before == 0)
    dated.not_before = (dated.not_after != 0 ? MIN (now, dated.not_after) : now) - 30 * DDC_DAY;
  if (dated.not_after == 0)
    dated.not_after = MAX (now, dated.not_before) + 365 * DDC_DAY;
  if (dated.not_after < dated.not_before)
    {
      ddc_fail (error, DDC_ERROR_USAGE, _ ("The validity period ends before it starts."));
      return NULL;
    }

  g_autoptr (DdcTestParty) user = ddc_test_issue (folder->ca->issuing, &dated);
  if (user == NULL)
    ddc_fail (error, DDC_ERROR_USAGE,
              _ ("No certificate can be made as described. Check the algorithm, the names and the "
                 "extensions."));
  if (user == NULL || (name != NULL && !write_key_files (folder, user, name, error)))
    return NULL;
  return g_steal_pointer (&user);
}

DdcTestParty *
ddc_test_user_issue (const DdcTestFolder *folder, const char *name,
                     const DdcTestCertificate *certificate, GError **error)
{
  g_autoptr (DdcTestParty) user = issue_unregistered (folder, name, certificate, error);

  if (user == NULL || !ddc_test_folder_register (folder, user, error))
    return NULL;
  return g_steal_pointer (&user);
}

gboolean
ddc_test_users_add_others (DdcTestFolder *folder, GError **error)
{
  DdcTime now = ddc_time_now ();
  const struct
  {
    const char *name;
    DdcTestCertificate certificate;
    gboolean revoked, unknown;
  } users[] = {
    { "head", { .role = DDC_TEST_HEAD } },
    { "employee", { .role = DDC_TEST_EMPLOYEE } },
    { "authentication", { .role = DDC_TEST_AUTHENTICATION } },
    { "revoked", { .name = "ОТОЗВАННЫЙ ТЕСТ", .iin = "000000000004" }, .revoked = TRUE },
    { "expired",
      { .name = "ПРОСРОЧЕННЫЙ ТЕСТ",
        .iin = "000000000005",
        .not_before = now - 730 * DDC_DAY,
        .not_after = now - 365 * DDC_DAY } },
    { "unknown", { .name = "НЕИЗВЕСТНЫЙ ТЕСТ", .iin = "000000000006" }, .unknown = TRUE },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (users); i++)
    {
      g_autoptr (DdcTestParty) user =
        issue_unregistered (folder, users[i].name, &users[i].certificate, error);
      if (user == NULL || (!users[i].unknown && !ddc_test_folder_register (folder, user, error)))
        return FALSE;

      const DdcTestRevocation record = { user->serial, now - 7 * DDC_DAY,
                                         CRL_REASON_KEY_COMPROMISE };
      if (users[i].revoked && !ddc_test_folder_revoke (folder, user->issuer, &record, error))
        return FALSE;
    }
  return TRUE;
}

DdcTestParty *
ddc_test_user_load (const DdcTestFolder *folder, const char *name, GError **error)
{
  g_autoptr (DdcSecret) pin = read_pin (folder, error);
  g_autofree char *stem = ddc_test_folder_path (folder, "keys/%s", name);

  if (pin == NULL || !check_name (name, error))
    return NULL;
  return ddc_test_party_load (folder->ca->issuing, stem, pin, error);
}

gboolean
ddc_test_user_put_on_token (const DdcTestFolder *folder, const DdcTestParty *user, const char *name,
                            const char *token, DdcPracticeStore store, GError **error)
{
  g_autoptr (DdcSecret) pin = read_pin (folder, error);
  if (pin == NULL)
    return FALSE;

  g_autoptr (GBytes) private_key = ddc_key_to_pkcs8 (user->key);
  const DdcPracticeKey key = {
    .token = token,
    .pin = ddc_secret_text (pin),
    .label = name,
    .private_key = private_key,
    .certificate = user->der,
    .store = store,
  };
  if (!ddc_practice_token_add (folder->dir, &key, error))
    return FALSE;

  g_autofree char *groups = ddc_practice_token_config (folder->dir);
  return ddc_test_config_append (folder, groups, error);
}
