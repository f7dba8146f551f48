#include "card/kept.h"

#include "base/bytes.h"
#include "base/i18n.h"

#include <glib/gstdio.h>
#include <string.h>

static void
checksum_add (GChecksum *checksum, const char *text)
{
  g_checksum_update (checksum, (const guchar *)(text ? text : ""),
                     (gssize)(text ? strlen (text) : 0) + 1);
}

/* The name of a kept signature stands for all that it signs, so that only the same request finds
 * it. It is a label, not a proof: what is found is checked. */
static char *
name_kept_file (const DdcSigning *signing, GError **error)
{
  const DdcOptions *options = signing->work.options;
  gboolean is_counter = signing->countersigned != DDC_NOT_COUNTERSIGNING;
  g_autofree char *covered =
    signing->digest != NULL
      ? ddc_bytes_to_hex (signing->digest)
      : ddc_document_sha256 (is_counter ? signing->file : signing->document, error);
  if (covered == NULL)
    return NULL;

  g_autofree char *manner = g_strdup_printf (
    "%s %s %s %d %d %d %d", ddc_kind_name (options->kind), ddc_level_name (signing->level),
    ddc_key_digest (signing->key)->name, signing->countersigned, signing->claims.content_stamp,
    ddc_options_flag (options, DDC_OPTION_VISIBLE),
    ddc_options_flag (options, DDC_OPTION_ATTACHED));
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  checksum_add (checksum, covered);
  checksum_add (checksum, manner);
  checksum_add (checksum, ddc_key_certificate (signing->key)->sha256);
  for (int option = DDC_OPTION_COMMITMENT; option < DDC_TEXT_OPTION_COUNT; option++)
    checksum_add (checksum, options->texts[option]);
  checksum_add (checksum, ddc_options_flag (options, DDC_OPTION_DETACHED) ? "detached" : NULL);
  checksum_add (checksum, ddc_options_flag (options, DDC_OPTION_MANIFEST) ? "manifest" : NULL);
  for (guint i = 0; i <= signing->companions->len; i++)
    checksum_add (checksum, ddc_options_stamps_object (options, i) ? "stamped" : NULL);

  g_autofree char *suffix = g_strdup_printf (".kept-%.8s%s", g_checksum_get_string (checksum),
                                             signing->format->kept_suffix);
  g_autofree char *name = signing->file != NULL ? ddc_name_with_suffix (signing->file, suffix)
                                                : g_strconcat ("digest", suffix, NULL);
  return ddc_path_beside (signing->path, name);
}

/* The place for a signature that the output's drive will not take. NULL for a document that is no
 * file, as in a kiosk, where nothing of a visitor may stay behind. */
static char *
path_elsewhere (const DdcSigning *signing)
{
  if (signing->file != NULL && signing->file->path == NULL)
    return NULL;
  g_autofree char *name = g_path_get_basename (signing->kept_path);
  return g_build_filename (g_get_user_state_dir (), "ddcard", name, NULL);
}

static gboolean
take_up (DdcSigning *signing, const char *path)
{
  g_autoptr (GBytes) kept = path != NULL && g_file_test (path, G_FILE_TEST_IS_REGULAR)
                              ? ddc_file_read (path, DDC_CONTENT_LIMIT, NULL)
                              : NULL;
  signing->is_kept = kept != NULL && signing->format->is_own (signing, kept);
  if (signing->is_kept)
    {
      signing->bare = g_steal_pointer (&kept);
      signing->state = DDC_SIGNING_KEPT;
    }
  return signing->is_kept;
}

gboolean
ddc_kept_look (DdcSigning *signing, GError **error)
{
  signing->kept_path = name_kept_file (signing, error);
  if (signing->kept_path == NULL)
    return FALSE;

  g_autofree char *elsewhere = path_elsewhere (signing);
  if (!take_up (signing, signing->kept_path) && take_up (signing, elsewhere))
    {
      g_free (signing->kept_path);
      signing->kept_path = g_steal_pointer (&elsewhere);
    }
  return TRUE;
}

void
ddc_kept_save (DdcSigning *signing)
{
  if (!signing->is_kept)
    signing->is_kept = ddc_file_write (signing->kept_path, signing->bare, DDC_WRITE_REPLACE, NULL);
}

void
ddc_kept_discard (DdcSigning *signing)
{
  g_unlink (signing->kept_path);
  signing->is_kept = FALSE;
}

/* Where the output's drive is full or gone, the signature is still worth a place elsewhere. */
static void
keep_elsewhere (DdcSigning *signing)
{
  g_autofree char *path = path_elsewhere (signing);
  if (path == NULL)
    return;

  g_autofree char *folder = g_path_get_dirname (path);
  signing->is_kept =
    g_mkdir_with_parents (folder, 0700) == 0
    && ddc_file_write (path, signing->bare, DDC_WRITE_REPLACE | DDC_WRITE_PRIVATE, NULL);
  if (signing->is_kept)
    {
      g_free (signing->kept_path);
      signing->kept_path = g_steal_pointer (&path);
    }
}

static char *
quote_for_shell (const char *path)
{
  g_autofree char *shown = ddc_text_printable (path);
  g_autofree char *safe = g_strconcat (*shown == '-' ? "./" : "", shown, NULL);
  for (const char *at = safe; *at != '\0'; at++)
    if ((guchar)*at < 0x80 && !g_ascii_isalnum (*at) && strchr ("./_-+,", *at) == NULL)
      return g_shell_quote (safe);
  return g_steal_pointer (&safe);
}

static char *
advise (const DdcSigning *signing, const GError *cause)
{
  if (!signing->is_kept)
    return g_strdup (_ ("The signature could not be saved either."));

  g_autofree char *kept = quote_for_shell (signing->kept_path);
  GString *advice = g_string_new (NULL);
  g_string_printf (advice, _ ("The signature is kept in %s."), kept);
  if (g_error_matches (cause, DDC_ERROR, DDC_ERROR_FAILED))
    return g_string_free (advice, FALSE);

  if (signing->countersigned == DDC_NOT_COUNTERSIGNING)
    g_string_append_printf (advice, " %s",
                            _ ("Signing in the same way again finishes the work without the PIN."));
  if (signing->format == &ddc_format_card && signing->file->path != NULL)
    {
      g_autofree char *document = quote_for_shell (signing->file->path);
      g_string_append_c (advice, ' ');
      g_string_append_printf (advice, _ ("Anyone can finish with: ddcard card %s %s"), document,
                              kept);
    }
  return g_string_free (advice, FALSE);
}

void
ddc_kept_explain (DdcSigning *signing, const GError *cause, GError **error)
{
  if (!signing->is_kept)
    keep_elsewhere (signing);

  g_autofree char *advice = advise (signing, cause);
  g_set_error (error, cause->domain, cause->code, "%s %s", cause->message, advice);
}
