/* What a CA's folder remembers: certificates issued, revocations, and numbers given out. */
#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "testca/encode.h"
#include "testca/folder.h"

#include <fcntl.h>
#include <sys/file.h>

#define LEDGER_LIMIT (16 << 20)

static char *
issued_path (const DdcTestFolder *folder, GBytes *serial)
{
  g_autofree char *hex = ddc_bytes_to_hex (serial);

  return ddc_test_folder_path (folder, "ca/issued/%s.cer", hex);
}

gboolean
ddc_test_folder_register (const DdcTestFolder *folder, const DdcTestParty *party, GError **error)
{
  g_autofree char *path = issued_path (folder, party->serial);

  return ddc_file_write (path, party->der, DDC_WRITE_NEW, error);
}

gboolean
ddc_test_folder_knows (const DdcTestFolder *folder, GBytes *serial)
{
  g_autofree char *path = issued_path (folder, serial);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

/* A descriptor that keeps other writers out until it is closed, or -1. */
static int
lock_folder (const DdcTestFolder *folder, GError **error)
{
  g_autofree char *path = ddc_test_folder_path (folder, "ca/lock");
  int fd = open (path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

  if (fd >= 0 && flock (fd, LOCK_EX) == 0)
    return fd;
  ddc_fail_writing (error, path);
  if (fd >= 0)
    close (fd);
  return -1;
}

/* A file that is not there yet is empty. */
static char *
read_text (const char *path, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_strdup ("");

  g_autoptr (GBytes) file = ddc_file_read (path, LEDGER_LIMIT, error);
  if (file == NULL)
    return NULL;
  gsize size = g_bytes_get_size (file);
  return g_strndup (size > 0 ? (const char *)ddc_bytes_data (file) : "", size);
}

static gboolean
replace_text (const char *path, const char *text, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new (text, strlen (text));

  return ddc_file_write (path, bytes, DDC_WRITE_REPLACE, error);
}

static char *
records_path (const DdcTestFolder *folder, const DdcTestParty *issuer)
{
  return ddc_test_folder_path (folder, "ca/%s.revoked",
                               issuer->issuer == NULL ? "root" : "issuing");
}

/* A line is "SERIAL TIME REASON". */
static gboolean
parse_record (const char *line, DdcTestRevocation *record)
{
  g_auto (GStrv) words = g_strsplit (line, " ", -1);
  gint64 reason = 0;

  if (g_strv_length (words) != 3
      || !g_ascii_string_to_signed (words[2], 10, CRL_REASON_NONE, CRL_REASON_AA_COMPROMISE,
                                    &reason, NULL))
    return FALSE;
  record->reason = (int)reason;
  record->time = ddc_time_parse (words[1]);
  record->serial = record->time != DDC_TIME_NONE ? ddc_bytes_from_hex (words[0]) : NULL;
  return record->serial != NULL;
}

static gboolean
load_records (const DdcTestFolder *folder, const DdcTestParty *issuer, GError **error)
{
  g_autofree char *path = records_path (folder, issuer);
  g_autofree char *text = read_text (path, error);
  if (text == NULL)
    return FALSE;

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_array_set_size (issuer->revoked, 0);
  for (char **line = lines; *line != NULL; line++)
    {
      DdcTestRevocation record;
      if (*g_strstrip (*line) == '\0')
        continue;
      if (!parse_record (*line, &record))
        return ddc_test_fail_damaged (error, path);
      g_array_append_val (issuer->revoked, record);
    }
  return TRUE;
}

gboolean
ddc_test_folder_refresh (DdcTestFolder *folder, GError **error)
{
  return load_records (folder, folder->ca->root, error)
         && load_records (folder, folder->ca->issuing, error);
}

gboolean
ddc_test_folder_revoke (DdcTestFolder *folder, const DdcTestParty *issuer,
                        const DdcTestRevocation *record, GError **error)
{
  ddc_autofd int lock = lock_folder (folder, error);
  g_autofree char *path = records_path (folder, issuer);
  g_autofree char *before = lock >= 0 ? read_text (path, error) : NULL;
  if (before == NULL)
    return FALSE;

  g_autofree char *serial = ddc_bytes_to_hex (record->serial);
  g_autofree char *time = ddc_time_to_rfc3339 (ddc_test_whole_seconds (record->time));
  g_autofree char *after = g_strdup_printf ("%s%s %s %d\n", before, serial, time, record->reason);
  if (!replace_text (path, after, error))
    return FALSE;

  /* A cached CRL would hide the revocation until its nextUpdate. */
  g_autofree char *cache = ddc_test_folder_path (folder, "cache");
  ddc_test_remove_tree (cache);
  return ddc_test_folder_refresh (folder, error);
}

gboolean
ddc_test_folder_claim_number (const DdcTestFolder *folder, guint32 *number, GError **error)
{
  ddc_autofd int lock = lock_folder (folder, error);
  g_autofree char *path = ddc_test_folder_path (folder, "ca/runs");
  g_autofree char *text = lock >= 0 ? read_text (path, error) : NULL;
  guint64 last = 0;

  if (text == NULL)
    return FALSE;
  if (g_file_test (path, G_FILE_TEST_EXISTS)
      && !g_ascii_string_to_unsigned (g_strstrip (text), 10, 0, G_MAXUINT32 - 1, &last, NULL))
    return ddc_test_fail_damaged (error, path);

  *number = (guint32)last + 1;
  g_autofree char *claimed = g_strdup_printf ("%u\n", *number);
  return replace_text (path, claimed, error);
}
