/* Documents whose digests all match while what a reader would see is not what was signed. */
#include "tests/xades/rig.h"

#include <string.h>

#define BODY "<body Id=\"b\"><sum>100</sum></body>"
#define TWIN "<body><sum>900</sum></body>"
#define FILTER2 "http://www.w3.org/2002/06/xmldsig-filter2"
#define BY_ID                                                                                      \
  RIG_REFERENCE ("URI='#b'",                                                                       \
                 RIG_TRANSFORMS (RIG_TRANSFORM ("http://www.w3.org/2001/10/xml-exc-c14n#", "")))

/* A countersignature that needs no key, and claims to sign the element "t". */
#define COUNTER(inside)                                                                            \
  "<xades:UnsignedProperties><xades:UnsignedSignatureProperties><xades:CounterSignature>"          \
  "<ds:Signature><ds:SignedInfo>" RIG_REFERENCE (                                                  \
    "URI='#t'",                                                                                    \
    "") "</ds:SignedInfo><ds:Object>" inside                                                       \
        "</ds:Object></ds:Signature></xades:CounterSignature></xades:UnsignedSignatureProperties>" \
        "</xades:UnsignedProperties></xades:QualifyingProperties>"

static GBytes *
sign_body (const Rig *rig)
{
  GBytes *file =
    rig_xmlsec_sign (rig, "<envelope><head>@</head>" BODY "</envelope>", NULL, BY_ID, "");
  rig_expect (rig, file, DDC_STATUS_OK, "");
  return file;
}

static void
an_element_moved_aside_for_a_twin_does_not_pass (void)
{
  static const char *const cases[][3] = {
    { TWIN, "</head>", "<aside>" BODY "</aside></head>" },
    { TWIN, "</ds:Signature>", "<ds:Object>" BODY "</ds:Object></ds:Signature>" },
    { TWIN, "</ds:KeyInfo>", BODY "</ds:KeyInfo>" },
    { TWIN, "</envelope>", BODY "</envelope>" },
    { TWIN, "</body>", BODY "</body>" },
    { "<x:body xmlns:x='urn:test'>900</x:body>", "</head>", BODY "</head>" },
    { "<Body>900</Body>", "</ds:Signature>", "<ds:Object>" BODY "</ds:Object></ds:Signature>" },
  };
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = sign_body (rig);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) replaced = rig_replace (file, BODY, cases[i][0]);
      g_autoptr (GBytes) moved = rig_replace (replaced, cases[i][1], cases[i][2]);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, moved, 0, NULL);
      g_test_message ("%s", report->reason);
      g_assert_true (report->intact);
      rig_assert_status (report, DDC_STATUS_SIG_CONSTRAINTS_FAILURE);
      test_assert_contains (report->reason, "could be taken for");
    }
}

static void
an_element_moved_alone_is_reported_where_it_is (void)
{
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = sign_body (rig);
  g_autoptr (GBytes) moved = rig_replace (file, BODY, "<cancelled>" BODY "</cancelled>");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, moved, 0, NULL);
  g_assert_cmpstr (report->covers, ==, "only /envelope/cancelled/body");
  g_assert_true (rig_warns (report->warnings, "does not cover the whole document"));
}

static void
a_repeated_id_does_not_pass (void)
{
  static const char *const doubles[] = {
    "<other Id='b'/></head>",     "<other ID='b'/></head>", "<other id='b'/></head>",
    "<other xml:id='b'/></head>", "<other Id='s'/></head>", "<one Id='c'/><two Id='c'/></head>",
  };
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = sign_body (rig);
  for (gsize i = 0; i < G_N_ELEMENTS (doubles); i++)
    {
      g_autoptr (GBytes) edited = rig_replace (file, "</head>", doubles[i]);
      rig_expect (rig, edited, DDC_STATUS_FORMAT_FAILURE, "Several elements have the Id");
    }
}

static void
nothing_can_hide_in_an_enveloped_signature (void)
{
  static const char *const places[][2] = {
    { "</ds:KeyInfo>", "<p:sum>900</p:sum></ds:KeyInfo>" },
    { "</ds:Object>", "<to>Another</to></ds:Object>" },
    { "</xades:QualifyingProperties>", "<to>Another</to></xades:QualifyingProperties>" },
    { "</ds:Signature>", "<ds:Object><order/></ds:Object></ds:Signature>" },
    { "</ds:KeyInfo>", "<to xmlns='" RIG_DSIG "'>Another</to></ds:KeyInfo>" },
    { "</ds:KeyInfo>", "<p:sum xmlns:p='urn:other'>900</p:sum></ds:KeyInfo>" },
    { "</xades:QualifyingProperties>", COUNTER ("<to>Another</to>") },
    { "</xades:QualifyingProperties>", COUNTER ("<to Id='t'>Another</to>") },
  };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  for (gsize i = 0; i < G_N_ELEMENTS (places); i++)
    {
      g_autoptr (GBytes) edited = rig_replace (file, places[i][0], places[i][1]);
      rig_expect (rig, edited, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "could be taken for it");
    }

  g_autoptr (GBytes) noted =
    rig_replace (file, "</ds:Signature>", "<ds:Object>A note</ds:Object></ds:Signature>");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, noted, 0, NULL);
  g_assert_true (rig_warns (report->warnings, "ds:Object[2], for one, is not signed"));

  g_autoptr (GBytes) added = rig_replace (file, "</ds:KeyInfo>", "<fee>9</fee></ds:KeyInfo>");
  g_autoptr (DdcSignatureReport) other = rig_judge (rig, added, 0, NULL);
  g_assert_true (rig_warns (other->warnings, "ds:KeyInfo/fee, for one, is not signed"));
}

static void
signed_text_is_not_split_unnoticed (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) remarked = rig_replace (file, "<to>", "<!-- Payee --><to>");
  g_autoptr (DdcSignatureReport) whole = rig_judge (rig, remarked, 0, NULL);
  g_assert_false (rig_warns (whole->warnings, "splits"));

  g_autoptr (GBytes) commented = rig_replace (file, ">100<", ">1<!---->00<");
  g_autoptr (DdcSignatureReport) split = rig_judge (rig, commented, 0, NULL);
  g_assert_true (rig_warns (split->warnings, "splits the text of /order/p:sum"));

  g_autoptr (GBytes) led = rig_replace (file, ">100<", "><!--900-->100<");
  g_autoptr (DdcSignatureReport) second = rig_judge (rig, led, 0, NULL);
  g_assert_true (rig_warns (second->warnings, "splits the text of /order/p:sum"));

  /* An XPointer selects comments, but the canonical form then drops them. */
  g_autoptr (GBytes) pointed =
    rig_xmlsec_sign (rig, "<a><b>100</b>@</a>", NULL,
                     RIG_REFERENCE ("URI='#xpointer(/)'", RIG_TRANSFORMS (RIG_ENVELOPED)), "");
  g_autoptr (GBytes) cut = rig_replace (pointed, ">100<", ">1<!---->00<");
  g_autoptr (DdcSignatureReport) third = rig_judge (rig, cut, 0, NULL);
  g_assert_true (third->intact);
  g_assert_true (rig_warns (third->warnings, "splits the text of /a/b"));

  g_autofree char *signature = rig_excerpt (file, "<ds:Signature ", "</ds:Signature>");
  g_autofree char *sum = g_strconcat (">1", signature, "00<", NULL);
  g_autoptr (GBytes) bare = rig_replace (file, signature, "");
  g_autoptr (GBytes) moved = rig_replace (bare, ">100<", sum);
  rig_expect (rig, moved, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "splits the text of /order/p:sum");
}

static void
a_signature_lends_no_digits_to_signed_text (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autofree char *signature = rig_excerpt (file, "<ds:Signature ", "</ds:Signature>");
  g_autofree char *sum = g_strconcat (">100", signature, "<", NULL);
  g_autoptr (GBytes) bare = rig_replace (file, signature, "");
  g_autoptr (GBytes) moved = rig_replace (bare, ">100<", sum);
  rig_expect (rig, moved, DDC_STATUS_OK, "");
  g_autoptr (GBytes) raised = rig_replace (moved, "<ds:SignedInfo", "000 <ds:SignedInfo");
  rig_expect (rig, raised, DDC_STATUS_FORMAT_FAILURE, "malformed");
}

/* The exclusive form of SignedInfo does not hold a prefix that only an expression uses. */
static void
a_filter_for_signatures_hides_nothing_else (void)
{
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_xmlsec_sign (
    rig, "<a><sum>100</sum>@</a>", "http://www.w3.org/2001/10/xml-exc-c14n#",
    RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_TRANSFORM (
                               FILTER2, "<XPath xmlns='" FILTER2
                                        "' Filter='subtract'>/descendant::ds:Signature</XPath>"))),
    "");
  rig_expect (rig, file, DDC_STATUS_OK, "");
  g_autoptr (GBytes) rebound = rig_replace (file, "<XPath ", "<XPath xmlns:ds='urn:other' ");
  g_autoptr (GBytes) opened = rig_replace (
    rebound, "<ds:Signature ", "<x:Signature xmlns:x='urn:other'><sum>900</sum><ds:Signature ");
  g_autoptr (GBytes) forged = rig_replace (opened, "</a>", "</x:Signature></a>");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, forged, 0, NULL);
  g_assert_true (report->intact);
  rig_assert_status (report, DDC_STATUS_SIG_CONSTRAINTS_FAILURE);
  test_assert_contains (report->reason, "/a/x:Signature");
}

static void
an_unsigned_object_beside_a_signed_one_does_not_pass (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPING);
  g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);
  g_autoptr (GBytes) edited =
    rig_replace (file, "<ds:Object Id", "<ds:Object>OTAw</ds:Object><ds:Object Id");
  rig_expect (rig, edited, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "Beside the signed object");

  g_autoptr (GBytes) countered =
    rig_replace (file, "</xades:QualifyingProperties>", COUNTER ("OTAw"));
  g_autoptr (GBytes) claimed = rig_replace (countered, "<ds:Object>OTAw", "<ds:Object Id='t'>OTAw");
  rig_expect (rig, claimed, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "Beside the signed object");
}

static void
a_signature_pasted_into_another_document_does_not_pass (void)
{
  const Rig *rig = rig_get ("ecdsa");
  for (DdcXadesPackaging packaging = 0; packaging <= DDC_XADES_DETACHED; packaging++)
    {
      const char *files[] = { "a.xml", RIG_ORDER, NULL };
      const DdcXadesSources sources = rig_sources (files);
      const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, packaging);
      g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);
      g_autofree char *signature = rig_excerpt (file, "<ds:Signature ", "</ds:Signature>");
      g_autofree char *text =
        g_strconcat ("<invoice><sum>900</sum>", signature, "</invoice>", NULL);
      g_autoptr (GBytes) pasted = test_bytes (text);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, pasted, 0, &sources);
      rig_assert_status (report, packaging == DDC_XADES_ENVELOPED
                                   ? DDC_STATUS_HASH_FAILURE
                                   : DDC_STATUS_SIG_CONSTRAINTS_FAILURE);
    }
}

static void
a_signature_over_another_document_does_not_pass_beside_the_first (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPING);
  const char *const texts[] = { RIG_ORDER, "<order>900</order>" };
  g_autoptr (GBytes) genuine = rig_sign (&request, RIG_ORDER);
  g_autofree char *second = rig_excerpt (genuine, "<ds:Signature ", "</ds:Signature>");
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      g_autoptr (GBytes) other = rig_sign (&request, texts[i]);
      g_autofree char *first = rig_excerpt (other, "<ds:Signature ", "</ds:Signature>");
      g_autofree char *text = g_strconcat ("<Signatures>", first, second, "</Signatures>", NULL);
      g_autoptr (GBytes) file = test_bytes (text);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 1, NULL);
      rig_assert_status (report, i == 0 ? DDC_STATUS_OK : DDC_STATUS_SIG_CONSTRAINTS_FAILURE);
    }
}

static void
signed_properties_moved_aside_do_not_pass (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autofree char *real =
    rig_excerpt (file, "<xades:SignedProperties", "</xades:SignedProperties>");
  g_autofree char *aside =
    g_strconcat ("<ds:Object xmlns:xades='http://uri.etsi.org/01903/v1.3.2#'>", real,
                 "</ds:Object></ds:Signature>", NULL);
  const char *const stand_ins[] = {
    "<xades:SignedProperties><xades:SignedSignatureProperties><xades:SigningTime>"
    "2020-01-01T00:00:00Z</xades:SigningTime></xades:SignedSignatureProperties>"
    "</xades:SignedProperties>",
    "",
  };
  for (gsize i = 0; i < G_N_ELEMENTS (stand_ins); i++)
    {
      g_autoptr (GBytes) replaced = rig_replace (file, real, stand_ins[i]);
      g_autoptr (GBytes) moved = rig_replace (replaced, "</ds:Signature>", aside);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, moved, 0, NULL);
      rig_assert_status (report, DDC_STATUS_FORMAT_FAILURE);
      g_assert_cmpint (report->claimed_time, ==, DDC_TIME_NONE);
    }
}

static void
a_second_signed_info_does_not_pass (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) edited = rig_replace (file, "<ds:KeyInfo>", "<ds:SignedInfo/><ds:KeyInfo>");
  rig_expect (rig, edited, DDC_STATUS_FORMAT_FAILURE, "malformed");
}

void
add_coverage_tests (void)
{
  g_test_add_func ("/coverage/a-signature-over-another-document-does-not-pass-beside-the-first",
                   a_signature_over_another_document_does_not_pass_beside_the_first);
  g_test_add_func ("/coverage/an-element-moved-aside-for-a-twin-does-not-pass",
                   an_element_moved_aside_for_a_twin_does_not_pass);
  g_test_add_func ("/coverage/an-element-moved-alone-is-reported-where-it-is",
                   an_element_moved_alone_is_reported_where_it_is);
  g_test_add_func ("/coverage/signed-text-is-not-split-unnoticed",
                   signed_text_is_not_split_unnoticed);
  g_test_add_func ("/coverage/a-signature-lends-no-digits-to-signed-text",
                   a_signature_lends_no_digits_to_signed_text);
  g_test_add_func ("/coverage/a-filter-for-signatures-hides-nothing-else",
                   a_filter_for_signatures_hides_nothing_else);
  g_test_add_func ("/coverage/a-repeated-id-does-not-pass", a_repeated_id_does_not_pass);
  g_test_add_func ("/coverage/nothing-can-hide-in-an-enveloped-signature",
                   nothing_can_hide_in_an_enveloped_signature);
  g_test_add_func ("/coverage/an-unsigned-object-beside-a-signed-one-does-not-pass",
                   an_unsigned_object_beside_a_signed_one_does_not_pass);
  g_test_add_func ("/coverage/a-signature-pasted-into-another-document-does-not-pass",
                   a_signature_pasted_into_another_document_does_not_pass);
  g_test_add_func ("/coverage/signed-properties-moved-aside-do-not-pass",
                   signed_properties_moved_aside_do_not_pass);
  g_test_add_func ("/coverage/a-second-signed-info-does-not-pass",
                   a_second_signed_info_does_not_pass);
}
