/* XML as people save it, and XML that must not be followed anywhere. */
#include "tests/xades/rig.h"

#include "base/bytes.h"

#include <string.h>

static void
expect_refusal (GBytes *file, const char *part)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (ddc_xades_read (file, NULL, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
  test_assert_contains (error->message, part);
}

static GBytes *
encode (const char *text, const char *encoding)
{
  gsize size = 0;
  char *converted = g_convert (text, -1, encoding, "UTF-8", NULL, &size, NULL);
  g_assert_nonnull (converted);
  return g_bytes_new_take (converted, size);
}

static void
keeps_every_byte_in_every_encoding (void)
{
  static const struct
  {
    const char *encoding, *head, *tail;
    gboolean for_xmlsec;
  } cases[] = {
    { "UTF-8", "\ufeff<a>Сумма\r\n<![CDATA[<&]]><!-- note -->", "</a>\r\n", TRUE },
    { "UTF-8", "<?style x?>\n<!DOCTYPE a>\n<a xmlns='urn:test' b='&lt;'>&#x41;", "</a >", TRUE },
    { "WINDOWS-1251", "<?xml version='1.0' encoding='windows-1251'?><я>Сумма", "</я>", TRUE },
    { "UTF-16LE", "\ufeff<?xml version='1.0' encoding='UTF-16'?><a>Қазақ", "</a>", TRUE },
    { "UTF-16BE", "\ufeff<a>Қазақ", "</a>", TRUE },
    { "RK1048", "<?xml version='1.0' encoding='KZ-1048'?><a>Қазақ", "</a>", FALSE },
    { "UTF-8", "\n<?xml version='1.0' encoding='utf-16'?><a>Қазақ", "</a>", FALSE },
  };
  const Rig *rig = rig_get ("ecdsa");
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPED);
  request.claims.role = "Әкім <&> \"1\"";
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autofree char *text = g_strconcat (cases[i].head, cases[i].tail, NULL);
      g_autoptr (GBytes) source = encode (text, cases[i].encoding);
      g_autoptr (GBytes) tail = encode (cases[i].tail, cases[i].encoding);
      g_autoptr (DdcContent) content = ddc_content_new (source);
      char name[] = "a.xml";
      g_autoptr (GBytes) file =
        ddc_xades_sign (&request, &(DdcXadesObject){ name, content }, 1, &error);
      g_assert_no_error (error);

      gsize tail_size = g_bytes_get_size (tail);
      gsize head_size = g_bytes_get_size (source) - tail_size;
      const guint8 *end = ddc_bytes_data (file) + g_bytes_get_size (file) - tail_size;
      g_assert_cmpint (memcmp (ddc_bytes_data (file), ddc_bytes_data (source), head_size), ==, 0);
      g_assert_cmpint (memcmp (end, ddc_bytes_data (tail), tail_size), ==, 0);
      g_assert_true (ddc_xades_detect (file));
      g_autoptr (DdcSignatureReport) report =
        rig_judge (rig, file, 0, &(DdcXadesSources){ content });
      rig_assert_status (report, DDC_STATUS_OK);
      g_assert_cmpstr (rig_attribute (report, "signer-attributes"), ==, request.claims.role);
      if (cases[i].for_xmlsec && test_need_program ("xmlsec1"))
        g_assert_true (rig_xmlsec_accepts (rig, file, 0));
    }
}

static void
signs_an_empty_root_and_a_long_document (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_T, DDC_XADES_ENVELOPED);
  g_autoptr (GString) rows = g_string_new ("<table>");
  for (guint i = 0; i < 3000; i++)
    g_string_append_printf (rows, "<row id='1' n='%u'>жол</row>\n", i);
  g_string_append (rows, "</table>");

  const char *const texts[] = { "<p:a xmlns:p='urn:test' b='/>'/>", rows->str };
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      g_autoptr (GBytes) file = rig_sign (&request, texts[i]);
      rig_expect (rig, file, DDC_STATUS_OK, "");
    }
}

static void
a_signed_file_survives_being_saved_again (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_T);
  g_autoptr (GString) text = g_string_new ("\ufeff");
  g_string_append_len (text, g_bytes_get_data (file, NULL), (gssize)g_bytes_get_size (file));
  g_string_replace (text, "\n", "\r\n", 0);
  g_string_replace (text, "\"", "'", 0);
  g_autoptr (GBytes) saved = encode (text->str, "UTF-16LE");
  rig_expect (rig, saved, DDC_STATUS_OK, "");
}

/* Each "@" is the practice CA's own address, where a request would be counted. */
static GBytes *
pointing_at_the_server (const Rig *rig, GBytes *file, const char *from, const char *to)
{
  g_autofree char *address = g_strconcat (rig->fixture->address, "issuing.cer", NULL);
  g_autoptr (GString) text = g_string_new (to);
  g_string_replace (text, "@", address, 0);
  return rig_replace (file, from, text->str);
}

static void
loads_no_entity (void)
{
  static const char *const doctypes[] = {
    "<!DOCTYPE order [<!ENTITY sum SYSTEM 'sum.txt'>]><order ",
    "<!DOCTYPE order [<!ENTITY sum SYSTEM '@'>]><order ",
    "<!DOCTYPE order [<!ENTITY % more SYSTEM '@'>%more;]><order ",
    "<!DOCTYPE order [<!ENTITY sum '100'>]><order ",
    "<!DOCTYPE order [<!ATTLIST to paid CDATA 'yes'>]><order ",
  };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) using = rig_replace (file, ">100<", ">&sum;<");
  guint requests = test_fixture_requests (rig->fixture, TEST_SERVICE_AIA);
  g_assert_true (g_file_set_contents ("sum.txt", "100", -1, NULL));
  g_assert_true (g_file_set_contents ("sum.dtd", "<!ENTITY sum '100'>", -1, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS (doctypes); i++)
    {
      g_autoptr (GBytes) edited = pointing_at_the_server (rig, using, "<order ", doctypes[i]);
      g_assert_true (ddc_xades_detect (edited));
      expect_refusal (edited, "DOCTYPE");
    }

  g_autoptr (GBytes) outside =
    rig_replace (using, "<order ", "<!DOCTYPE order SYSTEM 'sum.dtd'><order ");
  expect_refusal (outside, "Entity 'sum' not defined");
  g_autoptr (GBytes) unused =
    pointing_at_the_server (rig, file, "<order ", "<!DOCTYPE order SYSTEM '@'><order ");
  rig_expect (rig, unused, DDC_STATUS_OK, "");
  g_assert_cmpuint (test_fixture_requests (rig->fixture, TEST_SERVICE_AIA), ==, requests);
}

static DdcContent *
note_name (const char *name, gpointer names)
{
  g_string_printf (names, "%s", name);
  return NULL;
}

static void
fetches_no_reference_and_never_leaves_the_folder (void)
{
  static const char *const cases[][2] = {
    { "URI='@'", "issuing.cer" },     { "URI='file:///test/b.txt'", "b.txt" },
    { "URI='/test/b.txt'", "b.txt" }, { "URI='c/%2e%2e/%2e%2e/b.txt'", "b.txt" },
    { "URI='..\\b.txt'", "b.txt" },   { "URI='c/b%20d.txt'", "c/b d.txt" },
  };
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_DETACHED);
  g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);
  guint requests = test_fixture_requests (rig->fixture, TEST_SERVICE_AIA);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) edited = pointing_at_the_server (rig, file, "URI=\"a.xml\"", cases[i][0]);
      g_autoptr (GString) asked = g_string_new (NULL);
      g_autoptr (GPtrArray) signatures =
        ddc_xades_read (edited, &(DdcXadesSources){ .find = note_name, .find_data = asked }, NULL);
      g_assert_cmpint (((DdcSignature *)signatures->pdata[0])->fault, ==,
                       DDC_STATUS_SIGNED_DATA_NOT_FOUND);
      g_assert_cmpstr (asked->str, ==, cases[i][1]);
    }
  g_assert_cmpuint (test_fixture_requests (rig->fixture, TEST_SERVICE_AIA), ==, requests);
}

static GBytes *
repeat (const char *head, const char *opening, const char *closing, const char *tail, guint count)
{
  GString *text = g_string_new (head);
  for (guint i = 0; i < count; i++)
    g_string_append (text, opening);
  for (guint i = 0; i < count; i++)
    g_string_append (text, closing);
  return g_string_free_to_bytes (g_string_append (text, tail));
}

static void
keeps_to_the_limits (void)
{
  g_autoptr (GBytes) deepest = repeat ("", "<a>", "</a>", "", 256);
  g_autoptr (GPtrArray) none = ddc_xades_read (deepest, NULL, NULL);
  g_assert_cmpuint (none->len, ==, 0);

  g_autoptr (GBytes) deeper = repeat ("", "<a>", "</a>", "", 257);
  g_autoptr (GBytes) crowded = repeat ("<a xmlns='" RIG_DSIG "'>", "<Signature/>", "", "</a>", 501);
  g_autoptr (GBytes) wide = repeat ("<a", " b=''", "", "/>", 600);
  expect_refusal (deeper, "256 levels");
  expect_refusal (crowded, "500 signatures");
  expect_refusal (wide, "too many");
}

static void
names_the_fault_of_a_damaged_file (void)
{
  static const char *const cases[][2] = {
    { "", "not XML" },
    { "<a>\n<b></a>", "line 2" },
    { "<p:a/>", "prefix p" },
    { "<a>\xff</a>", "UTF-8" },
    { "<?xml version='1.0' encoding='unheard-of'?><a/>", "UNHEARD-OF" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) file = test_bytes (cases[i][0]);
      g_assert_false (ddc_xades_detect (file));
      expect_refusal (file, cases[i][1]);
    }
}

/* Whatever is cut out of a signature, reading it must end in a verdict. */
static void
survives_the_loss_of_any_element (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) policy = test_bytes ("A test policy");
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_E_X_L1, DDC_XADES_ENVELOPING);
  request.manifest = TRUE;
  request.claims =
    (DdcClaims){ .commitment = "origin", .policy_oid = "2.999.1", .policy_document = policy };
  g_autoptr (GBytes) signed_file = rig_sign (&request, RIG_ORDER);
  g_autoptr (GBytes) file = rig_extend (rig, signed_file, NULL, DDC_LEVEL_E_A);
  g_autofree char *text = g_strndup (g_bytes_get_data (file, NULL), g_bytes_get_size (file));
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const char *unsigned_part = strstr (text, "<xades:UnsignedProperties");

  for (const char *at = strstr (text, "<ds:SignedInfo"); at != NULL; at = strchr (at + 1, '<'))
    {
      g_autofree char *name = g_strndup (at + 1, strcspn (at + 1, " />"));
      if (*name == '\0' || !g_hash_table_add (seen, g_strdup (name)))
        continue;
      g_autofree char *closing = g_strdup_printf ("</%s>", name);
      const char *end = strchr (at, '>')[-1] == '/' ? strchr (at, '>') + 1
                                                    : strstr (at, closing) + strlen (closing);
      g_autofree char *rest = g_strdup_printf ("%.*s%s", (int)(at - text), text, end);
      g_autoptr (GBytes) cut = test_bytes (rest);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, cut, 0, NULL);
      g_test_message ("%s: %s", name, ddc_status_name (report->status));
      g_assert_true (report->status != DDC_STATUS_OK || at >= unsigned_part
                     || g_str_has_prefix (name, "ds:X509") || g_str_equal (name, "ds:KeyInfo"));
    }
}

void
add_parsing_tests (void)
{
  g_test_add_func ("/parsing/keeps-every-byte-in-every-encoding",
                   keeps_every_byte_in_every_encoding);
  g_test_add_func ("/parsing/signs-an-empty-root-and-a-long-document",
                   signs_an_empty_root_and_a_long_document);
  g_test_add_func ("/parsing/a-signed-file-survives-being-saved-again",
                   a_signed_file_survives_being_saved_again);
  g_test_add_func ("/parsing/loads-no-entity", loads_no_entity);
  g_test_add_func ("/parsing/fetches-no-reference-and-never-leaves-the-folder",
                   fetches_no_reference_and_never_leaves_the_folder);
  g_test_add_func ("/parsing/keeps-to-the-limits", keeps_to_the_limits);
  g_test_add_func ("/parsing/names-the-fault-of-a-damaged-file", names_the_fault_of_a_damaged_file);
  g_test_add_func ("/parsing/survives-the-loss-of-any-element", survives_the_loss_of_any_element);
}
