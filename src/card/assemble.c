#include "card/assemble.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "card/describe.h"
#include "card/logo.h"
#include "card/screen.h"
#include "fonts/fonts.h"
#include "layout/canvas.h"
#include "layout/card.h"
#include "layout/qr.h"
#include "pdf/composer.h"

#define SIGNATURE_TYPE "application/pkcs7-signature"

typedef struct
{
  DdcPdfComposer *composer;
  const DdcCardContent *content;
  DdcPdfPages *document; /* or NULL */
  GHashTable *stencils;  /* the composer's numbers for QR codes, by the address of the payload */
  const DdcCardDrawing *drawing; /* NULL until draw_and_store is over */
  DdcPdfPages *drawn;            /* the drawing's PDF */
} Binding;

gboolean
ddc_card_check_options (const DdcCardOptions *options, const DdcConfig *config, GError **error)
{
  g_autoptr (DdcWording) wording = ddc_wording_new (options, config, ddc_time_now (), error);
  g_autoptr (cairo_surface_t) logo = NULL;
  if (wording == NULL || !ddc_logo_load (config, &logo, error))
    return FALSE;
  g_autoptr (DdcFonts) fonts = ddc_fonts_new (error);
  return fonts != NULL;
}

/* The first page states that every signature was verified, so that must be true. */
static gboolean
check_signatures (const DdcCardParts *parts, GError **error)
{
  if (parts->n_signatures == 0)
    return ddc_fail (error, DDC_ERROR_USAGE, _ ("A card needs at least one signature."));
  for (guint i = 0; i < parts->n_signatures; i++)
    {
      const DdcSignatureReport *report = parts->signatures[i].report;
      if (report->status != DDC_STATUS_OK)
        return ddc_fail (
          error,
          ddc_status_verdict (report->status) == DDC_VERDICT_FAILED ? DDC_ERROR_FAILED
                                                                    : DDC_ERROR_INDETERMINATE,
          _ ("Signature %1$u did not pass, so no card is made. %2$s"), i + 1, report->reason);
      if (report->signer == NULL || report->proving_stamp == NULL || report->revocation == NULL
          || report->revocation->proof == NULL)
        return ddc_fail (
          error, DDC_ERROR_INDETERMINATE,
          _ ("Signature %u lacks a time stamp or a status proof, so no card is made."), i + 1);
    }
  return TRUE;
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  DdcTime first = ((const DdcCardSignature *)a)->report->time;
  DdcTime second = ((const DdcCardSignature *)b)->report->time;
  return (first > second) - (first < second);
}

/* Signatures are named after their signId, as recovery from paper names them. */
static GStrv
name_files (const DdcCardParts *parts)
{
  GStrv names = g_new0 (char *, parts->n_signatures + 2);
  names[0] = ddc_safe_file_name (parts->name, "document");
  for (guint i = 1; i <= parts->n_signatures; i++)
    {
      g_autofree char *name = g_strdup_printf ("%u.cms", i);
      gboolean taken = g_ascii_strcasecmp (name, names[0]) == 0;
      names[i] = g_strconcat (taken ? "signature-" : "", name, NULL);
    }
  return names;
}

static DdcPdfBox
pdf_box (DdcBox box)
{
  return (DdcPdfBox){ box.x, box.y, box.width, box.height };
}

static void
bind_own_page (const Binding *binding, guint index)
{
  DdcBox sheet = ddc_page_sheet (DDC_PAGE_PORTRAIT);
  ddc_pdf_composer_add_page (binding->composer, sheet.width, sheet.height);
  ddc_pdf_composer_place (binding->composer, binding->drawn, index, NULL);
  for (guint i = 0; i < binding->drawing->codes->len; i++)
    {
      const DdcCodePlace *code = &g_array_index (binding->drawing->codes, DdcCodePlace, i);
      DdcPdfBox box = pdf_box (code->box);
      if (code->page == index)
        ddc_pdf_composer_place_stencil (
          binding->composer,
          GPOINTER_TO_UINT (g_hash_table_lookup (binding->stencils, code->payload)), &box);
    }
  for (guint i = 0; i < binding->drawing->links->len; i++)
    {
      const DdcLink *link = &g_array_index (binding->drawing->links, DdcLink, i);
      DdcPdfBox box = pdf_box (link->box);
      if (link->page == index)
        ddc_pdf_composer_link (binding->composer, &box, link->target);
    }
}

/* The edge of the document's own sheet. Hundredths are whole, so no locale changes them. */
static void
outline (DdcPdfComposer *composer, DdcBox box)
{
  char operators[128];
  g_snprintf (operators, sizeof operators, ".01 0 0 .01 0 0 cm .7 G 40 w %d %d %d %d re S",
              (int)(box.x * 100), (int)(box.y * 100), (int)(box.width * 100),
              (int)(box.height * 100));
  ddc_pdf_composer_draw (composer, operators);
}

static void
bind_document_page (const Binding *binding, guint index)
{
  double width = 0;
  double height = 0;
  ddc_pdf_pages_size (binding->document, index, &width, &height);
  DdcPageOrientation orientation = ddc_page_orientation (width, height);
  DdcBox sheet = ddc_page_sheet (orientation);
  DdcBox shown = ddc_box_fit (ddc_page_body (orientation), width, height);
  DdcPdfBox box = pdf_box (shown);
  ddc_pdf_composer_add_page (binding->composer, sheet.width, sheet.height);
  ddc_pdf_composer_place (binding->composer, binding->document, index, &box);
  outline (binding->composer, shown);

  DdcPiece pieces[DDC_MOST_PIECES];
  guint count = ddc_card_drawing_overlay (binding->drawing, index, orientation, pieces);
  for (guint i = 0; i < count; i++)
    {
      box = pdf_box (pieces[i].box);
      ddc_pdf_composer_place (binding->composer, binding->drawn, pieces[i].index, &box);
    }
}

static void
bind_pages (const Binding *binding)
{
  const guint *n_pages = binding->drawing->n_pages;
  for (guint i = 0; i < n_pages[DDC_PART_INFORMATION]; i++)
    bind_own_page (binding, i);
  for (guint i = 0; i < n_pages[DDC_PART_DOCUMENT]; i++)
    bind_document_page (binding, i);
  for (guint i = 0; i < n_pages[DDC_PART_SIGNATURES]; i++)
    bind_own_page (binding, n_pages[DDC_PART_INFORMATION] + i);
}

static void
add_bookmarks (const Binding *binding)
{
  const DdcCardContent *content = binding->content;
  const DdcCardDrawing *drawing = binding->drawing;
  for (guint part = 0; part < DDC_PARTS; part++)
    if (drawing->n_pages[part] > 0)
      ddc_pdf_composer_bookmark (binding->composer, content->information.contents[part],
                                 drawing->first_page[part], FALSE);
  for (guint i = 0; i < content->n_signatures; i++)
    {
      g_autofree char *title = g_strdup_printf ("%u. %s", i + 1, content->signatures[i].signer);
      ddc_pdf_composer_bookmark (binding->composer, title,
                                 g_array_index (drawing->signature_pages, guint, i), TRUE);
    }
}

static void
attach_files (const Binding *binding, const DdcCardParts *parts, const char *const *names)
{
  const DdcListedFile *listed = binding->content->information.files;
  g_autofree char *note = g_strdelimit (g_strdup (listed[0].note), "\n", '/');
  const DdcPdfAttachment original = { names[0],    note,           parts->mime_type,
                                      parts->time, DDC_PDF_SOURCE, parts->original };
  ddc_pdf_composer_attach (binding->composer, &original);
  for (guint i = 1; i <= parts->n_signatures; i++)
    {
      const DdcCardSignature *signature = &parts->signatures[i - 1];
      g_autoptr (DdcContent) bytes = ddc_content_new (signature->bytes);
      const DdcPdfAttachment attachment = {
        names[i],           listed[i].note, SIGNATURE_TYPE, signature->report->time,
        DDC_PDF_SUPPLEMENT, bytes,
      };
      ddc_pdf_composer_attach (binding->composer, &attachment);
    }
}

static void
store_codes (const Binding *binding, const char *const *payloads)
{
  for (; payloads != NULL && *payloads != NULL; payloads++)
    {
      g_autoptr (GByteArray) image = ddc_qr_image (*payloads);
      guint stencil = ddc_pdf_composer_store_stencil (binding->composer, DDC_QR_PIXELS, image);
      g_hash_table_insert (binding->stencils, GSIZE_TO_POINTER (*payloads),
                           GUINT_TO_POINTER (stencil));
    }
}

static gpointer
store (gpointer data)
{
  const Binding *binding = data;
  if (binding->content->n_document_pages > 0)
    ddc_pdf_composer_store (binding->composer, binding->document);
  for (guint i = 0; i < binding->content->n_signatures; i++)
    store_codes (binding, binding->content->signatures[i].codes);
  return NULL;
}

/* Draws the card's own pages while another thread, if one can be had, copies the document's and
 * encodes the QR codes. */
static DdcCardDrawing *
draw_and_store (Binding *binding, GError **error)
{
  GThread *thread = g_thread_try_new ("store", store, binding, NULL);
  DdcCardDrawing *drawing = ddc_card_drawing_new (binding->content, error);
  if (thread != NULL)
    g_thread_join (thread);
  else
    store (binding);
  return drawing;
}

/* PARTS has its signatures in order. */
static gboolean
write_card (DdcWording *wording, const DdcCardParts *parts, DdcOutput *output, GPtrArray *warnings,
            GError **error)
{
  const char *const *names = ddc_wording_keep_list (wording, name_files (parts));
  DdcCardContent *content = ddc_describe_card (wording, parts, names, warnings, error);
  g_autoptr (cairo_surface_t) logo = NULL;
  if (content == NULL || !ddc_logo_load (parts->config, &logo, error))
    return FALSE;
  content->information.logo = logo;

  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new (output);
  g_autoptr (GHashTable) stencils = g_hash_table_new (NULL, NULL);
  Binding binding = { composer, content, parts->visual != NULL ? parts->visual->pages : NULL,
                      stencils };
  g_autoptr (DdcCardDrawing) drawing = draw_and_store (&binding, error);
  if (drawing == NULL)
    return FALSE;
  g_autoptr (DdcPdfPages) drawn = ddc_pdf_pages_new_from_bytes (drawing->pdf, error);
  if (drawn == NULL)
    return FALSE;

  binding.drawing = drawing;
  binding.drawn = drawn;
  bind_pages (&binding);
  add_bookmarks (&binding);
  attach_files (&binding, parts, names);
  const DdcPdfInfo info = {
    .title = content->information.title.value,
    .language = wording->languages[0] == DDC_LANGUAGE_KK ? "kk" : "ru",
    .creator = PACKAGE_STRING,
    .created = parts->time,
    .is_card = TRUE,
    .subject = content->information.description.value,
    .card_language = ddc_card_language_name (wording->choice),
  };
  return ddc_pdf_composer_finish (composer, &info, error);
}

gboolean
ddc_card_assemble (const DdcCardParts *parts, DdcOutput *output, GPtrArray *warnings,
                   GError **error)
{
  if (!check_signatures (parts, error))
    return FALSE;
  g_autoptr (DdcWording) wording =
    ddc_wording_new (parts->options, parts->config, parts->time, error);
  if (wording == NULL)
    return FALSE;

  /* The sort is stable, so signatures of the same second keep their order. */
  g_autoptr (GArray) signatures = g_array_new (FALSE, FALSE, sizeof (DdcCardSignature));
  g_array_append_vals (signatures, parts->signatures, parts->n_signatures);
  g_array_sort (signatures, compare_times);
  DdcCardParts ordered = *parts;
  ordered.signatures = &g_array_index (signatures, DdcCardSignature, 0);
  return write_card (wording, &ordered, output, warnings, error);
}
