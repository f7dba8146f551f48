/* Making, opening and removing a practice CA's folder. */
#include "testca/folder.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/secret.h"
#include "crypto/key-file.h"
#include "crypto/key.h"
#include "crypto/provider.h"
#include "testca/encode.h"

#include <glib/gstdio.h>

#define YEAR (365 * DDC_DAY)
#define FILE_LIMIT (1 << 20)

/* Everything that a CA's folder may come to hold. */
static const char *const entries[] = {
  "ca", "keys", "tokens", "cache", "trust", "root.pem", "issuing.pem", "pin", "ddcard.conf",
};

static const char config[] =
  "# Settings for this practice CA alone. \"ddcard-testca run\" adds where its services listen.\n"
  "[trust]\n"
  "test-anchors = root.pem\n"
  "certificates = issuing.pem\n"
  "store = trust/user\n"
  "system-store = trust/system\n"
  "\n"
  "[services]\n"
  "tsa = " DDC_TEST_ADDRESS "tsa\n"
  "no-proxy = 127.0.0.1\n"
  "retry-pause = 20\n"
  "cache = cache\n"
  "\n"
  "[tokens]\n"
  "use-registry = false\n";

char *
ddc_test_folder_path (const DdcTestFolder *folder, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *name = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  return g_build_filename (folder->dir, name, NULL);
}

void
ddc_test_remove_tree (const char *path)
{
  g_autoptr (GDir) dir =
    g_file_test (path, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open (path, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *child = g_build_filename (path, name, NULL);
      ddc_test_remove_tree (child);
    }
  g_remove (path);
}

gboolean
ddc_test_check_family (const char *family, GError **error)
{
  if (ddc_key_family_by_name (family) != NULL)
    return TRUE;

  g_autoptr (GString) names = g_string_new (NULL);
  g_autofree char *shown = ddc_text_printable (family);
  for (guint i = 0; ddc_key_family_at (i) != NULL; i++)
    g_string_append_printf (names, "%s%s", i > 0 ? ", " : "", ddc_key_family_at (i)->name);
  return ddc_fail (error, DDC_ERROR_USAGE, _ ("\"%s\" is not one of: %s."), shown, names->str);
}

gboolean
ddc_test_party_save (const DdcTestParty *party, const char *stem, const DdcSecret *password,
                     GError **error)
{
  g_autofree char *certificate_path = g_strconcat (stem, ".pem", NULL);
  g_autofree char *key_path = g_strconcat (stem, ".key", NULL);
  g_autoptr (GBytes) certificate = ddc_test_party_pem (party);
  g_autoptr (GBytes) key = ddc_key_file_write_pkcs8 (party->key, NULL, password);

  return ddc_file_write (certificate_path, certificate, DDC_WRITE_NEW, error)
         && ddc_file_write (key_path, key, DDC_WRITE_PRIVATE, error);
}

gboolean
ddc_test_fail_damaged (GError **error, const char *path)
{
  g_autofree char *shown = ddc_text_printable (path);

  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("%s is not as ddcard-testca wrote it. Make a new practice CA."), shown);
}

GBytes *
ddc_test_read_der (const char *path, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, FILE_LIMIT, error);
  if (file == NULL)
    return NULL;

  g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (file);
  return objects != NULL ? g_bytes_ref (objects->pdata[0]) : g_steal_pointer (&file);
}

static EVP_PKEY *
decode_key (GBytes *stored, const DdcSecret *password)
{
  if (password == NULL)
    return ddc_key_from_pkcs8 (stored, NULL);

  const guint8 *der = ddc_bytes_data (stored);
  g_autoptr (X509_SIG) sealed = d2i_X509_SIG (NULL, &der, (long)g_bytes_get_size (stored));
  g_autoptr (PKCS8_PRIV_KEY_INFO) info =
    sealed != NULL ? PKCS8_decrypt (sealed, ddc_secret_text (password), -1) : NULL;
  g_autoptr (GBytes) plain =
    info != NULL ? ddc_test_encode (info, ASN1_ITEM_rptr (PKCS8_PRIV_KEY_INFO)) : NULL;
  return plain != NULL ? ddc_key_from_pkcs8 (plain, NULL) : NULL;
}

DdcTestParty *
ddc_test_party_load (DdcTestParty *issuer, const char *stem, const DdcSecret *password,
                     GError **error)
{
  g_autofree char *certificate_path = g_strconcat (stem, ".pem", NULL);
  g_autofree char *key_path = g_strconcat (stem, ".key", NULL);
  g_autoptr (GBytes) certificate = ddc_test_read_der (certificate_path, error);
  g_autoptr (GBytes) stored = certificate != NULL ? ddc_test_read_der (key_path, error) : NULL;
  if (stored == NULL)
    return NULL;

  ddc_crypto_init ();
  g_autoptr (EVP_PKEY) key = decode_key (stored, password);
  DdcTestParty *party = key != NULL ? ddc_test_party_new (issuer, key, certificate) : NULL;
  if (party == NULL)
    ddc_test_fail_damaged (error, key != NULL ? certificate_path : key_path);
  return party;
}

static DdcTestFolder *
folder_new (const char *dir)
{
  DdcTestFolder *folder = g_new0 (DdcTestFolder, 1);

  folder->dir = g_canonicalize_filename (dir, NULL);
  folder->ca = g_new0 (DdcTestCa, 1);
  return folder;
}

void
ddc_test_folder_free (DdcTestFolder *folder)
{
  g_clear_pointer (&folder->tsa_revoked, ddc_test_party_unref);
  g_clear_pointer (&folder->tsa_without_use, ddc_test_party_unref);
  ddc_test_ca_free (folder->ca);
  g_free (folder->dir);
  g_free (folder);
}

typedef struct
{
  const char *name;
  DdcTestParty **party, **issuer;
  int years; /* valid this long before and twice as long after the folder is made */
  DdcTestRole role;
  gboolean has_tsa_key;
  const char *extended_key_usage;
} Member;

typedef gboolean (*MemberFunc) (const DdcTestFolder *folder, const Member *member,
                                const char *family, GError **error);

static gboolean
for_each_member (DdcTestFolder *folder, MemberFunc visit, const char *family, GError **error)
{
  DdcTestCa *ca = folder->ca;
  DdcTestParty *nobody = NULL;
  const Member members[] = {
    { "root", &ca->root, &nobody, 10, DDC_TEST_CA },
    { "issuing", &ca->issuing, &ca->root, 9, DDC_TEST_CA },
    { "tsa", &ca->tsa, &ca->issuing, 5, DDC_TEST_TSA },
    { "responder", &ca->responder, &ca->issuing, 5, DDC_TEST_RESPONDER },
    { "tsa-revoked", &folder->tsa_revoked, &ca->issuing, 5, DDC_TEST_TSA, TRUE },
    { "tsa-no-key-usage", &folder->tsa_without_use, &ca->issuing, 5, DDC_TEST_TSA, TRUE, "" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (members); i++)
    if (!visit (folder, &members[i], family, error))
      return FALSE;
  return TRUE;
}

static gboolean
create_member (const DdcTestFolder *folder, const Member *member, const char *family,
               GError **error)
{
  g_autofree char *stem = ddc_test_folder_path (folder, "ca/%s", member->name);
  DdcTime now = ddc_time_now ();

  *member->party = DDC_TEST_ISSUE (*member->issuer, .role = member->role, .family = family,
                                   .key = member->has_tsa_key ? folder->ca->tsa->key : NULL,
                                   .extended_key_usage = member->extended_key_usage,
                                   .not_before = now - member->years * YEAR,
                                   .not_after = now + member->years * YEAR * 2);
  if (*member->party == NULL)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("ddcard cannot sign with %s keys. Choose another algorithm."), family);
  return ddc_test_party_save (*member->party, stem, NULL, error)
         && ddc_test_folder_register (folder, *member->party, error);
}

static gboolean
load_member (const DdcTestFolder *folder, const Member *member, G_GNUC_UNUSED const char *family,
             GError **error)
{
  g_autofree char *stem = ddc_test_folder_path (folder, "ca/%s", member->name);

  *member->party = ddc_test_party_load (*member->issuer, stem, NULL, error);
  return *member->party != NULL;
}

static gboolean
write_entry (const DdcTestFolder *folder, const char *name, GBytes *contents, GError **error)
{
  g_autofree char *path = ddc_test_folder_path (folder, "%s", name);

  return ddc_file_write (path, contents, DDC_WRITE_NEW, error);
}

static gboolean
make_subfolder (const DdcTestFolder *folder, const char *name, GError **error)
{
  g_autofree char *path = ddc_test_folder_path (folder, "%s", name);

  return g_mkdir (path, 0700) == 0 || ddc_fail_writing (error, path);
}

static gboolean
fill (DdcTestFolder *folder, const char *family, GError **error)
{
  if (!make_subfolder (folder, "ca/issued", error) || !make_subfolder (folder, "keys", error)
      || !for_each_member (folder, create_member, family, error))
    return FALSE;

  const DdcTestRevocation compromise = { folder->tsa_revoked->serial, ddc_time_now () - YEAR,
                                         CRL_REASON_KEY_COMPROMISE };
  g_autoptr (GBytes) root = ddc_test_party_pem (folder->ca->root);
  g_autoptr (GBytes) issuing = ddc_test_party_pem (folder->ca->issuing);
  g_autoptr (GBytes) pin = g_bytes_new_static (DDC_TEST_PIN "\n", strlen (DDC_TEST_PIN) + 1);
  g_autoptr (GBytes) settings = g_bytes_new_static (config, strlen (config));
  return ddc_test_folder_revoke (folder, folder->ca->issuing, &compromise, error)
         && write_entry (folder, "root.pem", root, error)
         && write_entry (folder, "issuing.pem", issuing, error)
         && write_entry (folder, "pin", pin, error)
         && write_entry (folder, "ddcard.conf", settings, error);
}

static gboolean
check_vacant (const DdcTestFolder *folder, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (entries); i++)
    {
      g_autofree char *path = ddc_test_folder_path (folder, "%s", entries[i]);
      g_autofree char *shown = ddc_text_printable (path);
      if (g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK))
        return ddc_fail (error, DDC_ERROR_EXISTS,
                         _ ("%s already exists. Make the practice CA in a new folder."), shown);
    }
  return TRUE;
}

DdcTestFolder *
ddc_test_folder_create (const char *dir, const char *family, GError **error)
{
  g_autoptr (DdcTestFolder) folder = folder_new (dir);

  if (!ddc_test_check_family (family, error) || !check_vacant (folder, error))
    return NULL;
  if (g_mkdir_with_parents (folder->dir, 0777) != 0)
    {
      ddc_fail_writing (error, folder->dir);
      return NULL;
    }
  /* Of two processes that get this far, only one can make this folder. */
  if (!make_subfolder (folder, "ca", error))
    return NULL;
  if (!fill (folder, family, error))
    {
      ddc_test_folder_destroy (folder);
      return NULL;
    }
  return g_steal_pointer (&folder);
}

void
ddc_test_folder_destroy (const DdcTestFolder *folder)
{
  for (gsize i = 0; i < G_N_ELEMENTS (entries); i++)
    {
      g_autofree char *path = ddc_test_folder_path (folder, "%s", entries[i]);
      ddc_test_remove_tree (path);
    }
}

DdcTestFolder *
ddc_test_folder_open (const char *dir, GError **error)
{
  g_autoptr (DdcTestFolder) folder = folder_new (dir);
  g_autofree char *issued = ddc_test_folder_path (folder, "ca/issued");

  if (!g_file_test (issued, G_FILE_TEST_IS_DIR))
    {
      g_autofree char *shown = ddc_text_printable (dir);
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("There is no practice CA in %s. Make one with \"ddcard-testca init\"."), shown);
      return NULL;
    }
  if (!for_each_member (folder, load_member, NULL, error)
      || !ddc_test_folder_refresh (folder, error))
    return NULL;
  return g_steal_pointer (&folder);
}
