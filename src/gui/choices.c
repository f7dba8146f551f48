#include "gui/choices.h"

static const struct
{
  const char *code;
  const char *label;
} languages[] = {
  { "ru", N_ ("Russian") },
  { "kk", N_ ("Kazakh") },
  { "kk+ru", N_ ("Kazakh and Russian") },
  { NULL, N_ ("As it is now") }, /* only for a card that gains a signer */
};

#define LANGUAGE_BOTH 2
#define LANGUAGE_KEPT 3

const char *
kind_label (DdcKind kind)
{
  static const char *const labels[] = {
    [DDC_KIND_CARD] = N_ ("Document card (PDF)"), [DDC_KIND_CADES] = N_ ("Signature file (CAdES)"),
    [DDC_KIND_PADES] = N_ ("Signed PDF (PAdES)"), [DDC_KIND_XADES] = N_ ("Signed XML (XAdES)"),
    [DDC_KIND_TIMESTAMP] = N_ ("Time stamp"),
  };
  return labels[kind];
}

static gboolean
suits_all (const GPtrArray *documents, DdcKind kind)
{
  for (guint i = 0; i < documents->len; i++)
    {
      g_autofree char *name = g_ascii_strdown (ddc_document_name (documents->pdata[i]), -1);
      if (ddc_document_is_signed (documents->pdata[i], NULL)
          || (kind == DDC_KIND_PADES && !g_str_has_suffix (name, ".pdf")))
        return FALSE;
    }
  return TRUE;
}

static void
offer_kinds (Choices *self, const Shell *shell, const GPtrArray *documents, gboolean adds_signer)
{
  static const DdcKind others[] = { DDC_KIND_PADES, DDC_KIND_XADES, DDC_KIND_CADES };
  if (adds_signer)
    {
      ddc_document_is_signed (documents->pdata[0], &self->kinds[0]);
      if (self->kinds[0] == DDC_KIND_CADES || self->kinds[0] == DDC_KIND_PADES)
        self->kinds[self->kind_count++] = DDC_KIND_CARD;
    }
  else if (shell->kiosk == NULL)
    for (gsize i = 0; i < G_N_ELEMENTS (others); i++)
      if (suits_all (documents, others[i]))
        self->kinds[self->kind_count++] = others[i];
}

/* Unless the office has settled it, whoever works in Kazakh gets Kazakh on the card too. */
static guint
usual_language (const Shell *shell)
{
  const char *configured = shell_setting (shell, "card", "language");
  if (configured == NULL)
    return ddc_language_get () == DDC_LANGUAGE_KK ? LANGUAGE_BOTH : 0;
  for (guint i = 0; i < LANGUAGE_BOTH; i++)
    if (g_ascii_strcasecmp (configured, languages[i].code) == 0)
      return i;
  return LANGUAGE_BOTH;
}

void
choices_init_assembly (Choices *self, const Shell *shell, DdcDocument *document)
{
  DdcKind kind = DDC_KIND_CADES;
  gboolean is_card = ddc_document_is_signed (document, &kind) && kind == DDC_KIND_CARD;
  *self = (Choices){ .kinds = { DDC_KIND_CARD },
                     .kind_count = 1,
                     .language = is_card ? LANGUAGE_KEPT : usual_language (shell),
                     .is_card_already = is_card,
                     .with_pages = TRUE,
                     .with_signature_pages = TRUE,
                     .with_qr = TRUE,
                     .takes_text = shell->kiosk == NULL };
}

void
choices_init (Choices *self, const Shell *shell, const GPtrArray *documents, gboolean adds_signer)
{
  choices_init_assembly (self, shell, documents->pdata[0]);
  self->takes_text &= documents->len == 1;
  offer_kinds (self, shell, documents, adds_signer);
}

void
choices_clear (Choices *self)
{
  g_clear_pointer (&self->title, g_free);
  g_clear_pointer (&self->description, g_free);
}

DdcKind
choices_kind (const Choices *self)
{
  return self->kinds[self->kind];
}

static GtkWidget *
build_for_card (Choices *self)
{
  GtkWidget *box = g_object_new (GTK_TYPE_BOX, "name", "for-card", "orientation",
                                 GTK_ORIENTATION_VERTICAL, "spacing", 8, NULL);
  const char *labels[G_N_ELEMENTS (languages) + 1] = { NULL };
  for (gsize i = 0; i < G_N_ELEMENTS (languages); i++)
    if (i != LANGUAGE_KEPT || self->is_card_already)
      labels[i] = _ (languages[i].label);
  ui_add_dropdown (box, "card-language", _ ("Language of the card"), labels, &self->language);

  if (self->takes_text)
    {
      ui_add_entry (box, "title", _ ("Title (optional)"), &self->title);
      ui_add_entry (box, "description", _ ("Description (optional)"), &self->description);
    }
  ui_add (box, ui_check ("with-pages", _ ("Show the document's pages"), &self->with_pages));
  GtkWidget *signature_pages =
    ui_add (box, ui_check ("with-signature-pages", _ ("A page for each signature"),
                           &self->with_signature_pages));
  GtkWidget *qr = ui_add (box, ui_check ("with-qr", _ ("Signatures as QR codes"), &self->with_qr));
  g_object_bind_property (signature_pages, "active", qr, "sensitive", G_BINDING_SYNC_CREATE);
  return box;
}

static void
show_what_applies (GtkWidget *dropdown, G_GNUC_UNUSED GParamSpec *property, const Choices *self)
{
  GtkWidget *box = gtk_widget_get_parent (gtk_widget_get_parent (dropdown));
  gtk_widget_set_visible (ui_find (box, "for-card"), choices_kind (self) == DDC_KIND_CARD);
  gtk_widget_set_visible (ui_find (box, "visible"), choices_kind (self) == DDC_KIND_PADES);
}

GtkWidget *
choices_build (Choices *self)
{
  GtkWidget *box = ui_column (8);
  const char *labels[CHOICES_KIND_LIMIT + 1] = { NULL };
  for (guint i = 0; i < self->kind_count; i++)
    labels[i] = _ (kind_label (self->kinds[i]));
  GtkWidget *kind = ui_add_dropdown (box, "kind", _ ("Format"), labels, &self->kind);
  gtk_widget_set_visible (gtk_widget_get_parent (kind),
                          self->kind_count > 1 || choices_kind (self) != DDC_KIND_CARD);
  ui_add (box, build_for_card (self));
  ui_add (box, ui_check ("visible", _ ("Draw the signature on the page"), &self->is_visible));
  show_what_applies (kind, NULL, self);
  g_signal_connect (kind, "notify::selected", G_CALLBACK (show_what_applies), self);

  GtkWidget *card = ui_card ();
  ui_add (card, ui_expander ("options", _ ("Options"), box, &self->is_open));
  return card;
}

DdcOptions *
choices_to_options (const Choices *self)
{
  DdcOptions *options = ddc_options_new ();
  if (choices_kind (self) == DDC_KIND_PADES)
    ddc_options_set_flag (options, DDC_OPTION_VISIBLE, self->is_visible);
  if (choices_kind (self) != DDC_KIND_CARD)
    return options;

  ddc_options_set_flag (options, DDC_OPTION_NO_PAGES, !self->with_pages);
  ddc_options_set_flag (options, DDC_OPTION_NO_SIGNATURE_PAGES, !self->with_signature_pages);
  ddc_options_set_flag (options, DDC_OPTION_NO_QR, !self->with_qr);
  /* None of these can be refused: the codes are ours, and an entry holds only UTF-8. */
  ddc_options_set_text (options, DDC_OPTION_CARD_LANGUAGE, languages[self->language].code, NULL);
  ddc_options_set_text (options, DDC_OPTION_TITLE, self->title, NULL);
  ddc_options_set_text (options, DDC_OPTION_DESCRIPTION, self->description, NULL);
  return options;
}
