#include "card/work.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "card/assemble.h"
#include "crypto/algorithm.h"
#include "crypto/der-writer.h"
#include "crypto/provider.h"

DdcOptions *
ddc_options_new (void)
{
  DdcOptions *options = g_atomic_rc_box_new0 (DdcOptions);
  options->kind = DDC_KIND_CARD;
  options->companions = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
  options->stamped_objects = g_array_new (FALSE, FALSE, sizeof (guint));
  options->evidence = ddc_evidence_new ();
  options->stamp_services = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  return options;
}

DdcOptions *
ddc_options_ref (DdcOptions *options)
{
  return g_atomic_rc_box_acquire (options);
}

static void
options_clear (DdcOptions *options)
{
  for (gsize i = 0; i < G_N_ELEMENTS (options->texts); i++)
    g_free (options->texts[i]);
  ddc_document_unref (options->original);
  g_ptr_array_unref (options->companions);
  g_array_unref (options->stamped_objects);
  ddc_key_unref (options->seal);
  ddc_evidence_unref (options->evidence);
  g_ptr_array_unref (options->stamp_services);
}

void
ddc_options_unref (DdcOptions *options)
{
  if (options != NULL)
    g_atomic_rc_box_release_full (options, (GDestroyNotify)options_clear);
}

void
ddc_options_set_flag (DdcOptions *options, DdcFlagOption option, gboolean value)
{
  guint64 bit = (guint64)1 << option;
  options->flags = value ? options->flags | bit : options->flags & ~bit;
}

gboolean
ddc_options_flag (const DdcOptions *options, DdcFlagOption option)
{
  return (options->flags >> option & 1) != 0;
}

static gboolean
refuse (GError **error, const char *value, const char *expected)
{
  g_autofree char *shown = ddc_text_printable (value);
  return ddc_fail (error, DDC_ERROR_USAGE, _ ("\"%s\" will not do. Give %s."), shown, expected);
}

static gboolean
check_text (DdcTextOption option, const char *value, GError **error)
{
  DdcCardLanguage language = DDC_CARD_LANGUAGE_DEFAULT;
  switch (option)
    {
    case DDC_OPTION_POLICY:
    case DDC_OPTION_SIGNATURE_POLICY_FILE:
    case DDC_OPTION_CONTENT_REFERENCE:
      return TRUE;
    case DDC_OPTION_CARD_LANGUAGE:
      return ddc_card_language_parse (value, &language, error);
    case DDC_OPTION_VALIDATION_TIME:
      return ddc_time_parse (value) != DDC_TIME_NONE
             || refuse (error, value, _ ("a time with its offset, such as 2030-01-31T12:00:00Z"));
    case DDC_OPTION_STAMP_DIGEST:
      return ddc_digest_by_name (value) != NULL
             || refuse (error, value, _ ("the name of a digest, such as sha256 or gost2015-512"));
    case DDC_OPTION_SIGNATURE_POLICY:
      return ddc_oid_is_valid (value) || refuse (error, value, _ ("an OID, such as 1.2.3.4"));
    default:
      return g_utf8_validate (value, -1, NULL) || refuse (error, value, _ ("text in UTF-8"));
    }
}

gboolean
ddc_options_set_text (DdcOptions *options, DdcTextOption option, const char *value, GError **error)
{
  g_return_val_if_fail (option < DDC_TEXT_OPTION_COUNT, FALSE);
  if (value != NULL && *value != '\0' && !check_text (option, value, error))
    return FALSE;
  g_free (options->texts[option]);
  options->texts[option] = value != NULL && *value != '\0' ? g_strdup (value) : NULL;
  return TRUE;
}

void
ddc_options_set_kind (DdcOptions *options, DdcKind kind)
{
  options->kind = kind;
}

void
ddc_options_set_level (DdcOptions *options, DdcLevel level)
{
  options->level = level;
}

void
ddc_options_set_original (DdcOptions *options, DdcDocument *original)
{
  g_autoptr (DdcDocument) former = options->original;
  options->original = original != NULL ? ddc_document_ref (original) : NULL;
}

void
ddc_options_add_companion (DdcOptions *options, DdcDocument *document)
{
  g_ptr_array_add (options->companions, ddc_document_ref (document));
}

void
ddc_options_stamp_object (DdcOptions *options, guint index)
{
  g_array_append_val (options->stamped_objects, index);
}

gboolean
ddc_options_stamps_object (const DdcOptions *options, guint index)
{
  for (guint i = 0; i < options->stamped_objects->len; i++)
    if (g_array_index (options->stamped_objects, guint, i) == index)
      return TRUE;
  return FALSE;
}

void
ddc_options_set_seal (DdcOptions *options, DdcKey *key)
{
  g_autoptr (DdcKey) former = options->seal;
  options->seal = key != NULL ? ddc_key_ref (key) : NULL;
}

gboolean
ddc_options_add_evidence (DdcOptions *options, const char *path, GError **error)
{
  ddc_crypto_init ();
  return ddc_evidence_add_path (options->evidence, path, error);
}

void
ddc_options_add_time_stamp_service (DdcOptions *options, const char *url)
{
  g_ptr_array_add (options->stamp_services, g_strdup (url));
}

void
ddc_options_set_progress (DdcOptions *options, DdcProgressFunc progress, gpointer user_data)
{
  options->progress = progress;
  options->progress_data = user_data;
}
