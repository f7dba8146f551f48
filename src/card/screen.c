#include "card/screen.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/zip-names.h"

#define HEAD_SIZE 4096

/* What Windows, macOS, Linux or Android runs or installs on a double click. */
static const char *const program_extensions[] = {
  "ade",       "adp",        "apk",
  "app",       "appimage",   "application",
  "appref-ms", "appx",       "appxbundle",
  "bas",       "bash",       "bat",
  "chm",       "class",      "cmd",
  "com",       "command",    "cpl",
  "csh",       "deb",        "desktop",
  "dex",       "diagcab",    "dll",
  "dmg",       "drv",        "dylib",
  "elf",       "exe",        "flatpakref",
  "fxp",       "gadget",     "hlp",
  "hta",       "inf",        "ins",
  "ipa",       "isp",        "jar",
  "jnlp",      "js",         "jse",
  "ko",        "ksh",        "library-ms",
  "lnk",       "mde",        "mjs",
  "msc",       "msh",        "msi",
  "msix",      "msixbundle", "msp",
  "mst",       "msu",        "ocx",
  "php",       "pif",        "pkg",
  "pl",        "ps1",        "ps1xml",
  "ps2",       "psc1",       "psd1",
  "psm1",      "py",         "pyc",
  "pyo",       "pyw",        "pyz",
  "rb",        "reg",        "rpm",
  "run",       "scf",        "scpt",
  "scr",       "sct",        "settingcontent-ms",
  "sh",        "shb",        "shs",
  "so",        "sys",        "url",
  "vb",        "vbe",        "vbs",
  "vxd",       "wasm",       "ws",
  "wsc",       "wsf",        "wsh",
  "xbap",      "xll",        "zsh",
  NULL,
};

#define MAGIC(bytes)                                                                               \
  {                                                                                                \
    bytes, sizeof (bytes) - 1                                                                      \
  }

typedef struct
{
  const char *bytes;
  gsize size;
} Magic;

static const Magic program_starts[] = {
  MAGIC ("\177ELF"),
  MAGIC ("\xfe\xed\xfa\xce"), /* Mach-O, in both sizes and byte orders */
  MAGIC ("\xfe\xed\xfa\xcf"),
  MAGIC ("\xce\xfa\xed\xfe"),
  MAGIC ("\xcf\xfa\xed\xfe"),
  MAGIC ("\xca\xfe\xba\xbe"), /* a universal Mach-O or a Java class */
  MAGIC ("\xca\xfe\xba\xbf"),
  MAGIC ("dex\n0"),
  MAGIC ("\0asm"),
  MAGIC ("L\0\0\0\x01\x14\x02\0"), /* a Windows shortcut */
  MAGIC ("ITSF\x03\0"),            /* compiled help */
  MAGIC ("\xed\xab\xee\xdb"),      /* RPM */
  MAGIC ("!<arch>\ndebian-binary"),
};

/* How a script starts, in lower case and without white space. */
static const char *const script_starts[] = {
  "#!/",
  "@echooff",
  "@echoon",
  "<?php",
  "#@~^",
  "regedit4",
  "windowsregistryeditorversion",
  "[desktopentry]",
  "[internetshortcut]",
};

/* What gives a script away anywhere near the start of a file of markup. */
static const char *const script_markup[] = { "<hta:application", "<scriptlet", "<job><script" };

static gboolean
is_script (const guint8 *head, gsize size)
{
  /* Dropping all but visible ASCII also does away with byte-order marks and UTF-16. */
  g_autoptr (GString) text = g_string_new (NULL);
  for (gsize i = 0; i < size; i++)
    if (g_ascii_isgraph (head[i]) || (i >= 4 && head[i] >= 0x80))
      g_string_append_c (text, g_ascii_tolower ((char)head[i]));
  for (gsize i = 0; i < G_N_ELEMENTS (script_starts); i++)
    if (g_str_has_prefix (text->str, script_starts[i]))
      return TRUE;
  for (gsize i = 0; text->str[0] == '<' && i < G_N_ELEMENTS (script_markup); i++)
    if (strstr (text->str, script_markup[i]) != NULL)
      return TRUE;
  return size > 2 && memcmp (head, "#!", 2) == 0 && g_ascii_islower (head[2]);
}

/* A Windows Installer package is a compound file like a DOC, with a class of its own. */
static gboolean
is_installer (DdcContent *content, const guint8 *head, gsize size)
{
  static const guint8 class_tail[] = { 0x10, 0x0c, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46 };
  if (size < 512 || memcmp (head, "\xd0\xcf\x11\xe0", 4) != 0 || head[30] > 12)
    return FALSE;
  guint32 directory = 0;
  memcpy (&directory, head + 48, sizeof directory);
  guint64 offset = (((guint64)GUINT32_FROM_LE (directory) + 1) << head[30]) + 81;
  if (offset + sizeof class_tail > ddc_content_size (content))
    return FALSE;
  g_autoptr (GBytes) found = ddc_content_read (content, offset, sizeof class_tail, NULL);
  return found != NULL
         && memcmp (g_bytes_get_data (found, NULL), class_tail, sizeof class_tail) == 0;
}

static gboolean
is_packaged_program (DdcContent *content)
{
  g_auto (GStrv) members = ddc_zip_names (content);
  const char *const *names = (const char *const *)members;
  gboolean has_class = FALSE;
  for (const char *const *name = names; *name != NULL; name++)
    has_class |= g_str_has_suffix (*name, ".class");
  return (has_class && g_strv_contains (names, "META-INF/MANIFEST.MF"))
         || g_strv_contains (names, "classes.dex") || g_strv_contains (names, "AppxManifest.xml")
         || g_strv_contains (names, "__main__.py");
}

static gboolean
is_program (DdcContent *content, const guint8 *head, gsize size)
{
  for (gsize i = 0; i < G_N_ELEMENTS (program_starts); i++)
    if (size >= program_starts[i].size
        && memcmp (head, program_starts[i].bytes, program_starts[i].size) == 0)
      return TRUE;
  /* A text may start with "MZ" too, but has no zero bytes. */
  if (size >= 2 && memcmp (head, "MZ", 2) == 0 && memchr (head, 0, size) != NULL)
    return TRUE;
  if (size >= 2 && memcmp (head, "PK", 2) == 0)
    return is_packaged_program (content);
  return is_installer (content, head, size) || is_script (head, MIN (size, 1024));
}

static gboolean
has_program_extension (const char *name)
{
  g_autofree char *extension = ddc_file_extension (name);
  return g_strv_contains (program_extensions, extension);
}

gboolean
ddc_screen_executable (DdcContent *content, const char *name, GError **error)
{
  g_autofree char *safe = ddc_safe_file_name (name, "document");
  if (has_program_extension (name) || has_program_extension (safe))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("“%s” is named as a program or a script, and a card must not hold one."),
                     safe);

  g_autoptr (GBytes) head = ddc_content_read (content, 0, HEAD_SIZE, error);
  if (head == NULL)
    return FALSE;
  if (is_program (content, g_bytes_get_data (head, NULL), g_bytes_get_size (head)))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("“%s” is a program or a script, and a card must not hold one."), safe);
  return TRUE;
}
