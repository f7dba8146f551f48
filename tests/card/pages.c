/* What a card's pages say and how they are laid out, as poppler and qpdf see them. */

#include "base/time.h"
#include "layout/canvas.h"
#include "layout/original.h"
#include "layout/stamp.h"
#include "tests/support/sample-card.h"
#include "tests/support/support.h"

#define CARD "card.pdf"
#define SMALL 600

static void
assert_page_has (guint page, const char *const *parts)
{
  g_autofree char *text = sample_pdf_text (CARD, page);
  for (; *parts != NULL; parts++)
    test_assert_contains (text, *parts);
}

#define PAGE_HAS(page, ...) assert_page_has (page, (const char *[]){ __VA_ARGS__, NULL })

static void
assert_card_lacks (const char *part)
{
  g_autofree char *text = sample_pdf_text (CARD, 0);
  g_assert_null (strstr (text, part));
}

/* For texts that lines may break anywhere. */
static void
assert_card_has_unspaced (const char *part)
{
  g_autofree char *text = sample_pdf_text (CARD, 0);
  g_autoptr (GString) whole = g_string_new (text);
  g_autoptr (GString) wanted = g_string_new (part);
  g_string_replace (whole, " ", "", 0);
  g_string_replace (wanted, " ", "", 0);
  test_assert_contains (whole->str, wanted->str);
}

static void
assert_pages (guint count)
{
  g_autofree char *output = NULL;
  g_assert_cmpint (test_run (&output, "qpdf", "--show-npages", CARD, NULL), ==, 0);
  g_assert_cmpuint (g_ascii_strtoull (output, NULL, 10), ==, count);
}

static void
assert_good_layout (void)
{
  sample_run_script ("inspect-layout.py", CARD, NULL, NULL);
}

static char *
repeat (const char *text, guint times, const char *end)
{
  GString *result = g_string_new (NULL);
  for (guint i = 0; i < times; i++)
    g_string_append (result, text);
  return g_string_free (g_string_append (result, end), FALSE);
}

static void
configure (SampleCard *card, const char *group, const char *key, const char *value)
{
  g_assert_true (ddc_config_set (card->config, group, key, value, NULL));
}

static void
test_specified_items (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, 5500);
  card->options.title = "Договор поставки";
  card->options.description = "Первая строка\r\nвторая строка";
  sample_card_write (card, CARD);

  assert_pages (3);
  PAGE_HAS (1, "Карточка электронного документа", "Договор поставки", "Первая строка вторая строка",
            "02.03.2026 15:00:00 UTC+5", "ddcard", "Шарт №1.pdf", "1.cms",
            "Подлинник электронного документа", "ЭЦП: ҮЛГІЕВА ӘСЕМ ҚАЙРАТҚЫЗЫ", "Подписи проверены",
            "Что такое карточка", "Что такое подлинник", "ddcard verify",
            "не защищена от изменений и не имеет юридической значимости",
            "«Об электронном документе и электронной цифровой подписи»");
  PAGE_HAS (2, "Sample agreement", "Визуализация электронного документа");
  PAGE_HAS (3, "ҮЛГІЕВА ӘСЕМ ҚАЙРАТҚЫЗЫ", "ИИН 123456789011", "БИН 123456789021", "ТОО \"ҮЛГІ\"",
            "1a2b3c4d5e6f708192a3b4c5d6e7f8091a2b3c4d", "(1.2.398.3.3.2.1)",
            "Неотрекаемость (nonRepudiation)", "Юридическое лицо (1.2.398.3.3.4.1.2)", "2.999.7",
            "подписания 02.03.2026 14:00:00 UTC+5", "(TSP) Дата и время 02.03.2026 14:00:00 UTC+5",
            "(OCSP) Дата и время 02.03.2026 14:00:01 UTC+5", "(good)", "5e41ce005e41ce00",
            "CN=SAMPLE RESPONDER", "Издатель CN=ҰЛТТЫҚ", "8 / 8");
  assert_card_lacks ("Приказ");
  assert_card_lacks ("Тестовая");
  assert_good_layout ();
}

static void
test_languages (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  configure (card, "card", "language", "KK");
  sample_card_write (card, CARD);
  PAGE_HAS (0, "Электрондық құжат карточкасы", "Электрондық құжаттың түпнұсқасы", "ЖСН", "БСН",
            "Электрондық құжатты визуалдау", "Заңды тұлға");
  assert_card_lacks ("документа");

  card->options.language = DDC_CARD_LANGUAGE_KK_RU;
  sample_card_write (card, CARD);
  PAGE_HAS (1, "Электрондық құжат карточкасы Карточка электронного документа");
  PAGE_HAS (2, "Электрондық құжатты визуалдау / Визуализация электронного документа");
  PAGE_HAS (3, "ЖСН / ИИН", "Заңды тұлға / Юридическое лицо");
  assert_good_layout ();
}

/* The certificate dates from when Almaty was at UTC+6. */
static void
test_one_offset (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  sample_card_write (card, CARD);
  PAGE_HAS (3, "15.01.2024 05:00:00 UTC+5");
  card->time = ddc_time_parse ("2024-02-29T17:59:59Z");
  sample_card_write (card, CARD);
  PAGE_HAS (0, "29.02.2024 23:59:59 UTC+6", "15.01.2027 06:00:00 UTC+6");
  card->options.time_zone = "UTC";
  sample_card_write (card, CARD);
  PAGE_HAS (0, "29.02.2024 17:59:59 UTC+0", "15.01.2027 00:00:00 UTC+0");
}

static void
test_time_zones (void)
{
  static const struct
  {
    const char *name;
    int minutes;
  } zones[] = { { "UTC+5", 300 },    { "gmt-3", -180 }, { "+05:30", 330 },
                { "UTC+5:45", 345 }, { "UTC", 0 },      { "Europe/Minsk", 180 } };
  g_autoptr (DdcConfig) config = ddc_config_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (zones); i++)
    {
      const DdcCardOptions options = { .time_zone = zones[i].name };
      int offset = 1;
      g_assert_true (ddc_card_choose_offset (&options, config, ddc_time_now (), &offset, NULL));
      g_assert_cmpint (offset, ==, zones[i].minutes * 60);
    }

  static const char *const wrong[] = { "Asia/Nowhere", "ALMT5", "UTC+", "UTC+99",
                                       "/etc/localtime" };
  for (gsize i = 0; i < G_N_ELEMENTS (wrong); i++)
    {
      const DdcCardOptions options = { .time_zone = wrong[i] };
      g_autoptr (GError) error = NULL;
      g_assert_false (ddc_card_check_options (&options, config, &error));
      g_assert_error (error, DDC_ERROR, DDC_ERROR_USAGE);
    }
}

static void
test_anchors (void)
{
  const char *claim = "подлинник обладает юридической значимостью";
  g_autoptr (SampleCard) card = sample_card_new (2, SMALL);
  sample_card_write (card, CARD);
  PAGE_HAS (1, claim);

  card->signatures[1].report.anchor_kind = DDC_ANCHOR_OTHER;
  sample_card_write (card, CARD);
  assert_card_lacks (claim);
  PAGE_HAS (1, "не заявляется");

  card->signatures[0].report.anchor_kind = DDC_ANCHOR_TEST;
  sample_card_write (card, CARD);
  assert_card_lacks (claim);
  assert_pages (4);
  for (guint page = 1; page <= 4; page++)
    PAGE_HAS (page, "не имеет юридической силы");
}

static void
test_refuses_unproven (void)
{
  g_autoptr (SampleCard) card = sample_card_new (2, SMALL);
  g_autoptr (GError) error = NULL;
  card->signatures[1].report.status = DDC_STATUS_HASH_FAILURE;
  g_assert_false (sample_card_try (card, "refused.pdf", &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_FAILED);
  g_clear_error (&error);

  card->signatures[1].report.status = DDC_STATUS_OK;
  card->signatures[1].report.revocation = NULL;
  g_assert_false (sample_card_try (card, "refused.pdf", &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INDETERMINATE);
  g_assert_false (g_file_test ("refused.pdf", G_FILE_TEST_EXISTS));
}

static void
assert_attachment (const char *number, const char *name, GBytes *bytes)
{
  g_autofree char *list = NULL;
  g_autofree char *row = g_strdup_printf ("%s: %s\n", number, name);
  g_assert_cmpint (test_run (&list, "pdfdetach", "-list", CARD, NULL), ==, 0);
  test_assert_contains (list, row);
  g_assert_cmpint (test_run (NULL, "pdfdetach", "-save", number, "-o", "saved", CARD, NULL), ==, 0);
  g_autoptr (GBytes) saved = test_read ("saved");
  g_assert_true (g_bytes_equal (saved, bytes));
}

static void
test_attachment_order (void)
{
  g_autoptr (SampleCard) card = sample_card_new (3, SMALL);
  card->name = "2.CMS";
  card->signatures[0].report.time += DDC_MINUTE + DDC_SECOND;
  sample_card_write (card, CARD);
  assert_attachment ("1", "2.CMS", card->original);
  assert_attachment ("2", "1.cms", card->signatures[1].bytes);
  assert_attachment ("3", "signature-2.cms", card->signatures[0].bytes);
  assert_attachment ("4", "3.cms", card->signatures[2].bytes);
}

static void
test_revocation_lists (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, 100 << 10);
  SampleSignature *signature = card->signatures;
  signature->proof = (DdcProofReport){ DDC_PROOF_CRL, DDC_CERT_REVOKED, card->time - DDC_DAY,
                                       card->time + DDC_DAY, &signature->service };
  signature->delta = (DdcProofReport){ DDC_PROOF_DELTA_CRL, DDC_CERT_REMOVED_FROM_CRL,
                                       card->time - 2 * DDC_HOUR, card->time, &signature->service };
  signature->revocation.delta = &signature->delta;
  sample_card_write (card, CARD);
  PAGE_HAS (
    3,
    ("Базовый список отозванных сертификатов (CRL) Дата и время 01.03.2026 15:00:00 UTC+5 "
     "Действует до 03.03.2026 15:00:00 UTC+5 Статус сертификата серийный номер есть в списке "
     "Служба (субъект) O=SAMPLE SERVICES,C=KZ,CN=SAMPLE RESPONDER № сертификата 5e41ce00"),
    "Разностный список отозванных сертификатов (CRL) Дата и время 02.03.2026 13:00:00",
    "removeFromCRL",
    "QR-кодов нет: вместе со списком отозванных сертификатов подпись занимает 100 КБ");
  g_assert_cmpuint (card->warnings->len, ==, 1);
  test_assert_contains (card->warnings->pdata[0], "too much for QR codes");
}

static void
test_optional_parts (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  card->options.no_qr = TRUE;
  sample_card_set_original (card, test_bytes (""));
  sample_card_write (card, CARD);
  assert_pages (2);
  PAGE_HAS (1, "на страницах карточки не показан", "0 Б");
  assert_card_lacks ("QR");

  card->options.no_signature_pages = TRUE;
  sample_card_write (card, CARD);
  assert_pages (1);
  assert_card_lacks ("Визуализация");
}

/* Long strings must not overlap or be cut off, and no subject field is required. */
static void
test_stress (void)
{
  static char nothing[] = "";
  g_autofree char *title = repeat ("ШИРОКИЙ ЖҰМЫС ", 21, "ТҮБІ");
  g_autofree char *name = repeat ("W", 251, ".pdf");
  g_autofree char *organization = repeat ("ТОВАРИЩЕСТВО «ҰЗЫН АТАУ» ", 25, "СОҢЫ");
  g_autofree char *description = repeat ("Описание длиннее страницы. ", 250, "Конец описания");
  g_autofree char *subject = repeat ("OU=unit,", 1200, "CN=last");
  g_autofree char *lines = repeat ("line\n", 700, "");
  g_autoptr (SampleCard) card = sample_card_new (40, SMALL);
  sample_card_set_original (card, ddc_layout_text (lines, strlen (lines), 100, NULL));
  card->name = name;
  card->options = (DdcCardOptions){ DDC_CARD_LANGUAGE_KK_RU, title, description };
  card->signatures[0].signer.organization = organization;
  card->signatures[0].report.anchor_kind = DDC_ANCHOR_TEST;
  card->signatures[1].signer.subject = subject;
  DdcCertificateInfo *nameless = &card->signatures[2].signer;
  nameless->name = nameless->organization = nameless->bin = nameless->subject = nothing;
  sample_card_write (card, CARD);

  assert_good_layout ();
  PAGE_HAS (1, title, "Мазмұны / Содержание");
  PAGE_HAS (0, organization, "Конец описания", "Подпись № 40 из 40",
            "Имя в сертификате не указано ЖСН / ИИН 123456789011");
  assert_card_has_unspaced (name);
  assert_card_has_unspaced ("OU=unit,CN=last");
}

static void
test_any_script (void)
{
  static char arabic[] = "محمد علي";
  static char disguised[] = "IVANOV\u202EFDP\a";
  g_autoptr (SampleCard) card = sample_card_new (2, SMALL);
  card->name = "счёт\u202Efdp.txt";
  card->options.description = "ნინო \U0010FFFD";
  card->signatures[0].signer.name = arabic;
  card->signatures[1].signer.name = disguised;
  sample_card_write (card, CARD);
  PAGE_HAS (1, "счёт<U+202E>fdp.txt", "IVANOV<U+202E>FDP<U+0007>", "ნინო <U+10FFFD>");

  /* Poppler restores the reading order from where the letters stand. */
  g_autofree char *text = NULL;
  g_assert_cmpint (test_run (&text, "pdftotext", "-f", "3", "-l", "3", CARD, "-", NULL), ==, 0);
  test_assert_contains (text, arabic);
}

/* The letter й is also written as и and a breve; an old archive has names in Windows-1251. */
static void
test_name_forms (void)
{
  static const char *const names[] = { "новый.pdf", "новыи\u0306.pdf", "\xED\xEE\xE2\xFB\xE9.pdf" };
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      card->name = names[i];
      sample_card_write (card, CARD);
      PAGE_HAS (1, "Наименование документа новый.pdf", "1. новый.pdf");
      assert_attachment ("1", "новый.pdf", card->original);
    }
}

static void
test_mixed_pages (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  sample_run_script ("mixed-pages.py", "make", "mixed.pdf", NULL);
  sample_card_set_original (card, test_read ("mixed.pdf"));
  sample_card_write (card, CARD);
  assert_good_layout ();
  sample_run_script ("mixed-pages.py", "check", CARD, NULL);
}

static goffset
size_for_pages (guint count)
{
  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  for (guint i = 0; i < count; i++)
    ddc_canvas_add_page (canvas, 595, 842);
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  sample_card_set_original (card, ddc_canvas_finish (canvas, NULL));
  sample_card_write (card, CARD);
  g_autoptr (GBytes) written = test_read (CARD);
  return (goffset)(g_bytes_get_size (written) - g_bytes_get_size (card->original));
}

static void
test_cost_of_a_page (void)
{
  goffset one = size_for_pages (1);
  g_assert_cmpint (size_for_pages (1001) - one, <, 1000 * 1024);
  g_autofree char *text = NULL;
  g_assert_cmpint (test_run (&text, "pdftotext", "-f", "1002", "-l", "1002", CARD, "-", NULL), ==,
                   0);
  test_assert_contains (text, "1002 / 1003");
}

/* As many codes as two real signatures have. */
static void
test_size (void)
{
  GBytes *document = test_shared_bytes ("corpus/documents/concept-12-pages.pdf");
  if (document == NULL)
    return;
  g_autoptr (SampleCard) card = sample_card_new (2, 4800);
  sample_card_set_original (card, document);
  sample_card_write (card, CARD);
  assert_pages (15);
  g_autoptr (GBytes) written = test_read (CARD);
  g_assert_cmpuint (g_bytes_get_size (written), <=, 2 * g_bytes_get_size (document) + (100 << 10));
}

static void
test_metadata (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  card->options = (DdcCardOptions){ DDC_CARD_LANGUAGE_KK_RU, "Шарт", "Жеткізу" };
  sample_card_write (card, CARD);
  g_autofree char *objects = NULL;
  g_assert_cmpint (test_run (&objects, "qpdf", "--json", CARD, NULL), ==, 0);
  static const char *const expected[] = {
    "\"/Title\": \"u:Шарт\"", "\"/Subject\": \"u:Жеткізу\"",
    "\"/Lang\": \"u:kk\"",    "u:kk+ru",
    "/UseAttachments",        "\"title\": \"1. ҮЛГІЕВА ӘСЕМ ҚАЙРАТҚЫЗЫ\"",
  };
  for (gsize i = 0; i < G_N_ELEMENTS (expected); i++)
    test_assert_contains (objects, expected[i]);
}

static void
test_office (void)
{
  g_autoptr (cairo_surface_t) logo = cairo_image_surface_create (CAIRO_FORMAT_RGB24, 1600, 800);
  g_autofree char *path = g_canonicalize_filename ("logo.png", NULL);
  g_assert_cmpint (cairo_surface_write_to_png (logo, path), ==, CAIRO_STATUS_SUCCESS);
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  configure (card, "office", "name", "ЦОН №3");
  configure (card, "office", "logo", path);
  configure (card, "office", "instructions", "Окно 12");
  configure (card, "office", "instructions-kk", "12-терезе");
  card->options.language = DDC_CARD_LANGUAGE_KK_RU;
  sample_card_write (card, CARD);
  PAGE_HAS (0, "ЦОН №3", "сұратыңыз. 12-терезе", "запросите файл. Окно 12");
  g_autofree char *images = NULL;
  g_assert_cmpint (test_run (&images, "pdfimages", "-list", "-l", "1", CARD, NULL), ==, 0);
  test_assert_contains (images, "320   160");

  g_autoptr (GBytes) junk = test_bytes ("no picture");
  g_autoptr (GError) error = NULL;
  test_write (path, junk);
  g_assert_false (ddc_card_check_options (&card->options, card->config, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_CONFIG);
}

static void
test_text_original (void)
{
  static const char text[] = "<b>a != b</b> &amp;\r\nқ\tz\rnul\0\x1b[0m\n";
  g_autoptr (GBytes) pdf = ddc_layout_text (text, sizeof text - 1, 1, NULL);
  test_write (CARD, pdf);
  PAGE_HAS (1, "<b>a != b</b> &amp; қ z nul<U+0000><U+001B>[0m");

  static const char report[] = "\fone\n\ftwo\fthree\n\f";
  g_autoptr (GBytes) paged = ddc_layout_text (report, sizeof report - 1, 10, NULL);
  test_write (CARD, paged);
  assert_pages (3);
  PAGE_HAS (2, "two");

  g_autofree char *line = repeat ("0123456789", 7000, "end");
  g_autoptr (GBytes) wrapped = ddc_layout_text (line, strlen (line), 100, NULL);
  test_write (CARD, wrapped);
  assert_card_has_unspaced (line);

  g_autoptr (GError) error = NULL;
  g_assert_null (ddc_layout_text (line, strlen (line), 10, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_UNSUPPORTED);
  g_autoptr (GBytes) empty = ddc_layout_text ("", 0, 1, NULL);
  test_write (CARD, empty);
  assert_pages (1);
}

static void
test_stamp (void)
{
  g_autofree char *reason = repeat ("Причина ", 30, "конец");
  DdcVisibleStamp stamp = { "Подписано ЭЦП", "ӘЛИЕВ\u202E", (const char *[]){ reason, NULL } };
  double width = 0;
  double height = 0;
  g_autoptr (GBytes) pdf = ddc_layout_stamp (&stamp, &width, &height, NULL);
  test_write (CARD, pdf);
  PAGE_HAS (1, "Подписано ЭЦП ӘЛИЕВ<U+202E>", reason);
  g_assert_cmpfloat_with_epsilon (width, 70 * DDC_MM, 0.01);
  g_assert_cmpfloat (height, <, width);
}

static gpointer
write_in_thread (gpointer path)
{
  static char georgian[] = "ნინო";
  g_autoptr (SampleCard) card = sample_card_new (1, SMALL);
  card->signatures[0].signer.name = georgian;
  sample_card_write (card, path);
  return NULL;
}

static void
test_threads (void)
{
  char paths[][8] = { "a.pdf", "b.pdf", "c.pdf", "d.pdf" };
  GThread *threads[G_N_ELEMENTS (paths)];
  for (gsize i = 0; i < G_N_ELEMENTS (paths); i++)
    threads[i] = g_thread_new ("card", write_in_thread, paths[i]);
  for (gsize i = 0; i < G_N_ELEMENTS (paths); i++)
    {
      g_thread_join (threads[i]);
      g_autofree char *text = sample_pdf_text (paths[i], 3);
      test_assert_contains (text, "ნინო ИИН 123456789011");
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/pages/hold-every-specified-item", test_specified_items);
  g_test_add_func ("/pages/speak-kazakh-or-both-languages", test_languages);
  g_test_add_func ("/pages/use-the-offset-at-making", test_one_offset);
  g_test_add_func ("/pages/read-time-zones-as-people-write-them", test_time_zones);
  g_test_add_func ("/pages/claim-legal-force-only-when-accredited", test_anchors);
  g_test_add_func ("/pages/refuse-a-signature-that-did-not-pass", test_refuses_unproven);
  g_test_add_func ("/pages/attach-signatures-by-time", test_attachment_order);
  g_test_add_func ("/pages/show-crls-and-explain-missing-codes", test_revocation_lists);
  g_test_add_func ("/pages/leave-out-optional-parts", test_optional_parts);
  g_test_add_func ("/pages/survive-long-texts-and-a-nameless-signer", test_stress);
  g_test_add_func ("/pages/show-any-script-and-expose-controls", test_any_script);
  g_test_add_func ("/pages/show-a-name-alike-in-any-form", test_name_forms);
  g_test_add_func ("/pages/frame-mixed-turned-and-cropped-pages", test_mixed_pages);
  g_test_add_func ("/pages/cost-under-a-kilobyte-each", test_cost_of_a_page);
  g_test_add_func ("/pages/add-at-most-100-kib-to-twice-the-original", test_size);
  g_test_add_func ("/pages/have-a-title-a-language-and-bookmarks", test_metadata);
  g_test_add_func ("/pages/carry-the-office-settings", test_office);
  g_test_add_func ("/pages/show-text-uninterpreted", test_text_original);
  g_test_add_func ("/pages/fit-a-stamp-to-its-text", test_stamp);
  g_test_add_func ("/pages/can-be-made-in-several-threads", test_threads);
  return g_test_run ();
}
