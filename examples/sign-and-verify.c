/* Signs a document with the first signing key on a token, then verifies the card.
 *
 *   cc sign-and-verify.c $(pkg-config --cflags --libs ddcard) -o sign-and-verify
 *   ./sign-and-verify DOCUMENT PIN-FILE */
#include <ddcard.h>

#include <stdio.h>

static DdcKey *
find_key (DdcContext *context, GError **error)
{
  g_autoptr (DdcKeyList) list = ddc_key_list (context, NULL, NULL, error);
  if (list == NULL)
    return NULL;

  for (guint i = 0; i < list->keys->len; i++)
    if (ddc_key_is_for_signing (list->keys->pdata[i]))
      return ddc_key_ref (list->keys->pdata[i]);
  g_set_error (error, DDC_ERROR, DDC_ERROR_TOKEN, "No signing key. %s", list->advice);
  return NULL;
}

static DdcOutcome *
sign (DdcContext *context, const char *path, const char *pin_file, GError **error)
{
  g_autoptr (DdcKey) key = find_key (context, error);
  g_autoptr (DdcDocument) document = key != NULL ? ddc_document_open (path, error) : NULL;
  if (document == NULL)
    return NULL;

  g_autoptr (DdcSigning) signing =
    ddc_signing_new (context, document, key, NULL, NULL, NULL, error);
  if (signing == NULL)
    return NULL;

  /* A program for people shows the document and the certificate here, and asks for consent. */
  g_autoptr (DdcSecret) pin = ddc_secret_new_from_file (pin_file, error);
  if (pin == NULL || !ddc_key_login (key, pin, NULL, error))
    return NULL;
  return ddc_signing_run (signing, NULL, error);
}

static DdcReport *
verify (DdcContext *context, const char *path, GError **error)
{
  g_autoptr (DdcDocument) card = ddc_document_open (path, error);
  return card != NULL ? ddc_verify_file (context, card, NULL, NULL, error) : NULL;
}

int
main (int argc, char **argv)
{
  if (argc != 3)
    {
      fputs ("Usage: sign-and-verify DOCUMENT PIN-FILE\n", stderr);
      return 64;
    }

  g_autoptr (GError) error = NULL;
  g_autoptr (DdcContext) context = ddc_context_new (NULL, &error);
  g_autoptr (DdcOutcome) made = context != NULL ? sign (context, argv[1], argv[2], &error) : NULL;
  g_autoptr (DdcReport) report = made ? verify (context, made->files->pdata[0], &error) : NULL;
  if (report == NULL)
    {
      fprintf (stderr, "%s\n", error->message);
      return 70;
    }

  DdcVerdict verdict = ddc_status_verdict (report->status);
  g_autofree char *name = ddc_text_printable (report->file);
  printf ("%s: %s\n", name, ddc_verdict_name (verdict));
  return (int)verdict;
}
