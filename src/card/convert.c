#include "card/convert.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/convert-sandbox.h"

#include <sys/stat.h>

#define DEFAULT_TIMEOUT_SECONDS 120
#define RESULT "document.pdf"

static const struct
{
  const char *key; /* in [converters] */
  const char *programs[4];
} converters[] = {
  [DDC_CONVERTER_OFFICE] = { "office", { "soffice", "libreoffice" } },
  [DDC_CONVERTER_BROWSER] = { "browser", { "chromium", "chromium-browser", "google-chrome" } },
};

static const struct
{
  const char *path;
  const char *name;
  const char *value;
} office_settings[] = {
  { "Common/Security/Scripting", "DisableMacrosExecution", "true" },
  { "Common/Security/Scripting", "MacroSecurityLevel", "3" },
  { "Common/Security/Scripting", "DisableActiveContent", "true" },
  { "Common/Security/Scripting", "BlockUntrustedRefererLinks", "true" },
  { "Common/Misc", "UseLocking", "false" },
  /* "Never", in each program's own numbering: what is shown is what was saved. */
  { "Writer/Content/Update", "Link", "2" },
  { "Calc/Content/Update", "Link", "1" },
  { "Calc/Formula/Load", "OOXMLRecalcMode", "1" },
  { "Calc/Formula/Load", "ODFRecalcMode", "1" },
  { "Common/Filter/PDF/Export", "ExportFormFields", "false" },
  { "Common/Filter/PDF/Export", "ExportHiddenSlides", "true" },
};

/* The policy admits only what the file itself holds, and no script but the one with the nonce. It
 * comes before any of the file's elements. */
#define HTML_PREAMBLE                                                                              \
  "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; base-uri 'none'; "       \
  "style-src 'unsafe-inline' data:; img-src data:; font-src data:; script-src 'nonce-%s'\">"       \
  "<style>@page{size:A4}html{-webkit-print-color-adjust:exact;print-color-adjust:exact}</style>"   \
  "<script nonce=%s>%s</script>"

/* Puts on paper all that a reader could reach on a screen: the screen's style rules apply, what is
 * folded or scrolls is laid open, and a page too wide for Chromium to shrink gets a wider sheet. */
static const char html_unfolding[] =
  "addEventListener('load', () => {"
  "  const asOnScreen = rule => {"
  "    if (rule.media)"
  "      rule.media.mediaText ="
  "        rule.media.mediaText.replace(/print/g, 'speech').replace(/screen/g, 'all');"
  "    try { [...rule.cssRules ?? [rule.styleSheet ?? {cssRules: []}]].forEach(asOnScreen); }"
  "    catch {}"
  "  };"
  "  [...document.styleSheets].forEach(asOnScreen);"
  "  const force = (element, name, value) => element.style?.setProperty(name, value, 'important');"
  "  for (const element of document.querySelectorAll('details')) {"
  "    element.removeAttribute('name');"
  "    element.open = true;"
  "  }"
  "  const scrolling = [...document.querySelectorAll('*')].filter(element =>"
  "    /auto|scroll/.test(getComputedStyle(element).overflow)"
  "    && (element.scrollHeight > element.clientHeight"
  "        || element.scrollWidth > element.clientWidth));"
  "  for (const box of scrolling)"
  "    for (let element = box; element; element = element.parentElement) {"
  "      force(element, 'height',"
  "            element.localName == 'textarea' ? element.scrollHeight + 8 + 'px' : 'auto');"
  "      force(element, 'max-height', 'none');"
  "      force(element, 'overflow', 'visible');"
  "    }"
  "  const width = Math.min(document.scrollingElement.scrollWidth + 80, 19000);"
  "  if (width > 1000)"
  "    document.documentElement.appendChild(document.createElement('style')).textContent ="
  "      `@page{size:${width}px ${width * 0.66}px!important;margin:36px!important}`;"
  "})";

/* What, in a spreadsheet saved as flat XML, keeps from paper something that the screen shows. */
#define PRINT_RESTRICTIONS                                                                         \
  " (?:table:print-ranges=\"[^\"]*|table:print=\"false|style:print-content=\"false"                \
  "|draw:display=\"screen)\""
#define FLAT_SHEET "document.fods"
#define FLAT_SHEET_LIMIT (512u << 20)

char *
ddc_converter_find (DdcConverter converter, const DdcConfig *config)
{
  const char *chosen =
    config != NULL ? ddc_config_text (config, "converters", converters[converter].key) : NULL;
  if (chosen != NULL)
    return g_find_program_in_path (chosen);
  char *path = NULL;
  for (const char *const *name = converters[converter].programs; *name != NULL && !path; name++)
    path = g_find_program_in_path (*name);
  return path;
}

static gboolean
save (const DdcScratchDir *dir, const char *name, DdcContent *content, GError **error)
{
  g_autofree char *path = g_build_filename (ddc_scratch_dir_path (dir), name, NULL);
  g_autofree char *folder = g_path_get_dirname (path);
  if (g_mkdir_with_parents (folder, 0700) != 0)
    return ddc_fail_writing (error, folder);
  g_autoptr (DdcOutput) output = ddc_output_new (path, DDC_WRITE_PRIVATE, error);
  return output != NULL && ddc_content_save (content, output, error)
         && ddc_output_commit (output, error);
}

static gboolean
save_text (const DdcScratchDir *dir, const char *name, const char *text, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new_static (text, strlen (text));
  g_autoptr (DdcContent) content = ddc_content_new (bytes);
  return save (dir, name, content, error);
}

static DdcContent *
run (const DdcConversion *conversion, const DdcScratchDir *dir, const char *const *argv,
     const char *result, GError **error)
{
  DdcChild child = {
    .argv = argv,
    .directory = ddc_scratch_dir_path (dir),
    .timeout_seconds = conversion->config != NULL ? (guint)ddc_config_number (
                         conversion->config, "converters", "timeout", DEFAULT_TIMEOUT_SECONDS)
                                                  : DEFAULT_TIMEOUT_SECONDS,
    .cancellable = conversion->cancellable,
  };
  if (!ddc_sandbox_run (&child, error))
    return NULL;

  /* A symbolic link would be followed outside the sandbox. */
  g_autofree char *path = g_build_filename (child.directory, result, NULL);
  struct stat status;
  if (lstat (path, &status) != 0 || !S_ISREG (status.st_mode))
    {
      ddc_fail (
        error, DDC_ERROR_SERVICE,
        _ ("The converter could not open the document; it may be damaged or need a password."));
      return NULL;
    }
  return ddc_content_new_snapshot (path, error);
}

static DdcContent *
run_office (const DdcConversion *conversion, const DdcScratchDir *dir, const char *input,
            const char *result, GError **error)
{
  g_autofree char *folder = g_filename_to_uri (ddc_scratch_dir_path (dir), NULL, NULL);
  g_autofree char *profile = g_strdup_printf ("-env:UserInstallation=%s/profile", folder);
  const char *const argv[] = {
    conversion->program,      profile, "--headless", "--norestore", "--nolockcheck", "--convert-to",
    strchr (result, '.') + 1, input,   NULL,
  };
  return run (conversion, dir, argv, result, error);
}

/* Cells outside a print area are signed too. A workbook that has one is printed from a copy
 * without it. */
static DdcContent *
print_whole_workbook (const DdcConversion *conversion, const DdcScratchDir *dir, const char *input,
                      GError **error)
{
  g_autoptr (DdcContent) flat = run_office (conversion, dir, input, FLAT_SHEET, error);
  g_autoptr (GBytes) xml = flat != NULL ? ddc_content_bytes (flat, error) : NULL;
  if (xml == NULL)
    return NULL;
  gsize size = g_bytes_get_size (xml);
  if (size > FLAT_SHEET_LIMIT)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The spreadsheet is too large."));
      return NULL;
    }

  const char *text = size > 0 ? g_bytes_get_data (xml, NULL) : "";
  g_autoptr (GRegex) restriction = g_regex_new (PRINT_RESTRICTIONS, G_REGEX_RAW, 0, NULL);
  if (!g_regex_match_full (restriction, text, (gssize)size, 0, 0, NULL, NULL))
    return run_office (conversion, dir, input, RESULT, error);

  g_autofree char *whole =
    g_regex_replace_literal (restriction, text, (gssize)size, 0, "", 0, NULL);
  return save_text (dir, "whole/" FLAT_SHEET, whole, error)
           ? run_office (conversion, dir, "whole/" FLAT_SHEET, RESULT, error)
           : NULL;
}

DdcContent *
ddc_convert_office (const DdcConversion *conversion, DdcContent *document, const char *extension,
                    GError **error)
{
  g_autoptr (GString) settings = g_string_new (
    "<?xml version='1.0'?><oor:items xmlns:oor='http://openoffice.org/2001/registry'>");
  for (gsize i = 0; i < G_N_ELEMENTS (office_settings); i++)
    g_string_append_printf (settings,
                            "<item oor:path='/org.openoffice.Office.%s'>"
                            "<prop oor:name='%s' oor:op='fuse'><value>%s</value></prop></item>",
                            office_settings[i].path, office_settings[i].name,
                            office_settings[i].value);
  g_string_append (settings, "</oor:items>");

  g_autofree char *input = g_strconcat ("document.", extension, NULL);
  g_autoptr (DdcScratchDir) dir = ddc_scratch_dir_new (error);
  if (dir == NULL || !save (dir, input, document, error)
      || !save_text (dir, "profile/user/registrymodifications.xcu", settings->str, error))
    return NULL;
  return g_strv_contains ((const char *[]){ "ods", "xls", "xlsx", NULL }, extension)
           ? print_whole_workbook (conversion, dir, input, error)
           : run_office (conversion, dir, input, RESULT, error);
}

gboolean
ddc_html_has_outside_parts (const GString *html)
{
  return g_regex_match_simple ("<script\\b|<link\\b(?![^<>]*data:)[^<>]*stylesheet"
                               "|(?:\\ssrc\\s*=|\\burl\\()[\\s\"']*+(?!data:|#)",
                               html->str, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static GString *
disarm_html (const GString *html)
{
  g_autofree char *valid = g_utf8_make_valid (html->str, (gssize)html->len);

  /* The policy does not stop a refresh to another file. A character reference reads the same in
   * text, but breaks the name of an attribute. */
  g_autoptr (GRegex) pragma =
    g_regex_new ("(http)-(equiv)", G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autofree char *inert = g_regex_replace (pragma, valid, -1, 0, "\\1&#45;\\2", 0, NULL);

  /* The byte-order mark outranks any declared encoding, and the document type chooses the layout.
   */
  GString *result = g_string_new ("\xef\xbb\xbf");
  g_autoptr (GRegex) doctype =
    g_regex_new ("^[\\s\\S]{0,1000}?(<!doctype[^<>]*>)", G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  if (g_regex_match (doctype, valid, 0, &match))
    {
      g_autofree char *declaration = g_match_info_fetch (match, 1);
      g_string_append (result, declaration);
    }
  /* A file cannot hold its own digest. */
  g_autofree char *nonce = g_compute_checksum_for_string (G_CHECKSUM_SHA256, valid, -1);
  g_string_append_printf (result, HTML_PREAMBLE, nonce, nonce, html_unfolding);
  return g_string_append (result, inert != NULL ? inert : "");
}

DdcContent *
ddc_convert_html (const DdcConversion *conversion, const GString *html, GError **error)
{
  g_autoptr (GString) page = disarm_html (html);
  g_autoptr (DdcScratchDir) dir = ddc_scratch_dir_new (error);
  if (dir == NULL || !save_text (dir, "document.html", page->str, error))
    return NULL;

  g_autofree char *path = g_build_filename (ddc_scratch_dir_path (dir), "document.html", NULL);
  g_autofree char *address = g_filename_to_uri (path, NULL, NULL);
  g_autofree char *profile =
    g_strdup_printf ("--user-data-dir=%s/profile", ddc_scratch_dir_path (dir));
  g_autofree char *result =
    g_strdup_printf ("--print-to-pdf=%s/" RESULT, ddc_scratch_dir_path (dir));
  const char *const argv[] = {
    conversion->program,
    "--headless",
    "--no-sandbox", /* Chromium's own cannot start inside ours */
    "--no-zygote",
    "--no-first-run",
    "--no-pdf-header-footer",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-dev-shm-usage",
    "--disable-extensions",
    "--disable-gpu",
    "--window-size=720,1000", /* A4 within its margins */
    "--host-resolver-rules=MAP * ~NOTFOUND",
    profile,
    result,
    address,
    NULL,
  };
  return run (conversion, dir, argv, RESULT, error);
}
