/* The canonicalizations and transforms of STB 34.101.80, 10.9, in signatures made by xmlsec1. */
#include "tests/xades/rig.h"

#include <string.h>

#define C14N "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
#define C14N_11 "http://www.w3.org/2006/12/xml-c14n11"
#define EXCLUSIVE "http://www.w3.org/2001/10/xml-exc-c14n#"
#define FILTER2 "http://www.w3.org/2002/06/xmldsig-filter2"
#define XPATH(expression)                                                                          \
  RIG_TRANSFORM ("http://www.w3.org/TR/1999/REC-xpath-19991116",                                   \
                 "<ds:XPath>" expression "</ds:XPath>")
#define STEP(operation, expression)                                                                \
  "<XPath xmlns='" FILTER2 "' Filter='" operation "'>" expression "</XPath>"

static DdcStatus
status_after (const Rig *rig, GBytes *file, const char *from, const char *to)
{
  g_autoptr (GBytes) edited = rig_replace (file, from, to);
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, NULL);
  return report->status;
}

/* The six differ in what they take of comments, of unused namespaces, and of xml:id. */
static void
knows_the_six_canonical_forms (void)
{
  static const struct
  {
    const char *uri;
    gboolean comments, namespaces, xml_id;
  } forms[] = {
    { C14N, FALSE, TRUE, TRUE },        { C14N "#WithComments", TRUE, TRUE, TRUE },
    { C14N_11, FALSE, TRUE, FALSE },    { C14N_11 "#WithComments", TRUE, TRUE, FALSE },
    { EXCLUSIVE, FALSE, FALSE, FALSE }, { EXCLUSIVE "WithComments", TRUE, FALSE, FALSE },
  };
  const Rig *rig = rig_get ("ecdsa");
  for (gsize i = 0; i < G_N_ELEMENTS (forms) && test_need_program ("xmlsec1"); i++)
    {
      g_autofree char *reference = g_strdup_printf (
        RIG_REFERENCE ("URI=\"#xpointer(id('b'))\"", RIG_TRANSFORMS (RIG_TRANSFORM ("%s", ""))),
        forms[i].uri);
      g_autoptr (GBytes) file = rig_xmlsec_sign (
        rig, "<a xmlns:u='urn:unused' xml:id='top'><body Id='b'>1<!--note--></body>@</a>",
        forms[i].uri, reference, "");
      rig_expect (rig, file, DDC_STATUS_OK, "");
      g_assert_cmpint (status_after (rig, file, "note", "other") != DDC_STATUS_OK, ==,
                       forms[i].comments);
      g_assert_cmpint (status_after (rig, file, "urn:unused", "urn:other") != DDC_STATUS_OK, ==,
                       forms[i].namespaces);
      g_assert_cmpint (status_after (rig, file, "\"top\"", "\"other\"") != DDC_STATUS_OK, ==,
                       forms[i].xml_id);
    }
}

static void
says_what_each_transform_leaves_signed (void)
{
  static const struct
  {
    const char *reference, *covers;
    const char *is_signed, *is_free; /* texts of the document; the second may be NULL */
  } cases[] = {
    { RIG_WHOLE, "the whole document", "remark", NULL },
    { RIG_REFERENCE ("URI='#xpointer(/)'",
                     RIG_TRANSFORMS (RIG_ENVELOPED RIG_TRANSFORM (C14N "#WithComments", ""))),
      "the whole document", "aside", NULL },
    { RIG_REFERENCE ("URI='#b'", ""), "only /a/body", "QUJD", "remark" },
    { RIG_REFERENCE ("URI='#b'",
                     RIG_TRANSFORMS (RIG_TRANSFORM (
                       EXCLUSIVE, "<InclusiveNamespaces xmlns='" EXCLUSIVE "' PrefixList='u'/>"))),
      "only /a/body", "unused", "remark" },
    { RIG_REFERENCE ("URI='#b'", RIG_TRANSFORMS (RIG_TRANSFORM (RIG_DSIG "base64", ""))),
      "only the text of /a/body", "QUJD", "draft" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (XPATH ("not(ancestor-or-self::ds:Signature)"))),
      "the whole document", "remark", NULL },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_ENVELOPED XPATH ("not(ancestor-or-self::n)"))),
      "/a without /a/n", "QUJD", "remark" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_ENVELOPED XPATH ("name() != 'state'"))),
      "/a without /a/body/@state", "QUJD", "draft" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_TRANSFORM (
                                 FILTER2, STEP ("intersect", "/a/*") STEP ("subtract", "/a/*")
                                            STEP ("union", "/a/n")))),
      "only /a/n", "remark", "QUJD" },
  };
  const Rig *rig = rig_get ("ecdsa");
  for (gsize i = 0; i < G_N_ELEMENTS (cases) && test_need_program ("xmlsec1"); i++)
    {
      g_autoptr (GBytes) file = rig_xmlsec_sign (
        rig,
        "<a xmlns:u='urn:unused'><body Id='b' state='draft'>QUJD</body><n>remark</n>"
        "<!--aside-->@</a>",
        NULL, cases[i].reference, "");
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, NULL);
      rig_assert_status (report, DDC_STATUS_OK);
      g_assert_cmpstr (report->covers, ==, cases[i].covers);
      g_assert_cmpint (rig_warns (report->warnings, "does not cover the whole document"), ==,
                       cases[i].is_free != NULL);
      g_assert_cmpint (status_after (rig, file, cases[i].is_signed, "edit"), ==,
                       DDC_STATUS_HASH_FAILURE);
      if (cases[i].is_free != NULL)
        g_assert_cmpint (status_after (rig, file, cases[i].is_free, "edit"), ==, DDC_STATUS_OK);
    }
}

static void
does_not_pass_what_it_cannot_account_for (void)
{
  static const char *const cases[][2] = {
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (XPATH ("false()"))), "vouches for nothing" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (XPATH ("self::a"))), "vouches for nothing" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_ENVELOPED RIG_TRANSFORM (C14N, "")
                                                 XPATH ("not(self::text())"))),
      "already transformed" },
    { RIG_REFERENCE ("URI=''", RIG_TRANSFORMS (RIG_ENVELOPED RIG_TRANSFORM (
                                 "http://www.w3.org/TR/1999/REC-xslt-19991116",
                                 "<stylesheet xmlns='http://www.w3.org/1999/XSL/Transform' "
                                 "version='1.0'/>"))),
      "REC-xslt" },
  };
  const Rig *rig = rig_get ("ecdsa");
  for (gsize i = 0; i < G_N_ELEMENTS (cases) && test_need_program ("xmlsec1"); i++)
    {
      g_autoptr (GBytes) file = rig_xmlsec_sign (rig, "<a>1@</a>", NULL, cases[i][0], "");
      rig_expect (rig, file, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, cases[i][1]);
    }
}

void
add_transform_tests (void)
{
  g_test_add_func ("/transforms/knows-the-six-canonical-forms", knows_the_six_canonical_forms);
  g_test_add_func ("/transforms/says-what-each-transform-leaves-signed",
                   says_what_each_transform_leaves_signed);
  g_test_add_func ("/transforms/does-not-pass-what-it-cannot-account-for",
                   does_not_pass_what_it_cannot_account_for);
}
